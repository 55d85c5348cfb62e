//! Every kernel, in both directions, against the plain loop over the DFA itself.

use std::sync::Arc;

use fastrand::Rng;

use super::guess::Guesser;
use super::lanes::{Job, Marks};
use super::monoid::Monoid;
use super::pairs::Pairs;
use super::settled::{Settled, Starts, Workspace};
use super::strides::strides;
use super::tables::{Method, Tables, all_lanes};
use super::tape::{TILE, Tape};
use super::{Direction, Kernel, Runner, Runs};
use crate::Scanner;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

fn kernels() -> Vec<Kernel> {
    let all = [Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon];
    let here: Vec<Kernel> = all.into_iter().filter(|kernel| kernel.is_available()).collect();
    // Under emulation, this shows that the suite ran the kernels that it was meant to.
    if let Ok(expected) = std::env::var("DUAL_DFA_EXPECT_KERNELS") {
        assert_eq!(here.iter().map(Kernel::to_string).collect::<Vec<_>>().join(","), expected);
    }
    here
}

fn oracle(dfa: &ByteDfa, state: StateId, tape: Tape<'_>) -> StateId {
    let mut bytes = tape.bytes.to_vec();
    if tape.direction == Direction::Backward {
        bytes.reverse();
    }
    dfa.run(state, &bytes)
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Any,
    Permutation,
    Counter,
    /// Most arcs lead to a sink, as in real formats.
    Sparse,
}

fn random_dfa(rng: &mut Rng, shape: Shape, count: usize, width: usize) -> ByteDfa {
    let mut class_of: Vec<usize> = (0..256).map(|byte| byte % width).collect();
    rng.shuffle(&mut class_of);
    if width < 100 && rng.bool() {
        // As in most ASCII formats, the high bytes are all alike.
        class_of = (0..256).map(|byte| byte.min(127) % width).collect();
        rng.shuffle(&mut class_of[..127]);
    }
    let classes = ByteClasses::by_key(|byte| class_of[usize::from(byte)]);
    let mut arcs = vec![StateId::new(0); count * width];
    for class in 0..width {
        let mut permutation: Vec<usize> = (0..count).collect();
        rng.shuffle(&mut permutation);
        for state in 0..count {
            arcs[state * width + class] = StateId::new(match shape {
                Shape::Any => rng.usize(..count),
                Shape::Permutation => permutation[state],
                Shape::Counter => (state + class) % count,
                Shape::Sparse
                    if state + 1 < count && (class == state % width || rng.usize(..width) < 2) =>
                {
                    rng.usize(..count - 1)
                }
                Shape::Sparse => count - 1,
            });
        }
    }
    ByteDfa::new(
        classes,
        Dfa::new(width, StateId::new(0), arcs, (0..count).map(|_| rng.bool()).collect()),
    )
}

/// Sizes on both sides of every limit of a vector table.
fn automata(rng: &mut Rng) -> Vec<ByteDfa> {
    let sizes = [
        (1, 1),
        (2, 2),
        (10, 3),
        (11, 11),
        (16, 8),
        (17, 15),
        (20, 16),
        (43, 3),
        (64, 4),
        (65, 30),
        (128, 2),
        (128, 9),
        (129, 5),
        (256, 7),
        (257, 3),
        (5, 256),
        (40, 100),
        (1100, 4),
    ];
    let shapes = [Shape::Any, Shape::Permutation, Shape::Counter, Shape::Sparse];
    sizes
        .iter()
        .flat_map(|&size| shapes.map(|shape| (shape, size)))
        .map(|(shape, (count, width))| random_dfa(rng, shape, count, width))
        .collect()
}

/// Random bytes that keep the run from the start out of the sinks as far as they can.
fn walk(rng: &mut Rng, dfa: &ByteDfa, len: usize, direction: Direction) -> Vec<u8> {
    let is_sink: Vec<bool> = dfa.states().map(|state| dfa.dfa().is_sink(state)).collect();
    let mut state = dfa.start();
    let mut bytes: Vec<u8> = Vec::new();
    for _ in 0..len {
        let first = rng.u8(..);
        let mut choices =
            (0..=if is_sink[state.index()] { 0 } else { 255 }).map(|step| first.wrapping_add(step));
        let byte = choices.find(|&byte| !is_sink[dfa.next(state, byte).index()]).unwrap_or(first);
        state = dfa.next(state, byte);
        bytes.push(byte);
    }
    if direction == Direction::Backward {
        bytes.reverse();
    }
    bytes
}

fn any_state(rng: &mut Rng, dfa: &ByteDfa) -> StateId {
    StateId::new(rng.usize(..dfa.state_count()))
}

fn visits(dfa: &ByteDfa, mut state: StateId, bytes: &[u8], marked: StateId) -> Vec<u32> {
    let leads_in = |&index: &u32| {
        state = dfa.next(state, bytes[index as usize]);
        state == marked
    };
    (0..bytes.len() as u32).filter(leads_in).collect()
}

