//! Four lanes for a word of a few KiB, with no allocation, no lock and no table of their own.
//!
//! Most languages whose words are that long are lists: of lines, or of words. A lane starts behind
//! a separator, in the state that follows a whole item. Where that proves wrong, the plain loop
//! reads the piece.

use memchr::{memchr, memchr2};

use crate::automaton::{ByteDfa, StateId};
use crate::kernel::table::{Columns, FullTable, Plain, Steps};
use crate::kernel::tape::Tape;

const WIDTH: usize = 4;

/// Below this length, finding the separators costs what the lanes gain.
const SHORTEST: usize = 400;

const SEPARATORS: [u8; 6] = *b"\n \0,;\t";

/// A separator may also stand within an item, as a line end does within quotes. A run from there
/// mostly dies within this many bytes.
const TRIAL: usize = 24;

/// The bytes that are read before it is decided whether searching would beat lanes.
const OPENING: usize = 32;

#[derive(Debug)]
pub struct ShortLanes {
    /// Two separators of one class, or one twice.
    separators: [u8; 2],
    after: StateId,
    trial: usize,
}

impl ShortLanes {
    /// For reading forward. `None` when no separator ends a word, or the plain loop is as quick.
    pub fn new(dfa: &ByteDfa, plain: &Plain) -> Option<ShortLanes> {
        let with = |separator: u8| {
            let targets = dfa.states().map(|state| dfa.next(state, separator));
            let mut live = targets.filter(|&target| !plain.is_sink(target));
            let after = live.clone().find(|&target| dfa.is_final(target))?;
            let trial = if live.all(|target| target == after) { 0 } else { TRIAL };
            let is_alike = |other: &u8| dfa.classes().of(*other) == dfa.classes().of(separator);
            let other = SEPARATORS.into_iter().filter(is_alike).take(2).last()?;
            Some(ShortLanes { separators: [separator, other], after, trial })
        };
        (!plain.steps_by_shifts()).then(|| SEPARATORS.into_iter().find_map(with))?
    }

    /// Whether a word of `len` bytes may gain.
    #[inline]
    pub fn suits(len: usize) -> bool {
        len >= SHORTEST
    }

    /// The state after `tape`, which is read forward and has a length that suits.
    pub fn run(&self, plain: &Plain, state: StateId, tape: Tape<'_>) -> StateId {
        let (opening, tape) = tape.split_at(OPENING);
        let state = plain.step(state, opening);
        let FullTable::Narrow(columns) = plain.table() else { return plain.run(state, tape) };
        if plain.loops_for(state, tape.part(0..4 * OPENING)) == 4 * OPENING {
            return plain.run(state, tape);
        }
        let (mut starts, mut froms) = ([0; WIDTH + 1], [state; WIDTH]);
        starts[WIDTH] = tape.len();
        let share = tape.len() / WIDTH;
        for lane in 1..WIDTH {
            // A cut moves on from where it is sought, so it is sought a little early.
            let from = starts[lane - 1].max(lane * share - (share / 4).min(64));
            match self.cut(plain, tape, from) {
                Some(cut) => (starts[lane], froms[lane]) = cut,
                None if lane < WIDTH - 1 => return plain.run(state, tape),
                None => starts[lane] = tape.len(),
            }
        }
        let tos = together(columns, tape.bytes, starts, froms);
        (0..WIDTH).fold(state, |state, lane| match state == froms[lane] {
            true => tos[lane],
            false => plain.run(state, tape.part(starts[lane]..starts[lane + 1])),
        })
    }

    /// A position past `from`, and the state that a run is likely to have there.
    #[inline]
    fn cut(&self, plain: &Plain, tape: Tape<'_>, mut from: usize) -> Option<(usize, StateId)> {
        for _ in 0..4 {
            let ([a, b], rest) = (self.separators, &tape.bytes[from..]);
            from += 1 + if a == b { memchr(a, rest) } else { memchr2(a, b, rest) }?;
            let end = tape.len().min(from + self.trial);
            let state = plain.step(self.after, tape.part(from..end));
            if !plain.is_sink(state) {
                return Some((end, state));
            }
        }
        None
    }
}

/// Takes each of `froms` from its start to the next one.
fn together(
    columns: &Columns<u16>,
    bytes: &[u8],
    starts: [usize; WIDTH + 1],
    froms: [StateId; WIDTH],
) -> [StateId; WIDTH] {
    let mut rests: [&[u8]; WIDTH] =
        std::array::from_fn(|lane| &bytes[starts[lane]..starts[lane + 1]]);
    let mut order: [usize; WIDTH] = std::array::from_fn(|lane| lane);
    order.sort_unstable_by_key(|&lane| rests[lane].len());
    let (mut now, mut tos) = (froms.map(|state| columns.enter(state.index())), froms);
    for ending in order {
        let len = rests[ending].len();
        let parts = rests.map(|rest| &rest[..len]);
        for at in 0..len {
            for (now, part) in now.iter_mut().zip(parts) {
                // SAFETY: each state comes from `enter` or `next`.
                *now = unsafe { columns.next(*now, part[at]) };
            }
        }
        rests = rests.map(|rest| &rest[len..]);
        tos[ending] = StateId::new(now[ending]);
        // From here on, this lane repeats the longest.
        rests[ending] = rests[order[WIDTH - 1]];
    }
    tos
}
