//! Trimming an NFA to the states that lie on the way of some accepted word.

use crate::automaton::{Nfa, StateId};

/// Which states some word, the empty one too, leads to from a start.
pub fn accessible(nfa: &Nfa) -> Vec<bool> {
    let mut seen = vec![false; nfa.state_count()];
    let mut pending: Vec<StateId> = nfa.starts().to_vec();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut seen[state.index()], true) {
            pending.extend(nfa.arcs(state).iter().map(|arc| arc.target));
            pending.extend(nfa.epsilons(state));
        }
    }
    seen
}

/// Drops every other state. Then a run is dead exactly when its set of states is empty.
pub fn trim(nfa: &Nfa) -> Nfa {
    let (from_start, to_final) = (accessible(nfa), accessible(&nfa.reversed()));
    let mut trimmed = Nfa::with_states(nfa.width(), 0);
    let useful = from_start.iter().zip(&to_final).map(|(&from, &to)| from && to);
    let kept: Vec<Option<StateId>> = useful.map(|is| is.then(|| trimmed.add_state())).collect();
    let new = |state: &StateId| kept[state.index()];

    nfa.starts().iter().filter_map(new).for_each(|start| trimmed.add_start(start));
    for state in nfa.states() {
        let Some(from) = new(&state) else { continue };
        trimmed.set_final(from, nfa.is_final(state));
        nfa.epsilons(state).iter().filter_map(new).for_each(|to| trimmed.add_epsilon(from, to));
        for arc in nfa.arcs(state) {
            if let Some(target) = new(&arc.target) {
                trimmed.add_arc(from, arc.columns(), target);
            }
        }
    }
    trimmed
}
