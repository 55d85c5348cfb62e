//! A gzip member (RFC 1952), decoded on several threads.
//!
//! Decoding has two halves. To `parse` is to read the bits as literals and copies. It is the larger
//! half, and can begin at any block. To `expand` is to make the copies, which need all the text
//! before them. So idle threads `guess` where a block begins further on, and parse from there. The
//! thread that goes in order takes over a guess only when it arrives at that very bit. A wrong
//! guess therefore costs time and nothing else.

mod codes;
mod expand;
mod guess;
mod parse;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;

use libdeflater::Crc;

use self::codes::{Bits, Halt};
use self::expand::Expander;
pub(super) use self::guess::Guesses;
use self::parse::{Parser, Recipe};
use super::packed::{Decoded, Packed, corrupt, cut_short, little_endian};
use crate::input::flow::Buffer;
use crate::input::kind::Archive;

/// The compressed bytes that are parsed at a time in order. Their recipe stays in the cache.
const BITE: usize = 8 << 10;

/// The flags of a header.
const HAS_CHECKSUM: u8 = 2;
pub(super) const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const RESERVED: u8 = 0xE0;

pub(super) struct Gzip {
    parser: Parser,
    /// How many bits of the first byte at hand have been read.
    bit: usize,
    recipe: Recipe,
    /// The small recipe of this thread's own, while `recipe` is that of a guess.
    set_aside: Option<Recipe>,
    expander: Expander,
    checksum: Crc,
    guesses: Arc<Guesses>,
}

impl Gzip {
    pub fn new(guesses: Arc<Guesses>) -> Gzip {
        Gzip {
            parser: Parser::new(),
            bit: 0,
            recipe: Recipe::for_bytes(BITE),
            set_aside: None,
            expander: Expander::new(),
            checksum: Crc::new(),
            guesses,
        }
    }

    /// Reads the header of the next member.
    pub fn begin(&mut self, packed: &mut Packed<'_>) -> io::Result<()> {
        self.parser.restart();
        self.expander.begin_member();
        (self.bit, self.checksum) = (0, Crc::new());
        skip_header(packed)
    }

    /// Adds about `most` bytes to `text`, or fewer.
    pub fn decode(
        &mut self,
        packed: &mut Packed<'_>,
        text: &mut Buffer,
        most: usize,
    ) -> io::Result<Decoded> {
        if self.expander.has_finished(&self.recipe) {
            if self.parser.has_ended() {
                return self.read_trailer(packed);
            } else if let Err(halt) = self.parse(packed)
                // What was parsed before a halt is given out first. The halt then comes again.
                && self.expander.has_finished(&self.recipe)
            {
                return halted(halt);
            }
        }
        match self.expander.expand(&self.recipe, most) {
            Ok(made) => {
                self.checksum.update(made);
                text.extend(made);
                Ok(Decoded::Some)
            }
            Err(halt) => halted(halt),
        }
    }

    /// Makes the next recipe, or takes it from a guess.
    fn parse(&mut self, packed: &mut Packed<'_>) -> Result<(), Halt> {
        if let Some(own) = self.set_aside.take() {
            self.guesses.recycle(std::mem::replace(&mut self.recipe, own));
        }
        self.recipe.clear();
        self.expander.begin_recipe();
        let at = 8 * packed.offset() + self.bit as u64;
        if self.parser.is_before_block()
            && let Some(guess) = self.guesses.take(at, packed)
        {
            self.set_aside = Some(std::mem::replace(&mut self.recipe, guess.recipe));
            (self.parser, self.bit) = (guess.parser, (guess.end % 8) as usize);
            packed.skip_to(guess.end / 8);
            return Ok(());
        }
        let mut bits = Bits { bytes: packed.bytes(), at: self.bit };
        let outcome = self.parser.read(&mut bits, &mut self.recipe);
        let at = bits.at;
        packed.consume(at / 8);
        self.bit = at % 8;
        outcome
    }

    fn read_trailer(&mut self, packed: &mut Packed<'_>) -> io::Result<Decoded> {
        let padding = self.bit.div_ceil(8);
        let Some(trailer) = packed.bytes().get(padding..padding + 8) else {
            return Ok(Decoded::Starved);
        };
        if little_endian(&trailer[..4]) != u64::from(self.checksum.sum()) {
            return Err(corrupt(Archive::Gzip, "its checksum is wrong"));
        } else if little_endian(&trailer[4..]) != self.expander.length() % (1 << 32) {
            return Err(corrupt(Archive::Gzip, "the length at its end is wrong"));
        }
        packed.consume(padding + 8);
        Ok(Decoded::All)
    }
}

fn halted(halt: Halt) -> io::Result<Decoded> {
    match halt {
        Halt::Starved => Ok(Decoded::Starved),
        Halt::Corrupt(why) => Err(corrupt(Archive::Gzip, why)),
    }
}

fn skip_header(packed: &mut Packed<'_>) -> io::Result<()> {
    let begun = packed.at_least(3)?;
    if !begun.iter().zip(b"\x1F\x8B\x08").all(|(byte, wanted)| byte == wanted) {
        let is_first = packed.offset() == 0;
        let why = if is_first { "a wrong header" } else { "other data follows its end" };
        return Err(corrupt(Archive::Gzip, why));
    }
    let mut header = Header { packed, checksum: Crc::new() };
    let flags = header.number(4)?.to_le_bytes()[3];
    if flags & RESERVED != 0 {
        return Err(corrupt(Archive::Gzip, "its header has an unknown flag"));
    }
    header.skip(6)?;
    if flags & HAS_EXTRA != 0 {
        let length = header.number(2)?;
        header.skip(length as usize)?;
    }
    for flag in [HAS_NAME, HAS_COMMENT] {
        while flags & flag != 0 && header.number(1)? != 0 {}
    }
    let checksum = u64::from(header.checksum.sum() as u16);
    if flags & HAS_CHECKSUM != 0 && header.number(2)? != checksum {
        return Err(corrupt(Archive::Gzip, "the checksum of its header is wrong"));
    }
    Ok(())
}

/// A header that is being read.
struct Header<'p, 'a> {
    packed: &'p mut Packed<'a>,
    checksum: Crc,
}

impl Header<'_, '_> {
    fn next(&mut self, count: usize) -> io::Result<&[u8]> {
        self.packed.at_least(count)?.get(..count).ok_or_else(|| cut_short(Archive::Gzip))
    }

    fn number(&mut self, length: usize) -> io::Result<u64> {
        let number = little_endian(self.next(length)?);
        self.skip(length).map(|()| number)
    }

    fn skip(&mut self, count: usize) -> io::Result<()> {
        self.next(count)?;
        self.checksum.update(&self.packed.bytes()[..count]);
        self.packed.consume(count);
        Ok(())
    }
}
