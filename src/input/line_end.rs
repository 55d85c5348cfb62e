//! Line ends: LF and CR LF.

use std::borrow::Cow;

use memchr::{memchr, memmem};

/// The length of the LF or CR LF with which `bytes` end.
pub(crate) fn final_line_end(bytes: &[u8]) -> usize {
    match bytes {
        [.., b'\r', b'\n'] => 2,
        [.., b'\n'] => 1,
        _ => 0,
    }
}

pub(crate) fn holds_crlf(bytes: &[u8]) -> bool {
    memmem::find(bytes, b"\r\n").is_some()
}

/// Whether `at` lies between the CR and the LF of a line end.
pub(crate) fn splits_crlf(bytes: &[u8], at: usize) -> bool {
    at > 0 && bytes[at - 1..].starts_with(b"\r\n")
}

/// `bytes` with LF for each CR LF.
pub(crate) fn fold_crlf(bytes: &[u8]) -> Cow<'_, [u8]> {
    if memchr(b'\r', bytes).is_none() {
        return Cow::Borrowed(bytes);
    }
    let (mut text, mut done) = (Vec::with_capacity(bytes.len()), 0);
    for at in memmem::find_iter(bytes, b"\r\n") {
        text.extend_from_slice(&bytes[done..at]);
        done = at + 1;
    }
    text.extend_from_slice(&bytes[done..]);
    Cow::Owned(text)
}

/// How many of `bytes` make the first `folded` bytes of [`fold_crlf`]'s result.
pub(crate) fn unfolded_length(bytes: &[u8], folded: usize) -> usize {
    memmem::find_iter(bytes, b"\r\n").fold(folded, |length, at| length + usize::from(at < length))
}
