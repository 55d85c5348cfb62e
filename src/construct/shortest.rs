//! A shortest word of a language.

use std::collections::VecDeque;

use super::named::NamedDfa;
use crate::automaton::{StateId, Symbol};

/// A word with the fewest characters, and of those the easiest to read; `None` when there is none.
pub fn shortest_word(named: &NamedDfa) -> Option<Vec<u8>> {
    let dfa = &named.dfa;
    let mut columns: Vec<((u8, Vec<u8>), usize)> =
        named.symbols.iter().map(example).zip(0..).collect();
    columns.sort();

    // For each state that has been seen, the state before it and the text between them.
    let mut came_from: Vec<Option<(StateId, &[u8])>> = vec![None; dfa.state_count()];
    let mut pending = VecDeque::from([dfa.start()]);
    while let Some(state) = pending.pop_front() {
        if dfa.is_final(state) {
            let step = |state: StateId| came_from[state.index()];
            let steps: Vec<_> = std::iter::successors(step(state), |&(to, _)| step(to)).collect();
            return Some(steps.iter().rev().flat_map(|&(_, text)| text).copied().collect());
        }
        for ((_, text), column) in &columns {
            let next = dfa.next(state, *column);
            if next != dfa.start() && came_from[next.index()].is_none() {
                came_from[next.index()] = Some((state, text));
                pending.push_back(next);
            }
        }
    }
    None
}

/// How hard the symbol's plainest member is to read, and that member.
fn example(symbol: &Symbol) -> (u8, Vec<u8>) {
    let difficulty = |c: char| match c {
        'a'..='z' => 0,
        '0'..='9' => 1,
        'A'..='Z' => 2,
        ' '..='~' => 3,
        _ if c.is_alphanumeric() => 4,
        _ => 5,
    };
    match symbol {
        Symbol::Chars(class) => {
            let firsts = class.iter().flat_map(|range| (range.start()..=range.end()).take(256));
            let plainest = firsts.min_by_key(|&c| difficulty(c)).unwrap_or_default();
            (difficulty(plainest), plainest.to_string().into_bytes())
        }
        Symbol::Text(text) => (0, text.clone().into_bytes()),
        Symbol::Bytes(class) => (6, class.iter().take(1).map(|range| range.start()).collect()),
    }
}
