//! Working on the blocks of an input on many threads, and taking the results in order.
//!
//! Every thread does whichever of three things is due: *fetch* the next stretch of the input into
//! a queue, *work* on a stretch, or *take* the one at the front. No thread waits for its turn.
//! Threads wait only when they are far ahead of the front, which bounds the memory.
//!
//! Where fetching is cheap (a range of a file, some members of an archive), a thread fetches a
//! stretch, reads or unpacks it, and works on it while it is in its cache. Where fetching is the
//! larger part (one long gzip member), a thread that has fetched goes on fetching, so the decoder
//! never rests and stays in one cache, and the others do the work, and then the feed's *chores*.

use std::collections::VecDeque;
use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::flow::{Chores, Flow, Load, copy_of};
use super::raw::Body;
use super::source::Source;
use crate::{Error, threads};

/// How many stretches may be in the queue, beyond two for each thread.
const SLACK: usize = 8;

/// No more is fetched while the queue holds this many bytes.
const MOST_QUEUED: usize = 128 << 20;

/// How an input is to be worked through.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The most threads to use, the calling one among them.
    pub threads: usize,
    pub block_size: usize,
}

/// A block whose turn has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block<'a> {
    pub bytes: &'a [u8],
    /// The number of bytes in the blocks before it.
    pub offset: u64,
    /// Whether the next block may be long in coming, so that output should not be held back.
    pub may_wait: bool,
    /// All that was left of a stored input when the run began. `offset` counts in it.
    pub source: Option<Source<'a>>,
}

/// What a run came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ran {
    /// The bytes that were taken.
    pub bytes: u64,
    pub threads: usize,
    /// Whether the end was reached, with no break.
    pub is_whole: bool,
}

/// A stretch of the input, and what was made of each block in it.
#[derive(Default)]
struct Stretch<T> {
    /// Where it is in a stored input, and what it is read into.
    range: Range<u64>,
    buffer: Vec<u8>,
    /// What it is in a flowing one. The failure of either kind is here.
    load: Load,
    may_wait: bool,
    made: Vec<T>,
}

enum Slot<T> {
    Fetched(Box<Stretch<T>>),
    /// A thread is working on it.
    Away,
    Done(Box<Stretch<T>>),
}

struct Queue<'a, 'f, T, U, E> {
    slots: VecDeque<Slot<T>>,
    /// The number of the first slot.
    front: u64,
    /// How many slots are waiting for work, and the bytes of all.
    fetched: usize,
    weight: usize,
    /// Stretches that were taken, to be used again.
    #[expect(clippy::vec_box, reason = "they move in and out of the slots")]
    spare: Vec<Box<Stretch<T>>>,
    /// Where the next stretch of a stored input begins.
    next: u64,
    /// Absent while a thread is fetching from it, and for a stored input.
    flow: Option<&'a mut Flow<'f>>,
    may_run_ahead: bool,
    has_ended: bool,
    /// Absent while a thread is taking.
    taker: Option<U>,
    taken: u64,
    waiting: usize,
    /// Why the run ended early.
    stop: Option<Result<(), E>>,
}

struct Run<'a, 'f, W, T, U, E> {
    source: Option<Source<'a>>,
    block_size: usize,
    work: W,
    chores: Option<Arc<dyn Chores>>,
    queue: Mutex<Queue<'a, 'f, T, U, E>>,
    moved: Condvar,
}

