//! Reading a line against its layout.
//!
//! A format may be ambiguous, as when a field can hold the byte that follows it. So all readings
//! are followed at once, and if none is left, the one that came furthest is blamed.

use rustc_hash::FxHashMap;

use super::layout::{Item, Layout};
use super::messages::explain;
use crate::automaton::{ByteDfa, StateId};
use crate::preset::fault::Fault;
use crate::preset::tabulate::compile;

/// One way to read the line so far.
#[derive(Clone, Copy)]
struct Reading {
    item: usize,
    /// The state within a field.
    state: Option<StateId>,
    /// Where the latest field began.
    start: usize,
}

#[derive(Debug)]
struct FieldDfa {
    dfa: ByteDfa,
    dead: Option<StateId>,
}

#[derive(Debug)]
pub(super) struct Judge {
    dfas: Vec<FieldDfa>,
    /// For each item that is a field, its index in `dfas`.
    dfa_of: Vec<usize>,
}

impl Judge {
    pub fn new(layout: &Layout) -> Judge {
        let mut dfas: Vec<FieldDfa> = Vec::new();
        let mut known: FxHashMap<&str, usize> = FxHashMap::default();
        let dfa_of = layout.items.iter().map(|item| match item {
            Item::Byte(_) => 0,
            Item::Field(field) => *known.entry(&field.shape.pattern).or_insert_with(|| {
                let dfa = compile(&format!("(?-u){}", field.shape.pattern));
                let dfa = dfa.expect("a field's automaton is small");
                dfas.push(FieldDfa { dead: dfa.states().find(|&state| dfa.is_dead(state)), dfa });
                dfas.len() - 1
            }),
        });
        Judge { dfa_of: dfa_of.collect(), dfas }
    }

    /// What is wrong with `line`, which has no line end.
    pub fn fault(&self, layout: &Layout, line: &[u8]) -> Option<Fault> {
        let (mut readings, mut next): (Vec<Reading>, Vec<Reading>) = Default::default();
        self.enter(layout, Reading { item: 0, state: None, start: 0 }, 0, &mut readings);
        let mut at = 0;
        while let Some(&byte) = line.get(at) {
            next.clear();
            for &reading in &readings {
                match (layout.items.get(reading.item), reading.state) {
                    (Some(&Item::Byte(expected)), _) if byte == expected => {
                        let after = Reading { item: reading.item + 1, ..reading };
                        self.enter(layout, after, at + 1, &mut next);
                    }
                    (_, Some(state)) => {
                        let field = &self.dfas[self.dfa_of[reading.item]];
                        let state = Some(field.dfa.next(state, byte));
                        if state != field.dead {
                            self.enter(layout, Reading { state, ..reading }, at + 1, &mut next);
                        }
                    }
                    _ => {}
                }
            }
            if next.is_empty() {
                break;
            }
            std::mem::swap(&mut readings, &mut next);
            at += 1;
            at += self.idle_run(layout, &readings, &line[at..]);
        }
        // A field that has just begun is no end, unless it may be empty.
        let ends = |reading: &Reading| match layout.items.get(reading.item) {
            Some(Item::Field(_)) => false,
            _ => layout.may_end(reading.item),
        };
        if at == line.len() && readings.iter().any(ends) {
            return None;
        }
        let furthest = readings.iter().max_by_key(|reading| reading.item)?;
        Some(explain(layout, furthest.item, line, furthest.start, at))
    }

    /// How many bytes change nothing, in the usual case of one field that waits for one byte.
    fn idle_run(&self, layout: &Layout, readings: &[Reading], rest: &[u8]) -> usize {
        let &[Reading { item, state: Some(state), .. }, after] = readings else { return 0 };
        let dfa = &self.dfas[self.dfa_of[item]].dfa;
        match layout.items.get(after.item) {
            Some(&Item::Byte(awaited)) if after.item == item + 1 && dfa.is_final(state) => {
                let is_idle = |&&byte: &&u8| byte != awaited && dfa.next(state, byte) == state;
                rest.iter().take_while(is_idle).count()
            }
            _ => 0,
        }
    }

    /// Adds `reading`, which stands at `at`, and each that it leads to without a byte.
    fn enter(&self, layout: &Layout, mut reading: Reading, at: usize, all: &mut Vec<Reading>) {
        loop {
            let item = layout.items.get(reading.item);
            let field = || &self.dfas[self.dfa_of[reading.item]].dfa;
            if matches!(item, Some(Item::Field(_))) && reading.state.is_none() {
                reading = Reading { state: Some(field().start()), start: at, ..reading };
            }
            if all.iter().any(|known| (known.item, known.state) == (reading.item, reading.state)) {
                return;
            }
            all.push(reading);
            let next = match (item, reading.state, layout.early_ends) {
                (_, Some(state), _) if self.is_final(reading.item, state) => reading.item + 1,
                (None, _, Some([_, repeated])) => repeated,
                _ => return,
            };
            reading = Reading { item: next, state: None, ..reading };
        }
    }

    fn is_final(&self, item: usize, state: StateId) -> bool {
        self.dfas[self.dfa_of[item]].dfa.is_final(state)
    }
}
