//! A head that can be asked what may follow.

use std::sync::Arc;

use crate::{StateId, Stream};

/// A head in the text as the language sees it, where a CR LF may have become LF.
#[derive(Clone, Debug)]
pub struct Head {
    stream: Stream,
    /// Whether the stream's automaton does that replacing itself.
    reads_crlf: bool,
}

impl Head {
    pub fn new(stream: Stream, reads_crlf: bool) -> Head {
        Head { stream, reads_crlf }
    }

    /// The head after `byte`, if some word goes on with it.
    pub fn step(&self, byte: u8) -> Option<Head> {
        let mut stream = self.stream.clone();
        let is_alive = match byte {
            b'\n' if self.reads_crlf => stream.feed(b"\r\n"),
            // Such an automaton also takes a CR that can only be the first half of a line end.
            b'\r' if self.reads_crlf => {
                let goes_on = |stream: &Stream| {
                    let mut others = (0..=255).filter(|&next| next != b'\n');
                    stream.is_accepted() || others.any(|next| stream.clone().feed(&[next]))
                };
                stream.feed(b"\r") && goes_on(&stream)
            }
            _ => stream.feed(&[byte]),
        };
        is_alive.then_some(Head { stream, ..*self })
    }

    /// The head after `text`, if some word goes on with it.
    pub fn after(&self, text: &[u8]) -> Option<Head> {
        text.iter().try_fold(self.clone(), |head, &byte| head.step(byte))
    }

    /// The length of the longest prefix of `text` with which some word goes on.
    pub fn can_follow(&self, text: &[u8]) -> usize {
        let mut head = self.clone();
        text.iter().map_while(|&byte| head.step(byte).map(|next| head = next)).count()
    }

    pub fn is_accepted(&self) -> bool {
        self.stream.is_accepted()
    }

    /// Whether nothing can follow but the rest of a UTF-8 character.
    pub fn is_within_character(&self) -> bool {
        !self.is_accepted() && (0..0x80).chain(0xC0..=0xFF).all(|byte| self.step(byte).is_none())
    }

    pub(super) fn state(&self) -> State {
        State(self.stream.state(), self.stream.state_sets())
    }
}

/// An obverse state, or the sets of a lazy scan. Equal states of one scanner have equal futures.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct State(Option<StateId>, Vec<Arc<[StateId]>>);
