//! Telling whether two names mean one file.

use std::path::Path;

use super::is_stdin;

/// What a regular file is known by, whatever it is called.
#[derive(Debug, PartialEq, Eq)]
pub struct Identity(Key);

impl Identity {
    /// `-` is standard input.
    pub fn of_input(path: &Path) -> Option<Identity> {
        if is_stdin(path) { of_stream(std::io::stdin()) } else { of_path(path) }.map(Identity)
    }

    /// `-` is standard output.
    pub fn of_output(path: &Path) -> Option<Identity> {
        if is_stdin(path) { of_stream(std::io::stdout()) } else { of_path(path) }.map(Identity)
    }
}

#[cfg(unix)]
use by_inode::{Key, of_path, of_stream};
#[cfg(not(unix))]
use by_path::{Key, of_path, of_stream};

#[cfg(unix)]
mod by_inode {
    use std::fs::{self, File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    /// The device and the inode.
    pub type Key = (u64, u64);

    fn key(metadata: Metadata) -> Option<Key> {
        metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
    }

    pub fn of_path(path: &Path) -> Option<Key> {
        key(fs::metadata(path).ok()?)
    }

    pub fn of_stream(stream: impl AsFd) -> Option<Key> {
        key(File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
    }
}

/// The standard library tells no more than the path here.
#[cfg(not(unix))]
mod by_path {
    use std::path::{Path, PathBuf};

    pub type Key = PathBuf;

    pub fn of_path(path: &Path) -> Option<Key> {
        path.canonicalize().ok().filter(|path| path.is_file())
    }

    pub fn of_stream<S>(_stream: S) -> Option<Key> {
        None
    }
}
