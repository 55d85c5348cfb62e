//! Reading on behind a fault.
//!
//! A run that dies waits in the dead state for the next line end, and then starts afresh. So one
//! bad record stops no other lane, and the caller looks again only where a run died.
//!
//! Most blocks have no fault. They are read by the automaton itself, with any kernel. Only where
//! that dies is a second automaton used, in which the line end after a death leads to a twin of
//! the restart state, and the lanes mark the visits to that twin.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use memchr::memchr;

use super::arch::Instructions;
use super::lanes::PAIR_COST;
use super::runner::{Runner, SHORT};
use super::tape::Direction;
use super::visits::Visits;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};

/// Near a fault, blocks are tried in pieces of this size, so that the next one spoils less work.
const PIECE: usize = 64 << 10;

/// So many pieces after a fault are near it.
const NEAR: u32 = 64;

/// Says whether the latest blocks had so few faults that the next is best tried as a sound one.
#[derive(Debug, Default)]
pub(crate) struct Optimism(AtomicU32);

impl Optimism {
    /// A try that fails costs about as much as this many that succeed save.
    const LOSS: u32 = 4;

    pub fn is_due(&self) -> bool {
        self.0.load(Relaxed) <= Self::LOSS
    }

    pub fn note(&self, was_sound: bool) {
        let doubt = self.0.load(Relaxed);
        let next = if was_sound {
            doubt.saturating_sub(1)
        } else {
            (doubt + Self::LOSS).min(4 * Self::LOSS)
        };
        if next != doubt {
            self.0.store(next, Relaxed);
        }
    }
}

/// Runs a DFA forward, on any number of threads at once. The byte that leads into a dead state
/// is a *death*. The first line end at or after it leads to the restart state.
#[derive(Debug)]
pub(crate) struct Recovering {
    runner: Runner,
    restart: StateId,
    line_end: u8,
    optimism: Optimism,
    /// The pieces that have yet to be sound before whole blocks are tried again.
    wariness: AtomicU32,
    expected: AtomicU64,
    marking: OnceLock<Visits>,
}

/// What a run over one block leaves behind. Each thread reuses one.
#[derive(Debug, Default)]
pub(crate) struct Trail {
    deaths: Vec<u32>,
}

impl Trail {
    /// For each death, in order, the index of the line end at which the run started afresh; the
    /// number of bytes if it was still waiting for one.
    pub fn deaths(&self) -> &[u32] {
        &self.deaths
    }
}

impl Recovering {
    /// `restart` is the state between two records.
    pub fn new(
        dfa: Arc<ByteDfa>,
        restart: StateId,
        line_end: u8,
        kernel: impl Into<Instructions>,
    ) -> Recovering {
        Recovering {
            runner: Runner::new(dfa, Direction::Forward, kernel),
            restart,
            line_end,
            optimism: Optimism::default(),
            wariness: AtomicU32::new(0),
            expected: AtomicU64::new(0),
            marking: OnceLock::new(),
        }
    }

    pub fn dfa(&self) -> &ByteDfa {
        self.runner.dfa()
    }

    /// Lets an input of `len` bytes pay for tables in advance.
    pub fn expect(&self, len: u64) {
        self.runner.expect(len);
        self.expected.fetch_max(len, Relaxed);
    }

    /// How the latest blocks were crossed.
    pub fn describe(&self) -> String {
        match self.marking.get().filter(|_| !self.optimism.is_due()) {
            Some(marking) => format!("{}, marking faults", marking.runner().describe()),
            None => self.runner.describe(),
        }
    }

