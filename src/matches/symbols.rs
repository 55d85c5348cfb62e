//! The text as the two heads see it: one *symbol* for each place, which stands for the class of
//! the byte there and for the assertions that hold just before it. The end of the text is a place
//! too. So the automata need no states for what `\b` or `$` would have to remember.

use crate::automaton::ByteClasses;
use crate::language::assertion::{Assertion, Neighbour};

pub type Symbol = u16;

/// A bit for each of [`Symbols::assertions`].
pub type Holding = u32;

/// The kinds of neighbour, and one more for a CR that may be part of a line end.
const KINDS: usize = Neighbour::ALL.len() + 1;
const FINAL_CR: usize = KINDS - 1;
/// In place of a kind, for a byte that does not tell its own.
const DEPENDS: u8 = KINDS as u8;

/// How a text of many lines is searched. No match spans two, and `^` and `$` hold at their ends.
#[derive(Clone, Copy, Debug)]
pub struct LineEnds {
    pub terminator: u8,
    /// Whether a line may end before a CR that stands just before the terminator.
    pub may_drop_cr: bool,
    /// Whether that CR may be part of the line.
    pub may_keep_cr: bool,
}

#[derive(Debug)]
pub struct Symbols {
    pub assertions: Vec<Assertion>,
    lines: Option<LineEnds>,
    class_of: [Symbol; 256],
    /// The class of the end of the text and of a line end, which no arc reads. It is the last.
    end: Symbol,
    kind_of: [u8; 256],
    /// The different sets of assertions that can hold at a place.
    contexts: Vec<Holding>,
    /// What is added to a class, by the kinds before and after the place.
    offsets: [[Symbol; KINDS]; KINDS],
}

impl Symbols {
    pub fn new(classes: &ByteClasses, assertions: Vec<Assertion>, lines: Option<LineEnds>) -> Self {
        let end = classes.count() as Symbol;
        let mut class_of = classes.table().map(Symbol::from);
        let mut kind_of: [u8; 256] = std::array::from_fn(|b| Neighbour::of_byte(b as u8) as u8);
        if assertions.iter().any(|assertion| assertion.is_unicode()) {
            kind_of[0x80..].fill(DEPENDS);
        }
        if let Some(lines) = lines {
            class_of[usize::from(lines.terminator)] = end;
            kind_of[usize::from(lines.terminator)] = Neighbour::Edge as u8;
            if lines.may_drop_cr {
                kind_of[usize::from(b'\r')] = DEPENDS;
            }
        }

        let holding = |before: Neighbour, after: Neighbour| -> Holding {
            let bits = assertions.iter().rev().map(|assertion| assertion.holds(before, after));
            bits.fold(0, |all, holds| all << 1 | Holding::from(holds))
        };
        let (mut contexts, mut offsets) = (Vec::new(), [[0; KINDS]; KINDS]);
        for (before, offsets) in Neighbour::ALL.into_iter().zip(&mut offsets) {
            let keeps_cr = lines.is_some_and(|lines| lines.may_keep_cr);
            let at_final_cr = holding(before, Neighbour::Edge)
                | if keeps_cr { holding(before, Neighbour::Cr) } else { 0 };
            let row = Neighbour::ALL.map(|after| holding(before, after));
            for (offset, context) in offsets.iter_mut().zip(row.into_iter().chain([at_final_cr])) {
                let known = contexts.iter().position(|&known| known == context);
                *offset = known.unwrap_or(contexts.len()) as Symbol * (end + 1);
                contexts.extend(known.is_none().then_some(context));
            }
        }
        Symbols { assertions, lines, class_of, end, kind_of, contexts, offsets }
    }

    pub fn count(&self) -> usize {
        self.contexts.len() * usize::from(self.end + 1)
    }

    /// The class of a symbol, and the assertions that hold before it.
    pub fn parts(&self, symbol: Symbol) -> (usize, Holding) {
        let classes = self.end + 1;
        (usize::from(symbol % classes), self.contexts[usize::from(symbol / classes)])
    }

    /// The symbol of the place before the byte `at`, or of the end.
    #[inline]
    pub fn at(&self, text: &[u8], at: usize) -> Symbol {
        let (behind, ahead) = text.split_at(at);
        let told = |byte: Option<&u8>| match byte {
            Some(&byte) => Some(self.kind_of[usize::from(byte)]).filter(|&kind| kind != DEPENDS),
            None => Some(Neighbour::Edge as u8),
        };
        let before = told(behind.last()).unwrap_or_else(|| Neighbour::last(behind) as u8);
        let offsets = &self.offsets[usize::from(before)];
        let class = ahead.first().map_or(self.end, |&byte| self.class_of[usize::from(byte)]);
        match (told(ahead.first()), self.lines) {
            (Some(after), _) => class + offsets[usize::from(after)],
            (None, Some(lines)) if ahead.starts_with(&[b'\r', lines.terminator]) => {
                offsets[FINAL_CR] + if lines.may_keep_cr { class } else { self.end }
            }
            (None, _) => class + offsets[Neighbour::first(ahead) as usize],
        }
    }

    /// Fills `symbols` with those of the places from `start` on.
    pub fn fill(&self, text: &[u8], start: usize, symbols: &mut [Symbol]) {
        let bytes = &text[start..text.len().min(start + symbols.len())];
        if self.assertions.is_empty() && self.lines.is_none_or(|lines| lines.may_keep_cr) {
            symbols.iter_mut().zip(bytes).for_each(|(s, &b)| *s = self.class_of[usize::from(b)]);
        } else {
            let mut before = DEPENDS;
            for (index, (symbol, &byte)) in symbols.iter_mut().zip(bytes).enumerate() {
                let after = self.kind_of[usize::from(byte)];
                *symbol = match before | after < DEPENDS {
                    true => {
                        let offsets = &self.offsets[usize::from(before) % KINDS];
                        self.class_of[usize::from(byte)] + offsets[usize::from(after) % KINDS]
                    }
                    false => self.at(text, start + index),
                };
                before = after;
            }
        }
        if let Some(last) = symbols.get_mut(bytes.len()) {
            *last = self.at(text, text.len());
        }
    }
}
