//! Finding the settings under which a rejected table reads better.
//!
//! A setting is a candidate only if the text shows a sign of it, and is advised only after the
//! input's start and some of its bad records were read again with it.

use super::foreign::what_is;
use super::grammar::Ending;
use super::judge::Judge;
use super::learn::{Survey, USUAL};
use super::sample::{Row, Sample};
use super::settings::{Dialect, Settings, plural_of};
use crate::preset::fault::Cause;
use crate::preset::format::{Evidence, Format};
use crate::preset::trial::Trial;

/// The most settings that are advised together.
const MOST_CHANGES: u32 = 3;

/// The format that some settings give for an input's start.
pub(crate) type Reread<'a> = &'a dyn Fn(Settings, &[u8]) -> Option<Box<dyn Format>>;

/// One setting to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Cr,
    Comment(u8),
    Blank,
    Spaces,
    Backslash,
    Quote(Option<u8>),
    /// So many lines stand above the header.
    Title(usize),
    Delimiter(u8),
    NoHeader,
}

impl Change {
    fn apply(self, mut settings: Settings) -> Settings {
        let grammar = &mut settings.grammar;
        match self {
            Change::Cr => grammar.line_end = b'\r',
            Change::Comment(byte) => grammar.comment = Some(byte),
            Change::Blank => grammar.skips_blank = true,
            Change::Spaces => grammar.skips_spaces = true,
            Change::Backslash => grammar.escape = Some(b'\\'),
            Change::Quote(quote) => grammar.quote = quote,
            Change::Title(lines) => settings.skip = Some(lines),
            Change::NoHeader => settings.has_header = false,
            Change::Delimiter(byte) => {
                return Settings { dialect: Dialect::Csv, ..settings }.with_delimiter(byte);
            }
        }
        settings
    }

    fn skips_lines(self) -> bool {
        matches!(self, Change::Comment(_) | Change::Blank | Change::Title(_))
    }

    /// What was seen.
    fn sign(self) -> String {
        match self {
            Change::Cr => "the lines end in CR alone".into(),
            Change::Comment(byte) => {
                format!("lines that begin with {} look like comments", char::from(byte))
            }
            Change::Blank => "there are blank lines".into(),
            Change::Spaces => "spaces stand in front of fields".into(),
            Change::Backslash => "backslashes seem to escape quotes or delimiters".into(),
            Change::Quote(None) => "the quotes may be ordinary characters".into(),
            Change::Quote(Some(b'\'')) => "fields seem to stand in single quotes".into(),
            Change::Quote(Some(_)) => "fields seem to stand in quotes".into(),
            Change::Title(1) => "line 1 looks like a title above the header".into(),
            Change::Title(lines) => {
                format!("lines 1 to {lines} look like a title above the header")
            }
            Change::Delimiter(byte) => {
                format!("the fields may be separated by {}", plural_of(byte))
            }
            Change::NoHeader => "the first line looks like a record, not a header".into(),
        }
    }
}

