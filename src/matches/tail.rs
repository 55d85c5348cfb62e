//! The tail of a search. It reads from right to left, and its state at a place is the set of NFA
//! states from which the text after that place leads to the end of some match. A match begins
//! wherever the start is one of them. Its DFA is built only as far as the text needs it.

use std::convert::Infallible;
use std::ops::Range;

use super::automaton::{Automaton, Gathering};
use super::checkpoints::Backward;
use super::lanes::{self, STRETCH, Step, TILE};
use super::symbols::Symbol;
use crate::automaton::StateId;
use crate::scan::lazy::table::{Set, Table, Usage};

/// The table is emptied between two blocks, once it is larger than this.
const TABLE_BYTES: usize = 8 << 20;
/// The most members that the new sets of one block can have. A large NFA has short blocks.
const BLOCK_MEMBERS: usize = 1 << 25;
const SHORTEST_BLOCK: usize = 64;
/// How many places at the start of a block are searched for a merge: a few, and then some more.
const PROBES: [usize; 2] = [1 << 5, 1 << 9];

/// Row 0 stands for no set, and all its cells lead back to it. So a lane that meets a cell that is
/// not yet known needs no test: it stays there.
const LOST: u32 = 0;
const NO_SET: [usize; 2] = [1, 0];

/// What the tail leaves at a place: twice its row, and 1 more if a match begins there.
type Mark = u32;

/// What one thread keeps from text to text.
#[derive(Debug)]
pub struct Tail {
    table: Table<Step<Mark>>,
    gathering: Gathering,
    set: Vec<StateId>,
    pub usage: Usage,
    /// For each place of the latest block.
    pub symbols: Vec<Symbol>,
    marks: Vec<Mark>,
    /// A bit for each of them, which is set where a match begins.
    beginnings: Vec<u64>,
}

impl Tail {
    pub fn new(automaton: &Automaton) -> Tail {
        let mut tail = Tail {
            table: Table::new(automaton.symbols.count(), Step { next: LOST, output: 0 }),
            gathering: Gathering::new(automaton),
            set: Vec::new(),
            usage: Usage::default(),
            symbols: Vec::new(),
            marks: Vec::new(),
            beginnings: Vec::new(),
        };
        tail.empty();
        tail
    }

    /// The first place of the latest block, from `from` on, where a match begins.
    #[inline]
    pub fn beginning(&self, from: usize) -> Option<usize> {
        let mut index = from / STRETCH;
        let mut bits = self.beginnings.get(index)? & u64::MAX << (from % STRETCH);
        while bits == 0 {
            index += 1;
            bits = *self.beginnings.get(index)?;
        }
        Some(index * STRETCH + bits.trailing_zeros() as usize)
    }

    /// The join: whether a head in `states` at this place of the latest block, or at its end, will
    /// reach the end of a match.
    #[inline]
    pub fn is_joinable(&self, states: &[StateId], place: usize) -> bool {
        let set = self.table.set(self.marks[place] / 2);
        states.iter().any(|state| set.binary_search(state).is_ok())
    }

    fn empty(&mut self) {
        self.table.clear();
        // No set has its members in this order.
        self.table.row_of(&NO_SET.map(StateId::new));
    }

    /// Marks the places of `symbols`, from the state `after` them. Returns the row before them.
    fn run(&mut self, automaton: &Automaton, after: &[StateId]) -> u32 {
        if self.table.bytes() > TABLE_BYTES {
            self.empty();
        }
        let (len, after) = (self.symbols.len(), self.table.row_of(after));
        self.usage.steps += len as u64;
        self.marks.resize(len + 1, 0);
        self.marks[len] = 2 * after;
        if len == TILE {
            let cells = &self.table.cells[..];
            let step = move |row: u32, symbol: Symbol| cells[row as usize + usize::from(symbol)];
            let row =
                lanes::run::<true, _, _>(step, after, after, &self.symbols, &mut self.marks[..len]);
            if row != LOST {
                return row;
            }
        }
        (0..len).rfold(after, |row, place| {
            let symbol = self.symbols[place];
            let mut step = self.table.cells[row as usize + usize::from(symbol)];
            if step.next == LOST {
                step = self.work_out(automaton, row, symbol);
            }
            self.marks[place] = step.output;
            step.next
        })
    }

