//! A plain table whose values are looked at as the engine of records passes them.
//!
//! It goes the way of keys: each thread sums up its block, and the sums are merged in order, when
//! it is certain where the block's records begin.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::column::Column;
use crate::Result;
use crate::automaton::ByteDfa;
use crate::preset::Fault;
use crate::preset::delimited::{Cells, Judge, Plain};
use crate::preset::format::{Evidence, Format, Frame, Keys, Kind, Ledger, Preamble, Span};

#[derive(Clone, Debug)]
pub(super) struct Observer {
    plain: Arc<Plain>,
    columns: Arc<Mutex<Vec<Column>>>,
}

impl Observer {
    pub fn new(judge: Judge) -> Observer {
        let columns = Arc::new(Mutex::new(vec![Column::new(); judge.columns]));
        Observer { plain: Arc::new(Plain(judge)), columns }
    }

    pub fn judge(&self) -> &Judge {
        &self.plain.0
    }

    /// What is known of the records so far.
    pub fn columns(&self) -> MutexGuard<'_, Vec<Column>> {
        self.columns.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn observe(&self, text: &[u8], spans: &[Span]) -> Vec<Column> {
        let mut columns: Vec<Column> = self.columns().iter().map(Column::sequel).collect();
        let (grammar, mut cells, mut scratch) =
            (&self.judge().grammar, Cells::default(), Vec::new());
        for run in spans.chunk_by(|a, b| a.kind == b.kind).filter(|run| run[0].kind == Kind::Sound)
        {
            let text = &text[run[0].start as usize..run[run.len() - 1].end as usize];
            cells.find(grammar, text, columns.len());
            for (index, column) in columns.iter_mut().enumerate() {
                for row in 0..run.len() {
                    let field = &text[cells.field(grammar, text, row, index)];
                    column.see(grammar.value(field, &mut scratch));
                }
            }
        }
        columns
    }
}

impl Format for Observer {
    fn line_end(&self) -> u8 {
        self.plain.line_end()
    }

    fn preamble(&self, text: &[u8], is_last: bool) -> Option<Preamble> {
        // Under a schema, a blank line is no header, and `columns` makes no table of a program.
        let mut judge = Judge { takes_blank: false, ..self.judge().clone() };
        if judge.asked.has_header {
            judge.asked.columns = None;
        }
        Plain(judge).preamble(text, is_last)
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        self.plain.frame(text, is_last)
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        self.plain.judge(record, faults);
    }

    fn blank_message(&self) -> String {
        self.plain.blank_message()
    }

    fn prover(&self) -> Option<ByteDfa> {
        self.plain.prover()
    }

    fn split(&self, text: &[u8], ends: &mut Vec<u32>) {
        self.plain.split(text, ends);
    }

    fn screen(&self, text: &[u8], ends: &[u32], doubted: &mut Vec<usize>) {
        self.plain.screen(text, ends, doubted);
    }

    fn ledger(&self) -> Option<Box<dyn Ledger>> {
        Some(Box::new(self.clone()))
    }

    fn keys(&self, text: &[u8], spans: &[Span]) -> Keys {
        Box::new(self.observe(text, spans))
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        self.plain.advise(evidence)
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        self.plain.warnings(evidence)
    }
}

impl Ledger for Observer {
    fn enter(
        &mut self,
        keys: &Keys,
        text: &[u8],
        spans: &[Span],
        from: usize,
        _: u64,
        _: &mut Vec<(usize, Fault)>,
    ) -> Result<()> {
        let is_misled = spans[..from].iter().any(|span| span.kind == Kind::Sound);
        let again = is_misled.then(|| self.observe(text, &spans[from..]));
        let seen = again.as_ref().or(keys.downcast_ref()).expect("the sums are this format's own");
        self.columns().iter_mut().zip(seen).for_each(|(column, seen)| column.merge(seen));
        Ok(())
    }
}