#[test]
fn every_kind_of_lanes_runs_jobs_of_unequal_lengths() {
    let mut rng = Rng::with_seed(1);
    let mut layouts = std::collections::BTreeSet::new();
    for (dfa, kernel) in automata(&mut rng)
        .iter()
        .flat_map(|dfa| kernels().into_iter().map(move |kernel| (dfa, kernel)))
    {
        for lanes in all_lanes(dfa, &super::plain::Plain::new(dfa), kernel) {
            layouts.insert(
                lanes
                    .name()
                    .split(' ')
                    .filter(|word| word.parse::<u32>().is_err())
                    .collect::<String>(),
            );
            for direction in DIRECTIONS {
                let bytes = walk(&mut rng, dfa, 7 + 8 * TILE, direction);
                let tape = Tape { bytes: &bytes, direction };
                let count = if rng.bool() { lanes.width() } else { rng.usize(1..lanes.width()) };
                let job = |_| {
                    let start = rng.usize(..6);
                    Job::new(
                        start * TILE..(start + rng.usize(1..=3)) * TILE,
                        any_state(&mut rng, dfa),
                    )
                };
                let mut jobs: Vec<Job> = (0..count).map(job).collect();
                lanes.run(tape, &mut jobs, None);
                for job in jobs {
                    assert_eq!(
                        job.to,
                        oracle(dfa, job.from, tape.part(job.range())),
                        "{}",
                        lanes.name()
                    );
                }
            }
        }
    }
    assert_eq!(layouts.len(), 1 + 3 * (kernels().len() - 1), "{layouts:?}");
}

#[test]
fn every_kind_of_lanes_marks_each_visit() {
    let mut rng = Rng::with_seed(2);
    for (shape, count, width) in [(Shape::Any, 3, 4), (Shape::Sparse, 20, 20), (Shape::Any, 300, 2)]
    {
        let dfa = random_dfa(&mut rng, shape, count, width);
        for lanes in kernels()
            .into_iter()
            .flat_map(|kernel| all_lanes(&dfa, &super::plain::Plain::new(&dfa), kernel))
        {
            let bytes = walk(&mut rng, &dfa, lanes.width() * 2 * TILE, Direction::Forward);
            let job =
                |start| Job::new(start..start + 2 * TILE, dfa.run(dfa.start(), &bytes[..start]));
            let mut jobs: Vec<Job> = (0..bytes.len()).step_by(2 * TILE).map(job).collect();
            let (marked, mut words) =
                (dfa.run(dfa.start(), &bytes), vec![0xAAAA; bytes.len() / TILE]);
            lanes.run(
                Tape { bytes: &bytes, direction: Direction::Forward },
                &mut jobs,
                Some(&mut Marks { state: marked, words: &mut words }),
            );
            let found: Vec<u32> = (0..bytes.len() as u32)
                .filter(|&at| words[at as usize / TILE] >> (at % 16) & 1 == 1)
                .collect();
            assert_eq!(found, visits(&dfa, dfa.start(), &bytes, marked), "{}", lanes.name());
        }
    }
}

#[test]
fn every_method_takes_every_state_where_the_plain_loop_does() {
    let mut rng = Rng::with_seed(3);
    let mut ran = [0; 3];
    for (index, dfa) in automata(&mut rng).into_iter().enumerate() {
        let direction = DIRECTIONS[(index + index / 4) % 2];
        let plain = super::plain::Plain::new(&dfa);
        let mut methods: Vec<(usize, Arc<dyn Method>)> = Vec::new();
        methods.extend(
            (dfa.classes().count() < 16).then(|| strides(&dfa)).flatten().map(|method| (0, method)),
        );
        for kernel in kernels() {
            methods.extend(
                Monoid::new(&dfa, kernel, 300, 1 << 18).map(|monoid| (1, Arc::new(monoid) as _)),
            );
            methods.extend(
                kernel
                    .vector_kernels()
                    .and_then(|all| all.shuffle(&dfa, direction))
                    .map(|method| (2, method)),
            );
        }
        for len in [0, 1, 5, 17, 100, 257, if index % 5 == 0 { 9001 } else { 700 }] {
            let bytes = walk(&mut rng, &dfa, len, direction);
            let tape = Tape { bytes: &bytes, direction };
            let firsts =
                [dfa.start(), any_state(&mut rng, &dfa), StateId::new(dfa.state_count() - 1)];
            for (kind, method) in &methods {
                let mut states = firsts;
                method.advance(&plain, &mut states, tape);
                assert_eq!(
                    states,
                    firsts.map(|state| oracle(&dfa, state, tape)),
                    "{}",
                    method.name()
                );
                ran[*kind] += 1;
            }
        }
    }
    assert!(ran[0] > 0 && ran[1] > 0 && (ran[2] > 0) == (kernels().len() > 1));
}

