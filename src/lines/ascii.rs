//! The simpler language that will do for lines of ASCII.
//!
//! `\w` or `\b` takes hundreds of states to tell the letters beyond ASCII from other characters.
//! Most lines have none of those, and for them a DFA of a few states gives the same verdicts.

use std::ops::Range;

use memchr::memchr;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

use super::rules::LineRules;
use crate::Language;
use crate::construct::compile::LONG_LIST;
use crate::language::Expr;

/// A language with the same words of ASCII, if `language` has parts that go beyond that.
pub fn simplified(language: &Language) -> Option<Language> {
    let mut has_changed = false;
    Some(of_language(language, &mut has_changed)).filter(|_| has_changed)
}

/// Whether it has a Unicode word boundary, so that there is no hope of a small DFA.
pub fn has_word_boundary(language: &Language) -> bool {
    match language.expr() {
        Expr::Pattern(hir) => hir.properties().look_set().contains_word_unicode(),
        Expr::WholeWords(_) => true,
        _ => language.operands().into_iter().any(has_word_boundary),
    }
}

fn of_language(language: &Language, has_changed: &mut bool) -> Language {
    let mut of = |part: &Language| of_language(part, has_changed);
    match language.expr() {
        Expr::Pattern(hir) => Language::from_expr(Expr::Pattern(of_pattern(hir, has_changed))),
        Expr::Union(parts) => Language::union(parts.iter().map(of)),
        Expr::And(left, right) => of(left).and(of(right)),
        Expr::AndNot(left, right) => of(left).and_not(of(right)),
        Expr::Anywhere(inner) => of(inner).anywhere(),
        Expr::WholeWords(inner) => {
            let inner = of(inner);
            let Some(hir) = as_pattern(&inner) else { return inner.whole_words() };
            let [start, end] = [Look::WordStartHalfAscii, Look::WordEndHalfAscii].map(Hir::look);
            *has_changed = true;
            Language::from_expr(Expr::Pattern(Hir::concat(vec![start, hir, end])))
        }
        _ => language.clone(),
    }
}

fn as_pattern(language: &Language) -> Option<Hir> {
    Some(match language.expr() {
        Expr::Pattern(hir) => hir.clone(),
        Expr::Literals(list) if list.weight() <= LONG_LIST => Hir::alternation(list.patterns()),
        Expr::Union(parts) => {
            Hir::alternation(parts.iter().map(as_pattern).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}

fn of_pattern(hir: &Hir, has_changed: &mut bool) -> Hir {
    let mut of = |part: &Hir| of_pattern(part, has_changed);
    let simpler = match hir.kind() {
        HirKind::Capture(capture) => return of(&capture.sub),
        HirKind::Concat(parts) => return Hir::concat(parts.iter().map(of).collect()),
        HirKind::Alternation(parts) => return Hir::alternation(parts.iter().map(of).collect()),
        HirKind::Repetition(repetition) => {
            return Hir::repetition(Repetition {
                sub: Box::new(of(&repetition.sub)),
                ..*repetition
            });
        }
        HirKind::Class(Class::Unicode(class)) if !class.is_ascii() => {
            let mut ascii = ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7F')]);
            ascii.intersect(class);
            Hir::class(Class::Unicode(ascii))
        }
        HirKind::Look(Look::WordUnicode) => Hir::look(Look::WordAscii),
        HirKind::Look(Look::WordUnicodeNegate) => Hir::look(Look::WordAsciiNegate),
        HirKind::Look(Look::WordStartUnicode) => Hir::look(Look::WordStartAscii),
        HirKind::Look(Look::WordEndUnicode) => Hir::look(Look::WordEndAscii),
        HirKind::Look(Look::WordStartHalfUnicode) => Hir::look(Look::WordStartHalfAscii),
        HirKind::Look(Look::WordEndHalfUnicode) => Hir::look(Look::WordEndHalfAscii),
        _ => return hir.clone(),
    };
    *has_changed = true;
    simpler
}

/// Lists the lines of `text` that are not ASCII, each up to its terminator. Gives up, and returns
/// false, once they are more than half of it.
pub fn find_others(rules: LineRules, text: &[u8], lines: &mut Vec<Range<usize>>) -> bool {
    /// A test of so many bytes at once has no branch, and becomes vector instructions.
    const STEP: usize = 256;
    let is_beyond = |bytes: &[u8]| !bytes.iter().fold(0, |all, byte| all | byte).is_ascii();
    let (mut done, mut bytes): (usize, usize) = (0, 0);
    lines.clear();
    while bytes <= text.len() / 2 {
        let steps = text[done..].as_chunks::<STEP>().0;
        let from = done + STEP * steps.iter().take_while(|step| !is_beyond(*step)).count();
        let Some(at) = text[from..].iter().position(|byte| !byte.is_ascii()) else { return true };
        let (at, start) = (from + at, done + rules.last_start(&text[done..from + at]));
        let end = at + memchr(rules.terminator, &text[at..]).expect("the text has whole lines");
        lines.push(start..end);
        (done, bytes) = (end + 1, bytes + end - start);
    }
    false
}
