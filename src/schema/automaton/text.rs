//! The automata of strings.

use super::tables::Tables;
use super::{Lengths, Values};
use crate::automaton::ByteDfa;
use crate::schema::pattern::{Pattern, Reach};
use crate::schema::rules::Rules;
use crate::schema::value::text::TextFormat;

/// An address of up to this many bytes passes none of the limits on the lengths of its parts.
const SHORT_EMAIL: usize = 66;

/// The longest name and the longest domain of an address, where the automaton counts them.
const COUNTED_EMAIL_PART: usize = 40;

/// An exact automaton for a pattern is tried first when this many states are allowed.
const AMPLE_STATES: usize = 10_000;

const EMAIL: &str = concat!(
    r"[A-Za-z0-9_%+'\-]+(?:\.[A-Za-z0-9_%+'\-]+)*@",
    r"(?:[A-Za-z0-9]+(?:-+[A-Za-z0-9]+)*\.)+[A-Za-z0-9]+[A-Za-z]",
);
const UUID: &str = "[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}|[0-9a-fA-F]{32}";
const BASE64: &str = "(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?";
const URI_PART: &str = r#"(?:[^\x00-\x20\x7F"<>\\^`{|}#%]|%[0-9a-fA-F]{2})*"#;

pub(super) fn automaton(
    tables: Tables,
    rules: &Rules,
    format: TextFormat,
    lengths: Lengths,
) -> Option<Values> {
    let mut most = rules.max_length;
    let mut dfa = tables.pattern(&match format {
        TextFormat::Any => ".*".to_owned(),
        TextFormat::Email => EMAIL.to_owned(),
        TextFormat::Uri => format!(r"[A-Za-z][A-Za-z0-9+.\-]*:{URI_PART}(?:#{URI_PART})?"),
        TextFormat::Base64 => BASE64.to_owned(),
        TextFormat::Uuid => UUID.to_owned(),
    })?;
    let mut is_exact = matches!(format, TextFormat::Any | TextFormat::Uri);
    match (format, lengths) {
        (TextFormat::Email, Lengths::Screened) => {
            most = Some(most.map_or(SHORT_EMAIL, |most| most.min(SHORT_EMAIL)));
        }
        (TextFormat::Email, Lengths::Counted) => {
            let room = most.take().map_or(usize::MAX, |most| most.saturating_sub(1) / 2);
            let part = COUNTED_EMAIL_PART.min(room).min(tables.most_states / 10);
            dfa =
                tables.both(&dfa, &tables.pattern(&format!("[^@]{{0,{part}}}@.{{0,{part}}}"))?)?;
        }
        _ => {}
    }
    if let Some(pattern) = &rules.pattern {
        let (matching, is_whole) = of_pattern(tables, pattern)?;
        (dfa, is_exact) = (tables.both(&dfa, &matching)?, is_exact && is_whole);
    }
    if rules.min_length > 0 {
        dfa = tables.both(&dfa, &tables.lengths(rules.min_length, None)?)?;
    }
    let most = most.filter(|&most| longest_word(&dfa).is_none_or(|longest| longest > most));
    let (Some(most), Lengths::Counted) = (most, lengths) else {
        return Some(Values { dfa, max_length: most, is_exact });
    };
    // A few states are kept for the missing values. What does not fit is cut shorter.
    let room = Tables { most_states: tables.most_states.saturating_sub(8) };
    let first = most.min(room.most_states.saturating_sub(2));
    std::iter::successors(Some(first), |&cut| (cut > 8).then_some(cut / 2)).find_map(|cut| {
        let dfa = room.fitting(tables.both(&dfa, &tables.lengths(0, Some(cut))?)?)?;
        Some(Values { dfa, max_length: None, is_exact: is_exact && cut == most })
    })
}

/// The values that match, and whether the automaton has all of them.
pub(super) fn of_pattern(tables: Tables, pattern: &Pattern) -> Option<(ByteDfa, bool)> {
    let first = usize::from(tables.most_states < AMPLE_STATES);
    [Reach::All, Reach::Latin, Reach::Ascii][first..].iter().find_map(|&reach| {
        let (language, is_exact) = pattern.language(reach, tables.most_states)?;
        Some((tables.fitting(tables.language(&language)?)?, is_exact))
    })
}

/// The bytes of the longest word of a minimal DFA, unless its words have any length.
fn longest_word(dfa: &ByteDfa) -> Option<usize> {
    // States are taken in an order in which every arc leads forward. A loop keeps some out.
    let is_live: Vec<bool> = dfa.states().map(|state| !dfa.is_dead(state)).collect();
    let targets = |state| dfa.dfa().row(state).iter().filter(|target| is_live[target.index()]);
    let mut arcs_into = vec![0usize; dfa.state_count()];
    dfa.states().flat_map(targets).for_each(|target| arcs_into[target.index()] += 1);
    let mut level: Vec<_> = dfa.states().filter(|state| arcs_into[state.index()] == 0).collect();
    let mut length = 0;
    loop {
        let next = level.into_iter().flat_map(targets).copied().filter(|target| {
            arcs_into[target.index()] -= 1;
            arcs_into[target.index()] == 0
        });
        level = next.collect();
        if level.is_empty() {
            return arcs_into.iter().all(|&count| count == 0).then_some(length);
        }
        length += 1;
    }
}
