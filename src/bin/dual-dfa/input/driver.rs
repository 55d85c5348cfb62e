//! Reading many files side by side, and reporting them in order.
//!
//! Each thread takes the next file and runs the command's job on it. A small file, or an archive
//! that only one thread can decode, is read at once. A large file waits for its turn, and then has
//! all the cores. So does a pipe, which is not even opened sooner: that could wait for ever.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use dual_dfa::input::Input;

use super::bar::Bar;
use super::turns::{Out, Turns, lock};
use super::walk::{Entry, Files};
use super::{InputArgs, is_stdin, name, open};
use crate::messages;

/// A file up to this size is soon done with, and gains little from more threads.
const SMALL: u64 = 1 << 20;

/// How many files may be begun behind the one whose turn it is.
const AHEAD: u64 = 1024;

/// More threads than this only wait for the disk and for each other.
const MOST_THREADS: usize = 32;

/// How the files of a run are read.
pub struct Driver<'a> {
    pub args: &'a InputArgs,
    /// As -j gives it: 0 is one for each core.
    pub threads: usize,
    /// Whether a long run shows a bar, if standard error is a terminal.
    pub shows_progress: bool,
}

/// A file whose job is over.
struct Finished<'t, R> {
    path: PathBuf,
    /// Absent for a link that leads in a circle.
    result: Option<R>,
    out: Out<'t>,
}

/// The files whose turn has not passed, from the one whose turn it is.
struct Queue<'t, R, D> {
    slots: VecDeque<Option<Finished<'t, R>>>,
    first: u64,
    /// Absent while a thread is calling it.
    done: Option<D>,
}

struct Run<'t, I, J, R, D> {
    args: &'t InputArgs,
    turns: &'t Turns,
    is_alone: bool,
    entries: Mutex<I>,
    job: J,
    queue: Mutex<Queue<'t, R, D>>,
    /// How many jobs are running that may take long.
    slow: AtomicUsize,
}

