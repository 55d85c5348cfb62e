//! One NFA, run on its sets of states. The sets that the input reaches, and the arcs between them,
//! are kept in a cache that is emptied when it is full.

use std::sync::{Arc, OnceLock};

use super::bits::Bits;
use super::table::{Set, Table, Usage};
use crate::automaton::{ByteClasses, Nfa, StateId};
use crate::construct::classes::narrow;
use crate::construct::closure::{Closure, Keep, accepts_everything};
use crate::construct::compile::within_ascii;

/// In place of a row: the arc is not in the cache, or leads to a set that decides the verdict.
const UNKNOWN: u32 = u32::MAX;
const ACCEPTED: u32 = u32::MAX - 1;
const REJECTED: u32 = u32::MAX - 2;

#[derive(Debug)]
pub struct LazyNfa {
    /// The NFA over bytes, and over classes of them.
    original: Arc<Nfa>,
    nfa: Nfa,
    classes: ByteClasses,
    start: Set,
    /// The set that stands for all those that accept whatever follows.
    accepted: Set,
    /// For when the cache is of no use: the positions that ASCII text needs, and all of them.
    ascii_bits: OnceLock<Option<Bits>>,
    bits: OnceLock<Option<Bits>>,
}

/// What one thread keeps for one NFA.
#[derive(Debug)]
pub struct Cache {
    closure: Closure,
    /// The start is its first row. The last cell of a row says whether its set is final.
    table: Table<u32>,
    most_bytes: usize,
    pub usage: Usage,
}

impl LazyNfa {
    pub fn new(original: &Arc<Nfa>) -> LazyNfa {
        let (classes, nfa) = narrow(original);
        let start =
            Closure::new(&nfa, Keep::Deciding).of(&nfa, nfa.starts().iter().copied()).into();
        let accepted = nfa.states().filter(|&q| accepts_everything(&nfa, q)).take(1).collect();
        let (original, ascii_bits, bits) = (original.clone(), OnceLock::new(), OnceLock::new());
        LazyNfa { original, nfa, classes, start, accepted, ascii_bits, bits }
    }

    pub fn cache(&self, most_bytes: usize) -> Cache {
        let mut table = Table::new(self.nfa.width() + 1, UNKNOWN);
        table.row_of(&self.start);
        let closure = Closure::new(&self.nfa, Keep::Deciding);
        Cache { closure, table, most_bytes, usage: Usage::default() }
    }

    pub fn start(&self) -> Set {
        self.start.clone()
    }

    pub fn is_final(&self, set: &[StateId]) -> bool {
        set.iter().any(|&member| self.nfa.is_final(member))
    }

    /// The verdict, if no further byte can change it.
    pub fn decides(&self, set: &[StateId]) -> Option<bool> {
        match *set {
            [] => Some(false),
            [only] if accepts_everything(&self.nfa, only) => Some(true),
            _ => None,
        }
    }

    /// Reads on. Returns how many of `bytes` come before the one that decides the verdict.
    pub fn advance(&self, cache: &mut Cache, set: &mut Set, bytes: &[u8]) -> usize {
        if cache.table.bytes() > cache.most_bytes {
            self.empty(cache);
        }
        let row = cache.table.row_of(set);
        let (row, read) = self.run(cache, row, bytes);
        *set = match row {
            ACCEPTED => self.accepted.clone(),
            REJECTED => Set::default(),
            row => cache.table.set(row).clone(),
        };
        read
    }

    #[inline]
    pub fn accepts(&self, cache: &mut Cache, word: &[u8]) -> bool {
        if cache.usage.is_wasteful()
            && let Some(bits) = self.bits_for(word)
        {
            return bits.accepts(word);
        }
        match self.run(cache, 0, word).0 {
            row @ (ACCEPTED | REJECTED) => row == ACCEPTED,
            row => {
                let last = row as usize + self.nfa.width();
                if cache.table.cells[last] == UNKNOWN {
                    cache.table.cells[last] = self.is_final(cache.table.set(row)).into();
                }
                cache.table.cells[last] == 1
            }
        }
    }

    fn bits_for(&self, word: &[u8]) -> Option<&Bits> {
        match word.is_ascii() {
            true => self.ascii_bits.get_or_init(|| Bits::new(&within_ascii(&self.original))),
            false => self.bits.get_or_init(|| Bits::new(&self.original)),
        }
        .as_ref()
    }

    /// The row after `bytes`, and how many of them were read before it became a verdict.
    #[inline]
    fn run(&self, cache: &mut Cache, mut row: u32, bytes: &[u8]) -> (u32, usize) {
        let mut read: usize = 0;
        while read < bytes.len() {
            let (cells, mut next) = (&cache.table.cells[..], row);
            while let Some(&byte) = bytes.get(read) {
                next = cells[row as usize + self.classes.of(byte)];
                if next >= REJECTED {
                    break;
                }
                (row, read) = (next, read + 1);
            }
            if next == UNKNOWN {
                next = self.work_out(cache, row, self.classes.of(bytes[read]));
                read += usize::from(next < REJECTED);
            }
            row = next;
            if row >= REJECTED {
                break;
            }
        }
        cache.usage.steps += read as u64;
        (row, read)
    }

    #[cold]
    fn work_out(&self, cache: &mut Cache, mut row: u32, class: usize) -> u32 {
        cache.usage.misses += 1;
        if cache.table.bytes() > cache.most_bytes {
            let set = cache.table.set(row).clone();
            self.empty(cache);
            row = cache.table.row_of(&set);
        }
        let targets = cache.table.set(row).iter().flat_map(|&q| self.nfa.targets(q, class));
        let set = cache.closure.of(&self.nfa, targets);
        let next = match self.decides(set) {
            Some(true) => ACCEPTED,
            Some(false) => REJECTED,
            None => cache.table.row_of(set),
        };
        cache.table.cells[row as usize + class] = next;
        next
    }

    fn empty(&self, cache: &mut Cache) {
        cache.table.clear();
        cache.table.row_of(&self.start);
    }
}
