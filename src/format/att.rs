//! AT&T text, as OpenFst, foma and HFST write it: an arc or a final state on each line.

use indexmap::IndexMap;

use super::draft::{Draft, Others};
use super::flat::{self, Piece};
use super::label::{EPSILON_LETTERS, Label};
use super::limits::MAX_STATES;
use super::openfst::{EPSILON, ESCAPES, Numbers, by_text, canonical, is_epsilon, is_number};
use super::options::{Labels, ReadOptions};
use super::text::{at_line, shown};
use super::written::Written;
use crate::Result;
use crate::automaton::{Machine, StateId, Symbol};

/// Whether the first line is an arc or a final state.
pub fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, fields)| match fields[..] {
        [state] => is_number(state),
        [state, weight] => is_number(state) && weight.parse::<f64>().is_ok(),
        [from, to, ..] => is_number(from) && is_number(to),
        [] => false,
    })
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut draft = Draft::new(Others::OfAlphabet, options.labels);
    let numbers = Numbers::new(options)?;
    let has_outputs = !options.weighted && has_outputs(text);
    let mut states = States::default();
    let mut first: Option<(usize, &str)> = None;
    let mut label_lines: IndexMap<&str, usize> = IndexMap::new();

    for (line, fields) in lines(text) {
        let (from, to, symbol, weight) = match fields[..] {
            ["--"] => return Err(at_line(line, "a second automaton begins; give one a file")),
            [state] => (state, None, "", None),
            [state, weight] => (state, None, "", Some(weight)),
            [from, to, symbol] => (from, Some(to), symbol, None),
            [from, to, symbol, weight]
                if !has_outputs && (symbol != weight || options.weighted) =>
            {
                (from, Some(to), symbol, Some(weight))
            }
            [from, to, input, output, ref weight @ ..] if weight.len() <= 1 => {
                if input != output && !(is_epsilon(input) && is_epsilon(output)) {
                    return Err(at_line(line, transducer(input, output, weight.is_empty())));
                }
                (from, Some(to), input, weight.first().copied())
            }
            _ => {
                return Err(at_line(
                    line,
                    format!("{} fields, but an arc has 3 to 5", fields.len()),
                ));
            }
        };
        let mut state = |field: &str| states.get(field, line, &mut draft);
        let (source, target) = (state(from)?, to.map(state).transpose()?);
        if first.is_none() {
            first = Some((line, canonical(from)));
            draft.add_start(source);
        }
        let weight: f64 = weight.map_or(Ok(0.0), |weight| {
            let cause = || format!("{} is not a weight, and an arc has 3 fields", shown(weight));
            weight.parse().map_err(|_| at_line(line, cause()))
        })?;
        if weight == f64::INFINITY {
            continue;
        }
        if weight != 0.0 {
            draft.warn("weight", || format!("line {line}: weights are ignored"));
        }
        let Some(target) = target else {
            draft.add_final(source);
            continue;
        };
        let label = match numbers.label(symbol) {
            _ if is_epsilon(symbol) => Ok(Label::Epsilon),
            Some(label) => label,
            // Whether a Greek letter is in doubt depends on the other labels.
            None if options.labels == Labels::Usual && symbol.starts_with(EPSILON_LETTERS) => {
                by_text(symbol)
            }
            None => by_text(symbol).map(|label| draft.or_as_meant(|| line, symbol, label)),
        };
        draft.add_arc(source, &label.map_err(|cause| at_line(line, cause))?, target)?;
        label_lines.entry(symbol).or_insert(line);
    }

    if first.is_none() {
        let only = draft.state("0", "0")?;
        draft.add_start(only);
    }
    if let Some((line, first)) = first.filter(|first| first.1 != "0")
        && draft.find("0").is_some()
        && options.start.is_none()
    {
        draft.warn("start", || {
            format!(
                "line {line}: the start is state {}, as in OpenFst; `--start 0` reads it as foma does",
                shown(first)
            )
        });
    }
    if options.labels == Labels::Usual && options.symbols.is_none() {
        doubt(&label_lines).into_iter().for_each(|doubt| draft.warn("labels", || doubt));
    }
    Ok(draft)
}

/// The states with small numbers, which are found without a look-up by name.
#[derive(Default)]
struct States(Vec<Option<StateId>>);

impl States {
    fn get(&mut self, field: &str, line: usize, draft: &mut Draft) -> Result<StateId> {
        if !is_number(field) {
            return Err(at_line(line, format!("{} is not a state number", shown(field))));
        }
        let name = canonical(field);
        let Some(number) = name.parse().ok().filter(|&number: &usize| number < MAX_STATES) else {
            return draft.state(name, name);
        };
        self.0.resize(self.0.len().max(number + 1), None);
        match self.0[number] {
            Some(state) => Ok(state),
            None => Ok(*self.0[number].insert(draft.state(name, name)?)),
        }
    }
}

