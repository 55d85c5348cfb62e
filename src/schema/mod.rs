//! Typed tables: a [Table Schema](https://datapackage.org/standard/table-schema/), compiled into
//! one automaton and its judge.
//!
//! The *judge* of a field is plain code that reads one value, is exact, and says what is wrong.
//! The field's *automaton* takes only values that the judge takes, and nearly all that real files
//! hold, so the judge sees only the rest.

mod automaton;
pub(crate) mod descriptor;
mod field;
mod model;
mod package;
mod pattern;
mod read;
mod rules;
pub(crate) mod table;
pub(crate) mod value;

pub(crate) use self::automaton::Values;
pub use self::field::Field;
pub(crate) use self::model::{FieldsMatch, Key};
pub use self::package::{Descriptor, Package, Resource};
pub use self::read::Schema;
