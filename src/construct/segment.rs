//! Cutting a word into the symbols of a machine.
//!
//! With named symbols (`a`, `ab`, `b`) or raw bytes there can be several ways, and the word is
//! accepted if any of them is. So a way that is accepted is looked for first.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::budget::{Budget, OverBudget};
use crate::automaton::{Machine, StateId, Symbol};

/// One symbol of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    pub bytes: Range<usize>,
    /// `None` for a character that is not in the alphabet.
    pub column: Option<usize>,
}

/// The symbols of `word`: those of an accepting run, or else the longest at each place.
pub fn segment(machine: &Machine, word: &[u8], budget: Budget) -> Result<Vec<Segment>, OverBudget> {
    let choices: Vec<Vec<Segment>> =
        (0..word.len()).map(|at| choices(&machine.symbols, word, at)).collect();
    if choices.iter().any(|here| here.len() > 1)
        && let Some(segments) = accepting(machine, &choices, budget)?
    {
        return Ok(segments);
    }
    let longest = |at: usize| choices.get(at)?.last().cloned();
    Ok(std::iter::successors(longest(0), |segment| longest(segment.bytes.end)).collect())
}

/// The symbols that could begin at `at`, the longest last.
fn choices(symbols: &[Symbol], word: &[u8], at: usize) -> Vec<Segment> {
    let rest = &word[at..];
    let head = rest[..rest.len().min(4)].utf8_chunks().next();
    let character = head.and_then(|chunk| chunk.valid().chars().next());
    let length = |symbol: &Symbol| match symbol {
        Symbol::Chars(class) => character
            .filter(|c| class.iter().any(|range| (range.start()..=range.end()).contains(c)))
            .map(char::len_utf8),
        Symbol::Bytes(class) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&rest[0])).then_some(1)
        }
        Symbol::Text(text) => rest.starts_with(text.as_bytes()).then_some(text.len()),
    };
    let choice = |(column, symbol): (usize, &Symbol)| {
        Some(Segment { bytes: at..at + length(symbol).filter(|&n| n > 0)?, column: Some(column) })
    };
    let mut choices: Vec<Segment> = symbols.iter().enumerate().filter_map(choice).collect();
    choices.sort_by_key(|segment| segment.bytes.end);
    if choices.is_empty() {
        choices.push(Segment { bytes: at..at + character.map_or(1, char::len_utf8), column: None });
    }
    choices
}

/// Searches depth first, through pairs of a place in the word and a state.
fn accepting(
    machine: &Machine,
    choices: &[Vec<Segment>],
    mut budget: Budget,
) -> Result<Option<Vec<Segment>>, OverBudget> {
    let nfa = &machine.nfa;
    let mut seen: FxHashSet<(usize, StateId)> = FxHashSet::default();
    let mut path: Vec<Segment> = Vec::new();
    // Each entry keeps that much of `path`, adds a segment if it has one, and is then in a state.
    let mut pending: Vec<(usize, Option<&Segment>, StateId)> =
        nfa.starts().iter().map(|&start| (0, None, start)).collect();
    while let Some((kept, segment, state)) = pending.pop() {
        path.truncate(kept);
        path.extend(segment.cloned());
        let at = path.last().map_or(0, |last| last.bytes.end);
        if at == choices.len() && nfa.is_final(state) {
            return Ok(Some(path));
        }
        if !seen.insert((at, state)) {
            continue;
        }
        budget.spend_bytes(size_of::<(usize, StateId)>())?;
        pending.extend(nfa.epsilons(state).iter().map(|&target| (path.len(), None, target)));
        for choice in choices.get(at).into_iter().flatten() {
            let targets = choice.column.into_iter().flat_map(|column| nfa.targets(state, column));
            pending.extend(targets.map(|target| (path.len(), Some(choice), target)));
        }
    }
    Ok(None)
}
