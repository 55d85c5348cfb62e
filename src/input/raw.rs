//! The bytes of an input as they are: stored, to be read at any offset, or flowing by.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::flow::{Buffer, Feed, Flow, Load, read_some};
use super::source::{LARGEST_FALSE_SIZE, Source, is_a_directory};

/// Is told how many more of the input's own bytes have been read.
pub(crate) type Progress<'a> = Arc<dyn Fn(u64) + Send + Sync + 'a>;

/// The most that is read at first when peeking into a file.
const PEEK_STEP: usize = 4 << 10;

pub(super) enum Body<'a> {
    Stored(Stored<'a>),
    Flowing(Flow<'a>),
}

pub(super) struct Stored<'a> {
    store: Store<'a>,
    /// What is left to read.
    left: Range<u64>,
    /// The first bytes of that, as far as they have been looked at in a file.
    peeked: Buffer,
}

enum Store<'a> {
    Memory(Cow<'a, [u8]>),
    File(File),
    Borrowed(Source<'a>),
}

/// Counts the input's own bytes as they are read, through whatever decoders.
#[derive(Clone, Default)]
pub(super) struct Meter(Arc<Readings>);

#[derive(Default)]
struct Readings {
    bytes: AtomicU64,
    stop: OnceLock<Arc<AtomicBool>>,
}

impl Meter {
    pub fn stop_when(&self, flag: Arc<AtomicBool>) {
        self.0.stop.get_or_init(|| flag);
    }

    /// Fails once reading is to stop.
    pub fn go_on(&self) -> io::Result<()> {
        match self.0.stop.get().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            true => Err(io::Error::other("reading was stopped")),
            false => Ok(()),
        }
    }

    pub fn add(&self, bytes: usize) {
        self.0.bytes.fetch_add(bytes as u64, Ordering::Relaxed);
    }

    /// Tells `progress` of the bytes since the last call.
    pub fn report(&self, progress: Option<&Progress<'_>>) {
        if let Some(progress) = progress {
            progress(self.0.bytes.swap(0, Ordering::Relaxed));
        }
    }
}

/// A body, with its meter.
pub(super) struct Raw<'a> {
    pub body: Body<'a>,
    pub meter: Meter,
}

impl<'a> Raw<'a> {
    fn stored(store: Store<'a>, left: Range<u64>) -> Raw<'a> {
        let body = Body::Stored(Stored { store, left, peeked: Buffer::default() });
        Raw { body, meter: Meter::default() }
    }

    pub fn memory(bytes: Cow<'a, [u8]>) -> Raw<'a> {
        let length = bytes.len() as u64;
        Raw::stored(Store::Memory(bytes), 0..length)
    }

    pub fn borrowed(source: Source<'a>) -> Raw<'a> {
        Raw::stored(Store::Borrowed(source), 0..source.len())
    }

    /// `is_ready` says whether a read is sure not to wait.
    pub fn reader<R: Read + Send + 'a>(first: &[u8], reader: R, is_ready: fn(&R) -> bool) -> Self {
        let (meter, mut head) = (Meter::default(), Buffer::default());
        head.extend(first);
        meter.add(first.len());
        let feed = Reads { reader, is_ready, meter: meter.clone() };
        Raw { body: Body::Flowing(Flow::new(head, feed)), meter }
    }

    /// The file from its cursor on. `is_at_start` saves asking where that is.
    pub fn file(mut file: File, is_at_start: bool) -> io::Result<Raw<'a>> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(is_a_directory());
        } else if !metadata.is_file() {
            widen(&file);
            return Ok(Raw::reader(&[], file, has_bytes_waiting));
        }
        let end = metadata.len();
        let start = if is_at_start { 0 } else { file.stream_position()?.min(end) };
        if end > LARGEST_FALSE_SIZE {
            return Ok(Raw::stored(Store::File(file), start..end));
        }
        // One read both fetches a small file and shows whether its size is true.
        let mut bytes = vec![0; (end - start) as usize + 1];
        let count = read_some(&mut file, &mut bytes)?;
        bytes.truncate(count);
        Ok(match count as u64 == end - start {
            true => Raw::memory(bytes.into()),
            false => Raw::reader(&bytes, file, |_| false),
        })
    }

