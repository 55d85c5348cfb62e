//! Minimization by reversing twice. It is for teaching: the first reversal can be exponential.

use super::minimize::minimize;
use super::named::{EMPTY_SET, NamedDfa};
use crate::automaton::{Dfa, StateId};
use crate::{Error, ErrorKind, Result};

/// The steps of a double reversal whose result has been checked against partition refinement.
#[derive(Clone, Debug)]
pub struct DoubleReversal {
    pub reverse: NamedDfa,
    /// The reverse of `reverse`, whose states go by their numbers from 1: the minimal DFA.
    pub again: NamedDfa,
    /// For each state of `again`, the obverse states that it stands for.
    pub merged: Vec<Vec<StateId>>,
}

impl DoubleReversal {
    /// With `is_complete`, the empty set is a state like any other.
    pub fn new(obverse: &NamedDfa, is_complete: bool, size_limit: usize) -> Result<DoubleReversal> {
        let shown = |dfa: NamedDfa| if is_complete { dfa.with_dead_state(EMPTY_SET) } else { dfa };
        let reverse = shown(obverse.reversed(size_limit)?);
        let again = shown(reverse.renumbered("").reversed(size_limit)?);
        let minimal = &again.dfa;
        let merged_into = fold_onto(&obverse.dfa, minimal)
            .filter(|_| are_isomorphic(minimal, &minimize(&obverse.dfa).dfa))
            .ok_or_else(|| {
                let cause = "double reversal and partition refinement disagree, which is a bug";
                Error::new(ErrorKind::Mismatch, cause)
            })?;
        let mut merged: Vec<Vec<StateId>> = vec![Vec::new(); minimal.state_count()];
        obverse.dfa.states().zip(merged_into).for_each(|(old, new)| merged[new.index()].push(old));
        Ok(DoubleReversal { reverse, again, merged })
    }
}

/// Whether two DFAs with no inaccessible state differ only in how their states are numbered.
pub fn are_isomorphic(a: &Dfa, b: &Dfa) -> bool {
    (a.state_count(), a.width()) == (b.state_count(), b.width()) && fold_onto(a, b).is_some()
}

/// The map from the states of `from` to those of `onto` that keeps the start, the arcs and the
/// final marks, if there is one.
fn fold_onto(from: &Dfa, onto: &Dfa) -> Option<Vec<StateId>> {
    let mut image: Vec<Option<StateId>> = vec![None; from.state_count()];
    let mut pending = vec![(from.start(), onto.start())];
    while let Some((p, q)) = pending.pop() {
        match image[p.index()].replace(q) {
            Some(before) if before == q => {}
            None if from.is_final(p) == onto.is_final(q) => {
                pending.extend(from.row(p).iter().copied().zip(onto.row(q).iter().copied()));
            }
            _ => return None,
        }
    }
    image.into_iter().collect()
}
