//! Automata that are given as tables, because they have no short pattern.

use std::collections::VecDeque;

use fastrand::Rng;

const LETTERS: &str = "abcdefgh";

/// A DFA that starts in state 0 and has an arc for each state and each letter of its alphabet.
#[derive(Clone, Debug)]
pub struct Table {
    alphabet: &'static str,
    /// For each letter, the target of each state.
    columns: Vec<Vec<usize>>,
    finals: Vec<usize>,
}

impl Table {
    pub fn new(
        alphabet: &'static str,
        states: usize,
        finals: impl IntoIterator<Item = usize>,
        mut target: impl FnMut(usize, usize) -> usize,
    ) -> Table {
        let column = |letter| (0..states).map(|state| target(state, letter)).collect();
        let columns = (0..alphabet.len()).map(column).collect();
        Table { alphabet, columns, finals: finals.into_iter().collect() }
    }

    pub fn remainders(modulus: usize) -> Table {
        Table::new("0123456789", modulus, [0], |state, digit| (state * 10 + digit) % modulus)
    }

    /// Random arcs, except that the first letter goes round all the states. State 0 and about
    /// half of the others are final.
    pub fn random(states: usize) -> Table {
        let mut rng = Rng::with_seed(states as u64);
        let finals: Vec<usize> = (0..states).filter(|&state| state == 0 || rng.bool()).collect();
        Table::new(LETTERS, states, finals, |state, letter| match letter {
            0 => (state + 1) % states,
            _ => rng.usize(..states),
        })
    }

    /// As [`Table::random`], but no letter leads two states to one.
    pub fn permutations(states: usize) -> Table {
        let mut rng = Rng::with_seed(!(states as u64));
        let mut table = Table::random(states);
        for column in &mut table.columns[1..] {
            *column = (0..states).collect();
            rng.shuffle(column);
        }
        table
    }

    pub fn state_count(&self) -> usize {
        self.columns[0].len()
    }

    pub fn letter_count(&self) -> usize {
        self.columns.len()
    }

    /// Each arc as its state, its letter and its target, in order of the states.
    fn arcs(&self) -> impl Iterator<Item = (usize, char, usize)> {
        (0..self.state_count()).flat_map(move |state| {
            let columns = self.alphabet.chars().zip(&self.columns);
            columns.map(move |(letter, column)| (state, letter, column[state]))
        })
    }

    pub fn to_att(&self) -> String {
        let arcs =
            self.arcs().map(|(state, letter, target)| format!("{state}\t{target}\t{letter}\n"));
        arcs.chain(self.finals.iter().map(|state| format!("{state}\n"))).collect()
    }

    /// A generator of 500 random letters and then the shortest way back to state 0.
    pub fn round_trips(&self) -> impl Fn(&mut Rng) -> String + use<> {
        let mut arcs_into: Vec<Vec<(usize, char)>> = vec![Vec::new(); self.state_count()];
        self.arcs().for_each(|(state, letter, target)| arcs_into[target].push((state, letter)));
        let mut way_home: Vec<Option<String>> = vec![None; self.state_count()];
        let mut queue = VecDeque::from([(0, String::new())]);
        while let Some((target, way)) = queue.pop_front() {
            if way_home[target].is_none() {
                let arcs = arcs_into[target].iter();
                queue.extend(arcs.map(|&(state, letter)| (state, format!("{letter}{way}"))));
                way_home[target] = Some(way);
            }
        }
        let table = self.clone();
        move |rng| {
            let (mut state, mut walk) = (0, String::new());
            for _ in 0..500 {
                let letter = rng.usize(..table.letter_count());
                walk.push(char::from(table.alphabet.as_bytes()[letter]));
                state = table.columns[letter][state];
            }
            walk + way_home[state].as_deref().expect("the first letter leads to every state")
        }
    }
}
