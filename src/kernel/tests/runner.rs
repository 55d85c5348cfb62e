//! What the rest of the library calls.

use std::sync::Arc;

use fastrand::Rng;

use super::cases::*;
use crate::Scanner;
use crate::automaton::StateId;
use crate::kernel::lanes::{Leg, plain_lanes};
use crate::kernel::tape::{TILE, Tape};
use crate::kernel::{Direction, Kernel, MapBuilder, Recovering, Runner, Trail, Visits};

#[test]
fn a_runner_agrees_with_the_plain_loop_whatever_it_chooses() {
    let mut rng = Rng::with_seed(5);
    for (index, dfa) in automata(&mut rng).into_iter().map(Arc::new).enumerate() {
        let (direction, set) = (DIRECTIONS[index % 2], *rng.choice(sets()).unwrap());
        let (runner, seen) =
            (Runner::new(Arc::clone(&dfa), direction, set), [0, 1 << 20, 1 << 19][index % 3]);
        runner.assume_seen(seen);
        let mut bytes = walk(&mut rng, &dfa, 5000 + index, direction);
        let marked = dfa.run(dfa.start(), &bytes);
        let marker = Visits::new(Arc::clone(&dfa), marked, set);
        marker.runner().assume_seen(seen);
        for _ in 0..2 {
            let tape = Tape { bytes: &bytes, direction };
            let last = oracle(&dfa, dfa.start(), tape);
            assert_eq!(runner.advance(dfa.start(), &bytes), last, "{}", runner.describe());
            if direction == Direction::Forward {
                let (expected, mut found) = (visits(&dfa, dfa.start(), &bytes, marked), Vec::new());
                assert_eq!(marker.find(dfa.start(), &bytes, 0, &mut found), last);
                assert_eq!(found, expected, "{}", marker.runner().describe());
                assert_eq!(marker.count(dfa.start(), &bytes), (last, expected.len()));
            }
            if dfa.state_count() < 200 {
                let mut runs = MapBuilder::new(&runner);
                runs.advance(&runner, &bytes);
                for state in [dfa.start(), any_state(&mut rng, &dfa), any_state(&mut rng, &dfa)] {
                    assert_eq!(runs.targets()[state.index()], oracle(&dfa, state, tape));
                }
            }
            bytes[rng.usize(..5000)] = rng.u8(..);
        }
    }
}

#[test]
fn the_input_decides_between_leaps_and_pairs() {
    let pattern = r"(?-u)((GET|POST|HEAD|DELETE|OPTIONS|CONNECT|TRACE) [a-z]+\n)*";
    for (dfa, direction) in heads(pattern) {
        for (len, way) in [(3, "two bytes a step"), (300, "leap")] {
            let runner = Runner::new(Arc::clone(&dfa), direction, sets()[1]);
            runner.assume_seen(1 << 20);
            let text = format!("POST {}\n", "x".repeat(len)).repeat(20_000 / len);
            let stock = &runner.stock;
            let sample = crate::kernel::sample::Sample::new(
                &dfa,
                &stock.plain,
                dfa.start(),
                runner.tape(text.as_bytes()),
                9000,
            );
            assert!(stock.lanes(1 << 20, sample.as_ref())[0].lanes.name().contains(way));
            assert!(dfa.is_final(runner.advance(dfa.start(), text.as_bytes())));
        }
    }
}

