//! The scanner, in every mode and on every kernel, against the definitions.

mod engines;
mod inputs;
mod oracle;
mod properties;
