//! A text that is grown from a few fuzzed bytes, long enough for the vector lanes.

use arbitrary::Arbitrary;
use fastrand::Rng;

use crate::Table;

/// A random walk that keeps out of the sinks. Changing from one to the next upsets a plan.
#[derive(Arbitrary, Debug)]
struct Stretch {
    length: u16,
    /// The classes that it would rather not read, as bits.
    shunned: u16,
    /// After so many bytes it repeats itself, whatever that leads to.
    period: Option<u8>,
}

#[derive(Arbitrary, Debug)]
pub struct Text {
    seed: u16,
    stretches: [Option<Stretch>; 6],
    /// Bytes to overwrite, and where.
    flaws: [Option<(u8, u32)>; 2],
}

impl Text {
    /// Up to 384 KiB for `dfa` to read from its start state.
    pub fn build(&self, dfa: &Table) -> Vec<u8> {
        let mut rng = Rng::with_seed(self.seed.into());
        let width = dfa.rows[0].len();
        let is_sink: Vec<bool> = dfa.states().map(|state| dfa.is_sink(state)).collect();
        let mut members: Vec<Vec<u8>> = vec![Vec::new(); width];
        (0..=255).for_each(|byte| members[dfa.column_of[usize::from(byte)]].push(byte));

        let (mut text, mut state) = (Vec::new(), 0);
        for stretch in self.stretches.iter().flatten() {
            let best_columns = |state: usize| {
                let vice = |column: &usize| {
                    (
                        is_sink[dfa.rows[state][*column]],
                        stretch.shunned >> (column % 16) & 1,
                    )
                };
                let least = (0..width).map(|column| vice(&column)).min();
                Vec::from_iter((0..width).filter(|column| Some(vice(column)) == least))
            };
            let choices: Vec<Vec<usize>> = dfa.states().map(best_columns).collect();
            let period = stretch.period.map_or(usize::MAX, |period| usize::from(period) + 1);
            for index in 0..usize::from(stretch.length) {
                let byte = match index < period {
                    true => {
                        let column = pick(&mut rng, &choices[state]);
                        pick(&mut rng, &members[column])
                    }
                    false => text[text.len() - period],
                };
                text.push(byte);
                state = dfa.next(state, byte);
            }
        }
        let length = text.len().max(1);
        for &(byte, place) in self.flaws.iter().flatten() {
            if let Some(old) = text.get_mut(place as usize % length) {
                *old = byte;
            }
        }
        // With no spare capacity, the sanitizer sees a read past the end.
        text.shrink_to_fit();
        text
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
