//! The one place that chooses how blocks are crossed.
//!
//! Speed depends on the input as much as on the automaton, so each way is given an estimated cost
//! on a block of the input. The choice is made again now and then, or when it has turned out badly.

use std::sync::{Arc, Mutex};

use super::cuts::{Anchor, Crossing, Cut, Starts, SurvivorSets, Workspace, learn_warm_up};
use super::lanes::Rated;
use super::maps::Method;
use super::pool::lock;
use super::sample::Sample;
use super::stock::Stock;
use super::tape::{Marks, TILE, Tape};
use crate::automaton::StateId;

/// The cuts that are tried, and how far each may move.
const PROBES: usize = 8;
const PROBE_LEN: usize = 8 << 10;

/// Above this many states, sets of survivors are dear and guessing is tried first.
const FEW_STATES: usize = 512;

/// The length of a sample, and of the second one that is taken when records prove to be long.
const SAMPLE_LENS: [usize; 2] = [12 << 10, 96 << 10];

/// About the most cycles that choosing takes. A choice is dropped once it has lost as many.
const MOST_CYCLES_LOST: f32 = 2e6;

/// With a method, marks take a second pass in scalar lanes, at about this many cycles a byte.
const MARKING_COST: f32 = 1.6;

/// A choice lasts until the input has grown eightfold, or by this much.
const LONGEST_USE: u64 = 256 << 20;

#[derive(Clone, Debug)]
enum Way {
    Lanes(Crossing),
    Method(Arc<dyn Method>),
}

#[derive(Clone, Debug)]
pub struct Choice {
    way: Way,
    /// Estimated cycles a byte.
    cost: f32,
    runs: usize,
    /// Whether it was known that the sets of survivors outgrow their memory.
    knew_of_overflow: bool,
    /// The input after which it is made again.
    until: u64,
    /// What it has cost beyond its estimate.
    cycles_lost: f32,
}

/// One thread's choice and memory.
#[derive(Debug, Default)]
pub struct Selector {
    choice: Option<Choice>,
    space: Workspace,
}

/// A block, and how many bytes have come with and before it.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub stock: &'a Stock,
    /// The last choice that any thread made for one run, which spares the others the choice.
    pub latest: &'a Mutex<Option<Choice>>,
    pub tape: Tape<'a>,
    pub seen: u64,
}

impl Selector {
    pub fn name(&self) -> Option<String> {
        Some(match &self.choice.as_ref()?.way {
            Way::Lanes(crossing) => crossing.name(),
            Way::Method(method) => method.name(),
        })
    }

    /// What the present choice is estimated to take, in cycles a byte.
    pub fn last_cost(&self) -> Option<f32> {
        Some(self.choice.as_ref()?.cost)
    }

    /// Estimated cycles a byte to take `states`, which are distinct, over the block.
    pub fn cost(&mut self, block: Block<'_>, states: &[StateId]) -> f32 {
        self.choice(block, states).0.cost
    }

    /// Advances `states`, of which there are a few at most.
    pub fn advance(&mut self, block: Block<'_>, states: &mut [StateId]) {
        let Block { stock, tape, seen, .. } = block;
        if !self.in_lanes(block, states, None) {
            match &self.choice(block, states).0.way {
                Way::Method(method) => method.advance(&stock.plain, states, tape),
                Way::Lanes(_) => {
                    stock.method(seen, states.len(), f32::MAX).advance(&stock.plain, states, tape)
                }
            }
        }
    }

    /// Advances `states` if lanes are the best way over this block, and can write its marks.
    pub fn in_lanes(
        &mut self,
        block: Block<'_>,
        states: &mut [StateId],
        marks: Option<&mut Marks<'_>>,
    ) -> bool {
        let Block { stock, tape, seen, .. } = block;
        let (choice, space) = self.choice(block, states);
        let Way::Lanes(crossing) = &choice.way else { return false };
        if marks.is_some() && !crossing.is_single() {
            return false;
        }
        let (expected, cost) = (
            1.5 * crossing.cost(tape.len()),
            crossing.lay_out(&stock.dfa, &stock.plain, space, states, tape),
        );
        choice.cycles_lost += (cost - expected).clamp(0.0, stock.plain.cost()) * tape.len() as f32;
        if cost > expected && stock.method(seen, states.len(), cost).cost(states.len()) < cost {
            return false;
        }
        let cycles = crossing.run(&stock.plain, space, states, tape, marks);
        choice.cycles_lost += (cycles - expected * tape.len() as f32).max(0.0);
        true
    }

    fn choice(&mut self, block: Block<'_>, states: &[StateId]) -> (&mut Choice, &mut Workspace) {
        let has_overflowed = self.space.sets.has_overflowed;
        let holds = |choice: &Choice| {
            let suits = matches!(choice.way, Way::Lanes(_)) || choice.runs == states.len();
            suits
                && (choice.knew_of_overflow || !has_overflowed)
                && block.seen < choice.until
                && choice.cycles_lost < MOST_CYCLES_LOST
        };
        let dropped = self.choice.take_if(|choice| !holds(choice));
        let failed = dropped
            .filter(|choice| choice.cycles_lost >= MOST_CYCLES_LOST)
            .map(|choice| choice.until);
        let choice = self.choice.get_or_insert_with(|| {
            if states.len() > 1 {
                return choose(block, &mut self.space.sets, states);
            }
            // A choice runs out for all threads together. One chooses, and the others wait for it.
            let mut latest = lock(block.latest);
            latest.take_if(|choice| Some(choice.until) == failed || !holds(choice));
            latest.get_or_insert_with(|| choose(block, &mut self.space.sets, states)).clone()
        });
        (choice, &mut self.space)
    }
}

