//! Bytes from anywhere: files, pipes, archives and encoded text.

#![doc(hidden)]

mod conventions;
mod encoding;
mod source;

pub use conventions::Conventions;
pub use encoding::{Decoder, Encoding, Opening};
pub use source::Source;
