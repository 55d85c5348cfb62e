//! Several bytes a step, for automata that nothing else helps: the wait for a load is shared.

use std::sync::Arc;

use super::method::Method;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::table::{Cell, Plain, load_latency};
use crate::kernel::tape::Tape;

const MOST_TABLE_BYTES: usize = 2 << 20;

/// The stride that is estimated to be fastest, if any fits.
pub fn strides(dfa: &ByteDfa) -> Option<Arc<dyn Method>> {
    match dfa.state_count() {
        ..=0x100 => fastest::<u8>(dfa),
        0x101..=0x1_0000 => fastest::<u16>(dfa),
        _ => None,
    }
}

/// The states must fit `C`.
fn fastest<C: Cell>(dfa: &ByteDfa) -> Option<Arc<dyn Method>> {
    type Build = fn(&ByteDfa) -> Option<Arc<dyn Method>>;
    let choices: [(Option<f32>, Build); 4] = [
        (Strides::<C, 2>::cost_for(dfa), Strides::<C, 2>::method),
        (Strides::<C, 3>::cost_for(dfa), Strides::<C, 3>::method),
        (Strides::<C, 4>::cost_for(dfa), Strides::<C, 4>::method),
        (Strides::<C, 6>::cost_for(dfa), Strides::<C, 6>::method),
    ];
    let fitting = choices.into_iter().filter_map(|(cost, build)| Some((cost?, build)));
    fitting.min_by(|a, b| a.0.total_cmp(&b.0))?.1(dfa)
}

/// A table with a column for each string of `K` classes.
#[derive(Debug)]
struct Strides<C, const K: usize> {
    /// What each byte of a stride, in reading order, adds to the column's place.
    shares: [[u32; 256]; K],
    cells: Vec<C>,
    cost: f32,
}

impl<C: Cell, const K: usize> Strides<C, K> {
    /// Estimated cycles a byte; `None` when the table would be too large.
    fn cost_for(dfa: &ByteDfa) -> Option<f32> {
        let size = |classes: usize| {
            classes.checked_pow(K as u32)?.checked_mul(dfa.state_count() * size_of::<C>())
        };
        // Good input never reads a class that leads only to the dead state.
        let is_used = |&byte: &&u8| dfa.states().any(|state| !dfa.is_dead(dfa.next(state, *byte)));
        let used = dfa.classes().representatives().iter().filter(is_used).count();
        let fits = size(dfa.classes().count())? <= MOST_TABLE_BYTES;
        fits.then_some((load_latency(size(used)?) / K as f32).max(1.1))
    }

    fn method(dfa: &ByteDfa) -> Option<Arc<dyn Method>> {
        let cost = Self::cost_for(dfa)?;
        let mut shares = [[0; 256]; K];
        let mut cells: Vec<C> = dfa.states().map(|state| C::new(state.index())).collect();
        for share in &mut shares {
            *share = dfa.classes().table().map(|class| u32::from(class) * cells.len() as u32);
            let after = |class: usize| {
                cells.iter().map(move |&state| {
                    C::new(dfa.dfa().next(StateId::new(state.index()), class).index())
                })
            };
            cells = (0..dfa.classes().count()).flat_map(after).collect();
        }
        Some(Arc::new(Self { shares, cells, cost }))
    }

    #[inline(always)]
    fn step(&self, state: usize, byte: impl Fn(usize) -> u8) -> usize {
        let column: u32 = (0..K).map(|k| self.shares[k][usize::from(byte(k))]).sum();
        self.cells[column as usize..][state].index()
    }
}

impl<C: Cell, const K: usize> Method for Strides<C, K> {
    fn name(&self) -> String {
        format!("one run, {K} bytes a step")
    }

    fn cost(&self, runs: usize) -> f32 {
        self.cost * runs as f32
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        let (whole, rest) = tape.split_at(tape.len() / K * K);
        let strides = whole.bytes.as_chunks::<K>().0.iter();
        for state in states {
            let reached = match tape.is_backward() {
                false => strides
                    .clone()
                    .fold(state.index(), |state, bytes| self.step(state, |k| bytes[k])),
                true => strides
                    .clone()
                    .rfold(state.index(), |state, bytes| self.step(state, |k| bytes[K - 1 - k])),
            };
            *state = plain.step(StateId::new(reached), rest);
        }
    }
}
