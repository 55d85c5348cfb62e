//! Lists of literals that are too long for an automaton, and what a language can ask of one.

mod fold;
mod index;

use std::ops::Range;
use std::sync::Arc;

pub use self::fold::Folded;
pub use self::index::{List, ListBuilder, in_any_case};
use super::assertion::{Assertion, Neighbour};

/// The language of a list: its literals, or the words that hold one.
#[derive(Clone, Debug)]
pub struct Listed {
    pub list: Arc<List>,
    pub anywhere: bool,
    /// Whether a literal counts only between characters that are not those of a word.
    pub whole_words: bool,
}

/// Where a head stands in a [`Listed`] language: the last bytes, as far as they may yet prove to
/// be part of a literal.
#[derive(Clone, Debug, Default)]
pub struct Pending {
    pub bytes: Vec<u8>,
    pub follows_word: bool,
}

impl Listed {
    pub fn accepts(&self, word: &[u8], folded: &mut Folded) -> bool {
        self.accepts_after(false, word, folded)
    }

    /// The leftmost-longest literal from `from` on that `fits`, in a text that is
    /// [spelled](List::spelled) for the list.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        from: usize,
        fits: impl Fn(Range<usize>) -> bool,
    ) -> Option<Range<usize>> {
        let holds = |assertion: Assertion, at| !self.whole_words || assertion.holds_at(text, at);
        let may_begin = |start: usize| holds(Assertion::NoWordBefore, start);
        self.list
            .find(text, from, may_begin, |at| holds(Assertion::NoWordAfter, at.end) && fits(at))
    }

    /// Whether the word that has led to `pending` is accepted.
    pub fn is_final(&self, pending: &Pending) -> bool {
        self.accepts_after(pending.follows_word, &pending.bytes, &mut Folded::default())
    }

    /// Reads on. Returns a verdict that no further byte can change, if there is one, and how many
    /// of `bytes` come before the one that fixed it.
    pub fn advance(&self, pending: &mut Pending, bytes: &[u8]) -> Option<(bool, usize)> {
        let (known, folded) = (pending.bytes.len(), &mut Folded::default());
        // In another case, a character may be three times as long.
        let reach = self.list.longest() * if self.list.ignores_case() { 3 } else { 1 };
        let text = &mut pending.bytes;
        if !self.anywhere {
            text.extend(bytes.iter().take(reach + 1));
            let ends: Vec<usize> = (known + 1..=text.len()).collect();
            let sound = ends.partition_point(|&end| self.begins_literal(&text[..end], folded));
            return (sound < bytes.len()).then_some((false, sound));
        }

        text.extend_from_slice(bytes);
        let reads_characters = self.whole_words || self.list.ignores_case();
        let whole = text.len() - if reads_characters { unfinished(text) } else { 0 };
        let spelled = self.list.spelled(&text[..whole], folded);
        let is_certain = |at: Range<usize>| {
            !self.whole_words || at.end < spelled.len() && (at.start > 0 || !pending.follows_word)
        };
        if let Some(found) = self.find(spelled, 0, is_certain) {
            return Some((true, folded.original_offset(found.end).saturating_sub(known + 1)));
        }
        let mut starts = whole.saturating_sub(reach)..whole;
        let start = starts.find(|&at| self.begins_literal(&text[at..whole], folded));
        let start = start.unwrap_or(whole);
        if start > 0 {
            pending.follows_word = self.whole_words && Neighbour::last(&text[..start]).is_word();
        }
        *text = text[start..].to_vec();
        None
    }

    /// Whether some word of the language holds `byte`, which is not a letter.
    pub fn holds(&self, byte: u8) -> bool {
        self.anywhere || self.list.literals().any(|literal| literal.contains(&byte))
    }

    /// Whether some word ends with it.
    pub fn ends_with(&self, byte: u8) -> bool {
        self.anywhere || self.list.literals().any(|literal| literal.ends_with(&[byte]))
    }

    /// Whether some word begins with `bytes`, which are not letters.
    pub fn begins_with(&self, bytes: &[u8]) -> bool {
        self.anywhere || self.list.literals().any(|literal| literal.starts_with(bytes))
    }

    #[inline]
    fn accepts_after(&self, follows_word: bool, word: &[u8], folded: &mut Folded) -> bool {
        let word = self.list.spelled(word, folded);
        match self.anywhere {
            true => self.find(word, usize::from(follows_word), |_| true).is_some(),
            false => self.list.contains(word),
        }
    }

    /// Whether some literal begins with `text`. When case is ignored, the first bytes of a
    /// character pass if any character that has a case beyond ASCII may come.
    fn begins_literal(&self, text: &[u8], folded: &mut Folded) -> bool {
        let cut = if self.list.ignores_case() { unfinished(text) } else { 0 };
        let prefix = self.list.spelled(&text[..text.len() - cut], folded);
        let goes_on = |next: &[u8], is_exact: bool| {
            let bound = [prefix, next].concat();
            let wanted = if is_exact { &bound } else { prefix };
            self.list.at_least(&bound).is_some_and(|literal| literal.starts_with(wanted))
        };
        match cut {
            0 => goes_on(b"", true),
            _ => goes_on(b"\x80", false) || goes_on(b"K", true) || goes_on(b"S", true),
        }
    }
}

/// How many bytes at the end of `text` are the beginning of a character.
fn unfinished(text: &[u8]) -> usize {
    let is_cut = |len: &usize| {
        let error = str::from_utf8(&text[text.len() - len..]).err();
        error.is_some_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (1..=text.len().min(3)).find(is_cut).unwrap_or(0)
}
