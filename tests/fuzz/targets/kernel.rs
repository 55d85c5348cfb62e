//! Every kernel, in both directions, against the plain loop.

#![no_main]

use std::sync::Arc;

use dual_dfa::StateId;
use dual_dfa::kernel::{Direction, Runner};
use dual_dfa_fuzz::{Automaton, KERNELS, Text};

#[derive(arbitrary::Arbitrary, Debug)]
struct Case {
    automaton: Automaton,
    kernel: u8,
    /// The runner builds the tables for an input of `2.pow(seen)` bytes.
    seen: u8,
    marked: u16,
    /// The text comes in two calls, and the second reuses the plan of the first.
    cut: u32,
    text: Text,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let dfa = Arc::new(case.automaton.build(11));
    let text = case.text.build(&dfa);
    let (first, second) = text.split_at(case.cut as usize % (text.len() + 1));
    let mirrored = [first, second].map(|part| Box::from_iter(part.iter().rev().copied()));

    let marked = StateId::new(usize::from(case.marked) % dfa.state_count());
    let (mut last, mut visits) = (dfa.start(), Vec::new());
    for (&byte, index) in text.iter().zip(0..) {
        last = dfa.next(last, byte);
        visits.extend((last == marked).then_some(index));
    }

    let kernel = KERNELS[usize::from(case.kernel) % KERNELS.len()];
    let runner = |direction: Direction| {
        let runner = Runner::new(dfa.clone(), direction, kernel);
        runner.assume_seen(1 << (case.seen % 36));
        runner
    };
    let (head, tail) = (runner(Direction::Forward), runner(Direction::Backward));
    let middle = head.advance(dfa.start(), first);
    assert_eq!(head.advance(middle, second), last, "{kernel:?} forward");
    assert_eq!(tail.advance(dfa.start(), &mirrored[0]), middle, "{kernel:?} backward");
    assert_eq!(tail.advance(middle, &mirrored[1]), last, "{kernel:?} backward");

    let mut found: Vec<u32> = Vec::new();
    assert_eq!(head.visits(dfa.start(), &text, marked, &mut found), last, "{kernel:?}");
    assert!(found == visits, "{kernel:?} finds other visits");
    assert_eq!(head.count_visits(dfa.start(), &text, marked), (last, visits.len()));
});
