//! A complete deterministic automaton over numbered columns.

use super::{Nfa, StateId};

/// A complete DFA: every state has one arc in each column.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dfa {
    width: usize,
    start: StateId,
    arcs: Vec<StateId>,
    finals: Vec<bool>,
}

impl Dfa {
    /// `arcs` holds one row of `width` targets for each entry of `finals`.
    ///
    /// # Panics
    /// When the table is not of that shape, or names a state that it lacks.
    pub fn new(width: usize, start: StateId, arcs: Vec<StateId>, finals: Vec<bool>) -> Dfa {
        assert_eq!(arcs.len(), width * finals.len(), "one row for each state");
        assert!(arcs.iter().copied().fold(start, StateId::max).index() < finals.len());
        Dfa { width, start, arcs, finals }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    pub fn start(&self) -> StateId {
        self.start
    }

    #[inline]
    pub fn next(&self, state: StateId, column: usize) -> StateId {
        debug_assert!(column < self.width);
        self.arcs[state.index() * self.width + column]
    }

    #[inline]
    pub fn row(&self, state: StateId) -> &[StateId] {
        &self.arcs[state.index() * self.width..][..self.width]
    }

    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.finals[state.index()]
    }

    /// Whether every symbol leads back to `state`: it is dead, or accepted for good.
    pub fn is_sink(&self, state: StateId) -> bool {
        self.row(state).iter().all(|&target| target == state)
    }

    /// Whether `state` is a sink that is not final. In a minimal DFA, only that state leads to
    /// no word.
    pub fn is_dead(&self, state: StateId) -> bool {
        !self.is_final(state) && self.is_sink(state)
    }

    /// The same automaton as an NFA with the same state numbers, less the arcs to dead states.
    pub fn to_nfa(&self) -> Nfa {
        let dead: Vec<bool> = self.states().map(|state| self.is_dead(state)).collect();
        let mut nfa = Nfa::with_states(self.width, self.state_count());
        nfa.add_start(self.start);
        for state in self.states() {
            nfa.set_final(state, self.is_final(state));
            for (column, &target) in self.row(state).iter().enumerate() {
                if !dead[target.index()] {
                    nfa.add_arc(state, column..=column, target);
                }
            }
        }
        nfa
    }
}
