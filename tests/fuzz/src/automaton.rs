//! A DFA that is grown from a few fuzzed bytes.

use arbitrary::Arbitrary;
use fastrand::Rng;

use crate::Table;

/// The shapes lead the kernels down different paths.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Shape {
    /// Runs merge quickly.
    Random,
    /// Runs never merge.
    Permutations,
    /// Most arcs lead to the dead state, as in a file format.
    Sparse,
    /// Most arcs are loops.
    Looping,
    /// Each letter adds to a counter, except one that resets it.
    Counter,
}

#[derive(Arbitrary, Debug)]
pub struct Automaton {
    shape: Shape,
    /// A mantissa and an exponent, so that most automata are small.
    states: (u8, u8),
    letters: u8,
    is_ascii: bool,
    has_accepting_sink: bool,
    seed: u16,
    /// Single arcs to overwrite.
    edits: [Option<(u16, u16)>; 3],
}

impl Automaton {
    /// A DFA with up to `2.pow(bits)` states and then a dead one. It need not be minimal.
    pub fn build(&self, bits: u8) -> Table {
        let mut rng = Rng::with_seed(self.seed.into());
        let live = 1 + (usize::from(self.states.0) << (self.states.1 % (bits + 1)) >> 8);
        let letters = 1 + self.letters % if self.letters < 240 { 12 } else { 255 };
        let mut used: Vec<u8> = Vec::new();
        let column_of: [usize; 256] = std::array::from_fn(|byte| {
            let letter = if self.is_ascii && byte > 127 { letters } else { rng.u8(..letters) };
            used.iter().position(|&known| known == letter).unwrap_or_else(|| {
                used.push(letter);
                used.len() - 1
            })
        });
        let (width, dead) = (used.len(), live);
        let mut arcs = vec![dead; (live + 1) * width];
        for column in 0..width - usize::from(self.is_ascii) {
            let mut order = Vec::from_iter(0..live);
            rng.shuffle(&mut order);
            for state in 0..live {
                arcs[state * width + column] = match self.shape {
                    Shape::Permutations => order[state],
                    Shape::Sparse if column == state % width => (state + 1) % live,
                    Shape::Sparse if rng.u8(..4) > 0 => dead,
                    Shape::Looping if rng.u8(..4) > 0 => state,
                    Shape::Counter if column == 3 => 0,
                    Shape::Counter => (state + 1 + column) % live,
                    Shape::Random | Shape::Sparse | Shape::Looping => rng.usize(..live),
                };
            }
        }
        for &(cell, target) in self.edits.iter().flatten() {
            arcs[usize::from(cell) % (live * width)] = usize::from(target) % (live + 1);
        }
        let mut finals: Vec<bool> = (0..=live).map(|state| state < live && rng.bool()).collect();
        if self.has_accepting_sink {
            arcs[(live - 1) * width..live * width].fill(live - 1);
            finals[live - 1] = true;
        }
        Table { column_of, rows: arcs.chunks(width).map(Vec::from).collect(), finals }
    }
}
