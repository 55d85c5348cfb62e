//! Every kernel, in both directions, against the plain loop.

#![no_main]

use std::sync::Arc;

use dual_dfa::{Direction, Runner, Scanner, Visits};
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
    let table = case.automaton.build(9);
    let scanner = Scanner::new(&table.language()).expect("the automaton is small");
    let dfa = Arc::new(scanner.obverse().expect("it is a DFA already").clone());
    let text = case.text.build(&table);
    let (first, second) = text.split_at(case.cut as usize % (text.len() + 1));
    let mirrored = [first, second].map(|part| Box::from_iter(part.iter().rev().copied()));

    let marked = dfa.states().cycle().nth(case.marked.into()).expect("there is a state");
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
    let marking = Visits::new(dfa.clone(), marked, kernel);
    marking.runner().assume_seen(1 << (case.seen % 36));
    assert_eq!(marking.find(dfa.start(), &text, 0, &mut found), last, "{kernel:?}");
    assert!(found == visits, "{kernel:?} finds other visits");
    assert_eq!(marking.count(dfa.start(), &text), (last, visits.len()));
});
