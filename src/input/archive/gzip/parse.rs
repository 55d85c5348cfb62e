//! The first half of decoding: from bits to literals and copies. It needs no earlier text.

use super::codes::{Bits, Codes, DISTANCE_TABLE, Halt, MAIN_TABLE, Token};

/// The literals are moved in pieces of this size, so as many spare bytes follow them.
pub(super) const PIECE: usize = 16;

/// Some literals, and then `length` bytes from `distance` back.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// Where its literals end among all.
    pub literals: usize,
    pub length: usize,
    pub distance: usize,
}

impl Step {
    #[inline]
    fn pack(literals: usize, length: u16, distance: u16) -> u64 {
        (literals as u64) << 32 | u64::from(length) << 16 | u64::from(distance)
    }

    #[inline]
    pub fn unpack(packed: u64) -> Step {
        let (length, distance) = (usize::from((packed >> 16) as u16), usize::from(packed as u16));
        Step { literals: (packed >> 32) as usize, length, distance }
    }
}

/// A text, as the steps that make it. Literals may follow the last step.
pub(super) struct Recipe {
    pub literals: Vec<u8>,
    pub literal_count: usize,
    /// Each is a packed [`Step`].
    pub steps: Vec<u64>,
    pub step_count: usize,
}

impl Recipe {
    /// Room for what about so many compressed bytes hold.
    pub fn for_bytes(bytes: usize) -> Recipe {
        let (literals, steps) = (vec![0; 3 * bytes + PIECE], vec![0; bytes * 3 / 4]);
        Recipe { literals, literal_count: 0, steps, step_count: 0 }
    }

    pub fn clear(&mut self) {
        (self.literal_count, self.step_count) = (0, 0);
    }

    pub fn is_full(&self) -> bool {
        self.literal_count + PIECE + 8 >= self.literals.len() || self.step_count == self.steps.len()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    /// Between two blocks.
    Nothing,
    /// A block that is not compressed, of which so many bytes are left.
    Stored(usize),
    Coded,
}

/// How far a deflate stream has been read.
pub(super) struct Parser {
    codes: Box<Codes>,
    within: Within,
    /// Whether the latest block is the last.
    is_last: bool,
}

impl Parser {
    pub fn new() -> Parser {
        Parser { codes: Codes::new(), within: Within::Nothing, is_last: false }
    }

    /// Makes it stand before a block.
    pub fn restart(&mut self) {
        (self.within, self.is_last) = (Within::Nothing, false);
    }

    pub fn is_before_block(&self) -> bool {
        self.within == Within::Nothing && !self.is_last
    }

    pub fn has_ended(&self) -> bool {
        self.within == Within::Nothing && self.is_last
    }

    /// Reads on until a block ends or `recipe` is full. After a halt, the parser and `bits` stand
    /// before the header or token that caused it.
    pub fn read(&mut self, bits: &mut Bits<'_>, recipe: &mut Recipe) -> Result<(), Halt> {
        if self.is_before_block() {
            *bits = self.read_header(*bits)?;
        }
        while !recipe.is_full() {
            match self.within {
                Within::Nothing => break,
                Within::Stored(0) => self.within = Within::Nothing,
                Within::Stored(left) => self.within = Within::Stored(store(left, bits, recipe)?),
                Within::Coded => self.read_tokens(bits, recipe)?,
            }
        }
        Ok(())
    }

