//! The state numbers and the fingerprint that summaries use.
//!
//! Both are part of the stored format, so they must follow from the language alone. Its minimal
//! complete DFA over bytes is unique up to the names of its states, and the names are given here,
//! afresh: nothing depends on how the scanner numbers states or groups bytes.

use sha2::{Digest, Sha256};

use crate::{ByteDfa, StateId};

/// The states of a minimal DFA, numbered breadth first from the start in the order of the bytes.
#[derive(Debug)]
pub(super) struct Canonical {
    states: Vec<StateId>,
    numbers: Vec<u32>,
    fingerprint: String,
}

impl Canonical {
    pub(super) fn new(dfa: &ByteDfa) -> Canonical {
        const UNSEEN: u32 = u32::MAX;
        let mut states = vec![dfa.start()];
        let mut numbers = vec![UNSEEN; dfa.state_count()];
        numbers[dfa.start().index()] = 0;

        let mut hasher = Sha256::new();
        let mut row: Vec<u8> = Vec::new();
        let mut done = 0;
        while let Some(&state) = states.get(done) {
            row.clear();
            row.push(u8::from(dfa.is_final(state)));
            for byte in 0..=u8::MAX {
                let target = dfa.next(state, byte);
                let ends_run = byte == u8::MAX || dfa.next(state, byte + 1) != target;
                if ends_run {
                    let number = &mut numbers[target.index()];
                    if *number == UNSEEN {
                        *number = states.len() as u32;
                        states.push(target);
                    }
                    row.push(byte);
                    row.extend(number.to_be_bytes());
                }
            }
            hasher.update(&row);
            done += 1;
        }
        Canonical { states, numbers, fingerprint: hex(&hasher.finalize()) }
    }

    pub(super) fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    pub(super) fn state_count(&self) -> usize {
        self.states.len()
    }

    /// A state map's targets, in canonical order and numbers.
    pub(super) fn encode(&self, targets: &[StateId]) -> Vec<u32> {
        self.states.iter().map(|&state| self.numbers[targets[state.index()].index()]).collect()
    }

    /// Where a map in canonical numbers takes one of the scanner's states.
    pub(super) fn apply(&self, map: &[u32], state: StateId) -> StateId {
        self.states[map[self.numbers[state.index()] as usize] as usize]
    }
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::{ByteClasses, Dfa};

    /// `a*b`, with the start, final and dead states under the given numbers, and more classes than
    /// it needs when `split`.
    fn a_star_b([start, last, dead]: [usize; 3], split: bool) -> ByteDfa {
        let classes =
            ByteClasses::by_key(|byte| (byte == b'a', byte == b'b', split && byte % 2 == 0));
        let next = |state: usize, byte: u8| match byte {
            b'a' if state == start => start,
            b'b' if state == start => last,
            _ => dead,
        };
        let bytes = classes.representatives();
        let arcs = (0..3).flat_map(|state| bytes.iter().map(move |&byte| next(state, byte)));
        let arcs = arcs.map(StateId::new).collect();
        let finals = (0..3).map(|state| state == last).collect();
        let dfa = Dfa::new(classes.count(), StateId::new(start), arcs, finals);
        ByteDfa::new(classes, dfa)
    }

    #[test]
    fn nothing_depends_on_the_scanners_numbers_or_classes() {
        let plain = Canonical::new(&a_star_b([0, 2, 1], false));
        for (numbers, split) in [([0, 2, 1], true), ([2, 0, 1], false), ([1, 2, 0], true)] {
            let dfa = a_star_b(numbers, split);
            let canonical = Canonical::new(&dfa);
            assert_eq!(canonical.fingerprint(), plain.fingerprint());

            let map: Vec<StateId> = dfa.states().map(|state| dfa.run(state, b"ab")).collect();
            assert_eq!(canonical.encode(&map), [2, 1, 1]);
            assert!(dfa.is_final(canonical.apply(&[2, 1, 1], dfa.start())));
        }
    }
}
