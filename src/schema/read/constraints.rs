//! A field's `constraints` and `categories`.

use super::property::{count, distinct, flag, list, meant, suggestion, text, unlabelled};
use crate::Result;
use crate::schema::descriptor::{Node, Value, quoted};
use crate::schema::pattern::Patterns;
use crate::schema::rules::{Choices, Rules, shown};
use crate::schema::value::geo::PointFormat;
use crate::schema::value::number::read_plain;
use crate::schema::value::{Bound, Kind, Logical, Period, Why};

pub(super) const CONSTRAINTS: [&str; 11] = [
    "required",
    "unique",
    "minLength",
    "maxLength",
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "pattern",
    "enum",
    "jsonSchema",
];

pub(super) fn is_unique(field: &Node) -> Result<bool> {
    let Some(constraints) = field.get("constraints") else { return Ok(false) };
    Ok(flag(constraints, "unique")?.unwrap_or(false))
}

/// Adds the constraints of `field` to `rules`. Unless its values are readable, only `required`
/// and `unique` can be checked.
pub(super) fn read(
    field: &Node,
    rules: &mut Rules,
    is_readable: bool,
    patterns: &mut Patterns,
) -> Result<()> {
    if let Some(node) = field.get("categories").filter(|_| is_readable) {
        let values = list(node, "categories")?.iter().map(unlabelled);
        rules.choices = Some(choices(node, "categories", values, rules)?);
    }
    let Some(constraints) = field.get("constraints") else { return Ok(()) };
    let entries = match &constraints.value {
        Value::Map(entries) => distinct(entries)?,
        // Some writers of JSON cannot tell an empty object from an empty list.
        Value::List(items) if items.is_empty() => Vec::new(),
        _ => return Err(constraints.mistake(r#""constraints" must be an object"#)),
    };
    rules.is_required |= flag(constraints, "required")?.unwrap_or(false);
    for (name, node) in entries.into_iter().filter(|(_, node)| !matches!(node.value, Value::Null)) {
        match name.as_str() {
            "required" | "unique" => {}
            _ if !CONSTRAINTS.contains(&name.as_str()) => {
                let name_shown = quoted(name);
                if let meant @ Some(_) = meant(name, CONSTRAINTS) {
                    let help = suggestion(meant);
                    return Err(node.mistake(format!("there is no constraint {name_shown}{help}")));
                }
                rules.unchecked.push(format!("the unknown constraint {name_shown} is not checked"));
            }
            _ if name == "jsonSchema" || !is_readable => {
                rules.unchecked.push(format!("the constraint {name:?} is not checked"));
            }
            _ if !applies(name, &rules.kind) => {
                let type_name = rules.type_name;
                let message = format!("{name:?} does not apply to a field of the type {type_name}");
                return Err(node.mistake(message));
            }
            "minLength" => rules.min_length = count(constraints, name)?.unwrap_or(0),
            "maxLength" => rules.max_length = count(constraints, name)?,
            "pattern" => {
                let pattern = patterns.compile(text(node, name)?);
                let at_node = |error: crate::Error| {
                    node.error(error.kind(), format!("in its pattern, {error}"))
                };
                rules.pattern = Some(pattern.map_err(at_node)?);
            }
            "enum" => {
                let listed = choices(node, name, list(node, name)?.iter(), rules)?;
                if let Some(categories) = &rules.choices
                    && let Some(at) = listed.keys.iter().position(|k| !categories.keys.contains(k))
                {
                    let value = shown(&listed.written[at]);
                    return Err(
                        node.mistake(format!(r#""enum" has {value}, which is no category"#))
                    );
                }
                rules.choices = Some(listed);
            }
            _ => rules.bounds.push(bound(node, name, &rules.kind)?),
        }
    }
    possible(constraints, rules)
}

fn applies(constraint: &str, kind: &Kind) -> bool {
    match constraint {
        "enum" => true,
        // The profile of version 1 let numbers and months have one, for the text as it stands.
        "pattern" => matches!(kind, Kind::Text(_) | Kind::Number(_) | Kind::Moment(..)),
        "minLength" | "maxLength" => {
            matches!(kind, Kind::Text(_) | Kind::Json(_) | Kind::List { .. })
        }
        _ => matches!(kind, Kind::Number(_) | Kind::Moment(..) | Kind::Duration),
    }
}

/// Refuses limits that are the wrong way round.
fn possible(constraints: &Node, rules: &Rules) -> Result<()> {
    if let Some(most) = rules.max_length.filter(|&most| most < rules.min_length) {
        let least = rules.min_length;
        let message = format!(r#""minLength" is {least}, which is more than "maxLength", {most}"#);
        return Err(constraints.mistake(message));
    }
    let side = |is_upper: bool| rules.bounds.iter().filter(move |b| b.is_upper == is_upper);
    for (least, most) in side(false).flat_map(|least| side(true).map(move |most| (least, most))) {
        if least.value.compare(&most.value).is_some_and(|order| order.is_gt()) {
            let (least, most) = (shown(&least.written), shown(&most.written));
            let message = format!("the minimum {least} is more than the maximum {most}");
            return Err(constraints.mistake(message));
        }
    }
    Ok(())
}

fn bound(node: &Node, name: &str, kind: &Kind) -> Result<Bound> {
    let (written, value) = cast(node, name, kind, |value| value.into_ordered())?;
    let value = value.ok_or_else(|| node.mistake(format!("{name:?} cannot be NaN")))?;
    let (is_upper, is_exclusive) = (name.ends_with("aximum"), name.starts_with("exclusive"));
    Ok(Bound { value, is_upper, is_exclusive, written })
}

fn choices<'a>(
    list: &Node,
    name: &str,
    values: impl Iterator<Item = &'a Node>,
    rules: &Rules,
) -> Result<Choices> {
    let key_of = |value: Logical<'_>| {
        let mut key = Vec::new();
        value.write_key(&mut key);
        key
    };
    let (mut choices, mut is_empty) = (Choices::default(), true);
    for node in values {
        is_empty = false;
        match cast(node, name, &rules.kind, key_of) {
            Ok((written, key)) => {
                choices.written.extend(choices.keys.insert(key).then_some(written))
            }
            // Authors list the missing value too, which no constraint is asked about.
            Err(_) if matches!(node.value, Value::Null) => {}
            Err(_) if node.as_written().is_some_and(|word| rules.missing.contains(word)) => {}
            Err(error) => return Err(error),
        }
    }
    if is_empty { Err(list.mistake(format!("the list {name:?} is empty"))) } else { Ok(choices) }
}

/// Reads a constraint's value: a text as the field would have it, or what JSON has for the type.
/// Returns it as it was written, with what `keep` makes of it.
fn cast<T>(
    node: &Node,
    name: &str,
    kind: &Kind,
    keep: impl Fn(Logical<'_>) -> T,
) -> Result<(String, T)> {
    let written = match (kind, &node.value) {
        (Kind::Moment(Period::Year, _), Value::Number(year)) => format!("{year:0>4}"),
        (Kind::List { delimiter, .. }, Value::List(items)) => {
            let texts: Result<Vec<&str>> = items.iter().map(|item| text(item, name)).collect();
            texts?.join(delimiter)
        }
        _ => node.as_written().map_or_else(|| node.to_json(), str::to_owned),
    };
    let read_as = |kind: &Kind| kind.read(&written).map(&keep);
    let value = match (kind, &node.value) {
        (Kind::Text(_), _) if node.as_written().is_none() => Err(Why::default()),
        (Kind::Text(_), _) => Ok(keep(Logical::Text(&written))),
        (Kind::Number(_), Value::Number(digits)) => {
            read_plain(digits).map(|number| keep(Logical::Number(number))).ok_or_else(Why::default)
        }
        (Kind::Boolean(_), &Value::Bool(truth)) => Ok(keep(Logical::Boolean(truth))),
        (Kind::Point(_), Value::List(_)) => read_as(&Kind::Point(PointFormat::Array)),
        (Kind::Point(_), Value::Map(_)) => read_as(&Kind::Point(PointFormat::Object)),
        // YAML has dates of its own, which are in the default format.
        (&Kind::Moment(period, Some(_)), _) => {
            read_as(kind).or_else(|why| read_as(&Kind::Moment(period, None)).map_err(|_| why))
        }
        _ => read_as(kind),
    };
    match value {
        Ok(value) => Ok((written, value)),
        Err(why) => {
            Err(node.mistake(format!("in {name:?}, {} {}", quoted(&written), kind.denial(why))))
        }
    }
}
