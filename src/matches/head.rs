//! The head of a search. It reads from where a match begins, and its state is the set of NFA states
//! that the match so far leads to. Its DFA is built only as far as the text needs it.

use super::automaton::{Automaton, Gathering};
use super::lanes::{START, Step};
use super::symbols::Symbol;
use crate::automaton::StateId;
use crate::scan::lazy::table::Table;

const TABLE_BYTES: usize = 8 << 20;

/// What the head knows as it steps over a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    /// No match ends before the symbol.
    Unfinished,
    /// One does, and a longer one ends after it.
    Longer,
    /// One does, and only the tail knows whether there is a longer one.
    Doubtful,
    /// One does, and there is no longer one.
    Longest,
    /// There is no match. A head that follows the tail never finds this.
    Failed,
    /// The cell has not been worked out.
    Unknown,
}

/// What one thread keeps from text to text. [`START`] is always the start's row.
#[derive(Debug)]
pub struct Head {
    table: Table<Step<Outlook>>,
    gathering: Gathering,
    set: Vec<StateId>,
}

impl Head {
    pub fn new(automaton: &Automaton) -> Head {
        let unknown = Step { next: START, output: Outlook::Unknown };
        let mut table = Table::new(automaton.symbols.count(), unknown);
        table.row_of(automaton.forward.nfa.starts());
        Head { table, gathering: Gathering::new(automaton), set: Vec::new() }
    }

    /// Steps over `symbols` for as long as there is nothing to decide. Returns how many it passed.
    #[inline]
    pub fn glide(&self, row: &mut u32, symbols: &[Symbol]) -> usize {
        let cells = &self.table.cells[..];
        let is_in_doubt = |&symbol: &Symbol| {
            let step = cells[*row as usize + usize::from(symbol)];
            let goes_on = matches!(step.output, Outlook::Unfinished | Outlook::Longer);
            *row = if goes_on { step.next } else { *row };
            !goes_on
        };
        symbols.iter().position(is_in_doubt).unwrap_or(symbols.len())
    }

    /// One step. It may renumber the rows, so only that of its result stays valid.
    #[inline]
    pub fn step(&mut self, automaton: &Automaton, row: u32, symbol: Symbol) -> Step<Outlook> {
        match self.table.cells[row as usize + usize::from(symbol)] {
            Step { output: Outlook::Unknown, .. } => self.work_out(automaton, row, symbol),
            step => step,
        }
    }

    #[inline]
    pub fn states(&self, row: u32) -> &[StateId] {
        self.table.set(row)
    }

    #[cold]
    fn work_out(&mut self, automaton: &Automaton, mut row: u32, symbol: Symbol) -> Step<Outlook> {
        let (graph, (class, holding)) = (&automaton.forward, automaton.symbols.parts(symbol));
        if self.table.bytes() > TABLE_BYTES {
            let set = self.table.set(row).clone();
            self.table.clear();
            self.table.row_of(graph.nfa.starts());
            row = self.table.row_of(&set);
        }
        self.gathering.clear();
        self.gathering.add(graph, self.table.set(row).iter().copied(), holding);
        let ends_here = self.gathering.has_final(graph);
        self.set.clear();
        self.set.extend(self.gathering.members().iter().flat_map(|&q| graph.nfa.targets(q, class)));
        self.set.sort_unstable();
        self.set.dedup();

        self.gathering.clear();
        self.gathering.add(graph, self.set.iter().copied(), 0);
        let output = match (ends_here, self.set.is_empty()) {
            (false, true) => Outlook::Failed,
            (false, false) => Outlook::Unfinished,
            (true, true) => Outlook::Longest,
            (true, false) if self.gathering.has_final(graph) => Outlook::Longer,
            (true, false) => Outlook::Doubtful,
        };
        let step = Step { next: self.table.row_of(&self.set), output };
        self.table.cells[row as usize + usize::from(symbol)] = step;
        step
    }
}
