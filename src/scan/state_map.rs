//! State maps: what a chunk does to every state.

use std::io::{self, Read};
use std::sync::OnceLock;

use super::blocks::{Blocks, pieces, read_blocks};
use super::plan::Scan;
use super::{Request, Scanner};
use crate::automaton::StateId;
use crate::input::Source;
use crate::kernel::{Direction, MapBuilder};
use crate::{Error, ErrorKind, Result, threads};

/// Where a chunk takes each state of the obverse DFA. Maps of neighbouring chunks compose, so
/// the chunks of a word can be read anywhere and in any order.
///
/// ```
/// use dual_dfa::Scanner;
///
/// let scanner = Scanner::from_pattern("(0011)*")?;
/// let (right, left) = (scanner.state_map(b"10011")?, scanner.state_map(b"001")?);
/// let dfa = scanner.obverse()?;
/// assert!(dfa.is_final(left.then(&right)?.apply(dfa.start())));
/// assert!(!dfa.is_final(right.then(&left)?.apply(dfa.start())));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateMap {
    /// A hash of the obverse DFA.
    language: u64,
    targets: Vec<StateId>,
}

impl StateMap {
    pub(crate) fn targets(&self) -> &[StateId] {
        &self.targets
    }

    /// The state after the chunk, from `state` before it.
    ///
    /// # Panics
    /// When the obverse DFA has no such state.
    pub fn apply(&self, state: StateId) -> StateId {
        self.targets[state.index()]
    }

    /// The map of this chunk followed by `next`'s.
    ///
    /// # Errors
    /// When they are of different languages.
    pub fn then(&self, next: &StateMap) -> Result<StateMap> {
        if (self.language, self.targets.len()) != (next.language, next.targets.len()) {
            return Err(Error::new(
                ErrorKind::Mismatch,
                "the state maps belong to different languages",
            ));
        }
        Ok(StateMap {
            language: self.language,
            targets: self.targets.iter().map(|&state| next.apply(state)).collect(),
        })
    }
}

impl Scanner {
    /// The state map of `chunk`.
    ///
    /// # Errors
    /// When the obverse DFA does not fit the size limit.
    pub fn state_map(&self, chunk: &[u8]) -> Result<StateMap> {
        self.state_map_of_source(Source::slice(chunk))
    }

    pub(crate) fn state_map_of_source(&self, source: Source<'_>) -> Result<StateMap> {
        let (runner, len) = (self.head()?, source.len());
        let wanted = Scan::threads_for(self, len);
        let map_share = |index: u64, count: u64| -> io::Result<StateMap> {
            let share = len.div_ceil(count).next_multiple_of(self.block_size() as u64);
            let (mut runs, mut blocks) = (
                MapBuilder::new(runner),
                Blocks::new(source, Direction::Forward, Request::default()),
            );
            for block in pieces(index * share..len.min((index + 1) * share), self.block_size()) {
                runs.advance(runner, blocks.read(block)?);
            }
            Ok(self.state_map_from(runs.targets()))
        };
        let shares: Vec<OnceLock<io::Result<StateMap>>> =
            (0..wanted).map(|_| OnceLock::new()).collect();
        threads::run(wanted, |index, count| {
            shares[index].get_or_init(|| map_share(index as u64, count as u64));
        });
        let identity = self.state_map_from(runner.dfa().states().collect());
        shares
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .try_fold(identity, |so_far, next| so_far.then(&next?))
    }

    /// The map of all that `reader` gives, and the number of bytes.
    pub(crate) fn state_map_of_reader(&self, reader: impl Read) -> Result<(StateMap, u64)> {
        let runner = self.head()?;
        let (mut runs, mut len) = (MapBuilder::new(runner), 0u64);
        read_blocks(reader, self.block_size(), |bytes| {
            runs.advance(runner, bytes);
            len += bytes.len() as u64;
            true
        })?;
        Ok((self.state_map_from(runs.targets()), len))
    }

    /// `targets` has an obverse state for each obverse state.
    pub(crate) fn state_map_from(&self, targets: Vec<StateId>) -> StateMap {
        StateMap { language: self.automata().obverse_hash(), targets }
    }
}