impl Judge {
    /// `more` are changes that the caller has seen a sign of. `may_be_list` says that the input may
    /// have been meant to have one column.
    pub fn advise(
        &self,
        evidence: &Evidence<'_>,
        more: &[Change],
        may_be_list: bool,
        reread: Reread<'_>,
    ) -> Vec<String> {
        let mut survey = Survey::new(self.asked, evidence.head);
        if survey.foreign().is_some() && self.asked.columns.is_none() {
            return Vec::new();
        } else if let Some(kind) =
            what_is(survey.best().text()).filter(|_| may_be_list && self.asked.columns > Some(1))
        {
            return vec![format!("the input looks like {kind}")];
        }
        survey.read_bodies();
        let mut advice: Vec<String> = Vec::new();
        let mut changes = self.signs(evidence, &mut survey);
        changes.extend(more.iter().filter(|change| !changes.contains(change)).collect::<Vec<_>>());

        let fare = |settings: Settings| {
            settings.check_marks().ok()?;
            let format = reread(settings, evidence.head)?;
            let mut trial = Trial::of_head(&*format, evidence.head, evidence.is_whole);
            // Those that the head holds are counted there.
            let is_later = |offset: u64| !evidence.is_whole && offset >= evidence.head.len() as u64;
            for specimen in evidence.specimens.iter().filter(|s| is_later(s.faults[0].offset())) {
                let more = Trial::of_records(&*format, &specimen.text, true);
                let is_blank =
                    self.grammar.is_blank(&specimen.text) && !settings.grammar.skips_blank;
                trial.sound += more.sound;
                trial.bad += more.bad + u64::from(is_blank);
            }
            Some(trial)
        };
        if let Some(now) = fare(self.asked) {
            let is_kept = |settings: &Settings| {
                // Any text is a table of one column.
                let columns = settings.learn(evidence.head).map(|fixed| fixed.columns);
                self.columns == 1 || columns.is_ok_and(|columns| columns > Some(1))
            };
            let tried = |settings| is_kept(&settings).then(|| fare(settings)).flatten();
            advice.extend(self.best_changes(&changes, now, tried));
            let one = Settings { columns: Some(1), ..self.asked };
            let is_list = self.columns == 1 && self.asked.columns.is_none();
            if is_list
                && now.bad > 0
                && may_be_list
                && fare(one).is_some_and(|trial| trial.bad == 0)
            {
                advice.push(format!("if it is a list of one column, say {one}"));
            }
        }
        if advice.is_empty() {
            advice.extend(self.about_width(survey.best()));
        }
        let is_foreign_text = |fault: &crate::preset::Fault| {
            fault.cause() == Cause::Encoding && fault.message().contains("UTF-8")
        };
        if evidence.specimens.iter().flat_map(|specimen| &specimen.faults).any(is_foreign_text) {
            advice.push(
                "if the text is in another encoding, name it, as in --encoding windows-1252".into(),
            );
        }
        advice
    }

    /// The fewest changes that leave the fewest bad records, as a sentence.
    fn best_changes(
        &self,
        changes: &[Change],
        now: Trial,
        tried: impl Fn(Settings) -> Option<Trial>,
    ) -> Option<String> {
        let mut sets: Vec<u32> = (1..1 << changes.len().min(8)).collect();
        sets.retain(|set| set.count_ones() <= MOST_CHANGES);
        sets.sort_by_key(|set| set.count_ones());
        let mut best: Option<(Trial, Vec<Change>, Settings)> = None;
        for set in sets {
            let chosen = changes.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
            let chosen: Vec<Change> = chosen.map(|(_, &change)| change).collect();
            let settings =
                chosen.iter().fold(self.asked, |settings, change| change.apply(settings));
            let Some(trial) = tried(settings) else { continue };
            let before = best.as_ref().map_or(now, |best| best.0);
            // Lines that are now skipped may have passed for records.
            let helps = match chosen.iter().any(|change| change.skips_lines()) {
                true => trial.bad < before.bad && trial.sound >= trial.bad.max(1),
                false => {
                    // So may the lines of one record.
                    let is_whole =
                        trial.bad == 0 && before.bad > 0 && 2 * trial.sound > before.sound;
                    trial.sound > trial.bad
                        && (is_whole || trial.sound > before.sound && trial.bad <= before.bad)
                }
            };
            // Taking one record for sound proves little against a header.
            let is_guess = chosen.iter().any(|change| matches!(change, Change::Delimiter(_)));
            if helps && !(is_guess && 8 * trial.bad > trial.sound) {
                best = Some((trial, chosen, settings));
                if trial.bad == 0 {
                    break;
                }
            }
        }
        let (_, chosen, settings) = best?;
        let signs: Vec<String> = chosen.iter().map(|change| change.sign()).collect();
        let remedy = match chosen[..] {
            [Change::Title(1)] => "skip it with",
            [only] if only.skips_lines() => "skip them with",
            _ => "read the input with",
        };
        Some(format!("{}: {remedy} {settings}", signs.join(", and ")))
    }

