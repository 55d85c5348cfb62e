//! Automata of one language can give very different expressions, so several are offered.

use crate::automaton::{Dfa, Nfa, StateId};
use crate::construct::budget::Budget;
use crate::construct::closure::Keep;
use crate::construct::{minimize::minimize, subset::subset, trim::trim};

/// Trimmed NFAs with the language of `nfa`, on the same columns: itself, its minimal DFA, and the
/// reverse DFA turned round, which is the natural one for "ends in 111". Those that are much larger
/// than another are left out.
pub fn candidates(nfa: &Nfa, budget: Budget) -> Vec<Nfa> {
    let nfa = trim(nfa);
    let (forward, backward) = (minimal(&nfa, budget), minimal(&nfa.reversed(), budget));
    let both = forward.as_ref().zip(backward.as_ref());
    let search = both.and_then(|(forward, backward)| as_search(forward, backward, budget));
    let built =
        [forward.map(|dfa| dfa.to_nfa()), backward.map(|dfa| dfa.to_nfa().reversed()), search];
    let mut all = vec![nfa];
    all.extend(built.iter().flatten().map(trim));
    let fewest = all.iter().map(Nfa::state_count).min().unwrap_or(0);
    all.retain(|nfa| nfa.state_count() <= 4 * fewest + 64);
    all
}

fn minimal(nfa: &Nfa, budget: Budget) -> Option<Dfa> {
    Some(minimize(&subset(nfa, Keep::Deciding, budget).ok()?.dfa).dfa)
}

/// For a language such as "contains 001", where anything may stand before and after a word: the
/// words that have no shorter one inside them, between two loops.
fn as_search(forward: &Dfa, backward: &Dfa, budget: Budget) -> Option<Nfa> {
    let is_open = |dfa: &Dfa| dfa.states().all(|state| !dfa.is_final(state) || dfa.is_sink(state));
    if forward.width() == 0 || !is_open(forward) || !is_open(backward) {
        return None;
    }
    let core = up_to_first_final(&minimal(&up_to_first_final(forward).reversed(), budget)?);
    let mut nfa = Nfa::with_states(forward.width(), 2);
    let (before, after) = (StateId::new(0), StateId::new(1));
    nfa.add_start(before);
    nfa.set_final(after, true);
    [before, after]
        .into_iter()
        .for_each(|state| nfa.add_arc(state, 0..=forward.width() - 1, state));
    let core = core.reversed();
    let moved = nfa.append(&core);
    core.starts().iter().for_each(|&start| nfa.add_epsilon(before, moved(start)));
    for last in core.states().filter(|&state| core.is_final(state)).map(moved) {
        nfa.set_final(last, false);
        nfa.add_epsilon(last, after);
    }
    Some(nfa)
}

/// The same automaton without the arcs that leave a final state.
fn up_to_first_final(dfa: &Dfa) -> Nfa {
    let mut nfa = Nfa::with_states(dfa.width(), dfa.state_count());
    nfa.add_start(dfa.start());
    for state in dfa.states() {
        nfa.set_final(state, dfa.is_final(state));
        for (column, &to) in dfa.row(state).iter().enumerate().filter(|_| !dfa.is_final(state)) {
            nfa.add_arc(state, column..=column, to);
        }
    }
    trim(&nfa)
}
