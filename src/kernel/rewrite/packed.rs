//! Packing two bytes into one, for automata with few classes.
//!
//! Vector instructions turn each two bytes of a block into one byte that holds both their classes.
//! Half as many bytes are then read by a DFA with the same states and a column for each pair.
//! Every kernel applies to that DFA, and its input may be packed in its turn.

use std::fmt::Debug;

use super::trial::Trial;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::construct::classes::merge_columns;
use crate::kernel::arch::{ForVectors, Instructions, Vectors};
use crate::kernel::pool::Pool;
use crate::kernel::tape::{Direction, Tape};

/// Two classes must fit a byte.
const MOST_CLASSES: usize = 16;

/// A larger table loses more to the cache than it gains.
const MOST_ARCS: usize = 128 << 10;

/// Packing again saves half as much, so its table must be smaller.
const MOST_ARCS_AGAIN: usize = 32 << 10;

/// Packed three times, a block is too short for lanes to gain from more.
const MOST_LEVELS: u32 = 3;

/// The input that pays for each arc of the new DFA.
const INPUT_PER_ARC: u64 = 16;

/// Below this many cycles a byte, half the steps would not make up for packing.
const LEAST_UNPACKED_COST: f32 = 0.2;

/// The bytes that are packed at a time.
const GROUP: usize = 256;

/// The DFA that reads packed bytes, in whatever form `A` it is run, and the means to pack them.
#[derive(Debug)]
pub struct Packed<A> {
    pub automaton: A,
    pub trial: Trial,
    packer: Box<dyn Packer>,
    buffers: Pool<Vec<[u8; GROUP / 2]>>,
}

impl<A> Packed<A> {
    pub fn suits(dfa: &ByteDfa) -> bool {
        dfa.classes().count() <= MOST_CLASSES && packed_arcs(dfa) <= MOST_ARCS
    }

    /// Whether to try packing for `dfa`, whose input has been packed `level` times already.
    pub fn is_due(dfa: &ByteDfa, level: u32, seen: u64, unpacked_cost: f32) -> bool {
        level < MOST_LEVELS
            && (level == 0 || packed_arcs(dfa) <= MOST_ARCS_AGAIN)
            && unpacked_cost > LEAST_UNPACKED_COST
            && seen >= INPUT_PER_ARC * packed_arcs(dfa) as u64
    }

    /// `None` without vectors, and when `dfa` does not suit.
    pub fn new(
        dfa: &ByteDfa,
        direction: Direction,
        instructions: Instructions,
        make: impl FnOnce(ByteDfa) -> A,
    ) -> Option<Packed<A>> {
        let packer = Self::suits(dfa).then(|| packer(dfa.classes(), instructions))??;
        let automaton = make(packed_dfa(dfa, direction));
        Some(Packed { automaton, trial: Trial::new(), packer, buffers: Pool::default() })
    }

    /// Estimated cycles a byte, when a packed byte takes `inner_cost`.
    pub fn cost(&self, inner_cost: f32) -> f32 {
        self.packer.cost() + inner_cost / 2.0
    }

    /// Gives `read` most of `tape`, packed. Returns its answer and the last few bytes.
    pub fn with_packed<'a, R>(
        &self,
        tape: Tape<'a>,
        read: impl FnOnce(Tape<'_>) -> R,
    ) -> (R, Tape<'a>) {
        let (whole, rest) = tape.split_at(tape.len() / GROUP * GROUP);
        let groups = whole.bytes.as_chunks::<GROUP>().0;
        let mut pairs = self.buffers.take().unwrap_or_default();
        pairs.resize(groups.len(), [0; GROUP / 2]);
        self.packer.pack(groups, &mut pairs);
        let answer = read(Tape { bytes: pairs.as_flattened(), ..tape });
        self.buffers.put(pairs);
        (answer, rest)
    }
}

fn packed_arcs(dfa: &ByteDfa) -> usize {
    dfa.state_count() * dfa.classes().count().pow(2)
}

/// The pass over a block that packs its bytes.
trait Packer: Debug + Send + Sync {
    /// Estimated cycles a byte.
    fn cost(&self) -> f32;

    /// A pair is the class at the lower address, plus the other times the number of classes.
    fn pack(&self, groups: &[[u8; GROUP]], pairs: &mut [[u8; GROUP / 2]]);
}

#[derive(Debug)]
struct VectorPacker<I: Vectors> {
    vectors: I,
    classes: I::Table,
    count: u8,
}

/// `None` without vectors.
fn packer(classes: &ByteClasses, instructions: Instructions) -> Option<Box<dyn Packer>> {
    struct Of<'a>(&'a ByteClasses);
    impl ForVectors for Of<'_> {
        type Made = Box<dyn Packer>;

        fn make<I: Vectors>(self, vectors: I) -> Box<dyn Packer> {
            let (classes, count) = (vectors.table(self.0.table()), self.0.count() as u8);
            Box::new(VectorPacker { vectors, classes, count })
        }
    }
    instructions.make(Of(classes))
}

impl<I: Vectors> Packer for VectorPacker<I> {
    fn cost(&self) -> f32 {
        (6 + I::lookup_instructions(&self.classes)) as f32 * I::CYCLES / I::BYTES as f32
    }

    fn pack(&self, groups: &[[u8; GROUP]], pairs: &mut [[u8; GROUP / 2]]) {
        let (v, classes, count) = (self.vectors, &self.classes, self.count);
        v.enter(
            #[inline(always)]
            move || {
                for (group, pairs) in groups.iter().zip(pairs) {
                    for at in (0..GROUP).step_by(4 * I::BYTES) {
                        let mut bytes = [v.splat(0); 4];
                        for (n, vector) in bytes.iter_mut().enumerate() {
                            *vector = v.load(&group[at + n * I::BYTES..]);
                        }
                        let [a, b, c, d] = v.lookup(classes, bytes);
                        v.store(v.pair(a, b, count), &mut pairs[at / 2..]);
                        v.store(v.pair(c, d, count), &mut pairs[at / 2 + I::BYTES..]);
                    }
                }
            },
        );
    }
}

/// The DFA that reads packed bytes. A byte that is no pair acts as pair 0, which makes it cheap to look up.
fn packed_dfa(dfa: &ByteDfa, direction: Direction) -> ByteDfa {
    let (table, count) = (dfa.dfa(), dfa.classes().count());
    let width = count * count;
    let classes = ByteClasses::by_key(|byte| if usize::from(byte) < width { byte } else { 0 });
    let after = |state: StateId, pair: usize| match (direction, pair % count, pair / count) {
        (Direction::Forward, first, second) | (Direction::Backward, second, first) => {
            table.next(table.next(state, first), second)
        }
    };
    let arcs = dfa.states().flat_map(|state| (0..width).map(move |pair| after(state, pair)));
    let finals = dfa.states().map(|state| dfa.is_final(state));
    let squared = Dfa::new(width, dfa.start(), arcs.collect(), finals.collect());
    merge_columns(&classes, &squared)
}
