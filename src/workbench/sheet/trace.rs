//! A word, read step by step.

use unicode_width::UnicodeWidthStr;

use super::page::{Page, row_of};
use crate::automaton::{Machine, StateId};
use crate::construct::budget::{Budget, OverBudget};
use crate::construct::closure::{Closure, Keep};
use crate::construct::named::name_order;
use crate::construct::obverse::Obverse;
use crate::construct::segment::{Segment, segment};
use crate::format::text::{counted, escaped, quoted};
use crate::{Error, ErrorKind, Result};

/// A set with more members than this shows only its first ones.
const MAX_MEMBERS: usize = 32;
/// A word with more symbols than this shows only the ends of its unread part.
const MAX_SYMBOLS: usize = 48;

fn too_long(over: OverBudget) -> Error {
    over.naming("the trace")
}

/// Adds the steps of the head and the tail toward the cut, and their join.
pub fn both_heads(
    page: &mut Page,
    obverse: &Obverse,
    word: &[u8],
    cut: Option<usize>,
    size_limit: usize,
) -> Result<bool> {
    let Obverse { named, subsets, .. } = obverse;
    let (dfa, mut budget) = (&named.dfa, Budget::new(size_limit));
    let word = Word::new(&named.to_machine(), word, budget)?;
    let length = word.segments.len();
    let cut = cut.unwrap_or(length.div_ceil(2));
    if cut > length {
        let cause = format!("cannot cut after {cut}: the word has {}", counted(length, "symbol"));
        return Err(Error::new(ErrorKind::Mismatch, cause));
    }

    let dead = if named.rows().any(|(_, name)| name == "X") { "{}" } else { "X" };
    let name = |state: Option<StateId>| state.and_then(|s| named.name(s)).unwrap_or(dead);
    let with_subset = |state: Option<StateId>| {
        let set = subsets.as_ref().zip(state).and_then(|(sets, state)| sets.name(state));
        set.map_or(name(state).to_owned(), |set| format!("{} = {set}", name(state)))
    };
    let set = |members: &[StateId]| abridged_set(members, |member| name(Some(member)));

    // The tail's sets are worked out as it goes, so the reverse DFA need not fit.
    let mut head = Some(dfa.start());
    let mut tail: Vec<StateId> = dfa.states().filter(|&state| dfa.is_final(state)).collect();
    let mut rows = vec![row_of(&["step", "head reads", "head", "unread", "tail reads", "tail"])];
    for step in 0..=cut.max(length - cut) {
        let (mut left, mut right) = (String::new(), String::new());
        if (1..=cut).contains(&step) {
            left = word.symbol(step - 1);
            head = head.zip(word.segments[step - 1].column).map(|(q, a)| dfa.next(q, a));
        }
        if (1..=length - cut).contains(&step) {
            right = word.symbol(length - step);
            budget.spend_steps(dfa.state_count()).map_err(too_long)?;
            let column = word.segments[length - step].column;
            let leads_in = |q, a| tail.binary_search(&dfa.next(q, a)).is_ok();
            tail = dfa.states().filter(|&q| column.is_some_and(|a| leads_in(q, a))).collect();
        }
        let unread = word.unread(step.min(cut), (length - step.min(length - cut)).max(cut));
        rows.push(vec![step.to_string(), left, with_subset(head), unread, right, set(&tail)]);
    }
    let (prefix, suffix) = word.split(cut);
    page.add_rows(&format!("The head reads {prefix} and the tail reads {suffix}"), &rows);

    let is_joinable = head.is_some_and(|head| tail.contains(&head));
    let not = if is_joinable { "" } else { "not " };
    let join = format!("Join: {} is {not}a member of {}", name(head), set(&tail));
    add_verdict(page, &word, &join, is_joinable);
    Ok(is_joinable)
}

