//! Automata, inputs and oracles for the tests.

use std::io::Write;
use std::sync::{Arc, OnceLock};

use fastrand::Rng;

use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::kernel::arch::Instructions;
use crate::kernel::tape::{Direction, Tape};
use crate::{Kernel, Scanner};

pub const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

/// The portable set, those of this processor, and last the model of AVX-512.
pub fn sets() -> &'static [Instructions] {
    static SETS: OnceLock<Vec<Instructions>> = OnceLock::new();
    SETS.get_or_init(|| {
        let all = [Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon];
        let (here, absent): (Vec<Kernel>, _) = all.into_iter().partition(|set| set.is_available());
        let names = |sets: &[Kernel]| Vec::from_iter(sets.iter().map(Kernel::to_string)).join(",");
        // Under emulation, this shows that the suite ran the kernels that it was meant to.
        if let Ok(expected) = std::env::var("DUAL_DFA_EXPECT_KERNELS") {
            assert_eq!(names(&here), expected);
        }
        // The test harness would hide what `eprintln` says.
        let note = "this processor lacks them; AVX-512's logic is tested on a model";
        writeln!(std::io::stderr(), "SKIPPED: the instructions of {}: {note}", names(&absent))
            .unwrap();
        here.into_iter().map(Instructions::from).chain([Instructions::Model]).collect()
    })
}

/// The obverse and the reverse DFA of `pattern`, each with its direction.
pub fn heads(pattern: &str) -> [(Arc<ByteDfa>, Direction); 2] {
    let scanner = Scanner::from_pattern(pattern).unwrap();
    [
        (Arc::new(scanner.obverse().unwrap().clone()), Direction::Forward),
        (Arc::new(scanner.reverse().unwrap().byte_dfa().clone()), Direction::Backward),
    ]
}

pub fn oracle(dfa: &ByteDfa, state: StateId, tape: Tape<'_>) -> StateId {
    let mut bytes = tape.bytes.to_vec();
    if tape.direction == Direction::Backward {
        bytes.reverse();
    }
    dfa.run(state, &bytes)
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Any,
    Permutation,
    Counter,
    /// Most arcs lead to a sink, as in real formats.
    Sparse,
    /// Most arcs are loops.
    Looping,
}

pub fn random_dfa(rng: &mut Rng, shape: Shape, count: usize, width: usize) -> ByteDfa {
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
                Shape::Looping if class == state % width => rng.usize(..count),
                Shape::Looping => state,
            });
        }
    }
    ByteDfa::new(
        classes,
        Dfa::new(width, StateId::new(0), arcs, (0..count).map(|_| rng.bool()).collect()),
    )
}

/// Sizes on both sides of every limit of a vector table.
pub fn automata(rng: &mut Rng) -> Vec<ByteDfa> {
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
    let shapes = [Shape::Any, Shape::Permutation, Shape::Counter, Shape::Sparse, Shape::Looping];
    sizes
        .iter()
        .flat_map(|&size| shapes.map(|shape| (shape, size)))
        .map(|(shape, (count, width))| random_dfa(rng, shape, count, width))
        .collect()
}

/// Random bytes that keep the run from the start out of the sinks as far as they can.
pub fn walk(rng: &mut Rng, dfa: &ByteDfa, len: usize, direction: Direction) -> Vec<u8> {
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

pub fn any_state(rng: &mut Rng, dfa: &ByteDfa) -> StateId {
    StateId::new(rng.usize(..dfa.state_count()))
}

pub fn visits(dfa: &ByteDfa, mut state: StateId, bytes: &[u8], marked: StateId) -> Vec<u32> {
    let leads_in = |&index: &u32| {
        state = dfa.next(state, bytes[index as usize]);
        state == marked
    };
    (0..bytes.len() as u32).filter(leads_in).collect()
}
