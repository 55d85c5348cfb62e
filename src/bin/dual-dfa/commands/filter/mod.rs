//! `dual-dfa filter`: grep's flags, output and exit status, for the lines that are words.

mod printer;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Instant;

use dual_dfa::Language;
use dual_dfa::check::text::TextScanner;
use dual_dfa::input::Opening;
use dual_dfa::language::Expr;
use dual_dfa::lines::{FinalCr, LineRequest, LineRules, LineScanner, Selected, Tally};
use dual_dfa::preset::Preset;

use self::printer::{Printer, PrinterArgs};
use crate::engine::EngineArgs;
use crate::input::{self, Input, InputArgs, TextArgs};
use crate::language::{LanguageArgs, Named, Resolved};
use crate::{Status, messages};

/// Print the lines that are words of the language, as `grep -x` does
///
/// With --contains, print the lines that hold a word, as `grep` does. The exit status is 0 when a
/// line was selected, 1 when none was, and 2 after an error.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  ls | dual-dfa filter -g 'dfa??.*'",
    override_usage = "dual-dfa filter [OPTIONS] PATTERN [FILE]...",
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless an option names the language; then the files. None, or -, is standard input
    #[arg(value_name = "PATTERN|FILE")]
    operands: Vec<OsString>,
    /// Select the lines that are not words
    #[arg(short = 'v', long)]
    invert_match: bool,
    /// Stop reading a file after N selected lines
    #[arg(short = 'm', long, value_name = "N")]
    max_count: Option<u64>,
    /// Lines end in NUL instead of LF
    #[arg(short = 'z', long)]
    null_data: bool,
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
    /// Do not report unreadable files
    #[arg(short = 's', long)]
    no_messages: bool,
    /// Call standard input NAME
    #[arg(long, value_name = "NAME")]
    label: Option<OsString>,
    /// Accepted for grep's sake: a line is always passed on before more input is waited for
    #[arg(long = "line-buffered", hide_short_help = true)]
    _line_buffered: bool,
    /// Accepted for grep's sake: whole lines are matched unless --contains is given
    #[arg(short = 'x', long = "line-regexp", conflicts_with = "contains", hide_short_help = true)]
    _line_regexp: bool,
    #[command(flatten)]
    printer: PrinterArgs,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

/// What is printed for each input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Lines,
    Count,
    /// Its name, if whether it has a selected line is as given.
    Name(bool),
    Nothing,
}

/// Why an input was not filtered to its end.
enum Failure {
    /// The other inputs are still read.
    Input(anyhow::Error),
    Fatal(anyhow::Error),
}

impl Failure {
    fn input(error: impl Into<anyhow::Error>) -> Failure {
        Failure::Input(error.into())
    }

    fn output(error: io::Error) -> Failure {
        Failure::Fatal(anyhow::Error::new(error).context("cannot write the output"))
    }
}

impl From<dual_dfa::Error> for Failure {
    fn from(error: dual_dfa::Error) -> Failure {
        Failure::input(error)
    }
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let mut operands = std::mem::take(&mut args.operands);
    let named = args.language.with_line_ends(args.null_data).resolve(&mut operands)?;
    let paths = input::paths(operands);
    let printer = Printer::new(&args.printer, paths.len() > 1, args.terminator());
    let mut filter = Filter { args: &args, named, compiled: None, printer };
    if !filter.named.learns() {
        filter.compiled = Some(filter.compile(filter.named.for_input(&[])?)?);
    }

    let (mut has_selected, mut has_failed) = (false, false);
    for path in &paths {
        match filter.file(path) {
            Ok(true) if args.quiet => return Ok(Status::Yes),
            Ok(selected) => has_selected |= selected,
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Input(error)) => {
                has_failed = true;
                if !args.no_messages {
                    messages::error(&error.context(input::name(path)));
                }
            }
        }
    }
    Ok(if has_failed { Status::Error } else { Status::of(has_selected) })
}

impl Args {
    fn terminator(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    fn output(&self) -> Output {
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

    fn request(&self) -> LineRequest<'static> {
        let (report, stop_after) = match self.output() {
            Output::Lines => (u64::MAX, self.max_count),
            Output::Count => (0, self.max_count),
            Output::Name(_) | Output::Nothing => (0, Some(self.max_count.unwrap_or(1).min(1))),
        };
        let numbers = report > 0 && self.printer.line_number;
        LineRequest { report, stop_after, numbers, progress: None }
    }
}

struct Filter<'a> {
    args: &'a Args,
    named: Named,
    /// The language of the last input. Only a preset that learns from each input changes it.
    compiled: Option<Compiled>,
    printer: Printer,
}

