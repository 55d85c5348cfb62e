//! Reading an automaton file of any format.

use super::{att, decode};
use crate::automaton::Machine;
use crate::construct::language::Expr;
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
    /// In an AT&T file: symbol numbers, with 0 for ε.
    Ids,
    /// In an AT&T file: byte values.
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
    let text = decoded.text.as_str();
    if !att::recognises(text) {
        return Err(Error::new(ErrorKind::Format, "the file is not an automaton"));
    }
    let mut reading = att::read(text, options)?.finish(options.start.as_deref())?;
    reading.warnings.splice(..0, decoded.warning);
    Ok(reading)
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
