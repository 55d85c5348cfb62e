//! Every match in a text, in time linear in the text.
//!
//! A search that backs up takes quadratic time on a pattern such as `a*b|a` over a long run of
//! a's: from each `a` it reads to the end, in the hope of a `b`. This one has two heads, as the
//! [lexer](crate::lexer) has. The tail reads from right to left, and marks where a match begins and
//! how far it can go. So the head reads only the matches, and never backs up.
//!
//! ```
//! use dual_dfa::Language;
//! use dual_dfa::matches::Finder;
//!
//! let finder = Finder::new(&Language::pattern(r"\b\d+(\.\d+)?")?)?;
//! let text = "x2 is 3.14, or 22/7.";
//! let found: Vec<&str> = finder.matches(text.as_bytes()).map(|at| &text[at]).collect();
//! assert_eq!(found, ["3.14", "22", "7"]);
//! # Ok::<(), dual_dfa::Error>(())
//! ```

mod automaton;
pub(crate) mod checkpoints;
mod head;
mod heads;
pub(crate) mod lanes;
mod listed;
mod symbols;
mod tail;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::automaton::Automaton;
use self::heads::{Heads, Tables};
use self::listed::ListSearch;
pub(crate) use self::symbols::LineEnds;
use crate::construct::budget::DEFAULT_SIZE_LIMIT;
use crate::construct::compile::{LONG_LIST, with_assertions};
use crate::language::list::Listed;
use crate::{Language, Result};

/// A language, compiled for finding its words within a text. It is `Send` and `Sync`, and clones
/// are cheap.
///
/// Any [`Language`] will do. Assertions such as `\b` see the text around a match, except within an
/// intersection or a difference, where they see the match alone.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::matches::Finder;
///
/// let names = Language::pattern(r"\w+")?.and_not(Language::literal("if")).whole_words();
/// assert!(Finder::new(&names)?.matches(b"if iffy").eq([3..7]));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Finder(Arc<Compiled>);

struct Compiled {
    /// For all of the language but its long lists.
    automaton: Option<Automaton>,
    lists: Vec<Listed>,
    lines: Option<LineEnds>,
    #[expect(clippy::vec_box, reason = "each moves into an iterator and back")]
    idle: Mutex<Vec<Box<Tables>>>,
}

impl Finder {
    /// Compiles `language`. No DFA is built in advance, so none can be too large; each thread that
    /// searches keeps up to some 16 MiB of the states that its texts have needed.
    ///
    /// # Errors
    /// When the language passes the NFA limit, or holds an intersection or a difference whose DFA
    /// does not fit 16 MiB.
    pub fn new(language: &Language) -> Result<Finder> {
        Finder::with(language, DEFAULT_SIZE_LIMIT, None)
    }

    pub(crate) fn with(
        language: &Language,
        size_limit: usize,
        lines: Option<LineEnds>,
    ) -> Result<Finder> {
        language.check_limits()?;
        let (lists, rest) = match language.split_off_lists(LONG_LIST) {
            (lists, _) if lists.iter().any(|list| list.anywhere) => {
                (vec![], Some(language.clone()))
            }
            parts => parts,
        };
        let nfa = rest.map(|rest| with_assertions(&rest, size_limit)).transpose()?;
        let automaton = nfa.map(|nfa| Automaton::new(&nfa, lines));
        Ok(Finder(Arc::new(Compiled { automaton, lists, lines, idle: Mutex::default() })))
    }

    /// The matches in `text`, as `grep -o` finds them: the one that begins first, and of those the
    /// longest; then the same from its end on. Empty matches are left out.
    pub fn matches<'a>(&'a self, text: &'a [u8]) -> Matches<'a> {
        self.in_blocks(text, self.0.automaton.as_ref().map_or(1, tail::block_size))
    }

    fn in_blocks<'a>(&'a self, text: &'a [u8], block_size: usize) -> Matches<'a> {
        let Compiled { automaton, lists, lines, .. } = &*self.0;
        let heads = automaton.as_ref().map(|automaton| {
            let idle = self.idle().pop();
            let tables = idle.unwrap_or_else(|| Box::new(Tables::new(automaton)));
            Heads::new(automaton, tables, text, block_size)
        });
        let lists = lists.iter().map(|list| ListSearch::new(list, *lines, text)).collect();
        Matches { finder: self, heads, lists, rest: 0..text.len() }
    }

    #[expect(clippy::vec_box, reason = "each moves into an iterator and back")]
    fn idle(&self) -> MutexGuard<'_, Vec<Box<Tables>>> {
        self.0.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The matches in one text, in order, each as the range of its bytes.
pub struct Matches<'a> {
    finder: &'a Finder,
    heads: Option<Heads<'a>>,
    lists: Vec<ListSearch<'a>>,
    /// What has not been searched.
    rest: Range<usize>,
}

impl Iterator for Matches<'_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let Range { start, end } = self.rest;
        if self.lists.is_empty() {
            let found = self.heads.as_mut()?.find(start..end);
            self.rest.start = found.as_ref().map_or(end, |found| found.end);
            return found;
        }
        let rank = |found: &Range<usize>| (found.start, Reverse(found.end));
        let listed = self.lists.iter_mut().filter_map(|list| list.find(start)).min_by_key(rank);
        // The head must not read a match that an earlier literal will cut into.
        let starts = start..listed.as_ref().map_or(end, |listed| listed.start + 1);
        let found = match (self.heads.as_mut().and_then(|heads| heads.find(starts)), listed) {
            (Some(found), Some(listed)) => Some(std::cmp::min_by_key(found, listed, rank)),
            (found, listed) => found.or(listed),
        };
        self.rest.start = found.as_ref().map_or(end, |found| found.end);
        found
    }
}

impl FusedIterator for Matches<'_> {}

impl Drop for Matches<'_> {
    fn drop(&mut self) {
        if let Some(heads) = self.heads.take().filter(|_| !std::thread::panicking()) {
            self.finder.idle().push(heads.tables);
        }
    }
}

impl fmt::Debug for Finder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Finder").finish_non_exhaustive()
    }
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("rest", &self.rest).finish_non_exhaustive()
    }
}
