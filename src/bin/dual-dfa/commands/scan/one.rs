//! The scan of one input.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anstream::{AutoStream, ColorChoice};
use dual_dfa::check::{BadRecord, Check, Checker, Part, Report};
use dual_dfa::input::Input;

use super::args::{Args, Format};
use super::json::Json;
use super::sheet;
use super::split::Split;
use crate::input;
use crate::language::Named;

/// Standard output, or one file's turn at it.
pub type Stdout<'a> = dyn Write + Send + 'a;

/// One thing to scan.
pub enum Subject<'a> {
    Word,
    File(&'a Path),
}

impl Subject<'_> {
    fn name(&self) -> String {
        match self {
            Subject::Word => "(word)".into(),
            Subject::File(path) => input::name(path),
        }
    }
}

/// What is left to do for an input, once its report is printed.
pub struct Outcome {
    /// Whether it is accepted.
    pub verdict: anyhow::Result<bool>,
    pub warnings: Vec<String>,
    pub stats: String,
    pub is_cut_short: bool,
}

impl Outcome {
    fn of(verdict: anyhow::Result<bool>) -> Outcome {
        Outcome { verdict, warnings: Vec::new(), stats: String::new(), is_cut_short: false }
    }

    pub fn has_something_to_say(&self) -> bool {
        self.verdict.is_err() || !self.warnings.is_empty() || !self.stats.is_empty()
    }
}

/// Why an input was not read to its end.
enum Stop {
    Failed(anyhow::Error),
    /// It is rejected, and nobody is left to tell more.
    Unheard,
}

impl From<dual_dfa::Error> for Stop {
    fn from(error: dual_dfa::Error) -> Stop {
        Stop::Failed(error.into())
    }
}

/// What all the inputs of a run share.
pub struct Scan<'a> {
    args: &'a Args,
    named: &'a Named,
    split: Option<&'a Split>,
    is_colored: bool,
    /// The first failure to write to standard output. No verdict is lost over it.
    failure: OnceLock<io::Error>,
}