    /// The state after `bytes`, which must be shorter than 4 GiB. It is a dead one while the run
    /// waits for a line end, and may be passed on as such.
    pub fn run(&self, state: StateId, bytes: &[u8], trail: &mut Trail) -> StateId {
        trail.deaths.clear();
        // A block may begin within a record, so a death in its first lines says little of the rest.
        let (mut state, mut done) = self.by_lines(state, bytes, 0, true, trail);
        while done < bytes.len() {
            let is_wary = self.optimism.is_due() && self.wariness.load(Relaxed) > 0;
            let is_split = is_wary && self.pieces(bytes.len() - done) > 1;
            let end = if is_split { done + PIECE } else { bytes.len() };
            (state, done) = (self.run_piece(state, &bytes[..end], done, trail), end);
        }
        if self.is_dead(state) {
            trail.deaths.push(bytes.len() as u32);
        }
        state
    }

    /// In how many pieces `len` bytes would be tried. Pair lanes mark at little extra cost, so
    /// only a faster kernel is worth more than one.
    fn pieces(&self, len: usize) -> usize {
        if self.runner.cost() < PAIR_COST { (len + PIECE / 2) / PIECE } else { 1 }.max(1)
    }

    /// Reads `bytes` from `done` on.
    fn run_piece(&self, state: StateId, bytes: &[u8], done: usize, trail: &mut Trail) -> StateId {
        let rest = &bytes[done..];
        let sound = self.optimism.is_due().then(|| self.runner.advance(state, rest));
        let known = trail.deaths.len();
        let last = match sound.filter(|&last| !self.is_dead(last)) {
            Some(last) => last,
            None if rest.len() <= SHORT => self.by_lines(state, bytes, done, false, trail).0,
            None => {
                let marking = self.marking.get_or_init(|| self.build_marking());
                marking.runner().expect(self.expected.load(Relaxed));
                let last = marking.find(state, rest, done, &mut trail.deaths);
                if last.index() < self.dfa().state_count() { last } else { self.restart }
            }
        };
        let was_sound = trail.deaths.len() == known;
        (1..self.pieces(rest.len())).for_each(|_| self.optimism.note(true));
        self.optimism.note(was_sound);
        let wariness = if was_sound { self.wariness.load(Relaxed).saturating_sub(1) } else { NEAR };
        self.wariness.store(wariness, Relaxed);
        last
    }

    /// Reads a line at a time from `done` on. If it is `opening`, it stops at the end of the first
    /// sound record, or soon. Returns the state and the place that it has reached.
    fn by_lines(
        &self,
        mut state: StateId,
        bytes: &[u8],
        mut done: usize,
        opening: bool,
        trail: &mut Trail,
    ) -> (StateId, usize) {
        let bytes = if opening { &bytes[..bytes.len().min(SHORT / 2)] } else { bytes };
        while done < bytes.len() {
            let line_end = memchr(self.line_end, &bytes[done..]).map(|at| done + at);
            let end = line_end.map_or(bytes.len(), |at| at + 1);
            (state, done) = (self.runner.advance(state, &bytes[done..end]), end);
            if let Some(line_end) = line_end.filter(|_| self.is_dead(state)) {
                trail.deaths.push(line_end as u32);
                state = self.restart;
            } else if opening && state == self.restart {
                break;
            }
        }
        (state, done)
    }

    fn is_dead(&self, state: StateId) -> bool {
        self.runner.is_sink(state) && !self.dfa().is_final(state)
    }

    fn build_marking(&self) -> Visits {
        let (dfa, twin) = (self.dfa(), StateId::new(self.dfa().state_count()));
        let classes = ByteClasses::by_key(|byte| (dfa.classes().of(byte), byte == self.line_end));
        let mut arcs: Vec<StateId> = Vec::with_capacity((twin.index() + 1) * classes.count());
        for state in dfa.states().chain([self.restart]) {
            let row = arcs.len();
            arcs.extend(classes.representatives().iter().map(|&byte| dfa.next(state, byte)));
            if self.is_dead(dfa.next(state, self.line_end)) {
                arcs[row + classes.of(self.line_end)] = twin;
            }
        }
        let table = Dfa::new(classes.count(), self.restart, arcs, vec![false; twin.index() + 1]);
        Visits::new(Arc::new(ByteDfa::new(classes, table)), twin, self.runner.stock.instructions)
    }
}
