//! RFC 8259, one byte at a time. Whoever steps it keeps the stack of open brackets.
//!
//! A byte above ASCII is taken as a character; whether such bytes are UTF-8 is checked apart.

use crate::automaton::ByteClasses;

/// The three words, each followed by a space.
pub(super) const WORDS: &[u8] = b"true false null ";

/// What was read last, or is expected next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Spot {
    #[default]
    Value,
    /// A value, or the end of an empty array.
    FirstValue,
    Key,
    /// A key, or the end of an empty object.
    FirstKey,
    Colon,
    AfterValue,
    Text {
        is_key: bool,
    },
    Escape {
        is_key: bool,
    },
    Hex {
        is_key: bool,
        left: u8,
    },
    Minus,
    Zero,
    Integer,
    Point,
    Fraction,
    E,
    ExponentSign,
    Exponent,
    /// The index in [`WORDS`] of the next letter.
    Word(u8),
}

/// The innermost open bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inside {
    Nothing,
    Array,
    Object,
    /// One of the two. Keys then pass for values, and colons for commas.
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    To(Spot),
    Open { is_object: bool },
    Close,
}

impl Spot {
    pub fn ends_value(self) -> bool {
        use Spot::*;
        matches!(self, AfterValue | Zero | Integer | Fraction | Exponent)
    }

    pub fn after_opening(is_object: bool) -> Spot {
        if is_object { Spot::FirstKey } else { Spot::FirstValue }
    }
}

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

/// Whether `byte` stands for itself in a string.
#[inline]
pub(super) fn is_plain(byte: u8) -> bool {
    (byte >= b' ') & (byte != b'"') & (byte != b'\\')
}

/// `None` if `byte` may not come next. No LF ever may.
#[inline(always)]
pub(super) fn step(spot: Spot, inside: Inside, byte: u8) -> Option<Move> {
    use Spot::*;
    Some(Move::To(match (spot, byte) {
        (Text { is_key }, b'"') => [AfterValue, Colon][usize::from(is_key)],
        (Text { is_key }, b'\\') => Escape { is_key },
        (Text { .. }, b' '..) => spot,
        (Escape { is_key }, b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') => {
            Text { is_key }
        }
        (Escape { is_key }, b'u') => Hex { is_key, left: 4 },
        (Hex { is_key, left: 1 }, _) if byte.is_ascii_hexdigit() => Text { is_key },
        (Hex { is_key, left }, _) if byte.is_ascii_hexdigit() => Hex { is_key, left: left - 1 },

        (Value | FirstValue | Key | FirstKey | Colon, b' ' | b'\t' | b'\r') => spot,
        (Value | FirstValue, b'"') => Text { is_key: false },
        (Value | FirstValue, b'[' | b'{') => return Some(Move::Open { is_object: byte == b'{' }),
        (Value | FirstValue, b'-') => Minus,
        (Value | FirstValue, b't') => Word(1),
        (Value | FirstValue, b'f') => Word(6),
        (Value | FirstValue, b'n') => Word(12),
        (FirstValue, b']') | (FirstKey, b'}') => return Some(Move::Close),
        (Key | FirstKey, b'"') => Text { is_key: true },
        (Colon, b':') => Value,
        (Word(next), _) if byte == WORDS[usize::from(next)] => {
            if WORDS[usize::from(next) + 1] == b' ' { AfterValue } else { Word(next + 1) }
        }

        (Value | FirstValue | Minus, b'0') => Zero,
        (Value | FirstValue | Minus | Integer, b'0'..=b'9') => Integer,
        (Zero | Integer, b'.') => Point,
        (Point | Fraction, b'0'..=b'9') => Fraction,
        (Zero | Integer | Fraction, b'e' | b'E') => E,
        (E, b'+' | b'-') => ExponentSign,
        (E | ExponentSign | Exponent, b'0'..=b'9') => Exponent,

        _ if spot.ends_value() => match (inside, byte) {
            (_, b' ' | b'\t' | b'\r') => AfterValue,
            (Inside::Array, b',') | (Inside::Either, b',' | b':') => Value,
            (Inside::Object, b',') => Key,
            (Inside::Array | Inside::Either, b']') | (Inside::Object | Inside::Either, b'}') => {
                return Some(Move::Close);
            }
            _ => return None,
        },
        _ => return None,
    }))
}

/// The bytes that [`step`] treats alike. LF has a class of its own.
pub(super) fn classes() -> ByteClasses {
    ByteClasses::by_key(|byte| match byte {
        b'1'..=b'9' => b'1',
        b'A'..=b'D' | b'F' | b'c' | b'd' => b'A',
        b'\t' | b'\r' => b'\t',
        _ if b"{}[]:,\"\\/ +-.0Eabeflnrstu\n".contains(&byte) => byte,
        ..b' ' => 0,
        _ => b'x',
    })
}
