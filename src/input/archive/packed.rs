//! The compressed bytes of an archive, and what is said when they are at fault.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{self, Read};
use std::sync::Arc;

use crate::input::flow::Buffer;
use crate::input::kind::Archive;
use crate::input::raw::Raw;
use crate::input::source::Source;

/// The compressed bytes that one read takes.
const READ: usize = 128 << 10;

/// Those that are taken from a chunk at a time. The rest may never be needed.
const SIP: usize = 16 << 10;

pub(super) struct Packed<'a> {
    raw: Raw<'a>,
    buffer: Buffer,
    /// Where in the archive the bytes at hand begin.
    offset: u64,
    /// What was read ahead. The first chunk holds the byte behind those at hand.
    ahead: VecDeque<Arc<Chunk>>,
    spare: Vec<Buffer>,
    has_ended: bool,
}

/// Compressed bytes that other threads may look at.
pub(super) struct Chunk {
    /// Where in the archive they begin.
    pub start: u64,
    pub bytes: Buffer,
}

impl Chunk {
    fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }
}

impl<'a> Packed<'a> {
    pub fn new(raw: Raw<'a>) -> Packed<'a> {
        let (buffer, ahead, spare) = Default::default();
        Packed { raw, buffer, offset: 0, ahead, spare, has_ended: false }
    }

    /// Those at hand.
    pub fn bytes(&self) -> &[u8] {
        self.buffer.bytes()
    }

    pub fn consume(&mut self, count: usize) {
        self.buffer.consume(count);
        self.offset += count as u64;
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Where in the archive the bytes at hand end.
    fn end(&self) -> u64 {
        self.offset + self.buffer.len() as u64
    }

    /// Drops the bytes before `offset`, which must all have been read, if only ahead. The byte at
    /// `offset` is then at hand if it was read too.
    pub fn skip_to(&mut self, offset: u64) {
        self.buffer.consume((offset.min(self.end()) - self.offset) as usize);
        self.offset = offset;
        self.sip();
    }

    /// Adds to those at hand some that were read ahead, and says whether there were any.
    fn sip(&mut self) -> bool {
        let end = self.end();
        while self.ahead.front().is_some_and(|chunk| chunk.end() <= end) {
            let used = self.ahead.pop_front().and_then(Arc::into_inner);
            self.spare.extend(used.map(|chunk| chunk.bytes));
        }
        let Some(chunk) = self.ahead.front() else { return false };
        let rest = &chunk.bytes.bytes()[(end - chunk.start) as usize..];
        self.buffer.extend(&rest[..rest.len().min(SIP)]);
        true
    }

    /// Reads up to `size` bytes behind all that were read, as far as that needs no waiting.
    pub fn read_ahead(&mut self, size: usize) -> Option<Arc<Chunk>> {
        if !self.raw.is_ready() {
            return None;
        }
        let mut bytes = self.spare.pop().unwrap_or_default();
        bytes.clear();
        // A failure comes again when the bytes are needed.
        while bytes.len() < size && self.raw.is_ready() {
            let room = size - bytes.len();
            let Ok(1..) = read_into(&mut self.raw, &mut bytes, room) else { break };
        }
        if bytes.is_empty() {
            self.spare.push(bytes);
            return None;
        }
        let start = self.ahead.back().map_or(self.end(), |last| last.end());
        self.ahead.push_back(Arc::new(Chunk { start, bytes }));
        self.ahead.back().cloned()
    }

    /// Those at hand, once they are `count` or all there are.
    pub fn at_least(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.buffer.len() < count && !self.has_ended {
            self.read_more()?;
        }
        Ok(self.bytes())
    }

    pub fn read_more(&mut self) -> io::Result<()> {
        self.has_ended = !self.sip() && read_into(&mut self.raw, &mut self.buffer, READ)? == 0;
        Ok(())
    }

    /// Whether none follow those at hand.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Whether more can be read without waiting for a writer.
    pub fn is_ready(&self) -> bool {
        let is_read = self.ahead.back().is_some_and(|last| last.end() > self.end());
        self.has_ended || is_read || self.raw.is_ready()
    }

    /// Those that have not been read, if they are a file's or a slice's.
    pub fn stored(&self) -> Option<Source<'_>> {
        self.raw.source()
    }
}

/// What one call of a decoder came to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decoded {
    Some,
    /// Nothing, until more bytes are at hand.
    Starved,
    /// The member has ended, and its checksum is right.
    All,
}

/// Reads once, up to `most` bytes.
fn read_into(raw: &mut Raw<'_>, buffer: &mut Buffer, most: usize) -> io::Result<usize> {
    let left = raw.source().map_or(u64::MAX, |source| source.len());
    raw.read(buffer.room(left.min(most as u64) as usize)).inspect(|&count| buffer.add(count))
}

pub(super) fn cut_short(archive: Archive) -> io::Error {
    invalid(format!("the {archive} archive is cut short"))
}

pub(super) fn corrupt(archive: Archive, why: impl Display) -> io::Error {
    invalid(format!(
        "not a sound {archive} archive ({why}); --no-decompress reads the file as it is"
    ))
}

pub(super) fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

/// The number whose bytes these are, lowest first.
pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
