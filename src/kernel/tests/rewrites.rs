//! The rewritten automata, through a runner that has chosen them.

use std::sync::Arc;

use fastrand::Rng;

use super::cases::*;
use crate::kernel::arch::Instructions;
use crate::kernel::rewrite::{Packed, without_utf8};
use crate::kernel::tape::{Direction, Tape};
use crate::kernel::{Kernel, Runner, Visits};

#[test]
fn a_narrowed_automaton_gives_way_to_each_new_script() {
    let texts = ["plain ", "words ", "größe ", "é ", "слово ", "plain ", "語 ", "a ", "€ ", "b "];
    for ((dfa, direction), &set) in
        heads(r"(\w+ )*").iter().flat_map(|head| sets().iter().map(move |set| (head, set)))
    {
        let runner = Runner::new(Arc::clone(dfa), *direction, set);
        let (marker, mut state) = (Visits::new(Arc::clone(dfa), dfa.start(), set), dfa.start());
        runner.assume_seen(1 << 20);
        marker.runner().assume_seen(1 << 20);
        for (index, text) in texts.into_iter().enumerate() {
            let bytes = text.repeat(5000 / text.len()).into_bytes();
            let next = oracle(dfa, state, runner.tape(&bytes));
            assert_eq!(runner.advance(state, &bytes), next, "{text}: {}", runner.describe());
            assert!(index != 1 || runner.describe().contains("narrowed"));
            assert!(index != 1 || !runner.describe().contains("settled into"), "one run survives");
            if *direction == Direction::Forward {
                let mut found = Vec::new();
                assert_eq!(marker.find(state, &bytes, 0, &mut found), next);
                assert_eq!(found, visits(dfa, state, &bytes, dfa.start()), "{text}");
            }
            assert_eq!(dfa.is_dead(next), index >= 8);
            state = next;
        }
    }
}

#[test]
fn packed_bytes_take_a_state_where_the_plain_loop_does() {
    let (mut rng, mut ran) = (Rng::with_seed(7), 0);
    let mut all = automata(&mut rng);
    all.extend(
        heads(r#"(?-u)([^",\r\n*]*,"[^"]*"\r?\n)*"#).map(|(dfa, _)| Arc::unwrap_or_clone(dfa)),
    );
    for (index, dfa) in all.into_iter().enumerate() {
        let direction = DIRECTIONS[index % 2];
        for packed in sets().iter().filter_map(|&set| Packed::new(&dfa, direction, set, |dfa| dfa))
        {
            for len in [256, 777] {
                let bytes = walk(&mut rng, &dfa, len, direction);
                let (tape, state) = (Tape { bytes: &bytes, direction }, any_state(&mut rng, &dfa));
                let (middle, rest) =
                    packed.with_packed(tape, |tape| oracle(&packed.automaton, state, tape));
                assert_eq!(oracle(&dfa, middle, rest), oracle(&dfa, state, tape));
                ran += 1;
            }
        }
    }
    assert!(ran > 50);
}

#[test]
fn bytes_that_are_packed_twice_keep_their_order() {
    let word = [[b'a'; 150].as_slice(), &[b'b'; 151]].concat().repeat(70);
    for (dfa, direction) in heads("(a{150}b{151})*") {
        for &set in &sets()[1..] {
            let runner = Runner::new(Arc::clone(&dfa), direction, set);
            runner.assume_seen(2 << 20);
            for _ in 0..4 {
                assert!(dfa.is_final(runner.advance(dfa.start(), &word)));
            }
            let way = runner.describe();
            assert!(way.contains("ce packed") || !matches!(set, Instructions::Model), "{way}");
            for edge in [150, 301, 10_083, word.len() - 151] {
                let mut word = word.clone();
                word.swap(edge - 1, edge);
                assert!(dfa.is_dead(runner.advance(dfa.start(), &word)), "{edge}");
            }
        }
    }
}

#[test]
fn utf8_is_taken_out_only_where_all_characters_are_alike() {
    let cases = [
        ("(?s).*", true),
        ("([^,]{3},)*", true),
        ("[^é]*", false),
        ("[^\u{10FFFF}]*", false),
        ("[^\u{D7FF}]*", false),
        ("(?s-u).*x", false),
    ];
    for (pattern, is_alike) in cases {
        for (dfa, direction) in heads(pattern) {
            assert_eq!(
                without_utf8(&dfa, direction, dfa.start(), 99).is_some(),
                is_alike,
                "{pattern}"
            );
        }
    }
}

#[test]
fn checking_utf8_apart_changes_no_state_wherever_a_block_ends() {
    let mut rng = Rng::with_seed(8);
    let flaws: [&[u8]; 8] = [
        b"",
        b",",
        b"\x80",
        b"\xC3",
        b"\xC0\xAF",
        b"\xED\xA0\x80",
        b"\xF4\x90\x80\x80",
        "é".as_bytes(),
    ];
    for (dfa, direction) in ["(?s).*", "([^,]{3},)*", "([^,]+,)*"].into_iter().flat_map(heads) {
        let runner = Runner::new(Arc::clone(&dfa), direction, Kernel::Auto);
        runner.assume_seen(1 << 18);
        for round in 0..48 {
            let letter = |at: usize| {
                if at % 4 == 3 { ',' } else { ['a', 'é', '語', '😀'][rng.usize(..4)] }
            };
            let mut bytes = String::from_iter((0..2400).map(letter)).into_bytes();
            let at = [rng.usize(..12), bytes.len() - rng.usize(..12), 3000][round % 3];
            bytes.splice(at..at, flaws[round % 8].iter().copied());
            let tape = runner.tape(&bytes);
            let (start, end) = (rng.usize(..6), tape.len() - rng.usize(..6));
            let state = oracle(&dfa, dfa.start(), tape.part(0..start));
            assert_eq!(
                runner.advance(state, tape.part(start..end).bytes),
                oracle(&dfa, state, tape.part(start..end))
            );
        }
        let is_used = runner.describe().contains("UTF-8");
        assert!(is_used || !runner.stock.instructions.has_vectors(), "{}", runner.describe());
    }
}
