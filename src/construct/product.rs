//! The product of two DFAs.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, OverBudget};
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};

/// Runs both automata at once. Each of `columns` is a column of the result, given as one of
/// `left`'s and one of `right`'s. `accept` combines their verdicts.
pub fn product(
    left: &Dfa,
    right: &Dfa,
    columns: &[(usize, usize)],
    accept: impl Fn(bool, bool) -> bool,
    mut budget: Budget,
) -> Result<Dfa, OverBudget> {
    let start = (left.start(), right.start());
    let mut pairs: IndexSet<(StateId, StateId), FxBuildHasher> = IndexSet::from_iter([start]);
    let (mut arcs, mut finals): (Vec<StateId>, Vec<bool>) = (Vec::new(), Vec::new());
    while let Some(&(p, q)) = pairs.get_index(finals.len()) {
        budget.spend_bytes(columns.len() * size_of::<StateId>() + 32)?;
        finals.push(accept(left.is_final(p), right.is_final(q)));
        for &(a, b) in columns {
            arcs.push(StateId::new(pairs.insert_full((left.next(p, a), right.next(q, b))).0));
        }
    }
    Ok(Dfa::new(columns.len(), StateId::new(0), arcs, finals))
}

/// The product of two DFAs over bytes.
pub fn product_bytes(
    left: &ByteDfa,
    right: &ByteDfa,
    accept: impl Fn(bool, bool) -> bool,
    budget: Budget,
) -> Result<ByteDfa, OverBudget> {
    let pair = |byte: u8| (left.classes().of(byte), right.classes().of(byte));
    let classes = ByteClasses::by_key(pair);
    let columns: Vec<(usize, usize)> = classes.representatives().iter().map(|&b| pair(b)).collect();
    Ok(ByteDfa::new(classes, product(left.dfa(), right.dfa(), &columns, accept, budget)?))
}
