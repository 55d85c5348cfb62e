//! The presets: what each is, what it checks and what it cannot.
//!
//! A scan's speed follows states times byte classes, so no pattern here tells two bytes apart
//! without need.

use super::delimited::Dialect;

/// One preset, as `dual-dfa presets` lists it.
#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: &'static str,
    pub checks: &'static str,
    pub cannot: &'static str,
    /// Each setting's form and meaning.
    pub settings: &'static [(&'static str, &'static str)],
    pub(super) definition: Definition,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Definition {
    Fixed(Fixed),
    Delimited(Dialect),
}

/// A format without settings.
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

const FASTA: &str = r"(?x-u) (\r?\n)*
    (
        > [^\r\n]+ ((\r?\n)+ [A-Za-z*.-]+)+
        ( (\r?\n)+ > [^\r\n]+ ((\r?\n)+ [A-Za-z*.-]+)+ )*
        (\r?\n)*
    )?";

// A read that was trimmed to nothing has an empty quality line too.
const FASTQ: &str = r"(?x-u)
    ( @ [^\r\n]+ \r?\n ( [A-Za-z*.-]+ \r?\n \+ [^\r\n]* \r?\n [!-~]+ | \r?\n \+ [^\r\n]* \r?\n ) \r?\n )*
    ( @ [^\r\n]+ \r?\n ( [A-Za-z*.-]+ \r?\n \+ [^\r\n]* \r?\n [!-~]+ | \r?\n \+ [^\r\n]* \r?\n ) )?
    (\r?\n)*";

const ACCESS_LOG: &str = r#"(?xm-u)
    (
        [!-~]+ \x20 [!-~\x80-\xFF]+ \x20 [!-~\x80-\xFF]+ \x20
        \[ (0[1-9] | [12]\d | 3[01]) / (Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) / \d{4}
        : ([01]\d | 2[0-3]) : [0-5]\d : [0-5]\d \x20 [+-] \d{4} \] \x20
        " ([^"\\\x00-\x1F] | \\ [^\x00-\x1F])* " \x20 \d{3} \x20 (\d+ | -)
        ( ( \x20 " ([^"\\\x00-\x1F] | \\ [^\x00-\x1F])* " ){2,} )?
        (\r?\n | \z)
    )*
    (\r?\n)*"#;

const COLUMNS: (&str, &str) = ("columns=N", "fields in each record; default: as in the first");
const SKIP: (&str, &str) = ("skip=N", "lines above the header, such as a title; default: 0");
const DELIMITER: (&str, &str) = (
    "delimiter=NAME",
    "comma, semicolon, tab, pipe, or a character; default: as in the first record",
);

/// Every preset.
pub static CATALOGUE: [Entry; 9] = [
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
        cannot: "The encoding or the type of a field, or whether records are missing.",
        settings: &[COLUMNS, DELIMITER, SKIP],
        definition: Definition::Delimited(Dialect::Csv),
    },
    Entry {
        name: "tsv",
        checks: "Equally many fields on each line, separated by tabs. A quote is an ordinary \
                 character. Line ends and marks are as in csv.",
        cannot: "Tabs and line ends in quoted fields: for those, use csv:delimiter=tab.",
        settings: &[COLUMNS, SKIP],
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
        definition: text("FASTA", FASTA),
    },
    Entry {
        name: "fastq",
        checks: "Records of four lines: an `@` title, a sequence as in fasta, a `+` line, and \
                 qualities from `!` to `~`. A read and its qualities may both be empty.",
        cannot: "Whether a read and its quality line are equally long, or the `+` line repeats \
                 the title: no regular language can. Wrapped reads are rejected.",
        settings: &[],
        definition: text("FASTQ", FASTQ),
    },
    Entry {
        name: "access-log",
        checks: "The Common and Combined Log Formats of Apache and nginx: host (a name, IPv4 or \
                 IPv6), identity, user, [time], \"request\", status and size, then perhaps \
                 \"referer\", \"agent\" and more quoted fields, with backslash escapes.",
        cannot: "Whether the host is a real address, the month has that day, or the request is \
                 HTTP: servers log whatever they are sent. A space in a user's name is rejected.",
        settings: &[],
        definition: text("an access log", ACCESS_LOG),
    },
];
