//! The head alone, for a word that arrives in pieces.

use std::io;
use std::sync::Arc;

use super::lazy::LazyState;
use super::stats::{Plan, Why};
use super::{Mode, Scanner, Verdict};
use crate::automaton::StateId;
use crate::kernel::Runner;

/// A head that is fed a word piece by piece, on the calling thread. Clones are cheap.
///
/// ```
/// use dual_dfa::Scanner;
///
/// let mut stream = Scanner::from_pattern("(0011)*")?.stream();
/// assert!(stream.feed(b"001"));
/// assert!(!stream.is_accepted());
/// assert!(stream.feed(b"1"));
/// assert!(stream.is_accepted());
/// assert!(!stream.feed(b"010"));
/// assert_eq!(stream.position(), 5);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stream {
    scanner: Scanner,
    state: State,
    position: u64,
}

#[derive(Clone, Debug)]
enum State {
    Obverse(StateId),
    Lazy(LazyState),
}

impl Stream {
    pub(super) fn new(scanner: &Scanner) -> Stream {
        let state = match scanner.automata().head() {
            Ok(runner) => State::Obverse(runner.dfa().start()),
            Err(_) => State::Lazy(scanner.automata().lazy().start()),
        };
        Stream { scanner: scanner.clone(), state, position: 0 }
    }

    /// Reads on. Returns false once no accepted word begins with what was fed.
    pub fn feed(&mut self, bytes: &[u8]) -> bool {
        let automata = self.scanner.automata();
        match &mut self.state {
            State::Obverse(state) => {
                let runner = obverse(&self.scanner);
                let before = std::mem::replace(state, runner.advance(*state, bytes));
                let is_dead = runner.is_sink(*state) && !runner.dfa().is_final(*state);
                self.position +=
                    if is_dead { runner.until_sink(before, bytes) } else { bytes.len() } as u64;
                !is_dead
            }
            State::Lazy(state) => {
                automata.lazy().advance(state, bytes);
                let death = automata.lazy().decision(state).filter(|decision| !decision.accepted);
                self.position =
                    death.map_or(self.position + bytes.len() as u64, |death| death.after);
                death.is_none()
            }
        }
    }

    /// The length of the longest prefix of what was fed with which some accepted word begins.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Whether what was fed is an accepted word.
    pub fn is_accepted(&self) -> bool {
        match &self.state {
            State::Obverse(state) => obverse(&self.scanner).dfa().is_final(*state),
            State::Lazy(state) => self.scanner.automata().lazy().is_final(state),
        }
    }

    /// Whether it is known that no further bytes can change [`is_accepted`](Self::is_accepted).
    pub fn is_decided(&self) -> bool {
        match &self.state {
            State::Obverse(state) => obverse(&self.scanner).is_sink(*state),
            State::Lazy(state) => self.scanner.automata().lazy().decision(state).is_some(),
        }
    }

    /// The obverse state; `None` in a lazy scan.
    pub(crate) fn state(&self) -> Option<StateId> {
        match self.state {
            State::Obverse(state) => Some(state),
            State::Lazy(_) => None,
        }
    }

    /// In a lazy scan, the set of states that each NFA is in.
    pub(crate) fn state_sets(&self) -> Vec<Arc<[StateId]>> {
        match &self.state {
            State::Obverse(_) => Vec::new(),
            State::Lazy(state) => state.sets(),
        }
    }

    /// Moves on by `len` bytes that were read elsewhere and led to this obverse state.
    pub(crate) fn skip(&mut self, len: u64, state: StateId) {
        (self.state, self.position) = (State::Obverse(state), self.position + len);
    }

    /// The verdict if the word ends here.
    pub(crate) fn verdict(&self) -> Verdict {
        let accepted = self.is_accepted();
        let is_dead = self.is_decided() && !accepted;
        let plan = Plan::alone(Mode::Forward, Why::InOrder, self.position);
        let mut verdict =
            Verdict::new(&self.scanner, plan, accepted, (!is_dead).then_some(self.position));
        verdict.offset = (!accepted).then_some(self.position);
        verdict
    }
}

fn obverse(scanner: &Scanner) -> &Runner {
    scanner.automata().head().expect("a stream has an obverse state only if there is an obverse")
}

/// Writing feeds the stream, and never fails.
impl io::Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.feed(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
