//! How far one head has got.

use crate::automaton::StateId;
use crate::kernel::Runner;

/// The longest character, in bytes.
const CHARACTER: u64 = 4;

/// A state, and the number of bytes that led to it.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub read: u64,
    pub state: StateId,
}

/// The head or the tail. Once it is in a sink, `now.read` stops before the byte that led there.
#[derive(Clone, Copy, Debug)]
pub struct Head {
    pub now: Point,
    recent: Point,
    /// The start, or at least a character before `now`: a report reads on from here.
    pub earlier: Point,
}

impl Head {
    pub fn new(runner: &Runner) -> Head {
        let start = Point { read: 0, state: runner.dfa().start() };
        Head { now: start, recent: start, earlier: start }
    }

    /// Moves on by `len` bytes that are known to lead to `state`.
    pub fn jump(&mut self, len: u64, state: StateId) {
        self.now = Point { read: self.now.read + len, state };
        if self.now.read - self.recent.read >= CHARACTER {
            (self.earlier, self.recent) = (self.recent, self.now);
        }
    }

    pub fn advance(&mut self, runner: &Runner, bytes: &[u8]) {
        let next = runner.advance(self.now.state, bytes);
        let len = if runner.is_sink(next) {
            runner.until_sink(self.now.state, bytes)
        } else {
            bytes.len()
        };
        self.jump(len as u64, next);
    }
}
