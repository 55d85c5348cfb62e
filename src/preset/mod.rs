//! Built-in formats, named by a spec such as `csv:columns=8,delimiter=semicolon`.

#![doc(hidden)]

mod catalogue;
pub(crate) mod delimited;
pub(crate) mod fault;
pub(crate) mod format;
pub(crate) mod trial;

use std::str::FromStr;
use std::{fmt, io};

pub use catalogue::{CATALOGUE, Entry};
pub use delimited::{HEAD_LIMIT, Rejection, Trail};
pub use fault::{Cause, Fault};

use self::catalogue::Definition;
use self::delimited::Delimited;
use crate::language::Language;
use crate::{Error, ErrorKind, Result};

/// A built-in format with its settings. It displays as a spec that parses back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preset {
    entry: &'static Entry,
    format: Format,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Format {
    Fixed(&'static catalogue::Fixed),
    Delimited(Delimited),
}

impl Language {
    /// A built-in format: `utf8`, `ascii`, `csv`, `tsv`, `base64`, `base64url`, `fasta`, `fastq`
    /// or `access-log`.
    ///
    /// `csv` and `tsv` must be told their number of columns, as in `csv:columns=8`. Both take
    /// `skip=N`, the number of lines above the header. `csv` takes a `delimiter`: `comma` (the
    /// default), `semicolon`, `tab`, `pipe`, or another ASCII character.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let scanner = Scanner::new(&Language::preset("csv:columns=2,delimiter=semicolon")?)?;
    /// assert!(scanner.accepts(b"name;motto\r\nAda;\"one; \"\"two\"\"\"\r\n"));
    /// assert_eq!(scanner.scan(b"a;b\n1;2;3\n").offset(), Some(7));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    pub fn preset(spec: &str) -> Result<Language> {
        spec.parse::<Preset>()?.language()
    }
}

impl Preset {
    /// Its place in the catalogue.
    pub fn entry(&self) -> &'static Entry {
        self.entry
    }

    /// Whether a setting was left open, to be taken from the input.
    pub fn learns(&self) -> bool {
        self.delimited().is_some_and(Delimited::learns)
    }

    /// Whether more of the input than its first bytes, `head`, could change what is learnt.
    pub fn wants_more(&self, head: &[u8]) -> bool {
        self.delimited().is_some_and(|format| format.wants_more(head))
    }

    /// The preset with every setting fixed. `head` is the whole input, or enough of its start.
    pub fn learn(&self, head: &[u8]) -> Result<Preset> {
        Ok(match self.delimited() {
            Some(format) => Preset { format: Format::Delimited(format.learn(head)?), ..*self },
            None => self.clone(),
        })
    }

    /// The preset for a word that is one line of a file, and so has no lines to skip.
    pub fn for_one_line(mut self) -> Preset {
        if let Format::Delimited(format) = &mut self.format {
            format.skip_nothing();
        }
        self
    }

    /// An open delimiter is a comma. An open number of columns is an error.
    pub fn language(&self) -> Result<Language> {
        match &self.format {
            Format::Fixed(format) => Language::pattern(format.pattern),
            Format::Delimited(format) => format.language(),
        }
    }

    /// Whether the input must be taken byte for byte, with no text convention.
    pub fn is_exact(&self) -> bool {
        matches!(self.format, Format::Fixed(format) if format.is_exact)
    }

    /// What an accepted input is, such as "CSV with 8 columns, separated by semicolons".
    pub fn describe(&self) -> String {
        match &self.format {
            Format::Fixed(format) => format.title.to_owned(),
            Format::Delimited(format) => format.describe(),
        }
    }

    /// Whether [`explain`](Preset::explain) may look at a rejection's [`Trail`].
    pub fn needs_trail(&self) -> bool {
        self.delimited().is_some_and(Delimited::has_quotes)
    }

    /// Whether it does so for the rejection with this [`can_follow`](Rejection::can_follow). Then
    /// the trail reaches back over one field; otherwise it could reach over the whole input.
    pub fn needs_trail_at(&self, can_follow: &dyn Fn(&[u8]) -> usize) -> bool {
        self.needs_trail() && delimited::is_in_quoted_field(can_follow)
    }

    /// The cause of a rejection in the format's own terms, if it has any for it.
    pub fn explain(&self, rejection: Rejection<'_>) -> io::Result<Option<String>> {
        self.delimited().map_or(Ok(None), |format| format.explain(rejection))
    }

    pub(crate) fn delimited(&self) -> Option<&Delimited> {
        match &self.format {
            Format::Fixed(_) => None,
            Format::Delimited(format) => Some(format),
        }
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Preset> {
        let (name, settings) = spec.split_once(':').unwrap_or((spec, ""));
        let plain = |name: &str| name.replace(['-', '_'], "").to_ascii_lowercase();
        let Some(entry) = CATALOGUE.iter().find(|entry| plain(entry.name) == plain(name)) else {
            let names: Vec<&str> = CATALOGUE.iter().map(|entry| entry.name).collect();
            let names = names.join(", ");
            return Err(bad_spec(format!("there is no preset `{name}`; the presets are {names}")));
        };
        let format = match &entry.definition {
            Definition::Fixed(format) if settings.is_empty() => Format::Fixed(format),
            Definition::Fixed(_) => {
                return Err(bad_spec(format!("the preset {} takes no settings", entry.name)));
            }
            &Definition::Delimited(dialect) => {
                Format::Delimited(Delimited::parse(dialect, settings)?)
            }
        };
        Ok(Preset { entry, format })
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.delimited().map(Delimited::settings) {
            Some(settings) if !settings.is_empty() => write!(f, "{}:{settings}", self.entry.name),
            _ => f.write_str(self.entry.name),
        }
    }
}

fn bad_spec(message: String) -> Error {
    Error::new(ErrorKind::Pattern, message)
}
