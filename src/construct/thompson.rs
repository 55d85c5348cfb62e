//! A parsed pattern becomes a byte NFA: Thompson's construction, from right to left.
//!
//! Each part is built knowing the state that follows it, so nothing is patched but loops.
//! Alternatives are laid out as paths of steps and sorted, so that those which begin alike share
//! states; and a state with the arcs of an earlier one *is* that one, so that those which end alike
//! share states too. A list of words, or the UTF-8 spellings of a class, thus comes out as its
//! minimal acyclic automaton, and the subset construction has little left to do.

use std::hash::BuildHasher;
use std::ops::Range;

use regex_syntax::hir::{
    Class, ClassBytesRange, ClassUnicodeRange, Dot, Hir, HirKind, Look, Repetition,
};
use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::{Budget, OverBudget};
use super::look::LookNfa;
use crate::automaton::{Nfa, NfaArc, StateId};
use crate::language::assertion::Assertion;

/// What a state takes, with its entry in the index and the least that holds its arcs.
const STATE_BYTES: usize = 128;

/// What laying out and following one step is charged, so that the paths stay small too.
const STEP_COST: usize = 256;

/// The NFA of the words that `hir` matches as a whole, with its assertions still on its arcs.
pub fn thompson(hir: &Hir, size_limit: usize) -> crate::Result<LookNfa> {
    let mut budget = Budget::new(size_limit);
    let mut builder = Builder::new(&mut budget);
    let start = builder.any_of([hir], builder.accept());
    Ok(builder.finish(start.map_err(|over| over.naming("the pattern's NFA"))?))
}

/// One step along an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Step<'h> {
    /// Reads nothing.
    Epsilon,
    Bytes(u8, u8),
    ByteClass(&'h [ClassBytesRange]),
    CharClass(&'h [ClassUnicodeRange]),
    /// An assertion, by [`Look::as_repr`].
    Look(u32),
    /// A repeat or an inner choice, by its number in [`Paths::nested`].
    Nested(usize),
}

/// Alternatives, each a run of steps.
#[derive(Default)]
struct Paths<'h> {
    steps: Vec<Step<'h>>,
    runs: Vec<Range<usize>>,
    nested: Vec<&'h Hir>,
}

impl<'h> Paths<'h> {
    fn add(&mut self, hir: &'h Hir, budget: &mut Budget) -> Result<(), OverBudget> {
        match hir.kind() {
            HirKind::Alternation(all) => all.iter().try_for_each(|hir| self.add(hir, budget)),
            HirKind::Capture(group) => self.add(&group.sub, budget),
            _ => self.extend(hir, budget).map(|()| self.end_run()),
        }
    }

    fn extend(&mut self, hir: &'h Hir, budget: &mut Budget) -> Result<(), OverBudget> {
        budget.spend_steps(STEP_COST)?;
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Literal(text) => {
                budget.spend_steps(STEP_COST.saturating_mul(text.0.len() - 1))?;
                self.steps.extend(text.0.iter().map(|&byte| Step::Bytes(byte, byte)));
            }
            HirKind::Class(Class::Bytes(class)) => self.steps.push(Step::ByteClass(class.ranges())),
            HirKind::Class(Class::Unicode(class)) => {
                self.steps.push(Step::CharClass(class.ranges()));
            }
            HirKind::Look(look) => self.steps.push(Step::Look(look.as_repr())),
            HirKind::Capture(group) => self.extend(&group.sub, budget)?,
            HirKind::Concat(all) => all.iter().try_for_each(|hir| self.extend(hir, budget))?,
            HirKind::Repetition(_) | HirKind::Alternation(_) => {
                self.steps.push(Step::Nested(self.nested.len()));
                self.nested.push(hir);
            }
        }
        Ok(())
    }

    fn end_run(&mut self) {
        self.runs.push(self.runs.last().map_or(0, |run| run.end)..self.steps.len());
    }
}

/// An inclusive range of bytes, and where it leads.
type ByteArc = (u8, u8, StateId);

/// Whether adding `pending` to a state gives it `arcs`. An NFA joins ranges that touch.
fn are_same(pending: &[ByteArc], arcs: &[NfaArc]) -> bool {
    let joined = pending.chunk_by(|a, b| a.2 == b.2 && a.1.checked_add(1) == Some(b.0));
    let joined = joined.map(|run| (run[0].0.into()..=run[run.len() - 1].1.into(), run[0].2));
    joined.eq(arcs.iter().map(|arc| (arc.columns(), arc.target)))
}

