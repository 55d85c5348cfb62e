//! The line DFA, which reads any number of lines and shows the selected ones by its state.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::LineRules;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::construct::{classes::merge_columns, minimize::minimize};

/// Where the line DFA stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    obverse: StateId,
    /// The verdict if the line ends here. After a CR it need not be that of `obverse`.
    accepted: bool,
    /// Whether the last byte ended a selected line.
    marked: bool,
}

/// Within a line this DFA follows `obverse`. A terminator leads back to the beginning, by one of
/// two twin states. The *marked* twin is entered exactly at the ends of selected lines; it is the
/// start state, and the only final one. The DFA is minimal.
pub fn line_dfa(obverse: &ByteDfa, rules: LineRules) -> ByteDfa {
    let classes = ByteClasses::by_key(|byte| {
        (obverse.classes().of(byte), byte == rules.terminator, byte == b'\r')
    });
    let beginning = |marked: bool| Position {
        obverse: obverse.start(),
        accepted: obverse.is_final(obverse.start()),
        marked,
    };
    let next = |from: Position, byte: u8| {
        if byte == rules.terminator {
            return beginning(from.accepted != rules.invert);
        }
        let target = obverse.next(from.obverse, byte);
        let (with, without) = (|| obverse.is_final(target), || obverse.is_final(from.obverse));
        let accepted = if byte == b'\r' { rules.final_cr.accepts(with, without) } else { with() };
        Position { obverse: target, accepted, marked: false }
    };

    // There are at most two positions for each obverse state, so no budget is needed.
    let mut positions: IndexSet<Position, FxBuildHasher> = IndexSet::from_iter([beginning(true)]);
    let mut arcs: Vec<StateId> = Vec::new();
    while let Some(&from) = positions.get_index(arcs.len() / classes.count()) {
        for &byte in classes.representatives() {
            arcs.push(StateId::new(positions.insert_full(next(from, byte)).0));
        }
    }
    let finals = positions.iter().map(|position| position.marked).collect();
    let dfa = Dfa::new(classes.count(), StateId::new(0), arcs, finals);
    merge_columns(&classes, &minimize(&dfa).dfa)
}

/// The DFA that accepts a text of whole lines when `line_dfa` selects every one of them.
pub fn all_selected(line_dfa: &ByteDfa, terminator: u8) -> ByteDfa {
    let classes = ByteClasses::by_key(|byte| (line_dfa.classes().of(byte), byte == terminator));
    let dead = StateId::new(line_dfa.state_count());
    let mut arcs: Vec<StateId> = Vec::new();
    for state in line_dfa.states() {
        arcs.extend(classes.representatives().iter().map(
            |&byte| match line_dfa.next(state, byte) {
                target if byte == terminator && !line_dfa.is_final(target) => dead,
                target => target,
            },
        ));
    }
    arcs.resize(arcs.len() + classes.count(), dead);
    let finals = line_dfa.states().map(|state| line_dfa.is_final(state)).chain([false]).collect();
    let dfa = Dfa::new(classes.count(), line_dfa.start(), arcs, finals);
    merge_columns(&classes, &minimize(&dfa).dfa)
}
