//! The account of a scan: its plan and the reason for it.

use std::fmt;

use super::Mode;
use super::automata::Automata;
use crate::kernel::Runner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Why {
    Forced,
    ShortInput,
    OneThread,
    Threads,
    InOrder,
    OnDisk,
    NoObverse,
}

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub mode: Mode,
    pub why: Why,
    pub threads: usize,
    /// The bytes that each head had crossed when the verdict was known.
    pub head_read: u64,
    pub tail_read: u64,
    pub maps: u64,
}

impl Plan {
    /// The head, by itself.
    pub fn alone(mode: Mode, why: Why, head_read: u64) -> Plan {
        Plan { mode, why, threads: 1, head_read, tail_read: 0, maps: 0 }
    }
}

/// Shown as lines of the form `name: value`.
pub struct Stats<'a> {
    pub automata: &'a Automata,
    pub plan: Plan,
    pub len: Option<u64>,
}

impl fmt::Display for Stats<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Plan { mode, why, threads, head_read, tail_read, maps } = self.plan;
        let (head, tail) = (self.automata.head().ok(), self.automata.built_backward());
        let lacks_tail = tail.is_none() && matches!(mode, Mode::Dual | Mode::Speculative);
        let name = match mode {
            Mode::Forward if head.is_none() => "forward, lazy".to_owned(),
            Mode::Reverse => "reverse, the tail alone".to_owned(),
            _ if lacks_tail => "speculative, the obverse alone".to_owned(),
            Mode::Dual if maps > 0 => "dual, with speculation where the tail is slower".to_owned(),
            _ => mode.to_string(),
        };
        let why = match why {
            Why::Forced => "it was asked for",
            Why::ShortInput => "the input is too short for a second thread",
            Why::OneThread => "there is one thread",
            Why::OnDisk => "the file is not cached, and a disk is fastest when read in order",
            Why::InOrder => "the input can only be read in order",
            Why::Threads if lacks_tail => "the reverse DFA is over the budget for this input",
            Why::Threads if mode == Mode::Dual => "there is a thread for each head",
            Why::Threads => "there are more threads than heads",
            Why::NoObverse if mode == Mode::Reverse => {
                "the obverse DFA does not fit the size limit"
            }
            Why::NoObverse => "neither DFA fits the budget for this input",
        };
        writeln!(
            f,
            "plan: {name}, on {threads} thread{} ({why})",
            if threads == 1 { "" } else { "s" }
        )?;

        let size = |runner: &Runner| {
            format!(
                "{} states, {} byte classes",
                runner.dfa().state_count(),
                runner.dfa().classes().count()
            )
        };
        writeln!(f, "obverse: {}", head.map_or("over the size limit".to_owned(), size))?;
        writeln!(f, "reverse: {}", tail.map_or("not built".to_owned(), size))?;
        if mode != Mode::Reverse {
            let kernel =
                head.map_or("a lazy DFA, built as the input asks".to_owned(), Runner::describe);
            writeln!(f, "head: {head_read} bytes; {kernel}")?;
        }
        if let Some(tail) = tail.filter(|_| tail_read > 0 || mode != Mode::Forward) {
            writeln!(f, "tail: {tail_read} bytes; {}", tail.describe())?;
        }
        if maps > 0 {
            writeln!(f, "state maps: {maps}")?;
        }
        if tail_read > 0 && mode != Mode::Reverse && self.len == Some(head_read + tail_read) {
            writeln!(f, "heads met: at byte {head_read}")?;
        }
        Ok(())
    }
}
