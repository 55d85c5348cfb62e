//! Each kind of lanes by itself.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::cases::*;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::{Instructions, low_bit_pairs};
use crate::kernel::lanes::*;
use crate::kernel::table::{PairClasses, Plain};
use crate::kernel::tape::{Direction, Marks, TILE, Tape};
use crate::kernel::{Kernel, for_each_batch, push_places};

/// The scalar lanes for the portable set, and for another set those that need vectors.
pub fn all_lanes(
    dfa: &Arc<ByteDfa>,
    direction: Direction,
    marked: Option<StateId>,
    set: Instructions,
) -> Vec<Arc<dyn Lanes>> {
    let (plain, mut all) = (Plain::new(dfa), vector_lanes(dfa, set));
    all.extend(leap_lanes(dfa, &plain, marked, set));
    if !set.has_vectors() {
        all.push(plain_lanes(&plain));
        all.extend(linked_lanes(dfa));
        all.extend(pair_lanes(dfa, direction, marked, b"a sample").map(|lanes| lanes as _));
    }
    all
}

/// The name without its counts.
fn kind(lanes: &dyn Lanes) -> String {
    let name = lanes.name();
    Vec::from_iter(name.split(' ').filter(|word| word.parse::<usize>().is_err())).join(" ")
}

#[test]
fn every_kind_of_lanes_runs_legs_of_unequal_lengths() {
    let (mut rng, mut kinds) = (Rng::with_seed(1), BTreeSet::new());
    for (index, dfa) in automata(&mut rng).into_iter().map(Arc::new).enumerate() {
        let direction = DIRECTIONS[index % 2];
        let bytes = walk(&mut rng, &dfa, index % 64 + 24 * TILE, direction);
        let tape = Tape { bytes: &bytes, direction };
        for lanes in sets().iter().flat_map(|&set| all_lanes(&dfa, direction, None, set)) {
            kinds.insert(kind(&*lanes));
            let count = if rng.bool() { lanes.width() } else { rng.usize(1..lanes.width()) };
            let longest = if lanes.width() > 16 { 2 } else { 18 };
            let leg = |_| {
                let start = rng.usize(..=6);
                Leg::new(
                    start * TILE..(start + rng.usize(1..=longest)) * TILE,
                    any_state(&mut rng, &dfa),
                )
            };
            let mut legs: Vec<Leg> = (0..count).map(leg).collect();
            lanes.run(tape, &mut legs, None);
            for leg in legs {
                assert_eq!(
                    leg.to,
                    oracle(&dfa, leg.from, tape.part(leg.range())),
                    "{}",
                    lanes.name()
                );
            }
        }
    }
    // Three scalar kinds, and for each set of vectors three layouts and leaps.
    assert_eq!(kinds.len(), 3 + 4 * (sets().len() - 1), "{kinds:?}");
}

#[test]
fn every_kind_of_lanes_marks_each_visit() {
    let mut rng = Rng::with_seed(2);
    let sizes = [
        (Shape::Any, 3, 4),
        (Shape::Sparse, 20, 20),
        (Shape::Any, 300, 2),
        (Shape::Any, 9, 30),
        (Shape::Looping, 5, 40),
    ];
    for (shape, count, width) in sizes {
        let dfa = Arc::new(random_dfa(&mut rng, shape, count, width));
        let bytes = walk(&mut rng, &dfa, 256 * TILE, Direction::Forward);
        let marked = dfa.run(dfa.start(), &bytes[..100]);
        for lanes in
            sets().iter().flat_map(|&set| all_lanes(&dfa, Direction::Forward, Some(marked), set))
        {
            let len = bytes.len().div_ceil(lanes.width()).next_multiple_of(TILE) + TILE;
            let leg = |start| {
                Leg::new(start..bytes.len().min(start + len), dfa.run(dfa.start(), &bytes[..start]))
            };
            let mut legs: Vec<Leg> = (0..bytes.len()).step_by(len).map(leg).collect();
            // The second time, no cell of a table of pairs is empty.
            for _ in 0..2 {
                let mut words = vec![0xAAAA; bytes.len() / TILE];
                let tape = Tape { bytes: &bytes, direction: Direction::Forward };
                lanes.run(tape, &mut legs, Some(&mut Marks { state: marked, words: &mut words }));
                let is_set = |&at: &u32| words[at as usize / TILE] >> (at % 16) & 1 == 1;
                let found: Vec<u32> = (0..bytes.len() as u32).filter(is_set).collect();
                assert_eq!(found, visits(&dfa, dfa.start(), &bytes, marked), "{}", lanes.name());
            }
        }
    }
}

#[test]
fn one_exit_is_seen_at_every_place_and_alignment() {
    for (dfa, direction) in heads("(?-u)([^x]*x[^x]*x)*[^x]*") {
        for lanes in sets()
            .iter()
            .flat_map(|&set| all_lanes(&dfa, direction, None, set))
            .filter(|lanes| lanes.width() < 16)
        {
            for (shift, at) in (0..10 * TILE).map(|at| (at * 7 % 64, at)) {
                let mut bytes = vec![0xE9; shift + 10 * TILE];
                bytes[shift + at] = b'x';
                let mut legs = [Leg::new(0..10 * TILE, dfa.start())];
                lanes.run(Tape { bytes: &bytes[shift..], direction }, &mut legs, None);
                assert_eq!(legs[0].to, dfa.next(dfa.start(), b'x'), "{} at {at}", lanes.name());
            }
        }
    }
}

