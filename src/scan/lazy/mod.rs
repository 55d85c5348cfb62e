//! Scanning with no DFA built in advance.
//!
//! Each NFA and each list of the formula reads the word for itself, and their verdicts are combined.

mod bits;
mod sets;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

use self::sets::{Cache, LazyNfa};
use self::table::Set;
use crate::automaton::StateId;
use crate::construct::compile::{Formula, Operator};
use crate::language::list::{Folded, Listed, Pending};

/// The size of all the caches of one thread.
const CACHE_BYTES: usize = 16 << 20;

/// A formula that is ready to run.
#[derive(Debug)]
pub struct Lazy {
    tree: Tree,
    nfas: Vec<LazyNfa>,
    lists: Vec<Listed>,
    idle: Mutex<Vec<Caches>>,
}

#[derive(Debug)]
enum Tree {
    Leaf(Leaf),
    Pair(Operator, Box<Tree>, Box<Tree>),
}

/// A part of the formula, by its number among those of its kind.
#[derive(Clone, Copy, Debug)]
enum Leaf {
    Nfa(usize),
    List(usize),
}

/// What one thread keeps from word to word.
#[derive(Debug)]
pub struct Caches {
    nfas: Vec<Cache>,
    folded: Folded,
}

impl Caches {
    /// Whether the words keep leading to new states.
    pub fn is_wasteful(&self) -> bool {
        self.nfas.iter().any(|cache| cache.usage.is_wasteful())
    }
}

/// Where each part has got to.
#[derive(Clone, Debug)]
pub struct LazyState {
    nfas: Vec<Reading<Set>>,
    lists: Vec<Reading<Pending>>,
}

#[derive(Clone, Debug)]
struct Reading<S> {
    state: S,
    /// The verdict, once no further byte can change it.
    verdict: Option<bool>,
    /// The bytes read, without the one that decided the verdict and those after it.
    read: u64,
}

impl<S> Reading<S> {
    fn decision(&self) -> Option<Decision> {
        self.verdict.map(|accepted| Decision { accepted, after: self.read })
    }
}

impl LazyState {
    /// Numbers that are equal only for states with the same future.
    pub fn sets(&self) -> Vec<Set> {
        let of_list = |Reading { state, verdict, .. }: &Reading<Pending>| -> Set {
            let (kind, bytes) = match verdict {
                Some(accepted) => (usize::from(*accepted), &[][..]),
                None => (2 + usize::from(state.follows_word), &state.bytes[..]),
            };
            [kind].into_iter().chain(bytes.iter().map(|&b| b.into())).map(StateId::new).collect()
        };
        self.nfas
            .iter()
            .map(|nfa| nfa.state.clone())
            .chain(self.lists.iter().map(of_list))
            .collect()
    }
}

/// A verdict that no further byte can change, and the bytes read before the one that fixed it.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub accepted: bool,
    pub after: u64,
}

impl Lazy {
    pub fn new(formula: &Formula) -> Lazy {
        let (mut nfas, mut lists) = (Vec::new(), Vec::new());
        let tree = Tree::grow(formula, &mut nfas, &mut lists);
        Lazy { tree, nfas, lists, idle: Mutex::default() }
    }

    pub fn has_lists(&self) -> bool {
        !self.lists.is_empty()
    }

    /// Lends `work` the caches of one thread.
    pub fn with_caches<R>(&self, work: impl FnOnce(&mut Caches) -> R) -> R {
        let idle = self.idle().pop();
        let mut caches = idle.unwrap_or_else(|| Caches {
            nfas: self.nfas.iter().map(|nfa| nfa.cache(CACHE_BYTES / self.nfas.len())).collect(),
            folded: Folded::default(),
        });
        let result = work(&mut caches);
        self.idle().push(caches);
        result
    }

    /// The verdict on a whole word. A part is asked only if its answer matters.
    pub fn accepts(&self, caches: &mut Caches, word: &[u8]) -> bool {
        self.tree.evaluate(&mut |leaf| match leaf {
            Leaf::Nfa(index) => self.nfas[index].accepts(&mut caches.nfas[index], word),
            Leaf::List(index) => self.lists[index].accepts(word, &mut caches.folded),
        })
    }

