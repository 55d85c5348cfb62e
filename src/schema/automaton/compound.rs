//! The automata of values that have parts: lists, JSON, points and durations.

use super::number::angle;
use super::tables::Tables;
use crate::automaton::{ByteClasses, ByteDfa, StateId};
use crate::schema::value::Json;
use crate::schema::value::geo::PointFormat;

/// JSON that is nested deeper than this is left to the judge.
const JSON_DEPTH: usize = 3;

const JSON_STRING: &str = r#""(?:[^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
const JSON_DECIMAL: &str = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?";
const JSON_SPACE: &str = r"[ \t\r\n]*";

/// From `least` to `most` items with a delimiter between them. No item holds its first byte.
pub(super) fn list(
    tables: Tables,
    item: &ByteDfa,
    delimiter: &[u8],
    (least, most): (usize, Option<usize>),
) -> Option<ByteDfa> {
    let classes =
        ByteClasses::by_key(|b| (item.classes().of(b), delimiter.contains(&b).then_some(b)));
    let is_dead: Vec<bool> = item.states().map(|state| item.is_dead(state)).collect();
    // A state is the item's, the bytes of the delimiter that follow it, and the item's number.
    let step = |(state, read, number): (StateId, usize, usize), byte: u8| {
        if byte != delimiter[read] {
            let next = item.next(state, byte);
            return (read == 0 && !is_dead[next.index()]).then_some((next, 0, number));
        }
        match most {
            _ if !item.is_final(state) => None,
            _ if read + 1 < delimiter.len() => Some((state, read + 1, number)),
            Some(most) => (number < most).then_some((item.start(), 0, number + 1)),
            None => Some((item.start(), 0, (number + 1).min(least.max(1)))),
        }
    };
    let is_final = |(state, read, number)| {
        item.is_final(state) && read == 0 && number >= least && most != Some(0)
    };
    tables.explore(&classes, (item.start(), 0, 1), step, is_final)
}

/// JSON objects or arrays, as deep as fits.
pub(super) fn json(tables: Tables, kind: Json) -> Option<ByteDfa> {
    let scalar = format!("{JSON_STRING}|{JSON_DECIMAL}(?:[eE][+-]?[0-9]+)?|true|false|null");
    let members = |open: &str, member: &str, close: &str| {
        let member = format!("{member}{JSON_SPACE}");
        format!("{open}{JSON_SPACE}(?:{member}(?:,{JSON_SPACE}{member})*)?{close}")
    };
    let array = |value: &str| members(r"\[", &format!("(?:{value})"), r"\]");
    let object = |value: &str| {
        members(r"\{", &format!("{JSON_STRING}{JSON_SPACE}:{JSON_SPACE}(?:{value})"), r"\}")
    };
    // Each level has about twice the states of the one within it.
    let depth = (1..=JSON_DEPTH).rfind(|depth| 45 << depth <= tables.most_states)?;
    let value = (1..depth)
        .fold(scalar.clone(), |inner, _| format!("{scalar}|{}|{}", array(&inner), object(&inner)));
    match kind {
        Json::Object => tables.pattern(&object(&value)),
        Json::Array => tables.pattern(&array(&value)),
        Json::Geo | Json::Topo => None,
    }
}

pub(super) fn point(tables: Tables, format: PointFormat) -> Option<ByteDfa> {
    let point = |lon: &str, lat: &str| match format {
        PointFormat::Pair => format!("{lon} *, *{lat}"),
        PointFormat::Array => format!(r"\[ *{lon} *, *{lat} *\]"),
        PointFormat::Object => {
            let (lon, lat) = (format!(r#""lon" *: *{lon}"#), format!(r#""lat" *: *{lat}"#));
            format!(r"\{{ *(?:{lon} *, *{lat}|{lat} *, *{lon}) *\}}")
        }
    };
    let written = tables.pattern(&point(JSON_DECIMAL, JSON_DECIMAL))?;
    tables.both(&written, &tables.pattern(&point(&angle("180")?, &angle("90")?))?)
}

pub(super) fn duration(tables: Tables) -> Option<ByteDfa> {
    let n = "[0-9]{1,6}";
    let parts =
        format!(r"-?P(?:{n}Y)?(?:{n}M)?(?:{n}D)?(?:T(?:{n}H)?(?:{n}M)?(?:{n}(?:\.[0-9]+)?S)?)?");
    tables.both(&tables.pattern(&parts)?, &tables.pattern(".*[YMDHS]")?)
}
