//! The kernels of one automaton. Each is built once, when enough input has come to pay for it.

use std::sync::{Arc, OnceLock};

use super::arch::Instructions;
use super::lanes::{Lanes, PAIR_COST, PairLanes, Rated};
use super::lanes::{leap_cost, leap_lanes, linked_lanes, pair_lanes, plain_lanes, vector_lanes};
use super::maps::{Method, Monoid, OneByOne, shuffle, strides, tower};
use super::sample::Sample;
use super::table::{LINK_COST, Plain, Skip};
use super::tape::{Direction, Tape};
use crate::automaton::{ByteDfa, StateId};

/// A method, the input that pays for building it, and the fewest cycles a byte that it can take.
struct Recipe {
    after: u64,
    least_cost: f32,
    build: fn(&Stock) -> Option<Arc<dyn Method>>,
}

const RECIPES: [Recipe; 5] = [
    Recipe { after: 1 << 20, least_cost: 0.07, build: |stock| stock.monoid(256, 128 << 10) },
    Recipe {
        after: 256 << 10,
        least_cost: 0.3,
        build: |stock| shuffle(&stock.dfa, stock.direction, stock.instructions),
    },
    Recipe { after: 8 << 20, least_cost: 0.85, build: |stock| tower(&stock.dfa, stock.direction) },
    Recipe { after: 1 << 20, least_cost: 1.1, build: |stock| strides(&stock.dfa) },
    // It is dear to build and seldom exists, so the lanes must be doing badly.
    Recipe { after: 16 << 20, least_cost: 2.2, build: |stock| stock.monoid(4096, 16 << 20) },
];

/// The input that pays for vector lanes.
const VECTORS_AFTER: u64 = 128 << 10;

/// The input that pays for a sample and the lanes that depend on one: at least, and for each arc.
const SAMPLE_AFTER: u64 = 512 << 10;
const INPUT_PER_ARC: u64 = 12;

/// With more states than this in a sample, no table of pairs would hold those of the whole input.
const MOST_STATES_FOR_PAIRS: usize = 1500;

/// With more byte classes, it takes long to find out that their pairs are too many.
const MOST_CLASSES_FOR_PAIRS: usize = 160;

/// Estimated cycles a byte that marks add on linked rows. Pair lanes keep theirs in the cells.
const LINK_MARK_COST: f32 = 0.35;

#[derive(Debug)]
pub struct Stock {
    pub dfa: Arc<ByteDfa>,
    pub direction: Direction,
    pub instructions: Instructions,
    /// The state whose visits the lanes can mark.
    pub marked: Option<StateId>,
    pub plain: Plain,
    skips: OnceLock<Vec<OnceLock<Option<Skip>>>>,
    vectors: OnceLock<Option<Rated>>,
    leaps: OnceLock<Option<Arc<dyn Lanes>>>,
    pairs: OnceLock<Option<Arc<PairLanes>>>,
    links: OnceLock<Option<Rated>>,
    methods: [OnceLock<Option<Arc<dyn Method>>>; RECIPES.len()],
}

impl Stock {
    /// Builds only the plain loop's table.
    pub fn new(
        dfa: Arc<ByteDfa>,
        direction: Direction,
        instructions: Instructions,
        marked: Option<StateId>,
    ) -> Stock {
        Stock {
            plain: Plain::new(&dfa),
            dfa,
            direction,
            instructions,
            marked,
            skips: OnceLock::new(),
            vectors: OnceLock::new(),
            leaps: OnceLock::new(),
            pairs: OnceLock::new(),
            links: OnceLock::new(),
            methods: Default::default(),
        }
    }

    /// A number of bytes at the start of `tape` that a run from `state` may leave out, if it then
    /// reads a tile or all the rest.
    pub fn skip(&self, state: StateId, tape: Tape<'_>) -> usize {
        let skips = self.skips.get_or_init(|| self.dfa.states().map(|_| OnceLock::new()).collect());
        match skips[state.index()].get_or_init(|| Skip::of(&self.dfa, state)) {
            Some(skip) => skip.distance(self.instructions, tape),
            None => self.plain.loops_for(state, tape),
        }
    }

