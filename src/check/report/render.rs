//! Reports as people read them.

use std::fmt::{self, Formatter};

use unicode_width::UnicodeWidthStr;

use super::excerpt::{Excerpt, escape};
use super::{Others, RecordCounts, Rejection, Report};
use crate::preset::{Cause, Fault};

/// The most faults of one record, and the most rows of a tally, that are shown.
const FAULTS_SHOWN: usize = 20;
const ROWS_SHOWN: usize = 50;

/// A report as `dual-dfa scan` prints it, with a line end after each line.
///
/// All that a terminal would hide or act on is escaped, in the name too.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Rendered<'a> {
    name: &'a str,
    subject: Subject<'a>,
    is_colored: bool,
}

#[derive(Clone, Copy, Debug)]
enum Subject<'a> {
    Report(&'a Report),
    Rejection(&'a Rejection),
    /// The faults of a record, and its text.
    Faults(&'a [Fault], &'a [u8]),
}

impl Report {
    /// The report as people read it, on an input called `name`.
    pub fn display<'a>(&'a self, name: &'a str) -> Rendered<'a> {
        Rendered { name, subject: Subject::Report(self), is_colored: false }
    }
}

impl Rejection {
    /// The place with its line and a caret, in an input called `name`.
    pub fn display<'a>(&'a self, name: &'a str) -> Rendered<'a> {
        Rendered { name, subject: Subject::Rejection(self), is_colored: false }
    }
}

impl<'a> Rendered<'a> {
    pub(crate) fn of_faults(name: &'a str, faults: &'a [Fault], text: &'a [u8]) -> Rendered<'a> {
        Rendered { name, subject: Subject::Faults(faults, text), is_colored: false }
    }

    /// Whether it has ANSI colours. By default it has none.
    pub fn colored(self, is_colored: bool) -> Rendered<'a> {
        Rendered { is_colored, ..self }
    }
}

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let paint = |code| if self.is_colored { code } else { "" };
        let mut page = Page {
            f,
            name: escape(self.name.as_bytes()),
            good: paint("\x1B[1m\x1B[32m"),
            bad: paint("\x1B[1m\x1B[31m"),
            margin: paint("\x1B[34m"),
            plain: paint("\x1B[0m"),
            indent: 1,
        };
        match self.subject {
            Subject::Report(report) => page.report(report),
            Subject::Rejection(rejection) => {
                page.rejection(rejection)?;
                page.remarks("help", &rejection.hint)
            }
            Subject::Faults(faults, text) => page.faults(faults, text),
        }
    }
}

struct Page<'a, 'f> {
    f: &'a mut Formatter<'f>,
    name: String,
    good: &'static str,
    bad: &'static str,
    margin: &'static str,
    plain: &'static str,
    /// The width of the latest line number.
    indent: usize,
}

impl Page<'_, '_> {
    fn report(&mut self, report: &Report) -> fmt::Result {
        let size = report.bytes.map(|bytes| count(bytes, "byte"));
        match (&report.counts, &report.judged) {
            (Some(counts), _) => return self.summary(report, counts),
            _ if report.is_accepted() => return self.verdict(report, None, size),
            (_, Some((text, true))) => self.faults(&report.faults, text)?,
            (_, Some((text, false))) => {
                self.rejection(&Rejection::of_fault(&report.faults[0], text))?;
            }
            (_, None) => {
                let Some(rejection) = report.rejection() else {
                    return self.verdict(report, Some(String::new()), size);
                };
                self.rejection(rejection)?;
                self.bracket(report, rejection)?;
            }
        }
        // What is no table at all has no shape worth telling.
        let is_foreign = !matches!(report.judged, Some((_, true)))
            && report.faults.first().is_some_and(|fault| fault.cause() == Cause::Header);
        let description = report.description().filter(|_| !is_foreign);
        self.remarks("note", description.map(|it| format!("checked as {it}")))?;
        self.remarks("note", report.notes.iter().chain(&report.unchecked))?;
        if report.judged.is_none() {
            self.remarks("help", report.rejection().and_then(Rejection::hint))?;
        }
        self.remarks("help", &report.advice)?;
        let others = match report.others {
            Others::None => None,
            Others::Unknown => Some("the rest was not checked; --records reports every bad record"),
            Others::Some => Some("more records are bad; --records reports them all"),
        };
        self.remarks("help", others)?;
        match report.judged {
            Some((_, true)) => {
                let Page { name, bad, plain, .. } = self;
                writeln!(self.f, "{name}: {bad}rejected{plain}")
            }
            _ => Ok(()),
        }
    }

    /// One line: an acceptance, or else what was `rejected`.
    fn verdict(
        &mut self,
        report: &Report,
        rejected: Option<String>,
        first: Option<String>,
    ) -> fmt::Result {
        let Page { name, good, bad, plain, .. } = self;
        match rejected {
            Some(what) => write!(self.f, "{name}: {what}{bad}rejected{plain}")?,
            None => write!(self.f, "{name}: {good}accepted{plain}")?,
        }
        let unchecked = report.unchecked.iter().cloned();
        let facts = first.into_iter().chain(report.description().map(str::to_owned));
        let facts: Vec<String> =
            facts.chain(report.notes.iter().cloned()).chain(unchecked).collect();
        match facts.is_empty() {
            true => writeln!(self.f),
            false => writeln!(self.f, " ({})", escape(facts.join("; ").as_bytes())),
        }
    }

