//! The types of Table Schema: from the text of a cell to the value that it stands for.

pub(crate) mod calendar;
pub(crate) mod decimal;
mod document;
pub(crate) mod duration;
pub(crate) mod geo;
mod iso;
mod kind;
pub(crate) mod layout;
pub(crate) mod number;
pub(crate) mod strptime;
pub(crate) mod text;
mod why;

pub(crate) use self::kind::{Bound, Json, Kind, Logical, Period};
pub(crate) use self::why::Why;