    /// Whether `seen` bytes pay for taking a sample.
    pub fn pays_for_sample(seen: u64) -> bool {
        seen >= SAMPLE_AFTER
    }

    /// The input that pays for work in proportion to the DFA's table.
    pub fn price_of_table(&self) -> u64 {
        INPUT_PER_ARC * (self.dfa.state_count() * self.dfa.classes().count()) as u64
    }

    /// The lanes worth trying after `seen` bytes: the fastest scalar ones, and the vector lanes.
    /// Those are so many that they lose where cuts are dear.
    pub fn lanes(&self, seen: u64, sample: Option<&Sample<'_>>) -> Vec<Rated> {
        let build = || {
            vector_lanes(&self.dfa, self.instructions)
                .into_iter()
                .map(Rated::new)
                .reduce(Rated::or_cheaper)
        };
        let vectors =
            (seen >= VECTORS_AFTER).then(|| self.vectors.get_or_init(build).clone()).flatten();
        let mut best = Rated::new(plain_lanes(&self.plain));
        if let Some(sample) = sample.filter(|_| seen >= self.price_of_table()) {
            best = self.leaps(sample).into_iter().fold(best, Rated::or_cheaper);
            if best.byte_cost() > PAIR_COST {
                best = self.pairs(sample).into_iter().fold(best, Rated::or_cheaper);
            }
            if best.byte_cost() > LINK_COST + self.marked.map_or(0.0, |_| LINK_MARK_COST) {
                let links = self.links.get_or_init(|| linked_lanes(&self.dfa).map(Rated::new));
                best = links.clone().unwrap_or(best);
            }
        }
        [best].into_iter().chain(vectors).collect()
    }

    fn leaps(&self, sample: &Sample<'_>) -> Option<Rated> {
        let cost = Some(leap_cost(&sample.states)).filter(|&cost| cost < PAIR_COST)?;
        let build = || leap_lanes(&self.dfa, &self.plain, self.marked, self.instructions);
        let lanes = self.leaps.get_or_init(build).clone()?;
        Some(Rated { step_cost: cost * lanes.width() as f32, lanes })
    }

    fn pairs(&self, sample: &Sample<'_>) -> Option<Rated> {
        if self.dfa.classes().count() > MOST_CLASSES_FOR_PAIRS {
            return None;
        }
        let states = Some(sample.distinct_states(self.dfa.state_count()))
            .filter(|&states| states <= MOST_STATES_FOR_PAIRS)?;
        let build = || pair_lanes(&self.dfa, self.direction, self.marked, sample.tape.bytes);
        let lanes = self.pairs.get_or_init(build).clone()?;
        Some(Rated { step_cost: lanes.step_cost_for(states)?, lanes })
    }

    /// The cheapest method for `runs` runs. None is built that could not beat a cost of `to_beat`.
    pub fn method(&self, seen: u64, runs: usize, to_beat: f32) -> Arc<dyn Method> {
        let mut best: Arc<dyn Method> = Arc::new(OneByOne(self.plain.cost()));
        for (recipe, built) in RECIPES.iter().zip(&self.methods) {
            if seen >= recipe.after
                && recipe.least_cost < to_beat.min(best.cost(runs))
                && let Some(method) = built.get_or_init(|| (recipe.build)(self))
                && method.cost(runs) < best.cost(runs)
            {
                best = Arc::clone(method);
            }
        }
        best
    }

    fn monoid(&self, most_maps: usize, most_steps: usize) -> Option<Arc<dyn Method>> {
        Some(Arc::new(Monoid::new(
            &self.dfa,
            self.direction,
            self.instructions,
            most_maps,
            most_steps,
        )?))
    }
}
