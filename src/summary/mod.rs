//! Summaries: the state maps of the pieces of one input, made anywhere and joined in one place.
//!
//! State maps compose, so pieces can be scanned in any order, on any machines. A [`Summary`] is
//! written as one line of JSON, a stored format that `docs/clusters-and-gpus.md` defines. Pieces
//! are exact bytes: the verdict is that of [`Scanner::scan`](crate::Scanner::scan) on the whole.
//!
//! ```
//! use dual_dfa::Scanner;
//! use dual_dfa::summary::{Summarizer, Summary};
//!
//! let summarizer = Summarizer::new(&Scanner::from_pattern("(0011)*")?)?;
//! let word = b"001100100011";
//! let lines = [
//!     summarizer.summarize(&word[5..], 5..12, 12)?.to_string(),
//!     summarizer.summarize(&word[..5], 0..5, 12)?.to_string(),
//! ];
//!
//! let summaries = [lines[0].parse::<Summary>()?, lines[1].parse()?];
//! let joined = summarizer.join(&summaries)?;
//! assert!(!joined.is_accepted());
//! assert_eq!(joined.piece(), Some(5..12));
//! assert_eq!(joined.locate(&word[5..])?, Some(7));
//! # Ok::<(), dual_dfa::Error>(())
//! ```

mod canonical;
mod join;
mod line;
mod reader;
mod summarizer;

pub use join::Joined;
pub use line::Summary;
pub use summarizer::Summarizer;
