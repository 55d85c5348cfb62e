//! One scan of a source: which heads run, the join, and the two ends of the damage.

use super::automata::Effort;
use super::blocks::{Blocks, pieces};
use super::head::Head;
use super::stats::{Plan, Why};
use super::sweep::{Sweep, Swept, TailOptions};
use super::{Mode, Scanner, Stream, Verdict};
use crate::Result;
use crate::input::Source;
use crate::kernel::{Direction, Runner};

/// Each thread must have this many blocks to be worth its start.
const BLOCKS_PER_THREAD: u64 = 4;

/// Estimated cycles a byte for reading from a fast disk.
const DISK_COST: f32 = 1.5;

/// Up to this length, the sound suffix is found with state sets rather than a large reverse DFA.
const SHORT_INPUT: u64 = 64 << 10;

/// What a scan of a [`Source`] is asked for.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// Stop at the first proof. A rejection then has no offset and no valid suffix.
    pub verdict_only: bool,
    /// Called from any thread with the number of bytes just read.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

pub struct Scan<'a> {
    pub scanner: &'a Scanner,
    pub source: Source<'a>,
    pub request: Request<'a>,
}

/// The verdict, and how far each end was read to reach it.
struct Decided {
    accepted: bool,
    plan: Plan,
    head: Option<Head>,
    /// In place of `head` when there is no obverse DFA: what `lazily` returned.
    lazy_head: Option<(Stream, Stream)>,
    tail: Option<Head>,
}

