//! Turning assertions (`^`, `$`, `\b`) into plain states.
//!
//! An assertion asks only what kind of character stands on each side of it. So each state is
//! paired with the kind that was just read, and with the kinds that the assertions passed since
//! then still allow to come next. A character beyond ASCII shows its kind only with its last byte,
//! so until then the pair also says how far it is decoded. The result is an ordinary NFA, which
//! every other construction takes.

mod characters;

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::characters::{Characters, Decoding};
use super::budget::{Budget, OverBudget};
use crate::automaton::{Nfa, StateId};
use crate::language::assertion::{Assertion, Neighbour};

/// A set of kinds of neighbour, one bit each.
type Allowed = u8;
const ANY: Allowed = (1 << Neighbour::ALL.len()) - 1;
/// What a byte beyond ASCII can begin.
const BEYOND_ASCII: Allowed =
    bit(Neighbour::Word) | bit(Neighbour::Other) | bit(Neighbour::Invalid);

/// The longest character, in bytes. What lies further back does not matter to an assertion.
const LONGEST: u8 = 4;

const fn bit(kind: Neighbour) -> Allowed {
    1 << kind as u8
}

/// A byte NFA some of whose ε-arcs may be taken only where an assertion holds.
#[derive(Clone, Debug)]
pub struct LookNfa {
    pub nfa: Nfa,
    /// The guarded ε-arc out of a state, if it has one.
    pub looks: FxHashMap<StateId, (Assertion, StateId)>,
}

/// What is known of the last bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Behind {
    Whole(Neighbour),
    /// The node of a character that is not yet whole, and what it is allowed to turn out to be.
    Within(u16, Allowed),
}

const FORGOTTEN: Behind = Behind::Whole(Neighbour::Other);

impl Behind {
    fn neighbour(self) -> Neighbour {
        match self {
            Behind::Whole(kind) => kind,
            Behind::Within(..) => Neighbour::Invalid,
        }
    }

    /// Whether a character that is not yet whole may break off here.
    fn may_break_off(self) -> bool {
        !matches!(self, Behind::Within(_, allowed) if allowed & bit(Neighbour::Invalid) == 0)
    }
}

impl LookNfa {
    pub fn without_looks(nfa: Nfa) -> LookNfa {
        LookNfa { nfa, looks: FxHashMap::default() }
    }

    /// The different assertions that it holds.
    pub fn assertions(&self) -> Vec<Assertion> {
        let mut all: Vec<Assertion> = Vec::new();
        for (assertion, _) in self.looks.values() {
            if !all.contains(assertion) {
                all.push(*assertion);
            }
        }
        all
    }

    /// The plain NFA of the same language.
    pub fn resolve(self, mut budget: Budget) -> Result<Nfa, OverBudget> {
        if self.looks.is_empty() {
            return Ok(self.nfa);
        }
        let (reader, distances) = (Reader::new(&self.assertions()), self.distances());
        let LookNfa { nfa, looks } = self;
        let start = Behind::Whole(Neighbour::Edge);
        let mut states: IndexSet<(StateId, Behind, Allowed), FxBuildHasher> =
            nfa.starts().iter().map(|&state| (state, start, ANY)).collect();
        let mut plain = Nfa::with_states(256, 0);
        (0..states.len()).for_each(|start| plain.add_start(StateId::new(start)));
        while let Some(&(state, behind, allowed)) = states.get_index(plain.state_count()) {
            let from = plain.add_state();
            let mut number = |key| StateId::new(states.insert_full(key).0);
            let may_end = allowed & bit(Neighbour::Edge) != 0 && behind.may_break_off();
            plain.set_final(from, nfa.is_final(state) && may_end);
            for &target in nfa.epsilons(state) {
                plain.add_epsilon(from, number((target, behind, allowed)));
            }
            if let Some(&(assertion, target)) = looks.get(&state) {
                let holds = |&after: &Neighbour| assertion.holds(behind.neighbour(), after);
                let after: Allowed = Neighbour::ALL.into_iter().filter(holds).map(bit).sum();
                if allowed & after != 0 {
                    plain.add_epsilon(from, number((target, behind, allowed & after)));
                }
            }
            for arc in nfa.arcs(state) {
                let distance = distances[arc.target.index()];
                let read = |byte: usize| reader.read(behind, allowed, byte as u8, distance);
                let (mut first, end) = arc.columns().into_inner();
                while first <= end {
                    let next = read(first);
                    let last = first + (first + 1..=end).take_while(|&b| read(b) == next).count();
                    if let Some(next) = next {
                        plain.add_arc(from, first..=last, number((arc.target, next, ANY)));
                    }
                    first = last + 1;
                }
            }
            budget.spend_bytes(24 + size_of_val(plain.arcs(from)))?;
        }
        Ok(plain)
    }

