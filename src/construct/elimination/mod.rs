//! From an automaton to a regular expression, by taking its states out one at a time.
//!
//! Arcs carry expressions. When a state goes, each way through it becomes an arc: in, any number
//! of times round its loop, and out. The order decides how long the result is, so the state that
//! adds the least text goes first, and a small automaton is tried in many orders.

mod candidates;
mod expression;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

pub use candidates::candidates;
pub use expression::{Expressions, Form, Term};

use crate::automaton::Nfa;

/// Up to this many states, other orders are tried too.
const FEW_STATES: usize = 16;
const OTHER_ORDERS: usize = 48;
/// How deep an expression may nest. The parser of patterns takes no more.
const MAX_DEPTH: usize = 250;
/// The terms that one automaton's attempts may handle. It bounds the time to about a second.
const MAX_WORK: usize = 20_000_000;

/// The smallest expression that was found for a trimmed NFA that has a word, unless each has more
/// than `max_size` symbols and operators.
pub fn eliminate(nfa: &Nfa, max_size: usize) -> Option<(Expressions, Term)> {
    let mut expressions = Expressions::default();
    let count = nfa.state_count();
    let mut seed: u64 = 1;
    let mut random = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 61) as usize
    };
    let mut found: Vec<Term> = Vec::new();
    for order in 0..=if count <= FEW_STATES { OTHER_ORDERS } else { 0 } {
        let bias = Vec::from_iter((0..count).map(|_| if order == 0 { 1 } else { 1 + random() }));
        found.extend(Graph::new(nfa, &mut expressions).reduce(&bias, max_size));
    }
    let best = found.into_iter().min_by_key(|&term| expressions.size(term))?;
    Some((expressions, best))
}

#[derive(Clone, Default)]
struct Node {
    arcs: BTreeMap<usize, Term>,
    sources: BTreeSet<usize>,
    looped: Option<Term>,
    /// The sizes of the expressions on the arcs in, and on those out, without the loop.
    size_in: usize,
    size_out: usize,
}

/// The NFA's states, then a new start and a new final state, which are never taken out.
struct Graph<'a> {
    nodes: Vec<Node>,
    expressions: &'a mut Expressions,
    /// The size of all the arcs.
    size: usize,
}

impl<'a> Graph<'a> {
    fn new(nfa: &Nfa, expressions: &'a mut Expressions) -> Graph<'a> {
        let (count, empty) = (nfa.state_count(), expressions.empty_word());
        let mut graph = Graph { nodes: vec![Node::default(); count + 2], expressions, size: 0 };
        nfa.starts().iter().for_each(|start| graph.add(count, empty, start.index()));
        for state in nfa.states() {
            let mut columns: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for arc in nfa.arcs(state) {
                columns.entry(arc.target.index()).or_default().extend(arc.columns());
            }
            for (to, columns) in columns {
                let term = graph.expressions.columns(columns);
                graph.add(state.index(), term, to);
            }
            nfa.epsilons(state).iter().for_each(|to| graph.add(state.index(), empty, to.index()));
            if nfa.is_final(state) {
                graph.add(state.index(), empty, count + 1);
            }
        }
        graph
    }

    /// Takes out every state. `bias` multiplies each one's cost.
    fn reduce(mut self, bias: &[usize], max_size: usize) -> Option<Term> {
        let count = bias.len();
        let turn = |graph: &Graph<'_>, state: usize| {
            let (growth, size) = graph.cost(state);
            Reverse(((growth + 1).saturating_mul(bias[state]), size, state))
        };
        let mut queue = BinaryHeap::from_iter((0..count).map(|state| turn(&self, state)));
        let mut is_gone = vec![false; count];
        while let Some(entry @ Reverse((_, _, state))) = queue.pop() {
            if is_gone[state] || entry != turn(&self, state) {
                continue;
            }
            is_gone[state] = true;
            let node = &self.nodes[state];
            let neighbours = Vec::from_iter(node.sources.iter().chain(node.arcs.keys()).copied());
            self.take_out(state, max_size)?;
            queue.extend(neighbours.into_iter().filter(|&n| n < count).map(|n| turn(&self, n)));
        }
        let whole = self.nodes[count].arcs.get(&(count + 1)).copied();
        whole.filter(|&term| self.expressions.size(term) <= max_size)
    }

    /// How much text is copied when `state` goes. Among equals the one with the shortest arcs is
    /// first, so that a long chain is joined from short pieces.
    fn cost(&self, state: usize) -> (usize, usize) {
        let Node { arcs, sources, looped, size_in, size_out } = &self.nodes[state];
        let looped = looped.map_or(0, |term| self.expressions.size(term));
        let copies = |size: usize, uses: usize| size.saturating_mul(uses.saturating_sub(1));
        let growth = copies(*size_in, arcs.len())
            .saturating_add(copies(*size_out, sources.len()))
            .saturating_add(copies(looped, arcs.len().saturating_mul(sources.len())));
        (growth.min(usize::MAX - 1), size_in + size_out)
    }

    fn take_out(&mut self, state: usize, max_size: usize) -> Option<()> {
        let Node { arcs, sources, looped, .. } = self.nodes[state].clone();
        let round = looped.unwrap_or_else(|| self.expressions.empty_word());
        self.size -= self.expressions.size(round) * usize::from(looped.is_some());
        let round = self.expressions.repeat(round, 0, None);
        arcs.keys().for_each(|&to| _ = self.remove(state, to));
        for from in sources {
            let before = self.remove(from, state)?;
            let before = self.expressions.sequence([before, round]);
            for (&to, &after) in &arcs {
                let through = self.expressions.sequence([before, after]);
                self.add(from, through, to);
                // Arcs share their text once they meet, so together they may be larger for a time.
                if self.size > 16 * max_size
                    || self.expressions.depth(through) > MAX_DEPTH
                    || self.expressions.work() > MAX_WORK
                {
                    return None;
                }
            }
        }
        Some(())
    }

    fn add(&mut self, from: usize, term: Term, to: usize) {
        let old = self.remove(from, to);
        let term = old.map_or(term, |old| self.expressions.either(old, term));
        let size = self.expressions.size(term);
        self.size += size;
        if from == to {
            self.nodes[from].looped = Some(term);
            return;
        }
        self.nodes[from].arcs.insert(to, term);
        self.nodes[from].size_out += size;
        self.nodes[to].sources.insert(from);
        self.nodes[to].size_in += size;
    }

    fn remove(&mut self, from: usize, to: usize) -> Option<Term> {
        let node = &mut self.nodes[from];
        let term = if from == to { node.looped.take() } else { node.arcs.remove(&to) }?;
        let size = self.expressions.size(term);
        self.size -= size;
        if from != to {
            self.nodes[from].size_out -= size;
            self.nodes[to].sources.remove(&from);
            self.nodes[to].size_in -= size;
        }
        Some(term)
    }
}