    /// What `feed` makes of this body.
    pub fn wrap<F: Feed + 'a>(&mut self, feed: impl FnOnce(Raw<'a>) -> F) {
        let nothing = Raw::memory(Cow::Borrowed(&[])).body;
        let inner = std::mem::replace(&mut self.body, nothing);
        let feed = feed(Raw { body: inner, meter: self.meter.clone() });
        self.body = Body::Flowing(Flow::new(Buffer::default(), feed));
    }

    pub fn source(&self) -> Option<Source<'_>> {
        match &self.body {
            Body::Stored(stored) => Some(stored.source()),
            Body::Flowing(_) => None,
        }
    }

    pub fn peek(&mut self, is_enough: impl FnMut(&[u8]) -> bool) -> io::Result<&[u8]> {
        match &mut self.body {
            Body::Stored(stored) => stored.peek(is_enough),
            Body::Flowing(flow) => flow.peek(is_enough),
        }
    }

    /// Whether a read is sure not to wait for a writer.
    #[cfg(feature = "archives")]
    pub fn is_ready(&self) -> bool {
        match &self.body {
            Body::Stored(_) => true,
            Body::Flowing(flow) => flow.is_ready(),
        }
    }
}

impl Read for Raw<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match &mut self.body {
            Body::Stored(stored) => {
                let count = stored.source().len().min(into.len() as u64) as usize;
                stored.source().copy_to(0, &mut into[..count])?;
                stored.consume(count as u64);
                self.meter.add(count);
                Ok(count)
            }
            Body::Flowing(flow) => flow.read(into),
        }
    }
}

impl Store<'_> {
    fn part(&self, range: Range<u64>) -> Source<'_> {
        match self {
            Store::Memory(bytes) => Source::slice(bytes).part(range),
            Store::File(file) => Source::file_range(file, range),
            Store::Borrowed(source) => source.part(range),
        }
    }
}

impl Stored<'_> {
    pub fn source(&self) -> Source<'_> {
        self.store.part(self.left.clone())
    }

    pub fn consume(&mut self, count: u64) {
        self.left.start += count;
        self.peeked.consume(count.min(self.peeked.len() as u64) as usize);
    }

    /// Shows more and more of the start, so that what `is_enough` does with it stays small.
    fn peek(&mut self, mut is_enough: impl FnMut(&[u8]) -> bool) -> io::Result<&[u8]> {
        let source = self.store.part(self.left.clone());
        let further = |known: usize| source.len().min((2 * known).max(PEEK_STEP) as u64) as usize;
        if let Some(bytes) = source.as_slice() {
            let mut known = further(0);
            while !is_enough(&bytes[..known]) && known < bytes.len() {
                known = further(known);
            }
            return Ok(&bytes[..known]);
        }
        while !is_enough(self.peeked.bytes()) && (self.peeked.len() as u64) < source.len() {
            let known = self.peeked.len();
            source.copy_to(known as u64, self.peeked.room(further(known) - known))?;
            self.peeked.add(further(known) - known);
        }
        Ok(self.peeked.bytes())
    }
}

/// Others may share the file's cursor, as the commands of a shell share a redirected standard
/// input. Reads at an offset leave it anywhere, so it is put behind what was there to read.
impl Drop for Stored<'_> {
    fn drop(&mut self) {
        if let Store::File(file) = &mut self.store {
            // Nothing of ours depends on it.
            let _ = file.seek(SeekFrom::Start(self.left.end));
        }
    }
}

/// Each read of a reader is a load.
struct Reads<R> {
    reader: R,
    is_ready: fn(&R) -> bool,
    meter: Meter,
}

impl<R: Read + Send> Feed for Reads<R> {
    fn fetch(&mut self, load: &mut Load, size: usize) -> io::Result<bool> {
        let count = read_some(&mut self.reader, load.text.room(size))?;
        load.text.add(count);
        self.meter.add(count);
        Ok(count > 0)
    }

    fn may_run_ahead(&self) -> bool {
        (self.is_ready)(&self.reader)
    }
}

#[cfg(target_os = "linux")]
fn has_bytes_waiting(pipe: &File) -> bool {
    rustix::io::ioctl_fionread(pipe).is_ok_and(|count| count > 0)
}

#[cfg(not(target_os = "linux"))]
fn has_bytes_waiting(_pipe: &File) -> bool {
    false
}

/// A larger buffer lets the writer go on while a block is scanned, and makes the blocks larger.
#[cfg(target_os = "linux")]
fn widen(pipe: &File) {
    const WIDE: usize = 1 << 20;
    if rustix::pipe::fcntl_getpipe_size(pipe).is_ok_and(|size| size < WIDE) {
        // A refusal only costs time.
        let _ = rustix::pipe::fcntl_setpipe_size(pipe, WIDE);
    }
}

#[cfg(not(target_os = "linux"))]
fn widen(_pipe: &File) {}
