//! Turning assertions (`^`, `$`, ASCII `\b`) into plain states.
//!
//! An assertion asks only what kind of symbol stands on each side of it. So each state is paired
//! with the kind that was just read, and with the kinds that the assertions passed since then
//! still allow to come next. The result is an ordinary NFA, which every other construction takes.

use indexmap::IndexSet;
use regex_syntax::hir::{Look, LookSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::{Budget, OverBudget};
use crate::automaton::{Nfa, StateId};

/// What an assertion can see of a neighbouring symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// No symbol: the start or the end of the word.
    Edge,
    Lf,
    Cr,
    /// An ASCII letter or digit, or `_`.
    Word,
    Other,
}

const KINDS: [Kind; 5] = [Kind::Edge, Kind::Lf, Kind::Cr, Kind::Word, Kind::Other];

/// A set of kinds, one bit each.
type Kinds = u8;
const ANY: Kinds = (1 << KINDS.len()) - 1;

impl Kind {
    pub fn of_byte(byte: u8) -> Kind {
        match byte {
            b'\n' => Kind::Lf,
            b'\r' => Kind::Cr,
            _ if regex_syntax::is_word_byte(byte) => Kind::Word,
            _ => Kind::Other,
        }
    }

    fn bit(self) -> Kinds {
        1 << self as u8
    }
}

/// The parser refuses the Unicode word assertions, so they do not come here.
fn holds(look: Look, before: Kind, after: Kind) -> bool {
    use Kind::{Cr, Edge, Lf, Word};
    match look {
        Look::Start => before == Edge,
        Look::End => after == Edge,
        Look::StartLF => matches!(before, Edge | Lf),
        Look::EndLF => matches!(after, Edge | Lf),
        Look::StartCRLF => matches!(before, Edge | Lf) || (before == Cr && after != Lf),
        Look::EndCRLF => matches!(after, Edge | Cr) || (after == Lf && before != Cr),
        Look::WordAscii | Look::WordUnicode => (before == Word) != (after == Word),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => (before == Word) == (after == Word),
        Look::WordStartAscii | Look::WordStartUnicode => before != Word && after == Word,
        Look::WordEndAscii | Look::WordEndUnicode => before == Word && after != Word,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => before != Word,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => after != Word,
    }
}

/// An NFA some of whose ε-arcs may be taken only where an assertion holds.
#[derive(Clone, Debug)]
pub struct LookNfa {
    pub nfa: Nfa,
    /// The guarded ε-arc out of a state, if it has one.
    pub looks: FxHashMap<StateId, (Look, StateId)>,
}

impl LookNfa {
    pub fn without_looks(nfa: Nfa) -> LookNfa {
        LookNfa { nfa, looks: FxHashMap::default() }
    }

    /// The plain NFA of the same language. `kinds` has the kind of each column.
    pub fn resolve(self, kinds: &[Kind], mut budget: Budget) -> Result<Nfa, OverBudget> {
        let LookNfa { nfa, looks } = self;
        if looks.is_empty() {
            return Ok(nfa);
        }
        // Kinds that no assertion here tells apart are remembered as one.
        let used = looks.values().fold(LookSet::empty(), |set, &(look, _)| set.insert(look));
        let alike = |a: Kind, b: Kind| {
            let same = |look: Look| KINDS.iter().all(|&k| holds(look, a, k) == holds(look, b, k));
            used.iter().all(same)
        };
        let remembered = KINDS.map(|kind| KINDS.into_iter().find(|&k| alike(k, kind)));

        let mut states: IndexSet<(StateId, Kind, Kinds), FxBuildHasher> =
            nfa.starts().iter().map(|&start| (start, Kind::Edge, ANY)).collect();
        let mut plain = Nfa::with_states(nfa.width(), 0);
        (0..states.len()).for_each(|start| plain.add_start(StateId::new(start)));
        while let Some(&(state, before, allowed)) = states.get_index(plain.state_count()) {
            let from = plain.add_state();
            let mut number = |key| StateId::new(states.insert_full(key).0);
            plain.set_final(from, nfa.is_final(state) && allowed & Kind::Edge.bit() != 0);
            for &target in nfa.epsilons(state) {
                plain.add_epsilon(from, number((target, before, allowed)));
            }
            if let Some(&(look, target)) = looks.get(&state) {
                let after = KINDS.into_iter().filter(|&after| holds(look, before, after));
                let allowed = allowed & after.map(Kind::bit).sum::<Kinds>();
                if allowed != 0 {
                    plain.add_epsilon(from, number((target, before, allowed)));
                }
            }
            for arc in nfa.arcs(state) {
                let mut first = *arc.columns().start();
                for run in kinds[arc.columns()].chunk_by(|a, b| a == b) {
                    if allowed & run[0].bit() != 0 {
                        let before = remembered[run[0] as usize].unwrap_or(run[0]);
                        let target = number((arc.target, before, ANY));
                        plain.add_arc(from, first..=first + run.len() - 1, target);
                    }
                    first += run.len();
                }
            }
            budget.spend_bytes(24 + size_of_val(plain.arcs(from)))?;
        }
        Ok(plain)
    }
}
