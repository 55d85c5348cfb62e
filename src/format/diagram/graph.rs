//! What there is to draw, before anything has a place.

use std::collections::BTreeSet;

use super::text::Text;
use crate::automaton::Machine;
use crate::format::label;
use crate::format::text::visible;
use crate::{Error, ErrorKind, Result};

/// The most states that one automaton of a picture may have.
pub const MAX_STATES: usize = 128;
/// The most arrows that it may have. All the arcs from one state to another are one arrow.
pub const MAX_ARROWS: usize = 400;

/// One automaton of a picture.
#[derive(Clone, Copy, Debug)]
pub struct Panel<'a> {
    pub title: Option<&'a str>,
    pub machine: &'a Machine,
}

/// What there is to draw of one automaton.
pub struct Graph {
    pub title: Option<Text>,
    pub states: Vec<State>,
    pub arcs: Vec<Arc>,
}

pub struct State {
    pub name: Text,
    pub is_start: bool,
    pub is_final: bool,
}

pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub label: Text,
}

pub fn refusal(cause: &str) -> Error {
    let message = format!("{cause}; write it as `dot` for Graphviz, or as a table");
    Error::new(ErrorKind::Limit, message)
}

fn at_most(limit: usize, count: usize, things: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(refusal(&format!("the automaton has {count} {things}, and a diagram holds {limit}")))
}

impl Graph {
    pub fn new(&Panel { title, machine }: &Panel<'_>) -> Result<Graph> {
        let nfa = &machine.nfa;
        at_most(MAX_STATES, nfa.state_count(), "states")?;
        let edges = label::edges(machine);
        at_most(MAX_ARROWS, edges.len(), "arrows")?;
        let states = nfa.states().zip(&machine.names).map(|(state, name)| State {
            name: Text::name(&visible(name)),
            is_start: nfa.starts().contains(&state),
            is_final: nfa.is_final(state),
        });
        let arcs = edges.iter().map(|edge| Arc {
            from: edge.from.index(),
            to: edge.to.index(),
            label: Text::label(&edge.label),
        });
        let title = title.map(|title| Text::title(&visible(title)));
        Ok(Graph { title, states: states.collect(), arcs: arcs.collect() })
    }

    /// Each pair of different states that an arc joins, once.
    pub fn links(&self) -> Vec<[usize; 2]> {
        let pairs = self.arcs.iter().map(|arc| [arc.from.min(arc.to), arc.from.max(arc.to)]);
        BTreeSet::from_iter(pairs).into_iter().filter(|[a, b]| a != b).collect()
    }
}
