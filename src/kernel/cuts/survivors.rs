//! Finding the state at a cut by trying them all.
//!
//! Run every state from some byte on. In real formats, within tens of bytes all but one of the
//! runs have merged or fallen into a sink. Unless the true run is in a sink, it is among those
//! that survive. The sets of survivors are the states of a DFA, built as the input asks for
//! them, so that following all the runs costs one lookup a byte.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::{ByteDfa, StateId};
use crate::kernel::table::Plain;
use crate::kernel::tape::{TILE, Tape};

const MOST_BYTES: usize = 1 << 20;

/// The cuts that are followed side by side, so that their loads overlap.
const GROUP: usize = 6;

/// The row for an arc that has not been worked out. It leads only to itself.
const UNKNOWN: usize = 0;

/// A place where all the states were started, and how far they have got.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub position: usize,
    limit: usize,
    row: usize,
}

#[derive(Debug, Default)]
pub struct SurvivorSets {
    /// Set `i` has row `i + 1`. Set 0 holds every state but the sinks.
    sets: IndexSet<Box<[StateId]>, FxBuildHasher>,
    /// For each set, the place of the row that each class leads to, and then the set's size.
    rows: Vec<u32>,
    width: usize,
    bytes: usize,
    /// The steps that may still go into new sets.
    steps_left: usize,
    /// Whether the sets have ever filled their memory, as they do when few come a second time.
    pub has_overflowed: bool,
    pending: Vec<usize>,
    members: Vec<StateId>,
}

impl SurvivorSets {
    /// Gets ready for cuts, and pays for new sets with `len` bytes of input. Earlier cuts are void.
    pub fn prepare(&mut self, dfa: &ByteDfa, plain: &Plain, len: usize) {
        // Building sets never takes more than a fraction of the plain loop's time.
        self.steps_left =
            (self.steps_left + len / if self.rows.is_empty() { 1 } else { 8 }).min(MOST_BYTES);
        if self.rows.is_empty() || self.bytes > MOST_BYTES {
            self.has_overflowed = self.bytes > MOST_BYTES;
            self.width = dfa.classes().count() + 1;
            self.sets.clear();
            self.rows.clear();
            self.rows.resize(self.width, UNKNOWN as u32);
            self.members.clear();
            self.members.extend(dfa.states().filter(|&state| !plain.is_sink(state)));
            self.intern();
            self.bytes = 0;
        }
    }

    /// A cut at `position` that may move on as far as `limit`.
    pub fn cut(&self, position: usize, limit: usize) -> Cut {
        Cut { position, limit, row: self.width }
    }

    /// The runs that are still apart, and in no sink.
    pub fn survivors(&self, cut: Cut) -> &[StateId] {
        &self.sets[(cut.row as u32 / self.width as u32) as usize - 1]
    }

    /// Moves each cut on, a tile at a time, until at most `most` runs survive or it can go no
    /// further.
    pub fn settle(
        &mut self,
        dfa: &ByteDfa,
        plain: &Plain,
        tape: Tape<'_>,
        cuts: &mut [Cut],
        most: usize,
    ) {
        let mut pending = std::mem::take(&mut self.pending);
        let goes_on = |rows: &[u32], width: usize, cut: &Cut| {
            (rows[cut.row + width - 1] as usize > most) & (cut.position + TILE <= cut.limit)
        };
        pending
            .extend((0..cuts.len()).filter(|&index| goes_on(&self.rows, self.width, &cuts[index])));
        while !pending.is_empty() {
            let mut kept = 0;
            for first in (0..pending.len()).step_by(GROUP) {
                let count = GROUP.min(pending.len() - first);
                let group: [usize; GROUP] =
                    std::array::from_fn(|turn| pending[first + turn.min(count - 1)]);
                let rows = self.follow(dfa, tape, cuts, &group);
                for (index, row) in group.into_iter().zip(rows).take(count) {
                    let cut = &mut cuts[index];
                    match if row == UNKNOWN { self.work_out(dfa, plain, tape, *cut) } else { row } {
                        UNKNOWN => cut.limit = cut.position,
                        row => (cut.row, cut.position) = (row, cut.position + TILE),
                    }
                    pending[kept] = index;
                    kept += usize::from(goes_on(&self.rows, self.width, cut));
                }
            }
            pending.truncate(kept);
        }
        self.pending = pending;
    }

    /// The row that each cut of `group` reaches after its next tile.
    #[inline(always)]
    fn follow(
        &self,
        dfa: &ByteDfa,
        tape: Tape<'_>,
        cuts: &[Cut],
        group: &[usize; GROUP],
    ) -> [usize; GROUP] {
        let classes = dfa.classes();
        let (mut tiles, mut rows) = ([[0u8; TILE]; GROUP], [UNKNOWN; GROUP]);
        for turn in 0..GROUP {
            let Cut { position, row, .. } = cuts[group[turn]];
            assert!(row + self.width <= self.rows.len());
            tiles[turn].copy_from_slice(&tape.bytes[tape.index(position, TILE)..][..TILE]);
            rows[turn] = row;
        }
        let flip = if tape.is_backward() { TILE - 1 } else { 0 };
        for at in 0..TILE {
            for (row, tile) in rows.iter_mut().zip(&tiles) {
                let class = classes.of(tile[(at ^ flip) % TILE]);
                // SAFETY: the first row was just checked, the others are places of whole rows,
                // and every class is less than the width.
                *row = unsafe { self.rows.as_ptr().add(class).add(*row).read() } as usize;
            }
        }
        rows
    }

    /// Follows the cut's next tile and builds the sets that are missing; `UNKNOWN` when no steps
    /// are left for that.
    #[cold]
    fn work_out(&mut self, dfa: &ByteDfa, plain: &Plain, tape: Tape<'_>, cut: Cut) -> usize {
        tape.part(cut.position..cut.position + TILE).fold(cut.row, |row, byte| {
            let arc = row + dfa.classes().of(byte);
            if row != UNKNOWN && self.rows[arc] as usize == UNKNOWN {
                let set = &self.sets[row / self.width - 1];
                let Some(steps_left) = self.steps_left.checked_sub(set.len() + 16) else {
                    return UNKNOWN;
                };
                self.steps_left = steps_left;
                self.members.clear();
                let targets = set.iter().map(|&state| dfa.next(state, byte));
                self.members.extend(targets.filter(|&state| !plain.is_sink(state)));
                self.members.sort_unstable();
                self.members.dedup();
                self.rows[arc] = self.intern() as u32;
            }
            self.rows[arc] as usize
        })
    }

    /// The row of the set in `members`.
    fn intern(&mut self) -> usize {
        let index = self.sets.get_index_of(&self.members[..]).unwrap_or_else(|| {
            self.bytes += (self.members.len() + self.width + 12) * size_of::<u32>();
            self.rows.resize(self.rows.len() + self.width - 1, UNKNOWN as u32);
            self.rows.push(self.members.len() as u32);
            self.sets.insert_full(self.members[..].into()).0
        });
        (index + 1) * self.width
    }
}
