//! The line that one block leaves open, and the next goes on with.
//!
//! A short line is held, and judged whole when it ends. A long one goes through a head as it comes,
//! and is held only if it may be wanted and cannot be read again.

use std::io;

use super::engine::Engine;
use super::group::reserve;
use super::head::Head;
use super::rules::FinalCr;

/// A line of up to this length is always held.
const SHORT: u64 = 1 << 20;

pub struct OpenLine<'e> {
    engine: &'e Engine,
    len: u64,
    /// All its bytes, or none.
    held: Vec<u8>,
    /// Once there is one, it has read all but a CR at the end, which it reads when more follows.
    head: Option<Head<'e>>,
    ends_in_cr: bool,
}

impl<'e> OpenLine<'e> {
    pub fn new(engine: &'e Engine) -> OpenLine<'e> {
        OpenLine { engine, len: 0, held: Vec::new(), head: None, ends_in_cr: false }
    }

    /// The number of bytes so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Its bytes, if they are held.
    pub fn bytes(&self) -> Option<&[u8]> {
        (self.held.len() as u64 == self.len).then_some(&self.held)
    }

    /// Adds bytes that are no terminator. `must_hold` is asked about a long line, and is given the
    /// verdict if that is certain. Once it says no, it is not asked again.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        must_hold: impl FnOnce(Option<bool>) -> bool,
    ) -> io::Result<()> {
        let Some(&last) = bytes.last() else { return Ok(()) };
        let (was_held, is_long) = (self.bytes().is_some(), self.len + bytes.len() as u64 > SHORT);
        if is_long || self.head.is_some() {
            let had_cr = self.ends_in_cr;
            self.head().feed(if had_cr { b"\r" } else { b"" });
            self.head().feed(bytes.strip_suffix(b"\r").unwrap_or(bytes));
        }
        (self.len, self.ends_in_cr) = (self.len + bytes.len() as u64, last == b'\r');
        if was_held && (!is_long || must_hold(self.decided())) {
            reserve(&mut self.held, bytes.len() + 1)?;
            self.held.extend_from_slice(bytes);
        } else {
            self.held = Vec::new();
        }
        Ok(())
    }

    /// The verdict, if no further bytes can change it.
    pub fn decided(&mut self) -> Option<bool> {
        self.head().decided()
    }

    /// Ends the line, with its terminator if it has one, and gives its verdict.
    pub fn close(&mut self, is_terminated: bool) -> bool {
        let rules = self.engine.rules;
        let final_cr = if is_terminated { rules.final_cr } else { FinalCr::Kept };
        let is_accepted = match &self.head {
            None => self.engine.accepts(&self.held, final_cr),
            Some(head) if self.ends_in_cr => {
                let mut with_cr = head.clone();
                with_cr.feed(b"\r");
                final_cr.accepts(|| with_cr.is_accepted(), || head.is_accepted())
            }
            Some(head) => head.is_accepted(),
        };
        if is_terminated {
            self.held.extend(self.bytes().is_some().then_some(rules.terminator));
            self.len += 1;
        }
        is_accepted
    }

    /// Makes it the next line.
    pub fn clear(&mut self) {
        self.held.clear();
        self.held.shrink_to(SHORT as usize);
        (self.len, self.head, self.ends_in_cr) = (0, None, false);
    }

    fn head(&mut self) -> &mut Head<'e> {
        self.head.get_or_insert_with(|| {
            let mut head = self.engine.head();
            head.feed(&self.held[..self.held.len() - usize::from(self.ends_in_cr)]);
            head
        })
    }
}