/// Adds the set of states that an NFA is in after each symbol.
pub fn sets_of_states(
    page: &mut Page,
    machine: &Machine,
    word: &[u8],
    size_limit: usize,
) -> Result<bool> {
    let names = machine.unique_names();
    let (nfa, mut budget) = (&machine.nfa, Budget::new(size_limit));
    let word = Word::new(machine, word, budget)?;
    let length = word.segments.len();
    let set = |members: &[StateId]| abridged_set(members, |state| &names[state.index()]);

    let mut closure = Closure::new(nfa, Keep::All);
    let mut states = closure.of(nfa, nfa.starts().iter().copied()).to_vec();
    let mut rows = vec![row_of(&["step", "reads", "unread", "states"])];
    rows.push(vec!["0".into(), String::new(), word.unread(0, length), set(&states)]);
    for (at, segment) in word.segments.iter().enumerate() {
        let cells = states.iter().filter_map(|&state| Some((state, segment.column?)));
        states = closure.of(nfa, cells.flat_map(|(q, a)| nfa.targets(q, a))).to_vec();
        budget.spend_steps(closure.work()).map_err(too_long)?;
        let step = at + 1;
        rows.push(vec![step.to_string(), word.symbol(at), word.unread(step, length), set(&states)]);
    }
    page.add_rows(&format!("The set of states after each symbol of {}", quoted(word.bytes)), &rows);

    let last = states.iter().find(|&&state| nfa.is_final(state));
    let reason = match last {
        Some(state) => {
            format!("The last set holds the final state {}", names[state.index()])
        }
        None => "The last set holds no final state".to_owned(),
    };
    add_verdict(page, &word, &reason, last.is_some());
    Ok(last.is_some())
}

fn add_verdict(page: &mut Page, word: &Word<'_>, reason: &str, is_accepted: bool) {
    let stranger = word.segments.iter().find(|segment| segment.column.is_none());
    let stranger = stranger.map(|segment| quoted(&word.bytes[segment.bytes.clone()]));
    let mut remarks = Vec::from_iter(stranger.map(|s| format!("No arc reads {s}.")));
    if !remarks.is_empty() && ["ε", "λ"].map(str::as_bytes).contains(&word.bytes) {
        remarks.push("To trace the empty word, give ''.".to_owned());
    }
    let verdict = if is_accepted { "accepted" } else { "rejected" };
    remarks.push(format!("{reason}, so the word is {verdict}."));
    page.add_remarks(&remarks);
}

fn abridged_set<'a>(members: &[StateId], name: impl Fn(StateId) -> &'a str) -> String {
    let more = format!("... {} more", members.len().saturating_sub(MAX_MEMBERS));
    let mut names: Vec<&str> = members.iter().map(|&member| name(member)).collect();
    if names.len() > MAX_MEMBERS {
        names.select_nth_unstable_by(MAX_MEMBERS, |a, b| name_order(a, b));
        names.truncate(MAX_MEMBERS);
    }
    names.sort_by(|a, b| name_order(a, b));
    names.extend((members.len() > MAX_MEMBERS).then_some(&*more));
    format!("{{{}}}", names.join(","))
}

/// A word, cut into symbols.
struct Word<'a> {
    bytes: &'a [u8],
    segments: Vec<Segment>,
}

impl<'a> Word<'a> {
    fn new(machine: &Machine, bytes: &'a [u8], budget: Budget) -> Result<Word<'a>> {
        Ok(Word { bytes, segments: segment(machine, bytes, budget).map_err(too_long)? })
    }

    fn symbol(&self, at: usize) -> String {
        escaped(&self.bytes[self.segments[at].bytes.clone()]).replace(' ', "␣")
    }

    fn split(&self, cut: usize) -> (String, String) {
        let at = self.segments.get(cut).map_or(self.bytes.len(), |segment| segment.bytes.start);
        (quoted(&self.bytes[..at]), quoted(&self.bytes[at..]))
    }

    /// The symbols from `start` to `end`, with dots for the others if the word is short.
    fn unread(&self, start: usize, end: usize) -> String {
        let symbols = |start: usize, end: usize| -> String {
            (start..end).map(|at| self.symbol(at)).collect()
        };
        let dots = |start: usize, end: usize| "·".repeat(symbols(start, end).width());
        match self.segments.len() {
            length @ ..=MAX_SYMBOLS => dots(0, start) + &symbols(start, end) + &dots(end, length),
            _ if end - start <= MAX_SYMBOLS / 2 => symbols(start, end),
            _ => {
                symbols(start, start + MAX_SYMBOLS / 4) + "…" + &symbols(end - MAX_SYMBOLS / 4, end)
            }
        }
    }
}
