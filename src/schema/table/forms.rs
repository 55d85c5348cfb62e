//! The ways in which people commonly write dates, truth values, numbers and missing values.

/// Texts that often stand for no value. The first [`SURELY_MISSING`] mean nothing else.
pub(crate) const MISSING: [&str; 20] = [
    "", "\\N", "#N/A", "N/A", "n/a", "NULL", "<NA>", "NA", "na", "null", "Null", "None", "none",
    "nil", "NaN", "nan", "NaT", "-", "?", ".",
];
pub(crate) const SURELY_MISSING: usize = 7;

/// Words for true and for false.
pub(crate) const TRUTHS: [[&[&str]; 2]; 7] = [
    [&["true", "True", "TRUE"], &["false", "False", "FALSE"]],
    [&["yes", "Yes", "YES"], &["no", "No", "NO"]],
    [&["y", "Y"], &["n", "N"]],
    [&["t", "T"], &["f", "F"]],
    [&["on", "On", "ON"], &["off", "Off", "OFF"]],
    [&["oui", "Oui", "OUI", "VRAI"], &["non", "Non", "NON", "FAUX"]],
    [&["ja", "Ja", "JA", "WAHR"], &["nein", "Nein", "NEIN", "FALSCH"]],
];

/// Where two can read one text, the day comes first in the earlier.
const DAYS: [&str; 8] = [
    "%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%m/%d/%y",
];
const RARER_DAYS: [&str; 14] = [
    "%m-%d-%Y",
    "%m.%d.%Y",
    "%Y.%m.%d",
    "%d.%m.%y",
    "%d-%m-%y",
    "%m-%d-%y",
    "%d %b %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%d%b%Y",
    "%Y%m%d",
];
const CLOCKS: [&str; 5] = ["%H:%M:%S", "%H:%M", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p"];
const STAMPS: [&str; 13] = [
    "%Y-%m-%dT%H:%M",
    "%Y-%m-%dT%H:%M%z",
    "%Y-%m-%dT%H:%M:%S%z",
    "%Y-%m-%dT%H:%M:%S.%f%z",
    "%Y-%m-%d %H:%M:%S%z",
    "%Y-%m-%d %H:%M:%S.%f%z",
    "%Y-%m-%d %H:%M:%S %z",
    "%Y-%m-%d %H:%M:%S %Z",
    "%Y%m%dT%H%M%S%z",
    "%d/%b/%Y:%H:%M:%S %z",
    "%a, %d %b %Y %H:%M:%S %z",
    "%a, %d %b %Y %H:%M:%S %Z",
    "%a %b %d %H:%M:%S %Y",
];

/// Each type of date or time, with each common `format` of it.
pub(crate) fn layouts() -> impl Iterator<Item = (&'static str, String)> {
    let dates = DAYS.into_iter().chain(RARER_DAYS).map(|day| ("date", day.to_owned()));
    let times = CLOCKS.into_iter().map(|clock| ("time", clock.to_owned()));
    let both = DAYS.into_iter().flat_map(|day| CLOCKS.map(|clock| format!("{day} {clock}")));
    dates
        .chain(times)
        .chain(both.chain(STAMPS.map(str::to_owned)).map(|layout| ("datetime", layout)))
}

/// Whether every `group` in the whole part of a number has three digits behind it, as a mark of
/// thousands has. A schema's `groupChar` asks for less.
pub(crate) fn is_grouped(number: &str, group: char, point: char) -> bool {
    let (whole, fraction) = number.split_once(point).unwrap_or((number, ""));
    let digits = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count();
    let Some((first, others)) = whole.split_once(group) else { return !fraction.contains(group) };
    let first = first.trim_start_matches(|c: char| !c.is_ascii_digit());
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && others.split(group).all(|part| digits(part) == 3)
        && !fraction.contains(group)
}

/// `text` as JSON.
pub(crate) fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// `words` as a JSON list on one line.
pub(crate) fn json_list<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    format!("[{}]", words.into_iter().map(json).collect::<Vec<String>>().join(", "))
}
