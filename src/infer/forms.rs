//! The forms that a column may have, narrowest first. A set of them is one bit for each.

use std::sync::LazyLock;

use serde_json::{Value, json};

use crate::schema::table::forms::{TRUTHS, is_grouped, layouts};
use crate::schema::{Field, Schema};

pub(super) type Set = u128;

/// The numbers come first, since most values are told without a judge. Bit 0 is the plain integer.
const NUMBER: Set = 1 << 1;
pub(super) const DECIMAL_COMMA: Set = 1 << 2;
pub(super) const GROUPED_INTEGER: Set = 1 << 3;
const GROUPED_NUMBER: Set = 1 << 4;
const GROUPED_BY_POINTS: Set = 1 << 5;
const NUMBERS: Set = (1 << 6) - 1;

/// A longer number behind a plus sign is taken for that of a telephone.
const SIGNED_DIGITS: usize = 7;

/// A type with its format.
#[derive(Debug)]
pub(super) struct Form {
    /// The properties of a field that has it.
    pub properties: Value,
    field: Field,
    /// What is asked of a value beyond the type, so that chance does not pass for it.
    is_typical: fn(&str) -> bool,
}

pub(super) static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    type Test = fn(&str) -> bool;
    let any: Test = |_| true;
    let by_commas: Test = |value| is_grouped(value, ',', '.');
    let mut forms: Vec<(Value, Test)> = vec![
        (json!({"type": "integer"}), any),
        (json!({"type": "number"}), any),
        (json!({"type": "number", "decimalChar": ","}), any),
        (json!({"type": "integer", "groupChar": ","}), by_commas),
        (json!({"type": "number", "groupChar": ","}), by_commas),
        (json!({"type": "number", "decimalChar": ",", "groupChar": "."}), |value| {
            is_grouped(value, '.', ',')
        }),
        (json!({"type": "boolean"}), |value| value.len() > 1),
    ];
    let truth =
        |[yes, no]: &[&[&str]; 2]| json!({"type": "boolean", "trueValues": yes, "falseValues": no});
    forms.extend(TRUTHS[1..].iter().map(|words| (truth(words), any)));
    forms.extend(
        ["date", "datetime", "time", "yearmonth", "duration"]
            .map(|name| (json!({"type": name}), any)),
    );
    // With a zone such as `Z` or `+01:00`, these would only repeat the default format.
    let has_bare_zone: Test = |value| matches!(value.as_bytes(), [.., b'+' | b'-', _, _, _, _]);
    for (name, layout) in layouts().filter(|(_, layout)| layout != "%Y%m%d") {
        let is_near_default = layout.starts_with("%Y-%m-%dT%H:%M:%S");
        forms.push((
            json!({"type": name, "format": layout}),
            if is_near_default { has_bare_zone } else { any },
        ));
    }
    forms.extend([
        (json!({"type": "string", "format": "uuid"}), (|value| value.len() == 36) as Test),
        (json!({"type": "string", "format": "email"}), any),
        (json!({"type": "string", "format": "uri"}), |value| value.contains("://")),
        (json!({"type": "object"}), |value| value.starts_with('{')),
        (json!({"type": "array"}), |value| value.starts_with('[')),
    ]);
    assert!(forms.len() < Set::BITS as usize, "each form has a bit");

    let mut fields: Vec<Value> = forms.iter().map(|(properties, _)| properties.clone()).collect();
    for (number, field) in fields.iter_mut().enumerate() {
        field["name"] = number.to_string().into();
    }
    let schema =
        Schema::parse(json!({ "fields": fields }).to_string()).expect("the forms are sound");
    let form = |((properties, is_typical), field): ((Value, Test), &Field)| Form {
        properties,
        field: field.clone(),
        is_typical,
    };
    forms.into_iter().zip(schema.fields()).map(form).collect()
});

pub(super) fn all() -> Set {
    (1 << FORMS.len()) - 1
}

pub(super) fn members(mut set: Set) -> impl Iterator<Item = &'static Form> {
    std::iter::from_fn(move || {
        let form = FORMS.get(set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(form)
    })
}

/// Those of `set` that `value` has.
#[inline]
pub(super) fn narrow(set: Set, value: &[u8]) -> Set {
    if set & NUMBERS == 0 {
        return by_judges(set, value);
    }
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let unsigned = value.strip_prefix(b"-").or(value.strip_prefix(b"+")).unwrap_or(value);
    let whole = digits(unsigned);
    let (numbers, unsure) = match &unsigned[whole..] {
        // A code such as 00123 would lose its zeros.
        _ if whole > 1 && unsigned[0] == b'0' => (0, 0),
        [] if whole > SIGNED_DIGITS && value[0] == b'+' => (0, 0),
        [] if whole > 0 => (NUMBERS, 0),
        [b'.', fraction @ ..]
            if whole > 0 && !fraction.is_empty() && digits(fraction) == fraction.len() =>
        {
            let may_be_grouped = fraction.len() == 3 && whole <= 3 && unsigned[0] != b'0';
            (NUMBER | GROUPED_NUMBER | if may_be_grouped { GROUPED_BY_POINTS } else { 0 }, 0)
        }
        [.., b'.' | b','] => (0, 0),
        _ if matches!(value.trim_ascii_start(), [b'0', b'0'..=b'9', ..]) => (0, 0),
        _ => (0, NUMBERS),
    };
    set & numbers | by_judges(set & (unsure | !NUMBERS), value)
}

#[inline]
fn by_judges(mut set: Set, value: &[u8]) -> Set {
    if set == 0 {
        return 0;
    }
    let (Ok(value), mut kept) = (str::from_utf8(value), 0) else { return 0 };
    while set != 0 {
        let (form, bit) = (&FORMS[set.trailing_zeros() as usize], set & set.wrapping_neg());
        if (form.is_typical)(value) && form.field.kind().check(value).is_ok() {
            kept |= bit;
        }
        set ^= bit;
    }
    kept
}