impl Scan<'_> {
    pub fn run(&self) -> Result<Verdict> {
        let (automata, len) = (self.scanner.automata(), self.source.len());
        let decided = self.decide()?;
        let mut verdict = Verdict::new(self.scanner, decided.plan, decided.accepted, Some(len));
        if decided.accepted {
            return Ok(verdict);
        }
        let died = |head: Option<Head>, runner: Option<&Runner>| {
            Some(
                head.filter(|head| runner.is_some_and(|runner| runner.is_sink(head.now.state)))?
                    .now
                    .read,
            )
        };
        let by_head = died(decided.head, automata.head().ok()).map(|read| read..len.min(read + 1));
        let by_lazy_head = decided
            .lazy_head
            .as_ref()
            .map(|(head, _)| head)
            .filter(|head| head.is_decided())
            .map(|head| head.position()..len.min(head.position() + 1));
        let by_tail = died(decided.tail, automata.built_backward())
            .map(|read| (len - read).saturating_sub(1)..len - read);
        verdict.proof = by_head.or(by_lazy_head).or(by_tail).or(Some(0..0));
        if !self.request.verdict_only {
            let (offset, before_error) = self.first_error(decided.head, decided.lazy_head)?;
            (verdict.offset, verdict.before_error) = (Some(offset), Some(before_error));
            verdict.valid_suffix = self.valid_suffix(decided.tail)?;
        }
        Ok(verdict)
    }

    /// The threads that an input of `len` bytes is worth.
    pub fn threads_for(scanner: &Scanner, len: u64) -> usize {
        let worth = len / (BLOCKS_PER_THREAD * scanner.block_size() as u64);
        if Scan::is_long(scanner, len) { worth.min(scanner.threads() as u64) as usize } else { 1 }
    }

    fn threads(&self) -> usize {
        match self.scanner.mode() {
            Mode::Forward | Mode::Reverse => 1,
            _ => Scan::threads_for(self.scanner, self.source.len()),
        }
    }

    fn decide(&self) -> Result<Decided> {
        let (automata, mode, len) =
            (self.scanner.automata(), self.scanner.mode(), self.source.len());
        let why = if mode == Mode::Auto { Why::NoObverse } else { Why::Forced };
        let backward = match (automata.head(), mode) {
            (_, Mode::Reverse) => automata.backward(Effort::FULL).ok(),
            (Ok(runner), _) => return self.both_heads(runner),
            // A lazy scan is slow, so the tail is worth much effort.
            (Err(_), Mode::Auto) => automata.backward(Effort::of(len.saturating_mul(16))).ok(),
            (Err(_), _) => None,
        };
        let Some(runner) = backward else {
            let (head, earlier) = self.lazily()?;
            let plan = Plan::alone(Mode::Forward, why, head.position());
            return Ok(Decided {
                accepted: head.is_accepted(),
                plan,
                head: None,
                lazy_head: Some((head, earlier)),
                tail: None,
            });
        };
        let Swept { head: tail, maps, threads, .. } =
            self.one_way(runner).run(Head::new(runner))?;
        let plan = Plan {
            mode: Mode::Reverse,
            why,
            threads,
            head_read: 0,
            tail_read: tail.now.read,
            maps,
        };
        Ok(Decided {
            accepted: runner.dfa().is_final(tail.now.state),
            plan,
            head: None,
            lazy_head: None,
            tail: Some(tail),
        })
    }

    fn both_heads(&self, runner: &Runner) -> Result<Decided> {
        let (automata, len, threads) = (self.scanner.automata(), self.source.len(), self.threads());
        let mut head = Head::new(runner);
        let (mode, why) = match (self.scanner.mode(), threads) {
            (Mode::Auto, 2..) if self.disk_sets_the_pace(runner, &mut head)? => {
                (Mode::Forward, Why::OnDisk)
            }
            (Mode::Auto, 1) if Scan::is_long(self.scanner, len) => (Mode::Forward, Why::OneThread),
            (Mode::Auto, 1) => (Mode::Forward, Why::ShortInput),
            (Mode::Auto, 2) => (Mode::Dual, Why::Threads),
            (Mode::Auto, _) => (Mode::Speculative, Why::Threads),
            (forced, _) => (forced, Why::Forced),
        };
        // Even one thread takes a look at the end, when any proof will do.
        let glances = matches!(why, Why::OneThread | Why::OnDisk) && self.request.verdict_only;
        let threads = if why == Why::OnDisk { 1 } else { threads };
        let find = |effort: Effort| Some(&automata.tail(effort).ok()?.runner);
        let block_size = self.scanner.block_size();
        let sweep = Sweep {
            // However short the input, each head that was asked for gets some of it.
            block_size: if mode == Mode::Forward {
                block_size
            } else {
                (block_size as u64).min(len / 4 + 1) as usize
            },
            tail: (mode != Mode::Forward || glances).then_some(TailOptions {
                find: &find,
                efforts: [len / 256, if glances { 0 } else { len / 4 }].map(Effort::of),
                reach: if glances { block_size as u64 } else { len },
                may_speculate: threads > 1 && self.scanner.mode() != Mode::Dual,
            }),
            speculators: if mode == Mode::Speculative { threads.max(3) - 2 } else { 0 },
            threads,
            ..self.one_way(runner)
        };
        let Swept { head, tail, maps, threads } = sweep.run(head)?;

        let accepted = match tail.zip(automata.built_tail()) {
            // The join. It also holds when either head is in a sink, whatever lies between them.
            Some((tail, reverse)) => reverse.joinable(head.now.state, tail.now.state),
            None => runner.dfa().is_final(head.now.state),
        };
        let tail_read = tail.map_or(0, |tail| tail.now.read);
        let plan = Plan { mode, why, threads, head_read: head.now.read, tail_read, maps };
        Ok(Decided { accepted, plan, head: Some(head), lazy_head: None, tail })
    }

    /// Whether the file is not cached and the head alone keeps up with a disk. A second reader
    /// would then only break the order in which a disk is fastest. To learn its own speed on this
    /// input, `head` reads the first blocks.
    fn disk_sets_the_pace(&self, runner: &Runner, head: &mut Head) -> Result<bool> {
        let (len, block_size) = (self.source.len(), self.scanner.block_size());
        if !(1..4).all(|quarter| self.source.is_on_disk(len / 4 * quarter)) {
            return Ok(false);
        }
        runner.expect(len);
        let mut blocks = Blocks::new(self.source, Direction::Forward, self.request);
        for block in pieces(0..BLOCKS_PER_THREAD * block_size as u64, block_size) {
            if !runner.is_sink(head.now.state) {
                head.advance(runner, blocks.read(block)?);
            }
        }
        Ok(runner.cost() < DISK_COST)
    }

    /// Whether an input of `len` bytes is worth a second thread.
    #[inline]
    pub fn is_long(scanner: &Scanner, len: u64) -> bool {
        len >= 2 * BLOCKS_PER_THREAD * scanner.block_size() as u64
    }

    /// One head, with every other thread speculating for it.
    fn one_way<'a>(&'a self, runner: &'a Runner) -> Sweep<'a> {
        let Scan { scanner, source, request, .. } = *self;
        let threads = self.threads();
        Sweep {
            source,
            request,
            block_size: scanner.block_size(),
            runner,
            tail: None,

            speculators: threads - 1,
            threads,
        }
    }

    /// Takes a head that has stopped short on to its sink, or to the other end.
    fn finish(&self, runner: &Runner, head: Option<Head>) -> Result<Head> {
        match head.unwrap_or_else(|| Head::new(runner)) {
            head if runner.is_sink(head.now.state) || head.now.read == self.source.len() => {
                Ok(head)
            }
            head => Ok(self.one_way(runner).run(head)?.head),
        }
    }

    /// The offset of a rejection, and a stream that stands shortly before it.
    fn first_error(
        &self,
        head: Option<Head>,
        lazy: Option<(Stream, Stream)>,
    ) -> Result<(u64, Stream)> {
        let Ok(runner) = self.scanner.automata().head() else {
            let (head, earlier) = lazy.map_or_else(|| self.lazily(), Ok)?;
            return Ok((head.position(), earlier));
        };
        let head = self.finish(runner, head)?;
        let mut earlier = self.scanner.stream();
        earlier.skip(head.earlier.read, head.earlier.state);
        Ok((head.now.read, earlier))
    }

    fn valid_suffix(&self, tail: Option<Head>) -> Result<Option<u64>> {
        let (automata, len) = (self.scanner.automata(), self.source.len());
        if len <= SHORT_INPUT
            && automata.backward(Effort::of(0)).is_err()
            && let Some(lazy) = automata.lazy_backward()
        {
            let mut bytes: Vec<u8> = self.source.read(0..len, &mut Vec::new())?.to_vec();
            bytes.reverse();
            let mut state = lazy.start();
            lazy.advance(&mut state, &bytes);
            return Ok(Some(lazy.decision(&state).map_or(len, |decision| decision.after)));
        }
        let Ok(runner) = automata.backward(Effort::FULL) else { return Ok(None) };
        Ok(Some(self.finish(runner, tail)?.now.read))
    }

    /// Reads forward with no DFA. Returns the stream, and its copy from two blocks before.
    fn lazily(&self) -> Result<(Stream, Stream)> {
        let mut blocks = Blocks::new(self.source, Direction::Forward, self.request);
        let mut stream = self.scanner.stream();
        let (mut earlier, mut recent) = (stream.clone(), stream.clone());
        for block in pieces(0..self.source.len(), self.scanner.block_size().max(4)) {
            earlier = std::mem::replace(&mut recent, stream.clone());
            stream.feed(blocks.read(block)?);
            if stream.is_decided() {
                break;
            }
        }
        Ok((stream, earlier))
    }
}
