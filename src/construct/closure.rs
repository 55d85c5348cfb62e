//! ε-closure: the step that the subset construction and lazy scans share.

use crate::automaton::{Nfa, StateId};

/// Which members of a closure name the set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// All of them, as in a textbook.
    All,
    /// Only those that read a symbol or are final. Sets are smaller, and fewer.
    Active,
    /// As `Active`, but a set with a member that accepts everything shrinks to that member.
    /// This keeps the language and nothing else.
    Deciding,
}

/// Reusable space for the closures of one NFA.
#[derive(Clone, Debug)]
pub struct Closure {
    kept: Vec<bool>,
    absorbing: Vec<bool>,
    seen: Vec<bool>,
    visited: Vec<StateId>,
    members: Vec<StateId>,
}

/// Whether `state` is final and every symbol can lead straight back to it.
pub fn accepts_everything(nfa: &Nfa, state: StateId) -> bool {
    let mut loops = nfa.arcs(state).iter().filter(|arc| arc.target == state);
    nfa.is_final(state) && loops.any(|arc| arc.columns().count() == nfa.width())
}

impl Closure {
    pub fn new(nfa: &Nfa, keep: Keep) -> Closure {
        let kept = |state| keep == Keep::All || nfa.is_final(state) || !nfa.arcs(state).is_empty();
        let absorbing = |state| keep == Keep::Deciding && accepts_everything(nfa, state);
        Closure {
            kept: nfa.states().map(kept).collect(),
            absorbing: nfa.states().map(absorbing).collect(),
            seen: vec![false; nfa.state_count()],
            visited: Vec::new(),
            members: Vec::new(),
        }
    }

    /// The states that ε-arcs reach from `seeds`, in ascending order.
    pub fn of(&mut self, nfa: &Nfa, seeds: impl IntoIterator<Item = StateId>) -> &[StateId] {
        self.visited.clear();
        seeds.into_iter().for_each(|state| self.visit(state));
        let mut done = 0;
        while let Some(&state) = self.visited.get(done) {
            nfa.epsilons(state).iter().for_each(|&target| self.visit(target));
            done += 1;
        }
        self.visited.iter().for_each(|state| self.seen[state.index()] = false);

        self.members.clear();
        match self.visited.iter().find(|state| self.absorbing[state.index()]) {
            Some(&state) => self.members.push(state),
            None => self.members.extend(self.visited.iter().filter(|s| self.kept[s.index()])),
        }
        self.members.sort_unstable();
        &self.members
    }

    /// How many states the last closure went through.
    pub fn work(&self) -> usize {
        self.visited.len()
    }

    fn visit(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.seen[state.index()], true) {
            self.visited.push(state);
        }
    }
}
