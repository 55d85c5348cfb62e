//! One summary, and its line of JSON.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::canonical::hex;
use crate::{Error, ErrorKind, Result};

const VERSION: u64 = 1;
const FIELDS: [&str; 7] = ["version", "fingerprint", "start", "end", "length", "map", "check"];

/// Where one piece of an input takes each state of one language.
///
/// It is displayed as one line of JSON, without a line end, and parsed from one. The line holds a
/// checksum of its values, so damage is found even when it leaves valid JSON.
///
/// ```
/// use dual_dfa::Scanner;
/// use dual_dfa::summary::{Summarizer, Summary};
///
/// let summarizer = Summarizer::new(&Scanner::from_pattern("a*b")?)?;
/// let line = summarizer.summarize(&b"aab"[..], 7..10, 10)?.to_string();
/// assert_eq!(line.parse::<Summary>()?.range(), 7..10);
/// assert!(line.replace(r#""start":7"#, r#""start":6"#).parse::<Summary>().is_err());
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub(super) fingerprint: String,
    pub(super) range: Range<u64>,
    pub(super) length: u64,
    /// In canonical numbers, each less than the map's length.
    pub(super) map: Vec<u32>,
}

impl Summary {
    /// 64 hexadecimal digits that stand for the language, however it was written.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// The piece's place in the whole input.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The length of the whole input.
    pub fn input_length(&self) -> u64 {
        self.length
    }

    fn map_text(&self) -> String {
        self.map.iter().map(u32::to_string).collect::<Vec<String>>().join(",")
    }

    /// It covers the values rather than their spelling, so a line may pass through any JSON tool.
    fn checksum(&self) -> String {
        let Summary { fingerprint, range: Range { start, end }, length, .. } = self;
        let text = format!("{VERSION} {fingerprint} {start} {end} {length} {}", self.map_text());
        hex(&Sha256::digest(text)[..8])
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { fingerprint, range: Range { start, end }, length, .. } = self;
        write!(f, r#"{{"version":{VERSION},"fingerprint":"{fingerprint}","#)?;
        write!(f, r#""start":{start},"end":{end},"length":{length},"#)?;
        write!(f, r#""map":[{}],"check":"{}"}}"#, self.map_text(), self.checksum())
    }
}

impl FromStr for Summary {
    type Err = Error;

    fn from_str(line: &str) -> Result<Summary> {
        let fields: Map<String, Value> = serde_json::from_str(line).map_err(|error| {
            damaged(if error.is_eof() { "it is cut short" } else { "it is not one JSON object" })
        })?;
        let version = field(&fields, "version", Value::as_u64)?;
        if version != VERSION {
            let message = format!(
                "the summary is of the unknown version {version}; this release reads version \
                 {VERSION}"
            );
            return Err(Error::new(ErrorKind::Format, message));
        }

        let number = |name: &str| field(&fields, name, Value::as_u64);
        let summary = Summary {
            fingerprint: field(&fields, "fingerprint", as_fingerprint)?,
            range: number("start")?..number("end")?,
            length: number("length")?,
            map: field(&fields, "map", as_map)?,
        };
        if field(&fields, "check", Value::as_str)? != summary.checksum() {
            return Err(damaged("its checksum does not match"));
        }
        if let Some(name) = fields.keys().find(|name| !FIELDS.contains(&name.as_str())) {
            return Err(damaged(format_args!("it has the unknown field {name:?}")));
        }
        if !is_within(&summary.range, summary.length) {
            return Err(damaged("its range is not within its length"));
        }
        Ok(summary)
    }
}

pub(super) fn is_within(range: &Range<u64>, length: u64) -> bool {
    range.start <= range.end && range.end <= length
}

fn field<'a, T>(
    fields: &'a Map<String, Value>,
    name: &str,
    read: impl Fn(&'a Value) -> Option<T>,
) -> Result<T> {
    let value = fields.get(name).ok_or_else(|| damaged(format_args!("it has no {name:?}")))?;
    read(value).ok_or_else(|| damaged(format_args!("its {name:?} is not valid")))
}

fn as_fingerprint(value: &Value) -> Option<String> {
    let text = value.as_str()?;
    let is_hex = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
    (is_hex && text.len() == 64).then(|| text.to_owned())
}

fn as_map(value: &Value) -> Option<Vec<u32>> {
    let targets = value.as_array()?;
    let state = |target: &Value| {
        u32::try_from(target.as_u64().filter(|&number| number < targets.len() as u64)?).ok()
    };
    targets.iter().map(state).collect()
}

fn damaged(why: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Format, format!("the summary is damaged: {why}"))
}
