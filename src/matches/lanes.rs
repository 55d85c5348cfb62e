//! Running an automaton that has an output for each input, on several lanes at once.
//!
//! A single run waits at every step for its own last load. So a tile of the input is cut into
//! lanes, which step together, each but the first from a guessed state. Then each lane in turn is
//! mended: the true run goes over it until it meets the guessed run, from where on the outputs
//! are right already. On real text the two meet within a token or so. At worst they never do, and
//! the tile costs one plain loop more.

const LANES: usize = 8;
/// Not a power of two, so that the lanes do not compete for the same lines of the cache.
const LANE: usize = 2080;
/// The inputs that the lanes take at a time. What is left over goes through the plain loop.
pub const TILE: usize = LANES * LANE;

/// A state is the offset of its row. Automata are numbered breadth first, so this is the start.
pub const START: u32 = 0;

/// An entry of an automaton's table.
#[derive(Clone, Copy, Debug)]
pub struct Step<O> {
    pub next: u32,
    pub output: O,
}

/// Writes the output for each input, from the last to the first if `BACKWARD`, and returns the
/// state after them all. `guess` is a likely state; it changes only the speed.
#[inline]
pub fn run<const BACKWARD: bool, I: Copy, O>(
    step: impl Fn(u32, I) -> Step<O> + Copy,
    mut state: u32,
    guess: u32,
    inputs: &[I],
    outputs: &mut [O],
) -> u32 {
    assert_eq!(inputs.len(), outputs.len());
    let pieces = inputs.len().div_ceil(TILE);
    for piece in 0..pieces {
        let start = in_order::<BACKWARD>(piece, pieces) * TILE;
        let range = start..inputs.len().min(start + TILE);
        let (inputs, outputs) = (&inputs[range.clone()], &mut outputs[range]);
        if let (Ok(inputs), Ok(outputs)) = (inputs.try_into(), (&mut *outputs).try_into()) {
            state = run_tile::<BACKWARD, I, O>(step, state, guess, inputs, outputs);
            continue;
        }
        for at in (0..inputs.len()).map(|turn| in_order::<BACKWARD>(turn, inputs.len())) {
            Step { next: state, output: outputs[at] } = step(state, inputs[at]);
        }
    }
    state
}

#[inline(never)]
fn run_tile<const BACKWARD: bool, I: Copy, O>(
    step: impl Fn(u32, I) -> Step<O>,
    mut state: u32,
    guess: u32,
    inputs: &[I; TILE],
    outputs: &mut [O; TILE],
) -> u32 {
    let place = |lane: usize, turn: usize| in_order::<BACKWARD>(lane * LANE + turn, TILE);
    let mut states = [guess; LANES];
    states[0] = state;
    let starts = states;
    for turn in 0..LANE {
        for (lane, state) in states.iter_mut().enumerate() {
            let at = place(lane, turn);
            Step { next: *state, output: outputs[at] } = step(*state, inputs[at]);
        }
    }
    for (lane, (mut guessed, end)) in starts.into_iter().zip(states).enumerate() {
        for at in (0..LANE).map(|turn| place(lane, turn)) {
            if state == guessed {
                state = end;
                break;
            }
            guessed = step(guessed, inputs[at]).next;
            Step { next: state, output: outputs[at] } = step(state, inputs[at]);
        }
    }
    state
}

/// The index of the item, one of `count`, whose turn it is.
#[inline(always)]
fn in_order<const BACKWARD: bool>(turn: usize, count: usize) -> usize {
    if BACKWARD { count - 1 - turn } else { turn }
}

/// How many outputs are searched at a time: one for each bit of a word.
pub const STRETCH: usize = 64;

/// A bit for each output, which is set for those that are marked. Where the marks are cannot be
/// predicted, so they are found without a branch.
#[inline]
pub fn marks<O: Copy>(outputs: &[O; STRETCH], is_marked: impl Fn(O) -> bool) -> u64 {
    /// Multiplying by this gathers the low bits of a word's eight bytes in its top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0u8; STRETCH];
    flags.iter_mut().zip(outputs).for_each(|(flag, &output)| *flag = u8::from(is_marked(output)));
    let bits = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56;
    flags.as_chunks().0.iter().rfold(0, |mask, eight| mask << 8 | bits(eight))
}
