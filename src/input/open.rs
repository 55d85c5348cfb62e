//! An open input.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::encoding::{Decoder, Opening};
use super::flow::{Feed, Load};
use super::kind::{Archive, Decompress, Kind};
use super::pipeline::{self, Block, Pace, Ran};
use super::raw::{Body, Progress, Raw};
use super::source::Source;
use crate::{Error, ErrorKind, Result};

/// A file, a pipe, a slice or a reader, to be read once from its start to its end.
///
/// An archive gives its text: see [`Decompress`]. One that is cut or corrupt gives an error, never
/// a shorter text. No read fails with [`io::ErrorKind::Interrupted`].
///
/// ```
/// use dual_dfa::input::Input;
///
/// let mut input = Input::open("examples/data/orders.csv")?;
/// assert!(input.peek(|head| head.contains(&b'\n'))?.contains(&b','));
/// assert_eq!(input.archive()?, None);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
pub struct Input<'a> {
    raw: Raw<'a>,
    size: Option<u64>,
    decompress: Decompress,
    /// What its name promises.
    named: Option<Archive>,
    /// Absent until the first bytes have been looked at.
    found: Option<Found>,
    is_decoded: bool,
    progress: Option<Progress<'a>>,
    /// The threads that were last allowed to read it.
    threads: usize,
}

#[derive(Clone, Copy)]
struct Found {
    /// The archive that is being decompressed.
    archive: Option<Archive>,
    /// What the bytes are that are given out.
    content: Option<Kind>,
}

impl<'a> Input<'a> {
    fn new(raw: Raw<'a>) -> Input<'a> {
        Input {
            size: raw.source().map(|source| source.len()),
            raw,
            decompress: Decompress::default(),
            named: None,
            found: None,
            is_decoded: false,
            progress: None,
            threads: 1,
        }
    }

    /// Opens a file, a FIFO or a device.
    ///
    /// # Errors
    /// When it cannot be opened, or is a directory. The message does not name the path.
    pub fn open(path: impl AsRef<Path>) -> Result<Input<'a>> {
        let raw = Raw::file(File::open(&path)?, true)?;
        Ok(Input { named: Archive::of_name(path.as_ref()), ..Input::new(raw) })
    }