    /// The changes of which the text shows a sign, the likeliest first.
    fn signs(&self, evidence: &Evidence<'_>, survey: &mut Survey<'_>) -> Vec<Change> {
        let grammar = &self.grammar;
        let bad = || evidence.specimens.iter().map(|specimen| &specimen.text[..]);
        let texts = || bad().chain([evidence.head]);
        let holds = |part: &[u8]| texts().any(|text| memchr::memmem::find(text, part).is_some());
        let begins_line = |part: &[u8]| {
            texts().any(|text| text.starts_with(part))
                || holds(&[b"\n", part].concat())
                || holds(&[b"\r", part].concat()) && part != b"\n"
        };
        let begins_field = |byte: u8| {
            let after =
                |delimiter: u8| holds(&[delimiter, byte]) || holds(&[delimiter, b' ', byte]);
            begins_line(&[byte]) || after(grammar.delimiter)
        };
        let has_stray = |text: &[u8]| {
            memchr::memchr_iter(b'\r', text).any(|at| text.get(at + 1) != Some(&b'\n'))
        };
        let has_inner_quote = |text: &[u8]| {
            let shape = grammar.read(text, drop);
            match shape.ending {
                Ending::InnerQuote => true,
                // `"Big" Joe`, and not a record that runs into the next.
                Ending::AfterQuote(at) => {
                    text[shape.end] == b' ' && !text[at..shape.end].contains(&b'\n')
                }
                _ => false,
            }
        };
        let (delimiter, quote) = (grammar.delimiter, grammar.quote.unwrap_or(b'"'));
        let is_escaped = [quote, delimiter, b'\'', b'\n'].iter().any(|&byte| holds(&[b'\\', byte]));
        let title =
            survey.titled().map(|(sample, header)| survey.skip + sample.lines_above(header));
        let mut changes = vec![
            (Change::Cr, has_stray(evidence.head) && !evidence.head.contains(&b'\n')),
            (Change::Comment(b'#'), begins_line(b"#")),
            (Change::Comment(b'%'), evidence.head.starts_with(b"%")),
            (Change::Title(title.unwrap_or(0)), title.is_some()),
            (Change::Blank, begins_line(b"\n") || begins_line(b"\r\n") || holds(b"\r\r")),
            (Change::Spaces, holds(&[delimiter, b' ']) || begins_line(b" ")),
            (Change::Backslash, is_escaped),
            (Change::Quote(Some(b'\'')), begins_field(b'\'')),
            (Change::Quote(Some(b'"')), grammar.quote.is_none() && begins_field(b'"')),
            (Change::Quote(None), bad().any(has_inner_quote) && !holds(&[delimiter, b' ', quote])),
        ];
        let first_line = &evidence.head[..grammar.line_len(evidence.head)];
        let is_other = |&other: &u8| self.asked.has_delimiter && other != delimiter;
        let others = USUAL.into_iter().filter(is_other);
        changes.extend(others.map(|other| (Change::Delimiter(other), first_line.contains(&other))));
        let is_new = |change: Change| change.apply(self.asked) != self.asked;
        changes
            .into_iter()
            .filter(|&(change, is_seen)| is_seen && is_new(change))
            .map(|(change, _)| change)
            .collect()
    }

    /// What no setting mends: the header and most records differ by one delimiter.
    fn about_width(&self, sample: &Sample<'_>) -> Option<String> {
        let first = sample.first;
        let is_wider = |row: &Row| row.is_well_formed && row.fields == first.fields + 1;
        let advice = if first.fields != self.columns || !self.asked.has_header {
            return None;
        } else if sample.mostly(|row| is_wider(row) && row.ends_in_delimiter) {
            "the records end in a delimiter, and the header does not: add one to the header, or \
             take it off the records"
        } else if first.ends_in_delimiter && sample.mostly(|row| row.fields + 1 == first.fields) {
            "the header ends in a delimiter, and the records do not: take it off the header"
        } else if sample.header_below_title().is_some() {
            return None;
        } else if first.divides() && sample.len() > 1 && sample.count(is_wider) == sample.len() {
            "the records have one field more than the header has names: is a name missing?"
        } else {
            return None;
        };
        Some(advice.to_owned())
    }
}
