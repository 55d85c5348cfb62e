//! CSV and TSV: their settings.

mod explain;
mod learn;
mod machine;
mod record;
mod trail;

pub use explain::{Rejection, is_in_quoted_field};
pub use learn::HEAD_LIMIT;
pub use trail::Trail;

use super::bad_spec;
use crate::language::{Expr, Language};
use crate::{Error, ErrorKind, Result};

/// The automaton has four states for each column.
const COLUMN_LIMIT: usize = 100_000;
const SKIP_LIMIT: usize = 10_000;

const QUOTE: u8 = b'"';

/// The delimiters that have a name, with its plural.
const DELIMITER_NAMES: [(u8, &str, &str); 6] = [
    (b',', "comma", "commas"),
    (b';', "semicolon", "semicolons"),
    (b'\t', "tab", "tabs"),
    (b'|', "pipe", "pipes"),
    (b':', "colon", "colons"),
    (b' ', "space", "spaces"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Fields may be quoted.
    Csv,
    /// Tabs separate the fields, and nothing is quoted.
    Tsv,
}

/// Records of equally many fields. A setting that is `None` is yet to be learnt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delimited {
    dialect: Dialect,
    columns: Option<usize>,
    delimiter: Option<u8>,
    skip: Option<usize>,
    /// How many of the input's first lines look like a title. Only explanations use it.
    title_lines: Option<usize>,
    /// Whether the input was found to have nothing to learn from. Only descriptions use it.
    is_empty: bool,
}

impl Delimited {
    /// Reads settings such as `columns=8,delimiter=semicolon`.
    pub fn parse(dialect: Dialect, settings: &str) -> Result<Delimited> {
        let delimiter = (dialect == Dialect::Tsv).then_some(b'\t');
        let mut format = Delimited {
            dialect,
            columns: None,
            delimiter,
            skip: None,
            title_lines: None,
            is_empty: false,
        };
        let settings = settings.replace("delimiter=,", "delimiter=comma,");
        for setting in settings.split(',').filter(|setting| !setting.is_empty()) {
            let (key, value) = setting.split_once('=').unwrap_or((setting, ""));
            let is_repeated = match key.trim() {
                "columns" => format.columns.replace(number(key, value, 1, COLUMN_LIMIT)?).is_some(),
                "skip" => format.skip.replace(number(key, value, 0, SKIP_LIMIT)?).is_some(),
                "delimiter" if format.has_quotes() => {
                    format.delimiter.replace(parse_delimiter(value)?).is_some()
                }
                _ => {
                    let known = match dialect {
                        Dialect::Csv => "csv takes columns=N, delimiter=NAME and skip=N",
                        Dialect::Tsv => "tsv takes columns=N and skip=N",
                    };
                    return Err(bad_spec(format!("unknown setting `{setting}`: {known}")));
                }
            };
            if is_repeated {
                return Err(bad_spec(format!("the setting `{key}` is given twice")));
            }
        }
        Ok(format)
    }

    /// The inverse of `parse`.
    pub fn settings(&self) -> String {
        let delimiter = self.delimiter.filter(|_| self.has_quotes());
        let settings = [
            self.columns.map(|columns| format!("columns={columns}")),
            delimiter.map(|delimiter| format!("delimiter={}", delimiter_name(delimiter))),
            // While it learns, `skip=0` says that a `sep=` line is a record.
            self.skip.filter(|&skip| skip > 0 || self.learns()).map(|skip| format!("skip={skip}")),
        ];
        settings.into_iter().flatten().collect::<Vec<String>>().join(",")
    }

    pub fn learns(&self) -> bool {
        self.columns.is_none() || self.delimiter.is_none()
    }

    pub fn skip_nothing(&mut self) {
        self.skip = Some(0);
    }

    pub fn has_quotes(&self) -> bool {
        self.dialect == Dialect::Csv
    }

    pub fn language(&self) -> Result<Language> {
        let Some(columns) = self.columns else {
            let name = self.name();
            return Err(bad_spec(format!(
                "{name} takes its number of columns from an input, and there is none here: \
                 give it, as in {name}:columns=8"
            )));
        };
        Ok(Language::from_expr(Expr::Machine(self.machine(columns))))
    }

    pub fn describe(&self) -> String {
        let mut text = self.name().to_ascii_uppercase();
        if self.is_empty {
            return text + " with no record at all";
        }
        if let Some(columns) = self.columns {
            text += &format!(" with {}", count(columns as u64, "column"));
        }
        if self.has_quotes() {
            text += &match DELIMITER_NAMES.iter().find(|names| names.0 == self.delimiter()) {
                Some((_, _, plural)) => format!(", separated by {plural}"),
                None => format!(", separated by `{}`", delimiter_name(self.delimiter())),
            };
        }
        if self.skip() > 0 {
            text += &format!(", below {}", count(self.skip() as u64, "skipped line"));
        }
        text
    }

    fn name(&self) -> &'static str {
        match self.dialect {
            Dialect::Csv => "csv",
            Dialect::Tsv => "tsv",
        }
    }

    fn delimiter(&self) -> u8 {
        self.delimiter.unwrap_or(b',')
    }

    fn skip(&self) -> usize {
        self.skip.unwrap_or(0)
    }
}

/// "1 field", "2 fields".
fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn number(key: &str, value: &str, least: usize, limit: usize) -> Result<usize> {
    let is_digits = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit());
    match is_digits.then(|| value.parse().unwrap_or(usize::MAX)) {
        Some(number) if number > limit => {
            let message = format!("{key}={value} passes the {key} limit of {limit}");
            Err(Error::new(ErrorKind::Limit, message))
        }
        Some(number) if number >= least => Ok(number),
        _ => Err(bad_spec(format!("`{key}` takes a whole number from {least} up, as in {key}=8"))),
    }
}

fn can_delimit(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric() && !matches!(byte, QUOTE | b'\r' | b'\n')
}

fn parse_delimiter(value: &str) -> Result<u8> {
    let named = DELIMITER_NAMES.iter().find(|names| value.eq_ignore_ascii_case(names.1));
    let byte = named.map(|names| names.0).or_else(|| match value.as_bytes() {
        &[only] => Some(only),
        br"\t" => Some(b'\t'),
        _ => u8::from_str_radix(value.strip_prefix("0x")?, 16).ok(),
    });
    byte.filter(|&byte| can_delimit(byte)).ok_or_else(|| {
        bad_spec(format!(
            "`{value}` cannot be the delimiter: give comma, semicolon, tab, pipe, colon, space, \
             or one ASCII character (such as ~ or 0x1F) other than a letter, a digit, a quote or \
             a line end"
        ))
    })
}

fn delimiter_name(delimiter: u8) -> String {
    match DELIMITER_NAMES.iter().find(|names| names.0 == delimiter) {
        Some((_, name, _)) => (*name).to_owned(),
        None if delimiter.is_ascii_graphic() => char::from(delimiter).to_string(),
        None => format!("0x{delimiter:02X}"),
    }
}
