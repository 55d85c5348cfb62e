//! The one place where a machine's characters and named symbols become UTF-8 bytes.

use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

use crate::automaton::{Machine, Nfa, StateId, Symbol};

/// An inclusive range of bytes.
type Span = (u8, u8);

/// The byte NFA of the machine's language. The machine's own states keep their numbers.
pub fn lower(machine: &Machine) -> Nfa {
    let source = &machine.nfa;
    let spellings: Vec<Vec<Vec<Span>>> = machine.symbols.iter().map(spellings).collect();
    let mut nfa = Nfa::with_states(256, source.state_count());
    // Spellings that end alike, in the same target, share their last states.
    let mut before: FxHashMap<(Span, StateId), StateId> = FxHashMap::default();
    let columns = |(first, last): Span| usize::from(first)..=usize::from(last);

    source.starts().iter().for_each(|&start| nfa.add_start(start));
    for state in source.states() {
        nfa.set_final(state, source.is_final(state));
        source.epsilons(state).iter().for_each(|&target| nfa.add_epsilon(state, target));
        for arc in source.arcs(state) {
            for spelling in spellings[arc.columns()].iter().flatten() {
                let Some((&first, rest)) = spelling.split_first() else {
                    nfa.add_epsilon(state, arc.target);
                    continue;
                };
                let second = rest.iter().rfold(arc.target, |target, &span| {
                    *before.entry((span, target)).or_insert_with(|| {
                        let inner = nfa.add_state();
                        nfa.add_arc(inner, columns(span), target);
                        inner
                    })
                });
                nfa.add_arc(state, columns(first), second);
            }
        }
    }
    nfa
}

/// The sequences of byte ranges that spell the symbol.
fn spellings(symbol: &Symbol) -> Vec<Vec<Span>> {
    match symbol {
        Symbol::Chars(class) => class
            .iter()
            .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
            .map(|sequence| sequence.as_slice().iter().map(|r| (r.start, r.end)).collect())
            .collect(),
        Symbol::Bytes(class) => class.iter().map(|r| vec![(r.start(), r.end())]).collect(),
        Symbol::Text(text) => vec![text.bytes().map(|byte| (byte, byte)).collect()],
    }
}
