//! Listing and counting the words of a language.

use std::collections::BTreeMap;
use std::fmt;
use std::iter::FusedIterator;

use num_bigint::BigUint;

use crate::automaton::{Machine, Symbol};

/// The characters `first..=last`, as numbers, and where they lead.
#[derive(Clone, Copy, Debug)]
struct Step {
    first: u32,
    last: u32,
    target: usize,
}

/// A DFA whose start is state 0, and in which every other state is on the way of some word.
#[derive(Clone, Debug)]
struct Paths {
    /// For each state, in character order.
    steps: Vec<Vec<Step>>,
    finals: Vec<bool>,
}

impl Paths {
    fn new(machine: &Machine) -> Paths {
        let nfa = &machine.nfa;
        let spans: Vec<Vec<(u32, u32)>> = machine.symbols.iter().map(Symbol::spans).collect();
        let steps = nfa.states().map(|state| {
            let mut steps: Vec<Step> = Vec::new();
            for (column, to) in machine.cells(state) {
                let step = |&(first, last): &(u32, u32)| Step { first, last, target: to.index() };
                steps.extend(spans[column].iter().map(step));
            }
            steps.sort_unstable_by_key(|step| step.first);
            steps
        });
        Paths { steps: steps.collect(), finals: nfa.states().map(|q| nfa.is_final(q)).collect() }
    }

    /// For each state, those that have an arc to it.
    fn sources(&self) -> Vec<Vec<usize>> {
        let mut sources: Vec<Vec<usize>> = vec![Vec::new(); self.steps.len()];
        for (state, steps) in self.steps.iter().enumerate() {
            for step in steps {
                if sources[step.target].last() != Some(&state) {
                    sources[step.target].push(state);
                }
            }
        }
        sources
    }
}

/// A set of states, as the numbers at which its runs begin and end. A long chain is one run.
#[derive(Clone, Debug, Default)]
struct Runs(Vec<usize>);

impl Runs {
    /// The states that are named an odd number of times.
    fn of(states: impl IntoIterator<Item = usize>) -> Runs {
        Runs::of_edges(states.into_iter().flat_map(|state| [state, state + 1]).collect())
    }

    fn of_edges(mut edges: Vec<usize>) -> Runs {
        edges.sort();
        let odd = edges.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1);
        Runs(odd.map(|same| same[0]).collect())
    }

    fn in_one_only(&self, other: &Runs) -> Runs {
        Runs::of_edges([&self.0[..], &other.0].concat())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn contains(&self, state: usize) -> bool {
        self.0.partition_point(|&edge| edge <= state) % 2 == 1
    }

    fn states(&self) -> impl Iterator<Item = usize> {
        self.0.chunks(2).flat_map(|run| run[0]..run[1])
    }
}

/// The words of a language, the shortest first and then in character order.
///
/// A length counts characters. Where some words are not UTF-8, it counts bytes.
///
/// ```
/// use dual_dfa::{Language, workbench::Automaton};
///
/// let words = Automaton::of(&Language::pattern("b?a*")?)?.words()?;
/// assert!(!words.is_finite());
/// assert_eq!(Vec::from_iter(words.up_to(2)), ["", "a", "b", "aa", "ba"].map(str::as_bytes));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Words {
    paths: Paths,
    sources: Vec<Vec<usize>>,
    /// For each number of characters so far, the states from which just so many lead to a final
    /// state. With these, the search never enters a blind alley.
    fruitful: Vec<Runs>,
    /// For each state, how many of its targets are in the last of those sets but one.
    fruitful_targets: Vec<usize>,
    /// The last word: for each character, its state, its place in that state's steps, and itself.
    word: Vec<(usize, usize, u32)>,
    max_length: usize,
}

impl Words {
    pub(super) fn new(machine: &Machine) -> Words {
        let paths = Paths::new(machine);
        let sources = paths.sources();
        let (fruitful, fruitful_targets) = (Vec::new(), vec![0; sources.len()]);
        Words {
            paths,
            sources,
            fruitful,
            fruitful_targets,
            word: Vec::new(),
            max_length: usize::MAX,
        }
    }

    /// Ends after the words of this length.
    #[must_use]
    pub fn up_to(self, max_length: usize) -> Words {
        Words { max_length, ..self }
    }

    /// Whether the language has a last word.
    pub fn is_finite(&self) -> bool {
        // Take away states with no arc out, and their arcs in. A cycle is never taken away.
        let mut arcs_out = vec![0_usize; self.sources.len()];
        self.sources.iter().flatten().for_each(|&source| arcs_out[source] += 1);
        let mut free: Vec<usize> = (0..arcs_out.len()).filter(|&q| arcs_out[q] == 0).collect();
        while let Some(state) = free.pop() {
            for &source in &self.sources[state] {
                arcs_out[source] -= 1;
                free.extend((arcs_out[source] == 0).then_some(source));
            }
        }
        arcs_out.iter().all(|&count| count == 0)
    }

