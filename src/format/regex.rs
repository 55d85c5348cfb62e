//! A machine's language as a pattern.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;

use super::label::{self, SPACE, complement};
use super::text::{escape, is_visible, shown};
use crate::automaton::{Machine, Symbol};
use crate::construct::budget::Budget;
use crate::construct::elimination::{Expressions, Form, Term, candidates, eliminate};
use crate::language::{pattern, textbook};
use crate::{Error, ErrorKind, Result};

/// The longest pattern that is written, in bytes.
const MAX_LENGTH: usize = 100_000;
/// Textbook notation has no classes. One of up to this many characters is written as a union.
const MAX_LISTED: usize = 256;
/// A DFA that takes more memory than this has no short expression, so it is not worth building.
const MAX_DFA_SIZE: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Regex,
    Textbook,
}

/// The shortest pattern that was found, and a line end.
pub fn write(machine: &Machine, notation: Notation, size_limit: usize) -> Result<String> {
    let mut patterns: Vec<String> = Vec::new();
    for nfa in candidates(&machine.nfa, Budget::new(size_limit.min(MAX_DFA_SIZE))) {
        if nfa.state_count() == 0 {
            return Ok(if notation == Notation::Regex { "[^\\s\\S]\n" } else { "∅\n" }.to_owned());
        }
        let Some((expressions, whole)) = eliminate(&nfa, MAX_LENGTH) else { continue };
        let (symbols, known) = (&machine.symbols[..], FxHashMap::default());
        let piece = Printer { notation, symbols, expressions: &expressions, known }.piece(whole)?;
        patterns.extend(piece.map(|piece| piece.text));
    }
    // A group costs the reader more than its two signs.
    patterns.sort_by_key(|pattern| pattern.chars().count() + pattern.matches('(').count());
    let is_taken = |pattern: &String| match notation {
        Notation::Regex => pattern::parse(pattern, false).is_ok(),
        Notation::Textbook => textbook::parse(pattern, false).is_ok(),
    };
    let mut pattern = patterns.into_iter().find(is_taken).ok_or_else(|| {
        let message = format!(
            "no pattern was found within the limit of {MAX_LENGTH} bytes and 250 levels of nesting; \
             an automaton can be far smaller than any pattern for its language"
        );
        Error::new(ErrorKind::Limit, message)
    })?;
    // A space at the end of a line would be lost to the eye, and to many an editor.
    if pattern.ends_with(' ') {
        match notation {
            Notation::Regex => pattern.replace_range(pattern.len() - 1.., "[ ]"),
            Notation::Textbook => pattern = format!("({pattern})"),
        }
    }
    Ok(pattern + "\n")
}

/// How tightly a piece holds together. One that is looser than its place gets parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

#[derive(Clone, Debug)]
struct Piece {
    text: String,
    binding: Binding,
}

impl Piece {
    fn atom(text: impl Into<String>) -> Piece {
        Piece { text: text.into(), binding: Binding::Atom }
    }

    fn within(&self, place: Binding) -> String {
        if self.binding < place { format!("({})", self.text) } else { self.text.clone() }
    }

    fn joined(mut pieces: Vec<Piece>, binding: Binding, sign: &str) -> Piece {
        if pieces.len() == 1 {
            return pieces.remove(0);
        }
        let texts: Vec<String> = pieces.iter().map(|piece| piece.within(binding)).collect();
        Piece { text: texts.join(sign), binding }
    }
}

struct Printer<'a> {
    notation: Notation,
    symbols: &'a [Symbol],
    expressions: &'a Expressions,
    /// Large classes are slow to spell.
    known: FxHashMap<Term, Piece>,
}

