//! Reading an automaton file of any format.

use super::draft::Reading;
use super::limits::MAX_FILE_SIZE;
use super::options::{FileFormat, Labels, ReadOptions, Style};
use super::{att, dot, jflap, json, table};
use crate::input::decode_text;
use crate::language::Expr;
use crate::{Error, ErrorKind, Language, Result};

/// How the files of other toolkits begin, once their comments are skipped, and what each is.
const NOT_READ: [(&[&str], &str); 3] = [
    (&["@NFA-", "@DFA-", "@AFA-", "@NFT-"], "a `.mata` file, of the Mata library"),
    (&["@NFA", "@DFA", "@AFA"], "a `.mata` file, or one of FAdo"),
    (&["HOA:"], "an automaton on infinite words, in the HOA format"),
];

/// Reads an automaton file. An error names the line and the cause; the caller names the file.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    if bytes.len() > MAX_FILE_SIZE {
        let message = format!("an automaton file may hold {} MiB at most", MAX_FILE_SIZE >> 20);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let decoded = decode_text(bytes)?;
    let text = without_fence(decoded.as_str());
    if text.trim().is_empty() && options.format != Some(FileFormat::Att) {
        let advice = "if it is the empty language from OpenFst or foma, give `--from att`";
        return Err(Error::new(ErrorKind::Format, format!("the file is empty; {advice}")));
    }
    let format = options.format.map_or_else(|| format_of(text), Ok)?;
    check(options, format)?;
    let draft = match format {
        FileFormat::Att => att::read(text, options),
        FileFormat::Dot => dot::read(text, options),
        FileFormat::Jflap => jflap::read(text, options),
        FileFormat::Json => json::read(text, options),
        FileFormat::Table(_) => table::read(text, options),
        _ => Err(Error::new(ErrorKind::Unsupported, format!("{format:?} is only written"))),
    };
    let mut reading = draft?.finish(options.start.as_deref())?;
    reading.warnings.splice(..0, decoded.warning().map(String::from));
    Ok(reading)
}

fn format_of(text: &str) -> Result<FileFormat> {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let begins = |opening: &&str| first.is_some_and(|first| first.starts_with(opening));
    Ok(if jflap::recognises(text) {
        FileFormat::Jflap
    } else if json::recognises(text) {
        FileFormat::Json
    } else if dot::recognises(text) {
        FileFormat::Dot
    } else if att::recognises(text) && !table::has_marks(text) {
        FileFormat::Att
    } else if let Some((_, what)) = NOT_READ.iter().find(|other| other.0.iter().any(begins))
        && !table::has_marks(text)
    {
        let message = format!(
            "this is {what}; the formats that are read are JFLAP, AT&T text, Graphviz DOT, \
             automata-lib's JSON and transition tables"
        );
        return Err(Error::new(ErrorKind::Format, message));
    } else {
        FileFormat::Table(Style::Text)
    })
}

/// An option that the format has no use for would be ignored in silence.
fn check(options: &ReadOptions, format: FileFormat) -> Result<()> {
    let has_numbers =
        options.symbols.is_some() || matches!(options.labels, Labels::Ids | Labels::Bytes);
    let message = match format {
        FileFormat::Att => return Ok(()),
        _ if options.weighted => "`--weighted` is for AT&T files, and this is not one",
        _ if has_numbers && format != FileFormat::Dot => {
            "only AT&T and DOT files have numbers for labels, and this is neither"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Unsupported, message))
}

/// The inside of a Markdown code block, if that is all the text is. Lines keep their numbers.
fn without_fence(text: &str) -> &str {
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    inside.map_or(text, |inside| inside.trim_start_matches(char::is_alphanumeric))
}

impl Language {
    /// The words that an automaton accepts, given the content of its file.
    ///
    /// The file is a DFA or an NFA in JFLAP's XML, AT&T text, Graphviz DOT, automata-lib's JSON
    /// or a transition table, and is recognised by its content. Labels mean what they mean to
    /// the format's own tools. [`Automaton`](crate::workbench::Automaton) has options for reading,
    /// and gives the warnings.
    ///
    /// # Errors
    /// When the file is malformed, marks no start state, or passes a limit.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let even_ones = "
    ///                0     1
    ///     ->* even   even  odd
    ///         odd    odd   even
    /// ";
    /// let scanner = Scanner::new(&Language::automaton(even_ones)?)?;
    /// assert!(scanner.accepts(b"0110"));
    /// assert!(!scanner.accepts(b"010"));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    pub fn automaton(file: impl AsRef<[u8]>) -> Result<Language> {
        let reading = read(file.as_ref(), &ReadOptions::default())?;
        Ok(Language::from_expr(Expr::Machine(reading.machine)))
    }
}
