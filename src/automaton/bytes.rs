//! Automata over bytes: the obverse DFA, its reverse, and their join.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Dfa, Nfa, StateId, StateSet};

/// A partition of the 256 bytes, numbered in order of each class's least byte.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ByteClasses {
    class_of: [u8; 256],
    least: Vec<u8>,
}

impl ByteClasses {
    /// Bytes share a class when their keys are equal.
    pub fn by_key<K: Hash + Eq>(mut key: impl FnMut(u8) -> K) -> ByteClasses {
        let mut keys: IndexSet<K, FxBuildHasher> = IndexSet::default();
        let mut classes = ByteClasses { class_of: [0; 256], least: Vec::new() };
        for byte in 0..=255u8 {
            let (class, is_new) = keys.insert_full(key(byte));
            classes.class_of[usize::from(byte)] = class as u8;
            if is_new {
                classes.least.push(byte);
            }
        }
        classes
    }

    pub fn count(&self) -> usize {
        self.least.len()
    }

    #[inline]
    pub fn of(&self, byte: u8) -> usize {
        usize::from(self.class_of[usize::from(byte)])
    }

    /// The least byte of each class.
    pub fn representatives(&self) -> &[u8] {
        &self.least
    }

    /// The class of each byte.
    pub fn table(&self) -> &[u8; 256] {
        &self.class_of
    }
}

/// A complete DFA over bytes.
///
/// Its methods panic when they are given a state that it does not have.
///
/// ```
/// use dual_dfa::Scanner;
///
/// let scanner = Scanner::from_pattern("01*|10*")?;
/// let dfa = scanner.obverse()?;
/// assert_eq!(dfa.state_count(), 4); // with the dead state
/// assert!(dfa.is_final(dfa.run(dfa.start(), b"0111")));
/// assert!(dfa.is_dead(dfa.run(dfa.start(), b"00")));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ByteDfa {
    classes: ByteClasses,
    dfa: Dfa,
}

impl ByteDfa {
    pub(crate) fn new(classes: ByteClasses, dfa: Dfa) -> ByteDfa {
        assert_eq!(classes.count(), dfa.width(), "one column for each class");
        ByteDfa { classes, dfa }
    }

    pub(crate) fn classes(&self) -> &ByteClasses {
        &self.classes
    }

    /// The table, whose columns are the classes.
    pub(crate) fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The same automaton as a byte NFA with the same state numbers, less the arcs to dead states.
    pub(crate) fn to_nfa(&self) -> Nfa {
        let dead: Vec<bool> = self.states().map(|state| self.is_dead(state)).collect();
        let mut nfa = Nfa::with_states(256, self.state_count());
        nfa.add_start(self.start());
        for state in self.states() {
            nfa.set_final(state, self.is_final(state));
            for byte in 0..=255u8 {
                let target = self.next(state, byte);
                if !dead[target.index()] {
                    nfa.add_arc(state, byte.into()..=byte.into(), target);
                }
            }
        }
        nfa
    }

    /// The number of states, with the dead state if there is one.
    pub fn state_count(&self) -> usize {
        self.dfa.state_count()
    }

    /// Every state, in order.
    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        self.dfa.states()
    }

    /// The state before any byte is read.
    #[inline]
    pub fn start(&self) -> StateId {
        self.dfa.start()
    }

    /// The state after one more byte.
    #[inline]
    pub fn next(&self, state: StateId, byte: u8) -> StateId {
        self.dfa.next(state, self.classes.of(byte))
    }

    /// The state after `bytes`, by a plain loop. A [`Scanner`](crate::Scanner) is much faster.
    pub fn run(&self, state: StateId, bytes: &[u8]) -> StateId {
        bytes.iter().fold(state, |state, &byte| self.next(state, byte))
    }

    /// Whether a word that ends in `state` is accepted.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.dfa.is_final(state)
    }

    /// Whether no accepted word passes through `state`.
    pub fn is_dead(&self, state: StateId) -> bool {
        self.dfa.is_dead(state)
    }
}

/// The reverse of an obverse DFA. It reads from right to left, and each of its states is the set
/// of obverse states from which the suffix read so far is accepted.
///
/// Its methods panic when they are given a state that its automata do not have.
///
/// ```
/// use dual_dfa::Scanner;
///
/// let scanner = Scanner::from_pattern("01*|10*")?;
/// let (obverse, reverse) = (scanner.obverse()?, scanner.reverse()?);
/// let word = b"01111";
/// for cut in 0..=word.len() {
///     let head = obverse.run(obverse.start(), &word[..cut]);
///     let tail = reverse.run(reverse.start(), &word[cut..]);
///     assert!(reverse.joinable(head, tail));
/// }
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReverseDfa {
    dfa: ByteDfa,
    sets: Vec<StateSet>,
}

impl ReverseDfa {
    pub(crate) fn new(dfa: ByteDfa, sets: Vec<StateSet>) -> ReverseDfa {
        assert_eq!(dfa.state_count(), sets.len(), "one set for each state");
        ReverseDfa { dfa, sets }
    }

    /// The automaton without its sets: the minimal DFA of the reversed language.
    pub(crate) fn byte_dfa(&self) -> &ByteDfa {
        &self.dfa
    }

    /// The number of states, with the empty set if it can be reached.
    pub fn state_count(&self) -> usize {
        self.sets.len()
    }

    /// The state before any byte is read: the set of the obverse's final states.
    pub fn start(&self) -> StateId {
        self.dfa.start()
    }

    /// The state after one more byte, the one to the left of those read so far.
    #[inline]
    pub fn next(&self, state: StateId, byte: u8) -> StateId {
        self.dfa.next(state, byte)
    }

    /// The state after reading `bytes` from the last to the first.
    pub fn run(&self, state: StateId, bytes: &[u8]) -> StateId {
        bytes.iter().rfold(state, |state, &byte| self.next(state, byte))
    }

    /// Whether `state` is the empty set: no accepted word ends with the suffix read so far.
    pub fn is_dead(&self, state: StateId) -> bool {
        self.dfa.is_dead(state)
    }

    /// The join. If a prefix takes the obverse to `head` and a suffix takes the reverse to
    /// `tail`, the two make an accepted word exactly when `head` is a member of `tail`'s set.
    #[inline]
    pub fn joinable(&self, head: StateId, tail: StateId) -> bool {
        self.sets[tail.index()].contains(head)
    }
}
