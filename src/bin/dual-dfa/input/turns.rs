//! Output in the order of the files, from jobs that run side by side.
//!
//! It is the *turn* of the first file that is not yet done with. Its output goes straight out.
//! That of later files is held, up to a limit at which their jobs wait.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::bar::Bar;

/// The most output that is held for all files together.
const MOST_HELD: usize = 16 << 20;

/// Writes to standard output are gathered up to this size.
const BUFFER: usize = 32 << 10;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Turns {
    /// The number of the file whose turn it is.
    turn: AtomicU64,
    /// Set when the run ends early.
    pub stop: Arc<AtomicBool>,
    waiting: Mutex<usize>,
    moved: Condvar,
    held: AtomicUsize,
    stdout: Mutex<Stdout>,
    has_failed: AtomicBool,
    pub is_terminal: bool,
    pub bar: Option<Arc<Bar>>,
}

struct Stdout {
    stream: BufWriter<io::Stdout>,
    failure: Option<io::Error>,
}

impl Turns {
    pub fn new(bar: Option<Bar>) -> Turns {
        let stream = BufWriter::with_capacity(BUFFER, io::stdout());
        Turns {
            turn: AtomicU64::new(0),
            stop: Arc::default(),
            waiting: Mutex::new(0),
            moved: Condvar::new(),
            held: AtomicUsize::new(0),
            stdout: Mutex::new(Stdout { stream, failure: None }),
            has_failed: AtomicBool::new(false),
            is_terminal: io::stdout().is_terminal(),
            bar: bar.map(Arc::new),
        }
    }

    pub fn turn(&self) -> u64 {
        self.turn.load(Ordering::Acquire)
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// Waits until it is the turn of file `number` or a later one. False if the run was stopped.
    pub fn wait_for(&self, number: u64) -> bool {
        let is_due = || self.turn() >= number || self.is_stopped();
        if !is_due() {
            let mut waiting = lock(&self.waiting);
            *waiting += 1;
            let woken = self.moved.wait_while(waiting, |_| !is_due());
            *woken.unwrap_or_else(PoisonError::into_inner) -= 1;
        }
        !self.is_stopped()
    }

    pub fn pass_turn(&self) {
        self.turn.fetch_add(1, Ordering::Release);
        self.wake();
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
        self.wake();
    }

    fn wake(&self) {
        if *lock(&self.waiting) > 0 {
            self.moved.notify_all();
        }
    }

    pub fn flush(&self) -> io::Result<()> {
        self.print(&[], true)
    }

    /// After a failure nothing more is written, and each call gives that failure.
    fn print(&self, bytes: &[u8], flushes: bool) -> io::Result<()> {
        let Stdout { stream, failure } = &mut *lock(&self.stdout);
        if failure.is_none() && (flushes || !bytes.is_empty()) {
            let mut write = || {
                stream.write_all(bytes)?;
                if flushes || self.is_terminal { stream.flush() } else { Ok(()) }
            };
            *failure = if self.is_terminal { self.hidden(write) } else { write() }.err();
            self.has_failed.store(failure.is_some(), Ordering::Relaxed);
        }
        failure
            .as_ref()
            .map_or(Ok(()), |error| Err(io::Error::new(error.kind(), error.to_string())))
    }

    fn hidden<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.hidden(write),
            None => write(),
        }
    }
}

/// Standard output, for one file.
pub struct Out<'a> {
    turns: &'a Turns,
    number: u64,
    held: Vec<u8>,
    /// Whether the file is soon done with, so that nobody waits for its output.
    is_brief: bool,
}

impl<'a> Out<'a> {
    pub(super) fn new(turns: &'a Turns, number: u64, is_brief: bool) -> Out<'a> {
        Out { turns, number, held: Vec::new(), is_brief }
    }

    /// Runs `say`, which writes to standard error, behind all the output so far and with the
    /// progress bar out of the way. It waits for the file's turn.
    pub fn aside(&mut self, say: impl FnOnce()) {
        if self.turns.wait_for(self.number) {
            // A failure comes again with the next write, and at the end of the run.
            let _ = self.release().and_then(|()| self.turns.flush());
            self.turns.hidden(say);
        }
    }

    /// Whether standard output takes no more, as when its reader has gone.
    pub fn has_failed(&self) -> bool {
        self.turns.has_failed.load(Ordering::Relaxed)
    }

    /// Prints what was held. It must be the file's turn.
    pub(super) fn release(&mut self) -> io::Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        self.turns.held.fetch_sub(self.held.len(), Ordering::Relaxed);
        self.turns.print(&std::mem::take(&mut self.held), false)
    }
}

impl Write for Out<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let turns = self.turns;
        let has_room = || turns.held.load(Ordering::Relaxed) + bytes.len() <= MOST_HELD;
        if self.has_failed() {
            turns.flush()?;
        } else if turns.turn() < self.number && has_room() {
            turns.held.fetch_add(bytes.len(), Ordering::Relaxed);
            self.held.extend_from_slice(bytes);
        } else if turns.wait_for(self.number) {
            self.release()?;
            turns.print(bytes, false)?;
        } else {
            return Err(io::Error::other("the run was stopped"));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_brief || self.turns.turn() < self.number || self.turns.is_stopped() {
            return Ok(());
        }
        self.release().and_then(|()| self.turns.flush())
    }
}
