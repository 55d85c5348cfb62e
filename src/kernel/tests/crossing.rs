//! Whole blocks: in lanes that hand the state over, and by state maps.

use std::sync::Arc;

use fastrand::Rng;

use super::cases::*;
use super::lanes::all_lanes;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::cuts::{Anchor, Crossing, Starts, Workspace};
use crate::kernel::lanes::{Lanes, Rated};
use crate::kernel::maps::{Method, Monoid, shuffle, strides, tower};
use crate::kernel::sample::Sample;
use crate::kernel::table::Plain;
use crate::kernel::tape::{Direction, Marks, TILE, Tape};

fn crossing(lanes: Arc<dyn Lanes>, starts: Starts) -> Crossing {
    Crossing { rated: Rated::new(lanes), plain_cost: 5.0, starts }
}

#[test]
fn every_method_takes_every_state_where_the_plain_loop_does() {
    let mut rng = Rng::with_seed(3);
    let mut ran = [0; 4];
    for (index, dfa) in automata(&mut rng).into_iter().enumerate() {
        let (direction, plain, set) =
            (DIRECTIONS[index % 2], Plain::new(&dfa), sets()[index % sets().len()]);
        let is_small = dfa.classes().count() < 16;
        let methods: [Option<Arc<dyn Method>>; 4] = [
            is_small.then(|| strides(&dfa)).flatten(),
            (is_small && dfa.state_count() < 100).then(|| tower(&dfa, direction)).flatten(),
            Monoid::new(&dfa, direction, set, 300, 1 << 17).map(|monoid| Arc::new(monoid) as _),
            shuffle(&dfa, direction, set),
        ];
        for len in [0, 1, 5, 17, 100, 257, if index % 7 == 0 { 5001 } else { 700 }] {
            let bytes = walk(&mut rng, &dfa, len, direction);
            let tape = Tape { bytes: &bytes, direction };
            let firsts =
                [dfa.start(), any_state(&mut rng, &dfa), StateId::new(dfa.state_count() - 1)];
            for (ran, method) in ran.iter_mut().zip(&methods) {
                let Some(method) = method else { continue };
                let mut states = firsts;
                method.advance(&plain, &mut states, tape);
                assert_eq!(
                    states,
                    firsts.map(|state| oracle(&dfa, state, tape)),
                    "{}",
                    method.name()
                );
                *ran += 1;
            }
        }
    }
    assert!(ran.iter().all(|&count| count > 50), "{ran:?}");
}

#[test]
fn a_tower_keeps_the_order_of_its_bytes() {
    let mut rng = Rng::with_seed(7);
    for direction in DIRECTIONS {
        // Five states have at most 120 permutations, and few of them commute.
        let dfa = random_dfa(&mut rng, Shape::Permutation, 5, 3);
        let (tower, plain) = (tower(&dfa, direction).unwrap(), Plain::new(&dfa));
        for len in 0..100 {
            let bytes = walk(&mut rng, &dfa, len, direction);
            let (tape, mut states) =
                (Tape { bytes: &bytes, direction }, Vec::from_iter(dfa.states()));
            tower.advance(&plain, &mut states, tape);
            assert!(dfa.states().map(|state| oracle(&dfa, state, tape)).eq(states));
        }
    }
}

