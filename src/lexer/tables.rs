//! The reverse DFA of the rules, and its join with the obverse, worked out into two tables.
//!
//! The head has one doubt. It is in a final state, and the next byte leads to a state that is
//! neither final nor dead, as the dot after `1` does. Will a longer token come of it? The reverse
//! DFA knows. It is built from the obverse with every final state made a sink, so its state at a
//! position is the set of obverse states that reach the end of a token on the text from there on.
//! The head goes on when its next state is a member, and otherwise ends the token.
//!
//! Only the states that follow a final state are ever asked about. The others are left out of the
//! sets, which keeps the reverse DFA small.
//!
//! The membership test is not made for each byte. The tail gives each byte a *column*, which
//! stands for the byte's class and for the answers to all the doubts that this class can raise.
//! The head's table has one entry for each state and column.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::obverse::{Label, Obverse};
use crate::automaton::{Dfa, StateId};
use crate::construct::budget::{Budget, OverBudget};
use crate::construct::reverse::{Reversed, reverse};
use crate::construct::subset::SET_OVERHEAD;
use crate::matches::lanes::Step;

/// The number of a column of the head's table.
pub type Column = u16;

/// A class of bytes, and those of the doubtful states it leads to that are joinable with the tail.
type ColumnKey = (usize, Vec<StateId>);

/// A state of either table is the offset of its row.
#[derive(Debug)]
pub struct Tables {
    class_of: [u8; 256],
    class_count: usize,
    tail: Vec<Step<Column>>,
    column_count: usize,
    head: Vec<Step<Label>>,
    labels: Vec<Label>,
}

impl Tables {
    pub fn new(obverse: &Obverse, mut budget: Budget) -> Result<Tables, OverBudget> {
        let (classes, dfa) = (obverse.dfa.classes(), obverse.dfa.dfa());
        let doubtful = doubtful_states(obverse);
        let Reversed { dfa: reverse, sets } = reverse(&to_token_end(dfa), budget)?;

        let mut columns: IndexSet<ColumnKey, FxBuildHasher> = IndexSet::default();
        let mut tail: Vec<Step<Column>> = Vec::new();
        for (state, set) in reverse.states().zip(&sets) {
            for (class, doubtful) in doubtful.iter().enumerate() {
                let joinable: Vec<StateId> =
                    doubtful.iter().copied().filter(|&head| set.contains(head)).collect();
                let column_size = dfa.state_count() * size_of::<Step<Label>>() + SET_OVERHEAD;
                let (column, is_new) = columns.insert_full((class, joinable));
                budget.spend_steps(doubtful.len())?;
                budget
                    .spend_bytes(size_of::<Step<Column>>() + usize::from(is_new) * column_size)?;
                // A column too many is over any budget.
                let output = Column::try_from(column).map_err(|_| OverBudget::new(0))?;
                let next = reverse.next(state, class).index() * classes.count();
                tail.push(Step { next: next as u32, output });
            }
        }

        let head = dfa.states().flat_map(|state| columns.iter().map(move |key| (state, key)));
        let head = head.map(|(state, key)| {
            let (next, output) = head_step(obverse, state, key);
            Step { next: (next.index() * columns.len()) as u32, output }
        });
        Ok(Tables {
            class_of: *classes.table(),
            class_count: classes.count(),
            tail,
            column_count: columns.len(),
            head: head.collect(),
            labels: dfa.states().map(|state| obverse.label(state)).collect(),
        })
    }

    /// The tail's step over one byte, to the left.
    #[inline]
    pub fn tail_step(&self) -> impl Fn(u32, u8) -> Step<Column> + Copy {
        let (table, class_of) = (&self.tail[..], &self.class_of);
        move |state, byte| table[state as usize + usize::from(class_of[usize::from(byte)])]
    }

    pub fn tail_states(&self) -> impl ExactSizeIterator<Item = u32> + use<> {
        (0..self.tail.len() as u32).step_by(self.class_count)
    }

    /// The head's step over one byte. Its output labels the token that ends before that byte.
    #[inline]
    pub fn head_step(&self) -> impl Fn(u32, Column) -> Step<Label> + Copy {
        let table = &self.head[..];
        move |state, column| table[state as usize + usize::from(column)]
    }

    /// The label of the token that the end of the input ends.
    pub fn last_label(&self, head: u32) -> Label {
        self.labels[head as usize / self.column_count]
    }
}

/// For each class, the states neither final nor dead to which it leads from a final state.
fn doubtful_states(obverse: &Obverse) -> Vec<Vec<StateId>> {
    let dfa = obverse.dfa.dfa();
    let of_class = |class: usize| {
        let targets = dfa.states().filter(|&q| dfa.is_final(q)).map(|q| dfa.next(q, class));
        let mut doubtful: Vec<StateId> =
            targets.filter(|&q| !dfa.is_final(q) && !obverse.is_dead(q)).collect();
        doubtful.sort_unstable();
        doubtful.dedup();
        doubtful
    };
    (0..dfa.width()).map(of_class).collect()
}

/// The obverse, with one new sink in place of all its final states. Every state that no final
/// state leads to is made dead. States keep their numbers.
fn to_token_end(dfa: &Dfa) -> Dfa {
    let mut follows_final = vec![false; dfa.state_count()];
    let mut pending: Vec<StateId> = dfa.states().filter(|&q| dfa.is_final(q)).collect();
    while let Some(state) = pending.pop() {
        for &target in dfa.row(state).iter().filter(|&&target| !dfa.is_final(target)) {
            if !std::mem::replace(&mut follows_final[target.index()], true) {
                pending.push(target);
            }
        }
    }
    let end = StateId::new(dfa.state_count());
    let mut arcs: Vec<StateId> = Vec::new();
    for state in dfa.states() {
        arcs.extend(dfa.row(state).iter().map(|&target| match follows_final[state.index()] {
            true if dfa.is_final(target) => end,
            true => target,
            false => state,
        }));
    }
    arcs.extend(std::iter::repeat_n(end, dfa.width()));
    let finals = (0..=end.index()).map(|state| state == end.index());
    Dfa::new(dfa.width(), dfa.start(), arcs, finals.collect())
}

/// The head's next state, and the label of the token that ends before this byte.
fn head_step(obverse: &Obverse, state: StateId, (class, joinable): &ColumnKey) -> (StateId, Label) {
    let dfa = obverse.dfa.dfa();
    let next = dfa.next(state, *class);
    if dfa.is_final(state) {
        match dfa.is_final(next) || joinable.binary_search(&next).is_ok() {
            true => (next, Label::NONE),
            false => (dfa.next(dfa.start(), *class), obverse.label(state)),
        }
    } else if obverse.is_dead(state) {
        // The true run has stopped by now, but a lane that guessed wrong needs a fresh start. To
        // pass over a byte first lets it out of a string that it has taken inside out.
        (dfa.start(), Label::UNMATCHED)
    } else {
        (next, if obverse.is_dead(next) { Label::UNMATCHED } else { Label::NONE })
    }
}
