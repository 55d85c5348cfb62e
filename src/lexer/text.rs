//! A window on the input: the text of tokens, and the line and column of an offset.

use std::io::{self, Read};
use std::ops::Range;

use crate::input::{Source, read_some};
use crate::scan::Position;

pub struct Text<'a> {
    origin: Origin<'a>,
    block_size: usize,
    /// The part of the input that the front of `buffer` holds.
    window: Range<u64>,
    buffer: Vec<u8>,
}

enum Origin<'a> {
    /// The window may move anywhere.
    Source { source: Source<'a>, scratch: Vec<u8> },
    /// The window only moves on. `place` is that of its first byte.
    Reader { reader: Box<dyn Read + 'a>, place: Position, has_ended: bool },
}

impl<'a> Text<'a> {
    pub fn of_source(source: Source<'a>, block_size: usize) -> Text<'a> {
        let origin = Origin::Source { source, scratch: Vec::new() };
        Text { origin, block_size, window: 0..0, buffer: Vec::new() }
    }

    pub fn of_reader(reader: impl Read + 'a, block_size: usize) -> Text<'a> {
        let (reader, place) = (Box::new(reader), Position::default());
        let origin = Origin::Reader { reader, place, has_ended: false };
        Text { origin, block_size, window: 0..0, buffer: Vec::new() }
    }

    /// The bytes of `range`, or as many of them as the input has.
    #[inline]
    pub fn get(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        if range.start < self.window.start || range.end > self.window.end {
            self.cover(range.clone())?;
        }
        let end = range.end.clamp(self.window.start, self.window.end);
        Ok(&self.buffer[self.index(range.start.min(end))..self.index(end)])
    }

    /// A piece of the input and its offset. It holds the byte at `position`, if there is one.
    /// The text before `needed` may be forgotten.
    pub fn piece_at(&mut self, position: u64, needed: u64) -> io::Result<(u64, &[u8])> {
        if !self.window.contains(&position) {
            self.forget_before(needed);
            self.cover(position..position + 1)?;
        }
        Ok((self.window.start, &self.buffer[..self.index(self.window.end)]))
    }

    /// The line and column of an offset that has been read and not forgotten.
    pub fn place(&mut self, offset: u64) -> io::Result<Position> {
        let (mut place, start) = match &self.origin {
            Origin::Source { .. } => (Position::default(), 0),
            Origin::Reader { place, .. } => (*place, self.window.start),
        };
        for from in (start..offset).step_by(self.block_size) {
            place.advance(self.get(from..offset.min(from + self.block_size as u64))?);
        }
        Ok(place)
    }

    fn index(&self, offset: u64) -> usize {
        (offset - self.window.start) as usize
    }

    /// Moves or widens the window until it holds `range`, or reaches the end of the input.
    fn cover(&mut self, range: Range<u64>) -> io::Result<()> {
        match &mut self.origin {
            Origin::Source { source, scratch } => {
                let start = range.start.min(source.len());
                let end = range.end.max(start + self.block_size as u64).min(source.len());
                source.read(start..end, scratch)?.clone_into(&mut self.buffer);
                self.window = start..end;
            }
            Origin::Reader { .. } if range.start < self.window.start => {
                let message = "the text before the latest token is gone";
                return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
            }
            Origin::Reader { reader, has_ended, .. } => {
                while self.window.end < range.end && !*has_ended {
                    let filled = (self.window.end - self.window.start) as usize;
                    self.buffer.resize(self.buffer.len().max(filled + self.block_size), 0);
                    match read_some(reader, &mut self.buffer[filled..filled + self.block_size])? {
                        0 => *has_ended = true,
                        count => self.window.end += count as u64,
                    }
                }
            }
        }
        Ok(())
    }

    /// Waits until at least half of the window can go, so that moving the rest takes linear time.
    fn forget_before(&mut self, offset: u64) {
        let Origin::Reader { place, .. } = &mut self.origin else { return };
        let (gone, kept) = (offset - self.window.start, self.window.end - offset);
        if gone >= kept {
            place.advance(&self.buffer[..gone as usize]);
            self.buffer.copy_within(gone as usize..(gone + kept) as usize, 0);
            self.window.start = offset;
        }
    }
}
