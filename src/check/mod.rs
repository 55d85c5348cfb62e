//! A file as people mean it: text conventions, and faults as data.

#![doc(hidden)]

pub mod report;
pub use report::escape;
pub mod text;
