//! Warning of a reading that may not be the one that was meant, even if the input is accepted.

use std::cmp::Reverse;

use super::grammar::Grammar;
use super::learn::{Survey, USUAL};
use super::sample::{Row, Sample};
use super::settings::{Dialect, Settings, count, plural_of};

/// Delimiters that are named when a table of one column seems to have them.
const UNUSUAL: [u8; 5] = [b'~', b'^', b':', 0x01, 0x1F];

impl Survey<'_> {
    /// What a user should know of this reading, even if the input is accepted.
    pub fn warnings(&mut self) -> Vec<String> {
        let (first, grammar) = (self.best().first, self.asked.grammar);
        let second = &self.table[first.end..][..grammar.line_len(&self.table[first.end..])];
        let is_other = |byte: &u8| *byte != self.best().delimiter() && b";\t".contains(byte);
        if first.firm == 0 || second.iter().any(is_other) {
            self.read_bodies();
        }
        let best = self.best();
        if best.first.start == best.first.end {
            let what =
                if self.table.is_empty() && self.skip == 0 { "is empty" } else { "has no record" };
            return vec![format!("the input {what}")];
        }
        let doubt =
            if best.first.divides() { self.rival(best) } else { self.other_delimiter(best) };
        doubt.into_iter().collect()
    }

    /// Another delimiter that could well be meant.
    fn rival(&self, best: &Sample<'_>) -> Option<String> {
        if self.asked.columns.is_some() {
            return None;
        }
        let agreeing = |sample: &Sample<'_>| sample.count(|row| sample.agrees(row));
        let is_rival = |other: &&Sample<'_>| {
            let is_likelier = other.first.firm > 0 && other.mostly(Row::divides);
            let does_better =
                agreeing(other) > agreeing(best) && other.mostly(|row| other.agrees(row));
            other.delimiter() != best.delimiter()
                && other.first.is_well_formed
                && (is_likelier || does_better)
        };
        let spec = |sample: &Sample<'_>| self.asked.with_delimiter(sample.delimiter());
        let columns = |row: &Row| count(row.fields as u64, "column");
        if let Some(other) = self.dividing().find(is_rival) {
            return Some(format!(
                "the delimiter is in doubt: {} were taken, which make {}, but {} would make {}; \
                 say which with {} or {}",
                plural_of(best.delimiter()),
                columns(&best.first),
                plural_of(other.delimiter()),
                columns(&other.first),
                spec(best),
                spec(other),
            ));
        }
        let is_other = |(other, _): &(&Sample<'_>, &Row)| other.delimiter() != best.delimiter();
        let is_weak = best.first.firm == 0 || best.mostly(|row| row.firm == 0);
        let (other, header) = self.titled().filter(is_other).filter(|_| is_weak)?;
        let skip = Some(self.skip + other.lines_above(header));
        Some(format!(
            "the delimiter is in doubt: {} were taken, but this may be a title above {} separated \
             by {}; say which with {} or {}",
            plural_of(best.delimiter()),
            columns(header),
            plural_of(other.delimiter()),
            spec(best),
            Settings { skip, ..spec(other) },
        ))
    }

    /// What a table of one column may really be.
    fn other_delimiter(&self, best: &Sample<'_>) -> Option<String> {
        if self.asked.columns.is_some() || best.count(Row::divides) > 0 {
            return None;
        }
        let one = Settings { columns: Some(1), ..self.asked };
        let is_wrapped = |row: &Row| {
            let text = &self.table[row.start..row.end];
            text.first().copied() == self.asked.grammar.quote
                && USUAL.iter().any(|usual| text.contains(usual))
        };
        if is_wrapped(&best.first) && best.mostly(is_wrapped) {
            return Some(format!(
                "each line stands in quotes as a whole, so the input was read as 1 column; {one} says that it is"
            ));
        }
        let reading = |delimiter: u8| {
            let mut sample = Sample::new(Grammar { delimiter, ..Grammar::CSV }, self.table);
            sample.read_body();
            let is_likely = match USUAL.contains(&delimiter) {
                true => {
                    sample.first.divides() || 2 * sample.count(Row::divides) >= sample.len().max(1)
                }
                false => sample.first.divides() && sample.mostly(Row::divides),
            };
            is_likely.then_some(sample)
        };
        let none = match self.asked.has_delimiter {
            true => format!("no {} were found", plural_of(best.delimiter())),
            false => "the first line has no comma, semicolon, tab or pipe".to_owned(),
        };
        let others = USUAL.into_iter().chain(UNUSUAL).filter(|&other| other != best.delimiter());
        let merit = |sample: &Sample<'_>| Reverse(sample.first.fields + sample.first.firm);
        match others.filter_map(reading).min_by_key(merit) {
            Some(other) => Some(format!(
                "{none}, so the input was read as 1 column; say {} if {} divide it, or else {one}",
                Settings::new(Dialect::Csv).with_delimiter(other.delimiter()),
                plural_of(other.delimiter()),
            )),
            None if self.asked.has_delimiter || best.len() == 0 => {
                Some(format!("{none}, so the input was read as 1 column; {one} says that it is"))
            }
            None => None,
        }
    }
}
