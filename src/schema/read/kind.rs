//! A field's type and format, with the properties that go with them.

use indexmap::IndexMap;

use super::property::{among, flag, meant, suggestion, text, words};
use crate::Result;
use crate::schema::descriptor::{Node, quoted};
use crate::schema::rules::either;
use crate::schema::value::geo::PointFormat;
use crate::schema::value::layout::Layout;
use crate::schema::value::number::Notation;
use crate::schema::value::text::TextFormat;
use crate::schema::value::{Json, Kind, Period};

/// The most bytes of a `decimalChar`, a `groupChar` or a list's `delimiter`.
const MARK_LIMIT: usize = 16;

const TYPES: [&str; 16] = [
    "string",
    "integer",
    "number",
    "boolean",
    "date",
    "time",
    "datetime",
    "year",
    "yearmonth",
    "duration",
    "list",
    "array",
    "object",
    "geopoint",
    "geojson",
    "any",
];

const ITEM_TYPES: [&str; 7] =
    ["string", "integer", "number", "boolean", "date", "time", "datetime"];

/// What other systems call the types.
const OTHER_NAMES: [(&str, &[&str]); 5] = [
    ("string", &["str", "text", "char", "varchar", "character"]),
    ("integer", &["int", "long", "bigint", "int32", "int64"]),
    ("number", &["float", "double", "decimal", "numeric", "real", "float64"]),
    ("boolean", &["bool", "logical"]),
    ("datetime", &["timestamp"]),
];

/// The type under `property`, which is one of `known`.
fn type_among(
    field: &Node,
    property: &str,
    known: &[&'static str],
) -> Result<Option<&'static str>> {
    let Some(node) = field.get(property) else { return Ok(None) };
    let word = text(node, property)?;
    if let Some(name) = known.iter().find(|&&name| name == word) {
        return Ok(Some(name));
    }
    let other = OTHER_NAMES.iter().find(|(_, names)| names.contains(&&*word.to_lowercase()));
    let help = match other.map(|&(name, _)| name).or(meant(word, known.iter().copied())) {
        None => format!("; write {}", either(known.iter().copied())),
        name => suggestion(name),
    };
    Err(node.mistake(format!("there is no {property} {}{help}", quoted(word))))
}

pub(super) fn type_name(field: &Node) -> Result<&'static str> {
    Ok(type_among(field, "type", &TYPES)?.unwrap_or("any"))
}

