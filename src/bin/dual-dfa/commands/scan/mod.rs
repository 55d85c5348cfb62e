//! `dual-dfa scan`: a language and some inputs in, a verdict on each out.

mod gpu;
mod json;
mod lines;
mod prose;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anstream::AutoStream;
use anyhow::Context;
use dual_dfa::check::text::{Job, TextScanner};
use dual_dfa::input::Opening;
use dual_dfa::lines::LineScanner;
use dual_dfa::preset::Preset;
use dual_dfa::scan::Request;

use self::gpu::Gpu;
use crate::engine::EngineArgs;
use crate::input::{self, Input, InputArgs, TextArgs};
use crate::language::{LanguageArgs, Named, Resolved};
use crate::{Status, messages};

/// Check that each file, as one word, is in the language, and say where it is not
///
/// The exit status is 0 when every input is accepted, 1 when one is rejected, and 2 after an error.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  dual-dfa scan -p csv orders.csv\n  echo 0011 | dual-dfa scan '(0011)*'",
    override_usage = "dual-dfa scan [OPTIONS] PATTERN [FILE]...",
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless an option names the language; then the files. None, or -, is standard input
    #[arg(value_name = "PATTERN|FILE")]
    operands: Vec<OsString>,
    /// Scan TEXT in place of a file
    #[arg(long = "word", value_name = "TEXT", allow_hyphen_values = true)]
    words: Vec<OsString>,
    /// Take each line as a word, and report the rejected ones
    #[arg(long)]
    lines: bool,
    /// Report at most N lines of each file, or all for 0 [default: 100, or all with --json]
    #[arg(long, value_name = "N", requires = "lines")]
    max_errors: Option<u64>,
    /// Print nothing, and stop at the first proof, from either end
    #[arg(short, long)]
    quiet: bool,
    /// Print one JSON object for each input; with --lines, for each rejected line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    engine: EngineArgs,
    /// Run on a GPU, in a build with the feature `gpu`
    #[arg(long, conflicts_with_all = ["lines", "mode", "kernel"], help_heading = "How it runs")]
    gpu: bool,
}

/// One thing to scan.
enum Subject {
    Word(OsString),
    File(PathBuf),
}

impl Subject {
    fn name(&self) -> String {
        match self {
            Subject::Word(_) => "(word)".into(),
            Subject::File(path) => input::name(path),
        }
    }

    fn open(&self, args: &InputArgs) -> io::Result<Input> {
        match self {
            Subject::Word(word) => Ok(Input::word(word.as_encoded_bytes().to_vec())),
            Subject::File(path) => Input::open(path, args),
        }
    }
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let mut operands = std::mem::take(&mut args.operands);
    let named = args.language.resolve(&mut operands)?.by_lines(args.lines);
    let has_files = args.words.is_empty() || !operands.is_empty();
    let files = input::paths(operands).into_iter().filter(|_| has_files).map(Subject::File);
    let subjects = args.words.iter().cloned().map(Subject::Word).chain(files);

    let mut languages = Languages::new(&args, named)?;
    let mut out = Output { stream: AutoStream::auto(io::stdout()), failure: None };
    let mut status = Status::Yes;
    for subject in subjects {
        // With nobody to read the verdicts, only the exit status is left to find out.
        if out.is_closed() && status != Status::Yes {
            break;
        }
        let is_quiet = args.quiet || out.is_closed();
        let scanned = subject.open(&args.input).map_err(Into::into).and_then(|mut input| {
            let compiled = languages.for_input(&mut input)?;
            let scan = Scan { args: &args, compiled, subject: &subject, is_quiet };
            match &compiled.lines {
                Some(lines) => scan.lines(lines, input, &mut out),
                None => scan.whole(input, &mut out),
            }
        });
        out.check()?;
        status = status.max(scanned.map_or_else(
            |error| {
                messages::error(&error.context(subject.name()));
                Status::Error
            },
            Status::of,
        ));
    }
    Ok(status)
}

/// The language of each input. Only a preset that learns from the input ever changes it.
struct Languages<'a> {
    args: &'a Args,
    named: Named,
    /// The most recent last.
    compiled: Vec<Compiled>,
}

struct Compiled {
    preset: Option<Preset>,
    text: TextScanner,
    lines: Option<LineScanner>,
    gpu: Option<Gpu>,
}

impl<'a> Languages<'a> {
    /// How many shapes of CSV are kept compiled.
    const KEPT: usize = 16;

