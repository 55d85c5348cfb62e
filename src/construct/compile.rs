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
use super::look::Kind;
use super::{lower::lower, minimize::minimize, product::product_bytes, subset::subset};
use super::{thompson::Builder, trim::trim};
use crate::automaton::{ByteDfa, Nfa, StateId};
use crate::language::{Expr, Language};
use crate::{Error, ErrorKind, Result};

/// The memory that all the NFAs of one language may take, whatever the size limit.
const NFA_LIMIT: usize = 256 << 20;

/// What each NFA is charged beyond its states, since each leads to a DFA of its own.
const NFA_OVERHEAD: usize = 16 << 10;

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

    fn combine(
        self,
        left: &ByteDfa,
        right: &ByteDfa,
        budget: Budget,
    ) -> Result<ByteDfa, OverBudget> {
        let both = product_bytes(left, right, |a, b| self.apply(a, b), budget)?;
        Ok(merge_columns(both.classes(), &minimize(both.dfa()).dfa))
    }
}

/// A language as trimmed byte NFAs under Boolean operators.
#[derive(Clone, Debug)]
pub enum Formula {
    Nfa(Arc<Nfa>),
    Pair(Operator, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// `size_limit` bounds only a DFA that must be built on the way, and no more tightly than the
    /// default: a small limit asks for a lazy scan, not for a refusal.
    pub fn new(language: &Language, size_limit: usize) -> Result<Formula> {
        language.check_limits()?;
        let size_limit = size_limit.max(DEFAULT_SIZE_LIMIT);
        Compiler { size_limit }.formula(language, &mut Budget::new(NFA_LIMIT))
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
        match self {
            Formula::Nfa(nfa) => minimal_dfa(nfa, budget),
            Formula::Pair(operator, left, right) => {
                operator.combine(&left.determinize(budget)?, &right.determinize(budget)?, budget)
            }
        }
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

fn minimal_dfa(nfa: &Nfa, budget: Budget) -> Result<ByteDfa, OverBudget> {
    let (classes, nfa) = narrow(nfa);
    let dfa = subset(&nfa, Keep::Deciding, budget)?.dfa;
    Ok(merge_columns(&classes, &minimize(&dfa).dfa))
}

struct Compiler {
    size_limit: usize,
}

impl Compiler {
    fn formula(&self, language: &Language, budget: &mut Budget) -> Result<Formula> {
        let (operator, left, right) = match language.expr() {
            Expr::And(left, right) => (Operator::And, left.clone(), right.clone()),
            Expr::AndNot(left, right) => (Operator::AndNot, left.clone(), right.clone()),
            Expr::Union(parts) if parts.len() > 1 && language.has_product() => {
                // The parts without a product still make one NFA.
                let (mut right, plain): (Vec<Language>, Vec<Language>) =
                    parts.iter().cloned().partition(Language::has_product);
                let left = if plain.is_empty() { right.split_off(right.len() / 2) } else { plain };
                (Operator::Or, Language::union(left), Language::union(right))
            }
            Expr::Crlf(inner) => {
                return Ok(self.formula(inner, budget)?.map(&|nfa| trim(&read_crlf_as_lf(nfa))));
            }
            _ => return self.nfa(language, budget).map(Formula::of),
        };
        let (left, right) = (self.formula(&left, budget)?, self.formula(&right, budget)?);
        Ok(Formula::Pair(operator, Box::new(left), Box::new(right)))
    }

    /// The language as one trimmed NFA.
    fn nfa(&self, language: &Language, budget: &mut Budget) -> Result<Nfa> {
        budget.spend_bytes(NFA_OVERHEAD).map_err(nfa_too_large)?;
        if let Expr::Machine(machine) = language.expr() {
            return Ok(trim(&lower(machine)));
        }
        let mut builder = Builder::new(budget);
        let accept = builder.accept();
        let start = self.add(language, &mut builder, accept)?;
        if builder.is_trim() {
            return Ok(builder.finish(start).nfa);
        }
        let kinds: Vec<Kind> = (0..=255).map(Kind::of_byte).collect();
        // Resolving counts about a quarter of what its states take.
        let nfa = builder.finish(start).resolve(&kinds, Budget::new(NFA_LIMIT / 4));
        Ok(trim(&nfa.map_err(nfa_too_large)?))
    }

    /// Adds a state from which the words of `language` lead to `next`.
    fn add(&self, language: &Language, builder: &mut Builder, next: StateId) -> Result<StateId> {
        let start = match language.expr() {
            Expr::Pattern(hir) => builder.any_of([hir], next),
            Expr::Machine(machine) => builder.automaton(&lower(machine), next),
            Expr::Union(parts) => {
                // The patterns are compiled together, so that a list of words shares its states.
                let (mut patterns, mut starts): (Vec<&Hir>, Vec<StateId>) = Default::default();
                let mut pending: Vec<&Language> = parts.iter().collect();
                while let Some(part) = pending.pop() {
                    match part.expr() {
                        Expr::Pattern(hir) => patterns.push(hir),
                        Expr::Union(parts) => pending.extend(parts),
                        _ => starts.push(self.add(part, builder, next)?),
                    }
                }
                if !patterns.is_empty() {
                    starts.push(builder.any_of(patterns, next).map_err(nfa_too_large)?);
                }
                builder.choice(&starts)
            }
            Expr::Anywhere(inner) => {
                let after = builder.any_bytes(next).map_err(nfa_too_large)?;
                let inner = self.add(inner, builder, after)?;
                builder.any_bytes(inner)
            }
            Expr::And(..) | Expr::AndNot(..) | Expr::Crlf(_) => {
                let formula = self.formula(language, builder.budget())?;
                let dfa = formula.determinize(Budget::new(self.size_limit));
                builder.automaton(&dfa.map_err(|over| over.naming("the DFA"))?.to_nfa(), next)
            }
        };
        start.map_err(nfa_too_large)
    }
}

fn nfa_too_large(_: OverBudget) -> Error {
    let message = format!(
        "the pattern passes the NFA limit of {} MiB, about two million states; \
         lower its counts, shorten the list, or write (?-u) if its classes need only ASCII",
        NFA_LIMIT >> 20
    );
    Error::new(ErrorKind::Limit, message)
}
