//! The options of `filter`.

use std::ffi::OsString;
use std::path::Path;

use dual_dfa::lines::{LineFilter, LineFilterBuilder};

use super::foreign::ForeignArgs;
use super::printer::PrinterArgs;
use crate::engine::EngineArgs;
use crate::input::{InputArgs, TextArgs, WalkArgs};
use crate::language::{LanguageArgs, Reach};

/// Print the lines that are words of the language, as `grep -x` does
///
/// With --contains, print the lines that hold a word, as `grep` does. The exit status is 0 when a
/// line was selected, 1 when none was, and 2 after an error.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  ls | dual-dfa filter -g 'dfa??.*'",
    after_help = "Unlike in grep, -h is help (use --no-filename), and -a names an automaton file.",
    override_usage = "dual-dfa filter [OPTIONS] PATTERN [FILE]...",
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless an option names the language; then the files. None, or -, is standard input
    #[arg(value_name = "PATTERN|FILE")]
    pub(super) operands: Vec<OsString>,
    /// Select the lines that are not words
    #[arg(short = 'v', long)]
    pub(super) invert_match: bool,
    /// Look for a match with no letter, digit or _ on either side; implies --contains
    #[arg(short = 'w', long)]
    word_regexp: bool,
    /// Stop reading a file after N selected lines
    #[arg(short = 'm', long, value_name = "N")]
    pub(super) max_count: Option<u64>,
    /// Lines end in NUL instead of LF
    #[arg(short = 'z', long)]
    pub(super) null_data: bool,
    /// Print only the number of selected lines in each file
    #[arg(short = 'c', long)]
    count: bool,
    /// Print only the names of the files that have a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print only the names of the files that have none
    #[arg(short = 'L', long)]
    files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short = 'q', long, alias = "silent")]
    quiet: bool,
    /// Do not report unreadable files, and give no hints
    #[arg(short = 's', long)]
    pub(super) no_messages: bool,
    /// Accepted for grep's sake: a line is always passed on before more input is waited for
    #[arg(long = "line-buffered", hide_short_help = true)]
    _line_buffered: bool,
    /// Accepted for grep's sake: patterns always have the extended syntax
    #[arg(short = 'E', long = "extended-regexp", hide_short_help = true)]
    #[arg(conflicts_with_all = ["fixed_strings", "textbook"])]
    _extended_regexp: bool,
    /// Match whole lines, as is the default, even with -o or -w
    #[arg(short = 'x', long, conflicts_with = "contains", hide_short_help = true)]
    pub(super) line_regexp: bool,
    #[command(flatten)]
    pub(super) foreign: ForeignArgs,
    #[command(flatten)]
    pub(super) printer: PrinterArgs,
    #[command(flatten)]
    pub(super) language: LanguageArgs,
    #[command(flatten)]
    pub(super) text: TextArgs,
    #[command(flatten)]
    pub(super) input: InputArgs,
    #[command(flatten)]
    pub(super) walk: WalkArgs,
    #[command(flatten)]
    pub(super) engine: EngineArgs,
}

/// What is printed for each input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Lines,
    Count,
    /// Its name, if whether it has a selected line is as given.
    Name(bool),
    Nothing,
}

impl Args {
    pub(super) fn output(&self) -> Output {
        if self.quiet {
            Output::Nothing
        } else if self.files_with_matches || self.files_without_match {
            Output::Name(self.files_with_matches)
        } else if self.count {
            Output::Count
        } else {
            Output::Lines
        }
    }

    pub(super) fn reach(&self) -> Reach {
        if self.line_regexp {
            Reach::Whole
        } else if self.word_regexp {
            Reach::Words
        } else if self.printer.only_matching || self.language.is_search() {
            Reach::Anywhere
        } else {
            Reach::Whole
        }
    }

    /// Whether to say why lines may have been missed.
    pub(super) fn wants_hints(&self) -> bool {
        let is_for_people = !matches!(self.output(), Output::Nothing | Output::Name(false));
        is_for_people && !self.invert_match && !self.no_messages && self.max_count != Some(0)
    }

    /// Whether some input may be one that cannot be opened again.
    pub(super) fn may_read_a_pipe(&self) -> bool {
        let paths = &self.operands[usize::from(!self.language.is_given())..];
        let is_stored = |path: &Path| path != "-" && (path.is_file() || path.is_dir());
        paths.is_empty() || !paths.iter().take(16).all(|path| is_stored(path.as_ref()))
    }

    /// The number of selected lines after which an input is left.
    pub(super) fn enough(&self) -> Option<u64> {
        match self.output() {
            Output::Lines | Output::Count => self.max_count,
            Output::Name(_) | Output::Nothing => Some(self.max_count.unwrap_or(1).min(1)),
        }
    }

    /// The settings that say what a line is and how it is judged.
    pub(super) fn builder(&self, size_limit: usize, is_exact: bool) -> LineFilterBuilder {
        LineFilter::builder()
            .scanner(self.engine.builder(size_limit))
            .conventions(self.text.conventions(is_exact))
            .null_data(self.null_data)
    }
}
