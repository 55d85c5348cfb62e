//! Bytes from anywhere: files, pipes, archives and encoded text.
//!
//! An [`Input`] is a file, a pipe, a slice or a reader, which gives its text whether it is stored
//! plain or compressed.
//!
//! ```
//! use std::io::Read;
//! use dual_dfa::input::{Input, Opening};
//!
//! let mut input = Input::from_bytes(b"\xFF\xFEo\0k\0");
//! let opening = Opening::of(input.peek(Opening::is_known)?, None);
//! input.decode(opening)?;
//!
//! let mut text = String::new();
//! input.read_to_string(&mut text)?;
//! assert_eq!(text, "ok");
//! # Ok::<(), dual_dfa::Error>(())
//! ```

#[cfg(feature = "archives")]
mod archive;
mod conventions;
mod encoding;
mod flow;
mod kind;
pub(crate) mod line_end;
mod open;
pub(crate) mod pipeline;
mod raw;
mod source;
mod text;

#[cfg(feature = "archives")]
pub use archive::{Compression, Compressor};
pub use conventions::Conventions;
pub use encoding::{Encoding, Opening};
pub(crate) use flow::read_some;
pub use kind::{Archive, Decompress};
pub use open::Input;
pub use source::Source;
pub use text::{Text, decode_text};