/// The starts are forced, whether or not they suit the automaton, so many hand-overs fail.
#[test]
fn the_hand_over_is_exact_however_the_starts_are_found() {
    let mut rng = Rng::with_seed(4);
    let mut reread = 0;
    for (index, dfa) in automata(&mut rng).into_iter().enumerate() {
        let (direction, dfa) = (DIRECTIONS[(index + index / 4) % 2], Arc::new(dfa));
        let tables = Tables::new(Arc::clone(&dfa), direction, kernels()[index % kernels().len()]);
        let sample = walk(&mut rng, &dfa, 1500, direction);
        let guesser = Guesser::new(&tables, dfa.start(), Tape { bytes: &sample, direction }).map(
            |mut guesser| {
                guesser.warm_up = TILE;
                Starts::Guessed(guesser)
            },
        );
        let mut space = Workspace::default();
        for starts in [1, 3]
            .map(|survivors| Starts::Survivors { survivors, distance: 8 })
            .into_iter()
            .chain(guesser)
        {
            let settled = Settled { lanes: tables.fastest_lanes(u64::MAX), starts };
            let bytes = walk(&mut rng, &dfa, 2500 + index, direction);
            let tape = Tape { bytes: &bytes, direction };
            let firsts = [any_state(&mut rng, &dfa), dfa.start()];
            let mut states = firsts;
            settled.lay_out(&tables, &mut space, &states, tape);
            reread += settled.run(&tables.plain, &mut space, &mut states, tape, None);
            assert_eq!(states, firsts.map(|state| oracle(&dfa, state, tape)), "{}", settled.name());
        }
    }
    assert!(reread > 0);
}

#[test]
fn a_runner_agrees_with_the_plain_loop_whatever_it_plans() {
    let mut rng = Rng::with_seed(5);
    for (index, dfa) in automata(&mut rng).into_iter().enumerate() {
        let (direction, dfa) = (DIRECTIONS[(index + index / 4) % 2], Arc::new(dfa));
        let runner = Runner::new(Arc::clone(&dfa), direction, kernels()[index % kernels().len()]);
        runner.assume_seen([0, 1 << 20, 1 << 16][index % 3]);
        let mut bytes = walk(&mut rng, &dfa, 9000 + index, direction);
        for _ in 0..2 {
            let tape = Tape { bytes: &bytes, direction };
            let last = oracle(&dfa, dfa.start(), tape);
            assert_eq!(runner.advance(dfa.start(), &bytes), last, "{}", runner.describe());
            if direction == Direction::Forward {
                let (expected, mut found) = (visits(&dfa, dfa.start(), &bytes, last), Vec::new());
                assert_eq!(runner.visits(dfa.start(), &bytes, last, &mut found), last);
                assert_eq!(found, expected, "{}", runner.describe());
                assert_eq!(runner.count_visits(dfa.start(), &bytes, last), (last, expected.len()));
            }
            let mut runs = Runs::new(&runner);
            runs.advance(&runner, &bytes);
            for state in [dfa.start(), any_state(&mut rng, &dfa), any_state(&mut rng, &dfa)] {
                assert_eq!(runs.targets()[state.index()], oracle(&dfa, state, tape));
            }
            bytes[rng.usize(..9000)] = rng.u8(..);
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
    let mut jobs = [Job::new(0..4096, StateId::new(69_999))];
    runner.tables.plain.lanes().run(runner.tape(&bytes), &mut jobs, None);
    assert_eq!(jobs[0].to, dfa.run(jobs[0].from, &bytes[..4096]));
}

#[test]
fn one_bad_byte_is_found_on_each_side_of_every_lane_edge() {
    let scanner = Scanner::from_pattern("(0011)*").unwrap();
    let both = [scanner.obverse().unwrap(), scanner.reverse().unwrap().byte_dfa()];
    for (dfa, direction) in both.into_iter().zip(DIRECTIONS) {
        for kernel in kernels() {
            let tables = Tables::new(Arc::new(dfa.clone()), direction, kernel);
            let lanes = all_lanes(dfa, &tables.plain, kernel).pop().unwrap();
            let settled =
                Settled { lanes, starts: Starts::Survivors { survivors: 1, distance: 2 } };
            let (mut bytes, mut space) = (b"0011".repeat(97), Workspace::default());
            for at in 0..=bytes.len() {
                // Either digit is in the alphabet, so only the state can tell that it is wrong.
                bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1);
                let (tape, mut states) = (Tape { bytes: &bytes, direction }, [dfa.start()]);
                settled.lay_out(&tables, &mut space, &states, tape);
                settled.run(&tables.plain, &mut space, &mut states, tape, None);
                assert_eq!(
                    dfa.is_final(states[0]),
                    at == bytes.len(),
                    "{} at {at}",
                    settled.name()
                );
                bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= 1);
            }
        }
    }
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
        let (direction, kernel) = (DIRECTIONS[rng.usize(..2)], rng.choice(kernels()).unwrap());
        let runner = Runner::new(Arc::clone(&dfa), direction, kernel);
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
            let distance = runner.tables.skip(dfa.start(), tape);
            let end = tape.len().min(distance + TILE);
            assert_eq!(
                oracle(&dfa, dfa.start(), tape.part(distance..end)),
                oracle(&dfa, dfa.start(), tape.part(0..end)),
                "{pattern}"
            );
            // A search for single bytes would have stopped sooner.
            let sooner = runner.tables.plain.loops_for(dfa.start(), tape);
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
        assert_eq!(Runs::new(&runner).advance_within(&runner, &bytes, 3e7), merges);
        assert!(Runs::new(&runner).advance_within(&runner, &bytes, f32::INFINITY));
    }
}

