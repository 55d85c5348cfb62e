//! What is done with each input.

use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use dual_dfa::input::{Decompress, Input};
use dual_dfa::lines::{LineFilter, Lines, Tally};
use dual_dfa::preset::Preset;

use super::args::{Args, Output};
use super::failure::Failure;
use super::hints::SAMPLE;
use super::printer::{Layout, Printer};
use crate::input;
use crate::language::{Named, Reach};

/// How many of the languages that were learnt from inputs are kept.
const MOST_KEPT: usize = 32;

pub struct Job<'a> {
    args: &'a Args,
    named: &'a Named,
    layout: &'a Layout<'a>,
    /// Absent when a preset learns from each input.
    filters: Option<Filters>,
    learnt: Mutex<Vec<(Preset, Filters)>>,
}

#[derive(Clone)]
struct Filters {
    lines: LineFilter,
    is_exact: bool,
}

/// What was found in one input.
#[derive(Default)]
pub struct Outcome {
    pub selected: u64,
    pub not_utf8: u64,
    pub stopped_at: Option<u64>,
    pub sample: Vec<u8>,
    pub stats: Option<String>,
}

impl<'a> Job<'a> {
    pub fn new(
        args: &'a Args,
        named: &'a Named,
        layout: &'a Layout<'a>,
    ) -> anyhow::Result<Job<'a>> {
        let mut job = Job { args, named, layout, filters: None, learnt: Mutex::default() };
        if !named.learns() {
            job.filters = Some(job.compile(&[])?);
        }
        Ok(job)
    }

    /// Prints what there is to print for one input.
    pub fn run(
        &self,
        path: &Path,
        input: Input<'_>,
        out: impl Write + Send,
    ) -> Result<Outcome, Failure> {
        let mut printer = self.layout.printer(path, out);
        let outcome = self.lines(path, input, &mut printer);
        match (self.args.output(), &outcome) {
            (Output::Count, Ok(outcome)) => printer.count(outcome.selected),
            (Output::Name(has), Ok(outcome)) if has == (outcome.selected > 0) => printer.name(),
            _ => {}
        }
        printer.flush().and(outcome)
    }

    fn lines(
        &self,
        path: &Path,
        mut input: Input<'_>,
        printer: &mut Printer<'_, impl Write + Send>,
    ) -> Result<Outcome, Failure> {
        let began = Instant::now();
        let Filters { lines: filter, is_exact } = match &self.filters {
            Some(filters) => filters.clone(),
            None => self.learn(&mut input).map_err(Failure::Input)?,
        };
        if self.args.text.conventions(is_exact).exact && !self.args.input.no_decompress {
            input = input.decompress(Decompress::ByName);
        }
        let tally: Tally = match self.args.output() {
            Output::Lines => filter.for_each(&mut input, |lines| self.print(lines, printer))?,
            _ => filter.count(&mut input)?,
        };
        let stats = self.args.engine.stats.then(|| {
            let (name, plan, threads) = (input::name(path), filter.stats(), tally.threads());
            let (selected, bytes) = (tally.selected(), tally.bytes());
            let seconds = began.elapsed().as_secs_f64();
            let speed = bytes as f64 / seconds / 1e9;
            format!(
                "input: {name}\n{plan}threads: {threads}\nselected lines: {selected}\n\
                 speed: {bytes} bytes in {seconds:.3} s, {speed:.2} GB/s\n"
            )
        });
        Ok(Outcome {
            selected: tally.selected(),
            not_utf8: tally.not_utf8(),
            stopped_at: tally.stopped_at().filter(|_| !input.must_reach_end()),
            sample: tally.sample().to_vec(),
            stats,
        })
    }

    #[inline]
    fn print(
        &self,
        lines: Lines<'_>,
        printer: &mut Printer<'_, impl Write>,
    ) -> Result<(), Failure> {
        match self.args.printer.only_matching {
            true => printer.parts(lines, lines.matches())?,
            false => printer.lines(lines)?,
        }
        if lines.may_pause() || self.layout.is_terminal { printer.flush() } else { Ok(()) }
    }

    /// The filter for an input of which a preset must see the start.
    fn learn(&self, input: &mut Input<'_>) -> anyhow::Result<Filters> {
        let head = input.peek(|head| !self.named.wants_more(head))?;
        let Some(preset) = self.named.for_input(head)?.preset else { return self.compile(head) };
        let mut learnt = self.learnt.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, filters)) = learnt.iter().find(|(known, _)| *known == preset) {
            return Ok(filters.clone());
        }
        let filters = self.compile(head)?;
        learnt.truncate(MOST_KEPT - 1);
        learnt.insert(0, (preset, filters.clone()));
        Ok(filters)
    }

    fn compile(&self, head: &[u8]) -> anyhow::Result<Filters> {
        let Job { args, named, layout, .. } = *self;
        let (sought, reach) = (named.sought(head)?, args.reach());
        let is_exact = named.presets().any(Preset::is_exact);
        let mut builder = args.builder(named.size_limit, is_exact).invert(args.invert_match);
        if let Some(enough) = args.enough() {
            builder = builder.max_count(enough);
        }
        if args.wants_hints() && args.may_read_a_pipe() {
            builder = builder.keep_sample(SAMPLE);
        }
        let language = named.narrowed(sought.clone(), reach);
        if args.output() == Output::Lines {
            let (before, after) = args.printer.context().unwrap_or_default();
            builder = builder.line_numbers(args.printer.line_number).context(before, after);
            if args.printer.only_matching || layout.is_coloured && reach != Reach::Whole {
                builder = builder.find(&match reach {
                    Reach::Whole => dual_dfa::Language::pattern("(?s-u).+")?,
                    Reach::Anywhere => sought,
                    Reach::Words => sought.whole_words(),
                });
            }
        }
        Ok(Filters { lines: builder.build(&language)?, is_exact })
    }
}
