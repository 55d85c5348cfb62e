//! Tests that look inside an automaton, or build one arc by arc.

mod diagrams;
mod properties;
mod words_and_patterns;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::Automaton;
use crate::Language;
use crate::automaton::{Machine, MachineBuilder, StateId, Symbol};
use crate::language::Expr;

const LIMIT: usize = 16 << 20;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

/// States q0, q1 and so on, of which q0 is the start. An empty label is ε.
fn machine(finals: &[bool], arcs: &[(usize, &str, usize)]) -> Machine {
    let mut builder = MachineBuilder::default();
    for (number, &is_final) in finals.iter().enumerate() {
        let state = builder.add_state(format!("q{number}"));
        if is_final {
            builder.add_final(state);
        }
    }
    builder.add_start(StateId::new(0));
    for &(from, label, to) in arcs {
        let (from, to) = (StateId::new(from), StateId::new(to));
        match label {
            "" => builder.add_epsilon(from, to),
            _ => builder.add_arc(from, Symbol::of_text(label), to),
        }
    }
    builder.build()
}

/// Partial DFAs and NFAs of up to `states` states, some of them inaccessible.
fn machines(states: usize, labels: &'static [&str]) -> impl Strategy<Value = Machine> {
    (1..=states, any::<bool>()).prop_flat_map(move |(count, is_deterministic)| {
        let arc = (0..count, prop::sample::select(labels), 0..count);
        let finals = prop::collection::vec(any::<bool>(), count);
        (finals, prop::collection::vec(arc, 0..=3 * count)).prop_map(move |(finals, mut arcs)| {
            if is_deterministic {
                arcs.retain(|arc| !arc.1.is_empty());
                arcs.sort_by_key(|arc| (arc.0, arc.1));
                arcs.dedup_by_key(|arc| (arc.0, arc.1));
            }
            machine(&finals, &arcs)
        })
    })
}

/// Every word of up to `length` pieces, the shortest first.
fn words(pieces: &[&[u8]], length: usize) -> Vec<Vec<u8>> {
    let longer = |words: &Vec<Vec<u8>>| {
        let pairs = words.iter().flat_map(|word| pieces.iter().map(move |piece| (word, piece)));
        Some(pairs.map(|(word, piece)| [word, *piece].concat()).collect())
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(length + 1).flatten().collect()
}

/// The oracle: tries every arc of a machine at every place in a word.
fn accepts(machine: &Machine, word: &[u8]) -> bool {
    let length = |symbol: &Symbol, rest: &[u8]| match symbol {
        Symbol::Chars(class) => {
            let c = rest.utf8_chunks().next()?.valid().chars().next()?;
            class.iter().any(|r| (r.start()..=r.end()).contains(&c)).then_some(c.len_utf8())
        }
        Symbol::Bytes(class) => {
            let byte = rest.first()?;
            class.iter().any(|r| (r.start()..=r.end()).contains(byte)).then_some(1)
        }
        Symbol::Text(text) => rest.starts_with(text.as_bytes()).then_some(text.len()),
    };
    let nfa = &machine.nfa;
    let mut seen = std::collections::BTreeSet::new();
    let mut pending: Vec<(usize, StateId)> = nfa.starts().iter().map(|&start| (0, start)).collect();
    while let Some((at, state)) = pending.pop() {
        if seen.insert((at, state)) {
            pending.extend(nfa.epsilons(state).iter().map(|&target| (at, target)));
            for (column, symbol) in machine.symbols.iter().enumerate() {
                if let Some(length) = length(symbol, &word[at..]) {
                    pending.extend(nfa.targets(state, column).map(|target| (at + length, target)));
                }
            }
        }
    }
    seen.iter().any(|&(at, state)| at == word.len() && nfa.is_final(state))
}

fn language(machine: &Machine) -> Language {
    Language::from_expr(Expr::Machine(machine.clone()))
}

fn automaton(machine: &Machine) -> Automaton {
    Automaton::of(&language(machine)).unwrap()
}
