//! DFAs as people see them: complete, with named states and columns of characters.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, OverBudget};
use super::closure::Keep;
use super::{minimize::minimize, reverse::reverse, subset::subset};
use crate::Result;
use crate::automaton::{Dfa, Machine, Nfa, StateId, Symbol};

/// A complete DFA with no inaccessible state, and its names.
#[derive(Clone, Debug)]
pub struct NamedDfa {
    /// What each column of `dfa` reads.
    pub symbols: Vec<Symbol>,
    /// The name of each state. Only the dead state that stands for the missing arcs has none.
    pub names: Vec<Option<String>>,
    pub dfa: Dfa,
}

/// A DFA each of whose states is a set of another automaton's states, and is named for it.
#[derive(Clone, Debug)]
pub struct SetDfa {
    pub named: NamedDfa,
    /// Each state's members in ascending order.
    pub sets: Vec<Box<[StateId]>>,
}

/// `{p,q}`.
pub fn set_name<'a>(members: impl IntoIterator<Item = &'a str>) -> String {
    format!("{{{}}}", Vec::from_iter(members).join(","))
}

impl SetDfa {
    /// The subset construction, with whole ε-closures as in a textbook.
    pub fn of_subsets(machine: &Machine, budget: Budget) -> Result<SetDfa, OverBudget> {
        let subsets = subset(&machine.nfa, Keep::All, budget)?;
        let name = |state: StateId| machine.names[state.index()].as_str();
        SetDfa::new(&machine.symbols, subsets.dfa, subsets.sets.into_iter(), name, budget)
    }

    fn new<'a>(
        symbols: &[Symbol],
        dfa: Dfa,
        members: impl Iterator<Item = Box<[StateId]>>,
        name: impl Fn(StateId) -> &'a str,
        mut budget: Budget,
    ) -> Result<SetDfa, OverBudget> {
        let (mut names, mut sets) = (Vec::new(), Vec::new());
        for (state, set) in dfa.states().zip(members) {
            budget.spend_bytes(set.iter().map(|&member| name(member).len() + 1).sum())?;
            let is_shown = !set.is_empty() || state == dfa.start();
            names.push(is_shown.then(|| set_name(set.iter().copied().map(&name))));
            sets.push(set);
        }
        Ok(SetDfa { named: NamedDfa { symbols: symbols.to_vec(), names, dfa }, sets })
    }
}

impl NamedDfa {
    /// The name of `state`, unless it is the dead state.
    pub fn name(&self, state: StateId) -> Option<&str> {
        self.names[state.index()].as_deref()
    }

    /// The states that have names, in order.
    pub fn rows(&self) -> impl Iterator<Item = (StateId, &str)> + Clone {
        self.dfa.states().filter_map(|state| Some((state, self.name(state)?)))
    }

    /// The same DFA with its states called `prefix` and 1, 2, 3 and so on.
    pub fn renumbered(&self, prefix: &str) -> NamedDfa {
        let mut names: Vec<Option<String>> = vec![None; self.names.len()];
        for (number, (state, _)) in (1usize..).zip(self.rows()) {
            names[state.index()] = Some(format!("{prefix}{number}"));
        }
        NamedDfa { symbols: self.symbols.clone(), names, dfa: self.dfa.clone() }
    }

    /// The reverse DFA, on the same columns.
    pub fn reversed(&self, size_limit: usize) -> Result<SetDfa> {
        let budget = Budget::new(size_limit);
        let reversed = reverse(&self.dfa, budget).and_then(|reversed| {
            let sets = reversed.sets.iter().map(|set| set.iter().collect());
            // The dead state is in no set, since no word leads from it to a final state.
            let name = |state: StateId| self.name(state).unwrap_or_default();
            SetDfa::new(&self.symbols, reversed.dfa, sets, name, budget)
        });
        reversed.map_err(|over| over.naming("the reverse DFA"))
    }

    /// The minimal DFA by partition refinement, on the same columns, and what each state became.
    /// A merged state takes the name of its first member.
    pub fn minimized(&self) -> (NamedDfa, Vec<StateId>) {
        let minimal = minimize(&self.dfa);
        let dfa = minimal.dfa;
        let merged_into: Vec<StateId> = minimal.merged_into.into_iter().flatten().collect();
        let mut names: Vec<Option<String>> = vec![None; dfa.state_count()];
        for (old, name) in self.rows() {
            let new = merged_into[old.index()];
            if new == dfa.start() || !dfa.is_dead(new) {
                names[new.index()].get_or_insert_with(|| name.to_owned());
            }
        }
        (NamedDfa { symbols: self.symbols.clone(), names, dfa }, merged_into)
    }

    /// The same DFA with one column for characters that behave alike, and one for such bytes.
    /// A named symbol keeps its own.
    pub fn with_shared_columns(self) -> NamedDfa {
        let NamedDfa { symbols, names, dfa } = self;
        let mut shared: IndexMap<_, (usize, Symbol), FxBuildHasher> = IndexMap::default();
        for (column, symbol) in symbols.iter().enumerate() {
            let own = matches!(symbol, Symbol::Text(_)).then_some(column);
            let cells: Vec<StateId> = dfa.states().map(|state| dfa.next(state, column)).collect();
            let key = (std::mem::discriminant(symbol), own, cells);
            match (&mut shared.entry(key).or_insert_with(|| (column, symbol.clone())).1, symbol) {
                (Symbol::Chars(all), Symbol::Chars(more)) => all.union(more),
                (Symbol::Bytes(all), Symbol::Bytes(more)) => all.union(more),
                _ => {}
            }
        }
        let (kept, symbols): (Vec<usize>, Vec<Symbol>) = shared.into_values().unzip();
        let rows = dfa.states().map(|state| dfa.row(state));
        let arcs = rows.flat_map(|row| kept.iter().map(|&column| row[column])).collect();
        let finals = dfa.states().map(|state| dfa.is_final(state)).collect();
        NamedDfa { symbols, names, dfa: Dfa::new(kept.len(), dfa.start(), arcs, finals) }
    }

    /// The named states in order, and the arcs between them.
    pub fn to_machine(&self) -> Machine {
        let mut nfa = Nfa::with_states(self.dfa.width(), 0);
        let kept: Vec<Option<StateId>> =
            self.names.iter().map(|name| name.as_ref().map(|_| nfa.add_state())).collect();
        for state in self.dfa.states() {
            let Some(from) = kept[state.index()] else { continue };
            if state == self.dfa.start() {
                nfa.add_start(from);
            }
            nfa.set_final(from, self.dfa.is_final(state));
            for (column, target) in self.dfa.row(state).iter().enumerate() {
                if let Some(target) = kept[target.index()] {
                    nfa.add_arc(from, column..=column, target);
                }
            }
        }
        let names = self.names.iter().flatten().cloned().collect();
        Machine { symbols: self.symbols.clone(), names, nfa }
    }
}
