//! A table without a schema, as a format of records.

use super::automaton::any_value;
use super::judge::Judge;
use super::learn::Survey;
use super::settings::Settings;
use crate::automaton::ByteDfa;
use crate::preset::fault::Fault;
use crate::preset::format::{Evidence, Format, Frame, Preamble};

/// Records of equally many fields. It holds nothing of the input that it was learnt from but the
/// settings, so it serves for every input from which the same are learnt.
#[derive(Debug)]
pub(crate) struct Plain(pub Judge);

impl Format for Plain {
    fn line_end(&self) -> u8 {
        self.0.grammar.line_end
    }

    fn preamble(&self, text: &[u8], is_last: bool) -> Option<Preamble> {
        self.0.preamble(text, is_last, |header, preamble| {
            self.judge(header, &mut preamble.faults);
            preamble.names = self.0.grammar.texts(header);
        })
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        self.0.frame(text, is_last)
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        self.0.judge(record, faults, |_, _, _| {});
    }

    fn blank_message(&self) -> String {
        self.0.blank_message()
    }

    fn prover(&self) -> Option<ByteDfa> {
        Some(self.0.grammar.prover(&vec![&any_value(); self.0.columns]))
    }

    fn prover_pays_from(&self) -> u64 {
        (128 << 10) + 512 * self.0.columns as u64
    }

    fn split(&self, text: &[u8], ends: &mut Vec<u32>) {
        self.0.grammar.split(text, ends);
    }

    fn screen(&self, text: &[u8], ends: &[u32], doubted: &mut Vec<usize>) {
        self.0.screen(text, ends, doubted);
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let reread = |asked: Settings, head: &[u8]| {
            Some(Box::new(Plain(Judge::new(asked, asked.learn(head).ok()?))) as Box<dyn Format>)
        };
        self.0.advise(evidence, &[], true, &reread)
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let mut survey = Survey::new(self.0.asked, evidence.head);
        if survey.foreign().is_some() { Vec::new() } else { survey.warnings() }
    }
}
