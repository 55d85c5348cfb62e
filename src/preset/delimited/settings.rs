//! The settings of CSV and TSV, as a user writes them.

use std::fmt;

use super::grammar::{Grammar, Text};
use crate::{Error, ErrorKind, Result};

/// The automaton has four states for each column.
pub(super) const COLUMN_LIMIT: usize = 100_000;
const SKIP_LIMIT: usize = 10_000;

/// The delimiters that have a name, with its plural.
const DELIMITER_NAMES: [(u8, &str, &str); 6] = [
    (b',', "comma", "commas"),
    (b';', "semicolon", "semicolons"),
    (b'\t', "tab", "tabs"),
    (b'|', "pipe", "pipes"),
    (b':', "colon", "colons"),
    (b' ', "space", "spaces"),
];

/// Names for the other characters that a shell would take for its own.
const MARK_NAMES: [(u8, &str); 3] = [(b'"', "double"), (b'\'', "single"), (b'\\', "backslash")];

/// Each setting's form and meaning. `tsv` has all but the first.
pub(crate) const SETTINGS: &[(&str, &str)] = &[
    ("delimiter=NAME", "comma, semicolon, tab, pipe, or a character; default: learnt"),
    ("columns=N", "fields in each record; default: as in the first"),
    ("skip=N", "lines above the header, such as a title; default: 0"),
    ("quote=CHAR", "double (the default of csv), single, none (that of tsv), or a character"),
    ("escape=backslash", "a backslash makes the next character an ordinary one"),
    ("comment=CHAR", "lines that begin with it are skipped"),
    ("spaces=skip", "spaces in front of a field are skipped"),
    ("blank=skip", "blank lines are skipped"),
    ("eol=cr", "lines end in CR; default: LF or CR LF"),
    ("header=no", "the first record is like any other"),
    ("text=utf8", "well-formed UTF-8, or with text=ascii ASCII, and no NUL"),
];

/// Which of the two presets it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Fields may be quoted.
    Csv,
    /// Tabs separate the fields, and nothing is quoted.
    Tsv,
}

impl Dialect {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Dialect::Csv => "csv",
            Dialect::Tsv => "tsv",
        }
    }

    fn grammar(self) -> Grammar {
        match self {
            Dialect::Csv => Grammar::CSV,
            Dialect::Tsv => Grammar::TSV,
        }
    }
}

/// How a table is written. What is `None` is yet to be learnt. It displays as a preset's spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub dialect: Dialect,
    pub columns: Option<usize>,
    pub skip: Option<usize>,
    /// Whether the grammar's delimiter is more than a default.
    pub has_delimiter: bool,
    pub has_header: bool,
    pub grammar: Grammar,
}

impl Settings {
    pub fn new(dialect: Dialect) -> Settings {
        let (has_delimiter, grammar) = (dialect == Dialect::Tsv, dialect.grammar());
        Settings { dialect, columns: None, skip: None, has_delimiter, has_header: true, grammar }
    }

    /// Reads settings such as `columns=8,delimiter=semicolon`.
    pub fn parse(dialect: Dialect, text: &str) -> Result<Settings> {
        let mut settings = Settings::new(dialect);
        let text = text.replace("delimiter=,", "delimiter=comma,");
        let mut seen: Vec<&str> = Vec::new();
        for setting in text.split(',').filter(|setting| !setting.is_empty()) {
            let (key, value) = setting.split_once('=').unwrap_or((setting, ""));
            let key = key.trim();
            if seen.contains(&key) {
                return Err(bad_spec(format!("the setting `{key}` is given twice")));
            }
            seen.push(key);
            if !settings.set(key, value)? {
                let (name, first) = match dialect {
                    Dialect::Csv => ("csv", "columns=N, delimiter=NAME"),
                    Dialect::Tsv => ("tsv", "columns=N"),
                };
                let others: Vec<&str> = SETTINGS[2..].iter().map(|(form, _)| *form).collect();
                let others = others.join(", ");
                return Err(bad_spec(format!(
                    "unknown setting `{setting}`: {name} takes {first}, {others}"
                )));
            }
        }
        settings.check_marks()?;
        Ok(settings)
    }

