//! Taking each line of an input as a word, as `grep -x` does.
//!
//! ```
//! use dual_dfa::input::Input;
//! use dual_dfa::lines::LineFilter;
//! use dual_dfa::{Error, Language};
//!
//! let errors = Language::pattern(r"\berror\b")?.anywhere();
//! let filter = LineFilter::builder().line_numbers(true).build(&errors)?;
//!
//! let mut found = Vec::new();
//! filter.for_each(&mut Input::from_bytes(b"no errors\nan error\n"), |lines| {
//!     for line in lines.iter() {
//!         found.push((line.number(), line.bytes()?.into_owned()));
//!     }
//!     Ok::<(), Error>(())
//! })?;
//! assert_eq!(found, [(Some(2), b"an error".to_vec())]);
//! # Ok::<(), Error>(())
//! ```
//!
//! The input is cut into blocks wherever the block size falls. The whole lines within a block need
//! nothing from any other block, so any thread can judge them. The blocks are then put together in
//! order, with the lines that cross their edges.

mod ascii;
mod backlog;
mod builder;
mod dfa;
mod engine;
mod filter;
mod group;
mod head;
mod judge;
mod literal;
mod open;
mod piece;
mod rules;
mod scanner;
mod singly;
mod splice;
mod tally;
mod text;

pub use self::builder::LineFilterBuilder;
pub use self::filter::LineFilter;
pub use self::group::{Line, Lines};
pub(crate) use self::rules::{FinalCr, LineRequest, LineRules};
pub(crate) use self::scanner::LineScanner;
pub use self::tally::Tally;