/// A warning if the labels, each with its first line, look like something other than text.
fn doubt(labels: &IndexMap<&str, usize>) -> Option<String> {
    let mut letters = EPSILON_LETTERS.iter().filter(|_| !labels.contains_key("δ"));
    if let Some((letter, line)) =
        letters.find_map(|letter| labels.get_key_value(&*letter.to_string()))
    {
        let advice = "`--labels intended` reads it as the empty word";
        return Some(format!("line {line}: `{letter}` is read as a letter; {advice}"));
    }
    // Bits, and the ten digits, are alphabets in their own right.
    let may_be_ids = labels.contains_key("0") && labels.len() < 10;
    let (number, line) = labels.iter().find(|(n, _)| n.len() > 1 || may_be_ids && **n > "1")?;
    labels.keys().all(|label| is_number(label)).then(|| {
        format!(
            "line {line}: the label {} is read as text; `--labels bytes` reads byte values, and \
             `--labels ids` reads symbol numbers with 0 for ε",
            shown(number)
        )
    })
}

/// The number and the fields of each line that is not blank.
fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let filled = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    filled.map(|(number, line)| {
        if line.bytes().all(|byte| byte == b'\t' || byte.is_ascii_graphic()) {
            return (number, line.split_ascii_whitespace().collect());
        }
        // Between tabs, foma writes a space as itself, also within a symbol.
        let tabbed: Vec<&str> = line.split('\t').collect();
        let fields = match tabbed[..] {
            [from, to, input, output, ref rest @ ..]
                if input.contains(' ')
                    && input.trim() == output.trim()
                    && is_number(from)
                    && is_number(to) =>
            {
                let symbol = if input.trim().is_empty() { " " } else { input.trim() };
                let rest = rest.iter().flat_map(|field| field.split_ascii_whitespace());
                [from, to, symbol, symbol].into_iter().chain(rest).collect()
            }
            [from, to, " "] if is_number(from) && is_number(to) => tabbed,
            _ => {
                let fields: Vec<&str> = line.split_ascii_whitespace().collect();
                // A no-break space is a label only where a label belongs.
                let is_label = fields.len() > 2 && fields[2].trim().is_empty();
                if is_label { fields } else { line.split_whitespace().collect() }
            }
        };
        (number, fields)
    })
}

/// Whether a fourth field is an output label, not a weight. The whole file decides.
fn has_outputs(text: &str) -> bool {
    let (mut has_three, mut has_word, mut has_fraction, mut has_pair) =
        (false, false, false, false);
    for (_, fields) in lines(text) {
        match fields[..] {
            [_, _, _] => has_three = true,
            [_, _, input, fourth] if fourth.parse::<f64>().is_ok() => {
                has_pair |= input == fourth;
                has_word |= !is_number(input);
                has_fraction |= !is_number(fourth);
            }
            [_, _, _, _, ..] => return true,
            _ => {}
        }
    }
    !(has_three || has_fraction || has_word && !has_pair)
}

fn transducer(input: &str, output: &str, may_be_weight: bool) -> String {
    let hint = match may_be_weight && output.parse::<f64>().is_ok() {
        true => "; if the fourth field is a weight, give `--weighted`",
        false => "",
    };
    let (input, output) = (shown(input), shown(output));
    format!("this is a transducer, not an acceptor: an arc reads {input} and writes {output}{hint}")
}

/// The machine must have one start state.
pub fn write(machine: &Machine) -> Result<Written> {
    let nfa = &machine.nfa;
    let mut att = Written::default();
    let mut fields: Vec<Vec<String>> = Vec::new();
    for symbol in &machine.symbols {
        fields.push(flat::pieces(symbol).into_iter().map(|piece| field(piece, &mut att)).collect());
    }
    // The start comes first, as 0, and the states before it move up by one.
    let start = nfa.starts()[0];
    let number = |state: StateId| {
        if state == start { 0 } else { state.index() + usize::from(state < start) }
    };
    for from in [start].into_iter().chain(nfa.states().filter(|&state| state != start)) {
        let cells = machine.cells(from).into_iter();
        let arcs = cells.flat_map(|(column, to)| fields[column].iter().map(move |f| (&**f, to)));
        let mut arcs: Vec<(&str, StateId)> = arcs.collect();
        arcs.extend(machine.epsilons(from).into_iter().map(|to| (EPSILON, to)));
        if from == start && arcs.is_empty() {
            // The first line must name the start, and foma would take `0 Infinity` as final.
            match nfa.is_final(start) {
                true => att.push(format_args!("0\n"))?,
                false => arcs.push((EPSILON, start)),
            }
        }
        for (field, to) in arcs {
            att.push(format_args!("{}\t{}\t{field}\t{field}\n", number(from), number(to)))?;
        }
    }
    let has_arcs = |state| !nfa.arcs(state).is_empty() || !nfa.epsilons(state).is_empty();
    for state in nfa.states().filter(|&s| nfa.is_final(s) && (s != start || has_arcs(s))) {
        att.push(format_args!("{}\n", number(state)))?;
    }
    Ok(att)
}

/// HFST's spelling where there is one, and otherwise our label between `@_` and `_@`.
fn field(piece: Piece, att: &mut Written) -> String {
    match piece {
        Piece::Text(text) => {
            let escape = |text: String, (escape, c): &(&str, &str)| text.replace(c, escape);
            let field = ESCAPES[..2].iter().fold(text.clone(), escape);
            let is_whole = !field.contains(|c: char| c.is_control() || c.is_whitespace());
            if is_whole && by_text(&field) == Ok(Label::literal(&text)) {
                return field;
            }
            self::field(Piece::escaping(&Symbol::of_text(&text)), att)
        }
        Piece::Escaped(label) => {
            let field = format!("@_{label}_@");
            att.warn_of_own_label("OpenFst and foma", &field);
            field
        }
    }
}