    fn is_fruitful(&self, state: usize, left: usize) -> bool {
        self.fruitful[left].contains(state)
    }

    /// Goes on to the next length, unless no word is so long.
    fn lengthen(&mut self) -> Option<()> {
        let next = match &self.fruitful[..] {
            all if all.len() > self.max_length || all.last().is_some_and(Runs::is_empty) => None,
            [] => Some(Runs::of((0..self.sources.len()).filter(|&q| self.paths.finals[q]))),
            // Only a state that has just come or gone can make its sources come or go.
            [earlier @ .., last] => {
                let none = Runs::default();
                let mut changed: Vec<usize> = Vec::new();
                for state in last.in_one_only(earlier.last().unwrap_or(&none)).states() {
                    let has_come = last.contains(state);
                    for &source in &self.sources[state] {
                        let count = &mut self.fruitful_targets[source];
                        *count = if has_come { *count + 1 } else { *count - 1 };
                        changed.extend((*count == usize::from(has_come)).then_some(source));
                    }
                }
                Some(Runs::of(changed).in_one_only(if earlier.is_empty() { &none } else { last }))
            }
        };
        self.fruitful.push(next?);
        Some(())
    }

    /// Adds the first character that leads on from `state`, of those in its steps from `from` on.
    fn push_first(&mut self, state: usize, from: usize) -> Option<()> {
        let left = self.fruitful.len() - 2 - self.word.len();
        let steps = &self.paths.steps[state];
        let at = (from..steps.len()).find(|&at| self.is_fruitful(steps[at].target, left))?;
        self.word.push((state, at, steps[at].first));
        Some(())
    }

    /// Makes `word` the beginning of the next word of the same length, if there is one.
    fn advance(&mut self) -> bool {
        while let Some((state, at, character)) = self.word.pop() {
            if character < self.paths.steps[state][at].last {
                self.word.push((state, at, character + 1));
                return true;
            }
            if self.push_first(state, at + 1).is_some() {
                return true;
            }
        }
        false
    }
}

impl Iterator for Words {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        if self.word.len() > self.max_length || !self.advance() {
            self.lengthen()?;
            while !self.is_fruitful(0, self.fruitful.len() - 1) {
                self.lengthen()?;
            }
        }
        while self.word.len() + 1 < self.fruitful.len() {
            let state = self.word.last().map_or(0, |&(q, at, _)| self.paths.steps[q][at].target);
            self.push_first(state, 0)?;
        }
        let mut word: Vec<u8> = Vec::with_capacity(self.word.len());
        self.word.iter().for_each(|&(_, _, character)| Symbol::push_bytes(character, &mut word));
        Some(word)
    }
}

impl FusedIterator for Words {}

/// A number of words, exact at any size. It is displayed in decimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How many [`Words`] there are of length 0, 1, 2 and so on. It ends with the longest word.
///
/// ```
/// use dual_dfa::{Language, workbench::Automaton};
///
/// let mut counts = Automaton::of(&Language::pattern("[0-9]*")?)?.counts()?;
/// assert_eq!(counts.nth(50).unwrap().to_string(), format!("1{}", "0".repeat(50)));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Counts {
    /// For each state, how many characters lead to each target.
    arcs: Vec<BTreeMap<usize, u32>>,
    finals: Vec<bool>,
    /// How many words of the next length lead to each state.
    ways: BTreeMap<usize, BigUint>,
}

impl Counts {
    pub(super) fn new(machine: &Machine) -> Counts {
        let Paths { steps, finals } = Paths::new(machine);
        let mut arcs: Vec<BTreeMap<usize, u32>> = vec![BTreeMap::new(); steps.len()];
        for (arcs, steps) in arcs.iter_mut().zip(steps) {
            steps.iter().for_each(|s| *arcs.entry(s.target).or_default() += s.last - s.first + 1);
        }
        Counts { arcs, finals, ways: BTreeMap::from([(0, BigUint::from(1_u8))]) }
    }
}

impl Iterator for Counts {
    type Item = Count;

    fn next(&mut self) -> Option<Count> {
        let ways = Some(std::mem::take(&mut self.ways)).filter(|ways| !ways.is_empty())?;
        let mut count = BigUint::default();
        for (state, ways) in ways {
            for (&target, &characters) in &self.arcs[state] {
                *self.ways.entry(target).or_default() += &ways * characters;
            }
            if self.finals[state] {
                count += ways;
            }
        }
        Some(Count(count))
    }
}

impl FusedIterator for Counts {}
