//! Opening the inputs that a command is given.

mod archive;
mod bar;
mod driver;
mod identity;
mod options;
mod output;
mod progress;
mod turns;
mod walk;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dual_dfa::check::escape;
use dual_dfa::input::Source;
use dual_dfa::input::{Decoder, Opening};

pub use driver::Driver;
pub use options::{InputArgs, TextArgs};
pub use output::OutputFile;
use progress::{Metered, Progress};
pub use turns::Out;
pub use walk::{Files, WalkArgs};

/// The most that one read asks for while peeking.
const PEEK_STEP: usize = 4 << 10;

/// A file up to this size is read in one go.
const SMALL_FILE: u64 = 64 << 10;

/// The paths to read: standard input when none is given.
pub fn paths(given: Vec<OsString>) -> Vec<PathBuf> {
    if given.is_empty() { vec!["-".into()] } else { given.into_iter().map(PathBuf::from).collect() }
}

/// What to call `path` in a message.
pub fn name(path: &Path) -> String {
    if is_stdin(path) {
        "(standard input)".into()
    } else {
        escape(path.as_os_str().as_encoded_bytes())
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens `path`, or standard input for `-`. Errors do not name the path.
pub fn open(path: &Path, args: &InputArgs) -> anyhow::Result<dual_dfa::input::Input<'static>> {
    use dual_dfa::input::{Decompress, Input};
    match if is_stdin(path) { Input::stdin() } else { Input::open(path) } {
        Ok(input) if args.no_decompress => Ok(input.decompress(Decompress::Never)),
        Ok(input) => Ok(input),
        Err(_) if !is_stdin(path) && path.is_dir() => {
            anyhow::bail!("is a directory; scan and filter read the files in it with -r")
        }
        Err(error) => Err(error.into()),
    }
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
    /// A word or a small file, and how much of it has been read.
    Memory(Cursor<Vec<u8>>),
    /// What follows `peeked`.
    Reader(Box<dyn Read + Send>),
}

impl Input {
    /// Opens `path`, or standard input for `-`. Errors do not name the path.
    pub fn open(path: &Path, args: &InputArgs) -> io::Result<Input> {
        let mut file = if is_stdin(path) { stdin()? } else { File::open(path)? };
        let source = Source::file(&file).map_err(advise)?;
        let start =
            if source.is_some() && is_stdin(path) { (&file).stream_position()? } else { 0 };
        let rest = source.map(|whole| after(whole, start));
        let progress = Arc::new(Progress::new(rest.map(|rest| rest.len())));
        let format = archive::Format::of(path).filter(|_| !args.no_decompress);
        let body = match (format, rest) {
            (Some(format), _) => Body::Reader(format.open(Metered(file, progress.clone()))?),
            (None, Some(rest)) if rest.len() <= SMALL_FILE => {
                Body::Memory(Cursor::new(rest.read(0..rest.len(), &mut Vec::new())?.to_vec()))
            }
            (None, Some(_)) => Body::File { file, start },
            (None, None) => {
                // A regular file that reports no size is empty, unless it is one of /proc.
                let mut first = [0; 1];
                let is_regular = file.metadata()?.is_file();
                let count = if is_regular { file.read(&mut first)? } else { 0 };
                if is_regular && count == 0 {
                    return Ok(Input::word(Vec::new()));
                }
                let all = Cursor::new(first).take(count as u64).chain(file);
                Body::Reader(Box::new(Metered(all, progress.clone())))
            }
        };
        Ok(Input { body, peeked: Vec::new(), must_reach_end: format.is_some(), progress })
    }

    /// An input that holds `bytes`.
    pub fn word(bytes: Vec<u8>) -> Input {
        let (body, progress) = (Body::Memory(Cursor::new(bytes)), Arc::new(Progress::new(None)));
        Input { body, peeked: Vec::new(), must_reach_end: false, progress }
    }

    /// What is left of a regular file; `None` for an input that can only be read in order.
    pub fn source(&self) -> io::Result<Option<Source<'_>>> {
        Ok(match &self.body {
            Body::File { file, start } => Source::file(file)?.map(|whole| after(whole, *start)),
            Body::Memory(bytes) => Some(after(Source::slice(bytes.get_ref()), bytes.position())),
            Body::Reader(_) => None,
        })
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
                Body::Memory(bytes) => {
                    (&bytes.get_ref()[bytes.position() as usize + known..]).read(&mut more)
                }
                Body::Reader(reader) => reader.read(&mut more),
            };
            match count {
                Ok(0) => {
                    // A terminal that is asked again after its end waits again.
                    if let Body::Reader(reader) = &mut self.body {
                        *reader = Box::new(io::empty());
                    }
                    break;
                }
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

    /// Whether it is an archive or an encoded text, which may prove corrupt at its very end.
    pub fn must_reach_end(&self) -> bool {
        self.must_reach_end
    }

    /// Reads an archive or an encoded text to its end, before an early verdict is believed.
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

    /// Gives a way to write to the terminal with the bar out of the way.
    pub fn hider(&self) -> impl Fn(&mut dyn FnMut() -> bool) -> bool + Sync + use<> {
        let progress = self.progress.clone();
        move |write| progress.hidden(write)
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
            Body::Memory(bytes) => bytes.read(buffer)?,
            Body::Reader(reader) if self.peeked.is_empty() => reader.read(buffer)?,
            Body::Reader(_) => self.peeked.as_slice().read(buffer)?,
        };
        self.peeked.drain(..count.min(self.peeked.len()));
        Ok(count)
    }
}

fn after(whole: Source<'_>, start: u64) -> Source<'_> {
    whole.part(whole.len().min(start)..whole.len())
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
