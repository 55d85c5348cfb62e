//! The surroundings of a fault.

use super::excerpt::{AFTER, BEFORE, Excerpt};
use super::{Expectations, Found, Head, Rejection, Unit};
use crate::input::Source;
use crate::input::line_end::{fold_crlf, splits_crlf};
use crate::preset::Cause;
use crate::scan::Position;
use crate::{Error, ErrorKind, Result, Scanner, Stream};

/// A head this far before a fault stands before the character that holds it.
pub const NEAR: usize = 4;

/// The text around the end of the longest sound prefix.
#[derive(Clone, Debug)]
pub struct Site {
    /// The length of that prefix.
    pub offset: u64,
    /// Its last bytes and those that follow, as the language sees them.
    pub before: Vec<u8>,
    pub after: Vec<u8>,
    position: Position,
    /// The heads at the last few places of `before`; the last is at its end.
    heads: Vec<Head>,
}

impl Site {
    /// `head` stands before `parts[1]`, the last few bytes of the sound prefix. The other two
    /// parts surround those. With `folds`, none of them begins within a CR LF.
    pub fn new(
        head: Head,
        parts: [&[u8]; 3],
        folds: bool,
        offset: u64,
        position: Position,
    ) -> Result<Site> {
        let [far, near, after] = parts;
        let far = &far[far.len().saturating_sub(BEFORE)..];
        let after = &after[..after.len().min(AFTER)];
        let [far, near, after] =
            [far, near, after].map(|part| if folds { fold_crlf(part) } else { part.into() });
        let mut heads: Vec<Head> = vec![head];
        for &byte in near.iter() {
            heads.push(heads[heads.len() - 1].step(byte).ok_or_else(changed)?);
        }
        Ok(Site { offset, before: [far, near].concat(), after: after.into(), position, heads })
    }

    /// The site at `offset` of `text`, given a stream of `scanner` that stands at the start or
    /// [`NEAR`] bytes or more before it. `reads_crlf` says that the scanner reads CR LF as LF.
    pub fn in_source(
        text: Source<'_>,
        mut offset: u64,
        mut stream: Stream,
        scanner: &Scanner,
        reads_crlf: bool,
    ) -> Result<Site> {
        let start = offset.saturating_sub((BEFORE + NEAR) as u64);
        let mut buffer: Vec<u8> = Vec::new();
        let window = text.read(start..text.len().min(offset + AFTER as u64), &mut buffer)?.to_vec();
        let splits_crlf = |at: usize| reads_crlf && splits_crlf(&window, at);

        let mut at = (offset - start) as usize;
        let mut from = at.saturating_sub(NEAR);
        from += usize::from(splits_crlf(from));
        let goal = start + from as u64;
        while stream.position() < goal {
            let end = goal.min(stream.position() + scanner.block_size() as u64);
            if !stream.feed(text.read(stream.position()..end, &mut buffer)?) {
                return Err(changed());
            }
        }
        let head = Head::new(stream, reads_crlf);
        // The automaton cannot blame a CR before it has seen the next byte.
        if reads_crlf
            && window[..at].ends_with(b"\r")
            && (splits_crlf(at) || head.after(&fold_crlf(&window[from..at])).is_none())
        {
            (at, offset) = (at - 1, offset - 1);
        }
        let position = Position::after(text.part(0..offset), scanner)?;
        let parts = [&window[..from], &window[from..at], &window[at..]];
        Site::new(head, parts, reads_crlf, offset, position)
    }

    /// The head that stands `back` bytes before the fault, if that is near.
    pub fn head(&self, back: usize) -> Option<&Head> {
        self.heads.iter().rev().nth(back)
    }

    /// How many bytes of the character at the fault lie in the sound prefix.
    pub fn begun(&self) -> usize {
        let is_unfinished = |bytes: &[u8]| {
            let error = std::str::from_utf8(bytes).err();
            error.is_some_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        let mut lengths = 1..self.heads.len().min(NEAR);
        let begun = lengths.find(|&back| is_unfinished(&self.before[self.before.len() - back..]));
        // In a language of bytes, what looks like the start of a character may be no such thing.
        let is_one = |&back: &usize| {
            matches!(Found::first_of(&self.from(back)), Some(Found::Character(_)))
                || self.last_head().is_within_character()
        };
        begun.filter(is_one).unwrap_or(0)
    }

    /// The rejection in the terms of the text itself, with no suffix, message or hint yet.
    pub fn rejection(&self, expectations: &mut Expectations) -> Rejection {
        let begun = self.begun();
        let rest = self.from(begun);
        let found = Found::first_of(&rest);
        let (at, after) = rest.split_at(found.as_ref().map_or(0, Found::len));
        Rejection {
            offset: self.offset,
            line: self.position.lines + 1,
            column: self.position.characters + u64::from(begun == 0),
            found: found.filter(|_| !self.after.is_empty()),
            expected: Some(expectations.at(&self.heads[self.heads.len() - 1 - begun])),
            excerpt: Excerpt::new(&self.before[..self.before.len() - begun], at, after),
            valid_suffix: None,
            cause: Cause::Syntax,
            message: None,
            hint: None,
            unit: Unit::Input,
        }
    }

    /// The head that has read the whole sound prefix.
    fn last_head(&self) -> &Head {
        &self.heads[self.heads.len() - 1]
    }

    /// The text from `back` bytes before the fault.
    fn from(&self, back: usize) -> Vec<u8> {
        [&self.before[self.before.len() - back..], &self.after].concat()
    }
}

fn changed() -> Error {
    Error::new(ErrorKind::Io, "the file changed while it was read")
}