#[test]
fn a_table_of_pairs_starts_afresh_when_it_is_full_and_gives_up_when_that_goes_on() {
    let mut rng = Rng::with_seed(3);
    let dfa = Arc::new(random_dfa(&mut rng, Shape::Permutation, 3000, 30));
    let lanes = pair_lanes(&dfa, Direction::Forward, None, &[]).unwrap();
    assert!(!lanes.holds(3000));
    let bytes: Vec<u8> = (0..8 << 12).map(|_| rng.u8(..)).collect();
    let tape = Tape { bytes: &bytes, direction: Direction::Forward };
    let mut legs: Vec<Leg> = (0..8)
        .map(|lane| Leg::new(lane << 12..(lane + 1) << 12, any_state(&mut rng, &dfa)))
        .collect();
    let expected: Vec<StateId> =
        legs.iter().map(|leg| dfa.run(leg.from, &bytes[leg.range()])).collect();
    let runs = (0..200).position(|_| {
        lanes.run(tape, &mut legs, None);
        assert!(legs.iter().map(|leg| &leg.to).eq(&expected));
        lanes.step_cost_for(1).is_none()
    });
    assert!(runs > Some(1));
}

#[test]
fn pairs_share_a_class_exactly_when_they_act_alike() {
    let mut rng = Rng::with_seed(4);
    let mut all = automata(&mut rng);
    all.retain(|dfa| dfa.state_count() * dfa.classes().count().pow(2) < 20_000);
    all.push(ByteDfa::clone(&heads("([^,]{1,9},(ab|[0-9]{3})\n)*")[0].0));
    for dfa in &all {
        let (table, marked) = (dfa.dfa(), rng.bool().then(|| any_state(&mut rng, dfa)));
        let classes = PairClasses::new(table, marked, 1024).unwrap();
        let (mut effects, mut both) = (BTreeSet::new(), BTreeSet::new());
        for (a, b) in (0..table.width()).flat_map(|a| (0..table.width()).map(move |b| (a, b))) {
            let middles = dfa.states().map(|state| table.next(state, a));
            let effect: Vec<_> =
                middles.map(|middle| (Some(middle) == marked, table.next(middle, b))).collect();
            effects.insert(effect.clone());
            both.insert((classes.of(a, b), effect));
        }
        let used: BTreeSet<usize> = both.iter().map(|&(class, _)| class).collect();
        assert_eq!([effects.len(), both.len(), used.len()], [classes.count(); 3]);
        assert!(
            classes.count() == 1 || PairClasses::new(table, marked, classes.count() - 1).is_none()
        );
    }
}

#[test]
fn masks_have_a_bit_for_each_needle() {
    let mut rng = Rng::with_seed(5);
    let kernels = [Kernel::Portable, Kernel::Avx2, Kernel::Auto];
    let lens = (0..200).chain([4095, 4096, 4097, 9000]);
    for (len, kernel) in lens.flat_map(|len| kernels.map(|kernel| (len, kernel))) {
        let bytes: Vec<u8> = (0..len).map(|_| [0, 1, 0xFF][rng.usize(..3)]).collect();
        let mut found = [Vec::new(), Vec::new()];
        for_each_batch(kernel, &bytes, [0, 0xFF], |offset, [zeros, ones]| {
            push_places::<2>(offset, zeros, &mut found[0]);
            push_places::<8>(offset, ones, &mut found[1]);
        });
        let found = found.map(|places| Vec::from_iter(places.into_iter().map(|at| at as usize)));
        assert_eq!(
            found,
            [0, 0xFF].map(|needle| Vec::from_iter((0..len).filter(|&at| bytes[at] == needle)))
        );
        let eight = rng.u64(..).to_le_bytes();
        assert_eq!(
            low_bit_pairs(&eight),
            eight.iter().rfold(0, |bits, byte| bits << 2 | u16::from(byte & 3))
        );
    }
}

#[test]
fn short_lanes_are_exact_wherever_separators_stand() {
    let mut rng = Rng::with_seed(6);
    for pattern in
        [r#"(?-u)((\w*|"[^"]*")(,(\w*|"[^"]*")){3}\n)*"#, r"((one|two|three|four|five)[ \n])*"]
    {
        let [(dfa, direction), _] = heads(pattern);
        let plain = Plain::new(&dfa);
        let short = ShortLanes::new(&dfa, &plain).unwrap();
        for _ in 0..150 {
            let (mut bytes, mut state, len) = (Vec::new(), dfa.start(), rng.usize(400..1200));
            let alphabet =
                [b"onetwhrfuiv, \n\"".repeat(rng.usize(1..9)), b"\n\"".repeat(rng.usize(..9))]
                    .concat();
            while bytes.len() < len {
                let byte = alphabet[rng.usize(..alphabet.len())];
                if !dfa.is_dead(dfa.next(state, byte)) {
                    bytes.push(byte);
                    state = dfa.next(state, byte);
                }
            }
            bytes.get_mut(rng.usize(..2 * len)).into_iter().for_each(|byte| *byte = b'"');
            let tape = Tape { bytes: &bytes, direction };
            assert_eq!(short.run(&plain, dfa.start(), tape), dfa.run(dfa.start(), &bytes));
        }
    }
}
