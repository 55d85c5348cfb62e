//! What every reader does with the states and arcs that it finds.

use std::fmt::Display;

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::label::{self, Label, complement};
use super::limits::{MAX_ARCS, MAX_STATES, too_many_arcs};
use super::options::Labels;
use super::text::{at_line, shown};
use crate::automaton::{Machine, MachineBuilder, StateId, Symbol};
use crate::{Error, ErrorKind, Result};

/// A file's automaton, and what its reader should be told.
#[derive(Clone, Debug)]
pub struct Reading {
    pub machine: Machine,
    pub warnings: Vec<String>,
}

/// Whose labels `other` leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Others {
    /// Those of the whole file.
    #[default]
    OfAlphabet,
    /// Those of the arcs from the same state.
    OfState,
}

/// A machine in the making, whose states are known by the keys that the file uses for them.
#[derive(Debug, Default)]
pub struct Draft {
    builder: MachineBuilder,
    keys: FxHashMap<String, StateId>,
    starts: Vec<StateId>,
    has_final: bool,
    others: Others,
    labels: Labels,
    /// Whether `#` is a symbol too. Then `$` is one sign among others, and not meant as ε.
    has_signs: bool,
    other_arcs: Vec<(StateId, StateId)>,
    /// The characters read from each state, or under `None` from all of them.
    read: FxHashMap<Option<StateId>, Vec<ClassUnicodeRange>>,
    size: usize,
    warnings: Vec<String>,
    topics: FxHashSet<&'static str>,
}

impl Draft {
    pub fn new(others: Others, labels: Labels) -> Draft {
        Draft { others, labels, ..Draft::default() }
    }

    pub fn find(&self, key: &str) -> Option<StateId> {
        self.keys.get(key).copied()
    }

