//! Byte classes: bytes that an automaton cannot tell apart share a column.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::automaton::{ByteClasses, ByteDfa, Dfa, Nfa, StateId};

/// The runs of neighbouring bytes that no arc of a byte NFA tells apart.
pub fn classes_of(nfa: &Nfa) -> ByteClasses {
    let mut begins_class = [false; 257];
    for arc in nfa.states().flat_map(|state| nfa.arcs(state)) {
        begins_class[*arc.columns().start()] = true;
        begins_class[*arc.columns().end() + 1] = true;
    }
    let mut run: usize = 0;
    ByteClasses::by_key(|byte| {
        run += usize::from(begins_class[usize::from(byte)]);
        run
    })
}

/// A byte NFA with one column for each of [`classes_of`]. States keep their numbers.
pub fn narrow(nfa: &Nfa) -> (ByteClasses, Nfa) {
    let classes = classes_of(nfa);
    let class = |byte: &usize| classes.of(*byte as u8);
    let mut narrow = Nfa::with_states(classes.count(), nfa.state_count());
    nfa.starts().iter().for_each(|&start| narrow.add_start(start));
    for state in nfa.states() {
        narrow.set_final(state, nfa.is_final(state));
        nfa.epsilons(state).iter().for_each(|&target| narrow.add_epsilon(state, target));
        for arc in nfa.arcs(state) {
            let bytes = arc.columns();
            narrow.add_arc(state, class(bytes.start())..=class(bytes.end()), arc.target);
        }
    }
    (classes, narrow)
}

/// Merges equal columns, so that the classes are as few as can be. States keep their numbers.
pub fn merge_columns(classes: &ByteClasses, dfa: &Dfa) -> ByteDfa {
    let mut hashers: Vec<FxHasher> = vec![FxHasher::default(); dfa.width()];
    for state in dfa.states() {
        hashers.iter_mut().zip(dfa.row(state)).for_each(|(hasher, target)| target.hash(hasher));
    }
    let are_equal = |a: usize, b: usize| {
        hashers[a].finish() == hashers[b].finish()
            && dfa.states().all(|state| dfa.next(state, a) == dfa.next(state, b))
    };
    let first_equal =
        |column: usize| (0..column).find(|&other| are_equal(other, column)).unwrap_or(column);
    let firsts: Vec<usize> = (0..dfa.width()).map(first_equal).collect();

    let merged = ByteClasses::by_key(|byte| firsts[classes.of(byte)]);
    let kept: Vec<usize> = merged.representatives().iter().map(|&byte| classes.of(byte)).collect();
    let mut arcs: Vec<StateId> = Vec::with_capacity(dfa.state_count() * kept.len());
    for row in dfa.states().map(|state| dfa.row(state)) {
        arcs.extend(kept.iter().map(|&old| row[old]));
    }
    let finals = dfa.states().map(|state| dfa.is_final(state));
    ByteDfa::new(merged, Dfa::new(kept.len(), dfa.start(), arcs, finals.collect()))
}
