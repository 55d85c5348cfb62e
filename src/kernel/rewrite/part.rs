//! An automaton that has some of another's states.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::StateId;

/// States of the whole automaton, in the order of their numbers in a part.
pub type Members = IndexSet<StateId, FxBuildHasher>;

/// A part, in whatever form `A` it is run.
#[derive(Debug)]
pub struct Part<A> {
    pub automaton: A,
    pub(super) members: Members,
}

impl<A> Part<A> {
    pub fn map<B>(self, convert: impl FnOnce(A) -> B) -> Part<B> {
        Part { automaton: convert(self.automaton), members: self.members }
    }

    /// The part's number for a state of the whole, if it has that state.
    pub fn enter(&self, state: StateId) -> Option<StateId> {
        self.members.get_index_of(&state).map(StateId::new)
    }

    /// The whole's number for a state of the part; `None` for a state that is only the part's.
    pub fn leave(&self, state: StateId) -> Option<StateId> {
        self.members.get_index(state.index()).copied()
    }
}
