//! The compressed bytes of an archive, and what is said when they are at fault.

use std::fmt::Display;
use std::io::{self, Read};

use crate::input::flow::Buffer;
use crate::input::kind::Archive;
use crate::input::raw::Raw;

/// The compressed bytes that one read takes.
const CHUNK: usize = 128 << 10;

pub(super) struct Packed<'a> {
    raw: Raw<'a>,
    buffer: Buffer,
    has_ended: bool,
}

impl<'a> Packed<'a> {
    pub fn new(raw: Raw<'a>) -> Packed<'a> {
        Packed { raw, buffer: Buffer::default(), has_ended: false }
    }

    /// Those at hand.
    pub fn bytes(&self) -> &[u8] {
        self.buffer.bytes()
    }

    pub fn consume(&mut self, count: usize) {
        self.buffer.consume(count);
    }

    /// Those at hand, once they are `count` or all there are.
    pub fn at_least(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.buffer.len() < count && !self.has_ended {
            self.read_more()?;
        }
        Ok(self.bytes())
    }

    pub fn read_more(&mut self) -> io::Result<()> {
        let left = self.raw.source().map_or(u64::MAX, |source| source.len());
        let count = self.raw.read(self.buffer.room(left.min(CHUNK as u64) as usize))?;
        self.buffer.add(count);
        self.has_ended = count == 0;
        Ok(())
    }

    /// Whether none follow those at hand.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Whether more can be read without waiting for a writer.
    pub fn is_ready(&self) -> bool {
        self.has_ended || self.raw.is_ready()
    }

    /// Whether they are a file's or a slice's, and so are all there already.
    pub fn is_stored(&self) -> bool {
        self.raw.source().is_some()
    }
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
