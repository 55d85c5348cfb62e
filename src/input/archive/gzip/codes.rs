//! The Huffman codes of a deflate block, and the header that gives them (RFC 1951, section 3.2).

/// Why decoding cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// The bytes at hand end too soon.
    Starved,
    Corrupt(&'static str),
}

/// A place in some bytes, counted in bits from the lowest of each byte.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
}

impl Bits<'_> {
    /// The next 57 bits or more. Those behind the end are zeros.
    #[inline]
    pub fn peek(&self) -> u64 {
        let rest = &self.bytes[self.at / 8..];
        let short = || rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        rest.first_chunk().map_or_else(short, |word| u64::from_le_bytes(*word)) >> (self.at % 8)
    }

    #[inline]
    pub fn take(&mut self, count: u32) -> Result<usize, Halt> {
        let number = self.peek() as usize & ((1 << count) - 1);
        self.at += count as usize;
        if self.at > 8 * self.bytes.len() { Err(Halt::Starved) } else { Ok(number) }
    }
}

const LONGEST: usize = 15;
const MOST_SYMBOLS: usize = 288;
pub(super) const END_OF_BLOCK: usize = 256;

/// A prefix code in canonical form: shorter words come first, and then smaller symbols.
struct Code {
    counts: [u16; LONGEST + 1],
    symbols: [u16; MOST_SYMBOLS],
}

impl Code {
    /// The code with these word lengths. Like zlib, it takes one with unused words only if it has
    /// no word or one of one bit.
    fn new(lengths: &[u8]) -> Result<Code, Halt> {
        let mut counts = [0; LONGEST + 1];
        lengths.iter().for_each(|&length| counts[usize::from(length)] += 1);
        counts[0] = 0;
        let used: u32 = (1..=LONGEST).map(|n| u32::from(counts[n]) << (LONGEST - n)).sum();
        let is_tiny = used == 0 || used == 1 << (LONGEST - 1) && counts[1] == 1;
        if used != 1 << LONGEST && !is_tiny {
            return Err(Halt::Corrupt("a block's code lengths make no code"));
        }
        let (mut places, mut symbols) = ([0; LONGEST + 1], [0; MOST_SYMBOLS]);
        (1..LONGEST).for_each(|n| places[n + 1] = places[n] + usize::from(counts[n]));
        for (symbol, &length) in lengths.iter().enumerate().filter(|&(_, &length)| length > 0) {
            symbols[places[usize::from(length)]] = symbol as u16;
            places[usize::from(length)] += 1;
        }
        Ok(Code { counts, symbols })
    }

    /// Reads a symbol bit by bit.
    fn read(&self, bits: &mut Bits<'_>) -> Result<usize, Halt> {
        // Which of the words of this length or more it is, and how many shorter ones there are.
        let (mut ahead, mut rank, mut shorter) = (bits.peek(), 0, 0);
        for length in 1..=LONGEST {
            let count = usize::from(self.counts[length]);
            (rank, ahead) = (rank << 1 | ahead as usize & 1, ahead >> 1);
            if rank < count {
                return bits.take(length as u32).map(|_| self.symbols[shorter + rank].into());
            }
            (rank, shorter) = (rank - count, shorter + count);
        }
        bits.take(1).and(Err(Halt::Corrupt("a word that is not in its block's code")))
    }

    /// Fills `table` so that the next bits, as an index, give `entry(symbol, length)`. Where two
    /// literals fit in those bits, they give both.
    fn fill(&self, table: &mut [Entry], entry: impl Fn(usize, u32) -> Entry) {
        let widest = table.len().ilog2() as usize;
        // Each literal's word as it stands in the input, and where those of each length end.
        let (mut literals, mut ends) = ([(0, 0); END_OF_BLOCK], [0; LONGEST + 1]);
        let (mut symbols, mut word) = (self.symbols.iter(), 0u16);
        table[0] = Entry::RARE;
        for length in 1..=widest {
            table.copy_within(..1 << (length - 1), 1 << (length - 1));
            (word, ends[length]) = (word << 1, ends[length - 1]);
            for &symbol in symbols.by_ref().take(self.counts[length].into()) {
                let index = word.reverse_bits() >> (16 - length);
                let made = entry(symbol.into(), length as u32);
                (table[usize::from(index)], word) = (made, word + 1);
                if made.is_literal() {
                    literals[ends[length]] = (index, symbol);
                    ends[length] += 1;
                }
            }
            let of_length = |length: usize| &literals[ends[length - 1]..ends[length]];
            for split in 1..length {
                for &(low, first) in of_length(split) {
                    for &(high, second) in of_length(length - split) {
                        let both = Entry::literals(first | second << 8, 2, length as u32);
                        table[usize::from(low | high << split)] = both;
                    }
                }
            }
        }
    }
}

/// What the next bits mean. From the lowest byte up: how many they are; how many of them are the
/// code word, or how many literals they hold, and two flags; and a 16-bit value.
#[derive(Clone, Copy)]
pub(super) struct Entry(u32);

impl Entry {
    /// A long word, the end of the block, or a fault. It is read bit by bit.
    const RARE: Entry = Entry(1 << 14);
    const LITERAL: u32 = 1 << 15;

    fn literals(bytes: u16, count: u32, length: u32) -> Entry {
        Entry(u32::from(bytes) << 16 | Entry::LITERAL | count << 8 | length)
    }

    fn ranged(range: Option<(usize, u32)>, length: u32) -> Entry {
        let entry = |(base, extra)| Entry((base as u32) << 16 | length << 8 | (length + extra));
        range.map_or(Entry::RARE, entry)
    }

