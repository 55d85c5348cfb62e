//! Taking UTF-8 out of an automaton.
//!
//! `[^,]` spends nine states and a dozen classes on checking that characters are well formed. A
//! language that treats all non-ASCII characters alike is valid UTF-8, which `simdutf8` checks at
//! the speed of reading, and a much smaller DFA that sees a character's first byte and passes over
//! the others. A block that is not valid is left to the whole automaton.

use std::ops::{Range, RangeInclusive};

use super::part::{Members, Part};
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::construct::classes::merge_columns;
use crate::kernel::tape::{Direction, Tape};

const MORE: RangeInclusive<u8> = 0x80..=0xBF;

/// The well-formed sequences of more than one byte: table 3-7 of the Unicode Standard.
const SEQUENCES: [&[RangeInclusive<u8>]; 8] = [
    &[0xC2..=0xDF, MORE],
    &[0xE0..=0xE0, 0xA0..=0xBF, MORE],
    &[0xE1..=0xEC, MORE, MORE],
    &[0xED..=0xED, 0x80..=0x9F, MORE],
    &[0xEE..=0xEF, MORE, MORE],
    &[0xF0..=0xF0, 0x90..=0xBF, MORE, MORE],
    &[0xF1..=0xF3, MORE, MORE, MORE],
    &[0xF4..=0xF4, 0x80..=0x8F, MORE, MORE],
];

/// The part that takes `seed`, and each state that it leads to, over valid UTF-8 as `dfa` does.
/// `None` when those states tell non-ASCII characters apart, do not check UTF-8 at all, or are
/// more than `most_states`.
pub fn without_utf8(
    dfa: &ByteDfa,
    direction: Direction,
    seed: StateId,
    most_states: usize,
) -> Option<Part<ByteDfa>> {
    let classes_in = |bytes: &RangeInclusive<u8>| {
        let mut classes: Vec<usize> = bytes.clone().map(|byte| dfa.classes().of(byte)).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    };
    let mut sequences = SEQUENCES.map(|ranges| ranges.iter().map(classes_in).collect::<Vec<_>>());
    if direction == Direction::Backward {
        sequences.iter_mut().for_each(|sequence| sequence.reverse());
    }
    let ascii = &dfa.classes().representatives()[..classes_in(&(0..=127)).len()];

    let mut members = Members::from_iter([seed]);
    let (mut by_ascii, mut by_others) = (Vec::<usize>::new(), Vec::<usize>::new());
    while let Some(&state) = members.get_index(by_others.len()) {
        by_ascii.extend(ascii.iter().map(|&byte| members.insert_full(dfa.next(state, byte)).0));
        by_others.push(members.insert_full(only_target(dfa.dfa(), state, &sequences)?).0);
        if members.len() > most_states {
            return None;
        }
    }
    let tells_high_bytes_apart =
        |&state: &StateId| (0x81..=0xFF).any(|byte| dfa.next(state, byte) != dfa.next(state, 0x80));
    if !members.iter().any(tells_high_bytes_apart) {
        return None;
    }
    // Where a second character changes nothing, all the bytes of one can share a class.
    let may_repeat = by_others.iter().all(|&target| by_others[target] == target);
    let classes = ByteClasses::by_key(|byte| match byte {
        0..=0x7F => dfa.classes().of(byte),
        0x80..=0xBF => 256,
        _ => 257,
    });
    let mut arcs: Vec<StateId> = Vec::new();
    for (state, (row, &target)) in by_ascii.chunks(ascii.len()).zip(&by_others).enumerate() {
        let high = [if may_repeat { target } else { state }, target];
        arcs.extend(row.iter().chain(&high).copied().map(StateId::new));
    }
    let table = Dfa::new(classes.count(), StateId::new(0), arcs, vec![false; members.len()]);
    Some(Part { automaton: merge_columns(&classes, &table), members })
}

/// The state to which all of `sequences`, with any of each place's classes, take `state`.
fn only_target(dfa: &Dfa, state: StateId, sequences: &[Vec<Vec<usize>>]) -> Option<StateId> {
    let mut only: Option<StateId> = None;
    for sequence in sequences {
        let mut states = vec![state];
        for classes in sequence {
            states = states
                .iter()
                .flat_map(|&state| classes.iter().map(move |&class| dfa.next(state, class)))
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        if states != [*only.get_or_insert(states[0])] {
            return None;
        }
    }
    only
}

/// The positions of all but the few bytes at each end of `tape` that may belong to a character
/// that the end cuts; `None` unless they are valid UTF-8.
pub fn valid_middle(tape: Tape<'_>) -> Option<Range<usize>> {
    let begins_character =
        |&index: &usize| tape.bytes.get(index).is_some_and(|byte| !MORE.contains(byte));
    let start = (0..4).find(begins_character)?;
    let end = (start.max(tape.len().saturating_sub(4))..tape.len()).rfind(begins_character)?;
    simdutf8::basic::from_utf8(&tape.bytes[start..end]).ok()?;
    Some(if tape.is_backward() { tape.len() - end..tape.len() - start } else { start..end })
}
