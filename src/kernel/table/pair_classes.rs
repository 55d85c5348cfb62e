//! The pairs of symbols that act alike on every state.
//!
//! A log with 28 byte classes has 784 pairs of them, but only 64 that differ in what they do. So a
//! table for two bytes a step can have a column for each *pair class*.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::columns::Cell;
use crate::automaton::{ByteClasses, Dfa, StateId};
use crate::kernel::tape::Direction;

#[derive(Debug)]
pub struct PairClasses {
    /// The columns of the DFA.
    width: usize,
    /// By the column that is read first, and then by the second.
    class_of: Vec<u16>,
    count: usize,
}

/// Numbers states in the order in which they are shown to it.
struct Numbering {
    numbers: Vec<u32>,
    shown: Vec<StateId>,
}

impl Numbering {
    #[inline]
    fn number(&mut self, state: StateId) -> u32 {
        let number = &mut self.numbers[state.index()];
        if *number == u32::MAX {
            *number = self.shown.len() as u32;
            self.shown.push(state);
        }
        *number
    }

    fn clear(&mut self) {
        self.shown.drain(..).for_each(|state| self.numbers[state.index()] = u32::MAX);
    }
}

impl PairClasses {
    /// `None` when there are more than `most`, which is less than 2¹⁵. Pairs that pass through
    /// `marked` halfway are kept apart from those that do not. `dfa` has at most 256 columns.
    ///
    /// Each state splits the pairs by where they take it. States that split them in the same way,
    /// as the thousands of a length limit do, are recognised by a short outline and passed over.
    pub fn new(dfa: &Dfa, marked: Option<StateId>, most: usize) -> Option<PairClasses> {
        let width = dfa.width();
        let mut numbering =
            Numbering { numbers: vec![u32::MAX; dfa.state_count()], shown: Vec::new() };
        // A row is its distinct targets, and a pattern that says which column has which.
        let mut patterns: IndexSet<Box<[u8]>, FxBuildHasher> = IndexSet::default();
        let (mut pattern, mut targets) = (vec![0u8; width], Vec::<StateId>::new());
        let mut rows = Vec::with_capacity(dfa.state_count());
        for state in dfa.states() {
            for (place, &target) in pattern.iter_mut().zip(dfa.row(state)) {
                *place = numbering.number(target) as u8;
            }
            let known = patterns.get_index_of(&pattern[..]);
            let index = known.unwrap_or_else(|| patterns.insert_full(pattern[..].into()).0);
            rows.push((index as u32, targets.len()..targets.len() + numbering.shown.len()));
            targets.extend(&numbering.shown);
            numbering.clear();
        }

        let mut classes = PairClasses { width, class_of: vec![0; width * width], count: 1 };
        let (mut outlines, mut outline) = (FxHashSet::<Vec<u32>>::default(), Vec::<u32>::new());
        for (state, (pattern, middles)) in dfa.states().zip(&rows) {
            outline.clear();
            outline.push(*pattern);
            for &middle in &targets[middles.clone()] {
                let (pattern, lasts) = &rows[middle.index()];
                outline.push(2 * pattern + u32::from(Some(middle) == marked));
                outline.extend(targets[lasts.clone()].iter().map(|&last| numbering.number(last)));
            }
            numbering.clear();
            if !outlines.contains(&outline) {
                outlines.insert(outline.clone());
                classes.split(dfa, state, marked, most)?;
                if classes.count == width * width {
                    break;
                }
            }
        }
        Some(classes)
    }

    /// Parts the pairs of a class that differ on `state`.
    fn split(
        &mut self,
        dfa: &Dfa,
        state: StateId,
        marked: Option<StateId>,
        most: usize,
    ) -> Option<()> {
        let mut first_effects: Vec<usize> = vec![usize::MAX; self.count];
        let mut others: FxHashMap<(u16, usize), u16> = FxHashMap::default();
        for (classes, &middle) in self.class_of.chunks_mut(self.width).zip(dfa.row(state)) {
            let passes_mark = usize::from(Some(middle) == marked);
            for (class, last) in classes.iter_mut().zip(dfa.row(middle)) {
                let (effect, first) =
                    (2 * last.index() + passes_mark, &mut first_effects[usize::from(*class)]);
                if *first == effect {
                } else if *first == usize::MAX {
                    *first = effect;
                } else {
                    let new = (self.count + others.len()) as u16;
                    *class = *others.entry((*class, effect)).or_insert(new);
                }
            }
            if self.count + others.len() > most {
                return None;
            }
        }
        self.count += others.len();
        Some(())
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The class of reading column `first` and then `second`.
    pub fn of(&self, first: usize, second: usize) -> usize {
        self.class_of[first * self.width + second].into()
    }

    /// The DFA with the same states and a column for each pair class.
    pub fn dfa(&self, dfa: &Dfa) -> Dfa {
        let mut examples = vec![(0, 0); self.count];
        for (pair, &class) in self.class_of.iter().enumerate() {
            examples[usize::from(class)] = (pair / self.width, pair % self.width);
        }
        let row = |state| examples.iter().map(move |&(a, b)| dfa.next(dfa.next(state, a), b));
        let finals = dfa.states().map(|state| dfa.is_final(state)).collect();
        Dfa::new(self.count, dfa.start(), dfa.states().flat_map(row).collect(), finals)
    }

    /// Renumbers the classes so that the commonest of `pairs` come first, and share a cache line.
    pub fn sort_by_use(&mut self, pairs: impl Iterator<Item = (usize, usize)>) {
        let mut uses = vec![0u32; self.count];
        pairs.for_each(|(first, second)| uses[self.of(first, second)] += 1);
        let mut order: Vec<usize> = (0..self.count).collect();
        order.sort_by_key(|&class| std::cmp::Reverse(uses[class]));
        let mut ranks = vec![0u16; self.count];
        order.iter().enumerate().for_each(|(rank, &class)| ranks[class] = rank as u16);
        self.class_of.iter_mut().for_each(|class| *class = ranks[usize::from(*class)]);
    }

    /// The class of each two bytes, taken as a little-endian number. The classes must fit `C`.
    pub fn by_bytes<C: Cell>(
        &self,
        bytes: &ByteClasses,
        direction: Direction,
    ) -> Box<[C; 1 << 16]> {
        let mut table: Vec<C> = Vec::with_capacity(1 << 16);
        for (byte, &high) in bytes.table().iter().enumerate() {
            let (high, like) =
                (usize::from(high), usize::from(bytes.representatives()[usize::from(high)]));
            if like < byte {
                table.extend_from_within(256 * like..256 * (like + 1));
                continue;
            }
            table.extend(bytes.table().iter().map(|&low| match direction {
                Direction::Forward => C::new(self.of(low.into(), high)),
                Direction::Backward => C::new(self.of(high, low.into())),
            }));
        }
        table.into_boxed_slice().try_into().expect("256 rows of 256")
    }
}
