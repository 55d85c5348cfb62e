//! From a DFA over bytes back to characters: the opposite of [`lower`].
//!
//! When every word is UTF-8, the states between two characters are a DFA over characters, and its
//! arcs are found by following each character's bytes. When some words are not UTF-8, as with
//! `--contains`, one more column stands for the stray bytes and goes where `\xFF` goes. That reading
//! is kept only if lowering it gives the same DFA again. If not, the columns are single bytes.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use regex_syntax::hir::{ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange};
use regex_syntax::utf8::{Utf8Range, Utf8Sequence, Utf8Sequences};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::{Budget, OverBudget};
use super::compile::Formula;
use super::{lower::lower, trim::trim};
use crate::automaton::{ByteDfa, Machine, MachineBuilder, StateId, Symbol};

/// A deterministic machine with the language of a minimal DFA that [`Formula::determinize`] made.
/// Alike symbols share a column, symbols in no word have none, and the states have no names.
pub fn raise(dfa: &ByteDfa, budget: Budget) -> Result<Machine, OverBudget> {
    let mut reader = Reader::new(dfa, budget);
    if reader.is_all_utf8() {
        return reader.machine(Columns::Chars);
    }
    let bytes = reader.machine(Columns::Bytes)?;
    let size = |machine: &Machine| (machine.names.len(), machine.symbols.len());
    let is_exact = |machine: &Machine| {
        Formula::of(trim(&lower(machine))).determinize(budget).is_ok_and(|again| again == *dfa)
    };
    let chars = reader.machine(Columns::CharsAndStrayBytes).ok();
    Ok(chars.filter(|chars| size(chars) <= size(&bytes) && is_exact(chars)).unwrap_or(bytes))
}

/// As [`raise`], but never with both characters and stray bytes, so that no word has two paths.
pub fn raise_unambiguously(dfa: &ByteDfa, budget: Budget) -> Result<Machine, OverBudget> {
    let mut reader = Reader::new(dfa, budget);
    let columns = if reader.is_all_utf8() { Columns::Chars } else { Columns::Bytes };
    reader.machine(columns)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Columns {
    Chars,
    CharsAndStrayBytes,
    Bytes,
}

/// Neighbouring byte sequences, counted from 0 in order, that lead to one live state.
#[derive(Clone, Copy)]
struct Run {
    first: u32,
    last: u32,
    target: StateId,
}

struct Reader<'a> {
    dfa: &'a ByteDfa,
    budget: Budget,
    dead: Option<StateId>,
    /// The byte ranges that spell all characters, in order.
    spellings: Vec<Utf8Sequence>,
    /// The runs from a state, for the last few ranges of a spelling.
    known: FxHashMap<(StateId, usize, usize), Rc<[Run]>>,
}

impl<'a> Reader<'a> {
    fn new(dfa: &'a ByteDfa, budget: Budget) -> Reader<'a> {
        let dead = dfa.states().find(|&state| dfa.is_dead(state));
        let spellings = Utf8Sequences::new('\0', char::MAX).collect();
        Reader { dfa, budget, dead, spellings, known: FxHashMap::default() }
    }

    /// Whether every word is UTF-8. Walks the DFA together with the place inside a character.
    fn is_all_utf8(&self) -> bool {
        let mut seen: IndexSet<(StateId, usize, usize), FxBuildHasher> =
            IndexSet::from_iter([(self.dfa.start(), 0, 0)]);
        let mut done = 0;
        while let Some(&(state, spelling, read)) = seen.get_index(done) {
            done += 1;
            if read > 0 && self.dfa.is_final(state) {
                return false;
            }
            let choices = if read == 0 { 0..self.spellings.len() } else { spelling..spelling + 1 };
            for (byte, target) in self.live_arcs(state, Utf8Range { start: 0, end: 0xFF }) {
                let fits = |&choice: &usize| self.spellings[choice].as_slice()[read].matches(byte);
                let Some(choice) = choices.clone().find(fits) else { return false };
                let is_whole = read + 1 == self.spellings[choice].len();
                seen.insert(if is_whole { (target, 0, 0) } else { (target, choice, read + 1) });
            }
        }
        true
    }

    fn live_arcs(
        &self,
        state: StateId,
        bytes: Utf8Range,
    ) -> impl Iterator<Item = (u8, StateId)> + use<'a> {
        let (dfa, dead) = (self.dfa, self.dead);
        let arcs = (bytes.start..=bytes.end).map(move |byte| (byte, dfa.next(state, byte)));
        arcs.filter(move |&(_, target)| Some(target) != dead)
    }

