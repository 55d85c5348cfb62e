//! Does the language have a use for a line end, a CR or a byte-order mark?
//!
//! The obverse DFA answers at a glance, and so does a trimmed NFA when there is no DFA. The bytes
//! that `--contains` adds around a pattern do not count: such a *padded* language has a use for
//! something only when one of the patterns that it is made of has.

use std::sync::{Mutex, OnceLock, PoisonError};

use regex_syntax::hir::{Hir, HirKind, Repetition};

use crate::automaton::{ByteDfa, Nfa, StateId};
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use crate::construct::closure::{Closure, Keep};
use crate::construct::compile::{Formula, Operator};
use crate::construct::trim::trim;
use crate::language::Expr;
use crate::{Language, Scanner};

/// Something that a word may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    EndsInLf,
    HoldsCr,
    HoldsLf,
    BeginsWith(&'static [u8]),
}

/// Answers each question about one language once, when it is first asked.
#[derive(Debug)]
pub struct Usage {
    scanner: Scanner,
    shape: Shape,
    /// The union of the patterns that a padded language is made of.
    core: OnceLock<Option<Formula>>,
    /// An NFA of an intersection or a difference that has no obverse DFA.
    product: OnceLock<Option<Nfa>>,
    answers: Mutex<Vec<(Feature, bool)>>,
}

/// How a language is put together.
#[derive(Clone, Debug, Default)]
struct Shape {
    parts: Vec<Language>,
    is_padded: bool,
    /// Some part can tell where a line or the input ends.
    is_anchored: bool,
    is_negated: bool,
}

impl Usage {
    pub fn new(language: &Language, scanner: &Scanner) -> Usage {
        let mut shape = Shape::default();
        shape.add(language, false);
        Usage {
            scanner: scanner.clone(),
            shape,
            core: OnceLock::new(),
            product: OnceLock::new(),
            answers: Mutex::default(),
        }
    }

    pub fn is_padded(&self) -> bool {
        self.shape.is_padded
    }

    /// Whether a head dies on the very byte that the language has no use for. Padding takes it,
    /// and in a lazy scan so may a part of an intersection or a difference.
    pub fn stops_at_unused_bytes(&self) -> bool {
        let is_one_nfa = matches!(self.scanner.formula(), Formula::Nfa(_));
        !self.is_padded() && (is_one_nfa || self.scanner.obverse().is_ok())
    }

    /// Whether an input is rejected only for lack of a match.
    pub fn is_search(&self) -> bool {
        self.shape.is_padded && !self.shape.is_negated
    }

    /// Whether some word has `feature`, padding apart. True too when that cannot be found out.
    pub fn has_use_for(&self, feature: Feature) -> bool {
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, answer)) = answers.iter().find(|(asked, _)| *asked == feature) {
            return answer;
        }
        let answer = (!self.is_padded() || self.in_core(feature)) && self.in_whole(feature);
        answers.push((feature, answer));
        answer
    }

    /// Whether a rejected input may be accepted once its final line end is dropped. A plain
    /// search finds nothing in less text that it did not find in more.
    pub fn minds_final_line_end(&self) -> bool {
        let sees_line_ends = || self.in_core(Feature::HoldsCr) || self.in_core(Feature::HoldsLf);
        !self.is_padded() || self.shape.is_anchored || self.shape.is_negated && sees_line_ends()
    }

    /// Whether a rejected input may be accepted once each CR LF is read as LF.
    pub fn minds_crlf(&self) -> bool {
        !self.is_padded()
            || self.shape.is_anchored
            || self.in_core(Feature::HoldsLf)
            || self.in_core(Feature::HoldsCr)
    }

    fn in_core(&self, feature: Feature) -> bool {
        let core = self.core.get_or_init(|| {
            let parts = self.shape.parts.iter().map(|part| match part.expr() {
                Expr::Pattern(hir) => Language::from_expr(Expr::Pattern(without_looks(hir))),
                _ => part.clone(),
            });
            Formula::new(&Language::union(parts), self.scanner.size_limit()).ok()
        });
        core.as_ref().is_none_or(|core| feature.may_be_in(core))
    }

    fn in_whole(&self, feature: Feature) -> bool {
        if let Ok(dfa) = self.scanner.obverse() {
            return feature.is_in_dfa(dfa);
        }
        let size_limit = self.scanner.size_limit().max(DEFAULT_SIZE_LIMIT);
        match self.scanner.formula() {
            Formula::Nfa(nfa) => feature.is_in_nfa(nfa),
            formula => {
                let product = || self.product.get_or_init(|| product(formula, size_limit));
                feature.may_be_in(formula)
                    && product().as_ref().is_none_or(|nfa| feature.is_in_nfa(nfa))
            }
        }
    }
}