/// An NFA that grows from its final state toward its start.
pub(super) struct Builder<'b> {
    built: LookNfa,
    budget: &'b mut Budget,
    /// States by the hash of their arcs.
    index: FxHashMap<u64, StateId>,
    /// The arcs and ε-arcs of the states that are being put together, the innermost last.
    arcs: Vec<ByteArc>,
    epsilons: Vec<StateId>,
    is_trim: bool,
}

impl<'b> Builder<'b> {
    pub fn new(budget: &'b mut Budget) -> Builder<'b> {
        let mut nfa = Nfa::with_states(256, 1);
        nfa.set_final(StateId::new(0), true);
        let (built, index) = (LookNfa::without_looks(nfa), FxHashMap::default());
        Builder { built, budget, index, arcs: Vec::new(), epsilons: Vec::new(), is_trim: true }
    }

    /// The state that follows the whole.
    pub fn accept(&self) -> StateId {
        StateId::new(0)
    }

    /// Whether every state is known to lie on the way of some accepted word.
    pub fn is_trim(&self) -> bool {
        self.is_trim
    }

    pub fn budget(&mut self) -> &mut Budget {
        self.budget
    }

    pub fn finish(mut self, start: StateId) -> LookNfa {
        self.built.nfa.add_start(start);
        self.built
    }

    /// A state from which a match of any of `patterns` leads to `next`. So do the methods below.
    pub fn any_of<'h>(
        &mut self,
        patterns: impl IntoIterator<Item = &'h Hir>,
        next: StateId,
    ) -> Result<StateId, OverBudget> {
        let mut paths = Paths::default();
        patterns.into_iter().try_for_each(|hir| paths.add(hir, self.budget))?;
        paths.runs.sort_unstable_by_key(|run| &paths.steps[run.clone()]);
        self.follow(&paths, next)
    }

