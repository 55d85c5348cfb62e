//! The crate's one error type.

use std::{fmt, io};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A pattern is malformed, or uses a feature that is not supported.
    Pattern,
    /// An automaton file, a rules file or a summary is malformed.
    Format,
    /// Construction would pass a limit. The message names it.
    Limit,
    /// The input could not be read, or shrank while it was read.
    Io,
    /// The mode, kernel or device that was asked for cannot run here or on this input.
    Unsupported,
    /// Things that must belong together do not, such as state maps of two languages.
    Mismatch,
}

/// A failure, with a message that names its cause. A rejected word is a verdict, not an error.
///
/// ```
/// use dual_dfa::{ErrorKind, Language};
///
/// assert_eq!(Language::pattern("(a").unwrap_err().kind(), ErrorKind::Pattern);
/// ```
#[derive(Debug)]
pub struct Error(Repr);

#[derive(Debug)]
enum Repr {
    Message(ErrorKind, String),
    Io(io::Error),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Repr::Message(kind, message.into()))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Repr::Message(kind, _) => kind,
            Repr::Io(_) => ErrorKind::Io,
        }
    }

    /// The underlying error, when reading failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.0 {
            Repr::Message(..) => None,
            Repr::Io(error) => Some(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Message(_, message) => f.write_str(message),
            Repr::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error(Repr::Io(error))
    }
}
