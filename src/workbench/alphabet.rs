//! An alphabet as people type it, and an automaton over it.

use regex_syntax::hir::ClassUnicode;

use crate::automaton::{Machine, MachineBuilder, Nfa, StateId, Symbol};
use crate::format::label::{self, Label};
use crate::format::text::shown;
use crate::{Error, ErrorKind, Result};

/// Reads `01`, `a-z0-9`, `{a, b}`, `nickel,dime` or `[^\n]`.
pub fn parse(text: &str) -> Result<Vec<Symbol>> {
    let refuse = |cause: &str| {
        let message =
            format!("the alphabet {} {cause}; write it as in 01, a-z or gum,tea", shown(text));
        Error::new(ErrorKind::Pattern, message)
    };
    let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let list = inside.filter(|inside| !inside.is_empty()).unwrap_or(text);
    let items = match label::split_list(list, ',') {
        items if items.len() > 1 => items,
        _ if list.trim().contains(' ') && !list.starts_with('[') => {
            list.split_whitespace().collect()
        }
        _ if list.is_empty() => return Err(refuse("has no symbol")),
        // One label is a run of characters, unless it is a class, an escape or in quotes.
        _ if matches!(label::parse(list), Ok(Label::Symbol(Symbol::Text(read))) if read == list)
            || list.chars().all(char::is_alphanumeric) =>
        {
            return Ok(vec![label::meant_range(list).unwrap_or_else(|| characters(list))]);
        }
        items => items,
    };
    let symbol = |item: &str| match label::parse(item) {
        Ok(Label::Symbol(symbol)) => Ok(label::meant_range(item).unwrap_or(symbol)),
        _ => Err(refuse(&format!("has {}, which is not a symbol", shown(item)))),
    };
    items.into_iter().map(symbol).collect()
}

/// Each character of `text`, where `a-z` is a range and any other hyphen is itself.
fn characters(text: &str) -> Symbol {
    let all: Vec<char> = text.chars().collect();
    let (mut rest, mut ranges) = (&all[..], Vec::new());
    while let [first, after @ ..] = rest {
        let last;
        (last, rest) = match after {
            ['-', last, after @ ..] if first.is_alphanumeric() && first < last => (last, after),
            _ => (first, after),
        };
        ranges.push((*first, *last));
    }
    Symbol::of_ranges(ranges)
}

/// The same states with just the symbols of `alphabet`, and a symbol whose arcs are lost, if any.
/// A class such as "any other character" is meant to shrink, so it does not count as lost.
pub fn restrict(machine: &Machine, alphabet: &[Symbol]) -> (Machine, Option<Symbol>) {
    let (old, width) = (&machine.nfa, machine.symbols.len());
    let (pieces, pieces_of) = Symbol::partition(&[&machine.symbols, alphabet].concat());
    let mut is_kept = vec![false; pieces.len()];
    pieces_of[width..].iter().flatten().for_each(|&piece| is_kept[piece] = true);
    let kept: Vec<usize> = (0..pieces.len()).filter(|&piece| is_kept[piece]).collect();

    let is_wide = |class: &ClassUnicode| class.iter().any(|range| range.end() == char::MAX);
    let is_meant_to_shrink = |column: usize| match &machine.symbols[column] {
        Symbol::Chars(class) => is_wide(class),
        symbol => matches!(symbol, Symbol::Bytes(_)),
    };
    let (mut nfa, mut lost) = (Nfa::with_states(kept.len(), old.state_count()), None);
    old.starts().iter().for_each(|&start| nfa.add_start(start));
    for state in old.states() {
        nfa.set_final(state, old.is_final(state));
        old.epsilons(state).iter().for_each(|&to| nfa.add_epsilon(state, to));
        for (column, to) in machine.cells(state) {
            for piece in &pieces_of[column] {
                match kept.binary_search(piece) {
                    Ok(new) => nfa.add_arc(state, new..=new, to),
                    Err(_) if is_meant_to_shrink(column) => {}
                    Err(_) => _ = lost.get_or_insert_with(|| pieces[*piece].clone()),
                }
            }
        }
    }
    let symbols = kept.iter().map(|&piece| pieces[piece].clone()).collect();
    (Machine { symbols, nfa, names: machine.names.clone(), places: machine.places.clone() }, lost)
}

/// The machine that accepts every word over `alphabet`.
pub fn all_words(alphabet: &[Symbol]) -> Machine {
    let mut builder = MachineBuilder::default();
    let only: StateId = builder.add_state("");
    builder.add_start(only);
    builder.add_final(only);
    alphabet.iter().for_each(|symbol| builder.add_arc(only, symbol.clone(), only));
    builder.build()
}
