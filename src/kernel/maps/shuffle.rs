//! Whole state maps in registers, for small automata that never settle.
//!
//! Byte `q` of a vector holds the state of the run that began in `q`. One shuffle through a row
//! advances all the runs. A row is the state map of a string of one, two or four classes: as many
//! as keep the distinct rows within the cache. A map takes `N` vectors, and `K` pieces of the
//! block are mapped side by side.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::method::Method;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::{ForVectors, Instructions, Vectors};
use crate::kernel::table::Plain;
use crate::kernel::tape::{Direction, Tape};

/// The bytes of each piece that are turned into keys at a time.
const BATCH: usize = 64;

/// Limits on the rows of two classes, on those of four, and on the steps to find either.
const MOST_PAIR_BYTES: usize = 512 << 10;
const MOST_FOURS: usize = 512;
const MOST_STEPS: usize = 4 << 20;

/// `Rows::places` counts in units of this many bytes, the most that an address scales an index by.
const UNIT: usize = 8;

/// `None` without vectors, and when the automaton has too many states for them.
pub fn shuffle(
    dfa: &ByteDfa,
    direction: Direction,
    instructions: Instructions,
) -> Option<Arc<dyn Method>> {
    struct Smallest<'a>(&'a ByteDfa, Direction);
    impl ForVectors for Smallest<'_> {
        type Made = Option<Arc<dyn Method>>;

        fn make<I: Vectors>(self, vectors: I) -> Self::Made {
            let Smallest(dfa, direction) = self;
            if const { I::BYTES == 64 } {
                Shuffle::<I, 1, 8>::method(vectors, dfa, direction)
                    .or_else(|| Shuffle::<I, 2, 6>::method(vectors, dfa, direction))
                    .or_else(|| Shuffle::<I, 4, 3>::method(vectors, dfa, direction))
            } else if const { I::BYTES == 32 } {
                Shuffle::<I, 1, 6>::method(vectors, dfa, direction)
            } else {
                Shuffle::<I, 1, 8>::method(vectors, dfa, direction)
            }
        }
    }
    instructions.make(Smallest(dfa, direction))?
}

#[derive(Debug)]
struct Shuffle<I: Vectors, const N: usize, const K: usize> {
    vectors: I,
    classes: I::Table,
    class_of: [u8; 256],
    singles: Rows,
    longest: Rows,
    direction: Direction,
}

/// The state maps of all strings of `step` classes. A string's key is its classes as the digits
/// of a number, the one at the lowest address being the least.
#[derive(Debug)]
struct Strings {
    step: usize,
    maps: IndexSet<Vec<u8>, FxBuildHasher>,
    map_of: Vec<usize>,
}

/// [`Strings`], laid out for the kernel.
#[derive(Debug)]
struct Rows {
    step: usize,
    places: Vec<u16>,
    lines: Vec<Line>,
}

/// Aligned, so that no load straddles two cache lines.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Line([u8; 64]);

impl Strings {
    fn of_one_class(dfa: &ByteDfa) -> Strings {
        let mut maps = IndexSet::default();
        let column = |class: usize| {
            dfa.states().map(|state| dfa.dfa().next(state, class).index() as u8).collect()
        };
        let map_of =
            (0..dfa.classes().count()).map(|class| maps.insert_full(column(class)).0).collect();
        Strings { step: 1, maps, map_of }
    }

    /// The strings of twice the length, unless they have more than `most_maps` maps.
    fn doubled(&self, direction: Direction, most_maps: usize) -> Option<Strings> {
        let count = self.maps.len();
        if self.map_of.len() > 256 || count * count * self.maps[0].len() > MOST_STEPS {
            return None;
        }
        let mut maps = IndexSet::default();
        let mut products: Vec<usize> = Vec::new();
        for (high, low) in
            self.maps.iter().flat_map(|high| self.maps.iter().map(move |low| (high, low)))
        {
            let (first, second) =
                if direction == Direction::Forward { (low, high) } else { (high, low) };
            products.push(
                maps.insert_full(first.iter().map(|&state| second[usize::from(state)]).collect()).0,
            );
            if maps.len() > most_maps {
                return None;
            }
        }
        let with_high = |&high: &usize| self.map_of.iter().map(move |&low| high * count + low);
        let map_of = self.map_of.iter().flat_map(with_high).map(|pair| products[pair]).collect();
        Some(Strings { step: 2 * self.step, maps, map_of })
    }

    fn rows(&self, row_bytes: usize) -> Rows {
        let mut lines = vec![Line([0; 64]); (self.maps.len() * row_bytes).div_ceil(64)];
        for (row, map) in self.maps.iter().enumerate() {
            for (at, &target) in (row * row_bytes..).zip(map) {
                lines[at / 64].0[at % 64] = target;
            }
        }
        let places = self.map_of.iter().map(|row| (row * row_bytes / UNIT) as u16).collect();
        Rows { step: self.step, places, lines }
    }
}