    /// What ends the report on every record or line.
    fn summary(&mut self, report: &Report, counts: &RecordCounts) -> fmt::Result {
        let all = count(counts.records(), counts.unit.noun());
        if counts.bad == 0 {
            return self.verdict(report, None, Some(all));
        }
        if !counts.is_complete() {
            let stop = Some(format!("the rest was not checked after {all}"));
            self.verdict(report, Some(String::new()), stop)?;
        } else {
            let cap = format!("{} shown, --max-errors 0 shows all", counts.shown);
            let cap = (counts.shown < counts.bad).then_some(cap);
            self.verdict(report, Some(format!("{} of {all} ", counts.bad)), cap)?;
        }
        self.indent = 0;
        self.remarks("help", &report.advice)?;
        if counts.shows_tally { self.tally(counts) } else { Ok(()) }
    }

    fn tally(&mut self, counts: &RecordCounts) -> fmt::Result {
        let (shown, others) = counts.tally().split_at(counts.tally().len().min(ROWS_SHOWN));
        let rows = shown.iter().map(|row| {
            let column = match (row.name().filter(|name| !name.is_empty()), row.field()) {
                (Some(name), _) => escape(name.as_bytes()),
                (None, Some(field)) => format!("field {field}"),
                (None, None) => "-".to_owned(),
            };
            let line = format!("line {}", row.first_line());
            [row.faults().to_string(), column, row.cause().to_string(), line]
        });
        let titles = ["faults", "column", "cause", "first"].map(str::to_owned);
        let rows: Vec<[String; 4]> = [titles].into_iter().chain(rows).collect();
        let width = |at: usize| rows.iter().map(|row| row[at].width()).max().unwrap_or(0);
        let [numbers, columns, causes] = [0, 1, 2].map(width);
        for [faults, column, cause, line] in &rows {
            let pad = " ".repeat(columns - column.width());
            writeln!(self.f, "  {faults:>numbers$}  {column}{pad}  {cause:causes$}  {line}")?;
        }
        match others.iter().map(|row| row.faults()).sum::<u64>() {
            0 => Ok(()),
            faults => writeln!(self.f, "  {faults:>numbers$}  of {} other kinds", others.len()),
        }
    }

    fn rejection(&mut self, rejection: &Rejection) -> fmt::Result {
        let Rejection { offset, line, column, .. } = rejection;
        let Page { name, bad, plain, .. } = self;
        write!(self.f, "{name}:{line}:{column}: {bad}rejected{plain} at byte {offset}")?;
        match &rejection.message {
            Some(message) => writeln!(self.f, ": {}", escape(message.as_bytes()))?,
            None => writeln!(self.f)?,
        }
        self.excerpt(*line, &rejection.excerpt, rejection.label())
    }

    fn faults(&mut self, faults: &[Fault], text: &[u8]) -> fmt::Result {
        for fault in faults.iter().take(FAULTS_SHOWN) {
            let (line, column, message) = (fault.line, fault.column, fault.to_string());
            writeln!(self.f, "{}:{line}:{column}: {}", self.name, escape(message.as_bytes()))?;
            self.excerpt(line, &Excerpt::of_fault(fault, text), None)?;
        }
        let more = faults.len().checked_sub(FAULTS_SHOWN).filter(|&more| more > 0);
        self.remarks(
            "note",
            more.map(|more| format!("this record has {more} more, as --json shows")),
        )
    }

    fn excerpt(&mut self, line: u64, excerpt: &Excerpt, label: Option<String>) -> fmt::Result {
        self.indent = line.to_string().len();
        let Page { bad, margin, plain, indent, .. } = *self;
        let Excerpt { before, at, after } = excerpt;
        // A fault may lie beyond what was kept of a long record.
        if label.is_none() && [before, at, after].iter().all(|part| part.is_empty()) {
            return Ok(());
        }
        writeln!(self.f, "{margin} {line} |{plain} {before}{bad}{at}{plain}{after}")?;
        write!(self.f, "{margin} {:indent$} |{plain} {bad}{}{plain}", "", excerpt.carets())?;
        match label {
            Some(label) => writeln!(self.f, " {label}"),
            None => writeln!(self.f),
        }
    }

    /// What the sound prefix and the sound suffix say together, if that is about one fault.
    fn bracket(&mut self, report: &Report, rejection: &Rejection) -> fmt::Result {
        let (Some(bytes), Some(suffix)) = (report.bytes, rejection.valid_suffix) else {
            return Ok(());
        };
        if report.others == Others::Some || suffix == bytes && rejection.found.is_none() {
            return Ok(());
        }
        let sound = match suffix {
            1 => "the last byte is sound".into(),
            _ => format!("the last {suffix} bytes are sound"),
        };
        // The head stopped at `prefix`, and the tail at the byte before the suffix.
        let prefix = rejection.offset;
        self.remark(&match (bytes - suffix).checked_sub(1) {
            _ if suffix == 0 => "no sound suffix: no word ends as the input does".into(),
            None => "read from its end, all the input is sound: some word ends with it".into(),
            Some(tail) if tail == prefix => format!("{sound}: the damage is that one byte"),
            Some(tail) => {
                let (first, last) = (tail.min(prefix), tail.max(prefix));
                format!("{sound}: the damage lies between bytes {first} and {last}")
            }
        })
    }

    fn remarks(&mut self, kind: &str, all: impl IntoIterator<Item: AsRef<str>>) -> fmt::Result {
        all.into_iter().try_for_each(|text| self.remark(&format!("{kind}: {}", text.as_ref())))
    }

    fn remark(&mut self, text: &str) -> fmt::Result {
        let Page { margin, plain, indent, .. } = *self;
        writeln!(self.f, "{margin} {:indent$} ={plain} {}", "", escape(text.as_bytes()))
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
