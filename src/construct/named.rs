//! DFAs as people see them: complete, with named states and columns of characters.

use std::cmp::Ordering;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, OverBudget};
use super::closure::Keep;
use super::minimize::minimize;
use super::reverse::{Reversed, reverse};
use super::subset::{Subsets, subset};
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

/// The name of the empty set, where it is shown as a state.
pub const EMPTY_SET: &str = "∅";
/// The name of any other dead state that is shown.
pub const DEAD: &str = "dead";

/// `{p,q}`.
pub fn set_name(mut members: Vec<&str>) -> String {
    members.sort_by(|a, b| name_order(a, b));
    format!("{{{}}}", members.join(","))
}

/// The order in which people sort names: a run of digits counts as a number, so q2 is before q10.
pub fn name_order(a: &str, b: &str) -> Ordering {
    fn keys(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|run| {
            if !run[0].is_ascii_digit() {
                return (run[0].to_ascii_lowercase(), 0, &run[..0]);
            }
            let number = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            (b'0', number.len(), number)
        })
    }
    keys(a).cmp(keys(b)).then_with(|| a.cmp(b))
}

/// `name`, with as many primes after it as set it apart from the `others`.
pub fn new_name<'a>(name: &str, others: impl Iterator<Item = &'a str> + Clone) -> String {
    let mut name = name.to_owned();
    while others.clone().any(|other| other == name) {
        name.push('\'');
    }
    name
}

impl NamedDfa {
    /// The subset construction, with whole ε-closures as in a textbook. States are named `{p,q}`.
    pub fn of_subsets(machine: &Machine, budget: Budget) -> Result<NamedDfa, OverBudget> {
        let Subsets { dfa, sets } = subset(&machine.nfa, Keep::All, budget)?;
        let name = |state: &StateId| machine.names[state.index()].as_str();
        let sets = sets.iter().map(|set| set.iter().map(name).collect());
        NamedDfa::of_sets(&machine.symbols, dfa, sets, budget)
    }

    /// Names each state for its set. The empty set is the dead state, unless it is the start.
    fn of_sets<'a>(
        symbols: &[Symbol],
        dfa: Dfa,
        sets: impl Iterator<Item = Vec<&'a str>>,
        mut budget: Budget,
    ) -> Result<NamedDfa, OverBudget> {
        let mut names: Vec<Option<String>> = Vec::new();
        for (state, set) in dfa.states().zip(sets) {
            budget.spend_bytes(set.iter().map(|member| member.len() + 1).sum())?;
            names.push((!set.is_empty() || state == dfa.start()).then(|| set_name(set)));
        }
        Ok(NamedDfa { symbols: symbols.to_vec(), names, dfa })
    }

    /// The name of `state`, unless it is the dead state.
    pub fn name(&self, state: StateId) -> Option<&str> {
        self.names[state.index()].as_deref()
    }

    /// The states that have names, in order.
    pub fn rows(&self) -> impl Iterator<Item = (StateId, &str)> + Clone {
        self.dfa.states().filter_map(|state| Some((state, self.name(state)?)))
    }

    /// The same DFA with a name for its dead state, which is then shown like any other.
    pub fn with_dead_state(mut self, name: &str) -> NamedDfa {
        let name = new_name(name, self.rows().map(|(_, name)| name));
        self.names.iter_mut().filter(|own| own.is_none()).for_each(|own| *own = Some(name.clone()));
        self
    }

    /// The same DFA with its states called `prefix` and 1, 2, 3 and so on.
    pub fn renumbered(&self, prefix: &str) -> NamedDfa {
        let mut names: Vec<Option<String>> = vec![None; self.names.len()];
        for (number, (state, _)) in (1usize..).zip(self.rows()) {
            names[state.index()] = Some(format!("{prefix}{number}"));
        }
        NamedDfa { symbols: self.symbols.clone(), names, dfa: self.dfa.clone() }
    }

    /// The reverse DFA, on the same columns. Its states are named for their sets, `{S2,S3}`.
    pub fn reversed(&self, size_limit: usize) -> Result<NamedDfa> {
        let budget = Budget::new(size_limit);
        let reversed = reverse(&self.dfa, budget).and_then(|Reversed { dfa, sets }| {
            let sets = sets.iter().map(|set| set.iter().filter_map(|q| self.name(q)).collect());
            NamedDfa::of_sets(&self.symbols, dfa, sets, budget)
        });
        reversed.map_err(|over| over.naming("the reverse DFA"))
    }

    /// The minimal DFA by partition refinement, on the same columns.
    /// A merged state takes the name of its first member.
    pub fn minimized(&self) -> NamedDfa {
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
        NamedDfa { symbols: self.symbols.clone(), names, dfa }
    }

    /// The same DFA with one column for characters that behave alike, and one for such bytes.
    /// A named symbol keeps its own. The column that tables call `other` comes last.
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
        shared.sort_by_key(|_, (_, symbol)| match symbol {
            Symbol::Chars(class) => class.iter().any(|range| range.end() == char::MAX),
            _ => false,
        });
        let (kept, symbols): (Vec<usize>, Vec<Symbol>) = shared.into_values().unzip();
        let rows = dfa.states().map(|state| dfa.row(state));
        let arcs = rows.flat_map(|row| kept.iter().map(|&column| row[column])).collect();
        let finals = dfa.states().map(|state| dfa.is_final(state)).collect();
        NamedDfa { symbols, names, dfa: Dfa::new(kept.len(), dfa.start(), arcs, finals) }
    }

    /// The same DFA with its states in breadth-first order.
    pub fn breadth_first(self) -> NamedDfa {
        let NamedDfa { symbols, mut names, dfa } = self;
        let mut order: IndexSet<StateId, FxBuildHasher> = IndexSet::from_iter([dfa.start()]);
        let (mut arcs, mut finals): (Vec<StateId>, Vec<bool>) = (Vec::new(), Vec::new());
        while let Some(&state) = order.get_index(finals.len()) {
            finals.push(dfa.is_final(state));
            arcs.extend(dfa.row(state).iter().map(|&to| StateId::new(order.insert_full(to).0)));
        }
        let names = order.iter().map(|state| names[state.index()].take()).collect();
        NamedDfa { symbols, names, dfa: Dfa::new(dfa.width(), StateId::new(0), arcs, finals) }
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
        Machine { symbols: self.symbols.clone(), names, nfa, places: Vec::new() }
    }
}
