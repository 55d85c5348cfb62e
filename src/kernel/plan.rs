//! The one place that chooses how blocks are crossed.
//!
//! How soon runs settle depends on the input as much as on the automaton, so the choice is made
//! on a block of the input, and made again now and then, or when it has turned out badly.

use std::sync::{Arc, Mutex};

use super::guess::Guesser;
use super::lanes::Marks;
use super::runner::lock;
use super::settle::{Cut, Settler};
use super::settled::{Settled, Starts, Workspace};
use super::tables::{Method, Tables};
use super::tape::{TILE, Tape};
use crate::automaton::StateId;

/// The cuts that are tried, and how far each may move.
const PROBES: usize = 8;
const PROBE_LEN: usize = 8 << 10;

/// Above this many states, sets of survivors are dear and guessing is tried first.
const FEW_STATES: usize = 512;
const GUESS_AFTER: u64 = 1 << 20;

/// About the most cycles that choosing takes. A plan is dropped once it has lost as many.
const MOST_REGRET: f32 = 2e6;

/// With a method, marks take a second pass in scalar lanes, at about this many cycles a byte.
const MARKING_COST: f32 = 1.2;

/// A plan lasts until the input has grown eightfold, or by this much.
const LONGEST_TERM: u64 = 256 << 20;

#[derive(Clone, Debug)]
enum Way {
    Settled(Settled),
    Method(Arc<dyn Method>),
}

#[derive(Clone, Debug)]
pub struct Plan {
    way: Way,
    /// Estimated cycles a byte.
    cost: f32,
    runs: usize,
    /// Whether it was known that the settler's sets overflow.
    knew_of_overflow: bool,
    until: u64,
    regret: f32,
}

/// One thread's plan and memory.
#[derive(Debug, Default)]
pub struct Planner {
    plan: Option<Plan>,
    space: Workspace,
}

/// A block, and how many bytes have come with and before it.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub tables: &'a Tables,
    /// The last plan that any thread made for one run, which spares the others the choice.
    pub latest: &'a Mutex<Option<Plan>>,
    pub tape: Tape<'a>,
    pub seen: u64,
    pub wants_marks: bool,
}

impl Planner {
    pub fn name(&self) -> Option<String> {
        Some(match &self.plan.as_ref()?.way {
            Way::Settled(settled) => settled.name(),
            Way::Method(method) => method.name(),
        })
    }

    /// What the present plan is estimated to take, in cycles a byte.
    pub fn last_cost(&self) -> Option<f32> {
        Some(self.plan.as_ref()?.cost)
    }

    /// Estimated cycles a byte to take `states`, which are distinct, over the block.
    pub fn cost(&mut self, block: Block<'_>, states: &[StateId]) -> f32 {
        self.plan(block, states).0.cost
    }