    /// Returns whether there is such a setting.
    fn set(&mut self, key: &str, value: &str) -> Result<bool> {
        let grammar = &mut self.grammar;
        match key {
            "columns" => self.columns = Some(number(key, value, 1, COLUMN_LIMIT)?),
            "skip" => self.skip = Some(number(key, value, 0, SKIP_LIMIT)?),
            "delimiter" if self.dialect == Dialect::Csv => {
                *self = self.with_delimiter(parse_delimiter(value)?);
            }
            "quote" => grammar.quote = parse_mark(key, value, "single")?,
            "escape" => grammar.escape = parse_mark(key, value, "backslash")?,
            "comment" => grammar.comment = parse_mark(key, value, "#")?,
            "spaces" => {
                grammar.skips_spaces = word(key, value, &[("skip", true), ("keep", false)])?
            }
            "blank" => grammar.skips_blank = word(key, value, &[("skip", true), ("keep", false)])?,
            "eol" => grammar.line_end = word(key, value, &[("cr", b'\r'), ("lf", b'\n')])?,
            "header" => self.has_header = word(key, value, &[("no", false), ("yes", true)])?,
            "text" => {
                let kinds = [("utf8", Text::Utf8), ("ascii", Text::Ascii), ("any", Text::Any)];
                grammar.text = word(key, &value.replace('-', ""), &kinds)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// No character may have two meanings.
    pub fn check_marks(&self) -> Result<()> {
        let Grammar { delimiter, quote, escape, comment, .. } = self.grammar;
        let marks = [
            ("delimiter", self.has_delimiter.then_some(delimiter)),
            ("quote", quote),
            ("escape", escape),
            ("comment", comment),
        ];
        for (index, &(key, mark)) in marks.iter().enumerate() {
            let Some(byte) = mark else { continue };
            let shown = name_of(byte);
            if let Some((other, _)) = marks[..index].iter().find(|other| other.1 == mark) {
                return Err(bad_spec(format!("`{shown}` cannot be the {other} and the {key} too")));
            } else if index > 0 && byte == delimiter {
                return Err(bad_spec(format!("with `{shown}` as the {key}, give the delimiter")));
            }
        }
        Ok(())
    }

    pub fn with_delimiter(self, delimiter: u8) -> Settings {
        Settings { has_delimiter: true, grammar: Grammar { delimiter, ..self.grammar }, ..self }
    }

    pub fn learns(&self) -> bool {
        self.columns.is_none() || !self.has_delimiter
    }

    pub fn lines_to_skip(&self) -> usize {
        self.skip.unwrap_or(0)
    }

    /// Whether the delimiter is all in which the grammar differs from its dialect's.
    pub fn has_usual_grammar(&self) -> bool {
        self.grammar == Grammar { delimiter: self.grammar.delimiter, ..self.dialect.grammar() }
    }

    /// The inverse of `parse`.
    pub fn list(&self) -> String {
        let (grammar, usual) = (self.grammar, self.dialect.grammar());
        let mark = |key: &str, mark: Option<u8>, usual: Option<u8>| {
            (mark != usual).then(|| format!("{key}={}", mark.map_or("none".to_owned(), name_of)))
        };
        let flag = |is_set: bool, text: &str| is_set.then(|| text.to_owned());
        let has_delimiter = self.has_delimiter && self.dialect == Dialect::Csv;
        let settings = [
            self.columns.map(|columns| format!("columns={columns}")),
            mark("delimiter", has_delimiter.then_some(grammar.delimiter), None),
            // While it learns, `skip=0` says that a `sep=` line is a record.
            self.skip.filter(|&skip| skip > 0 || self.learns()).map(|skip| format!("skip={skip}")),
            mark("quote", grammar.quote, usual.quote),
            mark("escape", grammar.escape, None),
            mark("comment", grammar.comment, None),
            flag(grammar.skips_spaces, "spaces=skip"),
            flag(grammar.skips_blank, "blank=skip"),
            flag(grammar.line_end == b'\r', "eol=cr"),
            flag(!self.has_header, "header=no"),
            flag(grammar.text == Text::Utf8, "text=utf8"),
            flag(grammar.text == Text::Ascii, "text=ascii"),
        ];
        settings.into_iter().flatten().collect::<Vec<String>>().join(",")
    }

    /// Such as "CSV with 8 columns, separated by semicolons".
    pub fn describe(&self) -> String {
        let mut text = self.dialect.name().to_ascii_uppercase();
        text += match self.grammar.text {
            Text::Any => "",
            Text::Utf8 => " in UTF-8",
            Text::Ascii => " in ASCII",
        };
        if let Some(columns) = self.columns {
            text += &format!(" with {}", count(columns as u64, "column"));
        }
        if self.dialect == Dialect::Csv {
            text += &format!(", separated by {}", plural_of(self.grammar.delimiter));
        }
        if self.lines_to_skip() > 0 {
            text += &format!(", below {}", count(self.lines_to_skip() as u64, "skipped line"));
        }
        text
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = self.list();
        write!(f, "{}{}{list}", self.dialect.name(), if list.is_empty() { "" } else { ":" })
    }
}

/// "1 field", "2 fields".
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(super) fn bad_spec(message: String) -> Error {
    Error::new(ErrorKind::Pattern, message)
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

fn word<T: Copy>(key: &str, value: &str, words: &[(&str, T)]) -> Result<T> {
    let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(value));
    found.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let forms: Vec<String> = words.iter().map(|(word, _)| format!("{key}={word}")).collect();
        bad_spec(format!("`{key}={value}` is no setting: give {}", forms.join(" or ")))
    })
}

/// Whether `byte` can have a meaning of its own in a table.
pub(crate) fn can_mark(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric() && !matches!(byte, b'\r' | b'\n')
}

pub(crate) fn can_delimit(byte: u8) -> bool {
    can_mark(byte) && byte != b'"'
}

fn names() -> impl Iterator<Item = (u8, &'static str)> {
    DELIMITER_NAMES.iter().map(|&(byte, name, _)| (byte, name)).chain(MARK_NAMES)
}

fn parse_character(value: &str) -> Option<u8> {
    let named = names().find(|(_, name)| value.eq_ignore_ascii_case(name));
    named.map(|(byte, _)| byte).or_else(|| match value.as_bytes() {
        &[only] => Some(only),
        br"\t" => Some(b'\t'),
        _ => u8::from_str_radix(value.strip_prefix("0x")?, 16).ok(),
    })
}

fn parse_delimiter(value: &str) -> Result<u8> {
    parse_character(value).filter(|&byte| can_delimit(byte)).ok_or_else(|| {
        bad_spec(format!(
            "`{value}` cannot be the delimiter: give comma, semicolon, tab, pipe, colon, space, \
             or one ASCII character (such as ~ or 0x1F) other than a letter, a digit, a quote or \
             a line end"
        ))
    })
}

fn parse_mark(key: &str, value: &str, example: &str) -> Result<Option<u8>> {
    match parse_character(value) {
        _ if value.eq_ignore_ascii_case("none") => Ok(None),
        Some(byte) if can_mark(byte) && byte != b' ' => Ok(Some(byte)),
        _ => Err(bad_spec(format!(
            "`{value}` cannot be the {key} character: give none, or one ASCII character other than \
             a letter, a digit, a space or a line end, as in {key}={example}"
        ))),
    }
}

/// How a character is written in a setting.
fn name_of(byte: u8) -> String {
    match names().find(|&(named, _)| named == byte) {
        Some((_, name)) => name.to_owned(),
        None if byte.is_ascii_graphic() => char::from(byte).to_string(),
        None => format!("0x{byte:02X}"),
    }
}

/// "commas", or "`~`".
pub(super) fn plural_of(delimiter: u8) -> String {
    match DELIMITER_NAMES.iter().find(|names| names.0 == delimiter) {
        Some((_, _, plural)) => (*plural).to_owned(),
        None => format!("`{}`", name_of(delimiter)),
    }
}
