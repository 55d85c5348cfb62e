//! A table under a schema, as a format of records.

use std::hash::RandomState;
use std::sync::OnceLock;

use super::Table;
use super::header::{Pairing, names_in};
use super::keys::{KeyColumns, KeyLedger, block_keys};
use super::prover::Watches;
use crate::automaton::ByteDfa;
use crate::preset::delimited::{Judge, Settings, Text};
use crate::preset::format::{Evidence, Format, Frame, Keys, Ledger, Preamble, Span};
use crate::preset::{Cause, Fault};
use crate::schema::Field;
use crate::schema::descriptor::quoted;

#[derive(Debug)]
pub(super) struct Typed {
    pub table: Table,
    pub judge: Judge,
    /// The field of each column, if it has one.
    pub columns: Vec<Option<usize>>,
    /// Whether the header that it was learnt from is right.
    pub is_matched: bool,
    /// Off while a dialect is tried on a table whose values fail for other reasons.
    pub judges_values: bool,
    keys: Vec<KeyColumns>,
    hasher: RandomState,
    /// What the prover does not see. It is known once that is built.
    pub watches: OnceLock<Watches>,
}

impl Typed {
    pub fn new(table: Table, fixed: Settings, pairing: Pairing) -> Typed {
        let mut judge = Judge::new(table.open_settings(), fixed);
        if judge.grammar.text == Text::Any {
            judge.grammar.text = Text::Utf8;
        }
        let (is_matched, mut columns) = (pairing.faults.is_empty(), pairing.columns);
        columns.resize(judge.columns, None);
        let fields = table.schema.fields();
        judge.takes_blank &= columns[0].is_none_or(|field| fields[field].accepts(""));
        let keys = KeyColumns::of(&table.schema, &columns);
        let (hasher, watches) = (RandomState::new(), OnceLock::new());
        Typed { table, judge, columns, is_matched, judges_values: true, keys, hasher, watches }
    }

    #[inline]
    pub fn field(&self, column: usize) -> Option<&Field> {
        self.columns[column].map(|field| &self.table.schema.fields()[field])
    }

    fn pair(&self, header: &[u8]) -> Pairing {
        let end = self.judge.grammar.read(header, drop).end;
        Pairing::by_names(&self.table.schema, &names_in(&self.judge.fixed, header), end)
    }
}

impl Format for Typed {
    fn line_end(&self) -> u8 {
        self.judge.grammar.line_end
    }

    fn preamble(&self, text: &[u8], is_last: bool) -> Option<Preamble> {
        let judge = Judge { takes_blank: false, ..self.judge.clone() };
        let mut is_paired = false;
        let mut preamble = judge.preamble(text, is_last, |header, preamble| {
            let known = preamble.faults.len();
            judge.judge(header, &mut preamble.faults, |_, _, _| {});
            if preamble.faults.len() == known {
                preamble.faults.extend(self.pair(header).faults);
            }
            is_paired = self.columns.iter().any(Option::is_some);
        })?;
        if judge.fixed.has_header && !is_paired {
            if preamble.faults.is_empty() {
                let first = quoted(self.table.schema.fields()[0].name());
                let what = if text.is_empty() { "is empty" } else { "has no header" };
                let message =
                    format!("the input {what}; expected a header with the column {first}");
                preamble.faults.push(Fault::new(Cause::Header, 0, message));
            }
            preamble.is_fatal = true;
        }
        Some(preamble)
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        self.judge.frame(text, is_last)
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        let (known, mut scratch) = (faults.len(), Vec::new());
        self.judge.judge(record, faults, |column, place, faults| {
            let Some(field) = self.field(column).filter(|_| self.judges_values) else { return };
            let value = self.judge.grammar.value(&record[place.clone()], &mut scratch);
            let text = str::from_utf8(value).expect("the judge has looked at the bytes");
            if let Err((cause, message)) = field.judge(text) {
                let fault = Fault::new(cause, place.start, message).with_value(value);
                faults.push(fault.in_field(column + 1, Some(field.name())));
            }
        });
        for fault in faults[known..].iter_mut().filter(|fault| fault.name().is_none()) {
            if let Some(number) = fault.field().filter(|&number| number <= self.columns.len()) {
                *fault = fault.clone().in_field(number, self.field(number - 1).map(Field::name));
            }
        }
    }

    fn blank_message(&self) -> String {
        self.judge.blank_message()
    }

    fn prover(&self) -> Option<ByteDfa> {
        Some(self.build_prover())
    }

    fn prover_pays_from(&self) -> u64 {
        (512 << 10) + (8 << 10) * self.columns.len() as u64
    }

    fn split(&self, text: &[u8], ends: &mut Vec<u32>) {
        self.judge.grammar.split(text, ends);
    }

    fn screen(&self, text: &[u8], _: &[u32], doubted: &mut Vec<usize>) {
        self.sift(text, &mut Vec::new(), doubted);
    }

    fn sift(&self, text: &[u8], ends: &mut Vec<u32>, doubted: &mut Vec<usize>) {
        self.split_and_watch(text, ends, doubted);
        self.judge.screen(&text[..ends.last().map_or(0, |&end| end as usize)], ends, doubted);
        doubted.sort_unstable();
        doubted.dedup();
    }

    fn ledger(&self) -> Option<Box<dyn Ledger>> {
        let ledger = || Box::new(KeyLedger::new(self.judge.grammar, &self.keys)) as Box<dyn Ledger>;
        (!self.keys.is_empty()).then(ledger)
    }

    fn keys(&self, text: &[u8], spans: &[Span]) -> Keys {
        Box::new(block_keys(&self.judge, &self.keys, &self.hasher, text, spans))
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let mut advice = self.advise_dialect(evidence);
        advice.extend(self.advise_columns(evidence));
        advice
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let header = self.judge.header(evidence.head).map(|header| &evidence.head[header]);
        let is_whole = |header: &&[u8]| evidence.is_whole || header.ends_with(&[self.line_end()]);
        let mut warnings =
            header.filter(is_whole).map_or(Vec::new(), |header| self.pair(header).warnings);
        if evidence.is_whole && evidence.bad == 0 && evidence.records == u64::from(header.is_some())
        {
            warnings.push("the table has no record".to_owned());
        }
        warnings
    }

    fn unchecked(&self) -> Vec<String> {
        self.table.schema.unchecked().to_vec()
    }
}
