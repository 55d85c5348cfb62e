//! AT&T text, as OpenFst, foma and HFST write it: an arc or a final state on each line.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Others};
use super::label::{self, Label};
use super::{Labels, ReadOptions, at_line, shown};
use crate::Result;
use crate::automaton::Symbol;

/// HFST's spellings of the characters that would end a field.
const ESCAPES: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];
const EPSILON: &str = "@0@";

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
    let mut draft = Draft::new(Others::OfAlphabet);
    let symbols = options.symbols.as_deref().map(symbol_table).transpose()?;
    let has_outputs = !options.weighted && has_outputs(text);
    let mut first: Option<(usize, &str)> = None;
    let mut has_only_numbers = true;
    let mut telling_number: Option<(usize, &str)> = None;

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
        let mut state = |field: &str| match is_number(field) {
            true => draft.state(canonical(field), canonical(field)),
            false => Err(at_line(line, format!("{} is not a state number", shown(field)))),
        };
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
        let label = match (&symbols, options.labels) {
            _ if is_epsilon(symbol) => Ok(Label::Epsilon),
            (Some(_), _) | (_, Labels::Ids) => by_id(symbol, symbols.as_ref()),
            (_, Labels::Bytes) => by_value(symbol),
            _ => by_text(symbol),
        };
        draft.add_arc(source, &label.map_err(|cause| at_line(line, cause))?, target)?;
        has_only_numbers &= is_number(symbol) || is_epsilon(symbol);
        if is_number(symbol) && symbol.len() > 1 {
            telling_number.get_or_insert((line, symbol));
        }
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
    if let Some((line, number)) = telling_number
        && has_only_numbers
        && options.labels == Labels::Usual
        && symbols.is_none()
    {
        draft.warn("numbers", || {
            format!(
                "line {line}: the label {} is read as text; `--labels bytes` reads byte values, \
                 and `--labels ids` reads symbol numbers with 0 for ε",
                shown(number)
            )
        });
    }
    Ok(draft)
}

/// The number and the fields of each line that is not blank.
fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let filled = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    filled.map(|(number, line)| {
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

fn is_number(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number without its leading zeros. It stays a name, so no size is too large.
fn canonical(number: &str) -> &str {
    &number[number.bytes().take_while(|&digit| digit == b'0').count().min(number.len() - 1)..]
}

fn is_epsilon(field: &str) -> bool {
    matches!(field, EPSILON | "<eps>" | "<epsilon>" | "@_EPSILON_SYMBOL_@")
}

fn by_text(field: &str) -> Result<Label, String> {
    if is_epsilon(field) {
        return Ok(Label::Epsilon);
    }
    if field == "@_IDENTITY_SYMBOL_@" {
        return Ok(Label::Other);
    }
    if field == "@_UNKNOWN_SYMBOL_@" {
        return Err("this is a transducer, not an acceptor: an arc changes a symbol".to_owned());
    }
    if let [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', .., b'@'] = field.as_bytes()
    {
        let advice = "remove them first, with foma's `eliminate flags`";
        return Err(format!("{} is a flag diacritic; {advice}", shown(field)));
    }
    match field.strip_prefix("@_").and_then(|rest| rest.strip_suffix("_@")) {
        Some(inner) if inner.starts_with(['\\', '[', '"']) => label::parse(inner),
        _ => {
            let unescape = |text: String, (escape, c): &(&str, &str)| text.replace(escape, c);
            Ok(Label::literal(&ESCAPES.iter().fold(field.to_owned(), unescape)))
        }
    }
}

fn by_value(field: &str) -> Result<Label, String> {
    let byte =
        field.parse().map_err(|_| format!("{} is not a byte from 0 to 255", shown(field)))?;
    Ok(Label::Symbol(Symbol::of_byte(byte)))
}

/// Without a table, a symbol's number is its text.
fn by_id(field: &str, symbols: Option<&FxHashMap<&str, &str>>) -> Result<Label, String> {
    if !is_number(field) {
        return Err(format!("{} is not a symbol's number", shown(field)));
    }
    match (canonical(field), symbols) {
        ("0", _) => Ok(Label::Epsilon),
        (id, None) => Ok(Label::literal(id)),
        (id, Some(symbols)) => match symbols.get(id) {
            Some(name) => by_text(name),
            None => Err(format!("the symbol table has no number {}", shown(id))),
        },
    }
}

/// OpenFst's table of symbols, by number.
fn symbol_table(text: &str) -> Result<FxHashMap<&str, &str>> {
    let entries = lines(text).map(|(line, fields)| match fields[..] {
        [name, id] if is_number(id) => Ok((canonical(id), name)),
        _ => Err(at_line(line, "each line of the symbol table must be a symbol and its number")),
    });
    entries.collect()
}
