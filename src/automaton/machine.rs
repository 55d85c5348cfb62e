//! Automata as people see them: named states, and columns of characters or named symbols.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::{ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Nfa, StateId};

/// What one column, or one arc's label, reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// Any one of these characters.
    Chars(ClassUnicode),
    /// Any one of these raw bytes. In a machine's columns they are all above ASCII.
    Bytes(ClassBytes),
    /// A symbol of several characters, such as `gum`, which is scanned as its text.
    Text(String),
}

/// Characters and raw bytes lie on one line of numbers: byte `b` above ASCII is `RAW + b`.
const RAW: u32 = 0x11_0000;
/// The first and the last number of a stretch of that line.
type Span = (u32, u32);
const SURROGATES: Span = (0xD800, 0xDFFF);

impl Symbol {
    /// One character, or a named symbol when `text` has several.
    pub fn of_text(text: &str) -> Symbol {
        let mut chars = text.chars();
        match (chars.next(), chars.next()) {
            (Some(only), None) => Symbol::of_range(only, only),
            _ => Symbol::Text(text.to_owned()),
        }
    }

    pub fn of_range(first: char, last: char) -> Symbol {
        Symbol::Chars(ClassUnicode::new([ClassUnicodeRange::new(first, last)]))
    }

    pub fn of_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Symbol {
        let range = |(first, last)| ClassUnicodeRange::new(first, last);
        Symbol::Chars(ClassUnicode::new(ranges.into_iter().map(range)))
    }

    pub fn of_byte(byte: u8) -> Symbol {
        Symbol::Bytes(ClassBytes::new([ClassBytesRange::new(byte, byte)]))
    }

    /// The inclusive spans of the number line that the symbol covers.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        match self {
            Symbol::Chars(class) => {
                for range in class.iter() {
                    let (first, last) = (u32::from(range.start()), u32::from(range.end()));
                    spans.push((first, last.min(SURROGATES.0 - 1)));
                    spans.push((first.max(SURROGATES.1 + 1), last));
                }
            }
            Symbol::Bytes(class) => {
                for range in class.iter() {
                    let (first, last) = (u32::from(range.start()), u32::from(range.end()));
                    spans.push((first, last.min(0x7F)));
                    spans.push((RAW + first.max(0x80), RAW + last));
                }
            }
            Symbol::Text(_) => {}
        }
        spans.retain(|(first, last)| first <= last);
        spans
    }

    /// Appends the bytes that a number of `spans` stands for.
    pub fn push_bytes(number: u32, word: &mut Vec<u8>) {
        match char::from_u32(number) {
            Some(c) => word.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            None => word.push((number - RAW) as u8),
        }
    }

    /// The inverse of `spans`, for spans that are all characters or all raw bytes.
    fn of_spans(spans: &[Span]) -> Symbol {
        if spans[0].0 >= RAW {
            let range = |&(first, last): &Span| ClassBytesRange::new(first as u8, last as u8);
            return Symbol::Bytes(ClassBytes::new(spans.iter().map(range)));
        }
        let range = |&(first, last): &Span| {
            Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))
        };
        Symbol::Chars(ClassUnicode::new(spans.iter().filter_map(range)))
    }

    /// Cuts overlapping labels into disjoint columns: characters in order, then raw bytes, then
    /// named symbols as first seen. Also returns the columns that make up each label.
    pub fn partition(labels: &[Symbol]) -> (Vec<Symbol>, Vec<Vec<usize>>) {
        // Sweep the number line; pieces that lie under the same labels share a column.
        let mut edges: Vec<(u32, bool, usize)> = Vec::new();
        for (label, symbol) in labels.iter().enumerate() {
            for (first, last) in symbol.spans() {
                edges.extend([(first, true, label), (last + 1, false, label)]);
            }
        }
        edges.sort_unstable();
        let mut pieces: IndexMap<(bool, BTreeSet<usize>), Vec<Span>> = IndexMap::new();
        let mut open: BTreeSet<usize> = BTreeSet::new();
        let mut from = 0;
        for (at, opens, label) in edges {
            if from < at && !open.is_empty() {
                pieces.entry((from >= RAW, open.clone())).or_default().push((from, at - 1));
            }
            from = at;
            if opens {
                open.insert(label);
            } else {
                open.remove(&label);
            }
        }

        let mut columns: Vec<Symbol> = Vec::new();
        let mut columns_of: Vec<Vec<usize>> = vec![Vec::new(); labels.len()];
        for ((_, owners), spans) in &pieces {
            owners.iter().for_each(|&label| columns_of[label].push(columns.len()));
            columns.push(Symbol::of_spans(spans));
        }
        let mut texts: IndexSet<&str> = IndexSet::new();
        for (label, symbol) in labels.iter().enumerate() {
            if let Symbol::Text(text) = symbol {
                columns_of[label].push(columns.len() + texts.insert_full(text).0);
            }
        }
        columns.extend(texts.into_iter().map(|text| Symbol::Text(text.to_owned())));
        (columns, columns_of)
    }
}

/// An automaton with its names. It may be deterministic or not, complete or partial.
#[derive(Clone, Debug)]
pub struct Machine {
    /// What each column of `nfa` reads. No two columns overlap.
    pub symbols: Vec<Symbol>,
    /// The name of each state of `nfa`.
    pub names: Vec<String>,
    pub nfa: Nfa,
    /// Where the first states stand in the drawing that they were read from, if there was one.
    pub places: Vec<Option<(f64, f64)>>,
}

