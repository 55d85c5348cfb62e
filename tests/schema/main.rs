//! Table Schemas: how they are read, and how each field judges its values.

mod constraints;
mod descriptors;
#[cfg(feature = "cli")]
mod differential;
#[cfg(feature = "cli")]
mod generate;
mod patterns;
mod types;

use dual_dfa::schema::{Field, Schema};

/// A field in YAML, without its name and its braces.
fn field(properties: &str) -> Field {
    let schema = Schema::parse(format!("fields: [{{name: x, {properties}}}]"));
    schema.unwrap_or_else(|error| panic!("{properties}: {error}")).fields()[0].clone()
}

#[track_caller]
fn assert_judges(properties: &str, sound: &[&str], bad: &[&str]) {
    let field = field(properties);
    for value in sound {
        assert_eq!(field.check(value), Ok(()), "{properties}");
    }
    for value in bad {
        assert!(field.check(value).is_err(), "{properties} takes {value:?}");
    }
}

/// The cause and the message of a value's fault.
fn fault(properties: &str, value: &str) -> String {
    let fault = field(properties).check(value).expect_err(value);
    format!("{}: {}", fault.cause(), fault.message())
}
