//! The kernel tables of one automaton. Each is built once, when enough input has come to pay for it.

use std::fmt::Debug;
use std::sync::{Arc, OnceLock};

use super::instructions::Kernel;
use super::lanes::Lanes;
use super::links::Links;
use super::monoid::Monoid;
use super::packing::packings;
use super::plain::Plain;
use super::portable::ScalarLanes;
use super::skips::Skip;
use super::strides::strides;
use super::tape::{Direction, Tape};
use crate::automaton::{ByteDfa, StateId};

/// A way to cross a block that needs nothing to settle.
pub trait Method: Debug + Send + Sync {
    fn name(&self) -> String;

    /// Estimated cycles a byte, for this many runs.
    fn cost(&self, runs: usize) -> f32;

    /// Advances each of `states` over `tape`.
    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>);
}

/// The plain loop, once for each run, at this cost.
#[derive(Debug)]
struct OneByOne(f32);

impl Method for OneByOne {
    fn name(&self) -> String {
        "the plain loop".to_owned()
    }

    fn cost(&self, runs: usize) -> f32 {
        self.0 * runs as f32
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        states.iter_mut().for_each(|state| *state = plain.run(*state, tape));
    }
}

/// A method, the input that pays for building it, and the fewest cycles a byte that it can take.
struct Recipe {
    after: u64,
    least_cost: f32,
    build: fn(&Tables) -> Option<Arc<dyn Method>>,
}

const RECIPES: [Recipe; 4] = [
    Recipe { after: 1 << 20, least_cost: 0.07, build: |tables| tables.monoid(256, 128 << 10) },
    Recipe {
        after: 256 << 10,
        least_cost: 0.3,
        build: |tables| tables.kernel.vector_kernels()?.shuffle(&tables.dfa, tables.direction),
    },
    Recipe { after: 1 << 20, least_cost: 1.1, build: |tables| strides(&tables.dfa) },
    Recipe { after: 16 << 20, least_cost: 1.4, build: |tables| tables.monoid(4096, 16 << 20) },
];

const FASTEST_LANES_AFTER: u64 = 128 << 10;

#[derive(Debug)]
pub struct Tables {
    pub dfa: Arc<ByteDfa>,
    pub direction: Direction,
    pub kernel: Kernel,
    pub plain: Plain,
    skips: OnceLock<Vec<Option<Skip>>>,
    fastest_lanes: OnceLock<Arc<dyn Lanes>>,
    methods: [OnceLock<Option<Arc<dyn Method>>>; RECIPES.len()],
}

impl Tables {
    pub fn new(dfa: Arc<ByteDfa>, direction: Direction, kernel: Kernel) -> Tables {
        let (plain, kernel) = (Plain::new(&dfa), kernel.resolved());
        Tables {
            dfa,
            direction,
            kernel,
            plain,
            skips: OnceLock::new(),
            fastest_lanes: OnceLock::new(),
            methods: Default::default(),
        }
    }

    /// A number of bytes at the start of `tape` that a run from `state` may leave out, if it then
    /// reads a tile or all the rest.
    pub fn skip(&self, state: StateId, tape: Tape<'_>) -> usize {
        let build = || self.dfa.states().map(|state| Skip::of(&self.dfa, state)).collect();
        match self.skips.get_or_init(build)[state.index()] {
            Some(skip) => skip.distance(self.kernel, tape),
            None => self.plain.loops_for(state, tape),
        }
    }

    /// The fastest lanes that `seen` bytes have paid for.
    pub fn fastest_lanes(&self, seen: u64) -> Arc<dyn Lanes> {
        if seen < FASTEST_LANES_AFTER {
            return self.plain.lanes();
        }
        let build = || fastest_lanes(&self.dfa, &self.plain, self.kernel);
        Arc::clone(self.fastest_lanes.get_or_init(build))
    }

    /// The cheapest method for `runs` runs. None is built that could not beat `rival`'s cost.
    pub fn method(&self, seen: u64, runs: usize, rival: f32) -> Arc<dyn Method> {
        let mut best: Arc<dyn Method> = Arc::new(OneByOne(self.plain.cost()));
        for (recipe, built) in RECIPES.iter().zip(&self.methods) {
            if seen >= recipe.after
                && recipe.least_cost < rival.min(best.cost(runs))
                && let Some(method) = built.get_or_init(|| (recipe.build)(self))
                && method.cost(runs) < best.cost(runs)
            {
                best = Arc::clone(method);
            }
        }
        best
    }

    fn monoid(&self, most_maps: usize, most_steps: usize) -> Option<Arc<dyn Method>> {
        Some(Arc::new(Monoid::new(&self.dfa, self.kernel, most_maps, most_steps)?))
    }
}

/// Every kind of lanes that `kernel` has for `dfa`.
pub fn all_lanes(dfa: &ByteDfa, plain: &Plain, kernel: Kernel) -> Vec<Arc<dyn Lanes>> {
    let mut all: Vec<Arc<dyn Lanes>> = vec![plain.lanes()];
    all.extend(Links::new(dfa).map(|links| Arc::new(ScalarLanes::new(Arc::new(links))) as _));
    if let Some(vectors) = kernel.vector_kernels() {
        all.extend(packings(dfa).iter().map(|packing| vectors.lanes(packing)));
    }
    all
}

pub fn fastest_lanes(dfa: &ByteDfa, plain: &Plain, kernel: Kernel) -> Arc<dyn Lanes> {
    let faster =
        |a: Arc<dyn Lanes>, b: Arc<dyn Lanes>| if b.byte_cost() < a.byte_cost() { b } else { a };
    all_lanes(dfa, plain, kernel).into_iter().fold(plain.lanes(), faster)
}
