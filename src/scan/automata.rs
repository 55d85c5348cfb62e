//! The automata of one language. Only the obverse DFA is built in advance.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::lazy::Lazy;
use crate::automaton::ReverseDfa;
use crate::construct::budget::{Budget, OverBudget};
use crate::construct::compile::Formula;
use crate::construct::reverse::reverse_bytes;
use crate::kernel::{Direction, Runner};
use crate::{Error, Kernel, Language, Result};

/// The construction steps that an input is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(usize);

impl Effort {
    /// Whatever the size limit allows.
    pub const FULL: Effort = Effort(usize::MAX);

    /// About a fifth of a millisecond, and `steps` more.
    pub fn of(steps: u64) -> Effort {
        // Rounding keeps a run of growing inputs from trying again and again.
        let steps = usize::try_from(steps).ok().and_then(|steps| steps.checked_add(1 << 17));
        steps.and_then(usize::checked_next_power_of_two).map_or(Effort::FULL, Effort)
    }
}

/// The DFA that could not be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    Obverse,
    Reverse,
}

/// The reverse DFA, with its sets for the join.
#[derive(Debug)]
pub struct Tail {
    pub reverse: ReverseDfa,
    pub runner: Runner,
}

/// Something that is built when an input first is worth it.
#[derive(Debug)]
struct OnDemand<T> {
    built: OnceLock<T>,
    greatest_failure: Mutex<Option<Effort>>,
}

impl<T> OnDemand<T> {
    fn new() -> OnDemand<T> {
        OnDemand { built: OnceLock::new(), greatest_failure: Mutex::new(None) }
    }

    fn get(
        &self,
        effort: Effort,
        build: impl FnOnce() -> Result<T, OverBudget>,
    ) -> Result<&T, Missing> {
        if self.built.get().is_none() {
            let mut failure = self.greatest_failure.lock().unwrap_or_else(PoisonError::into_inner);
            if self.built.get().is_none() && *failure < Some(effort) {
                match build() {
                    Ok(built) => return Ok(self.built.get_or_init(|| built)),
                    Err(_) => *failure = Some(effort),
                }
            }
        }
        self.built.get().ok_or(Missing::Reverse)
    }
}

#[derive(Debug)]
pub struct Automata {
    formula: Formula,
    size_limit: usize,
    kernel: Kernel,
    head: Option<Runner>,
    obverse_hash: OnceLock<u64>,
    tail: OnDemand<Tail>,
    /// When there is no obverse to reverse: the DFA of the reversed language, without sets.
    mirror: OnDemand<Runner>,
    lazy: OnceLock<Lazy>,
    lazy_backward: OnceLock<Option<Lazy>>,
}

impl Automata {
    pub fn new(language: &Language, size_limit: usize, kernel: Kernel) -> Result<Automata> {
        let formula = Formula::new(language, size_limit)?;
        let obverse = formula.determinize(Budget::new(size_limit)).ok();
        Ok(Automata {
            formula,
            size_limit,
            kernel,
            head: obverse.map(|dfa| Runner::new(Arc::new(dfa), Direction::Forward, kernel)),
            obverse_hash: OnceLock::new(),
            tail: OnDemand::new(),
            mirror: OnDemand::new(),
            lazy: OnceLock::new(),
            lazy_backward: OnceLock::new(),
        })
    }

    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    #[inline]
    pub fn head(&self) -> Result<&Runner, Missing> {
        self.head.as_ref().ok_or(Missing::Obverse)
    }

    /// Tells the state maps of different languages apart.
    pub fn obverse_hash(&self) -> u64 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        *self.obverse_hash.get_or_init(|| hasher.hash_one(self.head.as_ref().map(Runner::dfa)))
    }

    pub fn tail(&self, effort: Effort) -> Result<&Tail, Missing> {
        let obverse = self.head()?.dfa();
        self.tail.get(effort, || {
            let reverse = reverse_bytes(obverse, self.budget(effort))?;
            let runner =
                Runner::new(Arc::new(reverse.byte_dfa().clone()), Direction::Backward, self.kernel);
            Ok(Tail { reverse, runner })
        })
    }

    /// The minimal DFA of the reversed language, whether or not there is an obverse.
    pub fn backward(&self, effort: Effort) -> Result<&Runner, Missing> {
        if self.head.is_some() {
            return Ok(&self.tail(effort)?.runner);
        }
        self.mirror.get(effort, || {
            let dfa = self.formula.reversed().determinize(self.budget(effort))?;
            Ok(Runner::new(Arc::new(dfa), Direction::Backward, self.kernel))
        })
    }

    /// The reverse DFA, if it has been built.
    pub fn built_tail(&self) -> Option<&ReverseDfa> {
        Some(&self.tail.built.get()?.reverse)
    }

    /// As `backward`, but builds nothing.
    pub fn built_backward(&self) -> Option<&Runner> {
        self.tail.built.get().map(|tail| &tail.runner).or(self.mirror.built.get())
    }

    pub fn lazy(&self) -> &Lazy {
        self.lazy.get_or_init(|| Lazy::new(&self.formula))
    }

    /// The reversed language, lazily, if it can be had as one NFA: only then is it known at once
    /// when a run is dead.
    pub fn lazy_backward(&self) -> Option<&Lazy> {
        let build = || match (&self.formula, &self.head) {
            (Formula::Nfa(_), _) => Some(Lazy::new(&self.formula.reversed())),
            (_, head) => Some(Lazy::new(&Formula::of(head.as_ref()?.dfa().to_nfa().reversed()))),
        };
        self.lazy_backward.get_or_init(build).as_ref()
    }

    pub fn error(&self, missing: Missing) -> Error {
        OverBudget::new(self.size_limit).naming(match missing {
            Missing::Obverse => "the obverse DFA",
            Missing::Reverse => "the reverse DFA",
        })
    }

    fn budget(&self, effort: Effort) -> Budget {
        Budget::new(self.size_limit).with_steps(effort.0)
    }
}
