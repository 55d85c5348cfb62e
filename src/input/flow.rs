//! Bytes that can only be read in order: a pipe, an archive, a text that is decoded.
//!
//! They arrive in *loads*. Fetching a load is serial. A load may still be compressed, and then any
//! thread can unpack it while the next is fetched.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::Arc;

/// Reads once, and again if a signal came between.
pub(crate) fn read_some(reader: &mut (impl Read + ?Sized), into: &mut [u8]) -> io::Result<usize> {
    uninterrupted(|| reader.read(into))
}

pub(super) fn uninterrupted(mut read: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    loop {
        match read() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

/// Bytes with room behind them. The room is cleared only when it grows.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub fn len(&self) -> usize {
        self.end - self.start
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    pub fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
    }

    /// Drops the first `count` bytes.
    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// `size` bytes behind those held, to be written and then [added](Self::add).
    pub fn room(&mut self, size: usize) -> &mut [u8] {
        if self.end + size > self.bytes.len() && self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.len());
        }
        if self.end + size > self.bytes.len() {
            match self.end {
                // The system gives new memory cleared, and only the pages that are touched.
                0 => self.bytes = vec![0; size.next_multiple_of(1 << (size.ilog2().max(3) - 3))],
                _ => self.bytes.resize(self.end + size, 0),
            }
        }
        &mut self.bytes[self.end..self.end + size]
    }

    pub fn add(&mut self, count: usize) {
        self.end += count;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.add(bytes.len());
    }
}

/// Adds the text of the compressed bytes to the buffer.
pub(super) type Unpack = fn(&[u8], &mut Buffer) -> io::Result<()>;

/// A stretch of the input.
#[derive(Default)]
pub(super) struct Load {
    pub text: Buffer,
    /// Whole members of an archive, while `unpack` is set.
    pub packed: Buffer,
    pub unpack: Option<Unpack>,
    /// The most text that `packed` can give.
    pub most: usize,
    /// What went wrong just behind `text`.
    pub failure: Option<io::Error>,
}

impl Load {
    pub fn clear(&mut self) {
        self.text.clear();
        self.packed.clear();
        (self.unpack, self.most, self.failure) = (None, 0, None);
    }

    pub fn unpack(&mut self) {
        if let Some(unpack) = self.unpack.take()
            && let Err(error) = unpack(self.packed.bytes(), &mut self.text)
        {
            self.failure = Some(error);
        }
    }

    /// Whether it holds far more memory than it uses, which an earlier and larger load left.
    pub fn is_oversized(&self) -> bool {
        self.text.bytes.len() + self.packed.bytes.len() > 2 * self.weight() + (4 << 20)
    }

    /// The memory that it takes, once it is unpacked.
    pub fn weight(&self) -> usize {
        self.packed.len() + self.text.len().max(self.most)
    }
}

/// Where loads come from.
pub(super) trait Feed: Send {
    /// Fills the empty `load` with about `size` bytes of text, or fewer rather than wait. Returns
    /// false when nothing can follow it. After an error, what the load holds still counts.
    fn fetch(&mut self, load: &mut Load, size: usize) -> io::Result<bool>;

    /// Whether to fetch ahead of need. That must not wait for a writer whom nobody else would
    /// have to wait for.
    fn may_run_ahead(&self) -> bool;

    /// Whether a fetch is sure not to wait for a writer.
    fn is_ready(&self) -> bool {
        self.may_run_ahead()
    }

    /// What other threads can do to make later fetches quicker.
    fn chores(&self) -> Option<Arc<dyn Chores>> {
        None
    }
}

/// Work that a feed does itself unless an idle thread has done it first.
pub(super) trait Chores: Send + Sync {
    /// Says how many threads there are from now on, the one that fetches among them.
    fn expect(&self, threads: usize);

    fn are_waiting(&self) -> bool;

    /// Does one, if one is still waiting.
    fn do_one(&self);
}

/// A feed, and the loads that were fetched but not yet used.
pub(super) struct Flow<'a> {
    ahead: VecDeque<Load>,
    /// Gone after its end: a terminal that is asked again waits again.
    feed: Option<Box<dyn Feed + 'a>>,
}

/// The most that one fetch asks for while peeking.
const PEEK_STEP: usize = 4 << 10;

impl<'a> Flow<'a> {
    pub fn new(first: Buffer, feed: impl Feed + 'a) -> Flow<'a> {
        let first = (!first.is_empty()).then(|| Load { text: first, ..Load::default() });
        Flow { ahead: first.into_iter().collect(), feed: Some(Box::new(feed)) }
    }

    /// Makes `load` the next one, which may be empty. Returns false at the end.
    pub fn next(&mut self, load: &mut Load, size: usize) -> bool {
        if let Some(next) = self.ahead.pop_front() {
            *load = next;
            return true;
        }
        let Some(feed) = &mut self.feed else { return false };
        load.clear();
        let fetched = feed.fetch(load, size);
        if !matches!(fetched, Ok(true)) {
            (self.feed, load.failure) = (None, fetched.err());
        }
        true
    }

    /// Takes back a load, to be the next.
    pub fn put_back(&mut self, load: Load) {
        self.ahead.push_front(load);
    }

    pub fn chores(&self) -> Option<Arc<dyn Chores>> {
        self.feed.as_ref()?.chores()
    }

    pub fn may_run_ahead(&self) -> bool {
        !self.ahead.is_empty() || self.feed.as_ref().is_none_or(|feed| feed.may_run_ahead())
    }

    pub fn peek(&mut self, mut is_enough: impl FnMut(&[u8]) -> bool) -> io::Result<&[u8]> {
        let mut head = self.ahead.pop_front().unwrap_or_default();
        head.unpack();
        let (mut more, mut outcome) = (Load::default(), Ok(()));
        while !is_enough(head.text.bytes()) {
            if let Some(failure) = &head.failure {
                outcome = Err(copy_of(failure));
                break;
            }
            if !self.next(&mut more, head.text.len().max(PEEK_STEP)) {
                break;
            }
            more.unpack();
            if head.text.is_empty() {
                std::mem::swap(&mut head, &mut more);
            } else {
                head.text.extend(more.text.bytes());
                head.failure = more.failure.take();
            }
        }
        self.put_back(head);
        outcome.map(|()| self.ahead[0].text.bytes())
    }

    pub fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut load = self.ahead.pop_front().unwrap_or_default();
        load.unpack();
        let size = into.len().max(PEEK_STEP);
        while load.text.is_empty() && load.failure.is_none() && self.next(&mut load, size) {
            load.unpack();
        }
        let outcome = match &load.failure {
            Some(failure) if load.text.is_empty() => Err(copy_of(failure)),
            _ => load.text.bytes().read(into).inspect(|&count| load.text.consume(count)),
        };
        self.put_back(load);
        outcome
    }

    /// Whether a read would return without waiting, as far as that is known.
    pub fn is_ready(&self) -> bool {
        self.ahead.iter().any(|load| !load.text.is_empty() || load.unpack.is_some())
            || self.feed.as_ref().is_none_or(|feed| feed.is_ready())
    }
}

/// A failure stays in its place, so that no later read can take it for the end.
pub(super) fn copy_of(error: &io::Error) -> io::Error {
    match error.raw_os_error() {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::new(error.kind(), error.to_string()),
    }
}
