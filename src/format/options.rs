//! The formats, and the choices in reading a file.

/// How a table is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// Aligned columns of plain text.
    #[default]
    Text,
    /// A Markdown table.
    Markdown,
    /// For a spreadsheet. No cell begins a formula.
    Csv,
    /// A LaTeX `tabular`.
    Latex,
}

/// A way to store or show an automaton. All can be written; the first five can be read too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    /// AT&T text, for OpenFst, foma and HFST.
    Att,
    /// Graphviz.
    Dot,
    /// JFLAP's XML. The files of version 8 are read too.
    Jflap,
    /// The arguments of `DFA` or `NFA` in Python's automata-lib.
    Json,
    /// A transition table. In reading, every style is taken.
    Table(Style),
    /// A state diagram.
    Svg,
    /// A state diagram for LaTeX, with TikZ's `automata` library.
    Tikz,
    /// A pattern for the language, in the syntax of the `regex` crate.
    Regex,
    /// A pattern for the language in textbook notation, where `+` is union.
    Textbook,
    /// A standalone matcher in C.
    C,
    /// A standalone matcher in Rust.
    Rust,
}

/// What labels mean, where a file can mean two things.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Labels {
    /// What they mean to the format's own tools, with a warning where that may surprise.
    #[default]
    Usual,
    /// Their own text: no lists, ranges or classes.
    Literal,
    /// What their author most likely meant: `0..9` is a range and `$` is ε, and in a JFLAP file
    /// `0,1` is a list and `a+b*` an expression.
    Intended,
    /// In AT&T or DOT: symbol numbers, with 0 for ε.
    Ids,
    /// In AT&T or DOT: byte values.
    Bytes,
}

/// How to read an automaton file.
///
/// ```
/// use dual_dfa::workbench::{Automaton, Labels, ReadOptions};
///
/// let file = "0 1 0..9\n1\n";
/// assert!(Automaton::read(file)?.warnings()[0].contains("0..9"));
/// let digit = Automaton::read_with(file, &ReadOptions::new().labels(Labels::Intended))?;
/// assert_eq!(digit.words()?.count(), 10);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<FileFormat>,
    pub(crate) start: Option<String>,
    pub(crate) labels: Labels,
    pub(crate) symbols: Option<String>,
    pub(crate) weighted: bool,
}

impl ReadOptions {
    /// The content tells the format, and the file means what it means to that format's tools.
    pub fn new() -> ReadOptions {
        ReadOptions::default()
    }

    /// Names the format, for a file whose content is taken for another.
    #[must_use]
    pub fn format(self, format: FileFormat) -> ReadOptions {
        ReadOptions { format: Some(format), ..self }
    }

    /// Names the start state, in place of what the file says.
    #[must_use]
    pub fn start(self, name: impl Into<String>) -> ReadOptions {
        ReadOptions { start: Some(name.into()), ..self }
    }

    /// Says what the labels mean.
    #[must_use]
    pub fn labels(self, labels: Labels) -> ReadOptions {
        ReadOptions { labels, ..self }
    }

    /// Gives the text of an OpenFst symbol table, which names the numbers on the arcs.
    #[must_use]
    pub fn symbols(self, table: impl Into<String>) -> ReadOptions {
        ReadOptions { symbols: Some(table.into()), ..self }
    }

    /// Says that the fourth field of an AT&T arc is its weight, even where it could be an output.
    #[must_use]
    pub fn weighted(self, weighted: bool) -> ReadOptions {
        ReadOptions { weighted, ..self }
    }
}
