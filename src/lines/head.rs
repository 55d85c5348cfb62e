//! A run over a line that comes in pieces.

use crate::Stream;
use crate::scan::lazy::{Lazy, LazyState};

#[derive(Clone)]
pub enum Head<'e> {
    Obverse(Stream),
    Lazy(&'e Lazy, LazyState),
}

impl Head<'_> {
    pub fn feed(&mut self, bytes: &[u8]) {
        match self {
            Head::Obverse(stream) => _ = stream.feed(bytes),
            Head::Lazy(lazy, state) => lazy.advance(state, bytes),
        }
    }

    pub fn is_accepted(&self) -> bool {
        match self {
            Head::Obverse(stream) => stream.is_accepted(),
            Head::Lazy(lazy, state) => lazy.is_final(state),
        }
    }

    /// The verdict, if no further bytes can change it.
    pub fn decided(&self) -> Option<bool> {
        match self {
            Head::Obverse(stream) => stream.is_decided().then(|| stream.is_accepted()),
            Head::Lazy(lazy, state) => lazy.decision(state).map(|decision| decision.accepted),
        }
    }
}
