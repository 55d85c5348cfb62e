//! What is done with each input.

use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, Once, PoisonError};
use std::time::Instant;

use dual_dfa::Language;
use dual_dfa::check::Checker;
use dual_dfa::input::{Decompress, Input};
use dual_dfa::lines::{LineFilter, Lines};
use dual_dfa::preset::Preset;

use super::args::{Args, Output};
use super::failure::Failure;
use super::hints::SAMPLE;
use super::printer::{Layout, Printer};
use super::records;
use crate::language::{Named, Reach};
use crate::{input, messages};

/// How many of the languages that were learnt from inputs are kept.
const MOST_KEPT: usize = 32;

pub struct Job<'a> {
    args: &'a Args,
    named: &'a Named,
    layout: &'a Layout<'a>,
    is_exact: bool,
    /// Present if the language may be a format whose records are not simply lines.
    checker: Option<Checker>,
    /// The filters so far, each with what its presets had learnt.
    filters: Mutex<Vec<(Vec<Preset>, LineFilter)>>,
    warning: Once,
}

/// What was found in one input.
#[derive(Default)]
pub struct Outcome {
    pub selected: u64,
    pub not_utf8: u64,
    pub stopped_at: Option<u64>,
    pub sample: Vec<u8>,
    pub stats: Option<String>,
    /// What the input seems to be, if it is not text.
    pub note: Option<String>,
}

impl<'a> Job<'a> {
    pub fn new(
        args: &'a Args,
        named: &'a Named,
        layout: &'a Layout<'a>,
    ) -> anyhow::Result<Job<'a>> {
        let (filters, warning) = (Mutex::default(), Once::new());
        let is_exact = args.text.conventions(named.criteria().is_exact()).exact;
        let mut job = Job { args, named, layout, is_exact, checker: None, filters, warning };
        let takes_records =
            args.reach() == Reach::Whole && !args.printer.only_matching && !args.null_data;
        if takes_records && (named.has_schema() || named.presets().next().is_some()) {
            let builder = named.checker(&args.engine, args.text.conventions(false));
            job.checker = Some(builder.build(named.criteria())?);
        } else if named.has_schema() {
            anyhow::bail!("a schema is for whole records: leave out --contains, -o, -w and -z");
        } else if !named.learns() {
            job.filter_for(&[])?;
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
        let outcome = self.select(input, &mut printer).map(|mut outcome| {
            match self.args.output() {
                Output::Count => printer.count(outcome.selected),
                Output::Name(has) if has == (outcome.selected > 0) => printer.name(),
                _ => {}
            }
            if let Some(stats) = &mut outcome.stats {
                *stats = format!("input: {}\n{stats}", input::name(path));
            }
            outcome
        });
        printer.flush().and(outcome)
    }

    fn select(
        &self,
        mut input: Input<'_>,
        printer: &mut Printer<'_, impl Write + Send>,
    ) -> Result<Outcome, Failure> {
        let began = Instant::now();
        if let Some(checker) = &self.checker {
            let check = checker.open(input)?;
            if check.has_records() || self.named.has_schema() {
                let selected = records::filter(self.args, check, printer)?;
                let stats = self.args.engine.stats.then(|| {
                    let seconds = began.elapsed().as_secs_f64();
                    format!(
                        "plan: by records\nselected records: {selected}\ntime: {seconds:.3} s\n"
                    )
                });
                return Ok(Outcome { selected, stats, ..Outcome::default() });
            }
            input = check.into_input();
        }
        if self.is_exact && !self.args.input.no_decompress {
            input = input.decompress(Decompress::ByName);
        }
        let learns = self.named.learns();
        let head = if learns { input.peek(|head| !self.named.wants_more(head))? } else { &[] };
        let filter = self.filter_for(head).map_err(Failure::Input)?;
        let tally = match self.args.output() {
            Output::Lines => filter.for_each(&mut input, |lines| self.print(lines, printer))?,
            _ => filter.count(&mut input)?,
        };
        let stats = self.args.engine.stats.then(|| {
            let (plan, threads) = (filter.stats(), tally.threads());
            let (selected, bytes) = (tally.selected(), tally.bytes());
            let seconds = began.elapsed().as_secs_f64();
            let speed = bytes as f64 / seconds / 1e9;
            format!(
                "{plan}threads: {threads}\nselected lines: {selected}\n\
                 speed: {bytes} bytes in {seconds:.3} s, {speed:.2} GB/s\n"
            )
        });
        Ok(Outcome {
            selected: tally.selected(),
            not_utf8: tally.not_utf8(),
            stopped_at: tally.stopped_at().filter(|_| !input.must_reach_end()),
            sample: tally.sample().to_vec(),
            note: input.note().filter(|_| tally.selected() == 0 || !self.args.input.no_decompress),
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

    /// The filter for the input that begins with `head`.
    fn filter_for(&self, head: &[u8]) -> anyhow::Result<LineFilter> {
        let learnt = self.named.presets().map(|preset| preset.learn(head));
        let learnt: Vec<Preset> = learnt.collect::<dual_dfa::Result<_>>()?;
        let mut filters = self.filters.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, filter)) = filters.iter().find(|(known, _)| *known == learnt) {
            return Ok(filter.clone());
        }
        let filter = self.compile(head)?;
        let unchecked = || self.named.criteria().unchecked();
        self.warning.call_once(|| unchecked().iter().for_each(messages::warning));
        filters.truncate(MOST_KEPT - 1);
        filters.insert(0, (learnt, filter.clone()));
        Ok(filter)
    }

    fn compile(&self, head: &[u8]) -> anyhow::Result<LineFilter> {
        let Job { args, named, layout, is_exact, .. } = *self;
        let (sought, reach) = (named.sought(head)?, args.reach());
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
                    Reach::Whole => Language::pattern("(?s-u).+")?,
                    Reach::Anywhere => sought,
                    Reach::Words => sought.whole_words(),
                });
            }
        }
        Ok(builder.build(&language)?)
    }
}
