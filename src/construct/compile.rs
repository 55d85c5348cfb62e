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
use super::look::LookNfa;
use super::subset::SET_OVERHEAD;
use super::{lower::lower, minimize::minimize, product::product_bytes, subset::subset};
use super::{thompson::Builder, trim::trim};
use crate::automaton::{ByteDfa, Nfa, StateId};
use crate::language::assertion::Assertion;
use crate::language::list::Listed;
use crate::language::{Expr, Language};
use crate::{Error, ErrorKind, Result};

/// The memory that all the NFAs of one language may take, whatever the size limit.
const NFA_LIMIT: usize = 256 << 20;

/// What each NFA is charged beyond its states, since each leads to a DFA of its own.
const NFA_OVERHEAD: usize = 16 << 10;

/// A list of more [weight](Language::list_weight) than this is searched faster by hashing than its
/// DFA is built.
pub const LONG_LIST: usize = 32 << 10;

/// One of more than this is never made an automaton, however much its literals share.
const HUGE_LIST: usize = 16 << 20;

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

/// A language as trimmed byte NFAs, and lists too long to become one, under Boolean operators.
#[derive(Clone, Debug)]
pub enum Formula {
    Nfa(Arc<Nfa>),
    /// It has no DFA, and can only be run forward.
    List(Listed),
    Pair(Operator, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// `size_limit` bounds only a DFA that must be built on the way, and no more tightly than the
    /// default: a small limit asks for a lazy scan, not for a refusal.
    pub fn new(language: &Language, size_limit: usize) -> Result<Formula> {
        let keeping_lists = |most: usize| Formula::keeping_lists(language, size_limit, most);
        if language.list_weight() <= LONG_LIST {
            return keeping_lists(HUGE_LIST);
        }
        if has_list_beyond(language, size_limit.max(DEFAULT_SIZE_LIMIT) / SET_OVERHEAD) {
            return keeping_lists(LONG_LIST);
        }
        keeping_lists(HUGE_LIST).or_else(|_| keeping_lists(LONG_LIST))
    }

    /// As [`Formula::new`], but a list of more weight than `most` stays a list.
    pub fn keeping_lists(language: &Language, size_limit: usize, most: usize) -> Result<Formula> {
        Compiler::new(language, size_limit, most)?.formula(language, &mut Budget::new(NFA_LIMIT))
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
    pub fn determinize(&self, mut budget: Budget) -> Result<ByteDfa, OverBudget> {
        match self {
            Formula::Nfa(nfa) => minimal_dfa(nfa, budget),
            Formula::List(_) => {
                Err(budget.spend_bytes(usize::MAX).expect_err("no limit is so high"))
            }
            Formula::Pair(operator, left, right) => {
                operator.combine(&left.determinize(budget)?, &right.determinize(budget)?, budget)
            }
        }
    }

    fn map(&self, change: &impl Fn(&Nfa) -> Nfa) -> Formula {
        match self {
            Formula::Nfa(nfa) => Formula::of(change(nfa)),
            Formula::List(_) => self.clone(),
            Formula::Pair(operator, left, right) => {
                Formula::Pair(*operator, Box::new(left.map(change)), Box::new(right.map(change)))
            }
        }
    }
}

fn minimal_dfa(nfa: &Nfa, budget: Budget) -> Result<ByteDfa, OverBudget> {
    let (classes, nfa) = narrow(nfa);
    let dfa = subset(&nfa, Keep::Deciding, budget)?.dfa;
    // Each stage goes before the next comes, so that its memory is used again.
    drop(nfa);
    let minimal = minimize(&dfa).dfa;
    drop(dfa);
    Ok(merge_columns(&classes, &minimal))
}

/// The trimmed part of a byte NFA that reads only ASCII. A state that accepts everything still does.
pub fn within_ascii(nfa: &Nfa) -> Nfa {
    let mut ascii = Nfa::with_states(256, nfa.state_count());
    nfa.starts().iter().for_each(|&start| ascii.add_start(start));
    for state in nfa.states() {
        ascii.set_final(state, nfa.is_final(state));
        nfa.epsilons(state).iter().for_each(|&target| ascii.add_epsilon(state, target));
        for arc in nfa.arcs(state).iter().filter(|arc| *arc.columns().start() < 0x80) {
            let (first, last) = arc.columns().into_inner();
            let is_everything = arc.target == state && (first, last) == (0, 255);
            let last = if is_everything { last } else { last.min(0x7F) };
            ascii.add_arc(state, first..=last, arc.target);
        }
    }
    trim(&ascii)
}

/// The language as one NFA with its assertions still on its arcs, for a search among other text.
pub fn with_assertions(language: &Language, size_limit: usize) -> Result<LookNfa> {
    let compiler = Compiler::new(language, size_limit, HUGE_LIST)?;
    let mut budget = Budget::new(NFA_LIMIT);
    let mut builder = Builder::new(&mut budget);
    let accept = builder.accept();
    let start = compiler.add(language, &mut builder, accept)?;
    Ok(builder.finish(start))
}

#[derive(Clone, Copy)]
struct Compiler {
    size_limit: usize,
    /// The greatest weight of a list that becomes an NFA if it need not.
    list_weight: usize,
}

impl Compiler {
    fn new(language: &Language, size_limit: usize, list_weight: usize) -> Result<Compiler> {
        language.check_limits()?;
        Ok(Compiler { size_limit: size_limit.max(DEFAULT_SIZE_LIMIT), list_weight })
    }

    fn formula(&self, language: &Language, budget: &mut Budget) -> Result<Formula> {
        let (lists, rest) = language.split_off_lists(self.list_weight);
        if !lists.is_empty() {
            let rest = rest.map(|rest| self.formula(&rest, budget)).transpose()?;
            return Ok(any_of(lists.into_iter().map(Formula::List).chain(rest).collect()));
        }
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
                let mut formula = self.formula(inner, budget)?;
                if lists_line_ends(&formula) {
                    formula = self.without_lists().formula(inner, budget)?;
                }
                return Ok(formula.map(&|nfa| trim(&read_crlf_as_lf(nfa))));
            }
            _ => return self.nfa(language, budget).map(Formula::of),
        };
        let (left, right) = (self.formula(&left, budget)?, self.formula(&right, budget)?);
        Ok(Formula::Pair(operator, Box::new(left), Box::new(right)))
    }