    /// The state with this key, which is added under `name` if it is new.
    pub fn state(&mut self, key: &str, name: &str) -> Result<StateId> {
        if let Some(state) = self.find(key) {
            return Ok(state);
        }
        if self.keys.len() == MAX_STATES {
            let message = format!("the automaton has more than {MAX_STATES} states");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let state = self.builder.add_state(name);
        self.keys.insert(key.to_owned(), state);
        Ok(state)
    }

    pub fn state_count(&self) -> usize {
        self.keys.len()
    }

    /// Copies in the states and arcs of a DFA, with `prefix` before each name.
    pub fn add_machine(&mut self, machine: &Machine, prefix: &str) -> Result<Vec<StateId>> {
        // No file holds a NUL, so these keys are new.
        let add =
            |name: &String| self.state(&format!("\0{prefix}{name}"), &format!("{prefix}{name}"));
        let states: Vec<StateId> = machine.names.iter().map(add).collect::<Result<_>>()?;
        for from in machine.nfa.states() {
            for (column, to) in machine.cells(from) {
                let label = Label::Symbol(machine.symbols[column].clone());
                self.add_arc(states[from.index()], &label, states[to.index()])?;
            }
        }
        Ok(states)
    }

    pub fn add_start(&mut self, state: StateId) {
        self.starts.push(state);
    }

    pub fn add_final(&mut self, state: StateId) {
        self.has_final = true;
        self.builder.add_final(state);
    }

    /// Notes where the state stands in the file's drawing, if both numbers are sound.
    pub fn place(&mut self, state: StateId, x: &str, y: &str) {
        let number = |text: &str| text.trim().parse().ok().filter(|n: &f64| n.abs() < 1e9);
        if let (Some(x), Some(y)) = (number(x), number(y)) {
            self.builder.place(state, (x, y));
        }
    }

    /// Puts a label in the alphabet, whether or not an arc reads it.
    pub fn add_symbol(&mut self, label: &Label) -> Result<()> {
        if let Label::Symbol(symbol) = label {
            self.note(None, symbol)?;
            self.builder.add_symbol(symbol.clone());
        }
        Ok(())
    }

    pub fn add_arc(&mut self, from: StateId, label: &Label, to: StateId) -> Result<()> {
        match label {
            Label::Epsilon => self.builder.add_epsilon(from, to),
            Label::Other => self.other_arcs.push((from, to)),
            Label::Symbol(symbol) => {
                self.builder.add_arc(from, symbol.clone(), to);
                return self.note(self.scope(from), symbol);
            }
        }
        self.grow(1)
    }

    /// Parses one label, and warns if it is read as text but looks like something more.
    pub fn label(&mut self, line: usize, text: &str) -> Result<Label> {
        let label = label::parse(text).map_err(|cause| at_line(line, cause))?;
        if label::meant(text).is_some_and(|meant| meant != label) {
            return Ok(self.or_as_meant(|| line, text, label));
        }
        let is_text = matches!(&label, Label::Symbol(Symbol::Text(read)) if read == text);
        if is_text && text.contains(|c: char| !c.is_alphanumeric() && c != '_' && c.is_ascii()) {
            self.warn("text", || {
                let advice = "separate choices with commas, or give `--labels literal`";
                format!("line {line}: the label {} is read as that text; {advice}", shown(text))
            });
        }
        if let Label::Symbol(Symbol::Chars(class)) = &label {
            self.grow(class.ranges().len().saturating_sub(1))?;
        }
        Ok(label)
    }

    /// `read` is what `text` means in the file's format. Where its author likely meant something
    /// else, this gives that if it was asked for, and otherwise warns.
    pub fn or_as_meant(&mut self, line: impl FnOnce() -> usize, text: &str, read: Label) -> Label {
        self.has_signs |= text == "#";
        let Some(meant) = label::meant(text).filter(|meant| *meant != read) else { return read };
        let what = if meant == Label::Epsilon { "the empty word" } else { "a range" };
        match self.labels {
            Labels::Intended => return meant,
            Labels::Literal => {}
            _ if text == "$" && self.has_signs => {}
            _ => self.warn(what, || {
                let how = if read == Label::literal(text) { "that text" } else { "a list" };
                let advice = format!("`--labels intended` reads it as {what}");
                format!("line {}: the label {} is read as {how}; {advice}", line(), shown(text))
            }),
        }
        read
    }

    /// Adds a warning, unless there is one on this topic already.
    pub fn warn(&mut self, topic: &'static str, message: impl FnOnce() -> String) {
        if self.topics.insert(topic) {
            self.warnings.push(message());
        }
    }

    /// `start` is the name or key of a state that replaces the file's own start states.
    pub fn finish(mut self, start: Option<&str>) -> Result<Reading> {
        if let Some(name) = start {
            self.starts = vec![self.named(name)?];
        }
        if self.starts.is_empty() {
            return Err(self.no_start("no state is marked as the start"));
        }
        if !self.has_final {
            self.warn("final", || "no state is final, so no word is accepted".to_owned());
        }
        let mut rests: FxHashMap<Option<StateId>, Label> = FxHashMap::default();
        for (from, to) in std::mem::take(&mut self.other_arcs) {
            let rest = rests.entry(self.scope(from)).or_insert_with_key(|scope| {
                let read = self.read.remove(scope).unwrap_or_default();
                Label::Symbol(Symbol::Chars(complement(read)))
            });
            self.add_arc(from, rest, to)?;
        }
        if self.builder.cut_size() > MAX_ARCS {
            return Err(too_many_arcs());
        }
        self.starts.iter().for_each(|&start| self.builder.add_start(start));
        Ok(Reading { machine: self.builder.build(), warnings: self.warnings })
    }

    fn named(&self, name: &str) -> Result<StateId> {
        let names = self.builder.names().iter().enumerate();
        let mut matches = names.filter(|(_, own)| *own == name).map(|(at, _)| StateId::new(at));
        match (matches.next(), matches.next(), self.find(name)) {
            (Some(state), None, _) | (_, _, Some(state)) => Ok(state),
            (None, ..) => Err(self.no_start(format!("no state is named {}", shown(name)))),
            _ => {
                let message = format!("several states are named {}; give the id", shown(name));
                Err(Error::new(ErrorKind::Format, message))
            }
        }
    }

    fn no_start(&self, cause: impl Display) -> Error {
        let names = self.builder.names();
        let some: Vec<String> = names.iter().take(8).map(|name| shown(name)).collect();
        let more = if some.len() < names.len() { ", ..." } else { "" };
        let message = match some.join(", ") {
            some if some.is_empty() => "the automaton has no states".to_owned(),
            some => format!("{cause}; choose one of {some}{more} with `--start NAME`"),
        };
        Error::new(ErrorKind::Format, message)
    }

    fn scope(&self, from: StateId) -> Option<StateId> {
        (self.others == Others::OfState).then_some(from)
    }

    fn note(&mut self, scope: Option<StateId>, symbol: &Symbol) -> Result<()> {
        let read = self.read.entry(scope).or_default();
        let size = match symbol {
            Symbol::Chars(class) => {
                read.extend(class.iter());
                class.ranges().len().max(1)
            }
            Symbol::Bytes(class) => {
                let ascii = class.iter().filter(|range| range.start().is_ascii());
                let ends = ascii.map(|range| (range.start(), range.end().min(0x7F)));
                read.extend(ends.map(|(a, z)| ClassUnicodeRange::new(a.into(), z.into())));
                class.ranges().len()
            }
            Symbol::Text(text) => text.len(),
        };
        self.grow(size)
    }

    fn grow(&mut self, arcs: usize) -> Result<()> {
        self.size += arcs;
        if self.size > MAX_ARCS { Err(too_many_arcs()) } else { Ok(()) }
    }
}
