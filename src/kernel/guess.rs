//! Guessing where a lane starts, for automata whose sets of survivors are too large to keep.
//!
//! The *forgiving* DFA is the automaton with each arc into a sink bent to a state that the true
//! run was seen in after the same class. It follows any true run, and a wrong run goes on until
//! it meets the true one. So its state after a warm-up is a good guess. A wrong guess costs
//! time and nothing else, because the lanes hand over only where their states are equal.

use std::sync::Arc;

use super::lanes::{Job, Lanes};
use super::plain::Plain;
use super::tables::{Tables, fastest_lanes};
use super::tape::{TILE, Tape};
use crate::automaton::{ByteDfa, Dfa, StateId};

/// The most bytes of the true run that are studied.
const SAMPLE: usize = 96 << 10;

/// The states that are remembered for each class.
const RESTARTS: usize = 7;

/// The guesses that must all be right on the sample.
const TRIALS: usize = 10;

#[derive(Clone, Debug)]
pub struct Guesser {
    forgiving: Arc<dyn Lanes>,
    pub warm_up: usize,
}

impl Guesser {
    /// Studies the true run from `first`. `None` when no warm-up within the sample finds it.
    pub fn new(tables: &Tables, first: StateId, tape: Tape<'_>) -> Option<Guesser> {
        let (dfa, tiles) = (&tables.dfa, tape.len().min(SAMPLE) / TILE);
        let mut restarts = vec![[first; RESTARTS]; dfa.classes().count()];
        let mut seen: Vec<usize> = vec![0; restarts.len()];
        let mut truth: Vec<StateId> = vec![first];
        for tile in 0..tiles {
            truth.push(tape.part(tile * TILE..(tile + 1) * TILE).fold(
                truth[tile],
                |state, byte| {
                    let (class, next) = (dfa.classes().of(byte), dfa.next(state, byte));
                    match seen[class] {
                        0 => restarts[class] = [next; RESTARTS],
                        count => restarts[class][count % RESTARTS] = next,
                    }
                    seen[class] += 1;
                    next
                },
            ));
        }
        if tables.plain.is_sink(truth[tiles]) {
            return None;
        }
        let bend = |state: StateId| {
            let restart = restarts.iter().map(move |restarts| restarts[state.index() % RESTARTS]);
            let targets = dfa.dfa().row(state).iter().zip(restart);
            targets.map(
                |(&target, restart)| if tables.plain.is_sink(target) { restart } else { target },
            )
        };
        let table = Dfa::new(
            restarts.len(),
            first,
            dfa.states().flat_map(bend).collect(),
            vec![false; dfa.state_count()],
        );
        let table = ByteDfa::new(dfa.classes().clone(), table);
        // Faster lanes are dearer to build, so they wait until the trials are passed.
        let plain = Plain::new(&table);
        let mut guesser = Guesser { forgiving: plain.lanes(), warm_up: TILE };

        let cuts = (0..TRIALS).map(|trial| (tiles - trial * tiles / (2 * TRIALS)) * TILE);
        let mut jobs: Vec<Job> = Vec::new();
        while guesser.warm_up < tiles * TILE / 2 {
            jobs.clear();
            guesser.guess(first, tape, cuts.clone(), &mut jobs);
            let is_right = jobs.iter().all(|job| job.from == truth[job.range().start / TILE]);
            // The sample is small, so the warm-up that passes gets a margin.
            guesser.warm_up = (guesser.warm_up * 3 / 2).next_multiple_of(TILE);
            if is_right {
                guesser.forgiving = fastest_lanes(&table, &plain, tables.kernel);
                return Some(guesser);
            }
        }
        None
    }

    /// Estimated cycles for this many guesses.
    pub fn cost(&self, guesses: usize) -> f32 {
        (guesses.div_ceil(self.forgiving.width()) * self.warm_up) as f32
            * self.forgiving.step_cost()
    }

    /// Adds a job, as yet of no length, for each of `cuts`. The block begins in `first`.
    pub fn guess(
        &self,
        first: StateId,
        tape: Tape<'_>,
        cuts: impl Iterator<Item = usize>,
        jobs: &mut Vec<Job>,
    ) {
        let known = jobs.len();
        jobs.extend(cuts.map(|cut| Job::new(cut.saturating_sub(self.warm_up)..cut, first)));
        for batch in jobs[known..].chunks_mut(self.forgiving.width()) {
            self.forgiving.run(tape, batch, None);
            batch
                .iter_mut()
                .for_each(|job| *job = Job::new(job.range().end..job.range().end, job.to));
        }
    }
}