    fn without_lists(&self) -> Compiler {
        Compiler { list_weight: usize::MAX, ..*self }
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
        // Resolving counts about a quarter of what its states take.
        let nfa = builder.finish(start).resolve(Budget::new(NFA_LIMIT / 4));
        Ok(trim(&nfa.map_err(nfa_too_large)?))
    }

    /// Adds a state from which the words of `language` lead to `next`.
    fn add(&self, language: &Language, builder: &mut Builder, next: StateId) -> Result<StateId> {
        let start = match language.expr() {
            Expr::Pattern(hir) => builder.any_of([hir], next),
            Expr::Machine(machine) => builder.automaton(&lower(machine), next),
            Expr::Literals(list) if list.weight() > HUGE_LIST => Err(OverBudget::new(NFA_LIMIT)),
            Expr::Literals(list) => builder.any_of(&list.patterns(), next),
            Expr::WholeWords(inner) => {
                let end = builder.assertion(Assertion::NoWordAfter, next).map_err(nfa_too_large)?;
                let inner = self.add(inner, builder, end)?;
                builder.assertion(Assertion::NoWordBefore, inner)
            }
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
                let formula = self.without_lists().formula(language, builder.budget())?;
                let dfa = formula.determinize(Budget::new(self.size_limit));
                builder.automaton(&dfa.map_err(|over| over.naming("the DFA"))?.to_nfa(), next)
            }
        };
        start.map_err(nfa_too_large)
    }
}

/// The union of one formula or more, as a shallow tree.
fn any_of(mut formulas: Vec<Formula>) -> Formula {
    if formulas.len() == 1 {
        return formulas.remove(0);
    }
    let right = any_of(formulas.split_off(formulas.len() / 2));
    Formula::Pair(Operator::Or, Box::new(any_of(formulas)), Box::new(right))
}

/// Whether it is plain to see that the automaton of some list needs more than `states` states.
fn has_list_beyond(language: &Language, states: usize) -> bool {
    match language.expr() {
        _ if language.list_weight() <= states => false,
        Expr::Literals(list) => list.weight() > HUGE_LIST || list.unshared_bytes() > states,
        _ => language.operands().into_iter().any(|part| has_list_beyond(part, states)),
    }
}

/// Whether some literal of a list holds a CR or an LF.
fn lists_line_ends(formula: &Formula) -> bool {
    match formula {
        Formula::Nfa(_) => false,
        Formula::List(listed) => {
            listed.list.literals().any(|literal| memchr::memchr2(b'\r', b'\n', literal).is_some())
        }
        Formula::Pair(_, left, right) => lists_line_ends(left) || lists_line_ends(right),
    }
}

fn nfa_too_large(_: OverBudget) -> Error {
    let message = format!(
        "the pattern passes the NFA limit of {} MiB, about two million states; \
         lower its counts, shorten the list, or keep its classes to ASCII",
        NFA_LIMIT >> 20
    );
    Error::new(ErrorKind::Limit, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construct::thompson::thompson;
    use crate::language::pattern;

    #[test]
    fn counts_with_no_long_shortest_word_run_out_of_budget() {
        for text in ["((a{0,999}){0,999}){0,999}", "([a&&b]{999}a){999999}", r"(\w?){999999}"] {
            let error = thompson(&pattern::parse(text, false).unwrap(), 1 << 20).unwrap_err();
            assert!(error.to_string().contains("size limit of 1 MiB"), "{error}");
        }
    }

    #[test]
    fn a_list_that_shares_little_is_hashed_and_one_that_shares_much_is_not() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (0..3000).map(|_| String::from_iter((0..120).map(|_| rng.alphanumeric())));
        let formula = Formula::new(&Language::literals(random).unwrap(), 0);
        assert!(matches!(formula, Ok(Formula::List(_))));
        let padded = Language::literals((0..3000).map(|n| format!("{n:0120}"))).unwrap();
        assert!(matches!(Formula::new(&padded, 0), Ok(Formula::Nfa(_))));
    }

    #[test]
    fn a_list_of_words_shares_its_beginnings_and_its_ends() {
        let list = Language::union((0..10_000).map(|n| Language::literal(format!("id{n:04}"))));
        let Formula::Nfa(nfa) = Formula::new(&list, 0).unwrap() else { panic!("it is one NFA") };
        assert_eq!(nfa.state_count(), 7);
    }
}
