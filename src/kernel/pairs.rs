//! Reading two bytes as one, for automata with few classes.
//!
//! Vector instructions turn each two bytes of a block into one byte that holds both their classes.
//! Half as many bytes are then read by a DFA with the same states and a column for each pair. That
//! DFA has a runner of its own, so every kernel applies to it, and it may be paired in its turn.

use std::fmt::Debug;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::plain::Plain;
use super::runner::{Runner, lock};
use super::tables::Tables;
use super::tape::{Direction, Tape};
use super::vector::Vectors;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::construct::classes::merge_columns;

/// A pair must fit a byte.
const MOST_CLASSES: usize = 16;

/// A larger table loses more to the cache than it gains.
const MOST_ARCS: usize = 128 << 10;

/// Pairs of pairs of pairs leave a block too short for lanes to gain from more.
const MOST_LEVELS: u32 = 3;

/// The input that pays for a table of pairs: at least, and for each of its arcs.
const PAIR_AFTER: u64 = 1 << 20;
const INPUT_PER_ARC: u64 = 16;

/// Below this many cycles a byte, half the steps would not make up for pairing.
const LEAST_RIVAL_COST: f32 = 0.25;

/// The bytes that are paired at a time.
const GROUP: usize = 256;

/// The pass over a block that pairs its bytes.
pub trait Pairer: Debug + Send + Sync {
    /// Estimated cycles a byte.
    fn cost(&self) -> f32;

    /// A pair is the class at the lower address, plus the other times the number of classes.
    fn pair(&self, groups: &[[u8; GROUP]], pairs: &mut [[u8; GROUP / 2]]);
}

#[derive(Debug)]
pub struct VectorPairer<I: Vectors> {
    vectors: I,
    classes: I::Table,
    count: u8,
}

impl<I: Vectors> VectorPairer<I> {
    pub fn new(vectors: I, classes: &ByteClasses) -> Self {
        let table = vectors.table(classes.table());
        VectorPairer { vectors, classes: table, count: classes.count() as u8 }
    }
}

impl<I: Vectors> Pairer for VectorPairer<I> {
    fn cost(&self) -> f32 {
        (6 + I::lookup_instructions(&self.classes)) as f32 * I::CYCLES / I::BYTES as f32
    }

    fn pair(&self, groups: &[[u8; GROUP]], pairs: &mut [[u8; GROUP / 2]]) {
        let v = self.vectors;
        v.enter(
            #[inline(always)]
            || {
                for (group, pairs) in groups.iter().zip(pairs) {
                    for at in (0..GROUP).step_by(4 * I::BYTES) {
                        let mut bytes = [v.splat(0); 4];
                        for (n, vector) in bytes.iter_mut().enumerate() {
                            *vector = v.load(&group[at + n * I::BYTES..]);
                        }
                        let [a, b, c, d] = v.lookup(&self.classes, bytes);
                        v.store(v.pair(a, b, self.count), &mut pairs[at / 2..]);
                        v.store(v.pair(c, d, self.count), &mut pairs[at / 2 + I::BYTES..]);
                    }
                }
            },
        );
    }
}

#[derive(Debug)]
pub struct Pairs {
    pub runner: Runner,
    pairer: Box<dyn Pairer>,
    blocks: AtomicU64,
    idle: Mutex<Vec<Vec<[u8; GROUP / 2]>>>,
}

impl Pairs {
    /// Whether to build the pairs of an automaton whose bytes take `rival` cycles each.
    pub fn are_due(tables: &Tables, seen: u64, rival: f32) -> bool {
        rival > LEAST_RIVAL_COST && seen >= PAIR_AFTER.max(INPUT_PER_ARC * arcs(tables) as u64)
    }

    /// The pairs for a runner that is itself `level` pairings from the input. `None` when they
    /// would be too many, and without vectors.
    pub fn new(tables: &Tables, level: u32) -> Option<Pairs> {
        let (dfa, vectors) = (&tables.dfa, tables.kernel.vector_kernels()?);
        if dfa.classes().count() > MOST_CLASSES || arcs(tables) > MOST_ARCS || level == MOST_LEVELS
        {
            return None;
        }
        let squared = Arc::new(squared(dfa, tables.direction));
        let runner = Runner::new(squared, tables.direction, tables.kernel).at_level(level + 1);
        Some(Pairs {
            runner,
            pairer: vectors.pairer(dfa.classes()),
            blocks: AtomicU64::new(0),
            idle: Mutex::default(),
        })
    }

    /// Estimated cycles a byte.
    pub fn cost(&self) -> f32 {
        self.pairer.cost() + self.runner.cost() / 2.0
    }

    pub fn beat(&self, rival: f32) -> bool {
        self.cost() < 0.9 * rival
    }

    /// Whether to take the next block. An estimate is renewed only by use, so the dearer way gets
    /// a block ever more seldom.
    pub fn take_turn(&self, rival: f32) -> bool {
        let block = self.blocks.fetch_add(1, Ordering::Relaxed);
        let is_retrial = block > 1 && block.is_power_of_two() && block.ilog2().is_multiple_of(3);
        self.beat(rival) != is_retrial
    }

    /// `plain` reads the last few bytes.
    pub fn advance(&self, plain: &Plain, state: StateId, tape: Tape<'_>) -> StateId {
        let (whole, rest) = tape.split_at(tape.len() / GROUP * GROUP);
        let groups = whole.bytes.as_chunks::<GROUP>().0;
        let mut pairs = lock(&self.idle).pop().unwrap_or_default();
        pairs.resize(groups.len(), [0; GROUP / 2]);
        self.pairer.pair(groups, &mut pairs);
        let state = self.runner.advance_block(state, Tape { bytes: pairs.as_flattened(), ..tape });
        lock(&self.idle).push(pairs);
        plain.step(state, rest)
    }
}

fn arcs(tables: &Tables) -> usize {
    tables.dfa.state_count() * tables.dfa.classes().count().pow(2)
}

/// The DFA over pairs. A byte that is no pair acts as pair 0, which makes it cheap to look up.
fn squared(dfa: &ByteDfa, direction: Direction) -> ByteDfa {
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
