//! Writing a finite automaton for JFLAP.

use std::f64::consts::TAU;

use super::labels::as_jflap;
use crate::automaton::{Machine, StateId, Symbol};
use crate::format::label::{self, Label};
use crate::format::text::{shown, visible};
use crate::format::written::Written;
use crate::{Error, ErrorKind, Result};

/// All of Unicode in parts, and whether both XML and one Java `char` can hold each part.
const PARTS: [(char, char, bool); 8] = [
    ('\0', '\x08', false),
    ('\t', '\n', true),
    ('\x0B', '\x0C', false),
    ('\r', '\r', true),
    ('\x0E', '\x1F', false),
    (' ', '\u{D7FF}', true),
    ('\u{E000}', '\u{FFFD}', true),
    ('\u{FFFE}', char::MAX, false),
];

/// The distance between neighbouring states, in pixels.
const SPACING: f64 = 150.0;
/// Up to this many states stand in a ring, where no arc crosses a state. More stand in a grid.
const MAX_IN_RING: usize = 12;

/// The machine must have one start state.
pub fn write(machine: &Machine) -> Result<Written> {
    let nfa = &machine.nfa;
    let mut xml = Written::default();
    let reads = machine.symbols.iter().map(|symbol| reads(symbol, &mut xml));
    let reads: Vec<Vec<String>> = reads.collect::<Result<_>>()?;

    xml.push(format_args!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n"))?;
    xml.push(format_args!("<structure>\n  <type>fa</type>\n  <automaton>\n"))?;
    for ((state, name), (x, y)) in nfa.states().zip(machine.unique_names()).zip(places(machine)) {
        let (id, name) = (state.index(), escape(&visible(&name)));
        let initial = if nfa.starts().contains(&state) { "<initial/>" } else { "" };
        let last = if nfa.is_final(state) { "<final/>" } else { "" };
        xml.push(format_args!(
            "    <state id=\"{id}\" name=\"{name}\"><x>{x:?}</x><y>{y:?}</y>{initial}{last}</state>\n"
        ))?;
    }
    for from in nfa.states() {
        let mut transition = |read: &str, to: StateId| {
            let (from, to) = (from.index(), to.index());
            xml.push(format_args!(
                "    <transition><from>{from}</from><to>{to}</to>{read}</transition>\n"
            ))
        };
        for (column, to) in machine.cells(from) {
            reads[column].iter().try_for_each(|read| transition(read, to))?;
        }
        machine.epsilons(from).into_iter().try_for_each(|to| transition("<read/>", to))?;
    }
    xml.push(format_args!("  </automaton>\n</structure>\n"))?;
    Ok(xml)
}

/// The `<read>` elements that together stand for one column.
fn reads(symbol: &Symbol, xml: &mut Written) -> Result<Vec<String>> {
    let mut labels: Vec<String> = Vec::new();
    let mut own = |label: String| {
        xml.warn_of_own_label("JFLAP", &label);
        label
    };
    match symbol {
        Symbol::Text(text) => {
            let fits_xml =
                |c: char| c >= ' ' && !"\u{FFFE}\u{FFFF}".contains(c) || "\t\n\r".contains(c);
            if as_jflap(text) != Some(Label::literal(text)) || !text.chars().all(fits_xml) {
                let message = format!("JFLAP cannot hold the symbol {}", shown(text));
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
            labels.push(text.clone());
        }
        Symbol::Bytes(class) => labels.extend(class.iter().map(|range| {
            own(label::spell(&Symbol::Bytes(regex_syntax::hir::ClassBytes::new([*range]))))
        })),
        Symbol::Chars(class) => {
            for (range, (low, high, fits)) in class.iter().flat_map(|r| PARTS.map(|part| (r, part)))
            {
                let (first, last) = (range.start().max(low), range.end().min(high));
                let (from, to) = (first.escape_unicode(), last.escape_unicode());
                match (first..=last).take(5).count() {
                    0 => {}
                    1 if !fits => labels.push(own(from.to_string())),
                    _ if !fits => labels.push(own(format!("{from}-{to}"))),
                    5 => labels.push(format!("[{first}-{last}]")),
                    _ => labels.extend((first..=last).map(character)),
                }
            }
        }
    }
    Ok(labels.iter().map(|label| format!("<read>{}</read>", escape(label))).collect())
}

/// A bare `[` would open a range, and a bare `λ` or `␣` looks like something else.
fn character(c: char) -> String {
    let is_in_doubt = "[␣".contains(c) || label::meant(&c.to_string()).is_some();
    if is_in_doubt { format!("[{c}-{c}]") } else { c.into() }
}

fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        c if c.is_control() => format!("&#{};", u32::from(c)),
        c => c.into(),
    };
    text.chars().map(escape).collect()
}

/// States keep the places that a file gave them, and the others are arranged below those.
fn places(machine: &Machine) -> Vec<(f64, f64)> {
    let given = || machine.places.iter().flatten();
    let top = given().map(|&(_, y)| y + 0.4 * SPACING).fold(0.0, f64::max);
    let (count, mut placed) = (machine.names.len() - given().count(), 0);
    let place = |state: StateId| {
        machine.place(state).unwrap_or_else(|| {
            let (x, y) = position(placed, count);
            placed += 1;
            (x.round(), (y + top).round())
        })
    };
    machine.nfa.states().map(place).collect()
}

fn position(index: usize, count: usize) -> (f64, f64) {
    let margin = SPACING * 0.6;
    if count <= MAX_IN_RING {
        let radius = SPACING * (count as f64 / TAU).max(0.7);
        let angle = TAU * index as f64 / count as f64;
        return (margin + radius * (1.0 - angle.cos()), margin + radius * (1.0 - angle.sin()));
    }
    let side = count.isqrt() + 1;
    let (column, row) = (index % side, index / side);
    // Every second column is lowered, so that arcs along a row miss the states between.
    (margin + SPACING * column as f64, margin + SPACING * (row as f64 + (column % 2) as f64 / 3.0))
}
