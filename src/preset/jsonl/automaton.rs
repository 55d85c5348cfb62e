//! JSON Lines as finite automata, whose states hold the open brackets as long as they are few.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::grammar::{Inside, Move, Spot, classes, is_space, step};
use crate::Language;
use crate::automaton::{ByteDfa, Machine, Symbol};
use crate::language::Expr;
use crate::preset::tabulate::tabulate;

/// Both automata know every stack of so many brackets.
pub(super) const EXACT_DEPTH: u32 = 5;

/// The prover goes on to this depth where the brackets are of a usual kind.
const USUAL_DEPTH: u32 = 8;

/// The language goes on counting brackets, of either kind, to this depth.
const COUNTED_DEPTH: u8 = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// A bit for each open bracket, set for an object, below a leading 1. The last is innermost.
    Known(u16),
    Counted(u8),
    Uncounted,
}

const EMPTY: Stack = Stack::Known(1);

impl Stack {
    fn inside(self) -> Inside {
        match self {
            EMPTY => Inside::Nothing,
            Stack::Known(bits) if bits & 1 == 1 => Inside::Object,
            Stack::Known(_) => Inside::Array,
            Stack::Counted(_) | Stack::Uncounted => Inside::Either,
        }
    }

    fn pop(self) -> Stack {
        match self {
            Stack::Known(bits) => Stack::Known(bits >> 1),
            Stack::Counted(1) => EMPTY,
            Stack::Counted(depth) => Stack::Counted(depth - 1),
            Stack::Uncounted => self,
        }
    }

    /// `keeps` says whether a stack is one of those that have states of their own.
    fn push(self, is_object: bool, keeps: fn(u16) -> bool) -> Stack {
        match self {
            Stack::Known(bits) => match bits << 1 | u16::from(is_object) {
                bits if keeps(bits) => Stack::Known(bits),
                bits => Stack::Counted(bits.ilog2() as u8),
            },
            Stack::Counted(depth @ ..COUNTED_DEPTH) => Stack::Counted(depth + 1),
            Stack::Counted(_) | Stack::Uncounted => Stack::Uncounted,
        }
    }
}

fn is_shallow(bits: u16) -> bool {
    bits.ilog2() <= EXACT_DEPTH
}

/// Deep records are mostly objects in which no array lies directly in another.
fn is_usual(bits: u16) -> bool {
    let depth = bits.ilog2();
    let arrays = !bits & ((1 << depth) - 1);
    is_shallow(bits)
        || depth <= USUAL_DEPTH && arrays >> (depth - 1) == 0 && arrays & arrays >> 1 == 0
}

type State = (Spot, Stack);

const START: State = (Spot::Value, EMPTY);

fn may_end_line((spot, stack): State) -> bool {
    spot.ends_value() && stack == EMPTY || (spot, stack) == (Spot::AfterValue, Stack::Uncounted)
}

fn next((spot, stack): State, byte: u8, keeps: fn(u16) -> bool) -> Option<State> {
    if byte == b'\n' {
        return may_end_line((spot, stack)).then_some(START);
    }
    Some(match step(spot, stack.inside(), byte)? {
        Move::To(spot) => (spot, stack),
        Move::Open { is_object } => (Spot::after_opening(is_object), stack.push(is_object, keeps)),
        Move::Close => (Spot::AfterValue, stack.pop()),
    })
}

/// Passes sound lines, but for their UTF-8, and doubts those whose brackets it cannot hold.
pub(super) fn prover() -> ByteDfa {
    let is_known = |state: &State| matches!(state.1, Stack::Known(_));
    let step = |state: State, byte: u8| next(state, byte, is_usual).filter(is_known);
    tabulate(classes(), START, step, |state| state == START)
}

/// Accepts every sound input, and no other unless it has a line deeper than [`EXACT_DEPTH`].
pub(super) fn language(skips_blanks: bool) -> Language {
    // `None` lies within the blank lines at the end.
    let step = |state: Option<State>, byte: u8| match state {
        Some(START) if byte == b'\n' => Some(skips_blanks.then_some(START)),
        Some(state) => next(state, byte, is_shallow).map(Some),
        None => (is_space(byte) || byte == b'\n').then_some(None),
    };
    let is_final = |state: Option<State>| state.is_none_or(|s| s == START || may_end_line(s));
    let dfa = tabulate(classes(), Some(START), step, is_final);

    let characters = |class: usize| {
        let members = (0..=0x80).filter(|&byte| dfa.classes().of(byte) == class);
        Symbol::Chars(ClassUnicode::new(members.map(|byte| match char::from(byte) {
            first @ '\u{80}' => ClassUnicodeRange::new(first, char::MAX),
            ascii => ClassUnicodeRange::new(ascii, ascii),
        })))
    };
    let symbols = (0..dfa.classes().count()).map(characters).collect();
    let names = dfa.states().map(|state| format!("q{}", state.index())).collect();
    Language::from_expr(Expr::Machine(Machine {
        symbols,
        names,
        nfa: dfa.dfa().to_nfa(),
        places: Default::default(),
    }))
}