    pub fn start(&self) -> LazyState {
        let of_nfa = |nfa: &LazyNfa| {
            let state = nfa.start();
            Reading { verdict: nfa.decides(&state), state, read: 0 }
        };
        let of_list = Reading { state: Pending::default(), verdict: None, read: 0 };
        LazyState {
            nfas: self.nfas.iter().map(of_nfa).collect(),
            lists: vec![of_list; self.lists.len()],
        }
    }

    pub fn advance(&self, state: &mut LazyState, bytes: &[u8]) {
        self.with_caches(|caches| {
            let nfas = self.nfas.iter().zip(&mut caches.nfas).zip(&mut state.nfas);
            for ((nfa, cache), reading) in nfas.filter(|(_, reading)| reading.verdict.is_none()) {
                reading.read += nfa.advance(cache, &mut reading.state, bytes) as u64;
                reading.verdict = nfa.decides(&reading.state);
            }
        });
        let lists = self.lists.iter().zip(&mut state.lists);
        for (list, reading) in lists.filter(|(_, reading)| reading.verdict.is_none()) {
            let decided = list.advance(&mut reading.state, bytes);
            reading.read += decided.map_or(bytes.len(), |(_, read)| read) as u64;
            reading.verdict = decided.map(|(accepted, _)| accepted);
        }
    }

    pub fn is_final(&self, state: &LazyState) -> bool {
        self.tree.evaluate(&mut |leaf| match leaf {
            Leaf::Nfa(index) => self.nfas[index].is_final(&state.nfas[index].state),
            Leaf::List(index) => {
                let Reading { state, verdict, .. } = &state.lists[index];
                verdict.unwrap_or_else(|| self.lists[index].is_final(state))
            }
        })
    }

    /// For one NFA, a rejection is decided as soon as it can be. Under an operator it is decided
    /// once the verdicts of the parts force it, which may be later.
    pub fn decision(&self, state: &LazyState) -> Option<Decision> {
        self.tree.decision(&|leaf| match leaf {
            Leaf::Nfa(index) => state.nfas[index].decision(),
            Leaf::List(index) => state.lists[index].decision(),
        })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Caches>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tree {
    fn grow(formula: &Formula, nfas: &mut Vec<LazyNfa>, lists: &mut Vec<Listed>) -> Tree {
        match formula {
            Formula::Nfa(nfa) => {
                nfas.push(LazyNfa::new(nfa));
                Tree::Leaf(Leaf::Nfa(nfas.len() - 1))
            }
            Formula::List(list) => {
                lists.push(list.clone());
                Tree::Leaf(Leaf::List(lists.len() - 1))
            }
            Formula::Pair(operator, left, right) => {
                let [left, right] = [left, right].map(|part| Tree::grow(part, nfas, lists));
                Tree::Pair(*operator, Box::new(left), Box::new(right))
            }
        }
    }

    fn evaluate(&self, accepts: &mut impl FnMut(Leaf) -> bool) -> bool {
        match self {
            Tree::Leaf(leaf) => accepts(*leaf),
            Tree::Pair(operator, left, right) => {
                let left = left.evaluate(accepts);
                let matters = operator.apply(left, false) != operator.apply(left, true);
                operator.apply(left, matters && right.evaluate(accepts))
            }
        }
    }

    fn decision(&self, of_leaf: &impl Fn(Leaf) -> Option<Decision>) -> Option<Decision> {
        let (operator, left, right) = match self {
            Tree::Leaf(leaf) => return of_leaf(*leaf),
            Tree::Pair(operator, left, right) => {
                (operator, left.decision(of_leaf), right.decision(of_leaf))
            }
        };
        let forced =
            |after: u64, a: bool, b: bool| (a == b).then_some(Decision { accepted: a, after });
        let by_left = left.and_then(|l| {
            forced(l.after, operator.apply(l.accepted, false), operator.apply(l.accepted, true))
        });
        let by_right = right.and_then(|r| {
            forced(r.after, operator.apply(false, r.accepted), operator.apply(true, r.accepted))
        });
        let by_both = left.zip(right).map(|(l, r)| Decision {
            accepted: operator.apply(l.accepted, r.accepted),
            after: l.after.max(r.after),
        });
        [by_left, by_right, by_both].into_iter().flatten().min_by_key(|decision| decision.after)
    }
}