/// The kind of a field of the type `name`, or `None` if its values cannot be read. What is left
/// out is added to `unchecked`.
pub(super) fn read(field: &Node, name: &str, unchecked: &mut Vec<String>) -> Result<Option<Kind>> {
    let plain = default_kind(name, Some(field))?;
    let Some(node) = field.get("format") else { return Ok(Some(plain)) };
    let format = text(node, "format")?;
    let format = format.strip_prefix("fmt:").unwrap_or(format);
    let strings = [
        ("default", TextFormat::Any),
        ("email", TextFormat::Email),
        ("uri", TextFormat::Uri),
        ("binary", TextFormat::Base64),
        ("uuid", TextFormat::Uuid),
    ];
    let points = [
        ("default", PointFormat::Pair),
        ("array", PointFormat::Array),
        ("object", PointFormat::Object),
    ];
    let maps = [("default", Json::Geo), ("topojson", Json::Topo)];
    Ok(Some(match (&plain, format) {
        (_, "default" | "") => plain,
        (Kind::Moment(Period::Date | Period::Time | Period::DateTime, _), "any") => {
            unchecked.push(format!(r#"a {name} of the format "any" is not checked"#));
            return Ok(None);
        }
        (&Kind::Moment(period @ (Period::Date | Period::Time | Period::DateTime), _), _) => {
            let mistake = |what| node.mistake(format!("the format {} {what}", quoted(format)));
            Kind::Moment(period, Some(Layout::new(format).map_err(mistake)?))
        }
        (Kind::Moment(Period::Year, _), "%Y") | (Kind::Moment(Period::YearMonth, _), "%Y-%m") => {
            plain
        }
        // Version 1 takes a field without a type for a string.
        (Kind::Text(_), _) if format != "wkt" && (name != "any" || field.get("type").is_none()) => {
            Kind::Text(among(node, "format", &strings)?)
        }
        (Kind::Point(_), _) => Kind::Point(among(node, "format", &points)?),
        (Kind::Json(Json::Geo), _) => Kind::Json(among(node, "format", &maps)?),
        _ => {
            unchecked.push(format!("the format {} is not checked", quoted(format)));
            plain
        }
    }))
}

/// A type in its default format, with the properties of `field`. The items of a list have none.
fn default_kind(name: &str, field: Option<&Node>) -> Result<Kind> {
    Ok(match (name, field) {
        ("integer" | "number", Some(field)) => Kind::Number(notation(field, name == "integer")?),
        ("integer" | "number", None) => Kind::Number(Notation::plain(name == "integer")),
        ("boolean", _) => boolean(field)?,
        ("date", _) => Kind::Moment(Period::Date, None),
        ("time", _) => Kind::Moment(Period::Time, None),
        ("datetime", _) => Kind::Moment(Period::DateTime, None),
        ("year", _) => Kind::Moment(Period::Year, None),
        ("yearmonth", _) => Kind::Moment(Period::YearMonth, None),
        ("duration", _) => Kind::Duration,
        ("geopoint", _) => Kind::Point(PointFormat::Pair),
        ("geojson", _) => Kind::Json(Json::Geo),
        ("object", _) => Kind::Json(Json::Object),
        ("array", _) => Kind::Json(Json::Array),
        ("list", Some(field)) => {
            let item = type_among(field, "itemType", &ITEM_TYPES)?.unwrap_or("string");
            let delimiter = match mark(field, "delimiter")? {
                Some((node, "")) => return Err(node.mistake(r#""delimiter" is empty"#)),
                given => given.map_or(",", |(_, delimiter)| delimiter).to_owned(),
            };
            Kind::List { delimiter, item: Box::new(default_kind(item, None)?) }
        }
        _ => Kind::Text(TextFormat::Any),
    })
}

fn mark<'a>(field: &'a Node, name: &str) -> Result<Option<(&'a Node, &'a str)>> {
    let Some(node) = field.get(name) else { return Ok(None) };
    match text(node, name)? {
        mark if mark.len() <= MARK_LIMIT => Ok(Some((node, mark))),
        _ => Err(node.mistake(format!("{name:?} has more than {MARK_LIMIT} bytes"))),
    }
}

fn notation(field: &Node, is_integer: bool) -> Result<Notation> {
    let digit_mark = |name: &str| match mark(field, name)? {
        Some((node, mark)) if mark.contains(|c| matches!(c, '0'..='9' | '+' | '-' | 'e' | 'E')) => {
            Err(node.mistake(format!("{name:?} cannot hold a digit, a sign or an E")))
        }
        given => Ok(given.filter(|(_, mark)| !mark.is_empty())),
    };
    let (point, group) = (digit_mark("decimalChar")?, digit_mark("groupChar")?);
    if let Some((node, point)) = point
        && point.contains(char::is_whitespace)
    {
        return Err(node.mistake(r#""decimalChar" cannot hold a space"#));
    }
    let point = match (point, group) {
        (Some((_, point)), _) => point,
        (None, Some((_, "."))) if is_integer => ",",
        (None, _) => ".",
    };
    if let Some((node, group)) = group
        && (group.contains(point) || point.contains(group))
    {
        let message =
            format!(r#""groupChar" must differ from "decimalChar", which is {}"#, quoted(point));
        return Err(node.mistake(message));
    }
    Ok(Notation {
        is_integer,
        point: point.to_owned(),
        group: group.map_or("", |(_, group)| group).to_owned(),
        is_bare: flag(field, "bareNumber")?.unwrap_or(true),
    })
}

fn boolean(field: Option<&Node>) -> Result<Kind> {
    let sides = [
        ("trueValues", true, ["true", "True", "TRUE", "1"]),
        ("falseValues", false, ["false", "False", "FALSE", "0"]),
    ];
    let given = |name: &str| field.and_then(|field| field.get(name));
    let mut meanings = IndexMap::default();
    for (name, truth, _) in sides {
        let Some(node) = given(name) else { continue };
        for word in words(node, name)? {
            if meanings.get(&word) == Some(&!truth) {
                return Err(node.mistake(format!("{} is both true and false", quoted(&word))));
            }
            meanings.insert(word, truth);
        }
    }
    for (_, truth, usual) in sides.into_iter().filter(|(name, ..)| given(name).is_none()) {
        usual.into_iter().for_each(|word| _ = meanings.entry(word.to_owned()).or_insert(truth));
    }
    Ok(Kind::Boolean(meanings))
}