    fn new(args: &'a Args, named: Named) -> anyhow::Result<Languages<'a>> {
        let mut languages = Languages { args, named, compiled: Vec::new() };
        if !languages.named.learns() {
            languages.compiled.push(languages.compile(languages.named.for_input(&[])?)?);
        }
        Ok(languages)
    }

    fn for_input(&mut self, input: &mut Input) -> anyhow::Result<&Compiled> {
        if self.named.learns() {
            // A preset knows a byte-order mark when it sees one, but not what --encoding says.
            let forced = self.args.text.conventions(false).encoding;
            let text = |first: &[u8]| match forced {
                Some(_) => Opening::of(first, forced).text(first),
                None => first.to_vec(),
            };
            let first = input.peek(|first| !self.named.wants_more(&text(first)))?;
            let resolved = self.named.for_input(&text(first))?;
            let is_same = |old: &Compiled| old.preset.is_some() && old.preset == resolved.preset;
            let compiled = match self.compiled.iter().position(is_same) {
                Some(index) => self.compiled.remove(index),
                None => self.compile(resolved)?,
            };
            self.compiled.drain(..self.compiled.len().saturating_sub(Self::KEPT - 1));
            self.compiled.push(compiled);
        }
        Ok(self.compiled.last().expect("it is compiled by now"))
    }

    fn compile(&self, resolved: Resolved) -> anyhow::Result<Compiled> {
        let Resolved { language, exact, preset, .. } = resolved;
        let conventions = self.args.text.conventions(exact);
        let builder = self.args.engine.builder(self.named.size_limit);
        let text = TextScanner::new(&language, &builder, conventions)?;
        let lines = self.args.lines.then(|| lines::compile(&text, &language, conventions));
        let gpu = self.args.gpu.then(|| Gpu::new(text.scanner()));
        let (lines, gpu) = (lines.transpose()?, gpu.transpose()?);
        Ok(Compiled { preset, text, lines, gpu })
    }
}

/// The scan of one input. Its methods print the outcome, and return whether it is an acceptance.
struct Scan<'a> {
    args: &'a Args,
    compiled: &'a Compiled,
    subject: &'a Subject,
    is_quiet: bool,
}

impl Scan<'_> {
    fn whole(&self, mut input: Input, out: &mut Output) -> anyhow::Result<bool> {
        let Compiled { preset, text, gpu, .. } = self.compiled;
        let (name, began, read) = (self.subject.name(), Instant::now(), AtomicU64::new(0));
        if !self.is_quiet {
            input.show_progress(&name);
        }
        let report = {
            let count = |bytes: u64| _ = read.fetch_add(bytes, Ordering::Relaxed);
            let advance = input.advance();
            let count_and_show = |bytes: u64| _ = (count(bytes), advance(bytes));
            let job = |progress| Job {
                request: Request { verdict_only: self.is_quiet, progress: Some(progress) },
                preset: preset.as_ref(),
                to_end: input.must_reach_end(),
                device: gpu.as_ref().map(Gpu::device),
            };
            let (at_any_offset, in_order) = (job(&count_and_show), job(&count));
            match input.source()? {
                Some(source) => text.scan_source(source, at_any_offset)?,
                None => text.scan_reader(&mut input, in_order)?,
            }
        };
        // The progress bar goes with the input.
        drop(input);

        match gpu {
            Some(gpu) => self.stats(gpu, read.into_inner(), began),
            None => self.stats(report.verdict.stats(), read.into_inner(), began),
        }
        if self.args.json && !self.is_quiet {
            out.write(&json::report(self.subject, &report, preset.as_ref()));
        } else if !self.is_quiet {
            out.write(&prose::report(&name, &report, preset.as_ref()));
        }
        Ok(report.verdict.is_accepted())
    }

    fn stats(&self, plan: impl std::fmt::Display, bytes: u64, began: Instant) {
        if self.args.engine.stats {
            let (name, seconds) = (self.subject.name(), began.elapsed().as_secs_f64());
            let speed = bytes as f64 / seconds / 1e9;
            let stats = format!(
                "input: {name}\n{plan}speed: {bytes} bytes in {seconds:.3} s, {speed:.2} GB/s\n"
            );
            // There is nowhere left to report a failure to write here.
            let _ = io::stderr().write_all(stats.as_bytes());
        }
    }
}

/// Standard output. It keeps a failure to itself, so that no verdict is lost over it.
struct Output {
    stream: AutoStream<io::Stdout>,
    failure: Option<io::Error>,
}

impl Output {
    /// Returns false when nothing more can be written.
    fn write(&mut self, text: &str) -> bool {
        if self.failure.is_none() {
            // Colour is stripped piece by piece, and each piece would be a write of its own.
            let plain = || anstream::adapter::strip_str(text).to_string();
            let is_plain = self.stream.current_choice() == anstream::ColorChoice::Never;
            let written = match is_plain {
                true => self.stream.write_all(plain().as_bytes()),
                false => self.stream.write_all(text.as_bytes()),
            };
            self.failure = written.and_then(|()| self.stream.flush()).err();
        }
        self.failure.is_none()
    }

    fn is_closed(&self) -> bool {
        self.failure.as_ref().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    }

    /// Any failure but a closed pipe.
    fn check(&mut self) -> anyhow::Result<()> {
        let is_closed = self.is_closed();
        self.failure.take_if(|_| !is_closed).map_or(Ok(()), Err).context("cannot write the output")
    }
}
