//! Finding every bad record of an input, on all cores.
//!
//! What follows a record's start decides where that record ends and whether it is sound; nothing
//! before it matters. So a thread can take any block, guess that a record begins at its first
//! line, and walk on from there, record by record. If the guess was wrong, as it is within a
//! quoted field, the walk falls into step with the true one a record or two later, and from there
//! on the two are the same.
//!
//! | file | part |
//! |---|---|
//! | `prove` | the automaton passes most of a block's records, on the lanes |
//! | `walk` | the judge reads those in between |
//! | `stitch` | in order: the true walk crosses each seam, until it meets the block's own |
//! | `deliver` | numbers, lines, repeated keys and the tally |

mod deliver;
mod event;
mod lines;
mod prove;
mod stitch;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use event::{Ask, BadRecord, Event, Run, Totals};
pub(crate) use lines::Lines;

use self::deliver::Delivery;
use self::prove::{Proofs, Prover};
use self::stitch::Stitcher;
use self::walk::{Findings, Walker};
use crate::input::Input;
use crate::input::pipeline::{Block, Pace};
use crate::preset::format::Format;
use crate::{Error, Kernel};

/// A larger block only takes more memory.
const LARGEST_BLOCK: usize = 8 << 20;

/// The number of blocks that a thread leaves to the judge, after the automaton has passed little.
const REST: u32 = 15;

/// A format, ready to check any number of inputs from any number of threads.
#[derive(Debug)]
pub(crate) struct Engine {
    format: Arc<dyn Format>,
    prover: Prover,
    pace: Pace,
}

/// What one thread keeps from block to block.
#[derive(Default)]
struct Worker {
    proofs: Proofs,
    rest: u32,
}

impl Engine {
    /// Builds nothing yet, so it is cheap. `pace.threads` is at least 1.
    pub fn new(format: Arc<dyn Format>, kernel: Kernel, pace: Pace) -> Engine {
        // The automaton then cannot pass a record that is over the limit.
        let block_size = pace.block_size.min(LARGEST_BLOCK).min(format.record_limit());
        Engine { format, prover: Prover::new(kernel), pace: Pace { block_size, ..pace } }
    }

    /// How the records were read, for people who tune.
    pub fn describe(&self) -> String {
        self.prover.describe()
    }

    /// Reads `input`, whose byte-order mark is gone, and tells `sink` of all its bytes, in order.
    pub fn run<E: From<Error> + Send>(
        &self,
        input: &mut Input<'_>,
        ask: Ask,
        mut sink: impl FnMut(Event<'_>) -> Result<ControlFlow<()>, E> + Send,
    ) -> Result<Totals, E> {
        let mut failure: Option<E> = None;
        let mut sink = |event: Event<'_>| {
            sink(event).unwrap_or_else(|error| {
                failure = Some(error);
                ControlFlow::Break(())
            })
        };
        let outcome = self.run_dyn(input, ask, &mut sink);
        failure.map_or_else(|| Ok(outcome?), Err)
    }

    fn run_dyn(
        &self,
        input: &mut Input<'_>,
        ask: Ask,
        sink: &mut (dyn FnMut(Event<'_>) -> ControlFlow<()> + Send),
    ) -> crate::Result<Totals> {
        let format = &*self.format;
        let delivery = Delivery::new(format, ask, sink);
        let has_keys = delivery.has_keys();
        let mut stitcher = Stitcher::new(format, delivery);
        let size = input.size().unwrap_or(0);
        let work = |worker: &mut Worker, block: &[u8], findings: &mut Findings| {
            self.work(worker, block, size, findings);
            findings.keys = has_keys.then(|| format.keys(block, &findings.spans));
        };
        let take = |block: Block<'_>, findings: &mut Findings| stitcher.take(block, findings);
        let ran = input.blocks(self.pace, work, take)?;
        stitcher.finish(ran)
    }

    /// Walks one block of an input of `size` bytes, from a guess.
    fn work(&self, worker: &mut Worker, block: &[u8], size: u64, findings: &mut Findings) {
        let format = &*self.format;
        let start = format.likely_start(block).unwrap_or(block.len());
        worker.proofs.clear();
        if worker.rest > 0 {
            worker.rest -= 1;
        } else if let Some(lanes) = self.prover.lanes(format, size, block.len()) {
            let proved = worker.proofs.find(format, lanes, block, start);
            if proved < (block.len() - start) / 4 && worker.proofs.has_many_doubts() {
                worker.rest = REST;
            }
        }
        Walker::new(format, block, false).walk(start, &worker.proofs, |_| false, findings);
    }
}
