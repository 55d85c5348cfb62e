//! The `pattern` of a field.

mod alphabet;
mod dialect;

use std::cell::Cell;

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};

use self::alphabet::{Alphabet, replace_characters};
use crate::automaton::ByteDfa;
use crate::construct::budget::Budget;
use crate::construct::compile::Formula;
use crate::language::pattern::Parser;
use crate::language::{Expr, Language};
use crate::{Error, ErrorKind, Result, Scanner};

/// The most characters and classes in the patterns of one schema, with counted repeats written out.
const WEIGHT_LIMIT: usize = 1_000_000;

/// The memory for one pattern's DFA. A larger one is built lazily, while it runs.
const DFA_LIMIT: usize = 1 << 20;

/// The memory for the DFAs of one schema, built or given up. Then small ones alone are tried.
const ALL_DFAS_LIMIT: usize = 64 << 20;
const SMALL_DFA_LIMIT: usize = 32 << 10;

/// A class with more ranges than this is cut down in an automaton that need not be exact.
const FEW_RANGES: usize = 12;

/// Compiles the patterns of one schema, under one limit.
pub(super) struct Patterns {
    parser: Parser,
    weight: usize,
    dfa_bytes: usize,
}

impl Default for Patterns {
    fn default() -> Patterns {
        Patterns { parser: Parser::new(false), weight: 0, dfa_bytes: 0 }
    }
}

#[derive(Debug)]
pub(super) struct Pattern {
    written: String,
    /// The pattern and its look-aheads, each with whether it must match or must not.
    clauses: Vec<(Hir, bool)>,
    /// The bytes that `matcher` reads, unless they are UTF-8.
    alphabet: Option<Alphabet>,
    matcher: Matcher,
}

#[derive(Debug)]
enum Matcher {
    Table(Box<ByteDfa>),
    Lazy(Scanner),
}

/// Which characters beyond ASCII an automaton takes, where a class has some and lacks others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    All,
    /// All of a small class; of a large one the accented letters of Europe's Latin alphabets.
    Latin,
    Ascii,
}

