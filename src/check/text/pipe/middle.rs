//! Scanning the middle of a block where it lies.
//!
//! The head crosses the blocks in order. When it falls behind, the thread that has read or unpacked
//! a block scans it from every state at once, and the head then jumps over it.
//!
//! CR LF is replaced in a copy of the block at first. In a long input the head crosses in the
//! automaton that reads CR LF itself, and nothing is copied.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::window::Window;
use crate::check::text::TextScanner;
use crate::input::line_end::{fold_crlf, holds_crlf};
use crate::{Scanner, StateId, StateMap, Stream};

/// The bytes of CR LF text that pay for compiling a second automaton, for each state of the first.
const BYTES_FOR_A_STATE: u64 = 2 << 10;

/// What is found out about a block before its turn.
#[derive(Default)]
pub(super) struct Middle {
    /// Absent in a short block.
    pub range: Option<Range<usize>>,
    /// Whether it has a CR LF that is to be read as LF.
    pub is_folded: bool,
    /// Whether the automaton that reads CR LF is to cross it.
    uses_twin: bool,
    map: Option<StateMap>,
}

/// What the threads of one scan share.
pub(super) struct Middles<'s> {
    scanner: &'s TextScanner,
    folds: bool,
    threads: usize,
    /// The blocks that were prepared and have not been taken.
    waiting: AtomicUsize,
    /// How many maps were made, and how many would have cost too much.
    maps: AtomicUsize,
    failures: AtomicUsize,
    folded: AtomicU64,
    twin: OnceLock<Option<Twin<'s>>>,
}

impl<'s> Middles<'s> {
    pub fn new(scanner: &'s TextScanner, folds: bool, threads: usize) -> Middles<'s> {
        let [waiting, maps, failures] = [0; 3].map(AtomicUsize::new);
        let (folded, twin) = (AtomicU64::new(0), OnceLock::new());
        Middles { scanner, folds, threads, waiting, maps, failures, folded, twin }
    }

    /// Runs on any thread.
    pub fn prepare(&self, block: &[u8]) -> Middle {
        let is_head_behind = self.waiting.fetch_add(1, Relaxed) >= self.threads && self.threads > 1;
        let Some(range) = Window::middle_of(block) else { return Middle::default() };
        let bytes = &block[range.clone()];
        let is_folded = self.folds && holds_crlf(bytes);
        let twin = (is_folded && !bytes.ends_with(b"\r")).then(|| self.twin_for(bytes)).flatten();
        let scanner =
            if is_folded { twin.map(|twin| twin.scanner) } else { Some(&self.scanner.plain) };
        let map = scanner.filter(|_| is_head_behind).and_then(|scanner| self.map(scanner, bytes));
        Middle { range: Some(range), is_folded, uses_twin: twin.is_some(), map }
    }

    pub fn count_as_taken(&self) {
        self.waiting.fetch_sub(1, Relaxed);
    }

    /// Takes `stream` over the `bytes` of `middle`. If it dies, it is of no further use.
    pub fn cross(&self, stream: &mut Stream, bytes: &[u8], middle: &Middle) -> bool {
        let jump = |state: StateId| match self.twin.get() {
            Some(Some(twin)) if middle.uses_twin => twin.cross(state, bytes, middle.map.as_ref()),
            _ => middle.map.as_ref().map(|map| map.apply(state)),
        };
        match stream.state().and_then(jump) {
            Some(next) => {
                stream.skip(bytes.len() as u64, next);
                stream.is_accepted() || !stream.is_decided()
            }
            None if middle.is_folded => stream.feed(&fold_crlf(bytes)),
            None => stream.feed(bytes),
        }
    }

    /// No more maps are tried when most turn out too dear.
    fn map(&self, scanner: &Scanner, bytes: &[u8]) -> Option<StateMap> {
        if self.failures.load(Relaxed) >= 2 + self.maps.load(Relaxed) {
            return None;
        }
        let map = scanner.cheap_state_map(bytes, self.threads);
        if map.is_some() { &self.maps } else { &self.failures }.fetch_add(1, Relaxed);
        map
    }

    /// The twin, if so much CR LF text has come that it pays.
    fn twin_for(&self, bytes: &[u8]) -> Option<&Twin<'s>> {
        let states = self.scanner.plain.obverse().ok()?.state_count() as u64;
        let due = 2 * self.scanner.plain.block_size() as u64 + states * BYTES_FOR_A_STATE;
        let is_due = self.folded.fetch_add(bytes.len() as u64, Relaxed) >= due;
        is_due.then(|| self.twin.get_or_init(|| Twin::new(self.scanner)).as_ref()).flatten()
    }
}

/// The automaton that reads CR LF as LF, and which of its states stands for which of the
/// language's own. Two states that a text without CR leads to have the same future, so the head may
/// change from one automaton to the other wherever the last byte was no CR.
struct Twin<'s> {
    scanner: &'s Scanner,
    to_twin: Vec<Option<StateId>>,
    to_plain: Vec<Option<StateId>>,
}

impl<'s> Twin<'s> {
    fn new(text: &'s TextScanner) -> Option<Twin<'s>> {
        let scanner = text.crlf_scanner().ok()?;
        let (plain, twin) = (text.plain.obverse().ok()?, scanner.obverse().ok()?);
        let mut to_twin = vec![None; plain.state_count()];
        let mut to_plain = vec![None; twin.state_count()];
        let mut pending = vec![(plain.start(), twin.start())];
        to_twin[plain.start().index()] = Some(twin.start());
        while let Some((state, partner)) = pending.pop() {
            to_plain[partner.index()] = Some(state);
            for byte in (0..=u8::MAX).filter(|&byte| byte != b'\r') {
                let next = plain.next(state, byte);
                to_twin[next.index()].get_or_insert_with(|| {
                    pending.push((next, twin.next(partner, byte)));
                    twin.next(partner, byte)
                });
            }
        }
        Some(Twin { scanner, to_twin, to_plain })
    }

    /// Where `bytes` take the language's own `state`, unless either end has no partner. `bytes`
    /// neither begin within a CR LF nor end in a CR.
    fn cross(&self, state: StateId, bytes: &[u8], map: Option<&StateMap>) -> Option<StateId> {
        let partner = self.to_twin[state.index()]?;
        let next = map.map(|map| map.apply(partner)).or_else(|| {
            let mut stream = self.scanner.stream();
            stream.skip(0, partner);
            stream.feed(bytes);
            stream.state()
        })?;
        self.to_plain[next.index()]
    }
}
