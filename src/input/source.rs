//! Inputs that can be read at any offset.

use std::fs::File;
use std::io;
use std::ops::Range;

/// A slice, or a range of a regular file. Offsets count from the source's own first byte.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a>(Repr<'a>);

#[derive(Clone, Copy, Debug)]
enum Repr<'a> {
    Slice(&'a [u8]),
    File { file: &'a File, start: u64, len: u64 },
}

/// Files in `/proc` and `/sys` report sizes up to a page that are not theirs.
const LARGEST_FALSE_SIZE: u64 = 64 << 10;

/// A slice longer than this is taken to be out of the processor's cache.
const CACHED: u64 = 2 << 20;

impl<'a> Source<'a> {
    pub fn slice(bytes: &'a [u8]) -> Source<'a> {
        Source(Repr::Slice(bytes))
    }

    /// The whole of `file` as long as it is now. `None` when it can only be read in order: a
    /// pipe, a device, or a file whose size is not what it reports.
    pub fn file(file: &'a File) -> io::Result<Option<Source<'a>>> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "is a directory"));
        }
        let len = metadata.len();
        if !metadata.is_file() || len == 0 {
            return Ok(None);
        }
        let ends_as_reported = || matches!(read_at(file, &mut [0; 2], len - 1), Ok(1));
        let is_true = len > LARGEST_FALSE_SIZE || ends_as_reported();
        Ok(is_true.then_some(Source(Repr::File { file, start: 0, len })))
    }

    pub fn len(&self) -> u64 {
        match self.0 {
            Repr::Slice(bytes) => bytes.len() as u64,
            Repr::File { len, .. } => len,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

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
    pub fn read<'b>(&self, range: Range<u64>, buffer: &'b mut Vec<u8>) -> io::Result<&'b [u8]>
    where
        'a: 'b,
    {
        let (file, start, len) = match self.part(range).0 {
            Repr::Slice(bytes) => {
                return Ok(if self.len() > CACHED { fetch(bytes) } else { bytes });
            }
            Repr::File { file, start, len } => (file, start, len as usize),
        };
        // The system copies fastest when both sides are aligned alike.
        const ALIGN: usize = 64;
        if buffer.len() < len + 2 * ALIGN {
            *buffer = vec![0; len + 2 * ALIGN];
        }
        let skip = buffer.as_ptr().align_offset(ALIGN).min(ALIGN) + start as usize % ALIGN;
        let bytes = &mut buffer[skip..skip + len];
        let mut done = 0;
        while done < len {
            match read_at(file, &mut bytes[done..], start + done as u64) {
                Ok(0) => {
                    let message = "the file shrank while it was read";
                    return Err(io::Error::new(io::ErrorKind::UnexpectedEof, message));
                }
                Ok(count) => done += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(bytes)
    }

    /// Asks the system to fetch `range` from the disk, where it takes such advice.
    pub fn will_need(&self, range: Range<u64>) {
        if let Repr::File { file, start, len } = self.part(range).0 {
            advise(file, start, len);
        }
    }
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
