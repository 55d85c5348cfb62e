//! Counting lines and characters, in constant memory.

use std::io;
use std::ops::Range;
use std::sync::OnceLock;

use super::{BLOCK_SIZE, Scanner};
use crate::input::Source;
use crate::{Result, threads};

/// A thread is worth starting for this many blocks.
const BLOCKS_FOR_A_THREAD: u64 = 8;

/// How far some text goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Its line ends.
    pub lines: u64,
    /// The characters that begin after the last of them. A byte that is not UTF-8 is one.
    pub characters: u64,
    last: [u8; 3],
}

impl Position {
    /// The position at the end of `text`, counted on every thread.
    pub fn after(text: Source<'_>, scanner: &Scanner) -> Result<Position> {
        let least = BLOCKS_FOR_A_THREAD * scanner.block_size() as u64;
        let wanted = match text.len() / least {
            0 | 1 => return Ok(Position::of_part(text, 0..text.len())?),
            most => most.min(scanner.threads() as u64),
        };
        let parts: Vec<OnceLock<io::Result<Position>>> =
            (0..wanted).map(|_| OnceLock::new()).collect();
        threads::run(parts.len(), |index, count| {
            let share = text.len().div_ceil(count as u64);
            let cut = |index: usize| text.len().min(index as u64 * share);
            parts[index].get_or_init(|| Position::of_part(text, cut(index)..cut(index + 1)));
        });
        let mut parts = parts.into_iter().filter_map(OnceLock::into_inner);
        parts.try_fold(Position::default(), |sum, part| Ok(sum.then(part?)))
    }

    /// Takes in the next bytes of the text.
    pub fn advance(&mut self, bytes: &[u8]) {
        let mut line = bytes;
        if let Some(end) = memchr::memrchr(b'\n', bytes) {
            let lines = self.lines + memchr::memchr_iter(b'\n', &bytes[..=end]).count() as u64;
            *self = Position { lines, ..Position::default() };
            line = &bytes[end + 1..];
        }
        for &byte in line.iter().take(3) {
            let [third, second, first] = self.last;
            self.characters += u64::from(!continues(third, second, first, byte));
            self.last = [second, first, byte];
        }
        if let Some(&last) = line.last_chunk().filter(|_| line.len() > 3) {
            self.characters += (line.len() - 3 - count_continuing(line)) as u64;
            self.last = last;
        }
    }

    fn of_part(text: Source<'_>, part: Range<u64>) -> io::Result<Position> {
        let (mut position, mut buffer) = (Position::default(), Vec::new());
        position.advance(text.read(part.start.saturating_sub(3)..part.start, &mut buffer)?);
        position = Position { last: position.last, ..Position::default() };
        for start in part.clone().step_by(BLOCK_SIZE) {
            position
                .advance(text.read(start..part.end.min(start + BLOCK_SIZE as u64), &mut buffer)?);
        }
        Ok(position)
    }

    fn then(self, next: Position) -> Position {
        let carried = if next.lines == 0 { self.characters } else { 0 };
        Position { lines: self.lines + next.lines, characters: carried + next.characters, ..next }
    }
}

/// Whether `byte` belongs to a character that one of the three bytes before it began. It has no
/// branch, so that loops over it are vectorized.
#[inline]
fn continues(third: u8, second: u8, first: u8, byte: u8) -> bool {
    let is_tail = |byte: u8| byte & 0xC0 == 0x80;
    let by_third = is_tail(second) & (third >= 0xF0);
    is_tail(byte) & ((first >= 0xC2) | is_tail(first) & ((second >= 0xE0) | by_third))
}

/// How many of the bytes after the first three continue a character.
fn count_continuing(line: &[u8]) -> usize {
    // Few enough to be counted in one byte.
    const RUN: usize = 240;
    if line.is_ascii() {
        return 0;
    }
    let count_run = |start: usize| {
        let run = &line[start..line.len().min(start + RUN + 3)];
        let fours = run.iter().zip(&run[1..]).zip(&run[2..]).zip(&run[3..]);
        let counts = fours.map(|(((&a, &b), &c), &d)| u8::from(continues(a, b, c, d)));
        usize::from(counts.sum::<u8>())
    };
    (0..line.len() - 3).step_by(RUN).map(count_run).sum()
}
