//! Built-in formats, named by a spec such as `csv:columns=8,delimiter=semicolon`.
//!
//! A [`Preset`] says more than its [`Language`] does: it can learn settings from an input, knows
//! where a record ends, and has rules that no automaton can check. Each thing that it finds wrong
//! is a [`Fault`].

mod access_log;
mod catalogue;
pub(crate) mod delimited;
mod fasta;
mod fastq;
pub(crate) mod fault;
pub(crate) mod format;
mod jsonl;
pub(crate) mod line;
pub(crate) mod mistaken;
mod spec;
pub(crate) mod tabulate;
pub(crate) mod trial;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub use catalogue::{Entry, catalogue};
pub use fault::{Cause, Fault};

use self::access_log::AccessLog;
use self::catalogue::{Definition, Fixed};
use self::delimited::Delimited;
use self::fasta::Fasta;
use self::fastq::Fastq;
use self::format::Format;
use self::jsonl::Jsonl;
use self::spec::bad_spec;
use crate::{Error, Language, Result};

/// A built-in format with its settings. It is parsed from a spec, and displays as one.
///
/// ```
/// use dual_dfa::preset::Preset;
///
/// let open: Preset = "csv".parse()?;
/// let learnt = open.learn(b"item;price\nnut;0,10\n")?;
/// assert_eq!(learnt.to_string(), "csv:columns=2,delimiter=semicolon");
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preset {
    entry: &'static Entry,
    family: Family,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Family {
    Fixed(&'static Fixed),
    Delimited(Delimited),
    Fasta,
    Fastq(Fastq),
    Jsonl(Jsonl),
    AccessLog(AccessLog),
}

impl Language {
    /// A built-in format: `utf8`, `ascii`, `csv`, `tsv`, `base64`, `base64url`, `fasta`, `fastq`,
    /// `jsonl` or `access-log`.
    ///
    /// `csv` and `tsv` must be told their number of columns, as in `csv:columns=8`. Both take
    /// `skip=N`, the number of lines above the header. `csv` takes a `delimiter`: `comma` (the
    /// default), `semicolon`, `tab`, `pipe`, or another ASCII character. The
    /// [`catalogue`] has every setting.
    ///
    /// `fastq` and `jsonl` are not regular. Their languages hold every sound input, and also
    /// those that are wrong only in what [`Preset::unchecked`] names.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let scanner = Scanner::new(&Language::preset("csv:columns=2,delimiter=semicolon")?)?;
    /// assert!(scanner.accepts(b"name;motto\r\nAda;\"one; \"\"two\"\"\"\r\n"));
    /// assert_eq!(scanner.scan(b"a;b\n1;2;3\n").offset(), Some(7));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When there is no such preset or setting, a value is malformed or passes its limit, or the
    /// number of columns is missing.
    pub fn preset(spec: &str) -> Result<Language> {
        spec.parse::<Preset>()?.language()
    }
}

impl Preset {
    /// Its place in the [`catalogue`].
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
    ///
    /// # Errors
    /// When the input's first record passes a limit, in its length or its number of columns.
    pub fn learn(&self, head: &[u8]) -> Result<Preset> {
        Ok(match self.delimited() {
            Some(format) => Preset { family: Family::Delimited(format.learn(head)?), ..*self },
            None => self.clone(),
        })
    }

    /// The regular language of whole inputs. A delimiter that was left open is a comma.
    ///
    /// # Errors
    /// When the number of columns was left open.
    pub fn language(&self) -> Result<Language> {
        match &self.family {
            Family::Fixed(format) => Language::pattern(format.pattern),
            Family::Delimited(format) => format.language(),
            Family::Fasta => Language::pattern(fasta::PATTERN),
            Family::Fastq(format) => format.language(),
            Family::Jsonl(format) => Ok(format.language()),
            Family::AccessLog(format) => format.language(),
        }
    }

    /// The rules of the format that its [`language`](Preset::language) leaves out, each a phrase
    /// such as "that a read and its qualities are equally long".
    pub fn unchecked(&self) -> Vec<String> {
        match &self.family {
            Family::Fastq(format) => format.left_out(),
            Family::Jsonl(format) => format.left_out(),
            _ => Vec::new(),
        }
    }

    /// What an accepted input is, such as "CSV with 8 columns, separated by semicolons".
    pub fn describe(&self) -> String {
        match &self.family {
            Family::Fixed(format) => format.title.to_owned(),
            Family::Delimited(format) => format.describe(),
            Family::Fasta => "FASTA".to_owned(),
            Family::Fastq(format) => format.describe().to_owned(),
            Family::Jsonl(format) => format.describe().to_owned(),
            Family::AccessLog(format) => format.describe(),
        }
    }

    /// Whether an input is taken byte for byte: not unpacked, decoded or rid of its mark.
    pub(crate) fn is_exact(&self) -> bool {
        matches!(self.family, Family::Fixed(format) if format.is_exact)
    }

    /// The preset for a word that is one line of a file, and so has no lines to skip.
    pub(crate) fn for_one_line(mut self) -> Preset {
        if let Family::Delimited(format) = &mut self.family {
            format.skip_nothing();
        }
        self
    }

    /// Its records, unless it has none but lines. Every setting must be fixed.
    pub(crate) fn format(&self) -> Result<Option<Arc<dyn Format>>> {
        Ok(Some(match &self.family {
            Family::Fixed(_) => return Ok(None),
            Family::Delimited(format) => format.format()?,
            Family::Fasta => Arc::new(Fasta),
            Family::Fastq(format) => Arc::new(*format),
            Family::Jsonl(format) => Arc::new(*format),
            Family::AccessLog(format) => Arc::new(format.clone()),
        }))
    }

    /// Whether even a plain verdict must come from its records, and not from its language.
    pub(crate) fn needs_engine(&self) -> bool {
        !self.unchecked().is_empty() || self.delimited().is_some_and(Delimited::needs_engine)
    }

    /// Whether a record can be something other than a line.
    pub(crate) fn spans_lines(&self) -> bool {
        matches!(self.family, Family::Fasta | Family::Fastq(_))
            || self.delimited().is_some_and(Delimited::spans_lines)
    }

    pub(crate) fn delimited(&self) -> Option<&Delimited> {
        match &self.family {
            Family::Delimited(format) => Some(format),
            _ => None,
        }
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Preset> {
        let (name, settings) = spec.split_once(':').unwrap_or((spec, ""));
        let plain = |name: &str| name.replace(['-', '_'], "").to_ascii_lowercase();
        let wanted = match plain(name) {
            alias if alias == "ndjson" || alias == "jsonlines" => "jsonl".to_owned(),
            name => name,
        };
        let Some(entry) = catalogue().iter().find(|entry| plain(entry.name()) == wanted) else {
            let names: Vec<&str> = catalogue().iter().map(Entry::name).collect();
            let names = names.join(", ");
            return Err(bad_spec(format!("there is no preset `{name}`; the presets are {names}")));
        };
        let family = match &entry.definition {
            Definition::Fixed(_) | Definition::Fasta if !settings.is_empty() => {
                return Err(bad_spec(format!("the preset {} takes no settings", entry.name())));
            }
            Definition::Fixed(format) => Family::Fixed(format),
            Definition::Delimited(dialect) => {
                Family::Delimited(Delimited::parse(*dialect, settings)?)
            }
            Definition::Fasta => Family::Fasta,
            Definition::Fastq => Family::Fastq(Fastq::parse(settings)?),
            Definition::Jsonl => Family::Jsonl(Jsonl::parse(settings)?),
            Definition::AccessLog => Family::AccessLog(AccessLog::parse(settings)?),
        };
        Ok(Preset { entry, family })
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = match &self.family {
            Family::Fixed(_) | Family::Fasta => String::new(),
            Family::Delimited(format) => format.settings(),
            Family::Fastq(format) => format.settings().to_owned(),
            Family::Jsonl(format) => format.settings().to_owned(),
            Family::AccessLog(format) => format.settings(),
        };
        let colon = if settings.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{settings}", self.entry.name())
    }
}
