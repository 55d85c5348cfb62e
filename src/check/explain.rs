//! Asking the automaton about a record that a judge has refused.

use super::compiled::Compiled;
use super::report::{Expectations, Rejection, Unit};
use super::{Cause, Fault};
use crate::input::Opening;

/// Text that begins with a bad record.
#[derive(Clone, Copy)]
pub(super) struct BadText<'a> {
    pub text: &'a [u8],
    /// Whether the `unit` ends where the text does.
    pub is_whole: bool,
    pub unit: Unit,
}

/// Where in the input a record begins.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub offset: u64,
    pub line: u64,
    pub opening: Opening,
}

impl Compiled {
    /// Where the automaton gives up on a bad `record`, or else where its judge found `fault`.
    pub(super) fn reject(
        &self,
        text: BadText<'_>,
        start: Start,
        fault: &Fault,
        record: &[u8],
        expectations: &mut Expectations,
    ) -> Rejection {
        // An automaton that is only near the format may be too large, or stop for its own reasons.
        let is_regular = self.layout.as_ref().is_some_and(|layout| layout.is_regular);
        let is_believed = |found: &Rejection| {
            (text.is_whole || found.found.is_some())
                && (is_regular || found.offset >= fault.at as u64)
        };
        let found = (fault.cause() != Cause::Header)
            .then(|| self.record().ok()?.reject_word(text.text, text.unit, expectations));
        let Some(mut found) = found.flatten().filter(is_believed) else {
            return Rejection::of_fault(fault, record);
        };
        let sound = start.opening.length_in_input(&text.text[..found.offset as usize]);
        (found.offset, found.line) = (start.offset + sound, start.line + found.line - 1);
        found.explained_by(fault)
    }
}
