//! The automaton of a field's values.
//!
//! It never takes a value that the field's judge refuses. It may refuse sound values where that
//! keeps it small, such as `0.9E2` under a maximum of 90: those are only slower, since the judge has
//! the last word. It takes its input to be well-formed UTF-8, which its caller checks.

mod compound;
mod moment;
mod number;
mod tables;
#[cfg(test)]
mod tests;
mod text;

use self::tables::Tables;
use super::rules::Rules;
use super::value::Kind;
use crate::automaton::ByteDfa;

/// The values of a field, without their quotes, as an automaton. Missing values are among them,
/// unless the field is required.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    /// It is minimal.
    pub dfa: ByteDfa,
    /// A value of more bytes than this must be shown to the judge, whatever `dfa` says of it.
    pub max_length: Option<usize>,
    /// Whether `dfa` takes every sound value.
    pub is_exact: bool,
}

/// Who looks at the greatest length of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lengths {
    /// The caller, which saves a state for each character.
    Screened,
    /// The automaton.
    Counted,
}

/// `None` if no automaton of at most `most_states` states is known to take the usual values.
pub(super) fn build(rules: &Rules, most_states: usize, lengths: Lengths) -> Option<Values> {
    let tables = Tables { most_states };
    let present = present(tables, rules, lengths)?;
    let missing = tables.words(rules.missing.words.iter().map(String::as_str))?;
    let is_sound = |is_value, is_missing| if is_missing { !rules.is_required } else { is_value };
    let dfa = tables.fitting(tables.combine(&present.dfa, &missing, is_sound)?)?;
    Some(Values { dfa, ..present })
}

/// The sound values, as if no text stood for a missing one.
fn present(tables: Tables, rules: &Rules, lengths: Lengths) -> Option<Values> {
    let sound_among = |words: &mut dyn Iterator<Item = &String>| {
        tables.words(words.map(String::as_str).filter(|word| rules.judge(word).is_ok()))
    };
    let (mut dfa, mut is_exact) = match (&rules.kind, &rules.choices) {
        (Kind::Boolean(words), _) => (sound_among(&mut words.keys())?, true),
        (Kind::Number(notation), choices) => {
            number::automaton(tables, notation, &rules.bounds, choices.as_ref())?
        }
        // A string has one spelling. For other types, that of the schema is the likely one.
        (kind, Some(choices)) => {
            (sound_among(&mut choices.written.iter())?, matches!(kind, Kind::Text(_)))
        }
        (&Kind::Text(format), None) => return text::automaton(tables, rules, format, lengths),
        (Kind::Moment(period, layout), None) => {
            moment::automaton(tables, *period, layout.as_ref(), &rules.bounds)?
        }
        (Kind::List { delimiter, item }, None) => {
            let (item, is_exact) = of_item(tables, item)?;
            let counts = (rules.min_length, rules.max_length);
            let list = compound::list(tables, &item, delimiter.as_bytes(), counts)?;
            (list, is_exact && delimiter.len() == 1)
        }
        _ if rules.limits_length() || !rules.bounds.is_empty() || rules.items.is_some() => {
            return None;
        }
        (Kind::Duration, None) => (compound::duration(tables)?, false),
        (&Kind::Point(format), None) => (compound::point(tables, format)?, false),
        (&Kind::Json(kind), None) => (compound::json(tables, kind)?, false),
    };
    if let (Some(pattern), Kind::Number(_) | Kind::Moment(..)) = (&rules.pattern, &rules.kind) {
        let (matching, is_whole) = text::of_pattern(tables, pattern)?;
        (dfa, is_exact) = (tables.both(&dfa, &matching)?, is_exact && is_whole);
    }
    Some(Values { dfa, max_length: None, is_exact })
}

/// The items of a list, and whether the automaton has all of them.
fn of_item(tables: Tables, kind: &Kind) -> Option<(ByteDfa, bool)> {
    match kind {
        Kind::Boolean(words) => Some((tables.words(words.keys().map(String::as_str))?, true)),
        Kind::Number(notation) => number::automaton(tables, notation, &[], None),
        Kind::Moment(period, None) => moment::automaton(tables, *period, None, &[]),
        Kind::Text(_) => Some((tables.pattern(".*")?, true)),
        _ => None,
    }
}
