//! How large an automaton file may be.

use crate::{Error, ErrorKind};

/// The largest file, in bytes.
pub const MAX_FILE_SIZE: usize = 128 << 20;
/// The most states in a file.
pub const MAX_STATES: usize = 1 << 21;
/// The most arcs in a file, where an arc counts once for each range of characters that it reads.
pub const MAX_ARCS: usize = 1 << 23;
/// How deep XML elements and DOT subgraphs may nest.
pub const MAX_DEPTH: usize = 64;

pub fn too_many_arcs() -> Error {
    let message = format!(
        "the automaton has more than {MAX_ARCS} arcs, counting one for each range of characters"
    );
    Error::new(ErrorKind::Limit, message)
}