    fn read_header<'a>(&mut self, mut bits: Bits<'a>) -> Result<Bits<'a>, Halt> {
        let is_last = bits.take(1)? == 1;
        self.within = match bits.take(2)? {
            0 => {
                bits.at = bits.at.next_multiple_of(8);
                let (length, complement) = (bits.take(16)?, bits.take(16)?);
                if length ^ complement != 0xFFFF {
                    return Err(Halt::Corrupt("the length of a stored block is wrong"));
                }
                Within::Stored(length)
            }
            1 => {
                self.codes.fix();
                Within::Coded
            }
            2 => self.codes.read(&mut bits).map(|()| Within::Coded)?,
            _ => return Err(Halt::Corrupt("a block of no known type")),
        };
        self.is_last = is_last;
        Ok(bits)
    }

    /// Reads the tokens that the tables know, and then one more.
    fn read_tokens(&mut self, bits: &mut Bits<'_>, recipe: &mut Recipe) -> Result<(), Halt> {
        read_common(&self.codes, bits, recipe);
        if recipe.is_full() {
            return Ok(());
        }
        let mut ahead = *bits;
        match self.codes.token(&mut ahead)? {
            Token::Literal(byte) => {
                recipe.literals[recipe.literal_count] = byte;
                recipe.literal_count += 1;
            }
            Token::Copy { length, distance } => {
                recipe.steps[recipe.step_count] =
                    Step::pack(recipe.literal_count, length, distance);
                recipe.step_count += 1;
            }
            Token::EndOfBlock => self.within = Within::Nothing,
        }
        *bits = ahead;
        Ok(())
    }
}

/// Takes some of the bytes that are `left` of a stored block, and returns how many are left then.
fn store(left: usize, bits: &mut Bits<'_>, recipe: &mut Recipe) -> Result<usize, Halt> {
    let (bytes, end) = (&bits.bytes[bits.at / 8..], recipe.literals.len() - PIECE);
    let room = &mut recipe.literals[recipe.literal_count..end];
    let count = left.min(bytes.len()).min(room.len());
    room[..count].copy_from_slice(&bytes[..count]);
    recipe.literal_count += count;
    bits.at += 8 * count;
    if count == 0 { Err(Halt::Starved) } else { Ok(left - count) }
}

/// Reads tokens by the tables until a rare one comes, or the bytes or the room are nearly used up.
///
/// `word` is topped up to 64 bits after each token, or two entries of literals. Those take at most
/// 40, so the next entry is looked up first and need not wait for the topping up.
#[inline(never)]
fn read_common(codes: &Codes, bits: &mut Bits<'_>, recipe: &mut Recipe) {
    let bytes = bits.bytes;
    let word_at = |at: usize| Some(u64::from_le_bytes(*bytes.get(at..at + 8)?.first_chunk()?));
    let main = |word: u64| codes.main_table[word as usize % MAIN_TABLE];
    let Some(first) = word_at(bits.at / 8) else { return };
    // The low six bits of `held` count the bits of `word` that come from before `next`.
    let (mut next, mut held) = (bits.at / 8 + 7, 56 - bits.at as u32 % 8);
    let mut word = first >> (bits.at % 8);
    let mut entry = main(word);
    let end = recipe.literals.len() - PIECE;
    let (literals, steps) = (&mut recipe.literals[..end], &mut recipe.steps[..]);
    let (mut literal_count, mut step_count) = (recipe.literal_count, recipe.step_count);

    while let Some(more) = word_at(next) {
        word |= more.wrapping_shl(held);
        next += 7 - (held as usize >> 3 & 7);
        held |= 56;
        if entry.is_literal() {
            let Some(room) = literals.get_mut(literal_count..literal_count + 8) else { break };
            let mut count = 0;
            for _ in 0..3 {
                room[count..count + 2].copy_from_slice(&entry.value().to_le_bytes());
                count += entry.literal_count();
                word = word.wrapping_shr(entry.width());
                held = held.wrapping_sub(entry.width());
                entry = main(word);
                if !entry.is_literal() {
                    break;
                }
            }
            literal_count += count;
            continue;
        }
        let rest = word.wrapping_shr(entry.width());
        let far = codes.distance_table[rest as usize % DISTANCE_TABLE];
        if entry.is_rare() | far.is_rare() || step_count >= steps.len() {
            break;
        }
        steps[step_count] = Step::pack(literal_count, entry.number(word), far.number(rest));
        step_count += 1;
        word = rest.wrapping_shr(far.width());
        held = held.wrapping_sub(entry.width()).wrapping_sub(far.width());
        entry = main(word);
    }
    bits.at = 8 * next - (held & 63) as usize;
    (recipe.literal_count, recipe.step_count) = (literal_count, step_count);
}
