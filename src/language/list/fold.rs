//! Ignoring case in a list: its literals and the text are both spelled in one case.

use std::sync::OnceLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// The characters are looked up in pages of this many, each worked out when it is first needed.
const PAGE: usize = 256;
/// No character from here on has another case.
const CASED: usize = 0x2_0000;

/// The character in all its cases.
pub fn cases(character: char) -> ClassUnicode {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    class
}

/// The first of the character's cases. For an ASCII letter, that is the capital.
fn first_case(character: char) -> char {
    static PAGES: [OnceLock<Box<[char]>>; CASED / PAGE] = [const { OnceLock::new() }; CASED / PAGE];
    let (page, index) = (character as usize / PAGE, character as usize % PAGE);
    let first = |number: usize| {
        char::from_u32(number as u32).map_or('\0', |c| cases(c).ranges()[0].start())
    };
    let fill = || (page * PAGE..(page + 1) * PAGE).map(first).collect();
    PAGES.get(page).map_or(character, |known| known.get_or_init(fill)[index])
}

/// A text with each character in its first case. Bytes that are not UTF-8 stay as they are.
#[derive(Clone, Debug, Default)]
pub struct Folded {
    pub text: Vec<u8>,
    /// A few characters change their length, as the Kelvin sign does in becoming K. These are the
    /// offsets after each, here and in the original.
    shifts: Vec<(usize, usize)>,
}

impl Folded {
    pub fn fill(&mut self, original: &[u8]) {
        self.text.clear();
        self.shifts.clear();
        if original.is_ascii() {
            return self.text.extend(original.iter().map(u8::to_ascii_uppercase));
        }
        let mut done: usize = 0;
        for chunk in original.utf8_chunks() {
            for character in chunk.valid().chars() {
                let first = first_case(character);
                self.text.extend_from_slice(first.encode_utf8(&mut [0; 4]).as_bytes());
                done += character.len_utf8();
                if first.len_utf8() != character.len_utf8() {
                    self.shifts.push((self.text.len(), done));
                }
            }
            self.text.extend_from_slice(chunk.invalid());
            done += chunk.invalid().len();
        }
    }

    /// The offset in the original of one in the text.
    pub fn original_offset(&self, offset: usize) -> usize {
        let before = &self.shifts[..self.shifts.partition_point(|shift| shift.0 <= offset)];
        before.last().map_or(offset, |&(here, original)| original + offset - here)
    }

    /// The offset in the text of one in the original.
    pub fn offset(&self, original_offset: usize) -> usize {
        let before = &self.shifts[..self.shifts.partition_point(|s| s.1 <= original_offset)];
        before.last().map_or(original_offset, |&(here, original)| here + original_offset - original)
    }
}
