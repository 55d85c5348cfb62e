//! Inputs that can be read at any offset.

use std::fs::File;
use std::io;
use std::ops::Range;

use super::flow::uninterrupted;

/// A slice, or a range of a regular file. Offsets count from the source's own first byte.
///
/// ```
/// use dual_dfa::input::Source;
///
/// let source = Source::slice(b"one two").part(4..7);
/// assert_eq!(source.read(0..2, &mut Vec::new())?, b"tw");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Source<'a>(Repr<'a>);

#[derive(Clone, Copy, Debug)]
enum Repr<'a> {
    Slice(&'a [u8]),
    File { file: &'a File, start: u64, len: u64 },
}

/// Files in `/proc` and `/sys` report sizes up to a page that are not theirs.
pub(super) const LARGEST_FALSE_SIZE: u64 = 64 << 10;

/// A slice longer than this is taken to be out of the processor's cache.
const CACHED: u64 = 2 << 20;

/// The system copies fastest when both sides are aligned alike.
const ALIGN: usize = 64;

impl<'a> Source<'a> {
    /// Bytes in memory.
    pub fn slice(bytes: &'a [u8]) -> Source<'a> {
        Source(Repr::Slice(bytes))
    }

    /// The whole of `file` as long as it is now. `None` when it can only be read in order: a
    /// pipe, a device, or a file whose size is not what it reports.
    ///
    /// On some systems, each read of the source moves the file's cursor.
    ///
    /// # Errors
    /// When the file is a directory, or its size cannot be found out.
    pub fn file(file: &'a File) -> io::Result<Option<Source<'a>>> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(is_a_directory());
        }
        let len = metadata.len();
        if !metadata.is_file() || len == 0 {
            return Ok(None);
        }
        // Only Unix has such files, and only there does this read leave the cursor alone.
        let ends_as_reported = || matches!(read_at(file, &mut [0; 2], len - 1), Ok(1));
        let is_true = !cfg!(unix) || len > LARGEST_FALSE_SIZE || ends_as_reported();
        Ok(is_true.then_some(Source(Repr::File { file, start: 0, len })))
    }

    pub(super) fn file_range(file: &'a File, range: Range<u64>) -> Source<'a> {
        Source(Repr::File { file, start: range.start, len: range.end - range.start })
    }

    /// Its bytes, if they are in memory.
    pub fn as_slice(&self) -> Option<&'a [u8]> {
        match self.0 {
            Repr::Slice(bytes) => Some(bytes),
            Repr::File { .. } => None,
        }
    }

    /// The number of its bytes.
    pub fn len(&self) -> u64 {
        match self.0 {
            Repr::Slice(bytes) => bytes.len() as u64,
            Repr::File { len, .. } => len,
        }
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of `range`, as a source of their own.
    ///
    /// # Panics
    /// When `range` is not within the source.
    pub fn part(&self, range: Range<u64>) -> Source<'a> {
        assert!(range.start <= range.end && range.end <= self.len());
        Source(match self.0 {
            Repr::Slice(bytes) => Repr::Slice(&bytes[range.start as usize..range.end as usize]),
            Repr::File { file, start, .. } => {
                Repr::File { file, start: start + range.start, len: range.end - range.start }
            }
        })
    }

    /// The bytes of `range`, read into `buffer` unless they are in memory already.
    ///
    /// # Errors
    /// When the file cannot be read, or has shrunk.
    ///
    /// # Panics
    /// When `range` is not within the source.
    pub fn read<'b>(&self, range: Range<u64>, buffer: &'b mut Vec<u8>) -> io::Result<&'b [u8]>
    where
        'a: 'b,
    {
        match self.part(range.clone()).0 {
            Repr::Slice(bytes) => Ok(if self.len() > CACHED { fetch(bytes) } else { bytes }),
            Repr::File { start, len, .. } => {
                if buffer.len() < len as usize + 2 * ALIGN {
                    *buffer = vec![0; len as usize + 2 * ALIGN];
                }
                let place = place_in(buffer, start, len);
                self.copy_to(range.start, &mut buffer[place.clone()])?;
                Ok(&buffer[place])
            }
        }
    }

    /// What the last [`read`](Self::read) into `buffer` gave, which was of `range`.
    pub(super) fn held<'b>(&self, range: Range<u64>, buffer: &'b [u8]) -> &'b [u8]
    where
        'a: 'b,
    {
        match self.part(range).0 {
            Repr::Slice(bytes) => bytes,
            Repr::File { start, len, .. } => &buffer[place_in(buffer, start, len)],
        }
    }

    /// Fills `into` with the bytes from `offset` on.
    pub(super) fn copy_to(&self, offset: u64, into: &mut [u8]) -> io::Result<()> {
        let (file, start) = match self.part(offset..offset + into.len() as u64).0 {
            Repr::Slice(bytes) => {
                into.copy_from_slice(bytes);
                return Ok(());
            }
            Repr::File { file, start, .. } => (file, start),
        };
        let mut done = 0;
        while done < into.len() {
            match uninterrupted(|| read_at(file, &mut into[done..], start + done as u64))? {
                0 => {
                    let message = "the file shrank while it was read";
                    return Err(io::Error::new(io::ErrorKind::UnexpectedEof, message));
                }
                count => done += count,
            }
        }
        Ok(())
    }

    /// Whether the byte at `offset` would have to come from the disk. Only Linux tells.
    pub(crate) fn is_on_disk(&self, offset: u64) -> bool {
        matches!(self.0, Repr::File { file, start, .. } if would_wait(file, start + offset))
    }

    /// Asks the system to fetch `range` from the disk, where it takes such advice.
    pub(crate) fn will_need(&self, range: Range<u64>) {
        if let Repr::File { file, start, len } = self.part(range).0 {
            advise(file, start, len);
        }
    }
}

pub(super) fn is_a_directory() -> io::Error {
    io::Error::new(io::ErrorKind::IsADirectory, "is a directory")
}

/// Where in `buffer` the `len` bytes from `start` of a file go.
fn place_in(buffer: &[u8], start: u64, len: u64) -> Range<usize> {
    let skip = buffer.as_ptr().align_offset(ALIGN).min(ALIGN) + start as usize % ALIGN;
    skip..skip + len as usize
}

/// Brings a block into the cache. The processor fetches ahead of one pass in order, but not of a
/// hundred lanes.
fn fetch(block: &[u8]) -> &[u8] {
    std::hint::black_box(block.iter().step_by(64).fold(0, |all: u8, &byte| all | byte));
    block
}

#[cfg(target_os = "linux")]
fn advise(file: &File, offset: u64, len: u64) {
    if let Some(len) = std::num::NonZero::new(len) {
        // Advice that is not taken only costs time.
        let _ = rustix::fs::fadvise(file, offset, Some(len), rustix::fs::Advice::WillNeed);
    }
}

#[cfg(not(target_os = "linux"))]
fn advise(_file: &File, _offset: u64, _len: u64) {}

#[cfg(target_os = "linux")]
fn would_wait(file: &File, offset: u64) -> bool {
    use rustix::io::{Errno, ReadWriteFlags, preadv2};
    let read = preadv2(file, &mut [io::IoSliceMut::new(&mut [0])], offset, ReadWriteFlags::NOWAIT);
    read == Err(Errno::AGAIN)
}

#[cfg(not(target_os = "linux"))]
fn would_wait(_file: &File, _offset: u64) -> bool {
    false
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, offset)
}

#[cfg(not(any(unix, windows)))]
fn read_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    use std::io::{Read, Seek};
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _alone = CURSOR.lock();
    file.seek(io::SeekFrom::Start(offset))?;
    file.read(buffer)
}
