//! What the workbench commands show: tables and remarks, in any [`Style`].

mod page;
mod tables;
mod trace;

use self::page::Page;
use super::automaton::Automaton;
use crate::Result;
use crate::construct::double_reversal::DoubleReversal;
use crate::construct::obverse::Obverse;
use crate::format::options::Style;

/// Tables and remarks for people to read, as the commands `table`, `minimize` and `trace` print
/// them. The wording may change; a sheet that begins with a DFA's table reads back as that DFA.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::workbench::{Automaton, Sheet, Style};
///
/// let automaton = Automaton::of(&Language::pattern("01*|10*")?)?;
/// let mut sheet = Sheet::new(Style::Markdown);
/// sheet.add_tables(&automaton)?;
/// assert!(sheet.add_trace(&automaton, b"011", None)?);
/// assert!(sheet.text().starts_with("### Obverse DFA: 3 states"));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sheet {
    page: Page,
    is_complete: bool,
    is_explained: bool,
}

impl Sheet {
    /// An empty sheet.
    pub fn new(style: Style) -> Sheet {
        Sheet { page: Page::new(style), is_complete: false, is_explained: false }
    }

    /// Whether tables show the dead state as a state like any other, and not as `X`.
    #[must_use]
    pub fn complete(self, is_complete: bool) -> Sheet {
        Sheet { is_complete, ..self }
    }

    /// Whether each step of a double reversal has a line that says what it does.
    #[must_use]
    pub fn explained(self, is_explained: bool) -> Sheet {
        Sheet { is_explained, ..self }
    }

    /// All that has been added so far, with a blank line between each part and the next.
    pub fn text(&self) -> &str {
        self.page.text()
    }

    /// Adds lines of plain text.
    pub fn add_remarks(&mut self, text: &str) {
        self.page.add_remarks(&Vec::from_iter(text.lines().map(String::from)));
    }

    /// Adds the obverse table and the reverse one.
    ///
    /// # Errors
    /// When a DFA does not fit the automaton's size limit. If that is the reverse, the obverse
    /// table has been added.
    pub fn add_tables(&mut self, automaton: &Automaton) -> Result<()> {
        let obverse = self.obverse(automaton)?;
        tables::both(&mut self.page, &obverse, self.is_complete, automaton.size_limit)
    }

    /// Adds the obverse table, its reverse, the reverse of that, the states that were merged, and
    /// a check against partition refinement.
    ///
    /// # Errors
    /// When a DFA does not fit the automaton's size limit.
    pub fn add_double_reversal(&mut self, automaton: &Automaton) -> Result<()> {
        let obverse = self.obverse(automaton)?;
        let steps = DoubleReversal::new(&obverse.named, self.is_complete, automaton.size_limit)?;
        tables::double_reversal(&mut self.page, &obverse, &steps, self.is_explained);
        Ok(())
    }

    /// Adds the steps of the head and the tail toward the cut, and their join. `cut` counts the
    /// symbols that the head reads, half of them by default. Returns whether the word is accepted.
    ///
    /// # Errors
    /// When `cut` is past the word's end, or the DFA or the trace does not fit the size limit.
    pub fn add_trace(
        &mut self,
        automaton: &Automaton,
        word: &[u8],
        cut: Option<usize>,
    ) -> Result<bool> {
        trace::both_heads(&mut self.page, &automaton.to_obverse()?, word, cut, automaton.size_limit)
    }

    /// Adds the set of states that the automaton is in after each symbol, with no DFA built for
    /// it. Returns whether the word is accepted.
    ///
    /// # Errors
    /// When the trace does not fit the size limit.
    pub fn add_nfa_trace(&mut self, automaton: &Automaton, word: &[u8]) -> Result<bool> {
        trace::sets_of_states(&mut self.page, &automaton.machine, word, automaton.size_limit)
    }

    fn obverse(&self, automaton: &Automaton) -> Result<Obverse> {
        let obverse = automaton.to_obverse()?;
        Ok(if self.is_complete { obverse.with_dead_state() } else { obverse })
    }
}
