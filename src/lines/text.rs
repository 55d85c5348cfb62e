//! What a language has to do with marks and encodings.

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::Language;
use crate::construct::budget::DEFAULT_SIZE_LIMIT;
use crate::construct::compile::{Formula, LONG_LIST};
use crate::language::Expr;
use crate::scan::lazy::Lazy;

/// Whether a word, or a match of a search, may begin with the byte-order mark `mark`.
pub fn may_begin_with(language: &Language, mark: &[u8]) -> bool {
    let any = |parts: &[&Language]| parts.iter().any(|part| may_begin_with(part, mark));
    match language.expr() {
        Expr::Anywhere(inner) | Expr::WholeWords(inner) | Expr::Crlf(inner) => any(&[inner]),
        Expr::Union(parts) => any(&Vec::from_iter(parts)),
        Expr::And(left, right) | Expr::AndNot(left, right) if is_search(language) => {
            any(&[left, right])
        }
        Expr::Literals(list) => list.literals().any(|literal| literal.starts_with(mark)),
        _ => Formula::keeping_lists(language, DEFAULT_SIZE_LIMIT, LONG_LIST).is_ok_and(|formula| {
            let lazy = Lazy::new(&formula);
            let mut state = lazy.start();
            lazy.advance(&mut state, mark);
            lazy.decision(&state).is_none_or(|decision| decision.accepted)
        }),
    }
}

/// Whether some part of the language is looked for among any bytes.
pub fn is_search(language: &Language) -> bool {
    matches!(language.expr(), Expr::Anywhere(_)) || language.operands().into_iter().any(is_search)
}

/// Whether some pattern asks for letters beyond ASCII, which a code page spells otherwise.
pub fn asks_for_utf8(language: &Language) -> bool {
    match language.expr() {
        Expr::Pattern(hir) => has_letters_beyond_ascii(hir),
        Expr::Literals(list) => !list.is_ascii(),
        _ => language.operands().into_iter().any(asks_for_utf8),
    }
}

fn has_letters_beyond_ascii(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => str::from_utf8(&literal.0).is_ok_and(|text| !text.is_ascii()),
        // `\d`, `\s` and `(?i)k` go beyond ASCII too, but are not written for that.
        HirKind::Class(Class::Unicode(class)) => {
            class.ranges().first().is_some_and(|first| !first.start().is_ascii())
                || class.iter().any(|range| range.start() <= 'ÿ' && range.end() >= '¡')
        }
        kind => kind.subs().iter().any(has_letters_beyond_ascii),
    }
}
