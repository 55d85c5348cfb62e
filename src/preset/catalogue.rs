//! The presets: what each is, what it checks and what it cannot.
//!
//! A scan's speed follows states times byte classes, so no pattern here tells two bytes apart
//! without need.

use super::delimited::{Dialect, SETTINGS};

/// One preset, as `dual-dfa presets` lists it.
#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    name: &'static str,
    checks: &'static str,
    cannot: &'static str,
    settings: &'static [(&'static str, &'static str)],
    pub(super) definition: Definition,
}

impl Entry {
    /// The name with which its specs begin.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it checks, in a few sentences.
    pub fn checks(&self) -> &'static str {
        self.checks
    }

    /// What it does not check.
    pub fn cannot(&self) -> &'static str {
        self.cannot
    }

    /// Each setting's form, such as `columns=N`, and its meaning.
    pub fn settings(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.settings.iter().copied()
    }
}

/// Every preset.
///
/// ```
/// assert!(dual_dfa::preset::catalogue().iter().any(|entry| entry.name() == "jsonl"));
/// ```
pub fn catalogue() -> &'static [Entry] {
    &CATALOGUE
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Definition {
    Fixed(Fixed),
    Delimited(Dialect),
    Fasta,
    Fastq,
    Jsonl,
    AccessLog,
}

/// A format that has no settings and no records.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Fixed {
    pub title: &'static str,
    pub pattern: &'static str,
    pub is_exact: bool,
}

const fn exact(title: &'static str, pattern: &'static str) -> Definition {
    Definition::Fixed(Fixed { title, pattern, is_exact: true })
}

const fn text(title: &'static str, pattern: &'static str) -> Definition {
    Definition::Fixed(Fixed { title, pattern, is_exact: false })
}

const BASE64: &str = r"(?x-u) (\r?\n)*
    ( ([A-Za-z0-9+/] (\r?\n)*){4} )*
    ( ([A-Za-z0-9+/] (\r?\n)*){2} (= (\r?\n)*){2} | ([A-Za-z0-9+/] (\r?\n)*){3} = (\r?\n)* )?";

const BASE64URL: &str = r"(?x-u) (\r?\n)*
    ( ([A-Za-z0-9_-] (\r?\n)*){4} )*
    ( ([A-Za-z0-9_-] (\r?\n)*){2} ((= (\r?\n)*){2})? | ([A-Za-z0-9_-] (\r?\n)*){3} (= (\r?\n)*)? )?";

static CATALOGUE: [Entry; 10] = [
    Entry {
        name: "utf8",
        checks: "Well-formed UTF-8, byte for byte: no overlong form, no surrogate, nothing above \
                 U+10FFFF, no character cut short.",
        cannot: "Whether the characters are assigned or normalized, or were encoded twice.",
        settings: &[],
        definition: exact("UTF-8", "(?s).*"),
    },
    Entry {
        name: "ascii",
        checks: "Every byte is below 128.",
        cannot: "Whether the text is printable: control characters are ASCII too.",
        settings: &[],
        definition: exact("ASCII", r"(?-u)[\x00-\x7F]*"),
    },
    Entry {
        name: "csv",
        checks: "RFC 4180 as spreadsheets write it: equally many fields in each record, quoted \
                 line ends, doubled quotes, LF or CR LF, a byte-order mark, a `sep=` line, an \
                 optional last line end, trailing blank lines.",
        cannot: "A field's type, which --schema checks, or whether records are missing.",
        settings: SETTINGS,
        definition: Definition::Delimited(Dialect::Csv),
    },
    Entry {
        name: "tsv",
        checks: "Equally many fields on each line, separated by tabs. A quote is an ordinary \
                 character. Line ends and marks are as in csv.",
        cannot: "Tabs and line ends in quoted fields: for those, use csv:delimiter=tab.",
        settings: SETTINGS.split_at(1).1,
        definition: Definition::Delimited(Dialect::Tsv),
    },
    Entry {
        name: "base64",
        checks: "RFC 4648: groups of four of A-Z a-z 0-9 + /, the last padded with =, on one \
                 line or wrapped at any width.",
        cannot: "What the data decodes to, or whether the unused bits before the padding are 0.",
        settings: &[],
        definition: text("base64", BASE64),
    },
    Entry {
        name: "base64url",
        checks: "As base64, with - and _ for + and /. The padding may be left out.",
        cannot: "As base64. Without padding, data that was cut short mostly passes.",
        settings: &[],
        definition: text("base64url", BASE64URL),
    },
    Entry {
        name: "fasta",
        checks: "Records of a `>` title line and one or more lines of letters, `*`, `-` and `.`. \
                 Blank lines may stand anywhere.",
        cannot: "Whether the letters are bases or amino acids, names are unique, or lines are \
                 equally long.",
        settings: &[],
        definition: Definition::Fasta,
    },
    Entry {
        name: "fastq",
        checks: "Records of four lines: an `@` title, a read as in fasta, a `+` line that is bare \
                 or repeats the title, and one quality from `!` to `~` for each base.",
        cannot: "Whether names are unique, the reads of a pair match, or whole records are \
                 missing. `summarize` and `join` compare neither lengths nor titles.",
        settings: &[("wrapped=yes", "a read and its qualities may take several lines each")],
        definition: Definition::Fastq,
    },
    Entry {
        name: "jsonl",
        checks: "JSON Lines, also called ndjson: one value of RFC 8259 on each line, in UTF-8, \
                 nested up to 10,000 deep.",
        cannot: "Whether keys are unique, numbers fit a type, or `\\u` escapes pair up. \
                 `summarize` and `join` are exact only for lines up to 5 deep.",
        settings: &[("blank=skip", "blank lines are skipped; default: only at the end")],
        definition: Definition::Jsonl,
    },
    Entry {
        name: "access-log",
        checks: "The Common and Combined Log Formats of Apache and nginx: host (a name, IPv4 or \
                 IPv6), identity, user, [time], \"request\", status and size, then perhaps \
                 \"referer\", \"agent\" and more quoted fields, with backslash escapes.",
        cannot: "Whether the host is a real address, the month has that day, or the request is \
                 HTTP: servers log whatever they are sent. A space in a user's name is rejected.",
        settings: &[
            (
                "format=NAME",
                "common or combined alone, or vhost: a virtual host in front of either",
            ),
            (
                "format=STRING",
                "an Apache LogFormat or nginx log_format string, up to the end of the argument",
            ),
        ],
        definition: Definition::AccessLog,
    },
];
