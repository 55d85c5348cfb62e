//! Reading an automaton file of any format.

use super::{att, decode, dot, jflap, json, table};
use crate::automaton::Machine;
use crate::language::Expr;
use crate::{Error, ErrorKind, Language, Result};

/// The largest automaton file, in bytes.
pub const MAX_FILE_SIZE: usize = 128 << 20;

/// The formats that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Att,
    Dot,
    Jflap,
    Json,
    Table,
}

impl Syntax {
    fn of(text: &str) -> Syntax {
        if jflap::recognises(text) {
            Syntax::Jflap
        } else if json::recognises(text) {
            Syntax::Json
        } else if dot::recognises(text) {
            Syntax::Dot
        } else if att::recognises(text) && !table::has_marks(text) {
            Syntax::Att
        } else {
            Syntax::Table
        }
    }
}

/// What labels mean, where a file can mean two things.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Labels {
    /// What they mean to the format's own tools, with a warning where that may surprise.
    #[default]
    Usual,
    /// Their own text: no lists, ranges or classes.
    Literal,
    /// In a JFLAP file: lists, classes and λ, as the author meant them.
    Intended,
    /// In AT&T or DOT: symbol numbers, with 0 for ε.
    Ids,
    /// In AT&T or DOT: byte values.
    Bytes,
}

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format, when it is not to be recognised from the content.
    pub syntax: Option<Syntax>,
    /// The name of the start state, in place of what the file says.
    pub start: Option<String>,
    pub labels: Labels,
    /// The text of an OpenFst symbol table, which names the numbers in an AT&T file.
    pub symbols: Option<String>,
    /// Whether the fourth field of an AT&T arc is its weight.
    pub weighted: bool,
}

impl ReadOptions {
    /// An option that the format has no use for would be ignored in silence.
    fn check(&self, syntax: Syntax) -> Result<()> {
        let has_numbers =
            self.symbols.is_some() || matches!(self.labels, Labels::Ids | Labels::Bytes);
        let message = match syntax {
            Syntax::Att => return Ok(()),
            _ if self.weighted => "`--weighted` is for AT&T files, and this is not one",
            Syntax::Jflap | Syntax::Json | Syntax::Table if has_numbers => {
                "only AT&T and DOT files have numbers for labels, and this is neither"
            }
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Unsupported, message))
    }
}

/// A file's automaton, and what its reader should be told.
#[derive(Clone, Debug)]
pub struct Reading {
    pub machine: Machine,
    pub warnings: Vec<String>,
}

/// Reads an automaton file. An error names the line and the cause; the caller names the file.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    if bytes.len() > MAX_FILE_SIZE {
        let message = format!("an automaton file may hold {} MiB at most", MAX_FILE_SIZE >> 20);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let decoded = decode(bytes)?;
    let text = without_fence(&decoded.text);
    if text.trim().is_empty() && options.syntax != Some(Syntax::Att) {
        let advice = "if it is the empty language from OpenFst or foma, give `--from att`";
        return Err(Error::new(ErrorKind::Format, format!("the file is empty; {advice}")));
    }
    let syntax = options.syntax.unwrap_or_else(|| Syntax::of(text));
    options.check(syntax)?;
    let draft = match syntax {
        Syntax::Att => att::read(text, options),
        Syntax::Dot => dot::read(text, options),
        Syntax::Jflap => jflap::read(text, options),
        Syntax::Json => json::read(text, options),
        Syntax::Table => table::read(text, options),
    };
    let mut reading = draft?.finish(options.start.as_deref())?;
    reading.warnings.splice(..0, decoded.warning);
    Ok(reading)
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
    /// the format's own tools. A file that marks no start state is an error.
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
