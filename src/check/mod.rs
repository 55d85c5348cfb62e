//! Checking a file as people mean it, as `dual-dfa scan` does.
//!
//! A [`Scanner`](crate::Scanner) takes bytes as they are, and answers with an offset. A [`Checker`]
//! reads archives, byte-order marks and CR LF, learns a table's shape from its start, checks what
//! no automaton can, and answers with a [`Report`].
//!
//! ```
//! use dual_dfa::check::{Cause, Checker};
//! use dual_dfa::preset::Preset;
//!
//! let checker = Checker::new("csv".parse::<Preset>()?)?;
//! let report = checker.check_slice(b"id,name\n1,Lee, A.\n")?;
//!
//! let rejection = report.rejection().unwrap();
//! assert_eq!((rejection.line(), rejection.column()), (2, 6));
//! assert_eq!(rejection.cause(), Cause::FieldCount);
//! print!("{}", report.display("people.csv"));
//! # Ok::<(), dual_dfa::Error>(())
//! ```
//!
//! To find every bad record, or to part the sound ones from the bad, see [`Check::records`].

mod checker;
mod compiled;
mod criteria;
mod every;
mod explain;
mod first;
mod first_bad;
mod lines;
mod narrowed;
mod open;
mod origin;
mod parts;
pub(crate) mod records;
pub(crate) mod report;
mod select;
mod text;

pub use checker::{Checker, CheckerBuilder};
pub use criteria::Criteria;
pub use open::Check;
pub use parts::{BadRecord, Part};
pub use report::{FaultCount, Found, RecordCounts, Rejection, Rendered, Report, escape};
pub use select::Record;

pub use crate::preset::{Cause, Fault};
