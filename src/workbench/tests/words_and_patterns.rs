//! Lists of words, counts, patterns and completions against a search of every word.

use proptest::prelude::*;

use super::properties::languages;
use super::{accepts, automaton, machines, seeded, words};
use crate::Language;
use crate::workbench::{Automaton, Comparison, FileFormat, Relation};

const LABELS: &[&str] = &["a", "b", "é", "a", "b", "ab", ""];
const LETTERS: [&[u8]; 3] = [b"a", b"b", "é".as_bytes()];

fn is_same(first: &Language, second: &Language) -> bool {
    Comparison::of(first, second).unwrap().relation() == Relation::Equal
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn words_come_in_order_and_are_counted(source in machines(5, LABELS)) {
        let mut expected = words(&LETTERS, 4);
        expected.retain(|word| accepts(&source, word));
        let automaton = automaton(&source);
        prop_assert_eq!(&Vec::from_iter(automaton.words().unwrap().up_to(4)), &expected);
        let mut counts = automaton.counts().unwrap();
        for length in 0..=4 {
            let has_length = |word: &&Vec<u8>| str::from_utf8(word).unwrap().chars().count() == length;
            let count = expected.iter().filter(has_length).count() as u128;
            prop_assert_eq!(counts.next().unwrap_or_default().to_u128(), Some(count));
        }
        // Without a cycle, no path has more than four arcs, of at most two letters.
        let has_long_word = automaton.counts().unwrap().nth(9).is_some();
        prop_assert_eq!(automaton.words().unwrap().is_finite(), !has_long_word);
    }

    #[test]
    fn the_complement_has_the_other_words_over_the_alphabet(source in machines(5, &["a", "b", ""])) {
        let mut expected = words(&[b"a", b"c"], 4);
        expected.retain(|word| !accepts(&source, word));
        let rest = automaton(&source).with_alphabet("ac").unwrap().complement().unwrap();
        prop_assert_eq!(Vec::from_iter(rest.words().unwrap().up_to(4)), expected);
    }

    #[test]
    fn a_completed_dfa_has_every_arc_and_the_same_words(source in machines(5, LABELS)) {
        let machine = automaton(&source).completed().unwrap().machine;
        prop_assert!(machine.is_deterministic());
        prop_assert!(machine.nfa.states().all(|q| machine.cells(q).len() == machine.symbols.len()));
        for word in words(&LETTERS, 3) {
            prop_assert_eq!(accepts(&machine, &word), accepts(&source, &word));
        }
    }

    #[test]
    fn a_pattern_has_the_language_of_its_automaton(source in machines(6, LABELS)) {
        let automaton = automaton(&source);
        let regex = automaton.write(FileFormat::Regex).unwrap();
        let back = Language::pattern(regex.text().trim_end()).unwrap();
        prop_assert!(is_same(&back, &automaton.language()), "{}", regex.text());
        let textbook = automaton.write(FileFormat::Textbook).unwrap();
        let back = Language::textbook(textbook.text()).unwrap();
        prop_assert!(is_same(&back, &automaton.language()), "{}", textbook.text());
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_pattern_holds_classes_and_raw_bytes(source in languages()) {
        let regex = Automaton::of(&source).unwrap().write(FileFormat::Regex).unwrap();
        let back = Language::pattern(regex.text().trim_end()).unwrap();
        prop_assert!(is_same(&back, &source), "{}", regex.text());
    }
}