    #[inline]
    pub fn is_literal(self) -> bool {
        self.0 & Entry::LITERAL != 0
    }

    #[inline]
    pub fn is_rare(self) -> bool {
        self.0 & Entry::RARE.0 != 0
    }

    /// The number of bits, in the low six, which are all that a shift looks at.
    #[inline]
    pub fn width(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn value(self) -> u16 {
        (self.0 >> 16) as u16
    }

    #[inline]
    pub fn literal_count(self) -> usize {
        (self.0 >> 8 & 3) as usize
    }

    /// The length or distance at the start of `bits`.
    #[inline]
    pub fn number(self, bits: u64) -> u16 {
        let own = bits & !u64::MAX.wrapping_shl(self.0);
        self.value().wrapping_add(own.wrapping_shr(self.0 >> 8) as u16)
    }
}

/// The least length that a symbol stands for, and how many more bits are added to it.
fn length_range(symbol: usize) -> Option<(usize, u32)> {
    match symbol.checked_sub(END_OF_BLOCK + 1)? {
        n @ ..8 => Some((3 + n, 0)),
        n @ ..28 => Some((3 + ((4 + n % 4) << (n / 4 - 1)), n as u32 / 4 - 1)),
        28 => Some((258, 0)),
        _ => None,
    }
}

fn distance_range(symbol: usize) -> Option<(usize, u32)> {
    match symbol {
        ..4 => Some((1 + symbol, 0)),
        4..30 => Some((1 + ((2 + symbol % 2) << (symbol / 2 - 1)), symbol as u32 / 2 - 1)),
        _ => None,
    }
}

/// What a code word and the bits that belong to it say.
pub(super) enum Token {
    Literal(u8),
    Copy { length: u16, distance: u16 },
    EndOfBlock,
}

pub(super) const MAIN_TABLE: usize = 1 << 12;
pub(super) const DISTANCE_TABLE: usize = 1 << 10;

/// The two codes of a block, and tables for their short words.
pub(super) struct Codes {
    pub main_table: [Entry; MAIN_TABLE],
    pub distance_table: [Entry; DISTANCE_TABLE],
    /// Of literals, lengths and the end of the block.
    main: Code,
    distances: Code,
    are_fixed: bool,
}

/// The order in which a header gives the word lengths of the code for word lengths.
const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

impl Codes {
    pub fn new() -> Box<Codes> {
        let empty = || Code { counts: [0; LONGEST + 1], symbols: [0; MOST_SYMBOLS] };
        Box::new(Codes {
            main_table: [Entry::RARE; MAIN_TABLE],
            distance_table: [Entry::RARE; DISTANCE_TABLE],
            main: empty(),
            distances: empty(),
            are_fixed: false,
        })
    }

    /// Takes the codes that the standard fixes.
    pub fn fix(&mut self) {
        if !self.are_fixed {
            let main = [&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat();
            self.set(&main, &[5; 32]).expect("the fixed codes are whole");
            self.are_fixed = true;
        }
    }

    /// Reads the codes that a block's header gives.
    pub fn read(&mut self, bits: &mut Bits<'_>) -> Result<(), Halt> {
        let (main, distances, given) = (bits.take(5)? + 257, bits.take(5)? + 1, bits.take(4)? + 4);
        if main > 286 || distances > 30 {
            return Err(Halt::Corrupt("a block has too many symbols"));
        }
        let mut lengths = [0; MOST_SYMBOLS + 32];
        for &symbol in &ORDER[..given] {
            lengths[symbol] = bits.take(3)? as u8;
        }
        let code = Code::new(&lengths[..ORDER.len()])?;
        let (lengths, mut done) = (&mut lengths[..main + distances], 0);
        let wrong = Halt::Corrupt("a block's code lengths are malformed");
        while done < lengths.len() {
            let (length, count) = match code.read(bits)? {
                16 => (*lengths[..done].last().ok_or(wrong)?, 3 + bits.take(2)?),
                17 => (0, 3 + bits.take(3)?),
                18 => (0, 11 + bits.take(7)?),
                length => (length as u8, 1),
            };
            lengths.get_mut(done..done + count).ok_or(wrong)?.fill(length);
            done += count;
        }
        if lengths[END_OF_BLOCK] == 0 {
            return Err(Halt::Corrupt("a block has no end"));
        }
        self.set(&lengths[..main], &lengths[main..])
    }

    fn set(&mut self, main: &[u8], distances: &[u8]) -> Result<(), Halt> {
        (self.main, self.distances) = (Code::new(main)?, Code::new(distances)?);
        self.are_fixed = false;
        self.main.fill(&mut self.main_table, |symbol, length| match symbol {
            ..END_OF_BLOCK => Entry::literals(symbol as u16, 1, length),
            _ => Entry::ranged(length_range(symbol), length),
        });
        let entry = |symbol, length| Entry::ranged(distance_range(symbol), length);
        self.distances.fill(&mut self.distance_table, entry);
        Ok(())
    }

    /// Reads any token, without the tables.
    pub fn token(&self, bits: &mut Bits<'_>) -> Result<Token, Halt> {
        let number = |range: Option<(usize, u32)>, bits: &mut Bits<'_>| {
            let (base, extra) = range.ok_or(Halt::Corrupt("a symbol that means nothing"))?;
            Ok((base + bits.take(extra)?) as u16)
        };
        Ok(match self.main.read(bits)? {
            END_OF_BLOCK => Token::EndOfBlock,
            byte @ ..END_OF_BLOCK => Token::Literal(byte as u8),
            symbol => Token::Copy {
                length: number(length_range(symbol), bits)?,
                distance: number(distance_range(self.distances.read(bits)?), bits)?,
            },
        })
    }
}
