//! What is known of one column. Knowledge of two parts of a table merges in any order.

use super::forms::{self, Set};
use crate::schema::table::forms::MISSING;

/// The most values of an enumeration, and the most bytes of each.
const MOST_WORDS: usize = 30;
const LONGEST_WORD: usize = 60;

/// The most bytes of a text in [`MISSING`].
const LONGEST_MISSING: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Column {
    /// Those that every value has.
    pub forms: Set,
    /// A bit for each text of [`MISSING`] that was seen.
    pub missing: u32,
    /// The number of other values.
    pub present: u64,
    /// Those values, as long as they are few and short.
    pub words: Option<Words>,
}

/// Some values, each with its [`sketch`].
#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    sketches: Vec<u32>,
    pub texts: Vec<Box<[u8]>>,
}

impl Column {
    pub fn new() -> Column {
        Column { forms: forms::all(), missing: 0, present: 0, words: Some(Words::default()) }
    }

    /// A start for another part of the table, which need not look for what is ruled out here.
    pub fn sequel(&self) -> Column {
        Column { present: 0, ..self.clone() }
    }

    #[inline]
    pub fn see(&mut self, value: &[u8]) {
        let may_be_missing =
            value.len() <= LONGEST_MISSING && !value.last().is_some_and(u8::is_ascii_digit);
        // What is among the words has narrowed the forms already.
        if self.words.as_ref().is_some_and(|words| words.contains(value)) {
            self.present += 1;
        } else if may_be_missing
            && let Some(index) = MISSING.iter().position(|word| word.as_bytes() == value)
        {
            self.missing |= 1 << index;
        } else {
            self.present += 1;
            self.forms = forms::narrow(self.forms, value);
            self.add_word(value);
        }
    }

    #[inline]
    fn add_word(&mut self, value: &[u8]) {
        match &mut self.words {
            Some(words) if words.texts.len() < MOST_WORDS && value.len() <= LONGEST_WORD => {
                words.sketches.push(sketch(value));
                words.texts.push(value.into());
            }
            Some(_) => self.words = None,
            None => {}
        }
    }

    pub fn merge(&mut self, other: &Column) {
        self.forms &= other.forms;
        self.missing |= other.missing;
        self.present += other.present;
        let Some(words) = &other.words else { return self.words = None };
        for word in &words.texts {
            if self.words.as_ref().is_some_and(|own| !own.contains(word)) {
                self.add_word(word);
            }
        }
    }
}

impl Words {
    #[inline]
    fn contains(&self, value: &[u8]) -> bool {
        // All are compared at once, since a search that stops early is hard to foresee.
        let wanted = sketch(value);
        let alike = self
            .sketches
            .iter()
            .enumerate()
            .map(|(index, &sketch)| u32::from(sketch == wanted) << index);
        let mut alike = alike.fold(0, |all, bit| all | bit);
        while alike != 0 && *self.texts[alike.trailing_zeros() as usize] != *value {
            alike &= alike - 1;
        }
        alike != 0
    }
}

/// A number in which most words differ.
#[inline]
fn sketch(value: &[u8]) -> u32 {
    let byte = |index: usize| value.get(index).copied().unwrap_or(0);
    let len = value.len();
    u32::from_le_bytes([len as u8, byte(0), byte(len / 2), byte(len.wrapping_sub(1))])
}