    /// Standard input, with no buffer in between. See [`from_file`](Self::from_file).
    ///
    /// # Errors
    /// When it is closed, or is a directory.
    pub fn stdin() -> Result<Input<'a>> {
        #[cfg(unix)]
        let owned = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
        #[cfg(windows)]
        let owned = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
        #[cfg(any(unix, windows))]
        return Input::from_file(owned?.into());
        #[cfg(not(any(unix, windows)))]
        return Ok(Input::from_reader(io::stdin()));
    }

    /// An open file, from its cursor on. When the input is dropped, the cursor of a regular file
    /// stands at its end.
    ///
    /// # Errors
    /// When it cannot be read, or is a directory.
    pub fn from_file(file: File) -> Result<Input<'a>> {
        Ok(Input::new(Raw::file(file, false)?))
    }

    /// Bytes in memory.
    pub fn from_bytes(bytes: &'a [u8]) -> Input<'a> {
        Input::new(Raw::memory(Cow::Borrowed(bytes)))
    }

    /// Bytes in memory, which it keeps.
    pub fn from_vec(bytes: Vec<u8>) -> Input<'a> {
        Input::new(Raw::memory(Cow::Owned(bytes)))
    }

    /// What `reader` gives. Unless that is an archive, it is asked for more only when all that it
    /// gave has been dealt with.
    pub fn from_reader(reader: impl Read + Send + 'a) -> Input<'a> {
        Input::new(Raw::reader(&[], reader, |_| false))
    }

    /// The bytes of `source` as they are: they are never decompressed.
    pub fn from_source(source: Source<'a>) -> Input<'a> {
        Input::new(Raw::borrowed(source)).decompress(Decompress::Never)
    }

    /// Narrows which inputs are decompressed: of several calls, the strictest counts. It has no
    /// effect once the input has been looked at.
    #[must_use]
    pub fn decompress(mut self, which: Decompress) -> Input<'a> {
        self.decompress = self.decompress.max(which);
        self
    }

    /// Has `progress` called, from any thread, with the number of bytes that were just read. They
    /// are the input's own, so in an archive they are compressed ones.
    #[must_use]
    pub fn on_progress(mut self, progress: impl Fn(u64) + Send + Sync + 'a) -> Input<'a> {
        self.progress = Some(Arc::new(progress));
        self
    }

    /// Once `flag` is set, from any thread, reading in order fails instead of going on. A read
    /// that is waiting for a writer is not cut off. Only the first flag given counts.
    #[must_use]
    pub fn stop_when(self, flag: Arc<AtomicBool>) -> Input<'a> {
        self.raw.meter.stop_when(flag);
        self
    }

    /// The number of its own bytes, unless it is a pipe or a reader.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// The archive that is being decompressed, if any.
    ///
    /// # Errors
    /// As [`peek`](Self::peek).
    pub fn archive(&mut self) -> Result<Option<Archive>> {
        Ok(self.recognize()?.archive)
    }

    /// A sentence for people, if the bytes that it gives are those of an archive or a container.
    /// It is known once the input has been looked at.
    pub fn note(&self) -> Option<String> {
        Some(match self.found?.content? {
            Kind::Container(name, advice) => {
                format!("the input is {name}, and was read as it is; {advice}")
            }
            kind => format!("the input looks compressed: it is {kind}, and was read as it is"),
        })
    }

    /// What is left of it, if that can be read at any offset: a slice or a regular file that is
    /// neither decompressed nor decoded. Reading that does not move the input on.
    ///
    /// # Errors
    /// As [`peek`](Self::peek).
    pub fn source(&mut self) -> Result<Option<Source<'_>>> {
        if self.raw.source().is_some() {
            self.recognize()?;
        }
        Ok(self.raw.source())
    }

    /// The next bytes, which stay to be read: as many as come before `is_enough` says so or the
    /// input ends. There may be more than that, but no more are waited for.
    ///
    /// # Errors
    /// When reading fails, an archive is damaged or passes a limit, or the input is a compressed
    /// container such as zip.
    pub fn peek(&mut self, is_enough: impl FnMut(&[u8]) -> bool) -> Result<&[u8]> {
        self.recognize()?;
        Ok(self.raw.peek(is_enough)?)
    }

    /// Skips the mark, and gives UTF-8 from here on. Malformed text is an error when it is reached.
    ///
    /// # Errors
    /// As [`peek`](Self::peek).
    pub fn decode(&mut self, opening: Opening) -> Result<()> {
        self.recognize()?;
        self.read_exact(&mut vec![0; opening.skip])?;
        if let Some(encoding) = opening.decode {
            let is_archive = self.archive()?.is_some();
            let may_run_ahead = is_archive || self.raw.source().is_some();
            self.raw.wrap(|raw| Decoding {
                decoder: Decoder::new(raw, encoding, opening.skip as u64),
                may_run_ahead,
            });
            self.is_decoded = true;
        }
        Ok(())
    }

    /// Whether it is decompressed or decoded, and so may prove corrupt at its very end. It is
    /// known once the input has been looked at.
    pub fn must_reach_end(&self) -> bool {
        self.is_decoded || self.found.is_some_and(|found| found.archive.is_some())
    }

    /// Reads an archive or an encoded text to its end, before an early verdict is believed. Any
    /// other input is left as it is.
    ///
    /// # Errors
    /// When the rest cannot be read, or is cut, corrupt or malformed.
    pub fn finish(&mut self) -> Result<()> {
        self.recognize()?;
        if self.must_reach_end() {
            self.skip_rest()?;
        }
        Ok(())
    }

    /// Reads to the end, on the threads that were last allowed, and returns how far that was.
    pub(crate) fn skip_rest(&mut self) -> Result<u64> {
        let pace = Pace { threads: self.threads, block_size: 256 << 10 };
        let go_on = |_: Block<'_>, (): &mut ()| Ok::<_, Error>(ControlFlow::Continue(()));
        Ok(self.blocks(pace, |(): &mut (), _, ()| {}, go_on)?.bytes)
    }

    /// Cuts what is left into blocks, calls `work` for each on any thread, and then `take` for each
    /// in order, until that breaks or fails. The input goes on behind the last block taken.
    ///
    /// A block is never empty, has at most `pace.block_size` bytes, and may end anywhere. `work`
    /// gets a state of its thread's own, and a `T` that may have been used before. What was read
    /// before a failure is taken before that is returned.
    pub(crate) fn blocks<L: Default, T: Default + Send, E: From<Error> + Send>(
        &mut self,
        pace: Pace,
        work: impl Fn(&mut L, &[u8], &mut T) + Sync,
        mut take: impl FnMut(Block<'_>, &mut T) -> Result<ControlFlow<()>, E> + Send,
    ) -> Result<Ran, E> {
        self.recognize()?;
        self.threads = pace.threads;
        let (Raw { body, meter }, progress) = (&mut self.raw, self.progress.as_ref());
        let is_stored = matches!(body, Body::Stored(_));
        let take = |block: Block<'_>, made: &mut T| {
            meter.go_on().map_err(Error::from)?;
            meter.add(if is_stored { block.bytes.len() } else { 0 });
            meter.report(progress);
            take(block, made)
        };
        pipeline::run(body, pace, work, take)
    }

    /// What to tell of bytes that are read through [`source`](Self::source).
    pub(crate) fn progress(&self) -> Progress<'a> {
        self.progress.clone().unwrap_or_else(|| Arc::new(|_| {}))
    }

    /// Keeps the input's own bytes if a language was written for them, as `(?s-u)\x1f\x8b.*` is.
    /// `outcome` is what the language makes of a prefix: whether a word can begin with it, and
    /// whether it is one. This must come before any other look at the input.
    pub(crate) fn keep_bytes_meant<T: PartialEq>(
        &mut self,
        outcome: impl Fn(&[u8]) -> T,
    ) -> Result<()> {
        if self.found.is_none() && self.decompress == Decompress::ByContent {
            let head = self.raw.peek(Kind::is_known)?;
            if Kind::of(head).is_some_and(|kind| kind.is_meant(head, outcome)) {
                self.decompress = Decompress::ByName;
            }
        }
        Ok(())
    }

    /// Looks at the first bytes, once, and starts to decompress if that is called for.
    fn recognize(&mut self) -> Result<Found> {
        if let Some(found) = self.found {
            return Ok(found);
        }
        let head = self.raw.peek(Kind::is_known)?;
        let content = Kind::of(head);
        let is_decompressed = match self.decompress {
            Decompress::ByContent => true,
            Decompress::ByName => matches!(self.named, Some(Archive::Gzip | Archive::Zstd)),
            Decompress::Never => false,
        };
        let archive = match content {
            _ if !is_decompressed => None,
            Some(Kind::Archive(archive)) => Some(archive),
            Some(Kind::Foreign(name, command)) => return Err(foreign(name, command)),
            _ => self.named.filter(|&named| Kind::is_owed(named, head)),
        };
        let Some(archive) = archive else {
            return Ok(*self.found.insert(Found { archive, content }));
        };
        self.unpack(archive)?;
        // A failure here comes again when the text is read.
        let content = self.raw.peek(|head| !head.is_empty()).ok().and_then(Kind::of);
        Ok(*self.found.insert(Found { archive: Some(archive), content }))
    }

    #[cfg(feature = "archives")]
    fn unpack(&mut self, archive: Archive) -> Result<()> {
        self.raw.wrap(|raw| super::archive::Members::new(archive, raw));
        Ok(())
    }

    #[cfg(not(feature = "archives"))]
    fn unpack(&mut self, archive: Archive) -> Result<()> {
        let kind = Kind::Archive(archive);
        let message = format!("it is {kind}, and this build lacks the feature `archives`");
        Err(Error::new(ErrorKind::Unsupported, message))
    }
}

