//! Opening the inputs that a command is given.

mod archive;
mod options;
mod progress;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dual_dfa::scan::Source;
use dual_dfa::scan::text::{Decoder, Opening};

pub use options::{InputArgs, TextArgs};
use progress::{Metered, Progress};

/// The most that one read asks for while peeking.
const PEEK_STEP: usize = 4 << 10;

/// The paths to read: standard input when none is given.
pub fn paths(given: Vec<OsString>) -> Vec<PathBuf> {
    if given.is_empty() { vec!["-".into()] } else { given.into_iter().map(PathBuf::from).collect() }
}

/// What to call `path` in a message.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "(standard input)".into() } else { path.display().to_string() }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// An open input. Every input can be read in order; a regular file is a [`Source`] too.
pub struct Input {
    body: Body,
    /// The first bytes of what is left, as far as they have been looked at.
    peeked: Vec<u8>,
    must_reach_end: bool,
    progress: Arc<Progress>,
}

enum Body {
    /// A regular file, whose cursor stands at `start`.
    File { file: File, start: u64 },
    /// What follows `peeked`.
    Reader(Box<dyn Read + Send>),
}

impl Input {
    /// Opens `path`, or standard input for `-`. Errors do not name the path.
    pub fn open(path: &Path, args: &InputArgs) -> io::Result<Input> {
        let mut file = if is_stdin(path) { stdin()? } else { File::open(path)? };
        let length = Source::file(&file).map_err(advise)?.map(|source| source.len());
        let start = if length.is_some() && is_stdin(path) { file.stream_position()? } else { 0 };
        let progress = Arc::new(Progress::new(length.map(|length| length.saturating_sub(start))));
        let format = archive::Format::of(path).filter(|_| !args.no_decompress);
        let body = match (format, length) {
            (Some(format), _) => Body::Reader(format.open(Metered(file, progress.clone()))?),
            (None, Some(_)) => Body::File { file, start },
            (None, None) => Body::Reader(Box::new(Metered(file, progress.clone()))),
        };
        Ok(Input { body, peeked: Vec::new(), must_reach_end: format.is_some(), progress })
    }

    /// What is left of a regular file; `None` for an input that can only be read in order.
    pub fn source(&self) -> io::Result<Option<Source<'_>>> {
        let Body::File { file, start } = &self.body else { return Ok(None) };
        Ok(Source::file(file)?.map(|whole| whole.part(whole.len().min(*start)..whole.len())))
    }

    /// The first bytes, which stay to be read: as many as come before `is_enough` says so or the
    /// input ends. It waits for no more than that.
    pub fn peek(&mut self, mut is_enough: impl FnMut(&[u8]) -> bool) -> io::Result<&[u8]> {
        while !is_enough(&self.peeked) {
            let known = self.peeked.len();
            let mut more = vec![0; known.max(PEEK_STEP)];
            let count = match &mut self.body {
                Body::File { file, start } => {
                    file.seek(SeekFrom::Start(*start + known as u64))?;
                    let count = file.read(&mut more);
                    file.seek(SeekFrom::Start(*start))?;
                    count
                }
                Body::Reader(reader) => reader.read(&mut more),
            };
            match count {
                Ok(0) => break,
                Ok(count) => self.peeked.extend(&more[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.peeked)
    }

    /// The text after the mark, in UTF-8. A file that is not decoded is still a [`Source`].
    pub fn into_text(mut self, opening: Opening) -> io::Result<Input> {
        self.read_exact(&mut vec![0; opening.skip])?;
        let Some(encoding) = opening.decode else { return Ok(self) };
        let progress = self.progress.clone();
        let body = Body::Reader(Box::new(Decoder::new(self, encoding, opening.skip as u64)));
        Ok(Input { body, peeked: Vec::new(), must_reach_end: true, progress })
    }

    /// Reads an archive or an encoded text to its end, where it may yet prove corrupt. Call it
    /// before a verdict that was reached early is believed.
    pub fn finish(&mut self) -> io::Result<()> {
        if self.must_reach_end {
            io::copy(self, &mut io::sink())?;
        }
        Ok(())
    }

    /// Shows a bar on standard error, if that is a terminal and the reading takes long. The bar
    /// goes when the input is dropped.
    pub fn show_progress(&self, name: &str) {
        self.progress.show(name);
    }

    /// Counts bytes that were read through [`Input::source`]. Those read in order count themselves.
    pub fn advance(&self) -> impl Fn(u64) + Sync + use<> {
        let progress = self.progress.clone();
        move |bytes| progress.advance(bytes)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.body {
            Body::File { file, start } => {
                let count = file.read(buffer)?;
                *start += count as u64;
                self.progress.advance(count as u64);
                count
            }
            Body::Reader(reader) if self.peeked.is_empty() => reader.read(buffer)?,
            Body::Reader(_) => self.peeked.as_slice().read(buffer)?,
        };
        self.peeked.drain(..count.min(self.peeked.len()));
        Ok(count)
    }
}

fn advise(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::IsADirectory => {
            io::Error::new(error.kind(), "is a directory; name the files in it, as in DIR/*")
        }
        _ => error,
    }
}

/// Standard input as a file, with no buffer in between.
fn stdin() -> io::Result<File> {
    #[cfg(not(windows))]
    let owned = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    owned.map(File::from)
}
