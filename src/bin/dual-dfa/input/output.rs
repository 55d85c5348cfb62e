//! A file that appears whole or not at all.
//!
//! It is written beside its place and renamed at the end. On Linux it has no name until then, so
//! nothing is left however the program ends. Elsewhere a handler of signals removes it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use anyhow::Context;
use dual_dfa::input::{Compression, Compressor};
use tempfile::TempPath;

use super::identity::Identity;
use super::{is_stdin, name};

/// Writes are gathered up to this size.
const BUFFER: usize = 128 << 10;

/// A file up to this size reaches the disk before it replaces another. For a longer one that would
/// take longer than the scan.
const SYNCED: u64 = 1 << 20;

/// An output that the user named. Its errors name it.
pub struct OutputFile {
    name: String,
    /// Absent once it is finished.
    writer: Option<Writer>,
    /// Absent for a device or a pipe, which is written as it is.
    draft: Option<Draft>,
}

enum Writer {
    Plain(BufWriter<File>),
    Compressed(Compressor<BufWriter<File>>),
}

/// A file that is to take the place of `target`.
struct Draft {
    file: File,
    /// Its name meanwhile, if it needs one.
    path: Option<TempPath>,
    target: PathBuf,
}

impl OutputFile {
    /// Begins to write `path`, compressed if it ends in .gz, .bgz or .zst.
    pub fn create(path: &Path) -> anyhow::Result<OutputFile> {
        let create = || -> anyhow::Result<OutputFile> {
            let compression = Compression::of_name(path)?;
            let (file, draft) = open(path)?;
            let file = BufWriter::with_capacity(BUFFER, file);
            let writer = match compression {
                Some(format) => Writer::Compressed(Compressor::new(file, format)?),
                None => Writer::Plain(file),
            };
            Ok(OutputFile { name: name(path), writer: Some(writer), draft })
        };
        create().with_context(|| format!("cannot write {}", name(path)))
    }

    /// Whether two outputs would be one file. Either may be `-`, or not be there yet.
    pub fn are_one(first: &Path, second: &Path) -> bool {
        match (Identity::of_output(first), Identity::of_output(second)) {
            (None, None) if is_stdin(first) || is_stdin(second) => first == second,
            (None, None) if !first.exists() => {
                matches!((place_of(first), place_of(second)), (Ok(a), Ok(b)) if a == b)
            }
            (first, second) => first.is_some() && first == second,
        }
    }

    /// Writes all that is left, so that a full disk shows now. Of several files that belong
    /// together, finish all before committing any.
    pub fn finish(&mut self) -> anyhow::Result<()> {
        let mut finish = || -> anyhow::Result<()> {
            match self.writer.take() {
                Some(Writer::Plain(mut file)) => file.flush()?,
                Some(Writer::Compressed(compressor)) => compressor.finish()?.flush()?,
                None => return Ok(()),
            }
            match &self.draft {
                Some(draft) if draft.target.exists() && draft.file.metadata()?.len() <= SYNCED => {
                    Ok(draft.file.sync_all()?)
                }
                _ => Ok(()),
            }
        };
        finish().with_context(|| format!("cannot write {}", self.name))
    }

    /// Makes the file appear. If it is dropped instead, what was there stays.
    pub fn commit(mut self) -> anyhow::Result<()> {
        self.finish()?;
        let placed = self.draft.take().map_or(Ok(()), Draft::put_in_place);
        placed.with_context(|| format!("cannot write {}", self.name))
    }

    fn with<T>(&mut self, call: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        let outcome = match self.writer.as_mut().expect("nothing is written after the end") {
            Writer::Plain(file) => call(file),
            Writer::Compressed(compressor) => call(compressor),
        };
        outcome.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|writer| writer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(|writer| writer.flush())
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    let is_stream = streams.iter().any(|stream| path.starts_with(stream));
    // Opening what is there asks for permission to write it, and changes nothing.
    let old = match File::options().append(true).open(path) {
        Ok(file) if is_stream || !file.metadata()?.is_file() => return Ok((file, None)),
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let draft = Draft::new(place_of(path)?)?;
    if let Some(permissions) = old {
        draft.file.set_permissions(permissions)?;
    }
    Ok((draft.file.try_clone()?, Some(draft)))
}

/// Where a file of this name is or would be. A symbolic link stays one, and its target is written.
fn place_of(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    let is_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
    let name = path.file_name().filter(|_| !is_folder).ok_or(io::ErrorKind::IsADirectory)?;
    Ok(fs::canonicalize(folder_of(&path))?.join(name))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

impl Draft {
    fn new(target: PathBuf) -> io::Result<Draft> {
        if let Some(file) = nameless::create(folder_of(&target)) {
            return Ok(Draft { file, path: None, target });
        }
        static HANDLER: Once = Once::new();
        // Without the handler a signal leaves a hidden file, but still no half of the output.
        HANDLER.call_once(|| drop(ctrlc::set_handler(remove_unfinished_and_exit)));
        let mut unfinished = unfinished();
        let made = temporary().make_in(folder_of(&target), |path| File::create_new(path))?;
        let (file, path) = made.into_parts();
        unfinished.push(path.to_path_buf());
        Ok(Draft { file, path: Some(path), target })
    }

    fn put_in_place(self) -> io::Result<()> {
        let link = |path: &Path| nameless::link(&self.file, path);
        let path = match self.path {
            Some(path) => path,
            None => temporary().make_in(folder_of(&self.target), link)?.into_temp_path(),
        };
        drop(self.file);
        path.persist(&self.target).map_err(|failure| failure.error)
    }
}

fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".dual-dfa-");
    builder
}

/// The drafts that have a name.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether a file of this name is one that is being written.
pub(super) fn is_unfinished(name: &OsStr) -> bool {
    unfinished().iter().any(|path| path.file_name() == Some(name))
}

fn remove_unfinished_and_exit() {
    /// What a shell reports of a command that was interrupted.
    const INTERRUPTED: i32 = 130;
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(INTERRUPTED);
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` where the file system cannot do it, or the file could not be given a name later.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
