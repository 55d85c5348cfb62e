//! Small DFAs over bytes, and ways to combine them. Each result is minimal, or `None` if the work
//! passes a budget.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::Language;
use crate::automaton::{ByteClasses, ByteDfa, Dfa, StateId};
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use crate::construct::classes::merge_columns;
use crate::construct::compile::Formula;
use crate::construct::minimize::minimize;
use crate::construct::product::product_bytes;

/// The memory that a construction may use for each state that its result may have.
const BYTES_PER_STATE: usize = 2 << 10;

/// What any construction may use.
const LEAST_BUDGET: usize = 512 << 10;

/// Builds automata that are to have at most `most_states` states.
#[derive(Clone, Copy)]
pub(super) struct Tables {
    pub most_states: usize,
}

impl Tables {
    fn bytes(self) -> usize {
        self.most_states.saturating_mul(BYTES_PER_STATE).clamp(LEAST_BUDGET, DEFAULT_SIZE_LIMIT)
    }

    pub fn fitting(self, dfa: ByteDfa) -> Option<ByteDfa> {
        (dfa.state_count() <= self.most_states).then_some(dfa)
    }

    pub fn language(self, language: &Language) -> Option<ByteDfa> {
        Formula::new(language, self.bytes()).ok()?.determinize(Budget::new(self.bytes())).ok()
    }

    /// The words of a pattern whose classes are sets of bytes.
    pub fn pattern(self, pattern: &str) -> Option<ByteDfa> {
        let language = Language::pattern(&format!("(?s-u){pattern}"));
        debug_assert!(
            !language.as_ref().is_err_and(|error| error.kind() == crate::ErrorKind::Pattern),
            "{language:?}"
        );
        self.language(&language.ok()?)
    }

    pub fn both(self, left: &ByteDfa, right: &ByteDfa) -> Option<ByteDfa> {
        self.combine(left, right, |left, right| left && right)
    }

    pub fn combine(
        self,
        left: &ByteDfa,
        right: &ByteDfa,
        accept: impl Fn(bool, bool) -> bool,
    ) -> Option<ByteDfa> {
        let pairs = product_bytes(left, right, accept, Budget::new(self.bytes())).ok()?;
        Some(merge_columns(pairs.classes(), &minimize(pairs.dfa()).dfa))
    }

    /// The automaton whose states are the values that `step` leads to from `start`. It must treat
    /// the bytes of one class alike, and returns `None` for the dead state.
    pub fn explore<S: Copy + Eq + Hash>(
        self,
        classes: &ByteClasses,
        start: S,
        step: impl Fn(S, u8) -> Option<S>,
        is_final: impl Fn(S) -> bool,
    ) -> Option<ByteDfa> {
        let mut states: IndexSet<Option<S>, FxBuildHasher> = IndexSet::from_iter([Some(start)]);
        let (mut arcs, mut finals) = (Vec::new(), Vec::new());
        let mut budget = Budget::new(self.bytes());
        while let Some(&state) = states.get_index(finals.len()) {
            budget.spend_bytes(classes.count() * size_of::<StateId>() + size_of::<S>()).ok()?;
            finals.push(state.is_some_and(&is_final));
            for &byte in classes.representatives() {
                let target = state.and_then(|state| step(state, byte));
                arcs.push(StateId::new(states.insert_full(target).0));
            }
        }
        let dfa = Dfa::new(classes.count(), StateId::new(0), arcs, finals);
        Some(merge_columns(classes, &minimize(&dfa).dfa))
    }

    /// Just these words.
    pub fn words<'a>(self, words: impl IntoIterator<Item = &'a str>) -> Option<ByteDfa> {
        // Each word has a state of its own at first, of more bytes than this.
        let most = self.bytes() / 32;
        let mut words: Vec<&[u8]> = words.into_iter().map(str::as_bytes).take(most).collect();
        if words.len() == most {
            return None;
        }
        words.sort_unstable();
        let mut is_used = [false; 256];
        words.iter().copied().flatten().for_each(|&byte| is_used[usize::from(byte)] = true);
        let classes = ByteClasses::by_key(|byte| is_used[usize::from(byte)].then_some(byte));
        // A state is the run of words that begin with the `depth` bytes read so far.
        let step = |(start, end, depth): (usize, usize, usize), byte: u8| {
            let after = |is_before: &dyn Fn(Option<&u8>) -> bool| {
                start + words[start..end].partition_point(|word| is_before(word.get(depth)))
            };
            let run = after(&|next| next < Some(&byte))..after(&|next| next <= Some(&byte));
            (!run.is_empty()).then_some((run.start, run.end, depth + 1))
        };
        let is_word =
            |(start, _, depth)| words.get(start).is_some_and(|w: &&[u8]| w.len() == depth);
        self.explore(&classes, (0, words.len(), 0), step, is_word)
    }

    /// Well-formed UTF-8 of at least `least` characters, and at most `most`.
    pub fn lengths(self, least: usize, most: Option<usize>) -> Option<ByteDfa> {
        let continues = |byte: u8| byte & 0xC0 == 0x80;
        let step = |count: usize, byte: u8| match most {
            _ if continues(byte) => Some(count),
            Some(most) => (count < most).then_some(count + 1),
            None => Some(least.min(count + 1)),
        };
        self.explore(&ByteClasses::by_key(continues), 0, step, |count| count >= least)
    }
}

/// A pattern for just this text.
pub(super) fn literal(text: &str) -> String {
    text.bytes().map(|byte| format!(r"\x{byte:02X}")).collect()
}

/// A pattern for any of these, and for no word if there are none.
pub(super) fn any_of(patterns: impl IntoIterator<Item = String>) -> String {
    match Vec::from_iter(patterns) {
        patterns if patterns.is_empty() => r"[^\x00-\xFF]".to_owned(),
        patterns => format!("(?:{})", patterns.join("|")),
    }
}

/// A pattern for the numbers from `least` to `most`, written with `width` digits.
pub(super) fn digits_between(least: u32, most: u32, width: u32) -> String {
    if width == 0 {
        return String::new();
    }
    let unit = 10u32.pow(width - 1);
    let (first, last) = (least / unit, most / unit);
    let part = |digits: (u32, u32), least: u32, most: u32| {
        format!("[{}-{}]{}", digits.0, digits.1, digits_between(least, most, width - 1))
    };
    if first == last {
        return part((first, last), least % unit, most % unit);
    }
    // The first and the last leading digit may be followed by only some of the rest.
    let (is_cut_below, is_cut_above) = (!least.is_multiple_of(unit), most % unit != unit - 1);
    let whole = (first + u32::from(is_cut_below), last - u32::from(is_cut_above));
    let parts = [
        is_cut_below.then(|| part((first, first), least % unit, unit - 1)),
        (whole.0 <= whole.1).then(|| part(whole, 0, unit - 1)),
        is_cut_above.then(|| part((last, last), 0, most % unit)),
    ];
    any_of(parts.into_iter().flatten())
}