impl Printer<'_> {
    /// `None` when it is too long.
    fn piece(&mut self, term: Term) -> Result<Option<Piece>> {
        let form = self.expressions.form(term);
        let parts = match form {
            Form::Columns(_) => &[][..],
            Form::Sequence(parts) | Form::Choice(parts) => parts,
            Form::Repeat(inner, ..) => std::slice::from_ref(inner),
        };
        let (mut pieces, mut length): (Vec<Piece>, usize) = (Vec::new(), 0);
        for &part in parts {
            let piece = self.piece(part)?;
            length += piece.as_ref().map_or(0, |piece| piece.text.len());
            let Some(piece) = piece.filter(|_| length <= MAX_LENGTH) else { return Ok(None) };
            pieces.push(piece);
        }
        let piece = match *form {
            Form::Columns(_) if self.known.contains_key(&term) => self.known[&term].clone(),
            Form::Columns(ref columns) => {
                let piece = self.columns(columns)?;
                self.known.entry(term).or_insert(piece).clone()
            }
            Form::Sequence(_) if pieces.is_empty() => {
                Piece::atom(if self.notation == Notation::Regex { "()" } else { "ε" })
            }
            Form::Sequence(_) => Piece::joined(pieces, Binding::Sequence, ""),
            Form::Choice(_) => {
                pieces.sort_by(|a, b| (a.text.len(), &a.text).cmp(&(b.text.len(), &b.text)));
                self.choice(pieces)
            }
            Form::Repeat(_, least, most) => self.repeat(&pieces[0], least, most),
        };
        Ok((piece.text.len() <= MAX_LENGTH).then_some(piece))
    }

    fn choice(&self, pieces: Vec<Piece>) -> Piece {
        let sign = if self.notation == Notation::Regex { "|" } else { "+" };
        Piece::joined(pieces, Binding::Choice, sign)
    }

    /// A few copies of a short piece are written out, and more are counted.
    fn repeat(&self, piece: &Piece, least: usize, most: Option<usize>) -> Piece {
        let atom = piece.within(Binding::Atom);
        let is_short = |count: usize| count * piece.text.chars().count() <= 4;
        let copies = |piece: &Piece, count: usize| match count {
            ..=4 => piece.within(Binding::Sequence).repeat(count),
            _ => format!("{}^{{{count}}}", piece.within(Binding::Atom)),
        };
        let text = match (self.notation, least, most) {
            (_, 0, None) => atom + "*",
            (Notation::Regex, 1, None) => atom + "+",
            (Notation::Regex, 0, Some(1)) => atom + "?",
            (Notation::Regex, _, None) if is_short(least) => copies(piece, least - 1) + &atom + "+",
            (Notation::Regex, _, None) => format!("{atom}{{{least},}}"),
            (Notation::Regex, _, Some(most)) if most > least => format!("{atom}{{{least},{most}}}"),
            (Notation::Regex, ..) if is_short(least) => copies(piece, least),
            (Notation::Regex, ..) => format!("{atom}{{{least}}}"),
            (Notation::Textbook, _, None) => copies(piece, least) + &atom + "*",
            (Notation::Textbook, _, Some(most)) => {
                let optional = self.choice(vec![Piece::atom("ε"), piece.clone()]);
                if (least, most) == (0, 1) {
                    return optional;
                }
                copies(piece, least) + &copies(&optional, most - least)
            }
        };
        Piece { text, binding: Binding::Sequence }
    }

    fn columns(&self, columns: &[usize]) -> Result<Piece> {
        let (mut ranges, mut pieces): (Vec<ClassUnicodeRange>, Vec<Piece>) = Default::default();
        for symbol in columns.iter().map(|&column| &self.symbols[column]) {
            match symbol {
                Symbol::Chars(class) => ranges.extend(class.iter()),
                Symbol::Text(text) => {
                    let characters = text.chars().map(|c| self.character(c));
                    let characters = characters.collect::<Result<_>>()?;
                    pieces.push(Piece::joined(characters, Binding::Sequence, ""));
                }
                Symbol::Bytes(_) if self.notation == Notation::Textbook => {
                    return Err(not_in_textbooks(symbol));
                }
                Symbol::Bytes(_) => {
                    pieces.push(Piece::atom(match label::spell(symbol) {
                        range if range.contains('-') && !range.starts_with('[') => {
                            format!("(?-u:[{range}])")
                        }
                        whole => format!("(?-u:{whole})"),
                    }));
                }
            }
        }
        pieces.splice(..0, self.class(ClassUnicode::new(ranges))?);
        Ok(self.choice(pieces))
    }

    /// The choices that make up a class.
    fn class(&self, class: ClassUnicode) -> Result<Vec<Piece>> {
        let count: usize = class.iter().map(ClassUnicodeRange::len).sum();
        if count <= 1 || self.notation == Notation::Textbook && count <= MAX_LISTED {
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            return characters.map(|c| self.character(c)).collect();
        }
        if self.notation == Notation::Textbook {
            return Err(not_in_textbooks(&Symbol::Chars(class)));
        }
        Ok(vec![Piece::atom(match complement(class.iter().copied()).ranges() {
            [] => "(?s:.)".to_owned(),
            [only] if (only.start(), only.end()) == ('\n', '\n') => ".".to_owned(),
            _ => label::bracketed(&class).replace(SPACE, " "),
        })])
    }

    fn character(&self, c: char) -> Result<Piece> {
        let is_special = match self.notation {
            Notation::Regex => r"\.+*?()|[]{}^$".contains(c),
            Notation::Textbook => textbook::needs_escape(c),
        };
        Ok(Piece::atom(match self.notation {
            Notation::Regex if c != ' ' && !is_visible(c) => escape(c),
            Notation::Textbook if c != ' ' && !is_visible(c) => {
                return Err(not_in_textbooks(&Symbol::of_range(c, c)));
            }
            _ if is_special => format!("\\{c}"),
            _ => c.into(),
        }))
    }
}

fn not_in_textbooks(symbol: &Symbol) -> Error {
    let message = format!(
        "textbook notation has no way to write {}; leave out `--textbook`, or name the symbols \
         with `--alphabet`",
        shown(&label::spell(symbol))
    );
    Error::new(ErrorKind::Unsupported, message)
}
