//! The reverse DFA.
//!
//! It starts in the set F of final states. From a set S on symbol a it goes to
//! {q : δ(q, a) ∈ S}, and a set is final when it holds the start state. So after a suffix v it is
//! in {q : δ(q, v) ∈ F}. When the obverse has no inaccessible state, the result is minimal as it
//! stands. Its states are never merged or rebuilt, because the join needs the sets.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, OverBudget};
use super::minimize::Incoming;
use super::subset::SET_OVERHEAD;
use crate::automaton::{ByteDfa, Dfa, ReverseDfa, StateId, StateSet};

/// A reverse DFA, and the set of obverse states that each of its states is.
#[derive(Clone, Debug)]
pub struct Reversed {
    pub dfa: Dfa,
    pub sets: Vec<StateSet>,
}

/// Builds the sets that can be reached, numbered breadth first in column order.
pub fn reverse(obverse: &Dfa, mut budget: Budget) -> Result<Reversed, OverBudget> {
    let (width, empty) = (obverse.width(), StateSet::empty(obverse.state_count()));
    budget.spend_steps(obverse.state_count() * width)?;
    let incoming = Incoming::new(obverse, |state| obverse.is_dead(state));

    let mut start = empty.clone();
    obverse.states().filter(|&q| obverse.is_final(q)).for_each(|q| start.insert(q));
    let mut sets: IndexSet<StateSet, FxBuildHasher> = IndexSet::from_iter([start]);
    let (mut arcs, mut finals): (Vec<StateId>, Vec<bool>) = (Vec::new(), Vec::new());
    let mut sources: Vec<Vec<StateId>> = vec![Vec::new(); width];
    let (mut next, mut dead): (StateSet, Option<usize>) = (empty.clone(), None);

    while let Some(set) = sets.get_index(finals.len()) {
        finals.push(set.contains(obverse.start()));
        set.iter().for_each(|target| incoming.sort_into(target, &mut sources));
        for sources in &mut sources {
            let index = match dead {
                Some(index) if sources.is_empty() => index,
                _ => {
                    budget.spend_steps(2 * sources.len() + empty.size() / 16)?;
                    next.clear();
                    sources.iter().for_each(|&q| next.insert(q));
                    sets.get_index_of(&next).unwrap_or(sets.len())
                }
            };
            if index == sets.len() {
                budget.spend_bytes(empty.size() + width * size_of::<StateId>() + SET_OVERHEAD)?;
                sets.insert(next.clone());
            }
            dead = if sources.is_empty() { Some(index) } else { dead };
            arcs.push(StateId::new(index));
            sources.clear();
        }
        budget.spend_steps(8 * width)?;
    }
    let dfa = Dfa::new(width, StateId::new(0), arcs, finals);
    Ok(Reversed { dfa, sets: sets.into_iter().collect() })
}

/// The reverse of a DFA over bytes, on the same classes.
pub fn reverse_bytes(obverse: &ByteDfa, budget: Budget) -> Result<ReverseDfa, OverBudget> {
    let Reversed { dfa, sets } = reverse(obverse.dfa(), budget)?;
    Ok(ReverseDfa::new(ByteDfa::new(obverse.classes().clone(), dfa), sets))
}
