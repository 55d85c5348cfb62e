//! One field of a schema.

use std::fmt;
use std::sync::Arc;

use super::automaton::{self, Lengths, Values};
use super::rules::Rules;
use super::value::Kind;
use super::value::decimal::PLAIN_DIGITS;
use crate::preset::{Cause, Fault};

/// One field of a [`Schema`](super::Schema): a column's name, and the rules for its values.
///
/// ```
/// use dual_dfa::preset::Cause;
/// use dual_dfa::schema::Schema;
///
/// let schema = Schema::parse("fields: [{name: size, type: number, constraints: {maximum: 90}}]")?;
/// let size = &schema.fields()[0];
/// assert!(size.check("9E1").is_ok());
/// assert_eq!(size.check("ninety").unwrap_err().cause(), Cause::Type);
/// assert_eq!(size.check("90.01").unwrap_err().message(), r#""90.01" is above the maximum 90"#);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Field {
    pub(super) name: String,
    /// Its place in the schema, from 1.
    pub(super) number: usize,
    pub(super) rules: Arc<Rules>,
}

impl Field {
    /// The name of its column.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type, such as `integer`. That is `any` if the schema gives none.
    pub fn type_name(&self) -> &str {
        self.rules.type_name
    }

    /// Whether it must have a value: it is `required`, or a part of the primary key.
    pub fn is_required(&self) -> bool {
        self.rules.is_required
    }

    /// Holds one value, without the quotes that a file may put round it, to the field's type and
    /// constraints. Whether a value is unique is not seen here.
    ///
    /// # Errors
    /// The first rule that the value breaks. The fault has no place, so its line is 0.
    #[allow(clippy::result_large_err, reason = "a fault is what callers ask for")]
    pub fn check(&self, value: &str) -> Result<(), Fault> {
        self.judge(value).map_err(|(cause, message)| {
            let fault = Fault::new(cause, 0, message).with_value(value.as_bytes());
            fault.in_field(self.number, Some(&self.name))
        })
    }

    /// As [`check`](Field::check), with the cause and the message alone.
    pub(crate) fn judge(&self, value: &str) -> Result<(), (Cause, String)> {
        self.rules.judge(value).map_err(|breach| self.rules.explain(value, breach))
    }

    /// As [`check`](Field::check), with the verdict alone.
    pub(crate) fn accepts(&self, value: &str) -> bool {
        self.rules.judge(value).is_ok()
    }

    #[inline]
    pub(crate) fn is_missing(&self, value: &str) -> bool {
        self.rules.missing.contains(value)
    }

    pub(crate) fn missing_values(&self) -> impl Iterator<Item = &str> {
        self.rules.missing.words.iter().map(String::as_str)
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.rules.kind
    }

    /// Appends bytes that are the same for two values exactly when they mean the same, as `01` and
    /// `1` do. They do not show where they end. Returns false, and appends nothing, for a value
    /// that is missing or not of the type.
    #[inline]
    pub(crate) fn write_key(&self, value: &str, out: &mut Vec<u8>) -> bool {
        if self.is_missing(value) {
            return false;
        }
        if let (Kind::Number(_), digits @ [b'1'..=b'9', ..]) = (self.kind(), value.as_bytes())
            && digits.len() <= PLAIN_DIGITS
            && digits.iter().all(u8::is_ascii_digit)
        {
            out.extend_from_slice(digits);
            return true;
        }
        self.kind().read(value).map(|value| value.write_key(out)).is_ok()
    }

    /// The same for the fields of one schema that have the same rules.
    pub(crate) fn rules_id(&self) -> usize {
        Arc::as_ptr(&self.rules).addr()
    }

    /// An automaton of at most `most_states` states, which leaves a string's greatest length to
    /// the caller. `None` if the field is left to the judge.
    pub(crate) fn automaton(&self, most_states: usize) -> Option<Values> {
        automaton::build(&self.rules, most_states, Lengths::Screened)
    }

    /// As [`automaton`](Field::automaton), but it counts the characters itself.
    pub(crate) fn whole_automaton(&self, most_states: usize) -> Option<Values> {
        automaton::build(&self.rules, most_states, Lengths::Counted)
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Field({:?}, {})", self.name, self.rules.source.to_json())
    }
}
