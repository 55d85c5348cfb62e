//! The DFA whose states are another DFA's state maps: its transition monoid.
//!
//! A counter modulo 7 has seven maps, "add 0" to "add 6", whatever the length of the word.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::{ByteDfa, Dfa, StateId};

/// The maps take two bytes for each of these.
const MOST_CELLS: usize = 4 << 20;

/// Map 0 is the identity.
pub type Maps = IndexSet<Box<[u16]>, FxBuildHasher>;

/// The DFA, and the map that each of its states stands for. `None` when there are more than
/// `most_maps`, or it takes more than `most_steps` to find them.
pub fn transition_monoid(
    dfa: &ByteDfa,
    most_maps: usize,
    most_steps: usize,
) -> Option<(ByteDfa, Maps)> {
    let (count, width) = (dfa.state_count(), dfa.classes().count());
    let most_maps = most_maps.min(MOST_CELLS / count).min(most_steps / ((count + 32) * width));
    // Each state is where some map takes the start, so there are at least as many maps.
    if count > most_maps {
        return None;
    }
    let column = |class: usize| {
        dfa.states().map(|state| dfa.dfa().next(state, class).index() as u16).collect()
    };
    let columns: Vec<Vec<u16>> = (0..width).map(column).collect();
    let mut next: Vec<u16> = (0..count as u16).collect();
    let mut maps: Maps = IndexSet::from_iter([next[..].into()]);
    let mut arcs: Vec<StateId> = Vec::new();
    while arcs.len() < maps.len() * width {
        let (map, column) = (&maps[arcs.len() / width], &columns[arcs.len() % width]);
        next.iter_mut().zip(map).for_each(|(next, &state)| *next = column[usize::from(state)]);
        let index =
            maps.get_index_of(&next[..]).unwrap_or_else(|| maps.insert_full(next[..].into()).0);
        if index >= most_maps {
            return None;
        }
        arcs.push(StateId::new(index));
    }
    let table = Dfa::new(width, StateId::new(0), arcs, vec![false; maps.len()]);
    Some((ByteDfa::new(dfa.classes().clone(), table), maps))
}
