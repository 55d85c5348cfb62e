//! The NFA of a search, both ways round, and the sets of its states that the heads are in.

use super::symbols::{Holding, LineEnds, Symbols};
use crate::automaton::{Nfa, StateId};
use crate::construct::classes::narrow;
use crate::construct::look::LookNfa;

#[derive(Debug)]
pub struct Automaton {
    pub symbols: Symbols,
    pub forward: Graph,
    pub backward: Graph,
}

/// An NFA over classes, with ε-arcs that need an assertion.
#[derive(Debug)]
pub struct Graph {
    pub nfa: Nfa,
    /// Each such arc's source, the assertion's bit, and its target, in order.
    guarded: Vec<(StateId, Holding, StateId)>,
}

impl Automaton {
    pub fn new(built: &LookNfa, lines: Option<LineEnds>) -> Automaton {
        let (classes, nfa) = narrow(&built.nfa);
        let symbols = Symbols::new(&classes, built.assertions(), lines);
        let guarded = built.looks.iter().map(|(&from, (assertion, to))| {
            let number = symbols.assertions.iter().position(|known| known == assertion);
            (from, 1 << number.expect("every assertion is listed"), *to)
        });
        let backward = Graph::new(nfa.reversed(), guarded.clone().map(|(a, bit, b)| (b, bit, a)));
        Automaton { forward: Graph::new(nfa, guarded), backward, symbols }
    }
}

impl Graph {
    fn new(nfa: Nfa, guarded: impl Iterator<Item = (StateId, Holding, StateId)>) -> Graph {
        let mut guarded = Vec::from_iter(guarded);
        guarded.sort_unstable();
        Graph { nfa, guarded }
    }
}

/// A set of states that is being gathered.
#[derive(Debug)]
pub struct Gathering {
    is_member: Vec<bool>,
    members: Vec<StateId>,
}

impl Gathering {
    pub fn new(automaton: &Automaton) -> Gathering {
        Gathering { is_member: vec![false; automaton.forward.nfa.state_count()], members: vec![] }
    }

    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|state| self.is_member[state.index()] = false);
    }

    /// Adds `seeds`, and all that ε-arcs lead to from them where `holding` holds.
    pub fn add(
        &mut self,
        graph: &Graph,
        seeds: impl IntoIterator<Item = StateId>,
        holding: Holding,
    ) {
        let mut done = self.members.len();
        seeds.into_iter().for_each(|state| self.insert(state));
        while let Some(&state) = self.members.get(done) {
            graph.nfa.epsilons(state).iter().for_each(|&target| self.insert(target));
            let arcs = &graph.guarded[graph.guarded.partition_point(|arc| arc.0 < state)..];
            for &(_, needs, target) in arcs.iter().take_while(|arc| arc.0 == state) {
                if holding & needs != 0 {
                    self.insert(target);
                }
            }
            done += 1;
        }
    }

    pub fn members(&self) -> &[StateId] {
        &self.members
    }

    pub fn has_final(&self, graph: &Graph) -> bool {
        self.members.iter().any(|&state| graph.nfa.is_final(state))
    }

    fn insert(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.is_member[state.index()], true) {
            self.members.push(state);
        }
    }
}
