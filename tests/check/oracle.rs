//! The definitions of a report, worked out the slow way on another crate's automaton.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind, nfa::thompson};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What a rejection must say.
#[derive(Debug, PartialEq, Eq)]
pub struct Place {
    pub offset: u64,
    pub line: u64,
    pub column: u64,
    pub found: Option<char>,
}

pub struct Rejection {
    pub place: Place,
    pub valid_suffix: u64,
    /// The text before the character that was found.
    pub prefix: String,
}

pub struct Oracle {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
    /// The states on the way of some word.
    live: Vec<StateID>,
}

impl Oracle {
    pub fn new(pattern: &str) -> Oracle {
        let config =
            dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
        let dfa = dense::Builder::new()
            .configure(config)
            .syntax(syntax::Config::new().utf8(false))
            .thompson(thompson::Config::new().utf8(false))
            .build(pattern)
            .unwrap();
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap();
        let mut oracle = Oracle { dfa, start, live: Vec::new() };
        let is_live = |&state: &StateID| oracle.reach(state).iter().any(|&q| oracle.is_final(q));
        oracle.live = oracle.reach(start).into_iter().filter(is_live).collect();
        oracle
    }

    pub fn accepts(&self, word: &[u8]) -> bool {
        self.is_final(self.run(self.start, word))
    }

    pub fn begins_a_word(&self, prefix: &[u8]) -> bool {
        self.live.contains(&self.run(self.start, prefix))
    }

    /// The rejection of an input, if it is rejected once the conventions have applied.
    pub fn judge(&self, input: &str, is_exact: bool, forces_crlf: bool) -> Option<Rejection> {
        let (mut start, mut word) = (0, input);
        if !is_exact && input.starts_with('\u{feff}') && !self.begins_a_word(UTF8_MARK) {
            (start, word) = (UTF8_MARK.len(), &input[UTF8_MARK.len()..]);
        }
        if !is_exact && !self.ends_a_word(b"\n") {
            word = word.strip_suffix("\r\n").or(word.strip_suffix('\n')).unwrap_or(word);
        }
        let holds_cr = self.live.iter().any(|&q| self.live.contains(&self.run(q, b"\r")));
        let folds = forces_crlf || !is_exact && !holds_cr;

        // Where in the input each byte of the text begins, and where the text ends.
        let is_second_half = |at: usize| folds && at > 0 && word.get(at - 1..=at) == Some("\r\n");
        let origins: Vec<usize> = (0..=word.len()).filter(|&at| !is_second_half(at)).collect();
        let text = if folds { word.replace("\r\n", "\n") } else { word.to_owned() };
        let bytes = text.as_bytes();
        if self.accepts(bytes) {
            return None;
        }
        let sound = (0..=bytes.len()).rfind(|&end| self.begins_a_word(&bytes[..end])).unwrap();
        let suffix = (0..=bytes.len()).find(|&from| self.ends_a_word(&bytes[from..])).unwrap();
        let (prefix, rest) = text.split_at((0..=sound).rfind(|&at| text.is_char_boundary(at))?);
        let place = Place {
            offset: (start + origins[sound]) as u64,
            line: prefix.split('\n').count() as u64,
            column: prefix.rsplit('\n').next()?.chars().count() as u64 + 1,
            found: rest.chars().next(),
        };
        let valid_suffix = (input.len() - start - origins[suffix]) as u64;
        Some(Rejection { place, valid_suffix, prefix: prefix.to_owned() })
    }

    fn ends_a_word(&self, suffix: &[u8]) -> bool {
        self.live.iter().any(|&state| self.is_final(self.run(state, suffix)))
    }

    fn run(&self, state: StateID, bytes: &[u8]) -> StateID {
        bytes.iter().fold(state, |state, &byte| self.dfa.next_state(state, byte))
    }

    fn is_final(&self, state: StateID) -> bool {
        self.dfa.is_match_state(self.dfa.next_eoi_state(state))
    }

    fn reach(&self, from: StateID) -> Vec<StateID> {
        let (mut seen, mut done) = (vec![from], 0);
        while let Some(&state) = seen.get(done) {
            for next in (0..=255).map(|byte| self.dfa.next_state(state, byte)) {
                if !seen.contains(&next) {
                    seen.push(next);
                }
            }
            done += 1;
        }
        seen
    }
}