impl Shape {
    fn add(&mut self, language: &Language, is_padded: bool) {
        match language.expr() {
            Expr::Union(parts) => parts.iter().for_each(|part| self.add(part, is_padded)),
            Expr::And(left, right) | Expr::AndNot(left, right) => {
                self.is_negated |= matches!(language.expr(), Expr::AndNot(..));
                self.add(left, is_padded);
                self.add(right, is_padded);
            }
            Expr::Anywhere(inner) => {
                self.is_padded = true;
                self.add(inner, true);
            }
            Expr::WholeWords(inner) => self.add(inner, is_padded),
            leaf => {
                let has_anchor = |hir: &Hir| hir.properties().look_set().contains_anchor();
                self.is_anchored |=
                    !is_padded || matches!(leaf, Expr::Pattern(hir) if has_anchor(hir));
                self.parts.push(language.clone());
            }
        }
    }
}

impl Feature {
    /// `dfa` is minimal, so each of its states is reached, and all but the dead one lead on.
    fn is_in_dfa(self, dfa: &ByteDfa) -> bool {
        let holds = |byte: u8| dfa.states().any(|state| !dfa.is_dead(dfa.next(state, byte)));
        match self {
            Feature::EndsInLf => dfa.states().any(|state| dfa.is_final(dfa.next(state, b'\n'))),
            Feature::HoldsCr => holds(b'\r'),
            Feature::HoldsLf => holds(b'\n'),
            Feature::BeginsWith(mark) => !dfa.is_dead(dfa.run(dfa.start(), mark)),
        }
    }

    /// `nfa` is trimmed.
    fn is_in_nfa(self, nfa: &Nfa) -> bool {
        let holds = |byte: u8| nfa.states().any(|q| nfa.targets(q, byte.into()).next().is_some());
        match self {
            Feature::EndsInLf => Feature::BeginsWith(b"\n").is_in_nfa(&nfa.reversed()),
            Feature::HoldsCr => holds(b'\r'),
            Feature::HoldsLf => holds(b'\n'),
            Feature::BeginsWith(mark) => {
                let mut closure = Closure::new(nfa, Keep::All);
                let mut states: Vec<StateId> = nfa.starts().to_vec();
                for &byte in mark {
                    let from = closure.of(nfa, states).iter();
                    states = from.flat_map(|&state| nfa.targets(state, byte.into())).collect();
                }
                !states.is_empty()
            }
        }
    }

    /// Exact for one NFA and for unions; errs toward yes for the other operators.
    fn may_be_in(self, formula: &Formula) -> bool {
        match formula {
            Formula::Nfa(nfa) => self.is_in_nfa(nfa),
            Formula::Pair(Operator::AndNot, left, _) => self.may_be_in(left),
            Formula::Pair(operator, left, right) => {
                operator.apply(self.may_be_in(left), self.may_be_in(right))
            }
            Formula::List(listed) => match self {
                Feature::EndsInLf => listed.ends_with(b'\n'),
                Feature::HoldsCr => listed.holds(b'\r'),
                Feature::HoldsLf => listed.holds(b'\n'),
                Feature::BeginsWith(mark) => listed.begins_with(mark),
            },
        }
    }
}

/// One trimmed NFA for `formula`, when either of its DFAs fits.
fn product(formula: &Formula, size_limit: usize) -> Option<Nfa> {
    let nfa_of = |formula: &Formula| {
        formula.determinize(Budget::new(size_limit)).ok().map(|dfa| trim(&dfa.to_nfa()))
    };
    nfa_of(&formula.reversed()).map(|nfa| nfa.reversed()).or_else(|| nfa_of(formula))
}

/// Matches what `hir` can match in any surroundings.
fn without_looks(hir: &Hir) -> Hir {
    match hir.kind() {
        _ if hir.properties().look_set().is_empty() => hir.clone(),
        HirKind::Capture(capture) => without_looks(&capture.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(without_looks).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(without_looks).collect()),
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            sub: Box::new(without_looks(&repetition.sub)),
            ..*repetition
        }),
        _ => Hir::empty(),
    }
}
