//! What the user has said about line ends, marks and encodings.

use super::encoding::{Encoding, Opening};

/// What the user has said about line ends, byte-order marks and encodings.
///
/// By default a file is read the way the person who saved it meant it, wherever the language has no
/// use for the bytes in question: a mark is skipped, UTF-16 is decoded, CR LF is read as LF, and
/// one final line end is dropped.
///
/// ```
/// let mut conventions = dual_dfa::input::Conventions::default();
/// conventions.encoding = Some("windows-1252".parse()?);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conventions {
    /// Take every byte as it is, unless one of the other fields says otherwise.
    pub exact: bool,
    /// Read each CR LF as LF, whatever the language.
    pub crlf: bool,
    /// Decode from this encoding and skip its mark, whatever the language.
    pub encoding: Option<Encoding>,
}

impl Conventions {
    /// What to skip and decode in an input that begins with `first`, which is
    /// [enough to tell](Opening::is_known). `is_used` says whether the language has a use for an
    /// encoding's mark.
    pub(crate) fn opening(self, first: &[u8], is_used: impl FnOnce(Encoding) -> bool) -> Opening {
        match (self.encoding, Encoding::of_mark(first)) {
            (None, Some(marked)) if self.exact || is_used(marked) => Opening::default(),
            (forced, _) => Opening::of(first, forced),
        }
    }
}
