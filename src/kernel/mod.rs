//! Advancing a state over one block, in either direction.

use std::sync::Arc;

use crate::automaton::{ByteDfa, StateId};

/// The instructions that a scan runs on. The choice never changes a verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The fastest that this processor has for the automaton at hand.
    #[default]
    Auto,
    /// Scalar lanes, for any processor.
    Portable,
    /// x86-64 with AVX2.
    Avx2,
    /// x86-64 with AVX-512 VBMI.
    Avx512,
    /// AArch64.
    Neon,
}

/// The order in which a block's bytes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A DFA and a direction, with the kernel tables that have been needed so far.
#[derive(Debug)]
pub struct Runner {
    dfa: Arc<ByteDfa>,
    direction: Direction,
}

impl Runner {
    /// Builds no table yet. `kernel` must be one that this processor has.
    pub fn new(dfa: Arc<ByteDfa>, direction: Direction, _kernel: Kernel) -> Runner {
        Runner { dfa, direction }
    }

    pub fn dfa(&self) -> &ByteDfa {
        &self.dfa
    }

    /// The state after `bytes`.
    pub fn advance(&self, state: StateId, bytes: &[u8]) -> StateId {
        match self.direction {
            Direction::Forward => self.dfa.run(state, bytes),
            Direction::Backward => bytes.iter().rfold(state, |s, &byte| self.dfa.next(s, byte)),
        }
    }

    /// Forward only. Appends, in order, the index of each byte that leads into `marked`, and
    /// returns the last state. `bytes` must be shorter than 4 GiB.
    pub fn visits(
        &self,
        state: StateId,
        bytes: &[u8],
        marked: StateId,
        at: &mut Vec<u32>,
    ) -> StateId {
        bytes.iter().zip(0..).fold(state, |state, (&byte, index)| {
            let next = self.dfa.next(state, byte);
            at.extend((next == marked).then_some(index));
            next
        })
    }

    /// As [`Runner::visits`], but only counts them.
    pub fn count_visits(&self, state: StateId, bytes: &[u8], marked: StateId) -> (StateId, usize) {
        let mut at: Vec<u32> = Vec::new();
        (self.visits(state, bytes, marked, &mut at), at.len())
    }
}