    #[cold]
    fn work_out(&mut self, automaton: &Automaton, row: u32, symbol: Symbol) -> Step<Mark> {
        self.usage.misses += 1;
        let (graph, (class, holding)) = (&automaton.backward, automaton.symbols.parts(symbol));
        let sources = self.table.set(row).iter().flat_map(|&q| graph.nfa.targets(q, class));
        self.gathering.clear();
        self.gathering.add(graph, sources, holding);
        // Asked now, so that only a match that reads this byte counts, and no empty one.
        let begins = self.gathering.has_final(graph);
        self.gathering.add(graph, graph.nfa.starts().iter().copied(), holding);

        // The head is only ever in states that a byte leads to.
        self.set.clear();
        self.set
            .extend(self.gathering.members().iter().filter(|&&q| !graph.nfa.arcs(q).is_empty()));
        self.set.sort_unstable();
        let next = self.table.row_of(&self.set);
        let step = Step { next, output: 2 * next + Mark::from(begins) };
        self.table.cells[row as usize + usize::from(symbol)] = step;
        step
    }
}

/// The tail on one text.
pub struct OnText<'a> {
    pub automaton: &'a Automaton,
    pub tail: &'a mut Tail,
    pub text: &'a [u8],
    pub block_size: usize,
}

/// The number of places in a block.
pub fn block_size(automaton: &Automaton) -> usize {
    (BLOCK_MEMBERS / automaton.forward.nfa.state_count()).clamp(SHORTEST_BLOCK, TILE)
}

impl OnText<'_> {
    /// Makes `block` the latest, from the state at its end.
    pub fn mark(&mut self, block: u64, after: &[StateId]) {
        self.read(block, self.block_size);
        self.tail.run(self.automaton, after);
        let Tail { symbols, marks, beginnings, .. } = &mut *self.tail;
        let (whole, rest) = marks[..symbols.len()].as_chunks();
        beginnings.clear();
        beginnings.extend(whole.iter().map(|marks| lanes::marks(marks, |mark| mark & 1 == 1)));
        beginnings.push(rest.iter().rfold(0, |bits, mark| bits << 1 | u64::from(mark & 1)));
    }

    /// The first `len` places of a block, or as many as there are.
    fn places(&self, block: u64, len: usize) -> Range<usize> {
        let (start, count) = (block as usize * self.block_size, self.text.len() + 1);
        start.min(count)..(start + len.min(self.block_size)).min(count)
    }

    fn read(&mut self, block: u64, len: usize) {
        let places = self.places(block, len);
        self.tail.symbols.resize(places.len(), 0);
        self.automaton.symbols.fill(self.text, places.start, &mut self.tail.symbols);
    }

    fn state_before(&mut self, after: &[StateId]) -> Set {
        let row = self.tail.run(self.automaton, after);
        self.tail.table.set(row).clone()
    }
}

impl Backward for OnText<'_> {
    type State = Set;
    type Error = Infallible;

    /// A larger set leads to a larger set, so all runs merge if those from none and all do.
    fn certain_before(&mut self, block: u64) -> Result<Option<Set>, Infallible> {
        if self.places(block, 1).is_empty() {
            return Ok(Some(Set::default()));
        }
        let all: Vec<StateId> = self.automaton.backward.nfa.states().collect();
        Ok(PROBES.into_iter().find_map(|len| {
            self.read(block, len);
            let least = self.state_before(&[]);
            (least == self.state_before(&all)).then_some(least)
        }))
    }

    fn run_back(&mut self, block: u64, after: Set) -> Result<Set, Infallible> {
        self.read(block, self.block_size);
        Ok(self.state_before(&after))
    }
}
