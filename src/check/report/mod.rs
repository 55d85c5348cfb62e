//! What a check came to, as data and as people read it.
//!
//! A scan gives only a byte offset. A [`Site`] adds the bytes around it, its [`Position`] and a
//! head that stands just before it. All the rest is found by asking that head what could follow,
//! so a report does not depend on the plan that led to it, and needs no DFA.

mod counts;
mod excerpt;
mod expected;
mod found;
mod head;
mod rejection;
mod render;
mod site;
mod verdict;

pub use counts::{FaultCount, RecordCounts};
pub use excerpt::escape;
pub(crate) use excerpt::{AFTER, BEFORE};
pub(crate) use expected::Expectations;
pub use found::Found;
pub(crate) use head::Head;
pub use rejection::Rejection;
pub(crate) use rejection::Unit;
pub use render::Rendered;
pub(crate) use site::{NEAR, Site};
pub use verdict::Report;
pub(crate) use verdict::{HowRead, Others};