fn foreign(name: &str, command: &str) -> Error {
    let message = format!(
        "it is {name}, which is not unpacked; pipe it through `{command}`, or read its own bytes \
         with --no-decompress"
    );
    Error::new(ErrorKind::Unsupported, message)
}

impl Read for Input<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.recognize().map_err(|error| match error.io_error() {
            Some(error) => super::flow::copy_of(error),
            None => io::Error::new(io::ErrorKind::InvalidData, error),
        })?;
        self.raw.meter.go_on()?;
        let count = self.raw.read(into)?;
        self.raw.meter.report(self.progress.as_ref());
        Ok(count)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let archive = self.found.and_then(|found| found.archive);
        let mut input = f.debug_struct("Input");
        input.field("size", &self.size).field("archive", &archive).finish_non_exhaustive()
    }
}

/// The UTF-8 of an encoded text.
struct Decoding<'a> {
    decoder: Decoder<Raw<'a>>,
    may_run_ahead: bool,
}

impl Feed for Decoding<'_> {
    fn fetch(&mut self, load: &mut Load, size: usize) -> io::Result<bool> {
        let count = self.decoder.read(load.text.room(size))?;
        load.text.add(count);
        Ok(count > 0)
    }

    fn may_run_ahead(&self) -> bool {
        self.may_run_ahead
    }
}
