//! A machine's arcs as they are drawn: one arrow for each pair of states.

use indexmap::IndexMap;
use regex_syntax::hir::{ClassBytes, ClassUnicode};
use rustc_hash::FxHashMap;

use super::signs::{EPSILON, OTHER};
use super::spell::{other_among, spell};
use crate::automaton::{Machine, StateId, Symbol};

/// A class of up to this many ranges is a list, `a-z, 0, 1`. A larger one is put in brackets.
const LISTED_RANGES: usize = 4;

/// All the arcs from one state to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: StateId,
    pub to: StateId,
    /// A list such as `0, 1`. `other` is any character on no other edge from the same state.
    pub label: String,
}

/// The edges, in the order of their states and then of their first columns.
pub fn edges(machine: &Machine) -> Vec<Edge> {
    let mut edges: Vec<Edge> = Vec::new();
    // Large classes are slow to spell, and most states share theirs.
    let mut labels_of: FxHashMap<Vec<Vec<usize>>, Vec<Vec<String>>> = FxHashMap::default();
    for from in machine.nfa.states() {
        let mut columns: IndexMap<StateId, Vec<usize>> = IndexMap::new();
        for (column, to) in machine.cells(from) {
            columns.entry(to).or_default().push(column);
        }
        let labels = labels_of
            .entry(columns.values().cloned().collect())
            .or_insert_with_key(|columns| labels(machine, columns));
        let mut items: IndexMap<StateId, Vec<&str>> = IndexMap::new();
        for (&to, labels) in columns.keys().zip(labels) {
            items.insert(to, labels.iter().map(String::as_str).collect());
        }
        for to in machine.epsilons(from) {
            items.entry(to).or_default().push(EPSILON);
        }
        edges.extend(items.iter().map(|(&to, items)| Edge { from, to, label: items.join(", ") }));
    }
    edges
}

/// The items of the label of each edge of one state, given the columns of each.
fn labels(machine: &Machine, edges: &[Vec<usize>]) -> Vec<Vec<String>> {
    let (mut classes, mut rests) = (Vec::new(), Vec::new());
    for columns in edges {
        let (mut chars, mut bytes, mut rest) = (Vec::new(), ClassBytes::empty(), Vec::new());
        for &column in columns {
            match &machine.symbols[column] {
                Symbol::Chars(class) => chars.extend(class.iter().copied()),
                Symbol::Bytes(class) => bytes.union(class),
                text => rest.push(spell(text)),
            }
        }
        if !bytes.ranges().is_empty() {
            rest.insert(0, spell(&Symbol::Bytes(bytes)));
        }
        classes.push(Symbol::Chars(ClassUnicode::new(chars)));
        rests.push(rest);
    }
    let other = other_among(&classes);
    let label = |(at, (class, rest)): (usize, (&Symbol, Vec<String>))| {
        let first = if other == Some(at) { vec![OTHER.to_owned()] } else { items(class) };
        [first, rest].concat()
    };
    classes.iter().zip(rests).enumerate().map(label).collect()
}

/// A few letters, digits and ranges of them one by one; anything else as a whole.
fn items(symbol: &Symbol) -> Vec<String> {
    let is_plain = |c: char| c.is_alphanumeric() || "+-*._=".contains(c);
    let mut items: Vec<String> = Vec::new();
    let Symbol::Chars(class) = symbol else { return vec![spell(symbol)] };
    for range in class.iter() {
        let (first, last) = (range.start(), range.end());
        if class.ranges().len() > LISTED_RANGES || !is_plain(first) || !is_plain(last) {
            return vec![spell(symbol)];
        }
        if range.len() <= 2 {
            items.extend((first..=last).map(|c| spell(&Symbol::of_range(c, c))));
        } else {
            items.push(spell(&Symbol::of_range(first, last)));
        }
    }
    items
}
