//! Giving a head that goes forward the states of a tail that goes backward.
//!
//! The head wants the blocks from the first to the last, but the tail's state at the end of a
//! block depends on the text after it. So the tail goes to the nearest place ahead where its state
//! is certain, runs back from there, and keeps one *checkpoint* for each block. Its state is
//! certain at the end of the input, and wherever the runs from all its states merge into one. On
//! real text that is at the start of the next block. At worst the input is read twice.

/// A tail on a text that is cut into numbered blocks.
pub trait Backward {
    type State: Clone;
    type Error;

    /// The state at the start of `block`, if its first bytes decide it. Past the end of the text,
    /// there is always one.
    fn certain_before(&mut self, block: u64) -> Result<Option<Self::State>, Self::Error>;

    /// The state at the start of `block`, from that at its end.
    fn run_back(&mut self, block: u64, state: Self::State) -> Result<Self::State, Self::Error>;
}

/// The states at the ends of some blocks, the earliest block on top.
#[derive(Debug)]
pub struct Checkpoints<S>(Vec<(u64, S)>);

impl<S: Clone> Checkpoints<S> {
    pub fn new() -> Checkpoints<S> {
        Checkpoints(Vec::new())
    }

    /// The tail's state at the end of `block`, which comes after every block asked for so far.
    pub fn at_end_of<T: Backward<State = S>>(
        &mut self,
        block: u64,
        tail: &mut T,
    ) -> Result<S, T::Error> {
        while let Some((known, state)) = self.0.pop() {
            if known == block {
                return Ok(state);
            }
        }
        let mut certain = block + 1;
        let mut state = loop {
            match tail.certain_before(certain)? {
                Some(state) => break state,
                None => certain += 1,
            }
        };
        for later in (block + 1..certain).rev() {
            self.0.push((later, state.clone()));
            state = tail.run_back(later, state)?;
        }
        Ok(state)
    }
}
