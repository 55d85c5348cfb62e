//! Minimization by partition refinement (Hopcroft), in O(m log n) for m arcs and n states.
//!
//! States start out grouped by their label. A block is split whenever only some of its states
//! have an arc, in one column, into some other block. Of the two halves only the smaller need
//! split others in its turn. One of the first blocks need never split others at all: that block
//! holds the states that lead to no word, so the arcs into it, which are most arcs, are not stored.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::automaton::{Dfa, StateId};

/// A minimal DFA, numbered breadth first in column order, so equal languages give equal tables.
#[derive(Clone, Debug)]
pub struct Minimized {
    pub dfa: Dfa,
    /// What each old state became; `None` when no accessible state is equivalent to it.
    pub merged_into: Vec<Option<StateId>>,
}

pub fn minimize(dfa: &Dfa) -> Minimized {
    minimize_by(dfa, |_| 0)
}

/// As [`minimize`], but final states with different labels are kept apart.
pub fn minimize_by(dfa: &Dfa, label: impl Fn(StateId) -> usize) -> Minimized {
    let incoming = Incoming::new(dfa, |state| dfa.is_dead(state));
    let live = live_states(dfa, &incoming);
    let mut first_blocks: FxHashMap<Option<usize>, Vec<StateId>> = FxHashMap::default();
    for state in dfa.states().filter(|state| live[state.index()]) {
        first_blocks.entry(dfa.is_final(state).then(|| label(state))).or_default().push(state);
    }

    // Block 0 keeps what is left when the live states are taken out. New blocks get higher
    // numbers, so the blocks from `splitter` on are the work list.
    let mut partition = Partition::new(dfa.state_count());
    for states in first_blocks.values() {
        partition.take_out(states);
    }
    let mut sources: Vec<Vec<StateId>> = vec![Vec::new(); dfa.width()];
    let mut splitter = 1;
    while splitter < partition.blocks.len() {
        for &target in &partition.states[partition.blocks[splitter].clone()] {
            incoming.sort_into(target, &mut sources);
        }
        // Neighbouring columns often have the same sources, and a second split by them is idle.
        for column in 0..sources.len() {
            if !sources[column].is_empty() && sources.get(column + 1) != Some(&sources[column]) {
                partition.split(&sources[column]);
            }
            sources[column].clear();
        }
        splitter += 1;
    }
    drop(incoming);
    quotient(dfa, &partition)
}

/// The arcs into each state.
pub(super) struct Incoming {
    starts: Vec<usize>,
    arcs: Vec<(u32, StateId)>,
}

impl Incoming {
    /// Leaves out the arcs into the states that `skip` picks.
    pub(super) fn new(dfa: &Dfa, skip: impl Fn(StateId) -> bool) -> Incoming {
        let wanted: Vec<bool> = dfa.states().map(|state| !skip(state)).collect();
        let mut starts: Vec<usize> = vec![0; dfa.state_count() + 1];
        for source in dfa.states() {
            for target in dfa.row(source).iter().filter(|target| wanted[target.index()]) {
                starts[target.index()] += 1;
            }
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut arcs: Vec<(u32, StateId)> = vec![(0, dfa.start()); total];
        for source in dfa.states() {
            for (column, target) in dfa.row(source).iter().enumerate() {
                if wanted[target.index()] {
                    starts[target.index()] -= 1;
                    arcs[starts[target.index()]] = (column as u32, source);
                }
            }
        }
        Incoming { starts, arcs }
    }

    fn of(&self, target: StateId) -> &[(u32, StateId)] {
        &self.arcs[self.starts[target.index()]..self.starts[target.index() + 1]]
    }

    /// Adds the source of each arc into `target` to the list for the arc's column.
    pub(super) fn sort_into(&self, target: StateId, sources: &mut [Vec<StateId>]) {
        for &(column, source) in self.of(target) {
            sources[column as usize].push(source);
        }
    }
}

/// Which states lead to a final state.
fn live_states(dfa: &Dfa, incoming: &Incoming) -> Vec<bool> {
    let mut live: Vec<bool> = dfa.states().map(|state| dfa.is_final(state)).collect();
    let mut pending: Vec<StateId> = dfa.states().filter(|&state| dfa.is_final(state)).collect();
    while let Some(state) = pending.pop() {
        for &(_, source) in incoming.of(state) {
            if !std::mem::replace(&mut live[source.index()], true) {
                pending.push(source);
            }
        }
    }
    live
}

/// Blocks of states. Each block is a range of `states`, with its marked states at the front.
struct Partition {
    states: Vec<StateId>,
    place: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    marked: Vec<usize>,
    touched: Vec<usize>,
}

impl Partition {
    fn new(count: usize) -> Partition {
        Partition {
            states: (0..count).map(StateId::new).collect(),
            place: (0..count).collect(),
            block_of: vec![0; count],
            blocks: vec![Range { start: 0, end: count }],
            marked: vec![0],
            touched: Vec::new(),
        }
    }

    fn mark(&mut self, state: StateId) {
        let block = self.block_of[state.index()];
        let (from, to) = (self.place[state.index()], self.blocks[block].start + self.marked[block]);
        self.states.swap(from, to);
        self.place[self.states[from].index()] = from;
        self.place[state.index()] = to;
        if self.marked[block] == 0 {
            self.touched.push(block);
        }
        self.marked[block] += 1;
    }

    fn add_block(&mut self, range: Range<usize>) {
        for state in &self.states[range.clone()] {
            self.block_of[state.index()] = self.blocks.len();
        }
        self.blocks.push(range);
        self.marked.push(0);
    }

    /// Moves `states` from block 0 to a block of their own.
    fn take_out(&mut self, states: &[StateId]) {
        states.iter().for_each(|&state| self.mark(state));
        let start = self.blocks[0].start;
        self.blocks[0].start += std::mem::take(&mut self.marked[0]);
        self.touched.clear();
        self.add_block(start..self.blocks[0].start);
    }

    /// Splits each block that lies partly in `states`. The smaller half becomes a new block.
    fn split(&mut self, states: &[StateId]) {
        states.iter().for_each(|&state| self.mark(state));
        while let Some(block) = self.touched.pop() {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            if middle < end {
                let (a, b) = (start..middle, middle..end);
                let (smaller, larger) = if a.len() <= b.len() { (a, b) } else { (b, a) };
                self.blocks[block] = larger;
                self.add_block(smaller);
            }
        }
    }
}

/// One state for each accessible block.
fn quotient(dfa: &Dfa, partition: &Partition) -> Minimized {
    let block_of = |state: StateId| partition.block_of[state.index()];
    let mut number: Vec<Option<StateId>> = vec![None; partition.blocks.len()];
    number[block_of(dfa.start())] = Some(StateId::new(0));
    let mut members: Vec<StateId> = vec![dfa.start()];
    let mut arcs: Vec<StateId> = Vec::with_capacity(partition.blocks.len() * dfa.width());
    let mut finals: Vec<bool> = Vec::new();
    while let Some(&member) = members.get(finals.len()) {
        finals.push(dfa.is_final(member));
        for run in dfa.row(member).chunk_by(PartialEq::eq) {
            let target = *number[block_of(run[0])].get_or_insert_with(|| {
                members.push(run[0]);
                StateId::new(members.len() - 1)
            });
            arcs.resize(arcs.len() + run.len(), target);
        }
    }
    Minimized {
        dfa: Dfa::new(dfa.width(), StateId::new(0), arcs, finals),
        merged_into: dfa.states().map(|state| number[block_of(state)]).collect(),
    }
}
