//! What assertions mean. Each asks only what kind of character stands on either side of it.

use regex_syntax::hir::Look;

/// What an assertion can see of a neighbouring character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Neighbour {
    /// No character: the start or the end of the word.
    Edge,
    Lf,
    Cr,
    /// An ASCII letter or digit, or `_`.
    AsciiWord,
    /// Any other character of `\w`.
    Word,
    Other,
    /// Bytes that are no whole character. Within a character, both sides are of this kind.
    Invalid,
}

impl Neighbour {
    pub const ALL: [Neighbour; 7] = {
        use Neighbour::*;
        [Edge, Lf, Cr, AsciiWord, Word, Other, Invalid]
    };

    /// The kind of a byte that stands alone.
    pub fn of_byte(byte: u8) -> Neighbour {
        match byte {
            b'\n' => Neighbour::Lf,
            b'\r' => Neighbour::Cr,
            0x80.. => Neighbour::Invalid,
            _ if byte.is_ascii_alphanumeric() || byte == b'_' => Neighbour::AsciiWord,
            _ => Neighbour::Other,
        }
    }

    /// The kind of the character with which `text` begins.
    #[inline]
    pub fn first(text: &[u8]) -> Neighbour {
        match text.first() {
            None => Neighbour::Edge,
            Some(&byte @ ..0xC2) => Neighbour::of_byte(byte),
            Some(lead) => Neighbour::beyond_ascii(text.get(..lead.leading_ones() as usize)),
        }
    }

    /// The kind of the character with which `text` ends.
    #[inline]
    pub fn last(text: &[u8]) -> Neighbour {
        match text.last() {
            None => Neighbour::Edge,
            Some(0x80..0xC0) => {
                let lead = text.iter().rev().take(4).position(|&byte| byte >= 0xC0);
                let character = lead.map(|back| &text[text.len() - 1 - back..]);
                let is_whole = |bytes: &&[u8]| bytes[0].leading_ones() as usize == bytes.len();
                Neighbour::beyond_ascii(character.filter(is_whole))
            }
            Some(&byte) => Neighbour::of_byte(byte),
        }
    }

    fn beyond_ascii(bytes: Option<&[u8]>) -> Neighbour {
        match bytes.and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next()) {
            Some(character) if regex_syntax::is_word_character(character) => Neighbour::Word,
            Some(_) => Neighbour::Other,
            None => Neighbour::Invalid,
        }
    }

    pub fn is_word(self) -> bool {
        matches!(self, Neighbour::AsciiWord | Neighbour::Word)
    }
}

/// A condition on a place between two bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assertion {
    /// One that a pattern can hold, with the meaning that the `regex` crate gives it.
    Pattern(Look),
    /// Where a match may begin under grep's `-w`. Bytes that are not UTF-8 part words, too.
    NoWordBefore,
    /// Where it may end.
    NoWordAfter,
}

impl Assertion {
    pub fn holds(self, before: Neighbour, after: Neighbour) -> bool {
        use Neighbour::{AsciiWord, Cr, Edge, Invalid, Lf};
        let is_within = before == Invalid && after == Invalid;
        let look = match self {
            Assertion::NoWordBefore => return !before.is_word() && !is_within,
            Assertion::NoWordAfter => return !after.is_word() && !is_within,
            Assertion::Pattern(look) => look,
        };
        let (ascii, word) =
            ([before == AsciiWord, after == AsciiWord], [before.is_word(), after.is_word()]);
        match look {
            Look::Start => before == Edge,
            Look::End => after == Edge,
            Look::StartLF => matches!(before, Edge | Lf),
            Look::EndLF => matches!(after, Edge | Lf),
            Look::StartCRLF => matches!(before, Edge | Lf) || (before == Cr && after != Lf),
            Look::EndCRLF => matches!(after, Edge | Cr) || (after == Lf && before != Cr),
            Look::WordAscii => ascii[0] != ascii[1],
            Look::WordAsciiNegate => ascii[0] == ascii[1],
            Look::WordStartAscii => ascii == [false, true],
            Look::WordEndAscii => ascii == [true, false],
            Look::WordStartHalfAscii => !ascii[0],
            Look::WordEndHalfAscii => !ascii[1],
            Look::WordUnicode => word[0] != word[1],
            Look::WordUnicodeNegate => word[0] == word[1] && before != Invalid && after != Invalid,
            Look::WordStartUnicode => word == [false, true],
            Look::WordEndUnicode => word == [true, false],
            Look::WordStartHalfUnicode => !word[0] && before != Invalid,
            Look::WordEndHalfUnicode => !word[1] && after != Invalid,
        }
    }

    /// Whether it tells the characters beyond ASCII apart, so that they must be decoded.
    pub fn is_unicode(self) -> bool {
        match self {
            Assertion::Pattern(look) => {
                regex_syntax::hir::LookSet::singleton(look).contains_word_unicode()
            }
            Assertion::NoWordBefore | Assertion::NoWordAfter => true,
        }
    }

    /// Whether it holds before the byte `at` of `text`.
    #[inline]
    pub fn holds_at(self, text: &[u8], at: usize) -> bool {
        self.holds(Neighbour::last(&text[..at]), Neighbour::first(&text[at..]))
    }
}