pub(super) fn run<L: Default, T: Default + Send, E: From<Error> + Send>(
    body: &mut Body<'_>,
    pace: Pace,
    work: impl Fn(&mut L, &[u8], &mut T) + Sync,
    take: impl FnMut(Block<'_>, &mut T) -> Result<ControlFlow<()>, E> + Send,
) -> Result<Ran, E> {
    let (source, flow) = match body {
        Body::Stored(stored) => (Some(stored.source()), None),
        Body::Flowing(flow) => (None, Some(flow)),
    };
    let chores = flow.as_ref().and_then(|flow| flow.chores());
    let queue = Queue {
        slots: VecDeque::new(),
        front: 0,
        fetched: 0,
        weight: 0,
        spare: Vec::new(),
        next: 0,
        flow,
        may_run_ahead: source.is_some(),
        has_ended: source.is_some_and(|source| source.is_empty()),
        taker: Some(take),
        taken: 0,
        waiting: 0,
        stop: None,
    };
    let (block_size, queue) = (pace.block_size, Mutex::new(queue));
    let run = Run { source, block_size, work, chores, queue, moved: Condvar::new() };

    let threads = match source {
        Some(source) => source.len().div_ceil(block_size as u64).min(pace.threads as u64) as usize,
        None => {
            // A short input should not pay for starting threads.
            run.serve(1, |queue| queue.taken >= block_size as u64 && queue.may_run_ahead);
            if run.lock().is_over() { 1 } else { pace.threads }
        }
    };
    let expect = |threads: usize| _ = run.chores.as_ref().inspect(|chores| chores.expect(threads));
    let threads = threads::run(threads, |_, count| {
        expect(count);
        run.serve(count, |_| false);
    });
    expect(1);

    let mut queue = run.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let Some(flow) = queue.flow.take() {
        for slot in queue.slots.drain(..).rev() {
            if let Slot::Fetched(stretch) | Slot::Done(stretch) = slot {
                flow.put_back(stretch.load);
            }
        }
    }
    let (bytes, stop) = (queue.taken, queue.stop.take());
    drop(queue);
    if let Body::Stored(stored) = body {
        stored.consume(bytes);
    }
    let is_whole = stop.is_none();
    stop.unwrap_or(Ok(())).map(|()| Ran { bytes, threads, is_whole })
}

impl<T, U, E> Queue<'_, '_, T, U, E> {
    fn is_over(&self) -> bool {
        self.stop.is_some() || self.has_ended && self.slots.is_empty()
    }

    /// A fetch that may wait for a writer comes only when all else is done. Otherwise a run could
    /// not stop until the writer went on.
    fn may_fetch(&self, threads: usize) -> bool {
        let has_room = self.slots.len() < 2 * threads + SLACK && self.weight < MOST_QUEUED;
        !self.has_ended && (self.slots.is_empty() || self.may_run_ahead && has_room)
    }
}

type Guard<'g, 'a, 'f, T, U, E> = MutexGuard<'g, Queue<'a, 'f, T, U, E>>;

impl<'a, 'f, W, T, U, E> Run<'a, 'f, W, T, U, E> {
    fn lock(&self) -> Guard<'_, 'a, 'f, T, U, E> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_chores(&self) -> bool {
        self.chores.as_ref().is_some_and(|chores| chores.are_waiting())
    }

    /// Lets go of the queue, and has another thread look at it if there may be something to do.
    fn leave(&self, queue: Guard<'_, 'a, 'f, T, U, E>, threads: usize) {
        let can_fetch = (self.source.is_some() || queue.flow.is_some())
            && queue.may_fetch(threads)
            && queue.slots.len() <= threads + SLACK / 2;
        let wakes = queue.waiting > 0 && (queue.fetched > 0 || can_fetch || self.has_chores());
        drop(queue);
        if wakes {
            self.moved.notify_one();
        }
    }
}