impl Patterns {
    pub fn compile(&mut self, written: &str) -> Result<Pattern> {
        self.parser.spend_on_text(written)?;
        let mut clauses = Vec::new();
        for clause in dialect::translate(written) {
            let hir = self.parser.parse(&clause.pattern).map_err(without_options)?;
            if !hir.properties().is_utf8() {
                return Err(Error::new(ErrorKind::Pattern, "(?-u) matches bytes that are no text"));
            }
            clauses.push((hir, clause.must_match));
        }
        let alphabet = Alphabet::new(clauses.iter().map(|(hir, _)| hir));
        let rewrite = |hir: &Hir| alphabet.as_ref().map_or_else(|| hir.clone(), |a| a.rewrite(hir));
        let rewritten: Vec<(Hir, bool)> =
            clauses.iter().map(|(hir, must_match)| (rewrite(hir), *must_match)).collect();
        self.weight =
            rewritten.iter().map(|c| weight(&c.0)).fold(self.weight, usize::saturating_add);
        if self.weight > WEIGHT_LIMIT {
            let message = format!(
                "the schema's patterns pass the limit of {WEIGHT_LIMIT} characters, with their \
                 counts written out; \"maxLength\" limits a length at no cost"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let matcher = self.matcher(&language_of(rewritten))?;
        Ok(Pattern { written: written.to_owned(), clauses, alphabet, matcher })
    }

    fn matcher(&mut self, language: &Language) -> Result<Matcher> {
        let limit = if self.dfa_bytes < ALL_DFAS_LIMIT { DFA_LIMIT } else { SMALL_DFA_LIMIT };
        Ok(match Formula::new(language, limit)?.determinize(Budget::new(limit)) {
            Ok(dfa) => {
                self.dfa_bytes += dfa.state_count() * dfa.classes().count() * size_of::<u32>();
                Matcher::Table(Box::new(dfa))
            }
            Err(_) => {
                self.dfa_bytes += limit;
                Matcher::Lazy(Scanner::builder().threads(1).size_limit(limit).build(language)?)
            }
        })
    }
}

impl Pattern {
    pub fn written(&self) -> &str {
        &self.written
    }

    /// Whether all of `text` matches, in time that is linear in its length.
    pub fn matches(&self, text: &str) -> bool {
        match (&self.matcher, self.alphabet.as_ref().filter(|_| !text.is_ascii())) {
            (Matcher::Table(dfa), None) => dfa.is_final(dfa.run(dfa.start(), text.as_bytes())),
            (Matcher::Table(dfa), Some(alphabet)) => {
                let step = |state, c| dfa.next(state, alphabet.byte_of(c));
                dfa.is_final(text.chars().fold(dfa.start(), step))
            }
            (Matcher::Lazy(scanner), None) => scanner.accepts(text.as_bytes()),
            (Matcher::Lazy(scanner), Some(alphabet)) => {
                scanner.accepts(&text.chars().map(|c| alphabet.byte_of(c)).collect::<Vec<u8>>())
            }
        }
    }

    /// The matching values as UTF-8, which it takes to be well formed, and whether those are all
    /// of them. `None` if that plainly needs more than `most_states` states.
    pub fn language(&self, reach: Reach, most_states: usize) -> Option<(Language, bool)> {
        let Matcher::Table(dfa) = &self.matcher else { return None };
        if self.alphabet.is_none() {
            return Some((language_of(self.clauses.clone()), true));
        }
        let is_exact = Cell::new(true);
        let narrow = |(hir, must_match): &(Hir, bool)| {
            let narrowed = replace_characters(hir, &|class| {
                let (hir, is_whole) = narrowed(class, reach, *must_match);
                is_exact.set(is_exact.get() && is_whole);
                hir
            });
            (narrowed, *must_match)
        };
        let clauses: Vec<(Hir, bool)> = self.clauses.iter().map(narrow).collect();
        let is_hopeless = dfa.state_count() > most_states
            || clauses.iter().any(|(hir, _)| weight(hir) > most_states.saturating_mul(16));
        (!is_hopeless).then(|| (language_of(clauses), is_exact.get()))
    }
}

/// A class as few states, and whether it is still the same class. It loses characters where it
/// must match, and gains some where it must not.
fn narrowed(class: &ClassUnicode, reach: Reach, must_match: bool) -> (Hir, bool) {
    let up_to = |last: char| {
        let mut part = ClassUnicode::new([ClassUnicodeRange::new('\0', last)]);
        part.intersect(class);
        part
    };
    let has_all = class.ranges().last().is_some_and(|last| {
        last.start() <= '\u{80}' && last.end() == char::MAX // Every character beyond ASCII.
    });
    let kept = match reach {
        Reach::Ascii => up_to('\x7F'),
        Reach::Latin if class.ranges().len() > FEW_RANGES => up_to('\u{17F}'),
        Reach::Latin | Reach::All => class.clone(),
    };
    let is_whole = has_all || kept == *class;
    if !has_all && (is_whole || must_match) {
        return (Hir::class(Class::Unicode(kept)), is_whole);
    }
    // In well-formed UTF-8, a character is its first byte and all the continuing bytes after it.
    let bytes = |first, last| ClassBytes::new([ClassBytesRange::new(first, last)]);
    let mut first = up_to('\x7F').to_byte_class().unwrap_or_else(ClassBytes::empty);
    first.union(&bytes(0xC0, 0xFF));
    let sub = Box::new(Hir::class(Class::Bytes(bytes(0x80, 0xBF))));
    let rest = Hir::repetition(Repetition { min: 0, max: None, greedy: true, sub });
    (Hir::concat(vec![Hir::class(Class::Bytes(first)), rest]), is_whole)
}

fn language_of(clauses: Vec<(Hir, bool)>) -> Language {
    let (mut wanted, mut unwanted) = (Vec::new(), Vec::new());
    for (hir, must_match) in clauses {
        let side = if must_match { &mut wanted } else { &mut unwanted };
        side.push(Language::from_expr(Expr::Pattern(hir)));
    }
    let all = wanted.into_iter().reduce(Language::and).expect("the first clause must match");
    if unwanted.is_empty() { all } else { all.and_not(Language::union(unwanted)) }
}

/// About the number of states of the pattern's NFA.
fn weight(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Class(Class::Unicode(class)) => {
            1 + class.iter().filter(|range| !range.end().is_ascii()).count()
        }
        HirKind::Repetition(Repetition { min, max, sub, .. }) => {
            weight(sub).saturating_mul(max.unwrap_or(*min).max(1) as usize)
        }
        other => other.subs().iter().map(weight).fold(1, usize::saturating_add),
    }
}

/// Drops advice that names the program's options, which a schema cannot use.
fn without_options(error: Error) -> Error {
    let message = error.to_string();
    match message.split_once("\n  help: ") {
        Some((what, help)) if help.contains(" -") => Error::new(error.kind(), what),
        _ => error,
    }
}
