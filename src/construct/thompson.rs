//! A parsed pattern becomes a byte NFA, through regex-automata's Thompson compiler.

use regex_automata::nfa::thompson::{Compiler, Config, State, Transition, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Hir, Look};

use super::budget::OverBudget;
use super::look::LookNfa;
use crate::automaton::{Nfa, StateId};
use crate::{Error, ErrorKind, Result};

/// The NFA of the words that `hir` matches as a whole, with its assertions still on its arcs.
pub fn thompson(hir: &Hir, size_limit: usize) -> Result<LookNfa> {
    let config = Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(size_limit));
    let source =
        Compiler::new().configure(config).build_from_hir(hir).map_err(|error| {
            match error.size_limit() {
                Some(limit) => OverBudget::new(limit).naming("the pattern's NFA"),
                None => Error::new(ErrorKind::Pattern, error.to_string()),
            }
        })?;

    let id = |state: &StateID| StateId::new(state.as_usize());
    let mut result = LookNfa::without_looks(Nfa::with_states(256, source.states().len()));
    let LookNfa { nfa, looks } = &mut result;
    nfa.add_start(id(&source.start_anchored()));
    for (from, state) in nfa.states().zip(source.states()) {
        let mut add = |arc: &Transition| {
            nfa.add_arc(from, arc.start.into()..=arc.end.into(), id(&arc.next));
        };
        match state {
            State::ByteRange { trans } => add(trans),
            State::Sparse(sparse) => sparse.transitions.iter().for_each(add),
            State::Dense(dense) => {
                for byte in 0..=255u8 {
                    if let Some(next) = dense.matches_byte(byte) {
                        add(&Transition { start: byte, end: byte, next });
                    }
                }
            }
            State::Look { look, next } => {
                let unknown =
                    || Error::new(ErrorKind::Pattern, format!("unknown assertion {look:?}"));
                looks
                    .insert(from, (Look::from_repr(look.as_repr()).ok_or_else(unknown)?, id(next)));
            }
            State::Union { alternates } => {
                alternates.iter().for_each(|next| nfa.add_epsilon(from, id(next)));
            }
            State::BinaryUnion { alt1, alt2 } => {
                nfa.add_epsilon(from, id(alt1));
                nfa.add_epsilon(from, id(alt2));
            }
            State::Capture { next, .. } => nfa.add_epsilon(from, id(next)),
            State::Fail => {}
            State::Match { .. } => nfa.set_final(from, true),
        }
    }
    Ok(result)
}
