//! The subset construction.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, OverBudget};
use super::closure::{Closure, Keep};
use crate::automaton::{Dfa, Nfa, StateId};

/// What the allocator and the index add to each interned set.
pub const SET_OVERHEAD: usize = 56;

/// A DFA whose states are sets of NFA states.
#[derive(Clone, Debug)]
pub struct Subsets {
    pub dfa: Dfa,
    /// Each state's members in ascending order. The empty set, if reached, is a dead state.
    pub sets: Vec<Box<[StateId]>>,
}

/// Builds the sets that can be reached, numbered breadth first in column order.
pub fn subset(nfa: &Nfa, keep: Keep, budget: Budget) -> Result<Subsets, OverBudget> {
    let closure = Closure::new(nfa, keep);
    let mut sets = Interner { nfa, closure, budget, sets: IndexSet::default() };
    let start = sets.close(nfa.starts())?;

    let (mut arcs, mut finals): (Vec<StateId>, Vec<bool>) = (Vec::new(), Vec::new());
    let mut targets: Vec<Vec<StateId>> = vec![Vec::new(); nfa.width()];
    // Most cells have no target or one. Their closures are worked out once.
    let mut known: Vec<Option<StateId>> = vec![None; nfa.state_count() + 1];
    while let Some(set) = sets.sets.get_index(finals.len()) {
        finals.push(set.iter().any(|&member| nfa.is_final(member)));
        for arc in set.iter().flat_map(|&member| nfa.arcs(member)) {
            targets[arc.columns()].iter_mut().for_each(|cell| cell.push(arc.target));
        }
        sets.budget.spend_steps(targets.iter().map(|cell| cell.len() + 1).sum())?;
        for (column, cell) in targets.iter().enumerate() {
            let slot = match cell[..] {
                [] => Some(nfa.state_count()),
                [only] => Some(only.index()),
                _ => None,
            };
            let next = match slot.and_then(|slot| known[slot]) {
                Some(next) => next,
                None if column > 0 && *cell == targets[column - 1] => arcs[arcs.len() - 1],
                None => sets.close(cell)?,
            };
            if let Some(slot) = slot {
                known[slot] = Some(next);
            }
            arcs.push(next);
        }
        targets.iter_mut().for_each(Vec::clear);
    }
    let dfa = Dfa::new(nfa.width(), start, arcs, finals);
    Ok(Subsets { dfa, sets: sets.sets.into_iter().collect() })
}

struct Interner<'a> {
    nfa: &'a Nfa,
    closure: Closure,
    budget: Budget,
    sets: IndexSet<Box<[StateId]>, FxBuildHasher>,
}

impl Interner<'_> {
    /// The number of the closure of `seeds`, which is added if it is new.
    fn close(&mut self, seeds: &[StateId]) -> Result<StateId, OverBudget> {
        let members = self.closure.of(self.nfa, seeds.iter().copied());
        let index = match self.sets.get_index_of(members) {
            Some(index) => index,
            None => {
                let cells = members.len() + self.nfa.width();
                self.budget.spend_bytes(cells * size_of::<StateId>() + SET_OVERHEAD)?;
                self.sets.insert_full(members.into()).0
            }
        };
        // Each state is visited, sorted and hashed.
        self.budget.spend_steps(3 * self.closure.work())?;
        Ok(StateId::new(index))
    }
}