impl Machine {
    pub fn place(&self, state: StateId) -> Option<(f64, f64)> {
        self.places.get(state.index()).copied().flatten()
    }

    /// The states' names, with `_2`, `_3` and so on after those that repeat.
    pub fn unique_names(&self) -> Vec<String> {
        let taken: FxHashSet<&str> = self.names.iter().map(String::as_str).collect();
        if taken.len() == self.names.len() {
            return self.names.clone();
        }
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        let mut names: Vec<String> = Vec::new();
        for name in &self.names {
            let count = uses.entry(name).or_default();
            names.push(loop {
                *count += 1;
                let numbered = format!("{name}_{count}");
                match *count {
                    1 => break name.clone(),
                    _ if !taken.contains(numbered.as_str()) => break numbered,
                    _ => {}
                }
            });
        }
        names
    }

    /// Whether there is one start state, no ε-arc, and at most one target in each cell.
    pub fn is_deterministic(&self) -> bool {
        let nfa = &self.nfa;
        let has_no_choice = |state: StateId| {
            let cells = self.cells(state);
            nfa.epsilons(state).is_empty() && cells.windows(2).all(|pair| pair[0].0 != pair[1].0)
        };
        nfa.starts().len() == 1 && nfa.states().all(has_no_choice)
    }

    /// The column and the target of each arc from `state`, in order and without repeats.
    pub fn cells(&self, state: StateId) -> Vec<(usize, StateId)> {
        let arcs = self.nfa.arcs(state).iter();
        let cells = arcs.flat_map(|arc| arc.columns().map(|column| (column, arc.target)));
        BTreeSet::from_iter(cells).into_iter().collect()
    }

    /// The targets of the ε-arcs from `state`, in order and without repeats.
    pub fn epsilons(&self, state: StateId) -> Vec<StateId> {
        BTreeSet::from_iter(self.nfa.epsilons(state)).into_iter().copied().collect()
    }
}

/// Collects states and labelled arcs in any order. Labels may overlap.
#[derive(Clone, Debug, Default)]
pub struct MachineBuilder {
    names: Vec<String>,
    places: Vec<Option<(f64, f64)>>,
    starts: IndexSet<StateId>,
    finals: Vec<StateId>,
    label_keys: IndexSet<(Vec<Span>, Option<String>)>,
    labels: Vec<Symbol>,
    arcs: Vec<(StateId, Option<usize>, StateId)>,
}

impl MachineBuilder {
    /// Adds a state, even if another has this name.
    pub fn add_state(&mut self, name: impl Into<String>) -> StateId {
        self.names.push(name.into());
        StateId::new(self.names.len() - 1)
    }

    pub fn place(&mut self, state: StateId, place: (f64, f64)) {
        self.places.resize(self.names.len(), None);
        self.places[state.index()] = Some(place);
    }

    pub fn add_start(&mut self, state: StateId) {
        self.starts.insert(state);
    }

    pub fn add_final(&mut self, state: StateId) {
        self.finals.push(state);
    }

    /// Puts a symbol in the alphabet, whether or not an arc reads it.
    pub fn add_symbol(&mut self, symbol: Symbol) -> usize {
        let text = match &symbol {
            Symbol::Text(text) => Some(text.clone()),
            _ => None,
        };
        let (label, is_new) = self.label_keys.insert_full((symbol.spans(), text));
        if is_new {
            self.labels.push(symbol);
        }
        label
    }

    pub fn add_arc(&mut self, from: StateId, symbol: Symbol, target: StateId) {
        let label = self.add_symbol(symbol);
        self.arcs.push((from, Some(label), target));
    }

    pub fn add_epsilon(&mut self, from: StateId, target: StateId) {
        self.arcs.push((from, None, target));
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// How many pieces the labels and the arcs fall into when they are cut wherever a label
    /// begins or ends. This bounds the work of `build`, which overlaps can make quadratic.
    pub fn cut_size(&self) -> usize {
        let spans = self.label_keys.iter().flat_map(|(spans, _)| spans);
        let mut cuts: Vec<u32> = spans.flat_map(|&(first, last)| [first, last + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let rank = |at: u32| cuts.partition_point(|&cut| cut < at);
        let pieces = |spans: &[Span]| -> usize {
            spans.iter().map(|&(first, last)| rank(last + 1) - rank(first)).sum()
        };
        let sizes: Vec<usize> = self.label_keys.iter().map(|(spans, _)| pieces(spans)).collect();
        let of_arcs = self.arcs.iter().filter_map(|arc| arc.1).map(|label| sizes[label]);
        of_arcs.fold(0, usize::saturating_add).max(sizes.iter().sum())
    }

    pub fn build(self) -> Machine {
        let (symbols, columns_of) = Symbol::partition(&self.labels);
        let mut nfa = Nfa::with_states(symbols.len(), self.names.len());
        self.starts.into_iter().for_each(|state| nfa.add_start(state));
        self.finals.into_iter().for_each(|state| nfa.set_final(state, true));
        for (from, label, target) in self.arcs {
            let Some(label) = label else {
                nfa.add_epsilon(from, target);
                continue;
            };
            for &column in &columns_of[label] {
                nfa.add_arc(from, column..=column, target);
            }
        }
        Machine { symbols, names: self.names, nfa, places: self.places }
    }
}
