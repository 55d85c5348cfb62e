//! FASTQ: a title, a read, a `+` line, and as many qualities as the read has bases.
//!
//! No automaton can compare two lengths, or two titles. So it checks the characters, and
//! [`sift`](Format::sift) compares the lines by their ends.

mod frame;
mod judge;

use memchr::memchr_iter;

use self::judge::Judge;
use super::fault::Fault;
use super::format::{Evidence, Format, Frame, PieceJudge};
use super::line::{HELD_LIMIT, blank_or_broken, content, warn_if_empty};
use super::spec::switch;
use super::tabulate::compile;
use super::trial::Trial;
use crate::automaton::ByteDfa;
use crate::kernel::{Kernel, push_line_ends};
use crate::{Language, Result};

// A read that was trimmed to nothing has an empty quality line too.
const FOUR_LINES: &str = r"(?x-u)
    ( @ [^\r\n]+ \r?\n ( [A-Za-z*.-]+ \r?\n \+ [^\r\n]* \r?\n [!-~]+ | \r?\n \+ [^\r\n]* \r?\n ) \r?\n )*
    ( @ [^\r\n]+ \r?\n ( [A-Za-z*.-]+ \r?\n \+ [^\r\n]* \r?\n [!-~]+ | \r?\n \+ [^\r\n]* \r?\n ) )?
    (\r?\n)*";

const WRAPPED: &str = r"(?x-u)
    ( @ [^\r\n]+ \r?\n ([A-Za-z*.-]* \r?\n)+ \+ [^\r\n]* \r?\n ( ([!-~]+ (\r?\n | \z))+ | \r?\n | \z ) )*
    (\r?\n)*";

const RECORDS: &str =
    r"(?x-u) ( @ [^\r\n]+ \r?\n [A-Za-z*.-]* \r?\n \+ [^\r\n]* \r?\n [!-~]* \r?\n )*";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fastq {
    /// Whether a read and its qualities may take several lines each.
    is_wrapped: bool,
}

impl Fastq {
    pub fn parse(settings: &str) -> Result<Fastq> {
        Ok(Fastq { is_wrapped: switch("fastq", settings, "wrapped", ["yes", "no"])? })
    }

    pub fn settings(self) -> &'static str {
        if self.is_wrapped { "wrapped=yes" } else { "" }
    }

    pub fn describe(self) -> &'static str {
        if self.is_wrapped { "FASTQ with wrapped lines" } else { "FASTQ" }
    }

    pub fn language(self) -> Result<Language> {
        Language::pattern(if self.is_wrapped { WRAPPED } else { FOUR_LINES })
    }

    /// What the language leaves out.
    pub fn left_out(self) -> Vec<String> {
        let always = [
            "that a read and its qualities are equally long",
            "that a title repeated after `+` is the same",
        ];
        let wrapped =
            self.is_wrapped.then_some("where one wrapped record ends and the next begins");
        always.into_iter().chain(wrapped).map(str::to_owned).collect()
    }
}

impl Format for Fastq {
    fn record_limit(&self) -> usize {
        HELD_LIMIT
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        match text[0] {
            b'@' if self.is_wrapped => frame::wrapped(text, is_last),
            b'@' => frame::four_lines(text, is_last),
            _ => blank_or_broken(text, is_last),
        }
    }

    fn resumes(&self, frame: Frame) -> bool {
        matches!(frame, Frame::Sound(_))
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        Judge::new(self.is_wrapped).feed(record, true, faults);
    }

    fn piece_judge(&self) -> Option<Box<dyn PieceJudge>> {
        Some(Box::new(Judge::new(self.is_wrapped)))
    }

    fn likely_start(&self, block: &[u8]) -> Option<usize> {
        let mut starts =
            memchr_iter(b'\n', block).map(|end| end + 1).filter(|&at| at < block.len());
        starts.find(|&at| matches!(self.frame(&block[at..], false), Frame::Sound(_)))
    }

    fn prover(&self) -> Option<ByteDfa> {
        if self.is_wrapped { None } else { compile(RECORDS) }
    }

    fn sift(&self, text: &[u8], ends: &mut Vec<u32>, doubted: &mut Vec<usize>) {
        push_line_ends(Kernel::Auto, text, b'\n', 1, ends);
        let (count, mut start) = (ends.len() / 4, 0);
        for index in 0..count {
            let [read, plus, qualities, end] = [0, 1, 2, 3].map(|n| ends[4 * index + n] as usize);
            let line = |from: usize, to: usize| content(&text[from..to]);
            let repeated = line(plus + 1, qualities);
            let is_sound = line(read, plus).len() == line(qualities, end).len()
                && (repeated.is_empty() || repeated == line(start + 1, read));
            // Whether these qualities are really the next title depends on what follows.
            if !is_sound || index + 1 == count && text[qualities] == b'@' {
                doubted.push(index);
            }
            (ends[index], start) = (end as u32, end);
        }
        ends.truncate(count);
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let helps = |text: &[u8], is_last: bool| {
            let trial = Trial::of_records(&Fastq { is_wrapped: true }, text, is_last);
            trial.beats(Trial::of_records(self, text, is_last))
        };
        let is_wrapped = helps(evidence.head, evidence.is_whole)
            || evidence.specimens.iter().any(|specimen| helps(&specimen.text, true));
        let advice = "the reads are wrapped over several lines: read them with fastq:wrapped=yes";
        Vec::from_iter(is_wrapped.then(|| advice.to_owned()))
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        warn_if_empty(evidence)
    }
}
