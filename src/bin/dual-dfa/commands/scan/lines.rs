//! `scan --lines`: each line is a word.

use std::io::{self, IsTerminal};
use std::time::Instant;

use dual_dfa::Language;
use dual_dfa::check::report::{Expectations, Report};
use dual_dfa::check::text::{Job, TextScanner};
use dual_dfa::input::{Conventions, Opening};
use dual_dfa::lines::{FinalCr, Line, LineRequest, LineRules, LineScanner, Lines};

use super::{Compiled, Output, Scan, json, prose};
use crate::input::Input;
use crate::messages;

/// The rejected lines of one input that are shown to a person.
const DEFAULT_CAP: u64 = 100;

pub fn compile(
    text: &TextScanner,
    language: &Language,
    conventions: Conventions,
) -> dual_dfa::Result<LineScanner> {
    let rules = LineRules { terminator: b'\n', final_cr: FinalCr::of(conventions), invert: true };
    LineScanner::new(text.scanner(), language, rules)
}

/// Why the lines were not read to their end.
enum Stop {
    Input(dual_dfa::Error),
    /// A rejected line could not be written.
    Output,
}

impl From<dual_dfa::Error> for Stop {
    fn from(error: dual_dfa::Error) -> Stop {
        Stop::Input(error)
    }
}

impl Scan<'_> {
    pub(super) fn lines(
        &self,
        lines: &LineScanner,
        mut input: Input,
        out: &mut Output,
    ) -> anyhow::Result<bool> {
        let (name, began) = (self.subject.name(), Instant::now());
        let opening = self.compiled.text.opening(input.peek(Opening::is_known)?);
        let mut input = input.into_text(opening)?;
        let cap = match self.args.max_errors {
            _ if self.is_quiet => 0,
            None if !self.args.json => DEFAULT_CAP,
            None | Some(0) => u64::MAX,
            Some(cap) => cap,
        };
        let stop_after = self.is_quiet.then_some(1);
        let request = LineRequest { report: cap, stop_after, numbers: cap > 0, ..Default::default() };
        if !self.is_quiet {
            input.show_progress(&name);
        }

        let scanned = {
            let (mut expectations, advance) = (Expectations::default(), input.advance());
            let (hide_progress, is_terminal) = (input.hider(), io::stdout().is_terminal());
            let print = |selected: Lines<'_>| {
                let mut text = String::new();
                for line in selected.iter() {
                    text += &self.line(&name, line, opening, &mut expectations)?;
                }
                let mut write = || out.write(&text);
                let is_written = if is_terminal { hide_progress(&mut write) } else { write() };
                if is_written { Ok(()) } else { Err(Stop::Output) }
            };
            let mut text = match input.source()? {
                Some(source) => dual_dfa::input::Input::from_source(source).on_progress(&advance),
                None => dual_dfa::input::Input::from_reader(&mut input),
            };
            lines.scan(&mut text, request, print)
        };
        let tally = match scanned {
            Ok(tally) => tally,
            Err(Stop::Input(error)) => return Err(error.into()),
            Err(Stop::Output) => return Ok(false),
        };
        input.finish()?;
        drop(input);

        let (rejected, threads) = (tally.selected(), tally.threads());
        self.stats(format_args!("{}threads: {threads}\n", lines.stats()), tally.bytes(), began);
        match tally.lines().filter(|_| !self.is_quiet) {
            Some(_) if self.args.json && cap < rejected => {
                messages::warning(format_args!("{name}: {cap} of {rejected} rejected lines shown"));
            }
            Some(all) if !self.args.json => {
                let (notes, preset) = (opening.note(), self.compiled.preset.as_ref());
                let counts = [all, rejected, rejected.min(cap)];
                out.write(&prose::summary(&name, counts, notes.as_slice(), preset));
            }
            _ => {}
        }
        Ok(rejected == 0)
    }

    /// The report on one rejected line.
    fn line(
        &self,
        name: &str,
        line: Line<'_>,
        opening: Opening,
        expectations: &mut Expectations,
    ) -> dual_dfa::Result<String> {
        let Compiled { preset, text, .. } = self.compiled;
        let job = Job { preset: preset.as_ref(), ..Job::default() };
        let report: Report = text.report_line(line, opening, job, expectations)?;
        Ok(match &report.fault {
            Some(fault) if !self.args.json => prose::line(name, fault),
            _ => json::report(self.subject, &report, preset.as_ref()),
        })
    }
}