impl Driver<'_> {
    /// Calls `job` for each file on any thread, and then `done` for each in order, until that
    /// breaks. Errors in opening do not name the path. Fails if standard output did.
    pub fn run<R: Send>(
        &self,
        files: &Files,
        job: impl Fn(&Path, anyhow::Result<Input<'static>>, &mut Out<'_>) -> R + Sync,
        done: impl FnMut(&Path, R, &mut Out<'_>) -> ControlFlow<()> + Send,
    ) -> io::Result<()> {
        let has_bar = self.shows_progress && io::stderr().is_terminal();
        let turns = Turns::new(has_bar.then(|| Bar::new(files)));
        let run = Run {
            args: self.args,
            turns: &turns,
            is_alone: !files.are_several(),
            entries: Mutex::new((0..).zip(files.entries()).fuse()),
            job,
            queue: Mutex::new(Queue { slots: VecDeque::new(), first: 0, done: Some(done) }),
            slow: AtomicUsize::new(0),
        };
        let threads = match self.threads {
            _ if run.is_alone => 1,
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        thread::scope(|scope| {
            for _ in 1..threads.min(MOST_THREADS) {
                // A job may compile a language, which is given the main thread's stack.
                let builder = thread::Builder::new().stack_size(8 << 20);
                if builder.spawn_scoped(scope, || run.serve()).is_err() {
                    break;
                }
            }
            run.serve();
        });
        turns.flush()
    }
}

impl<'t, I, J, R, D> Run<'t, I, J, R, D>
where
    I: Iterator<Item = (u64, Entry)>,
    J: Fn(&Path, anyhow::Result<Input<'static>>, &mut Out<'_>) -> R,
    D: FnMut(&Path, R, &mut Out<'_>) -> ControlFlow<()>,
{
    fn serve(&self) {
        let _guard = StopOnPanic(self.turns);
        let next = || lock(&self.entries).next();
        while let Some((number, entry)) = next()
            && let Some(finished) = self.read(number, entry)
        {
            self.hand_in(number, finished);
        }
    }

    /// `None` if the run was stopped.
    fn read(&self, number: u64, entry: Entry) -> Option<Finished<'t, R>> {
        let wait = |ahead: u64| self.turns.wait_for(number.saturating_sub(ahead)).then_some(());
        // Waiting in long steps saves waking for each file.
        wait(if number < self.turns.turn() + AHEAD { AHEAD } else { AHEAD / 2 })?;
        let (path, input) = match entry {
            Entry::Loop(path) => {
                return Some(Finished {
                    path,
                    result: None,
                    out: Out::new(self.turns, number, true),
                });
            }
            Entry::Unreadable(path, error) => (path, Err(error)),
            Entry::Named(path) if is_stdin(&path) || !path.is_file() => {
                wait(0)?;
                let _ = self.turns.flush();
                let input = open(&path, self.args);
                (path, input)
            }
            Entry::Named(path) | Entry::Found(path) => {
                let input = open(&path, self.args);
                (path, input)
            }
        };
        let size = input.as_ref().map_or(Some(0), Input::size);
        let is_brief = size.is_some_and(|size| size <= SMALL);
        if !is_brief {
            wait(size.map_or(0, |_| ahead_for(&path)))?;
            self.slow.fetch_add(1, Ordering::SeqCst);
            // A failure comes again with the next write, and at the end of the run.
            let _ = self.turns.flush();
        }
        let mut out = Out::new(self.turns, number, is_brief);
        let result = (self.job)(&path, input.map(|input| self.watched(input, &path)), &mut out);
        self.slow.fetch_sub(usize::from(!is_brief), Ordering::SeqCst);
        Some(Finished { path, result: Some(result), out })
    }

    fn watched(&self, input: Input<'static>, path: &Path) -> Input<'static> {
        let input = input.stop_when(self.turns.stop.clone());
        let Some(bar) = self.turns.bar.clone() else { return input };
        if let Some(size) = input.size().filter(|_| self.is_alone) {
            bar.set_size(size);
        }
        let name = name(path);
        input.on_progress(move |bytes| bar.advance(&name, bytes))
    }

    /// Leaves a file in the queue, and reports all whose turn has come.
    fn hand_in(&self, number: u64, finished: Finished<'t, R>) {
        let mut queue = lock(&self.queue);
        let at = (number - queue.first) as usize;
        if queue.slots.len() <= at {
            queue.slots.resize_with(at + 1, || None);
        }
        queue.slots[at] = Some(finished);
        while !self.turns.is_stopped()
            && let Some(Some(_)) = queue.slots.front()
            && let Some(mut done) = queue.done.take()
        {
            let Finished { path, result, mut out } =
                queue.slots.pop_front().flatten().expect("the first is finished");
            queue.first += 1;
            drop(queue);
            let _ = out.release();
            let flow = match result {
                Some(result) => done(&path, result, &mut out),
                None => {
                    let name = name(&path);
                    out.aside(|| messages::warning(format_args!("{name}: the link is a loop")));
                    ControlFlow::Continue(())
                }
            };
            if self.slow.load(Ordering::SeqCst) > 0 {
                let _ = self.turns.flush();
            }
            match flow {
                ControlFlow::Continue(()) => self.turns.pass_turn(),
                ControlFlow::Break(()) => self.turns.stop(),
            }
            queue = lock(&self.queue);
            queue.done = Some(done);
        }
    }
}

/// How far ahead of its turn a large file may be begun. Its name tells well enough whether one
/// thread will decode it, and whether that may take much memory.
fn ahead_for(path: &Path) -> u64 {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("gz" | "bz2") => AHEAD,
        Some("xz" | "zst") => 3,
        _ => 0,
    }
}

/// Keeps the other threads from waiting for ever for one that panics.
struct StopOnPanic<'t>(&'t Turns);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop();
        }
    }
}