    /// A state that leads to each of `targets` without reading.
    pub fn choice(&mut self, targets: &[StateId]) -> Result<StateId, OverBudget> {
        let edges: Vec<(Step<'_>, StateId)> = targets.iter().map(|&t| (Step::Epsilon, t)).collect();
        self.state(&edges, &[])
    }

    pub fn assertion(&mut self, guard: Assertion, next: StateId) -> Result<StateId, OverBudget> {
        let state = self.add_state(0)?;
        self.built.looks.insert(state, (guard, next));
        self.is_trim = false;
        Ok(state)
    }

    pub fn any_bytes(&mut self, next: StateId) -> Result<StateId, OverBudget> {
        let state = self.add_state(1)?;
        self.built.nfa.add_arc(state, 0..=255, state);
        self.built.nfa.add_epsilon(state, next);
        // Marked so, it is recognised as a state that accepts everything.
        self.built.nfa.set_final(state, next == self.accept());
        Ok(state)
    }

    /// Copies in a byte NFA.
    pub fn automaton(&mut self, part: &Nfa, next: StateId) -> Result<StateId, OverBudget> {
        let size = |state| STATE_BYTES + size_of_val(part.arcs(state));
        self.budget.spend_bytes(part.states().map(size).sum())?;
        self.is_trim = false;
        let moved = self.built.nfa.append(part);
        for state in part.states().filter(|&state| part.is_final(state)).map(moved) {
            self.built.nfa.set_final(state, next == self.accept());
            self.built.nfa.add_epsilon(state, next);
        }
        self.choice(&part.starts().iter().copied().map(moved).collect::<Vec<StateId>>())
    }

    /// Walks the tree of sorted paths depth first, and makes each node a state on leaving it.
    fn follow(&mut self, paths: &Paths<'_>, next: StateId) -> Result<StateId, OverBudget> {
        let mut runs = paths.runs.iter().map(|run| &paths.steps[run.clone()]).peekable();
        // The edges out of the nodes below the root on this path, and where each node's begin.
        let mut edges: Vec<(Step<'_>, StateId)> = Vec::new();
        let mut nodes: Vec<usize> = Vec::new();
        while let Some(path) = runs.next() {
            nodes.resize(path.len(), edges.len());
            edges.push((Step::Epsilon, next));
            let following = runs.peek().copied().unwrap_or_default();
            let shared = path.iter().zip(following).take_while(|(a, b)| a == b).count();
            for (first, &step) in nodes.drain(shared..).zip(&path[shared..]).rev() {
                let state = self.state(&edges[first..], &paths.nested)?;
                edges.truncate(first);
                edges.push((step, state));
            }
        }
        self.state(&edges, &paths.nested)
    }

    fn state(
        &mut self,
        edges: &[(Step<'_>, StateId)],
        nested: &[&Hir],
    ) -> Result<StateId, OverBudget> {
        let (first_arc, first_epsilon) = (self.arcs.len(), self.epsilons.len());
        for &(step, next) in edges {
            if let Some(inner) = self.take_step(step, next, nested)? {
                self.epsilons.push(inner);
            }
        }
        let state = self.intern(first_arc, first_epsilon);
        self.arcs.truncate(first_arc);
        self.epsilons.truncate(first_epsilon);
        state
    }

    /// Adds the arcs that take `step` to `next`, or returns a state that does.
    fn take_step(
        &mut self,
        step: Step<'_>,
        next: StateId,
        nested: &[&Hir],
    ) -> Result<Option<StateId>, OverBudget> {
        match step {
            Step::Bytes(first, last) => self.arcs.push((first, last, next)),
            Step::ByteClass(class) => {
                self.is_trim &= !class.is_empty();
                self.arcs.extend(class.iter().map(|range| (range.start(), range.end(), next)));
            }
            Step::CharClass(class) if class.last().is_some_and(|last| last.end().is_ascii()) => {
                self.arcs.extend(class.iter().map(|r| (r.start() as u8, r.end() as u8, next)));
            }
            Step::CharClass(class) => return self.spellings(class, next).map(Some),
            Step::Epsilon => return Ok(Some(next)),
            Step::Look(number) => {
                let look = Look::from_repr(number).expect("the number came from an assertion");
                return self.assertion(Assertion::Pattern(look), next).map(Some);
            }
            Step::Nested(number) => {
                return Ok(Some(match nested[number].kind() {
                    HirKind::Repetition(repetition) => self.repeat(repetition, next)?,
                    _ => self.any_of([nested[number]], next)?,
                }));
            }
        }
        Ok(None)
    }

    fn spellings(
        &mut self,
        class: &[ClassUnicodeRange],
        next: StateId,
    ) -> Result<StateId, OverBudget> {
        // UTF-8 keeps the order of characters, so the paths come sorted.
        let mut paths = Paths::default();
        for spelling in class.iter().flat_map(|r| Utf8Sequences::new(r.start(), r.end())) {
            paths.steps.extend(spelling.as_slice().iter().map(|r| Step::Bytes(r.start, r.end)));
            paths.end_run();
        }
        self.budget.spend_steps(STEP_COST * paths.runs.len())?;
        self.follow(&paths, next)
    }

    fn repeat(&mut self, repetition: &Repetition, next: StateId) -> Result<StateId, OverBudget> {
        // Each byte of the shortest word needs a state, which refuses most huge counts at once.
        let shortest = repetition.sub.properties().minimum_len().unwrap_or(0);
        let states = shortest.saturating_mul(repetition.min as usize);
        let mut trial = *self.budget;
        trial.spend_bytes(states.saturating_mul(STATE_BYTES))?;

        let (body, mut needed, mut start) = ([&*repetition.sub], repetition.min, next);
        if let Some(most) = repetition.max {
            for _ in needed..most {
                let once_more = self.any_of(body, start)?;
                start = self.choice(&[once_more, next])?;
            }
        } else if *repetition.sub == Hir::dot(Dot::AnyByte) {
            start = self.any_bytes(next)?;
        } else {
            let again = self.add_state(0)?;
            let once = self.any_of(body, again)?;
            [once, next].into_iter().for_each(|target| self.built.nfa.add_epsilon(again, target));
            (start, needed) = if needed == 0 { (again, 0) } else { (once, needed - 1) };
        }
        (0..needed).try_fold(start, |next, _| self.any_of(body, next))
    }

    /// The state with the pending arcs and ε-arcs from these places on, which is added if new.
    fn intern(&mut self, first_arc: usize, first_epsilon: usize) -> Result<StateId, OverBudget> {
        let (arcs, epsilons) = (&self.arcs[first_arc..], &self.epsilons[first_epsilon..]);
        if let ([], &[only]) = (arcs, epsilons) {
            return Ok(only);
        }
        self.is_trim &= !arcs.is_empty() || !epsilons.is_empty();
        let hash = FxBuildHasher.hash_one((arcs, epsilons));
        if let Some(&known) = self.index.get(&hash)
            && self.built.nfa.epsilons(known) == epsilons
            && are_same(arcs, self.built.nfa.arcs(known))
        {
            return Ok(known);
        }
        let state = self.add_state(arcs.len() + epsilons.len())?;
        for &(first, last, target) in &self.arcs[first_arc..] {
            self.built.nfa.add_arc(state, first.into()..=last.into(), target);
        }
        for &target in &self.epsilons[first_epsilon..] {
            self.built.nfa.add_epsilon(state, target);
        }
        self.index.insert(hash, state);
        Ok(state)
    }

    fn add_state(&mut self, arcs: usize) -> Result<StateId, OverBudget> {
        self.budget.spend_bytes(STATE_BYTES + arcs * size_of::<NfaArc>())?;
        Ok(self.built.nfa.add_state())
    }
}