impl<'a, 'f, W, T, U, E> Run<'a, 'f, W, T, U, E>
where
    T: Default,
    U: FnMut(Block<'_>, &mut T) -> Result<ControlFlow<()>, E>,
    E: From<Error>,
{
    /// One thread's part, until the run is over or `is_enough` says so.
    fn serve<L: Default>(&self, threads: usize, is_enough: impl Fn(&Queue<'a, 'f, T, U, E>) -> bool)
    where
        W: Fn(&mut L, &[u8], &mut T),
    {
        let _guard = StopOnPanic(self);
        let (mut local, mut keeps_fetching) = (L::default(), false);
        let mut queue = self.lock();
        while !queue.is_over() && !is_enough(&queue) {
            let can_fetch =
                (self.source.is_some() || queue.flow.is_some()) && queue.may_fetch(threads);
            let is_fetcher = std::mem::take(&mut keeps_fetching) && can_fetch;
            if !is_fetcher
                && queue.taker.is_some()
                && matches!(queue.slots.front(), Some(Slot::Done(_)))
            {
                queue = self.take(queue, threads);
            } else if !is_fetcher && queue.fetched > 0 {
                let at = queue.slots.iter().position(|slot| matches!(slot, Slot::Fetched(_)));
                queue = self.work(queue, at.expect("one is counted"), &mut local, threads);
            } else if can_fetch {
                let is_text;
                (queue, is_text) = self.fetch(queue, threads);
                let last = queue.slots.len().wrapping_sub(1);
                keeps_fetching = is_text && threads > 1 && queue.may_fetch(threads);
                if keeps_fetching && queue.fetched > threads + SLACK / 2 {
                    // The work is the larger part after all.
                    keeps_fetching = false;
                } else if !is_text && !queue.is_over() && queue.fetched > 0 {
                    queue = self.work(queue, last, &mut local, threads);
                }
            } else if let Some(chores) = self.chores.as_ref().filter(|_| self.has_chores()) {
                self.leave(queue, threads);
                chores.do_one();
                queue = self.lock();
            } else {
                queue.waiting += 1;
                queue = self.moved.wait(queue).unwrap_or_else(PoisonError::into_inner);
                queue.waiting -= 1;
            }
        }
        drop(queue);
        self.moved.notify_all();
    }

    /// Adds a stretch to the queue, and says whether it is text already.
    fn fetch<'g>(
        &'g self,
        mut queue: Guard<'g, 'a, 'f, T, U, E>,
        threads: usize,
    ) -> (Guard<'g, 'a, 'f, T, U, E>, bool) {
        let mut stretch = queue.spare.pop().unwrap_or_default();
        if let Some(source) = self.source {
            stretch.range = queue.next..source.len().min(queue.next + self.block_size as u64);
            queue.next = stretch.range.end;
            queue.has_ended = queue.next == source.len();
        } else {
            let flow = queue.flow.take().expect("nobody else is fetching");
            self.leave(queue, threads);
            let has_ended = !flow.next(&mut stretch.load, self.block_size);
            let may_run_ahead = flow.may_run_ahead();
            stretch.may_wait = !flow.is_ready();
            queue = self.lock();
            (queue.flow, queue.has_ended, queue.may_run_ahead) =
                (Some(flow), has_ended, may_run_ahead);
            if has_ended {
                return (queue, true);
            }
        }
        let is_text = self.source.is_none() && stretch.load.unpack.is_none();
        stretch.load.most = stretch.load.most.max(stretch.load.text.len());
        queue.weight += stretch.load.weight();
        queue.fetched += 1;
        queue.slots.push_back(Slot::Fetched(stretch));
        (queue, is_text)
    }

    fn work<'g, L>(
        &'g self,
        mut queue: Guard<'g, 'a, 'f, T, U, E>,
        at: usize,
        local: &mut L,
        threads: usize,
    ) -> Guard<'g, 'a, 'f, T, U, E>
    where
        W: Fn(&mut L, &[u8], &mut T),
    {
        let Slot::Fetched(mut stretch) = std::mem::replace(&mut queue.slots[at], Slot::Away) else {
            unreachable!("only what was fetched is worked on")
        };
        let number = queue.front + at as u64;
        queue.fetched -= 1;
        self.leave(queue, threads);

        let Stretch { range, buffer, load, made, .. } = &mut *stretch;
        let bytes = match self.source {
            Some(source) => source.read(range.clone(), buffer).unwrap_or_else(|error| {
                (load.failure, range.end) = (Some(error), range.start);
                &[]
            }),
            None => {
                load.unpack();
                load.text.bytes()
            }
        };
        let blocks = bytes.chunks(self.block_size);
        made.resize_with(made.len().max(blocks.len()), T::default);
        blocks.zip(made).for_each(|(block, made)| (self.work)(local, block, made));

        queue = self.lock();
        let at = (number - queue.front) as usize;
        queue.slots[at] = Slot::Done(stretch);
        queue
    }

    fn take<'g>(
        &'g self,
        mut queue: Guard<'g, 'a, 'f, T, U, E>,
        threads: usize,
    ) -> Guard<'g, 'a, 'f, T, U, E> {
        let Slot::Done(mut stretch) = std::mem::replace(&mut queue.slots[0], Slot::Away) else {
            unreachable!("only what is done is taken")
        };
        let (mut taker, offset) = (queue.taker.take().expect("nobody is taking"), queue.taken);
        self.leave(queue, threads);

        let Stretch { range, buffer, load, may_wait, made } = &mut *stretch;
        let bytes = match self.source {
            Some(source) => source.held(range.clone(), buffer),
            None => load.text.bytes(),
        };
        let (mut done, mut outcome) = (0, Ok(ControlFlow::Continue(())));
        for (block, made) in bytes.chunks(self.block_size).zip(made) {
            let may_wait = *may_wait && done + block.len() == bytes.len();
            let (offset, source) = (offset + done as u64, self.source);
            outcome = taker(Block { bytes: block, offset, may_wait, source }, made);
            done += block.len();
            if !matches!(outcome, Ok(ControlFlow::Continue(()))) {
                break;
            }
        }
        if let (Ok(ControlFlow::Continue(())), Some(failure)) = (&outcome, &load.failure) {
            outcome = Err(failed(failure));
        }

        queue = self.lock();
        queue.taker = Some(taker);
        queue.taken += done as u64;
        if matches!(outcome, Ok(ControlFlow::Continue(()))) {
            queue.weight -= stretch.load.weight();
            queue.slots.pop_front();
            queue.front += 1;
            queue.spare.extend((!stretch.load.is_oversized()).then_some(stretch));
        } else {
            // The rest of it goes back to the input.
            stretch.load.text.consume(done.min(stretch.load.text.len()));
            queue.slots[0] = Slot::Done(stretch);
            queue.stop = Some(outcome.map(drop));
        }
        queue
    }
}

fn failed<E: From<Error>>(failure: &io::Error) -> E {
    Error::from(copy_of(failure)).into()
}

/// Keeps the other threads from waiting for ever for one that panics.
struct StopOnPanic<'r, 'a, 'f, W, T, U, E>(&'r Run<'a, 'f, W, T, U, E>);

impl<W, T, U, E> Drop for StopOnPanic<'_, '_, '_, W, T, U, E> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().stop = Some(Ok(()));
            self.0.moved.notify_all();
        }
    }
}
