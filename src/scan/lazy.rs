//! Scanning with no DFA built in advance.
//!
//! Each NFA of the formula is run on its sets of states. The sets that the input reaches, and
//! the arcs between them, are kept in a cache that is emptied when it is full.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::{ByteClasses, Nfa, StateId};
use crate::construct::classes::narrow;
use crate::construct::closure::{Closure, Keep, accepts_everything};
use crate::construct::compile::{Formula, Operator};
use crate::construct::subset::SET_OVERHEAD;

/// The size of all the caches of one thread.
const CACHE_BYTES: usize = 16 << 20;

/// In place of a row: the arc is not in the cache, or leads to a set that decides the verdict.
const SLOW: u32 = u32::MAX;

type Set = Arc<[StateId]>;

/// A formula that is ready to run.
#[derive(Debug)]
pub struct Lazy {
    tree: Tree,
    leaves: Vec<Leaf>,
}

#[derive(Debug)]
enum Tree {
    Leaf(usize),
    Pair(Operator, Box<Tree>, Box<Tree>),
}

#[derive(Debug)]
struct Leaf {
    classes: ByteClasses,
    nfa: Nfa,
    start: Set,
    caches: Mutex<Vec<Cache>>,
}

#[derive(Debug)]
struct Cache {
    closure: Closure,
    table: Table,
}

/// The part of the DFA that has been needed so far.
#[derive(Debug, Default)]
struct Table {
    sets: IndexSet<Set, FxBuildHasher>,
    /// For each set and class, the place of the next set's row.
    rows: Vec<u32>,
    bytes: usize,
}

/// Where each NFA has got to.
#[derive(Clone, Debug)]
pub struct LazyState(Vec<Run>);

impl LazyState {
    pub fn sets(&self) -> Vec<Set> {
        self.0.iter().map(|run| Arc::clone(&run.set)).collect()
    }
}

#[derive(Clone, Debug)]
struct Run {
    set: Set,
    /// The bytes read, without the one that decided the verdict and those after it.
    read: u64,
}

/// A verdict that no further byte can change, and the bytes read before the one that fixed it.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub accepted: bool,
    pub after: u64,
}

impl Lazy {
    pub fn new(formula: &Formula) -> Lazy {
        fn grow(formula: &Formula, leaves: &mut Vec<Leaf>) -> Tree {
            match formula {
                Formula::Nfa(nfa) => {
                    let (classes, nfa) = narrow(nfa);
                    let start = Closure::new(&nfa, Keep::Deciding)
                        .of(&nfa, nfa.starts().iter().copied())
                        .into();
                    leaves.push(Leaf { classes, nfa, start, caches: Mutex::default() });
                    Tree::Leaf(leaves.len() - 1)
                }
                Formula::Pair(operator, left, right) => Tree::Pair(
                    *operator,
                    Box::new(grow(left, leaves)),
                    Box::new(grow(right, leaves)),
                ),
            }
        }
        let mut leaves: Vec<Leaf> = Vec::new();
        Lazy { tree: grow(formula, &mut leaves), leaves }
    }

    pub fn start(&self) -> LazyState {
        LazyState(
            self.leaves.iter().map(|leaf| Run { set: Arc::clone(&leaf.start), read: 0 }).collect(),
        )
    }

    pub fn advance(&self, state: &mut LazyState, bytes: &[u8]) {
        for (leaf, run) in self.leaves.iter().zip(&mut state.0) {
            if leaf.decides(&run.set).is_none() {
                leaf.advance(run, bytes, CACHE_BYTES / self.leaves.len());
            }
        }
    }

    pub fn is_final(&self, state: &LazyState) -> bool {
        let is_final = |leaf: usize| {
            state.0[leaf].set.iter().any(|&member| self.leaves[leaf].nfa.is_final(member))
        };
        self.tree.fold(&is_final, &Operator::apply)
    }

    /// For one NFA, a rejection is decided as soon as it can be. Under an operator it is decided
    /// once the verdicts of the parts force it, which may be later.
    pub fn decision(&self, state: &LazyState) -> Option<Decision> {
        let of_leaf = |leaf: usize| {
            let Run { set, read } = &state.0[leaf];
            Some(Decision { accepted: self.leaves[leaf].decides(set)?, after: *read })
        };
        self.tree.fold(&of_leaf, &|operator: Operator,
                                   left: Option<Decision>,
                                   right: Option<Decision>| {
            let forced =
                |after: u64, a: bool, b: bool| (a == b).then_some(Decision { accepted: a, after });
            let by_left = left.and_then(|l| {
                forced(l.after, operator.apply(l.accepted, false), operator.apply(l.accepted, true))
            });
            let by_right = right.and_then(|r| {
                forced(r.after, operator.apply(false, r.accepted), operator.apply(true, r.accepted))
            });
            let by_both = left.zip(right).map(|(l, r)| Decision {
                accepted: operator.apply(l.accepted, r.accepted),
                after: l.after.max(r.after),
            });
            [by_left, by_right, by_both].into_iter().flatten().min_by_key(|decision| decision.after)
        })
    }
}

impl Tree {
    fn fold<T>(&self, leaf: &impl Fn(usize) -> T, pair: &impl Fn(Operator, T, T) -> T) -> T {
        match self {
            Tree::Leaf(index) => leaf(*index),
            Tree::Pair(operator, left, right) => {
                pair(*operator, left.fold(leaf, pair), right.fold(leaf, pair))
            }
        }
    }
}

impl Leaf {
    fn decides(&self, set: &[StateId]) -> Option<bool> {
        match *set {
            [] => Some(false),
            [only] if accepts_everything(&self.nfa, only) => Some(true),
            _ => None,
        }
    }

    fn advance(&self, run: &mut Run, bytes: &[u8], cache_bytes: usize) {
        let caches = || self.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = caches().pop();
        let mut cache = idle.unwrap_or_else(|| Cache {
            closure: Closure::new(&self.nfa, Keep::Deciding),
            table: Table::default(),
        });
        let width = self.nfa.width();
        let mut row = cache.table.row_of(&run.set, width);
        for &byte in bytes {
            let class = self.classes.of(byte);
            match cache.table.rows[row + class] {
                SLOW => {
                    row = cache.work_out(self, row, class, cache_bytes);
                    if self.decides(&cache.table.sets[row / width]).is_some() {
                        break;
                    }
                }
                next => row = next as usize,
            }
            run.read += 1;
        }
        run.set = Arc::clone(&cache.table.sets[row / width]);
        caches().push(cache);
    }
}

impl Cache {
    #[cold]
    fn work_out(&mut self, leaf: &Leaf, row: usize, class: usize, most_bytes: usize) -> usize {
        let (nfa, width, table) = (&leaf.nfa, leaf.nfa.width(), &mut self.table);
        let targets = table.sets[row / width].iter().flat_map(|&member| nfa.targets(member, class));
        let set = self.closure.of(nfa, targets);
        if table.bytes > most_bytes {
            *table = Table::default();
            return table.row_of(set, width);
        }
        let next = table.row_of(set, width);
        if leaf.decides(set).is_none() {
            table.rows[row + class] = next as u32;
        }
        next
    }
}

impl Table {
    fn row_of(&mut self, set: &[StateId], width: usize) -> usize {
        let index = self.sets.get_index_of(set).unwrap_or_else(|| {
            self.bytes += (set.len() + width) * size_of::<u32>() + SET_OVERHEAD;
            self.rows.resize(self.rows.len() + width, SLOW);
            self.sets.insert_full(set.into()).0
        });
        index * width
    }
}
