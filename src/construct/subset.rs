//! The subset construction.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, OverBudget};
use super::closure::{Closure, Keep};
use crate::automaton::{Dfa, Nfa, NfaArc, StateId};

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
    let mut row = Row::new(nfa.width());
    // Most cells have no target or one. Their closures are worked out once.
    let mut known: Vec<Option<StateId>> = vec![None; nfa.state_count() + 1];
    while let Some(set) = sets.sets.get_index(finals.len()) {
        finals.push(set.iter().any(|&member| nfa.is_final(member)));
        let steps = row.gather(nfa, set);
        sets.budget.spend_steps(steps)?;
        let mut previous: Option<(&[StateId], StateId)> = None;
        for (width, cell) in row.cells() {
            let slot = match cell {
                [] => Some(nfa.state_count()),
                [only] => Some(only.index()),
                _ => None,
            };
            let next = match (slot.and_then(|slot| known[slot]), previous) {
                (Some(next), _) => next,
                (None, Some((before, next))) if before == cell => next,
                _ => sets.close(cell)?,
            };
            if let Some(slot) = slot {
                known[slot] = Some(next);
            }
            previous = Some((cell, next));
            arcs.resize(arcs.len() + width, next);
        }
    }
    let dfa = Dfa::new(nfa.width(), start, arcs, finals);
    Ok(Subsets { dfa, sets: sets.sets.into_iter().collect() })
}

/// Where the arcs of one set lead. Arcs read ranges of columns, so the row is cut only where a
/// range begins or ends, and the columns between two cuts share one cell.
struct Row {
    /// In ascending order, from 0 to the width.
    cuts: Vec<usize>,
    /// For each column at which there is a cut, its place in `cuts`.
    places: Vec<Option<usize>>,
    targets: Vec<Vec<StateId>>,
}

impl Row {
    fn new(width: usize) -> Row {
        Row { cuts: Vec::new(), places: vec![None; width + 1], targets: vec![Vec::new(); width] }
    }

    /// Makes this the row of `set`, and returns the steps to charge for it.
    fn gather(&mut self, nfa: &Nfa, set: &[StateId]) -> usize {
        self.targets.iter_mut().take(self.cuts.len()).for_each(Vec::clear);
        self.cuts.drain(..).for_each(|column| self.places[column] = None);
        let mut cut = |column: usize| {
            if self.places[column].replace(0).is_none() {
                self.cuts.push(column);
            }
        };
        let arcs = || set.iter().flat_map(|&member| nfa.arcs(member));
        let mut steps = nfa.width();
        cut(0);
        cut(nfa.width());
        arcs().map(NfaArc::columns).for_each(|columns| {
            cut(*columns.start());
            cut(*columns.end() + 1);
            steps += columns.count();
        });
        self.cuts.sort_unstable();
        for (place, &column) in self.cuts.iter().enumerate() {
            self.places[column] = Some(place);
        }
        arcs().for_each(|arc| {
            let place = |column: usize| self.places[column].expect("the row is cut there");
            let cells = place(*arc.columns().start())..place(*arc.columns().end() + 1);
            self.targets[cells].iter_mut().for_each(|cell| cell.push(arc.target));
        });
        steps
    }

    /// From left to right, each cell's number of columns and its targets.
    fn cells(&self) -> impl Iterator<Item = (usize, &[StateId])> {
        self.cuts.windows(2).zip(&self.targets).map(|(cuts, cell)| (cuts[1] - cuts[0], &cell[..]))
    }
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