fn choose(block: Block<'_>, sets: &mut SurvivorSets, states: &[StateId]) -> Choice {
    let Block { stock, tape, seen, .. } = block;
    let Stock { dfa, plain, .. } = stock;
    let sample = |len: usize| {
        let from = |&state: &StateId| Sample::new(dfa, plain, state, tape, len);
        Stock::pays_for_sample(seen).then(|| states.iter().find_map(from))?
    };
    let first_sample = sample(SAMPLE_LENS[0]);
    let lanes = stock.lanes(seen, first_sample.as_ref());

    let cost =
        |best: &Option<Crossing>| best.as_ref().map_or(f32::MAX, |best| best.cost(tape.len()));
    let with_starts = |best: Option<Crossing>, starts: Starts| {
        let crossing = |rated: &Rated| {
            Some(Crossing { rated: rated.clone(), plain_cost: plain.cost(), starts })
        };
        lanes.iter().map(crossing).fold(best, |a, b| if cost(&b) < cost(&a) { b } else { a })
    };
    let guessed = |best: Option<Crossing>, sample: &Option<Sample<'_>>| {
        let anchor = sample
            .as_ref()
            .filter(|_| states.len() == 1)
            .and_then(|sample| Anchor::learn(dfa, plain, sample));
        anchor.map(Starts::Guessed).into_iter().fold(best, with_starts)
    };
    // Near what the lanes alone cost, no other way to start them is worth looking for.
    let good_enough = 0.05 + 1.15 * lanes.iter().map(Rated::byte_cost).fold(f32::MAX, f32::min);

    let guessed_from_afar = |best: Option<Crossing>| {
        let pays = seen >= 16 * SAMPLE_LENS[1] as u64 && states.len() == 1;
        let sample = pays.then(|| sample(SAMPLE_LENS[1])).flatten();
        let best = guessed(best, &sample);
        let warm_up = sample.and_then(|sample| learn_warm_up(dfa, plain, &sample));
        warm_up.map(Starts::WarmedUp).into_iter().fold(best, with_starts)
    };
    let passable = 0.5 + good_enough;

    let guesses_first = dfa.state_count() > FEW_STATES || sets.has_overflowed;
    let mut best = if guesses_first { guessed(None, &first_sample) } else { None };
    let mut wanted = good_enough;
    if guesses_first && cost(&best) > passable {
        // Records are long, so sets of survivors would be slow to settle too.
        (best, wanted) = (guessed_from_afar(best), 2.0 * good_enough);
    }
    if cost(&best) > wanted && !sets.has_overflowed {
        best = probe(block, sets).into_iter().fold(best, with_starts);
    }
    let marking = if stock.marked.is_some() { MARKING_COST } else { 0.0 };
    let method = stock.method(seen, states.len(), cost(&best) - marking);
    let method_cost = method.cost(states.len()) + marking;
    if !guesses_first && cost(&best).min(method_cost) > good_enough {
        best = guessed(best, &first_sample);
    }
    if !guesses_first && cost(&best).min(method_cost) > passable {
        best = guessed_from_afar(best);
    }
    let (cost, way) = match (cost(&best), best) {
        (cost, Some(crossing)) if cost < method_cost => (cost, Way::Lanes(crossing)),
        _ => (method_cost, Way::Method(method)),
    };
    Choice {
        way,
        cost,
        runs: states.len(),
        knew_of_overflow: sets.has_overflowed,
        until: seen + (7 * seen).min(LONGEST_USE),
        cycles_lost: 0.0,
    }
}

/// Tries a few cuts, and gives each number of survivors that they reach.
fn probe(block: Block<'_>, sets: &mut SurvivorSets) -> Vec<Starts> {
    let Block { stock: Stock { dfa, plain, .. }, tape, seen, .. } = block;
    let stride = tape.len() / PROBES / TILE * TILE;
    sets.prepare(dfa, plain, tape.len().max(seen.min(1 << 26) as usize / 8));
    let mut cuts: [Cut; PROBES] = std::array::from_fn(|index| {
        sets.cut(index * stride, index * stride + stride.min(PROBE_LEN))
    });
    let mut all: Vec<Starts> = Vec::new();
    for survivors in [16, 8, 5, 4, 3, 2, 1] {
        sets.settle(dfa, plain, tape, &mut cuts, survivors);
        if cuts.iter().filter(|&&cut| sets.survivors(cut).len() > survivors).count() > 1 {
            break;
        }
        let moved = cuts.iter().enumerate().map(|(index, cut)| cut.position - index * stride);
        if survivors == 1 || block.stock.marked.is_none() {
            all.push(Starts::Survivors { survivors, distance: moved.sum::<usize>() / PROBES });
        }
    }
    all
}
