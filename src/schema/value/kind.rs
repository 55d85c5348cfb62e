//! A type with its format, and the logical values that it reads.

use std::cmp::Ordering;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::calendar::{DAY, Moment};
use super::decimal::Decimal;
use super::duration::Duration;
use super::geo::{self, PointFormat};
use super::layout::Layout;
use super::number::Notation;
use super::text::TextFormat;
use super::why::Why;
use super::{document, iso, strptime};
use crate::schema::descriptor::{Node, json, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Period {
    Date,
    Time,
    DateTime,
    Year,
    YearMonth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Json {
    Object,
    Array,
    Geo,
    Topo,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Text(TextFormat),
    Number(Notation),
    /// Each word with its meaning.
    Boolean(IndexMap<String, bool, FxBuildHasher>),
    /// Without a layout, it has its default form.
    Moment(Period, Option<Layout>),
    Duration,
    Point(PointFormat),
    Json(Json),
    List {
        delimiter: String,
        item: Box<Kind>,
    },
}

/// What a cell means, however it was written.
#[derive(Clone, Debug)]
pub(crate) enum Logical<'a> {
    Text(&'a str),
    Number(Decimal<'a>),
    NotANumber,
    Boolean(bool),
    Moment(Moment<'a>),
    Duration(Duration),
    Point([Decimal<'a>; 2]),
    Json(Node),
    /// Sound items, still joined.
    List {
        text: &'a str,
        delimiter: &'a str,
        item: &'a Kind,
    },
}

/// A least or a greatest value.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub value: Logical<'static>,
    pub is_upper: bool,
    pub is_exclusive: bool,
    /// As the schema has it.
    pub written: String,
}

impl Bound {
    pub fn admits(&self, value: &Logical<'_>) -> bool {
        match value.compare(&self.value) {
            Some(Ordering::Equal) => !self.is_exclusive,
            Some(order) => order.is_lt() == self.is_upper,
            None => false,
        }
    }
}

impl Kind {
    /// Whether `text` is of the type. This can be quicker than reading its value.
    pub fn check(&self, text: &str) -> Result<(), Why> {
        match self {
            Kind::Json(kind @ (Json::Object | Json::Array)) => {
                kind.check(&json::skim(text).map_err(|slip| slip.describe(text))?)
            }
            _ => self.read(text).map(drop),
        }
    }

    pub fn read<'a>(&'a self, text: &'a str) -> Result<Logical<'a>, Why> {
        Ok(match self {
            Kind::Text(format) => format.check(text).map(|()| Logical::Text(text))?,
            Kind::Number(notation) => {
                notation.read(text)?.map_or(Logical::NotANumber, Logical::Number)
            }
            Kind::Boolean(words) => Logical::Boolean(*words.get(text).ok_or_else(Why::default)?),
            Kind::Moment(period, layout) => Logical::Moment(period.read(layout.as_ref(), text)?),
            Kind::Duration => Logical::Duration(Duration::read(text)?),
            Kind::Point(format) => Logical::Point(format.read(text)?),
            Kind::Json(kind) => {
                let node = json::parse(text).map_err(|slip| slip.describe(text))?;
                kind.check(&node)?;
                Logical::Json(node)
            }
            Kind::List { delimiter, item } => {
                for (part, number) in text.split(delimiter).zip(1usize..) {
                    let explain =
                        |why| format!("item {number}, {}, {}", quoted(part), item.denial(why));
                    item.check(part).map_err(explain)?;
                }
                Logical::List { text, delimiter, item }
            }
        })
    }

    /// Such as "is not a date: there is no month 13".
    pub fn denial(&self, why: Why) -> String {
        match why.0 {
            Some(reason) => format!("is not {}: {reason}", self.noun()),
            None => format!("is not {}", self.noun()),
        }
    }

    fn noun(&self) -> &'static str {
        match self {
            Kind::Text(TextFormat::Any) => "a string",
            Kind::Text(TextFormat::Email) => "an email address",
            Kind::Text(TextFormat::Uri) => "a URI",
            Kind::Text(TextFormat::Base64) => "Base64",
            Kind::Text(TextFormat::Uuid) => "a UUID",
            Kind::Number(Notation { is_integer: true, .. }) => "an integer",
            Kind::Number(_) => "a number",
            Kind::Boolean(_) => "a boolean",
            Kind::Moment(Period::Date, _) => "a date",
            Kind::Moment(Period::Time, _) => "a time",
            Kind::Moment(Period::DateTime, _) => "a datetime",
            Kind::Moment(Period::Year, _) => "a year",
            Kind::Moment(Period::YearMonth, _) => "a year and month",
            Kind::Duration => "a duration",
            Kind::Point(_) => "a geopoint",
            Kind::Json(Json::Object) => "a JSON object",
            Kind::Json(Json::Array) => "a JSON array",
            Kind::Json(Json::Geo) => "GeoJSON",
            Kind::Json(Json::Topo) => "TopoJSON",
            Kind::List { .. } => "a list",
        }
    }
}

impl Period {
    fn read<'a>(self, layout: Option<&Layout>, text: &'a str) -> Result<Moment<'a>, Why> {
        let Some(layout) = layout else {
            return match self {
                Period::Date => iso::date(text),
                Period::Time => iso::time(text),
                Period::DateTime => iso::date_time(text),
                Period::Year => iso::year(text),
                Period::YearMonth => iso::year_month(text),
            };
        };
        let strptime::Reading { day, seconds, fraction, zone } = strptime::read(layout, text)?;
        Ok(match self {
            Period::Time => Moment::new(seconds, fraction, zone),
            Period::DateTime => Moment::new(day * DAY + seconds, fraction, zone),
            _ => Moment::of_day(day),
        })
    }
}

impl Json {
    fn check(self, node: &Node) -> Result<(), Why> {
        match self {
            Json::Object => node.as_map().map(drop).ok_or_else(Why::default),
            Json::Array => node.as_list().map(drop).ok_or_else(Why::default),
            Json::Geo => geo::geojson(node),
            Json::Topo => geo::topojson(node),
        }
    }
}

impl Logical<'_> {
    /// The order of two values of one type, if they have one.
    pub fn compare(&self, other: &Logical<'_>) -> Option<Ordering> {
        match (self, other) {
            (Logical::Number(a), Logical::Number(b)) => Some(a.compare(b)),
            (Logical::Moment(a), Logical::Moment(b)) => Some(a.compare(b)),
            (Logical::Duration(a), Logical::Duration(b)) => a.compare(b),
            _ => None,
        }
    }

    /// A value that can be a bound, free of its text.
    pub fn into_ordered(self) -> Option<Logical<'static>> {
        match self {
            Logical::Number(number) => Some(Logical::Number(number.into_owned())),
            Logical::Moment(moment) => Some(Logical::Moment(moment.into_owned())),
            Logical::Duration(duration) => Some(Logical::Duration(duration)),
            _ => None,
        }
    }

    /// The characters of a string, or the members of a collection.
    pub fn length(&self) -> usize {
        match self {
            Logical::Text(text) => text.chars().count(),
            Logical::Json(node) => document::length(node),
            Logical::List { text, delimiter, .. } => text.split(delimiter).count(),
            _ => 1,
        }
    }

    /// Appends bytes that are the same for two values of one type exactly when they are equal.
    pub fn write_key(&self, out: &mut Vec<u8>) {
        match self {
            Logical::Text(text) => out.extend_from_slice(text.as_bytes()),
            Logical::Number(number) => number.write_key(out),
            Logical::NotANumber => out.extend(b"NaN"),
            Logical::Boolean(truth) => out.push(u8::from(*truth)),
            Logical::Moment(moment) => moment.write_key(out),
            Logical::Duration(duration) => duration.write_key(out),
            Logical::Point([lon, lat]) => {
                lon.write_key(out);
                out.push(b',');
                lat.write_key(out);
            }
            Logical::Json(node) => document::write_key(node, out),
            Logical::List { text, delimiter, item } => {
                for value in text.split(delimiter).filter_map(|part| item.read(part).ok()) {
                    let start = out.len();
                    value.write_key(out);
                    out.extend((out.len() - start).to_le_bytes());
                }
            }
        }
    }
}
