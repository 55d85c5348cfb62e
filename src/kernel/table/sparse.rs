//! A small table for a large automaton in which nearly all arcs lead to one state.
//!
//! A list of words has thousands of states with an arc or two each, and the rest dead. Only those
//! few arcs are stored. The rows are laid over each other so that one's arcs fall into another's
//! gaps, and each cell names its byte, which tells whose it is.

use super::columns::Steps;
use crate::automaton::{ByteDfa, StateId};

/// More cells would overflow the first-level cache as the full table does.
const MOST_CELLS: usize = 20 << 10;

/// A row of several arcs looks for gaps only this far back.
const LOOK_BACK: usize = 300;

#[derive(Debug)]
pub struct Sparse {
    /// The place of the target's row, and below it the byte. The usual target's row is at 0.
    cells: Vec<u32>,
    place_of: Vec<u32>,
    state_at: Vec<Option<StateId>>,
}

impl Sparse {
    /// `None` when too many arcs lead elsewhere than most of the start state's do.
    pub fn new(dfa: &ByteDfa) -> Option<Sparse> {
        let mut targets: Vec<StateId> = (0..=255).map(|byte| dfa.next(dfa.start(), byte)).collect();
        targets.sort_unstable();
        let usual = targets[128];
        let mut members: Vec<Vec<u8>> = vec![Vec::new(); dfa.classes().count()];
        (0..=255).for_each(|byte| members[dfa.classes().of(byte)].push(byte));
        let (mut bytes, mut rows) = (Vec::<u8>::new(), Vec::new());
        for state in dfa.states() {
            let start = bytes.len();
            for (members, _) in
                members.iter().zip(dfa.dfa().row(state)).filter(|(_, to)| **to != usual)
            {
                bytes.extend(members);
            }
            rows.push((state, start..bytes.len()));
            if bytes.len().max(rows.len()) > MOST_CELLS {
                return None;
            }
        }
        rows.sort_by_key(|(state, arcs)| (*state != usual, std::cmp::Reverse(arcs.len())));

        let mut is_taken = vec![false; 2 * MOST_CELLS + 256];
        let mut state_at: Vec<Option<StateId>> = vec![None; 2 * MOST_CELLS];
        let (mut place_of, mut end) = (vec![0u32; dfa.state_count()], 0usize);
        // Rows of one arc fill the gaps. For each byte, no earlier place is left.
        let mut earliest = [0usize; 256];
        for (state, arcs) in &rows {
            let arcs = &bytes[arcs.clone()];
            let from = if let &[byte] = arcs {
                earliest[usize::from(byte)]
            } else {
                end.saturating_sub(LOOK_BACK)
            };
            let place = (from..state_at.len()).find(|&place| {
                state_at[place].is_none()
                    && arcs.iter().all(|&byte| !is_taken[place + usize::from(byte)])
            })?;
            if let &[byte] = arcs {
                earliest[usize::from(byte)] = place;
            }
            arcs.iter().for_each(|&byte| is_taken[place + usize::from(byte)] = true);
            (state_at[place], place_of[state.index()]) = (Some(*state), place as u32);
            end = end.max(place + 1);
        }
        state_at.truncate(end);
        let mut cells = vec![0u32; end + 256];
        for (state, arcs) in rows {
            for &byte in &bytes[arcs] {
                cells[place_of[state.index()] as usize + usize::from(byte)] =
                    place_of[dfa.next(state, byte).index()] << 8 | u32::from(byte);
            }
        }
        Some(Sparse { cells, place_of, state_at })
    }
}

impl Steps for Sparse {
    const NAME: &'static str = "overlaid rows";
    const TAKES_TWO: bool = false;

    fn step_cost(&self) -> f32 {
        1.3 + self.cells.len() as f32 / (4 * MOST_CELLS) as f32
    }

    #[inline(always)]
    fn enter(&self, state: usize) -> usize {
        self.place_of[state] as usize
    }

    #[inline(always)]
    fn leave(&self, cursor: usize) -> usize {
        self.state_at[cursor].expect("a cursor is the place of a row").index()
    }

    #[inline(always)]
    unsafe fn next(&self, cursor: usize, byte: u8) -> usize {
        // SAFETY: a cursor is the place of a row, and 256 cells follow each.
        let cell = unsafe { *self.cells.get_unchecked(cursor + usize::from(byte)) };
        std::hint::select_unpredictable(cell as u8 == byte, cell >> 8, 0) as usize
    }
}
