//! Advice on a limit that was passed.

use anyhow::anyhow;
use dual_dfa::{Error, ErrorKind};

/// Whether the limit that was passed is the one that --size-limit moves. Every limit's error
/// names it.
pub fn is_over_size_limit(error: &Error) -> bool {
    error.kind() == ErrorKind::Limit && error.to_string().contains("the size limit")
}

/// Says what to do about a construction that did not fit.
pub fn with_advice(error: Error) -> anyhow::Error {
    match is_over_size_limit(&error) {
        true => anyhow!("{error}; raise it with --size-limit"),
        false => error.into(),
    }
}
