//! The obverse DFA of any language: the one that reads from the head. Here it is over characters,
//! as tables and diagrams show it.

use std::borrow::Cow;

use super::budget::{Budget, OverBudget};
use super::compile::Formula;
use super::named::{DEAD, EMPTY_SET, NamedDfa};
use super::{raise::raise, trim::accessible};
use crate::automaton::{Dfa, Machine, StateId};
use crate::language::{Expr, Language};
use crate::{Error, Result};

/// The DFA that stands for a language, and how it came about.
#[derive(Clone, Debug)]
pub struct Obverse {
    /// A DFA file keeps its states, in their order and with their names. Any other language has
    /// states S1, S2 and so on, breadth first; they are as few as can be, except for an NFA file.
    pub named: NamedDfa,
    /// For an NFA file, the same DFA with each state as its set of the NFA's states.
    pub subsets: Option<NamedDfa>,
    /// The names of a file's inaccessible states, which are left out.
    pub dropped: Vec<String>,
}

impl Obverse {
    pub fn new(language: &Language, size_limit: usize) -> Result<Obverse> {
        if let Expr::Machine(machine) = language.expr() {
            return Obverse::of_machine(machine, size_limit);
        }
        let budget = Budget::new(size_limit);
        let dfa = Formula::new(language, size_limit)?.determinize(budget);
        let named = dfa.and_then(|dfa| numbered(&raise(&dfa, budget)?, budget));
        Ok(Obverse { named: named.map_err(too_large)?, subsets: None, dropped: Vec::new() })
    }

    /// Where two states have one name, the second is renamed, so that sets can tell them apart.
    pub fn of_machine(machine: &Machine, size_limit: usize) -> Result<Obverse> {
        let names = machine.unique_names();
        let machine = match names == machine.names {
            true => Cow::Borrowed(machine),
            false => Cow::Owned(Machine { names, ..machine.clone() }),
        };
        Obverse::of_file(&machine, Budget::new(size_limit)).map_err(too_large)
    }

    /// The same DFA with its dead state as a state like any other.
    pub fn with_dead_state(self) -> Obverse {
        let subsets = self.subsets.map(|subsets| subsets.with_dead_state(EMPTY_SET));
        let named = subsets.as_ref().map(|subsets| subsets.renumbered("S"));
        let named = named.unwrap_or_else(|| self.named.with_dead_state(DEAD));
        Obverse { named, subsets, dropped: self.dropped }
    }

    fn of_file(machine: &Machine, budget: Budget) -> Result<Obverse, OverBudget> {
        let reached = accessible(&machine.nfa);
        let dropped = machine.names.iter().zip(&reached).filter(|&(_, &is_reached)| !is_reached);
        let dropped = dropped.map(|(name, _)| name.clone()).collect();
        if machine.is_deterministic() {
            let named = completed(machine, &reached, budget)?.with_shared_columns();
            return Ok(Obverse { named, subsets: None, dropped });
        }
        let subsets = NamedDfa::of_subsets(machine, budget)?.with_shared_columns().breadth_first();
        Ok(Obverse { named: subsets.renumbered("S"), subsets: Some(subsets), dropped })
    }
}

pub fn too_large(over: OverBudget) -> Error {
    over.naming("the obverse DFA")
}

/// A deterministic machine with its states called S1, S2 and so on, breadth first.
pub fn numbered(machine: &Machine, budget: Budget) -> Result<NamedDfa, OverBudget> {
    let named = completed(machine, &accessible(&machine.nfa), budget)?;
    Ok(named.with_shared_columns().breadth_first().renumbered("S"))
}

/// The reached states of a deterministic machine, and a dead state if an arc is missing.
fn completed(
    machine: &Machine,
    reached: &[bool],
    mut budget: Budget,
) -> Result<NamedDfa, OverBudget> {
    let (nfa, width) = (&machine.nfa, machine.nfa.width());
    let kept: Vec<StateId> = nfa.states().filter(|state| reached[state.index()]).collect();
    let dead = StateId::new(kept.len());
    let mut number = vec![dead; nfa.state_count()];
    kept.iter().enumerate().for_each(|(new, old)| number[old.index()] = StateId::new(new));

    let (mut arcs, mut row): (Vec<StateId>, Vec<StateId>) = (Vec::new(), vec![dead; width]);
    for &state in &kept {
        row.fill(dead);
        nfa.arcs(state).iter().for_each(|arc| row[arc.columns()].fill(number[arc.target.index()]));
        // The file's own arcs are in memory already. Only the missing ones can outgrow it.
        budget.spend_bytes(row.iter().filter(|&&target| target == dead).count())?;
        arcs.extend(&row);
    }
    let mut finals: Vec<bool> = kept.iter().map(|&state| nfa.is_final(state)).collect();
    let mut names: Vec<Option<String>> =
        kept.iter().map(|state| Some(machine.names[state.index()].clone())).collect();
    if arcs.contains(&dead) {
        arcs.extend(std::iter::repeat_n(dead, width));
        finals.push(false);
        names.push(None);
    }
    let dfa = Dfa::new(width, number[nfa.starts()[0].index()], arcs, finals);
    Ok(NamedDfa { symbols: machine.symbols.clone(), names, dfa })
}
