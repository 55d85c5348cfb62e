//! Passing sound records without judging them.
//!
//! The format's automaton reads a block on the lanes. Where it dies, it starts afresh at the next
//! line. Each record that lies wholly between a start and a death is proved, unless the format's
//! side check doubts it.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use memchr::{memchr, memrchr};

use crate::Kernel;
use crate::kernel::{Recovering, Trail};
use crate::preset::format::Format;

/// A format's automaton, which is built once there is enough input to pay for it.
#[derive(Debug)]
pub(super) struct Prover {
    kernel: Kernel,
    lanes: OnceLock<Option<Recovering>>,
    /// The bytes that the judge has read alone, in all inputs.
    judged: AtomicU64,
    is_claimed: AtomicBool,
}

impl Prover {
    pub fn new(kernel: Kernel) -> Prover {
        let (judged, is_claimed) = (AtomicU64::new(0), AtomicBool::new(false));
        Prover { kernel, lanes: OnceLock::new(), judged, is_claimed }
    }

    /// The automaton for a block of `len` bytes, in an input that is known to have `size`. While
    /// one thread builds it, the others go on without.
    pub fn lanes(&self, format: &dyn Format, size: u64, len: usize) -> Option<&Recovering> {
        if let Some(lanes) = self.lanes.get() {
            return lanes.as_ref();
        }
        let judged = self.judged.fetch_add(len as u64, Ordering::Relaxed);
        let pays = self.kernel != Kernel::Auto || judged.max(size) >= format.prover_pays_from();
        if !pays || self.is_claimed.swap(true, Ordering::Relaxed) {
            return None;
        }
        let build = || {
            let dfa = format.prover()?;
            let start = dfa.start();
            let lanes = Recovering::new(Arc::new(dfa), start, format.line_end(), self.kernel);
            lanes.expect(size);
            Some(lanes)
        };
        self.lanes.get_or_init(build).as_ref()
    }

    pub fn describe(&self) -> String {
        let Some(Some(lanes)) = self.lanes.get() else {
            return "plan: record by record, with no automaton\n".to_owned();
        };
        let (states, classes) = (lanes.dfa().state_count(), lanes.dfa().classes().count());
        format!(
            "plan: forward, many records at once; those that the DFA doubts are read again\n\
             record DFA: {states} states, {classes} classes\nkernel: {}\n",
            lanes.describe()
        )
    }
}

/// Consecutive records that are proved.
#[derive(Debug)]
struct Stretch {
    start: u32,
    /// Their indexes in [`Proofs::ends`]. There is at least one.
    ends: Range<usize>,
}

/// The proved records of one block.
#[derive(Debug, Default)]
pub(super) struct Proofs {
    stretches: Vec<Stretch>,
    ends: Vec<u32>,
    trail: Trail,
    /// What the format says of one stretch.
    split: Vec<u32>,
    doubted: Vec<usize>,
    doubts: usize,
}

impl Proofs {
    pub fn clear(&mut self) {
        self.stretches.clear();
        self.ends.clear();
        self.doubts = 0;
    }

    /// Proves what it can of `block[first..]`, and returns the number of bytes in those records.
    pub fn find(
        &mut self,
        format: &dyn Format,
        lanes: &Recovering,
        block: &[u8],
        first: usize,
    ) -> usize {
        lanes.run(lanes.dfa().start(), &block[first..], &mut self.trail);
        let (mut start, line_end) = (first, format.line_end());
        self.doubts = self.trail.deaths().len();
        for index in 0..self.trail.deaths().len() {
            let death = first + self.trail.deaths()[index] as usize;
            // The death lies somewhere in this line, so none of the line is vouched for.
            let alive = memrchr(line_end, &block[start..death]).map_or(0, |end| end + 1);
            self.add(format, block, start..start + alive);
            start = memchr(line_end, &block[death..]).map_or(block.len(), |at| death + at + 1);
        }
        self.add(format, block, start..block.len());
        let len = |stretch: &Stretch| (self.ends[stretch.ends.end - 1] - stretch.start) as usize;
        self.stretches.iter().map(len).sum()
    }

    /// Whether more than the records at the block's two seams were doubted.
    pub fn has_many_doubts(&self) -> bool {
        self.doubts > 2
    }

    /// Takes in a part of the block in which the automaton stayed alive.
    fn add(&mut self, format: &dyn Format, block: &[u8], part: Range<usize>) {
        let (base, known, text) = (part.start as u32, self.ends.len(), &block[part]);
        self.split.clear();
        self.doubted.clear();
        format.sift(text, &mut self.split, &mut self.doubted);
        self.doubts += self.doubted.len();
        self.ends.extend(self.split.iter().map(|end| base + end));

        let mut from = 0;
        for &to in self.doubted.iter().chain([&self.split.len()]) {
            if from < to {
                let start = if from == 0 { base } else { base + self.split[from - 1] };
                self.stretches.push(Stretch { start, ends: known + from..known + to });
            }
            from = to + 1;
        }
    }

    /// The ends of the proved records that follow one another from `at` on. `passed` counts the
    /// stretches that end before it, so `at` must not go back.
    pub fn from(&self, at: u32, passed: &mut usize) -> &[u32] {
        while let Some(stretch) = self.stretches.get(*passed) {
            let ends = &self.ends[stretch.ends.clone()];
            if ends[ends.len() - 1] <= at {
                *passed += 1;
            } else if at == stretch.start {
                return ends;
            } else if at < stretch.start {
                break;
            } else {
                return ends.binary_search(&at).map_or(&[], |index| &ends[index + 1..]);
            }
        }
        &[]
    }
}
