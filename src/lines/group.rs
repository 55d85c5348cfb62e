//! Lines as they are handed over.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use memchr::memchr;

use crate::input::Source;
use crate::matches::{Finder, Matches};

/// The longest line that is held in memory: three times the longest human chromosome.
const LINE_LIMIT: usize = 768 << 20;

/// One line or more that follow one another in the input. All are selected, or all are context.
///
/// Where the input is cut into such groups depends on how it is read.
#[derive(Clone, Copy, Debug)]
pub struct Lines<'a> {
    /// Not in memory only if it is one line.
    pub(super) text: Source<'a>,
    pub(super) offset: u64,
    pub(super) number: Option<u64>,
    pub(super) terminator: u8,
    pub(super) is_terminated: bool,
    pub(super) is_context: bool,
    pub(super) may_pause: bool,
    pub(super) found: Found<'a>,
}

/// The matches in a group of lines.
#[derive(Clone, Copy, Debug)]
pub(super) enum Found<'a> {
    Known(&'a [Range<u32>]),
    Sought(&'a Finder),
}

impl<'a> Lines<'a> {
    /// Their bytes, with their terminators. They are in memory, except for a line of more than
    /// 1 MiB in a plain file, when no matches are sought.
    pub fn text(&self) -> Source<'a> {
        self.text
    }

    /// Where they begin in the input, or in its text if it is decompressed or decoded.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The first one's number, from 1, if numbers were asked for.
    pub fn number(&self) -> Option<u64> {
        self.number
    }

    /// False when the input ends within the last of them.
    pub fn is_terminated(&self) -> bool {
        self.is_terminated
    }

    /// Whether they are not selected, but stand near a line that is.
    pub fn is_context(&self) -> bool {
        self.is_context
    }

    /// Whether the next lines may be long in coming, as from a pipe, so that output should not be
    /// held back.
    pub fn may_pause(&self) -> bool {
        self.may_pause
    }

    /// The lines, one by one.
    pub fn iter(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let Lines { text, offset, mut number, terminator, is_terminated, .. } = *self;
        let mut start: u64 = 0;
        std::iter::from_fn(move || {
            if start >= text.len() {
                return None;
            }
            let within = text.as_slice().and_then(|all| memchr(terminator, &all[start as usize..]));
            let end =
                within.map_or(text.len() - u64::from(is_terminated), |len| start + len as u64);
            let line = Line { number, offset: offset + start, text: text.part(start..end) };
            (start, number) = (end + 1, number.map(|number| number + 1));
            Some(line)
        })
    }

    /// The matches that [`find`](super::LineFilterBuilder::find) asked for, as ranges of
    /// [`text`](Self::text). Only lines that are words of the language have any.
    pub fn matches(&self) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let (mut known, mut sought): (_, Option<Box<Matches<'a>>>) = match self.found {
            Found::Known(known) => (known.iter(), None),
            Found::Sought(finder) => {
                ([].iter(), self.text.as_slice().map(|text| finder.matches(text).into()))
            }
        };
        std::iter::from_fn(move || match &mut sought {
            None => known.next().map(|at| at.start as usize..at.end as usize),
            Some(sought) => sought.next(),
        })
    }
}

/// One line.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub(crate) number: Option<u64>,
    pub(crate) offset: u64,
    pub(crate) text: Source<'a>,
}

impl<'a> Line<'a> {
    /// Its number, from 1, if numbers were asked for.
    pub fn number(&self) -> Option<u64> {
        self.number
    }

    /// Where it begins in the input, or in its text if it is decompressed or decoded.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its bytes, with a final CR but without the terminator. They may be gigabytes of a file.
    pub fn text(&self) -> Source<'a> {
        self.text
    }

    /// The same bytes, in memory.
    ///
    /// # Errors
    /// When a long line cannot be read again from its file, or has more than 768 MiB.
    pub fn bytes(&self) -> io::Result<Cow<'a, [u8]>> {
        in_memory(self.text)
    }
}

pub(super) fn in_memory(text: Source<'_>) -> io::Result<Cow<'_, [u8]>> {
    const STEP: u64 = 1 << 20;
    if let Some(bytes) = text.as_slice() {
        return Ok(bytes.into());
    }
    let (mut all, mut buffer) = (Vec::new(), Vec::new());
    reserve(&mut all, usize::try_from(text.len()).unwrap_or(usize::MAX))?;
    for start in (0..text.len()).step_by(STEP as usize) {
        all.extend_from_slice(text.read(start..text.len().min(start + STEP), &mut buffer)?);
    }
    Ok(all.into())
}

/// Makes room for more of a line.
pub(super) fn reserve(held: &mut Vec<u8>, more: usize) -> io::Result<()> {
    if held.len().saturating_add(more) > LINE_LIMIT {
        return Err(io::Error::other(format!(
            "a line passes the line limit of {} MiB; a longer one can be counted, or printed \
             whole from a plain file",
            LINE_LIMIT >> 20
        )));
    }
    let message = "a line that must be held does not fit in memory";
    held.try_reserve(more).map_err(|_| io::Error::new(io::ErrorKind::OutOfMemory, message))
}