    /// Where the rest of a spelling leads from `state`, once `read` of its bytes are read.
    fn runs(&mut self, state: StateId, spelling: usize, read: usize) -> Vec<Run> {
        let sequence = self.spellings[spelling];
        let Some((&bytes, rest)) = sequence.as_slice()[read..].split_first() else {
            return vec![Run { first: 0, last: 0, target: state }];
        };
        let stride: u32 = rest.iter().map(|range| u32::from(range.end - range.start) + 1).product();
        let mut runs: Vec<Run> = Vec::new();
        for (byte, next) in self.live_arcs(state, bytes) {
            let key = (next, spelling, read + 1);
            let after = self.known.get(&key).cloned().unwrap_or_else(|| {
                let after: Rc<[Run]> = self.runs(next, spelling, read + 1).into();
                self.known.insert(key, Rc::clone(&after));
                after
            });
            let base = u32::from(byte - bytes.start) * stride;
            for run in after.iter() {
                let (first, last) = (base + run.first, base + run.last);
                match runs.last_mut() {
                    Some(end) if end.target == run.target && end.last + 1 == first => {
                        end.last = last;
                    }
                    _ => runs.push(Run { first, last, target: run.target }),
                }
            }
        }
        runs
    }

    /// The live arcs out of `state`.
    fn arcs(
        &mut self,
        state: StateId,
        columns: Columns,
    ) -> Result<Vec<(Symbol, StateId)>, OverBudget> {
        let mut chars: BTreeMap<StateId, Vec<ClassUnicodeRange>> = BTreeMap::new();
        // The first spelling is ASCII's.
        for spelling in 0..if columns == Columns::Bytes { 1 } else { self.spellings.len() } {
            let least = least_char(&self.spellings[spelling]);
            let runs = self.runs(state, spelling, 0);
            self.budget.spend_steps(runs.len())?;
            for Run { first, last, target } in runs {
                let range = char::from_u32(least + first).zip(char::from_u32(least + last));
                let range = range.map(|(first, last)| ClassUnicodeRange::new(first, last));
                chars.entry(target).or_default().extend(range);
            }
        }
        let mut bytes: BTreeMap<StateId, Vec<ClassBytesRange>> = BTreeMap::new();
        for (byte, target) in self.live_arcs(state, Utf8Range { start: 0x80, end: 0xFF }) {
            let range = match columns {
                Columns::Bytes => ClassBytesRange::new(byte, byte),
                Columns::CharsAndStrayBytes if byte == 0xFF => ClassBytesRange::new(0x80, 0xFF),
                _ => continue,
            };
            bytes.entry(target).or_default().push(range);
        }
        let chars = chars.into_iter().map(|(to, all)| (Symbol::Chars(ClassUnicode::new(all)), to));
        let bytes = bytes.into_iter().map(|(to, all)| (Symbol::Bytes(ClassBytes::new(all)), to));
        Ok(chars.chain(bytes).collect())
    }

    fn machine(&mut self, columns: Columns) -> Result<Machine, OverBudget> {
        let mut builder = MachineBuilder::default();
        let mut states: IndexSet<StateId, FxBuildHasher> = IndexSet::from_iter([self.dfa.start()]);
        let mut done = 0;
        while let Some(&state) = states.get_index(done) {
            done += 1;
            let from = builder.add_state("");
            if self.dfa.is_final(state) {
                builder.add_final(from);
            }
            for (symbol, target) in self.arcs(state, columns)? {
                builder.add_arc(from, symbol, StateId::new(states.insert_full(target).0));
            }
        }
        builder.add_start(StateId::new(0));
        Ok(builder.build())
    }
}

/// The code of the first character that `spelling` spells.
fn least_char(spelling: &Utf8Sequence) -> u32 {
    let (lead, rest) = (spelling.as_slice()[0].start, &spelling.as_slice()[1..]);
    let lead = u32::from(lead & (0x7F >> lead.leading_ones()));
    rest.iter().fold(lead, |code, range| code << 6 | u32::from(range.start & 0x3F))
}
