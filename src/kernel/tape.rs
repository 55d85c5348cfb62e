//! Bytes in reading order, so that each algorithm is written once for both heads.

use std::ops::Range;

use memchr::{memchr, memrchr};

use crate::automaton::StateId;

/// The bytes that a lane reads at a time. Lanes begin and end at multiples of it.
pub const TILE: usize = 16;

/// The order in which a block's bytes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A block and its direction. Positions count from the byte that is read first.
#[derive(Clone, Copy, Debug)]
pub struct Tape<'a> {
    pub bytes: &'a [u8],
    pub direction: Direction,
}

impl<'a> Tape<'a> {
    #[inline]
    pub fn len(self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub fn is_backward(self) -> bool {
        self.direction == Direction::Backward
    }

    /// The index in `bytes` of the lowest of the `count` bytes that are read from `position` on.
    #[inline]
    pub fn index(self, position: usize, count: usize) -> usize {
        if self.is_backward() { self.len() - position - count } else { position }
    }

    #[inline]
    pub fn part(self, range: Range<usize>) -> Tape<'a> {
        let count = range.end - range.start;
        Tape { bytes: &self.bytes[self.index(range.start, count)..][..count], ..self }
    }

    #[inline]
    pub fn split_at(self, position: usize) -> (Tape<'a>, Tape<'a>) {
        (self.part(0..position), self.part(position..self.len()))
    }

    /// The byte that is read at `position`.
    #[inline]
    pub fn byte(self, position: usize) -> u8 {
        self.bytes[self.index(position, 1)]
    }

    /// The position of the first `byte`.
    #[inline]
    pub fn find(self, byte: u8) -> Option<usize> {
        match self.direction {
            Direction::Forward => memchr(byte, self.bytes),
            Direction::Backward => memrchr(byte, self.bytes).map(|index| self.len() - 1 - index),
        }
    }

    #[inline(always)]
    pub fn fold<T>(self, first: T, mut step: impl FnMut(T, u8) -> T) -> T {
        match self.direction {
            Direction::Forward => self.bytes.iter().fold(first, |so_far, &byte| step(so_far, byte)),
            Direction::Backward => {
                self.bytes.iter().rfold(first, |so_far, &byte| step(so_far, byte))
            }
        }
    }
}

/// One bit for each byte of a block that is read forward, set where the byte leads into `state`.
#[derive(Debug)]
pub struct Marks<'a> {
    pub state: StateId,
    /// One for each tile.
    pub words: &'a mut [u16],
}

impl Marks<'_> {
    #[inline(always)]
    pub fn set(&mut self, position: usize) {
        self.words[position / TILE] |= 1 << (position % TILE);
    }
}
