//! Literals of which every word of a language holds one, so that a search can pass over the rest.

use regex_automata::MatchKind;
use regex_automata::util::prefilter::Prefilter;
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, HirKind};

use crate::Language;
use crate::language::Expr;

/// A vector search for more literals than this is no faster than the lanes.
const MOST_LITERALS: usize = 64;
/// Longer literals are no rarer in practice.
const LONG_ENOUGH: usize = 8;
/// How many parts of a concatenation are tried as a literal's first, and how many it may span.
const MOST_PARTS: usize = 64;
const LONGEST_SPAN: usize = 4;

type Literals = Vec<Vec<u8>>;

/// A fast search that finds something in every word of `language`, if there is such a search.
pub fn prefilter(language: &Language) -> Option<Prefilter> {
    let literals = of_language(language)?;
    let search = Prefilter::new(MatchKind::LeftmostFirst, &literals)?;
    // A search for single bytes is fast, whatever it says; it is given up where they are common.
    (search.is_fast() || literals.len() <= 3).then_some(search)
}

fn of_language(language: &Language) -> Option<Literals> {
    match language.expr() {
        Expr::Pattern(hir) => of_pattern(hir),
        Expr::Union(parts) => any_of(parts.iter().map(of_language)),
        Expr::And(left, right) => rarest([of_language(left), of_language(right)]),
        Expr::AndNot(inner, _) | Expr::Anywhere(inner) | Expr::WholeWords(inner) => {
            of_language(inner)
        }
        _ => None,
    }
}

fn of_pattern(hir: &Hir) -> Option<Literals> {
    match hir.kind() {
        HirKind::Capture(capture) => of_pattern(&capture.sub),
        HirKind::Repetition(repetition) if repetition.min > 0 => {
            rarest([of_pattern(&repetition.sub), prefixes(hir)])
        }
        HirKind::Alternation(parts) => any_of(parts.iter().map(of_pattern)),
        HirKind::Concat(parts) => rarest((0..parts.len().min(MOST_PARTS)).flat_map(|first| {
            let span = parts[first..].iter().take(LONGEST_SPAN).cloned().collect();
            [of_pattern(&parts[first]), prefixes(&Hir::concat(span))]
        })),
        _ => prefixes(hir),
    }
}

/// Literals of which one begins every match of `hir`.
fn prefixes(hir: &Hir) -> Option<Literals> {
    let sequence = Extractor::new().limit_total(MOST_LITERALS).extract(hir);
    let literals = sequence.literals()?.iter().map(|literal| literal.as_bytes().to_vec());
    usable(literals.collect())
}

/// For a word that is of one of several kinds, each with its literals.
fn any_of(kinds: impl Iterator<Item = Option<Literals>>) -> Option<Literals> {
    usable(kinds.take(MOST_LITERALS + 1).collect::<Option<Vec<Literals>>>()?.concat())
}

fn usable(literals: Literals) -> Option<Literals> {
    let is_usable = (1..=MOST_LITERALS).contains(&literals.len())
        && literals.iter().all(|literal| !literal.is_empty());
    is_usable.then_some(literals)
}

/// The choice that is likely to be found least often: long literals, and few of them.
fn rarest(choices: impl IntoIterator<Item = Option<Literals>>) -> Option<Literals> {
    let frequency = |literals: &Literals| -> u64 {
        let of_one = |literal: &Vec<u8>| 1 << (4 * LONG_ENOUGH.saturating_sub(literal.len()));
        literals.iter().map(of_one).sum()
    };
    choices.into_iter().flatten().min_by_key(frequency)
}