impl<'a> Scan<'a> {
    pub fn new(args: &'a Args, named: &'a Named, split: Option<&'a Split>) -> Scan<'a> {
        let choice = match split.is_some_and(Split::takes_stdout) {
            true => AutoStream::auto(io::stderr()).current_choice(),
            false => AutoStream::auto(io::stdout()).current_choice(),
        };
        let is_colored = choice == ColorChoice::AlwaysAnsi;
        Scan { args, named, split, is_colored, failure: OnceLock::new() }
    }

    pub fn is_quiet(&self) -> bool {
        self.args.quiet
    }

    pub fn reports_on_stderr(&self) -> bool {
        self.split.is_some_and(Split::takes_stdout)
    }

    pub fn writes_files(&self) -> bool {
        self.split.is_some_and(Split::writes_files)
    }

    /// Keeps a failure of standard output for [`finish`](Self::finish).
    pub fn note(&self, written: io::Result<()>) {
        if let Err(error) = written {
            self.failure.get_or_init(|| error);
        }
    }

    /// Whether the reader of standard output has gone. Any other failure there is an error.
    pub fn finish(self) -> io::Result<bool> {
        match self.failure.into_inner() {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            failure => Ok(failure.is_some()),
        }
    }

    /// Prints a part of the report.
    pub fn say(&self, out: &mut Stdout<'_>, text: &str) {
        match self.reports_on_stderr() {
            // There is nowhere left to report a failure to write here.
            true => drop(io::stderr().write_all(text.as_bytes())),
            false => self.note(out.write_all(text.as_bytes())),
        }
    }

    /// Scans `input`, and prints its report.
    pub fn input(
        &self,
        checker: anyhow::Result<Arc<Checker>>,
        subject: &Subject<'_>,
        input: anyhow::Result<Input<'_>>,
        out: &mut Stdout<'_>,
    ) -> Outcome {
        let (name, began) = (subject.name(), Instant::now());
        let scanned = input.map_err(Stop::Failed).and_then(|input| {
            let check = checker.map_err(Stop::Failed)?.open(input)?;
            let json = Json::new(subject, &check, self.named);
            match self.args.lines || self.args.takes_records() {
                true => self.every(check, &name, &json, out),
                false => Ok(self.whole(check, &name, &json, out)?),
            }
        });
        self.note(out.flush());
        match scanned {
            Ok(report) => self.outcome(&report, &name, began),
            Err(Stop::Unheard) => Outcome::of(Ok(false)),
            Err(Stop::Failed(error)) => Outcome::of(Err(error.context(name))),
        }
    }

    fn has_no_reader(&self) -> bool {
        self.args.quiet || self.failure.get().is_some() && !self.reports_on_stderr()
    }

    fn whole(
        &self,
        check: Check<'_>,
        name: &str,
        json: &Json,
        out: &mut Stdout<'_>,
    ) -> dual_dfa::Result<Report> {
        if self.has_no_reader() {
            return check.verdict();
        }
        let report = check.first_fault()?;
        match self.args.format() {
            Format::Json => self.say(out, &json.input(&report)),
            _ => self.say(out, &report.display(name).colored(self.is_colored).to_string()),
        }
        Ok(report)
    }

    fn every(
        &self,
        check: Check<'_>,
        name: &str,
        json: &Json,
        out: &mut Stdout<'_>,
    ) -> Result<Report, Stop> {
        let is_quiet = self.has_no_reader();
        let check = check.max_reports(if is_quiet { 0 } else { self.args.cap() });
        let check = match self.split {
            Some(_) => check.with_bytes(),
            None if is_quiet => check.stop_after(1),
            None => check,
        };
        let sink = |part: Part<'_>| {
            match part {
                Part::Bad(record) => self.say(out, &self.bad_record(record, name, json)),
                Part::Pause => self.note(out.flush()),
                _ => {}
            }
            if let Some(split) = self.split {
                let mut print = |bytes: &[u8]| self.note(out.write_all(bytes));
                split.write(part, &mut print).map_err(Stop::Failed)?;
            }
            let is_bad = matches!(part, Part::Bad(_) | Part::BadBytes(_));
            let is_unheard = is_bad && self.failure.get().is_some() && !self.writes_files();
            if is_unheard { Err(Stop::Unheard) } else { Ok(()) }
        };
        let report =
            if self.args.takes_records() { check.records(sink) } else { check.lines(sink) }?;
        if !is_quiet && self.args.format() == Format::Text {
            self.say(out, &report.display(name).colored(self.is_colored).to_string());
        }
        Ok(report)
    }

    fn bad_record(&self, record: &BadRecord<'_>, name: &str, json: &Json) -> String {
        match (self.args.format(), self.args.takes_records()) {
            (Format::Json, true) => json.record(record),
            (Format::Json, false) => json.line(record),
            (Format::Csv, _) => sheet::rows(name, record),
            (Format::Text, true) => record.display(name).colored(self.is_colored).to_string(),
            (Format::Text, false) => {
                record.rejection().display(name).colored(self.is_colored).to_string()
            }
        }
    }

    fn outcome(&self, report: &Report, name: &str, began: Instant) -> Outcome {
        let mut outcome = Outcome::of(Ok(report.is_accepted()));
        let mut warnings = report.warnings().to_vec();
        if let Some(counts) = report.counts() {
            outcome.is_cut_short = !counts.is_complete();
            // The formats for programs have no place for what is said of the input as a whole.
            if self.args.format() != Format::Text {
                let (cap, bad) = (self.args.cap(), counts.bad());
                let noun = if self.args.takes_records() { "bad records" } else { "rejected lines" };
                warnings.extend((cap < bad).then(|| format!("{cap} of {bad} {noun} shown")));
                warnings.extend(outcome.is_cut_short.then(|| "the rest was not checked".into()));
                warnings.extend_from_slice(report.advice());
                warnings.extend_from_slice(report.unchecked());
            }
        }
        outcome.warnings = warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        if self.args.engine.stats {
            let (bytes, seconds) = (report.bytes_scanned(), began.elapsed().as_secs_f64());
            let (plan, speed) = (report.stats(), bytes as f64 / seconds / 1e9);
            outcome.stats = format!(
                "input: {name}\n{plan}speed: {bytes} bytes in {seconds:.3} s, {speed:.2} GB/s\n"
            );
        }
        outcome
    }
}