    /// Advances `states`, of which there are a few at most.
    pub fn advance(&mut self, block: Block<'_>, states: &mut [StateId]) {
        let Block { tables, tape, seen, .. } = block;
        if !self.in_lanes(block, states, None) {
            match &self.plan(block, states).0.way {
                Way::Method(method) => method.advance(&tables.plain, states, tape),
                Way::Settled(_) => {
                    tables.method(seen, states.len(), f32::MAX).advance(&tables.plain, states, tape)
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
        let Block { tables, tape, seen, .. } = block;
        let (plan, space) = self.plan(block, states);
        let Way::Settled(settled) = &plan.way else { return false };
        if marks.is_some() && !settled.is_single() {
            return false;
        }
        let (expected, cost) =
            (1.5 * settled.cost(tape.len()), settled.lay_out(tables, space, states, tape));
        plan.regret += (cost - expected).clamp(0.0, tables.plain.cost()) * tape.len() as f32;
        if cost > expected && tables.method(seen, states.len(), cost).cost(states.len()) < cost {
            return false;
        }
        plan.regret +=
            settled.run(&tables.plain, space, states, tape, marks) as f32 * tables.plain.cost();
        true
    }

    fn plan(&mut self, block: Block<'_>, states: &[StateId]) -> (&mut Plan, &mut Workspace) {
        let has_overflowed = self.space.settler.has_overflowed;
        let holds = |plan: &Plan| {
            let suits = matches!(plan.way, Way::Settled(_)) || plan.runs == states.len();
            suits
                && (plan.knew_of_overflow || !has_overflowed)
                && block.seen < plan.until
                && plan.regret < MOST_REGRET
        };
        let dropped = self.plan.take_if(|plan| !holds(plan));
        let failed = dropped.filter(|plan| plan.regret >= MOST_REGRET).map(|plan| plan.until);
        let plan = self.plan.get_or_insert_with(|| {
            if states.len() > 1 {
                return choose(block, &mut self.space.settler, states);
            }
            // Threads come to the end of a term together. One chooses, and the others wait for it.
            let mut latest = lock(block.latest);
            latest.take_if(|plan| Some(plan.until) == failed || !holds(plan));
            latest.get_or_insert_with(|| choose(block, &mut self.space.settler, states)).clone()
        });
        (plan, &mut self.space)
    }
}

fn choose(block: Block<'_>, settler: &mut Settler, states: &[StateId]) -> Plan {
    let Block { tables, tape, seen, .. } = block;
    let cost = |settled: &Option<Settled>| {
        settled.as_ref().map_or(f32::MAX, |settled| settled.cost(tape.len()))
    };
    let cheaper = |a: Option<Settled>, b: Option<Settled>| if cost(&b) < cost(&a) { b } else { a };
    let fastest = tables.fastest_lanes(seen);
    let good_enough = (1.3 * fastest.byte_cost()).max(0.5);
    let guessed = || {
        let guesser = (seen >= GUESS_AFTER && states.len() == 1)
            .then(|| Guesser::new(tables, states[0], tape))??;
        Some(Settled { lanes: Arc::clone(&fastest), starts: Starts::Guessed(guesser) })
    };

    let guess_first = tables.dfa.state_count() > FEW_STATES || settler.has_overflowed;
    let mut best: Option<Settled> = if guess_first { guessed() } else { None };
    if cost(&best) > good_enough && !settler.has_overflowed {
        best = probe(block, settler).into_iter().map(Some).fold(best, cheaper);
    }
    let marking = if block.wants_marks { MARKING_COST } else { 0.0 };
    let method = tables.method(seen, states.len(), cost(&best) - marking);
    let method_cost = method.cost(states.len()) + marking;
    if !guess_first && cost(&best).min(method_cost) > good_enough {
        best = cheaper(best, guessed());
    }
    let (cost, way) = match (cost(&best), best) {
        (cost, Some(settled)) if cost < method_cost => (cost, Way::Settled(settled)),
        _ => (method_cost, Way::Method(method)),
    };
    Plan {
        way,
        cost,
        runs: states.len(),
        knew_of_overflow: settler.has_overflowed,
        until: seen + (7 * seen).min(LONGEST_TERM),
        regret: 0.0,
    }
}

/// Tries a few cuts, and gives each kind of lanes with each number of survivors that they reach.
fn probe(block: Block<'_>, settler: &mut Settler) -> Vec<Settled> {
    let Block { tables, tape, seen, .. } = block;
    let stride = tape.len() / PROBES / TILE * TILE;
    settler.prepare(tables, tape.len().max(seen.min(1 << 26) as usize / 8));
    let mut cuts: [Cut; PROBES] = std::array::from_fn(|index| {
        settler.cut(index * stride, index * stride + stride.min(PROBE_LEN))
    });
    let mut choices: Vec<Settled> = Vec::new();
    for survivors in [16, 8, 5, 4, 3, 2, 1] {
        settler.settle(tables, tape, &mut cuts, survivors);
        if cuts.iter().filter(|&&cut| settler.survivors(cut).len() > survivors).count() > 1 {
            break;
        }
        let moved = cuts.iter().enumerate().map(|(index, cut)| cut.position - index * stride);
        let distance = moved.sum::<usize>() / PROBES;
        choices.extend(
            [tables.plain.lanes(), tables.fastest_lanes(seen)]
                .map(|lanes| Settled { lanes, starts: Starts::Survivors { survivors, distance } }),
        );
    }
    choices
}
