//! The constructions against naive oracles, on random automata and patterns.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{LIMIT, accepts, automaton, language, machine, machines, seeded, words};
use crate::Language;
use crate::automaton::{Dfa, StateId};
use crate::construct::budget::Budget;
use crate::construct::compile::Formula;
use crate::construct::double_reversal::{DoubleReversal, are_isomorphic};
use crate::construct::obverse::Obverse;
use crate::workbench::{Automaton, Comparison, Sheet, Style};

const LETTERS: &[&str] = &["a", "b", "a", "b", ""];

fn obverse(language: &Language) -> Obverse {
    Obverse::new(language, LIMIT).unwrap()
}

/// Moore's algorithm: a number for each state, the same for states that no word tells apart.
fn equivalence(dfa: &Dfa) -> Vec<usize> {
    let mut class: Vec<usize> = dfa.states().map(|state| dfa.is_final(state).into()).collect();
    for _ in dfa.states() {
        let key = |state: StateId| -> Vec<usize> {
            [state].iter().chain(dfa.row(state)).map(|state| class[state.index()]).collect()
        };
        let keys: Vec<Vec<usize>> = dfa.states().map(key).collect();
        class = keys.iter().map(|key| keys.iter().position(|k| k == key).unwrap()).collect();
    }
    class
}

fn is_minimal(dfa: &Dfa) -> bool {
    BTreeSet::from_iter(equivalence(dfa)).len() == dfa.state_count()
}

/// Patterns that mix characters of every length, raw bytes and assertions.
fn patterns() -> impl Strategy<Value = String> {
    let atoms =
        r"a b é € 😀 . [^a] [a-é] [^é€] (?s-u:.) (?-u:\xC3) (?-u:[\x80-\xBF]) (?-u:\b) (?m:$)";
    let atom = prop::sample::select(Vec::from_iter(atoms.split(' '))).prop_map(String::from);
    atom.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("(?:{a}|{b})")),
            inner.prop_map(|a| format!("(?:{a})*")),
        ]
    })
}

