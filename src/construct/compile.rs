//! From a language to its minimal DFA over bytes.
//!
//! The language first becomes a [`Formula`]: NFAs under "and", "or" and "and not". That step is
//! linear in the pattern. A formula can be determinized, turned round, or run lazily.

use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::budget::{Budget, DEFAULT_SIZE_LIMIT, OverBudget};
use super::classes::{merge_columns, narrow};
use super::closure::Keep;
use super::crlf::read_crlf_as_lf;
use super::language::{Expr, Language};
use super::look::{Kind, LookNfa};
use super::{lower::lower, minimize::minimize, product::product_bytes, subset::subset};
use super::{thompson::thompson, trim::trim};
use crate::Result;
use crate::automaton::{ByteDfa, Nfa, StateId};

/// How the verdicts of two formulas make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    AndNot,
}

impl Operator {
    pub fn apply(self, left: bool, right: bool) -> bool {
        match self {
            Operator::Or => left || right,
            Operator::And => left && right,
            Operator::AndNot => left && !right,
        }
    }
}

/// A language as trimmed byte NFAs under Boolean operators.
#[derive(Clone, Debug)]
pub enum Formula {
    Nfa(Arc<Nfa>),
    Pair(Operator, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// An NFA may take `size_limit` bytes, and the default limit in any case: a small limit asks
    /// for a lazy scan, not for a refusal.
    pub fn new(language: &Language, size_limit: usize) -> Result<Formula> {
        let size_limit = size_limit.max(DEFAULT_SIZE_LIMIT);
        let pair = |operator: Operator, left: &Language, right: &Language| {
            let (left, right) = (Formula::new(left, size_limit)?, Formula::new(right, size_limit)?);
            Ok(Formula::Pair(operator, Box::new(left), Box::new(right)))
        };
        match language.expr() {
            Expr::And(left, right) => pair(Operator::And, left, right),
            Expr::AndNot(left, right) => pair(Operator::AndNot, left, right),
            Expr::Crlf(inner) => {
                Ok(Formula::new(inner, size_limit)?.map(&|nfa| trim(&read_crlf_as_lf(nfa))))
            }
            Expr::Union(parts) if !parts.iter().all(is_positive) && parts.len() > 1 => {
                let half = |parts: &[Language]| Language::union(parts.to_vec());
                let (left, right) = parts.split_at(parts.len() / 2);
                pair(Operator::Or, &half(left), &half(right))
            }
            _ => {
                let kinds: Vec<Kind> = (0..=255).map(Kind::of_byte).collect();
                let nfa = look_nfa(language, size_limit)?.resolve(&kinds, Budget::new(size_limit));
                Ok(Formula::of(trim(&nfa.map_err(|over| over.naming("the pattern's NFA"))?)))
            }
        }
    }

    /// The formula of one byte NFA, which must be trimmed.
    pub fn of(nfa: Nfa) -> Formula {
        Formula::Nfa(Arc::new(nfa))
    }

    /// The formula of the reversed language.
    pub fn reversed(&self) -> Formula {
        self.map(&Nfa::reversed)
    }

    /// The minimal complete DFA over the fewest classes. Equal languages give equal tables.
    pub fn determinize(&self, budget: Budget) -> Result<ByteDfa, OverBudget> {
        let (classes, dfa) = match self {
            Formula::Nfa(nfa) => {
                let (classes, nfa) = narrow(nfa);
                let dfa = subset(&nfa, Keep::Deciding, budget)?.dfa;
                (classes, minimize(&dfa).dfa)
            }
            Formula::Pair(operator, left, right) => {
                let (left, right) = (left.determinize(budget)?, right.determinize(budget)?);
                let both = product_bytes(&left, &right, |a, b| operator.apply(a, b), budget)?;
                (both.classes().clone(), minimize(both.dfa()).dfa)
            }
        };
        Ok(merge_columns(&classes, &dfa))
    }

    fn map(&self, change: &impl Fn(&Nfa) -> Nfa) -> Formula {
        match self {
            Formula::Nfa(nfa) => Formula::of(change(nfa)),
            Formula::Pair(operator, left, right) => {
                Formula::Pair(*operator, Box::new(left.map(change)), Box::new(right.map(change)))
            }
        }
    }
}

/// Whether the language is one NFA with no product in it.
fn is_positive(language: &Language) -> bool {
    match language.expr() {
        Expr::Pattern(_) | Expr::Machine(_) | Expr::Anywhere(_) => true,
        Expr::Union(parts) => parts.iter().all(is_positive),
        Expr::And(..) | Expr::AndNot(..) | Expr::Crlf(_) => false,
    }
}

fn look_nfa(language: &Language, size_limit: usize) -> Result<LookNfa> {
    match language.expr() {
        Expr::Pattern(hir) => thompson(hir, size_limit),
        Expr::Machine(machine) => Ok(LookNfa::without_looks(lower(machine))),
        Expr::Union(parts) => {
            // The patterns are compiled as one, so that a list of words becomes a trie.
            let mut patterns: Vec<Hir> = Vec::new();
            let mut union = LookNfa::without_looks(Nfa::with_states(256, 0));
            for part in parts {
                match part.expr() {
                    Expr::Pattern(hir) => patterns.push(hir.clone()),
                    _ => add_alternative(&mut union, &look_nfa(part, size_limit)?),
                }
            }
            add_alternative(&mut union, &thompson(&Hir::alternation(patterns), size_limit)?);
            Ok(union)
        }
        Expr::Anywhere(inner) => Ok(among_any_bytes(&look_nfa(inner, size_limit)?)),
        Expr::And(..) | Expr::AndNot(..) | Expr::Crlf(_) => {
            let dfa = Formula::new(language, size_limit)?.determinize(Budget::new(size_limit));
            Ok(LookNfa::without_looks(dfa.map_err(|over| over.naming("the DFA"))?.to_nfa()))
        }
    }
}

/// Copies `part` into `whole`, and returns where its start states went.
fn append(whole: &mut LookNfa, part: &LookNfa) -> Vec<StateId> {
    let moved = whole.nfa.append(&part.nfa);
    let looks = part.looks.iter().map(|(&from, &(look, to))| (moved(from), (look, moved(to))));
    whole.looks.extend(looks);
    part.nfa.starts().iter().copied().map(moved).collect()
}

fn add_alternative(union: &mut LookNfa, part: &LookNfa) {
    append(union, part).into_iter().for_each(|start| union.nfa.add_start(start));
}

fn among_any_bytes(inner: &LookNfa) -> LookNfa {
    let mut whole = LookNfa::without_looks(Nfa::with_states(256, 0));
    let starts = append(&mut whole, inner);
    let nfa = &mut whole.nfa;
    let (before, after) = (nfa.add_state(), nfa.add_state());
    nfa.add_start(before);
    nfa.add_arc(before, 0..=255, before);
    starts.into_iter().for_each(|start| nfa.add_epsilon(before, start));
    for state in inner.nfa.states().filter(|&state| inner.nfa.is_final(state)) {
        nfa.set_final(state, false);
        nfa.add_epsilon(state, after);
    }
    nfa.add_arc(after, 0..=255, after);
    nfa.set_final(after, true);
    whole
}