    /// For each state, the fewest bytes that lead to an assertion, or [`LONGEST`] if that is less.
    fn distances(&self) -> Vec<u8> {
        let reversed = self.nfa.reversed();
        let mut distances = vec![LONGEST; reversed.state_count()];
        let mut pending: VecDeque<(StateId, u8)> = self.looks.keys().map(|&q| (q, 0)).collect();
        while let Some((state, distance)) = pending.pop_front() {
            if distance < distances[state.index()] {
                distances[state.index()] = distance;
                reversed.epsilons(state).iter().for_each(|&q| pending.push_front((q, distance)));
                pending.extend(reversed.arcs(state).iter().map(|arc| (arc.target, distance + 1)));
            }
        }
        distances
    }
}

/// Follows the kinds of the characters, as far as some assertions can tell them apart.
struct Reader {
    characters: Option<&'static Characters>,
    /// For each kind, the first one that every assertion takes alike when it stands before.
    remembered: [Neighbour; Neighbour::ALL.len()],
}

impl Reader {
    fn new(assertions: &[Assertion]) -> Reader {
        let are_alike = |a: Neighbour, b: Neighbour| {
            let agrees =
                |x: &Assertion| Neighbour::ALL.iter().all(|&k| x.holds(a, k) == x.holds(b, k));
            assertions.iter().all(agrees)
        };
        let first_alike = |kind| Neighbour::ALL.into_iter().find(|&other| are_alike(other, kind));
        Reader {
            characters: assertions.iter().any(|a| a.is_unicode()).then(Characters::get),
            remembered: Neighbour::ALL.map(|kind| first_alike(kind).unwrap_or(kind)),
        }
    }

    /// What is known after `byte`, if it may come. The next assertion is `distance` bytes on.
    #[inline]
    fn read(&self, behind: Behind, allowed: Allowed, byte: u8, distance: u8) -> Option<Behind> {
        let whole = |kind: Neighbour, allowed: Allowed| {
            let known = Behind::Whole(self.remembered[kind as usize]);
            (allowed & bit(kind) != 0).then_some(if distance == 0 { known } else { FORGOTTEN })
        };
        let decoded = |decoding: Decoding, allowed: Allowed| match decoding {
            Decoding::Within(node) => match allowed & BEYOND_ASCII {
                0 => None,
                BEYOND_ASCII if distance == LONGEST => Some(FORGOTTEN),
                allowed => Some(Behind::Within(node, allowed)),
            },
            Decoding::Word => whole(Neighbour::Word, allowed),
            Decoding::Other => whole(Neighbour::Other, allowed),
            Decoding::Invalid => whole(Neighbour::Invalid, allowed),
        };
        let Some(characters) = self.characters else {
            return whole(Neighbour::of_byte(byte), allowed);
        };
        if let Behind::Within(node, outcomes) = behind {
            match characters.go_on(node, byte) {
                Decoding::Invalid if behind.may_break_off() => {}
                // The assertions since the last byte stand within a character.
                next if allowed & bit(Neighbour::Invalid) != 0 => return decoded(next, outcomes),
                _ => return None,
            }
        }
        match byte {
            ..0x80 => whole(Neighbour::of_byte(byte), allowed),
            _ => decoded(characters.begin(byte), allowed),
        }
    }
}
