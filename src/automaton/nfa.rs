//! A nondeterministic automaton over numbered columns.

use std::ops::RangeInclusive;

use super::StateId;

/// An arc that reads any one column of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NfaArc {
    first: u32,
    last: u32,
    pub target: StateId,
}

impl NfaArc {
    #[inline]
    pub fn columns(&self) -> RangeInclusive<usize> {
        self.first as usize..=self.last as usize
    }
}

#[derive(Clone, Debug, Default)]
struct State {
    arcs: Vec<NfaArc>,
    epsilons: Vec<StateId>,
    is_final: bool,
}

/// An NFA with ε-arcs and any number of start states. A *byte NFA* has 256 columns, one a byte.
#[derive(Clone, Debug)]
pub struct Nfa {
    width: usize,
    starts: Vec<StateId>,
    states: Vec<State>,
}

impl Nfa {
    /// An automaton with `width` columns and `count` states, none of them a start or final.
    pub fn with_states(width: usize, count: usize) -> Nfa {
        Nfa { width, starts: Vec::new(), states: vec![State::default(); count] }
    }

    pub fn add_state(&mut self) -> StateId {
        self.states.push(State::default());
        StateId::new(self.states.len() - 1)
    }

    pub fn add_start(&mut self, state: StateId) {
        self.starts.push(state);
    }

    pub fn set_final(&mut self, state: StateId, is_final: bool) {
        self.states[state.index()].is_final = is_final;
    }

    /// # Panics
    /// When `columns` is empty or passes the automaton's width.
    pub fn add_arc(&mut self, from: StateId, columns: RangeInclusive<usize>, target: StateId) {
        assert!(!columns.is_empty() && *columns.end() < self.width);
        let (first, last) = (*columns.start() as u32, *columns.end() as u32);
        let arcs = &mut self.states[from.index()].arcs;
        match arcs.last_mut() {
            Some(arc) if arc.target == target && arc.last + 1 == first => arc.last = last,
            _ => arcs.push(NfaArc { first, last, target }),
        }
    }

    pub fn add_epsilon(&mut self, from: StateId, target: StateId) {
        self.states[from.index()].epsilons.push(target);
    }

    /// Copies in the states of `other`, and returns where each of them went. They keep their
    /// arcs and final marks; none becomes a start.
    pub fn append(&mut self, other: &Nfa) -> impl Fn(StateId) -> StateId + Copy + use<> {
        assert_eq!(self.width, other.width);
        let offset = self.states.len();
        let moved = move |state: StateId| StateId::new(offset + state.index());
        for mut state in other.states.iter().cloned() {
            state.arcs.iter_mut().for_each(|arc| arc.target = moved(arc.target));
            state.epsilons.iter_mut().for_each(|target| *target = moved(*target));
            self.states.push(state);
        }
        moved
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    pub fn starts(&self) -> &[StateId] {
        &self.starts
    }

    #[inline]
    pub fn arcs(&self, state: StateId) -> &[NfaArc] {
        &self.states[state.index()].arcs
    }

    #[inline]
    pub fn epsilons(&self, state: StateId) -> &[StateId] {
        &self.states[state.index()].epsilons
    }

    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.states[state.index()].is_final
    }

    /// Where `state` leads on `column`, before any ε-arc.
    pub fn targets(&self, state: StateId, column: usize) -> impl Iterator<Item = StateId> + '_ {
        let reads = move |arc: &&NfaArc| arc.columns().contains(&column);
        self.arcs(state).iter().filter(reads).map(|arc| arc.target)
    }

    /// Every arc turned round, and the start and final states swapped.
    pub fn reversed(&self) -> Nfa {
        let mut reversed = Nfa::with_states(self.width, self.state_count());
        for state in self.states() {
            if self.is_final(state) {
                reversed.add_start(state);
            }
            for arc in self.arcs(state) {
                reversed.add_arc(arc.target, arc.columns(), state);
            }
            for &target in self.epsilons(state) {
                reversed.add_epsilon(target, state);
            }
        }
        for &start in &self.starts {
            reversed.set_final(start, true);
        }
        reversed
    }
}
