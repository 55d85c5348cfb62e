//! Two short ways to a format's automaton: from a function that steps, and from a pattern.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::Language;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use crate::construct::compile::Formula;

/// The DFA of the states that `step` reaches from `start`, where `None` is the dead state. `step`
/// is asked about one byte of each class.
pub(crate) fn tabulate<S: Copy + Eq + Hash>(
    classes: ByteClasses,
    start: S,
    step: impl Fn(S, u8) -> Option<S>,
    is_final: impl Fn(S) -> bool,
) -> ByteDfa {
    let mut states: IndexSet<Option<S>, FxBuildHasher> = IndexSet::from_iter([Some(start), None]);
    let mut arcs: Vec<StateId> = Vec::new();
    while let Some(&from) = states.get_index(arcs.len() / classes.count()) {
        arcs.extend(classes.representatives().iter().map(|&byte| {
            let target = from.and_then(|from| step(from, byte));
            StateId::new(target.map_or(1, |_| states.insert_full(target).0))
        }));
    }
    let finals = states.iter().map(|state| state.is_some_and(&is_final)).collect();
    let dfa = Dfa::new(classes.count(), StateId::new(0), arcs, finals);
    ByteDfa::new(classes, dfa)
}

/// The minimal DFA of a pattern, unless that is malformed or too large.
pub(crate) fn compile(pattern: &str) -> Option<ByteDfa> {
    let formula = Formula::new(&Language::pattern(pattern).ok()?, DEFAULT_SIZE_LIMIT).ok()?;
    formula.determinize(Budget::new(DEFAULT_SIZE_LIMIT)).ok()
}
