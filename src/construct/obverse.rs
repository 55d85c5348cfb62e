//! The obverse DFA of any language, over characters, as tables and diagrams show it.

use super::budget::{Budget, OverBudget};
use super::compile::Formula;
use super::named::NamedDfa;
use super::{raise::raise, trim::accessible};
use crate::Result;
use crate::automaton::{Dfa, Machine, StateId};
use crate::language::{Expr, Language};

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

/// The automaton of a language that is one file and no more.
pub fn file_machine(language: &Language) -> Option<&Machine> {
    match language.expr() {
        Expr::Machine(machine) => Some(machine),
        _ => None,
    }
}

impl Obverse {
    pub fn new(language: &Language, size_limit: usize) -> Result<Obverse> {
        let budget = Budget::new(size_limit);
        let obverse = match file_machine(language) {
            Some(machine) => Obverse::of_file(machine, budget),
            None => Obverse::of_formula(&Formula::new(language, size_limit)?, budget),
        };
        obverse.map_err(|over| over.naming("the obverse DFA"))
    }

    fn of_formula(formula: &Formula, budget: Budget) -> Result<Obverse, OverBudget> {
        let machine = raise(&formula.determinize(budget)?, budget)?;
        let named = completed(&machine, &accessible(&machine.nfa), budget)?;
        let named = named.with_shared_columns().breadth_first().renumbered("S");
        Ok(Obverse { named, subsets: None, dropped: Vec::new() })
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