#[test]
fn a_recovering_run_reports_each_line_in_which_it_died() {
    let mut rng = Rng::with_seed(6);
    let [(dfa, _), _] = heads(r#"(?-u)([a-z]+,("[^"]*"|[0-9]{1,3})\n)*"#);
    for &set in sets() {
        let (lanes, mut trail) =
            (Recovering::new(Arc::clone(&dfa), dfa.start(), b'\n', set), Trail::default());
        lanes.expect(4 << 20);
        let mut state = dfa.start();
        for round in 0..30 {
            let row = |_| ["ab,12\n", "c,\"x\ny\"\n", "defghijklmnop,\"\"\n"][rng.usize(..3)];
            let mut bytes =
                String::from_iter((0..[1, 50, 400, 900, 20_000][round % 5]).map(row)).into_bytes();
            for _ in 0..[0, 0, 0, 0, 0, 1, 300][round % 7] {
                let at = rng.usize(..bytes.len());
                bytes[at] = b"\n\",!"[rng.usize(..4)];
            }
            bytes.extend(&b"a,1!"[..rng.usize(..9) % 5]);
            let (first, mut expected) = (state, Vec::new());
            for (at, &byte) in (0..).zip(&bytes) {
                state = dfa.next(state, byte);
                if byte == b'\n' && dfa.is_dead(state) {
                    expected.push(at);
                    state = dfa.start();
                }
            }
            expected.extend(dfa.is_dead(state).then_some(bytes.len() as u32));
            assert_eq!(lanes.run(first, &bytes, &mut trail), state);
            assert_eq!(trail.deaths(), expected, "{}", lanes.describe());
        }
    }
}

#[test]
fn states_past_sixteen_bits_keep_their_numbers() {
    let mut rng = Rng::with_seed(6);
    let dfa = Arc::new(random_dfa(&mut rng, Shape::Permutation, 70_000, 2));
    let bytes = walk(&mut rng, &dfa, 5000, Direction::Forward);
    let runner = Runner::new(Arc::clone(&dfa), Direction::Forward, Kernel::Auto);
    assert_eq!(runner.advance(dfa.start(), &bytes), dfa.run(dfa.start(), &bytes));
    let mut legs = [Leg::new(0..4096, StateId::new(69_999))];
    plain_lanes(&runner.stock.plain).run(runner.tape(&bytes), &mut legs, None);
    assert_eq!(legs[0].to, dfa.run(legs[0].from, &bytes[..4096]));
}

#[test]
fn skipping_stops_at_each_exit() {
    for pattern in ["(?-u)[^x]*", "(?-u)[^xy]*", "(?-u)[^xyz]*", "(?-u)[^wxyz]*"] {
        let dfa = Arc::new(Scanner::from_pattern(pattern).unwrap().obverse().unwrap().clone());
        for (direction, bad) in
            DIRECTIONS.into_iter().flat_map(|direction| b"wxyz".map(|bad| (direction, bad)))
        {
            let runner = Runner::new(Arc::clone(&dfa), direction, Kernel::Auto);
            for (len, at) in [(30, 0), (30, 29), (200, 100), (9000, 0), (9000, 3000), (9000, 8999)]
            {
                let mut bytes = vec![b'.'; len];
                bytes[runner.tape(&vec![0; len]).index(at, 1)] = bad;
                let expected = if pattern.contains(char::from(bad)) { at } else { len };
                assert_eq!(runner.until_sink(dfa.start(), &bytes), expected);
                assert_eq!(dfa.is_dead(runner.advance(dfa.start(), &bytes)), expected < len);
            }
        }
    }
}

#[test]
fn skipping_for_a_literal_or_over_a_range_misses_nothing() {
    let mut rng = Rng::with_seed(8);
    let mut skipped = [0; 2];
    for round in 0..120 {
        let word = |rng: &mut Rng, len| String::from_iter((0..len).map(|_| rng.char('a'..='c')));
        let literal = word(&mut rng, [2, 3, 4, 7, 15, 16, 17, 30][round % 8]);
        let pattern = match round % 5 {
            0 => format!("(?s-u).*{literal}.*"),
            1 => format!("(?s-u).*{literal}"),
            2 => format!("(?s-u).*{literal}[ab]c.*{literal}.*"),
            3 => format!("(?s-u).*({literal}|{literal}{literal}x|a{literal}b)"),
            _ => format!("([x-z]|{literal})*"),
        };
        let dfa = Arc::new(Scanner::from_pattern(&pattern).unwrap().obverse().unwrap().clone());
        let (direction, set) = (DIRECTIONS[rng.usize(..2)], *rng.choice(sets()).unwrap());
        let runner = Runner::new(Arc::clone(&dfa), direction, set);
        for _ in 0..12 {
            let mut bytes: Vec<u8> = Vec::new();
            for _ in 0..3 {
                let filler = rng.choice([0, 1, 31, 255, 512, 4200]).unwrap() + rng.usize(..3);
                bytes.extend((0..filler).map(|_| rng.u8(b'x'..=b'z')));
                for _ in 0..rng.usize(..4) {
                    let part =
                        &literal.as_bytes()[..rng.usize(..2 * literal.len()).min(literal.len())];
                    bytes.extend(part.iter().chain(&b"w{"[rng.usize(..20).min(2)..]));
                }
            }
            let last = dfa.run(dfa.start(), &bytes);
            if direction == Direction::Backward {
                bytes.reverse();
            }
            assert_eq!(runner.advance(dfa.start(), &bytes), last, "{pattern}");
            // The promise itself, which a wrong state that happens to heal would hide.
            let tape = runner.tape(&bytes);
            let distance = runner.stock.skip(dfa.start(), tape);
            let end = tape.len().min(distance + TILE);
            assert_eq!(
                oracle(&dfa, dfa.start(), tape.part(distance..end)),
                oracle(&dfa, dfa.start(), tape.part(0..end)),
                "{pattern}"
            );
            // A search for single bytes would have stopped sooner.
            let sooner = runner.stock.plain.loops_for(dfa.start(), tape);
            skipped[usize::from(round % 5 == 4)] += usize::from(distance > sooner);
        }
    }
    assert!(skipped.iter().all(|&count| count > 50), "{skipped:?}");
}

#[test]
fn a_map_is_given_up_soon_where_runs_never_merge_but_not_while_they_do() {
    let bytes = vec![b'a'; 4000];
    for (pattern, merges) in [("(a{2000})*", false), ("a{0,2000}", true)] {
        let dfa = Scanner::from_pattern(pattern).unwrap().obverse().unwrap().clone();
        let runner = Runner::new(Arc::new(dfa), Direction::Forward, Kernel::Portable);
        // The allowance would cover stepping every run to the end.
        assert_eq!(MapBuilder::new(&runner).advance_within(&runner, &bytes, 3e7), merges);
        assert!(MapBuilder::new(&runner).advance_within(&runner, &bytes, f32::INFINITY));
    }
}
