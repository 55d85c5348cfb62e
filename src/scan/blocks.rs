//! Reading a source block by block, from either end.

use std::io;
use std::ops::Range;
use std::time::Instant;

use super::Request;
use crate::input::{Source, read_some};
use crate::kernel::Direction;

/// How far ahead of a backward reader the disk is asked to be.
const LOOK_AHEAD: u64 = 16 << 20;

/// The system takes only so much advice at a time.
const ADVICE: u64 = 256 << 10;

/// How long a file counts as being on the disk after a slow read.
const COLD_FOR: u64 = 128 << 20;

/// One thread's buffer. Positions count from the end that it reads from.
pub struct Blocks<'a> {
    source: Source<'a>,
    direction: Direction,
    request: Request<'a>,
    buffer: Vec<u8>,
    advised: u64,
    cold_until: u64,
}

impl<'a> Blocks<'a> {
    pub fn new(source: Source<'a>, direction: Direction, request: Request<'a>) -> Blocks<'a> {
        Blocks { source, direction, request, buffer: Vec::new(), advised: 0, cold_until: 0 }
    }

    pub fn read(&mut self, positions: Range<u64>) -> io::Result<&[u8]> {
        let len = positions.end - positions.start;
        self.request.progress.inspect(|progress| progress(len));
        if self.direction == Direction::Forward {
            return self.source.read(positions, &mut self.buffer);
        }
        // The system reads ahead only of forward readers. Advice costs time on a cached file, so
        // it is given only after a read that was too slow to have come from the cache.
        let total = self.source.len();
        let offsets = |positions: Range<u64>| total - positions.end..total - positions.start;
        self.advised = self.advised.max(positions.end);
        while self.advised < total.min(self.cold_until).min(positions.end + LOOK_AHEAD) {
            let end = total.min(self.advised + ADVICE);
            self.source.will_need(offsets(self.advised..end));
            self.advised = end;
        }
        let began = Instant::now();
        let bytes = self.source.read(offsets(positions.clone()), &mut self.buffer)?;
        if positions.start > 0 && began.elapsed().as_nanos() > u128::from(len / 2) {
            self.cold_until = positions.end + COLD_FOR;
        }
        Ok(bytes)
    }
}

/// `range` in pieces of `size`, the last perhaps shorter.
pub fn pieces(range: Range<u64>, size: usize) -> impl Iterator<Item = Range<u64>> {
    range.clone().step_by(size).map(move |start| start..range.end.min(start + size as u64))
}

/// Gives `each` what `reader` has, a block at most at a time, until it returns false. Returns
/// whether the reader was read to its end.
pub fn read_blocks(
    mut reader: impl io::Read,
    size: usize,
    mut each: impl FnMut(&[u8]) -> bool,
) -> io::Result<bool> {
    let mut buffer: Vec<u8> = vec![0; size];
    loop {
        match read_some(&mut reader, &mut buffer)? {
            0 => return Ok(true),
            count if each(&buffer[..count]) => {}
            _ => return Ok(false),
        }
    }
}