pub fn languages() -> impl Strategy<Value = Language> {
    (patterns(), patterns(), 0..6).prop_map(|(a, b, form)| {
        let (a, b) = (Language::pattern(&a).unwrap(), Language::pattern(&b).unwrap());
        match form {
            0 => a.and(b.anywhere()),
            1 => a.and_not(b),
            2 => a.anywhere(),
            3 => a.anywhere().and_not(b.anywhere()),
            _ => Language::union([a, b]),
        }
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_reverse_accepts_the_reversed_language_and_is_minimal(source in machines(6, LETTERS)) {
        let named = obverse(&language(&source)).named;
        let reverse = named.reversed(LIMIT).unwrap();
        prop_assert!(is_minimal(&reverse.dfa));
        let (forward, backward) = (named.to_machine(), reverse.to_machine());
        for mut word in words(&[b"a", b"b"], 5) {
            let expected = accepts(&source, &word);
            prop_assert_eq!(accepts(&forward, &word), expected);
            word.reverse();
            prop_assert_eq!(accepts(&backward, &word), expected);
        }
    }

    #[test]
    fn reversing_twice_is_partition_refinement(source in machines(7, LETTERS)) {
        let named = obverse(&language(&source)).named;
        let steps = DoubleReversal::new(&named, false, LIMIT).unwrap();
        // Both are numbered breadth first, so equal up to renaming is equal.
        prop_assert_eq!(&steps.again.dfa, &named.minimized().dfa);
        prop_assert!(is_minimal(&steps.again.dfa));
        let class = equivalence(&named.dfa);
        for members in &steps.merged {
            let alike = |state: &StateId| class[state.index()] == class[members[0].index()];
            prop_assert_eq!(members, &Vec::from_iter(named.dfa.states().filter(alike)));
        }
    }

    #[test]
    fn a_comparison_finds_the_shortest_differences(
        first in machines(4, LETTERS),
        second in machines(4, LETTERS),
    ) {
        let found = Comparison::of(&language(&first), &language(&second)).unwrap();
        let found = [found.only_in_first(), found.only_in_second()].map(|word| word.map(Vec::from));
        for (found, (a, b)) in found.into_iter().zip([(&first, &second), (&second, &first)]) {
            let differs = |word: &Vec<u8>| accepts(a, word) && !accepts(b, word);
            prop_assert!(found.iter().all(differs));
            let expected = words(&[b"a", b"b"], 5).into_iter().find(differs);
            prop_assert_eq!(found.filter(|word| word.len() <= 5), expected);
        }
    }

    #[test]
    fn a_trace_gives_the_verdict_wherever_it_is_cut(
        source in machines(4, &["a", "b", "ab", "aa", ""]),
        word in "[ab]{0,5}c?",
    ) {
        let (automaton, word) = (automaton(&source), word.as_bytes());
        let (mut sheet, expected) = (Sheet::new(Style::Text), accepts(&source, word));
        prop_assert_eq!(sheet.add_nfa_trace(&automaton, word).unwrap(), expected);
        // No symbol is longer than two letters, so the word has at least this many.
        for cut in 0..=word.len().div_ceil(2) {
            prop_assert_eq!(sheet.add_trace(&automaton, word, Some(cut)).unwrap(), expected);
        }
    }

    #[test]
    fn the_dfa_over_characters_agrees_with_the_dfa_over_bytes(source in languages()) {
        let bytes = |language: &Language| {
            Formula::new(language, LIMIT).unwrap().determinize(Budget::new(LIMIT)).unwrap()
        };
        let (obverse, expected) = (obverse(&source), bytes(&source));
        let machine = obverse.named.to_machine();
        prop_assert!(is_minimal(&obverse.named.dfa));
        prop_assert_eq!(&bytes(&language(&machine)), &expected);
        let automaton = Automaton::of(&source).unwrap();
        let pieces = ["a", "\n", "é", "😀"].map(str::as_bytes);
        for word in words(&[&pieces[..], &[b"\xC3", b"\xA9"]].concat(), 2) {
            let verdict = expected.is_final(expected.run(expected.start(), &word));
            prop_assert_eq!(accepts(&machine, &word), verdict);
            let traced = Sheet::new(Style::Text).add_trace(&automaton, &word, None);
            prop_assert_eq!(traced.unwrap(), verdict);
        }
    }
}

#[test]
fn the_isomorphism_check_can_fail() {
    let dfa = |finals: &[bool], arcs: &[(usize, &str, usize)]| {
        obverse(&language(&machine(finals, arcs))).named.dfa
    };
    let cycle = [(0, "a", 1), (1, "a", 2), (2, "a", 0)];
    let third = dfa(&[false, false, true], &cycle);
    let renamed = dfa(&[false, true, false], &[(0, "a", 2), (2, "a", 1), (1, "a", 0)]);
    assert!(are_isomorphic(&third, &renamed));
    assert!(!are_isomorphic(&third, &dfa(&[false, true, false], &cycle)));
    let other_arc = dfa(&[false, false, true], &[(0, "a", 1), (1, "a", 2), (2, "a", 1)]);
    assert!(!are_isomorphic(&third, &other_arc));
    // The same language is not enough.
    assert!(!are_isomorphic(&dfa(&[true; 3], &cycle), &dfa(&[true], &[(0, "a", 0)])));
}

#[test]
fn states_are_counted_in_characters() {
    let states = |language: Language| obverse(&language).named.rows().count();
    for (pattern, expected) in [("(?s).*main.*", 5), ("é€😀", 4), (r"\w{3}", 4), ("(?-u)é", 2)]
    {
        assert_eq!(states(Language::pattern(pattern).unwrap()), expected, "{pattern}");
    }
    assert_eq!(states(Language::pattern("€.😀").unwrap().anywhere()), 5);
    assert_eq!(states(Language::pattern(r"(?-u)\xC3\xFF").unwrap()), 3);
}