impl Rows {
    /// # Safety
    /// `key` must be that of a string, and `row_bytes` what the rows were laid out with.
    #[inline(always)]
    unsafe fn row(&self, key: usize, row_bytes: usize) -> &[u8] {
        // SAFETY: each key has a place, and each place is that of a whole row.
        unsafe {
            let place = usize::from(*self.places.get_unchecked(key)) * UNIT;
            std::slice::from_raw_parts(self.lines.as_ptr().cast::<u8>().add(place), row_bytes)
        }
    }
}

impl<I: Vectors, const N: usize, const K: usize> Shuffle<I, N, K> {
    const ROW: usize = N * I::ROW_BYTES;

    /// `None` when the automaton has too many states.
    fn method(vectors: I, dfa: &ByteDfa, direction: Direction) -> Option<Arc<dyn Method>> {
        if dfa.state_count() > Self::ROW {
            return None;
        }
        let mut strings = Strings::of_one_class(dfa);
        let singles = strings.rows(Self::ROW);
        for most_maps in [MOST_PAIR_BYTES / Self::ROW, MOST_FOURS] {
            let Some(longer) = strings.doubled(direction, most_maps) else { break };
            strings = longer;
        }
        let (class_of, longest) = (*dfa.classes().table(), strings.rows(Self::ROW));
        Some(Arc::new(Self {
            vectors,
            classes: vectors.table(&class_of),
            class_of,
            singles,
            longest,
            direction,
        }))
    }

    /// The keys of the strings of `STEP` bytes in a batch.
    #[inline(always)]
    fn keys<const STEP: usize>(&self, batch: &[u8], keys: &mut [u16; BATCH]) {
        let (v, base) = (self.vectors, self.singles.places.len() as u16);
        let mut classes = [0u8; BATCH];
        for at in (0..BATCH).step_by(I::BYTES) {
            v.store(v.lookup(&self.classes, [v.load(&batch[at..])])[0], &mut classes[at..]);
        }
        let pair = |low: u8, high: u8| {
            let both = u16::from_le_bytes([low, high]);
            (both & 0xFF) + (both >> 8) * base
        };
        for (key, string) in keys.iter_mut().zip(classes.as_chunks::<STEP>().0) {
            *key = match string[..] {
                [a, b, c, d] => pair(a, b) + pair(c, d) * base * base,
                [a, b] => pair(a, b),
                _ => string[0].into(),
            };
        }
    }

    /// The maps of `K` equal pieces, and of the few bytes after them.
    #[inline(always)]
    fn maps<const STEP: usize>(&self, tape: Tape<'_>) -> Vec<[u8; 256]> {
        assert_eq!(STEP, self.longest.step);
        let v = self.vectors;
        let identity: [u8; 256] = std::array::from_fn(|state| state as u8);
        let mut last = [v.splat(0); N];
        for (n, vector) in last.iter_mut().enumerate() {
            *vector = v.load(&identity[n * I::BYTES..]);
        }
        let (mut maps, mut keys) = ([last; K], [[0u16; BATCH]; K]);
        let len = tape.len() / (K * BATCH) * BATCH;
        let flip = if tape.is_backward() { BATCH / STEP - 1 } else { 0 };
        for position in (0..len).step_by(BATCH) {
            for (k, keys) in keys.iter_mut().enumerate() {
                self.keys::<STEP>(
                    tape.part(k * len + position..k * len + position + BATCH).bytes,
                    keys,
                );
            }
            for index in 0..BATCH / STEP {
                for (map, keys) in maps.iter_mut().zip(&keys) {
                    // SAFETY: the key is made of `STEP` classes, as those of `longest` are.
                    let row =
                        unsafe { self.longest.row(keys[(index ^ flip) % BATCH].into(), Self::ROW) };
                    *map = v.permute(row, *map);
                }
            }
        }
        for position in K * len..tape.len() {
            let class = self.class_of[usize::from(tape.bytes[tape.index(position, 1)])];
            // SAFETY: a class is the key of a string of one.
            last = v.permute(unsafe { self.singles.row(class.into(), Self::ROW) }, last);
        }
        let mut stored = vec![identity; K + 1];
        for (k, bytes) in stored.iter_mut().enumerate() {
            for (n, vector) in if k < K { maps[k] } else { last }.into_iter().enumerate() {
                v.store(vector, &mut bytes[n * I::BYTES..]);
            }
        }
        stored
    }
}

impl<I: Vectors, const N: usize, const K: usize> Method for Shuffle<I, N, K> {
    fn name(&self) -> String {
        format!("{} state maps in registers, in steps of {}", I::NAME, self.longest.step)
    }

    fn cost(&self, _runs: usize) -> f32 {
        let classify = (I::KEY_INSTRUCTIONS + I::lookup_instructions(&self.classes)) as f32
            * I::CYCLES
            / I::BYTES as f32;
        classify + (0.7 + 0.3 * (N * N) as f32) / self.longest.step as f32
    }

    fn advance(&self, _plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        assert_eq!(tape.direction, self.direction);
        let maps = self.vectors.enter(
            #[inline(always)]
            || match self.longest.step {
                4 => self.maps::<4>(tape),
                2 => self.maps::<2>(tape),
                _ => self.maps::<1>(tape),
            },
        );
        for state in states {
            *state = StateId::new(maps.iter().fold(state.index(), |state, map| map[state].into()));
        }
    }
}