#[test]
fn a_narrowed_automaton_gives_way_to_each_new_script() {
    let scanner = Scanner::from_pattern(r"(\w+ )*").unwrap();
    let both = [scanner.obverse().unwrap(), scanner.reverse().unwrap().byte_dfa()];
    let texts = ["plain ", "words ", "größe ", "é ", "слово ", "plain ", "語 ", "a ", "€ ", "b "];
    for ((dfa, direction), kernel) in both
        .into_iter()
        .zip(DIRECTIONS)
        .flat_map(|head| kernels().into_iter().map(move |kernel| (head, kernel)))
    {
        let runner = || {
            let runner = Runner::new(Arc::new(dfa.clone()), direction, kernel);
            runner.assume_seen(1 << 20);
            runner
        };
        let (runner, marker, mut state) = (runner(), runner(), dfa.start());
        for (index, text) in texts.into_iter().enumerate() {
            let bytes = text.repeat(5000 / text.len()).into_bytes();
            let next = oracle(dfa, state, runner.tape(&bytes));
            assert_eq!(runner.advance(state, &bytes), next, "{text}: {}", runner.describe());
            assert!(index != 1 || runner.describe().contains("narrowed"));
            assert!(index != 1 || !runner.describe().contains("settled into"), "one run survives");
            if direction == Direction::Forward {
                let mut found = Vec::new();
                assert_eq!(marker.visits(state, &bytes, dfa.start(), &mut found), next);
                assert_eq!(found, visits(dfa, state, &bytes, dfa.start()), "{text}");
            }
            assert_eq!(dfa.is_dead(next), index >= 8);
            state = next;
        }
    }
}

#[test]
fn pairs_take_a_state_where_the_plain_loop_does() {
    let mut rng = Rng::with_seed(7);
    let mut ran = 0;
    for (index, dfa) in automata(&mut rng).into_iter().enumerate() {
        let (direction, dfa) = (DIRECTIONS[(index + index / 4) % 2], Arc::new(dfa));
        for kernel in kernels() {
            let tables = Tables::new(Arc::clone(&dfa), direction, kernel);
            let Some(pairs) = Pairs::new(&tables, 0) else { continue };
            for len in [256, 777, 1024 + index] {
                let bytes = walk(&mut rng, &dfa, len, direction);
                let (tape, state) = (Tape { bytes: &bytes, direction }, any_state(&mut rng, &dfa));
                assert_eq!(pairs.advance(&tables.plain, state, tape), oracle(&dfa, state, tape));
                ran += 1;
            }
        }
    }
    assert_eq!(ran > 0, kernels().len() > 1);
}

#[test]
fn pairs_of_pairs_keep_the_order_of_their_bytes() {
    let scanner = Scanner::from_pattern("(a{150}b{151})*").unwrap();
    let both = [scanner.obverse().unwrap(), scanner.reverse().unwrap().byte_dfa()];
    let word = [[b'a'; 150].as_slice(), &[b'b'; 151]].concat().repeat(70);
    for (dfa, direction) in both.into_iter().zip(DIRECTIONS) {
        for &kernel in &kernels()[1..] {
            let runner = Runner::new(Arc::new(dfa.clone()), direction, kernel);
            runner.assume_seen(2 << 20);
            for _ in 0..4 {
                assert!(dfa.is_final(runner.advance(dfa.start(), &word)));
            }
            // NEON's vectors are too short for pairing to pay here.
            let way = runner.describe();
            assert_eq!(way.contains("pairs of pairs"), kernel != Kernel::Neon, "{way}");
            for edge in [150, 301, 10_083, word.len() - 151] {
                let mut word = word.clone();
                word.swap(edge - 1, edge);
                assert!(dfa.is_dead(runner.advance(dfa.start(), &word)), "{edge}");
            }
        }
    }
}
