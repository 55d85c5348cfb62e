//! Reading each CR LF as LF, inside the automaton, so that the input need not be rewritten and
//! offsets stay those of the file.

use crate::automaton::{Nfa, StateId};

const LF: usize = b'\n' as usize;
const CR: usize = b'\r' as usize;

/// The byte NFA of the words that `nfa` accepts once each CR LF in them is replaced by LF.
pub fn read_crlf_as_lf(nfa: &Nfa) -> Nfa {
    // Each state has a twin for "a CR was just read as itself", from which no bare LF may follow.
    let count = nfa.state_count();
    let twin = |state: StateId| StateId::new(count + state.index());
    let mut result = Nfa::with_states(256, 2 * count);
    nfa.starts().iter().for_each(|&start| result.add_start(start));
    for state in nfa.states() {
        for from in [state, twin(state)] {
            result.set_final(from, nfa.is_final(state));
        }
        for &target in nfa.epsilons(state) {
            result.add_epsilon(state, target);
            result.add_epsilon(twin(state), twin(target));
        }
        for arc in nfa.arcs(state) {
            let (bytes, target) = (arc.columns(), arc.target);
            for (first, last) in [(0, LF - 1), (LF + 1, CR - 1), (CR, CR), (CR + 1, 255)] {
                let part = first.max(*bytes.start())..=last.min(*bytes.end());
                if !part.is_empty() {
                    let target = if first == CR { twin(target) } else { target };
                    result.add_arc(state, part.clone(), target);
                    result.add_arc(twin(state), part, target);
                }
            }
            if bytes.contains(&LF) {
                let between = result.add_state();
                result.add_arc(state, LF..=LF, target);
                result.add_arc(state, CR..=CR, between);
                result.add_arc(twin(state), CR..=CR, between);
                result.add_arc(between, LF..=LF, target);
            }
        }
    }
    result
}
