//! Random automata.

use dual_dfa::{Language, Scanner};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::{MODES, check, expected};

/// A DFA over `abc` that starts in state 0, as a test knows it.
#[derive(Clone, Debug)]
struct Table {
    columns: Vec<Vec<usize>>,
    finals: Vec<bool>,
}

impl Table {
    fn accepts(&self, word: &[u8]) -> bool {
        self.finals
            [word.iter().fold(0, |state, byte| self.columns[usize::from(byte - b'a')][state])]
    }

    fn language(&self) -> Language {
        let mut text = String::new();
        for state in 0..self.finals.len() {
            for (column, symbol) in self.columns.iter().zip('a'..) {
                text += &format!("{state}\t{}\t{symbol}\n", column[state]);
            }
        }
        (0..self.finals.len())
            .filter(|&state| self.finals[state])
            .for_each(|state| text += &format!("{state}\n"));
        Language::automaton(text.as_bytes()).unwrap()
    }
}

/// Any table, a permutation automaton, or one whose last state loops on every letter.
fn tables() -> impl Strategy<Value = Table> {
    (1usize..9).prop_flat_map(|count| {
        let any_column = vec(0..count, count);
        let permutation = Just(Vec::from_iter(0..count)).prop_shuffle();
        let with_sink = any_column.clone().prop_map(move |mut column| {
            column[count - 1] = count - 1;
            column
        });
        let columns = prop_oneof![vec(any_column, 3), vec(permutation, 3), vec(with_sink, 3)];
        (columns, vec(any::<bool>(), count)).prop_map(|(columns, finals)| Table { columns, finals })
    })
}

fn words() -> impl Strategy<Value = Vec<u8>> {
    vec(b'a'..=b'c', 0..90)
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_heads_are_joinable_at_every_cut_exactly_when_the_word_is_accepted(table in tables(), word in words()) {
        let scanner = Scanner::new(&table.language()).unwrap();
        let (obverse, reverse) = (scanner.obverse().unwrap(), scanner.reverse().unwrap());
        for cut in 0..=word.len() {
            let head = obverse.run(obverse.start(), &word[..cut]);
            let tail = reverse.run(reverse.start(), &word[cut..]);
            prop_assert_eq!(reverse.joinable(head, tail), table.accepts(&word));
        }
    }

    #[test]
    fn every_mode_gives_the_verdict_and_both_ends_of_the_damage(
        table in tables(), word in words(), threads in 1usize..6, block_size in 1usize..9, has_accepting_sink: bool,
    ) {
        let mut language = table.language();
        let mut accepted = table.accepts(&word);
        if has_accepting_sink {
            language = Language::union([language, Language::literal("cabba").anywhere()]);
            accepted |= word.windows(5).any(|window| window == b"cabba");
        }
        for mode in MODES {
            let scanner = Scanner::builder().mode(mode).threads(threads).block_size(block_size).build(&language).unwrap();
            let expected = expected(scanner.obverse().unwrap(), &word);
            prop_assert_eq!(expected.is_none(), accepted);
            check(&scanner, &word, expected);
        }
    }

    #[test]
    fn a_lazy_scan_says_the_same(table in tables(), word in words(), block_size in 1usize..9) {
        let expected = expected(Scanner::new(&table.language()).unwrap().obverse().unwrap(), &word);
        let lazy = Scanner::builder().size_limit(0).block_size(block_size).build(&table.language()).unwrap();
        prop_assert!(lazy.obverse().is_err());
        check(&lazy, &word, expected);
    }

    #[test]
    fn a_lazy_scan_decides_products(a in tables(), b in tables(), c in tables(), word in words()) {
        let language = Language::union([a.language().and_not(b.language()), b.language().and(c.language())]);
        let accepted = if b.accepts(&word) { c.accepts(&word) } else { a.accepts(&word) };
        let verdict = Scanner::builder().size_limit(0).build(&language).unwrap().scan(&word);
        prop_assert_eq!(verdict.is_accepted(), accepted);
        prop_assert!(verdict.offset() >= Scanner::new(&language).unwrap().scan(&word).offset());
    }

    #[test]
    fn state_maps_compose(table in tables(), left in words(), right in words(), threads in 1usize..5) {
        let scanner = Scanner::builder().threads(threads).block_size(3).build(&table.language()).unwrap();
        let (dfa, whole) = (scanner.obverse().unwrap(), [&left[..], &right[..]].concat());
        let map = scanner.state_map(&left).unwrap().then(&scanner.state_map(&right).unwrap()).unwrap();
        for state in dfa.states() {
            prop_assert_eq!(map.apply(state), dfa.run(state, &whole));
        }
    }
}