struct Compiled {
    preset: Option<Preset>,
    text: TextScanner,
    lines: LineScanner,
}

impl Filter<'_> {
    fn compile(&self, resolved: Resolved) -> anyhow::Result<Compiled> {
        let conventions = self.args.text.conventions(resolved.exact);
        // Between NULs, CR LF is no line end but data, unless the user says otherwise.
        let (language, final_cr) = match self.args.null_data {
            true if conventions.crlf => {
                (Language::from_expr(Expr::Crlf(resolved.language)), FinalCr::Kept)
            }
            true => (resolved.language, FinalCr::Kept),
            false => (resolved.language, FinalCr::of(conventions)),
        };
        let builder = self.args.engine.builder(self.named.size_limit);
        let text = TextScanner::new(&language, &builder, conventions)?;
        let rules = LineRules {
            terminator: self.args.terminator(),
            final_cr,
            invert: self.args.invert_match,
        };
        let lines = LineScanner::new(text.scanner(), &language, rules)?;
        Ok(Compiled { preset: resolved.preset, text, lines })
    }

    /// Compiles the language for `input`, unless that of the last input is the same.
    fn learn(&mut self, input: &mut Input) -> Result<(), Failure> {
        let head = input.peek(|head| !self.named.wants_more(head)).map_err(Failure::input)?;
        let resolved = self.named.for_input(head).map_err(Failure::Input)?;
        let last = self.compiled.as_ref().and_then(|compiled| compiled.preset.as_ref());
        if last.is_none() || last != resolved.preset.as_ref() {
            self.compiled = Some(self.compile(resolved).map_err(Failure::Fatal)?);
        }
        Ok(())
    }

    /// Prints what there is to print for one input, and says whether it has a selected line.
    fn file(&mut self, path: &Path) -> Result<bool, Failure> {
        let began = Instant::now();
        let tally = self.scan(path)?;
        let has_selected = tally.selected > 0;
        match self.args.output() {
            Output::Count => self.printer.count(tally.selected),
            Output::Name(wanted) if wanted == has_selected => self.printer.name(),
            _ => Ok(()),
        }
        .map_err(Failure::output)?;

        if let Some(compiled) = self.compiled.as_ref().filter(|_| self.args.engine.stats) {
            let Tally { selected, bytes, threads, .. } = tally;
            let seconds = began.elapsed().as_secs_f64();
            let (name, plan) = (input::name(path), compiled.lines.stats());
            let speed = bytes as f64 / seconds / 1e9;
            let stats = format!(
                "input: {name}\n{plan}threads: {threads}\nselected lines: {selected}\n\
                 speed: {bytes} bytes in {seconds:.3} s, {speed:.2} GB/s\n"
            );
            io::stderr().write_all(stats.as_bytes()).map_err(Failure::output)?;
        }
        Ok(has_selected)
    }

    fn scan(&mut self, path: &Path) -> Result<Tally, Failure> {
        let mut input = Input::open(path, &self.args.input).map_err(Failure::input)?;
        if self.named.learns() {
            self.learn(&mut input)?;
        }
        let Compiled { text, lines, .. } = self.compiled.as_ref().expect("it is compiled by now");
        let opening = text.opening(input.peek(Opening::is_known).map_err(Failure::input)?);
        let mut input = input.into_text(opening).map_err(Failure::input)?;

        let (name, is_stdin) = (input::name(path), path.as_os_str() == "-");
        let label = self.args.label.as_deref().unwrap_or(name.as_ref());
        self.printer.begin(if is_stdin { label } else { path.as_os_str() });
        let output = self.args.output();
        if output != Output::Nothing && !(output == Output::Lines && io::stdout().is_terminal()) {
            input.show_progress(&name);
        }

        let (request, advance) = (self.args.request(), input.advance());
        let source = input.source().map_err(Failure::input)?;
        let (printer, may_wait) = (&mut self.printer, source.is_none());
        let print = |selected: Selected<'_>| {
            // The mark is no part of the first line, but `-b` counts it.
            printer
                .lines(selected, if opening.decode.is_none() { opening.skip as u64 } else { 0 })?;
            if may_wait { printer.flush().map_err(Failure::output) } else { Ok(()) }
        };
        let tally = match source {
            Some(source) => lines.scan_source(
                source,
                LineRequest { progress: Some(&advance), ..request },
                print,
            ),
            None => lines.scan_reader(&mut input, request, print),
        };
        printer.flush().map_err(Failure::output)?;
        let tally = tally?;
        // Standard input is never an archive, and may never end.
        if !is_stdin {
            input.finish().map_err(Failure::input)?;
        }
        Ok(tally)
    }
}