/// The starts are forced, whether or not they suit the automaton, so many hand-overs fail.
#[test]
fn the_hand_over_is_exact_however_the_starts_are_found() {
    let mut rng = Rng::with_seed(4);
    for (index, dfa) in automata(&mut rng).into_iter().map(Arc::new).enumerate() {
        let (direction, plain) = (DIRECTIONS[index % 2], Plain::new(&dfa));
        let bytes = walk(&mut rng, &dfa, 2000 + index, direction);
        let tape = Tape { bytes: &bytes, direction };
        let marked = (direction == Direction::Forward).then(|| dfa.run(dfa.start(), &bytes[..9]));
        let lanes =
            rng.choice(all_lanes(&dfa, direction, marked, sets()[index % sets().len()])).unwrap();
        let (byte, state) = (bytes[rng.usize(..2000)], any_state(&mut rng, &dfa));
        let guessed = Starts::Guessed(Anchor {
            byte,
            state,
            trial: 0,
            distance: 1.0,
            cycles: 0.0,
            lost: 0.0,
        });
        let mut space = Workspace::default();
        for starts in [1, 3]
            .map(|survivors| Starts::Survivors { survivors, distance: 8 })
            .into_iter()
            .chain([guessed, Starts::WarmedUp(TILE << (index % 4))])
        {
            let crossing = crossing(Arc::clone(&lanes), starts);
            let mut words = vec![0xAAAA; bytes.len().div_ceil(TILE)];
            let mut marks = marked
                .filter(|_| crossing.is_single())
                .map(|state| Marks { state, words: &mut words });
            let firsts =
                &[dfa.start(), any_state(&mut rng, &dfa)][..if marks.is_some() { 1 } else { 2 }];
            let mut states = firsts.to_vec();
            crossing.lay_out(&dfa, &plain, &mut space, &states, tape);
            crossing.run(&plain, &mut space, &mut states, tape, marks.as_mut());
            assert!(
                firsts.iter().map(|&state| oracle(&dfa, state, tape)).eq(states),
                "{}",
                crossing.name()
            );
            if let Some(Marks { state, words }) = marks {
                let found = (0..bytes.len() as u32)
                    .filter(|&at| words[at as usize / TILE] >> (at % 16) & 1 == 1);
                assert!(found.eq(visits(&dfa, dfa.start(), &bytes, state)), "{}", crossing.name());
            }
        }
    }
}

#[test]
fn one_bad_byte_is_found_on_each_side_of_every_lane_edge() {
    for (dfa, direction) in heads("(0011)*") {
        let plain = Plain::new(&dfa);
        for lanes in sets().iter().flat_map(|&set| all_lanes(&dfa, direction, None, set)) {
            let crossing = crossing(lanes, Starts::Survivors { survivors: 1, distance: 2 });
            let (mut bytes, mut space) = (b"0011".repeat(45), Workspace::default());
            for at in 0..=bytes.len() {
                // Either digit is in the alphabet, so only the state can tell that it is wrong.
                bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1);
                let (tape, mut states) = (Tape { bytes: &bytes, direction }, [dfa.start()]);
                crossing.lay_out(&dfa, &plain, &mut space, &states, tape);
                crossing.run(&plain, &mut space, &mut states, tape, None);
                assert_eq!(
                    dfa.is_final(states[0]),
                    at == bytes.len(),
                    "{} at {at}",
                    crossing.name()
                );
                bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1);
            }
        }
    }
}

#[test]
fn an_anchor_mostly_guesses_right_though_line_ends_stand_within_quotes() {
    let mut rng = Rng::with_seed(5);
    let [(dfa, direction), _] = heads(r#"(?-u)([a-z]{1,30},"[^"]{0,30}"\n)*"#);
    let dfa: &ByteDfa = &dfa;
    let mut word = |extra: &str| {
        String::from_iter(
            (0..rng.usize(1..30))
                .map(|_| rng.choice(Vec::from_iter(('a'..='z').chain(extra.chars()))).unwrap()),
        )
    };
    let text = String::from_iter((0..600).map(|_| format!("{},\"{}\"\n", word(""), word("\n,,"))));
    let (plain, tape) = (Plain::new(dfa), Tape { bytes: text.as_bytes(), direction });
    let anchor =
        Anchor::learn(dfa, &plain, &Sample::new(dfa, &plain, dfa.start(), tape, 4000).unwrap())
            .unwrap();
    assert_eq!(anchor.lost, 0.0);
    let starts = (4000..tape.len() - 1000).step_by(20 * TILE);
    let is_right = |&start: &usize| {
        let (moved, state) = anchor.cut(&plain, tape.split_at(start).1).unwrap();
        state == dfa.run(dfa.start(), &tape.bytes[..start + moved])
    };
    let right = starts.clone().filter(is_right).count();
    assert!(10 * right >= 9 * starts.len(), "{right} of {}", starts.len());
}
