//! Stringing the automata of a record's fields together.
//!
//! Each field comes with a DFA of its *values*. Paired with the place in the field's grammar, that
//! reads the value as it is written, in quotes or without. A delimiter leads from the final states
//! of one field to the start of the next. No subset construction is needed, so the time is that of
//! filling in the table.

use std::ptr;

use indexmap::IndexSet;
use regex_syntax::hir::{ClassBytes, ClassBytesRange};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::grammar::{Grammar, Place, Step, Text};
use crate::automaton::{ByteClasses, ByteDfa, Dfa, MachineBuilder, StateId, Symbol};
use crate::construct::classes::merge_columns;
use crate::input::Encoding;
use crate::language::{Expr, Language};

const DEAD: usize = 0;

/// The DFA that takes every value.
pub(crate) fn any_value() -> ByteDfa {
    let only = StateId::new(0);
    ByteDfa::new(ByteClasses::by_key(|_| ()), Dfa::new(1, only, vec![only], vec![true]))
}

/// The DFA of one value.
pub(crate) fn one_value(value: &[u8]) -> ByteDfa {
    let classes = ByteClasses::by_key(|byte| value.contains(&byte).then_some(byte));
    let (width, dead) = (classes.count(), value.len() + 1);
    let mut arcs = vec![StateId::new(dead); width * (dead + 1)];
    for (index, &byte) in value.iter().enumerate() {
        arcs[index * width + classes.of(byte)] = StateId::new(index + 1);
    }
    let finals = (0..=dead).map(|state| state == value.len()).collect();
    ByteDfa::new(classes, Dfa::new(width, StateId::new(0), arcs, finals))
}

impl Grammar {
    /// Any number of records with these `fields`, each with its line end. The start state is the
    /// one between two records. It dies on a skipped line, and does not check that the text is
    /// UTF-8.
    pub fn prover(&self, fields: &[&ByteDfa]) -> ByteDfa {
        let mut table = Table::new(self, fields.iter().copied());
        let between = table.add_state(true);
        table.add_record(between, fields, between, false);
        if let Some(comment) = self.comment {
            table.set(between, comment, DEAD);
        }
        if self.skips_blank {
            table.set(between, b'\n', DEAD);
            table.set(between, b'\r', DEAD);
        }
        table.finish(between)
    }

    /// One record with these `fields`, with or without its line end.
    pub fn record(&self, fields: &[&ByteDfa]) -> Language {
        let mut table = Table::new(self, fields.iter().copied());
        let (start, end) = (table.add_state(false), table.add_state(true));
        table.add_record(start, fields, end, true);
        language_of(&table.finish(start))
    }

    /// Whole files: a byte-order mark, `skip` lines, a `header`, and records with these `fields`.
    /// The last line end may be missing, and blank lines may follow.
    pub fn file(&self, skip: usize, header: Option<&[&ByteDfa]>, fields: &[&ByteDfa]) -> Language {
        let all = header.into_iter().flatten().chain(fields);
        let mut table = Table::new(self, all.copied());
        let between = table.add_state(true);
        table.add_record(between, fields, between, true);
        table.allow_skipped_lines(between);
        table.allow_final_blank_lines(between);
        let mut first = between;
        if let Some(header) = header {
            first = table.add_state(false);
            table.add_record(first, header, between, true);
            table.allow_skipped_lines(first);
        }
        for _ in 0..skip {
            first = table.add_line(first, false);
        }
        let start = table.add_marks(first);
        let language = language_of(&table.finish(start));
        match self.text {
            Text::Utf8 => language.and(Language::pattern("(?s).*").expect("a sound pattern")),
            Text::Any | Text::Ascii => language,
        }
    }
}

/// Where an arc of one field's states leads.
#[derive(Clone, Copy)]
enum Target {
    Dead,
    /// The field's own state of this number.
    Inner(u32),
    Delimiter,
    LineEnd,
    /// A CR that an LF must follow.
    Cr,
}

/// The states that read one field, ready to be copied into each column that has it.
struct Piece {
    arcs: Vec<Target>,
    /// Whether the field may end in each state.
    may_end: Vec<bool>,
}

/// A DFA under construction. State 0 is dead.
struct Table<'a> {
    grammar: &'a Grammar,
    classes: ByteClasses,
    arcs: Vec<StateId>,
    finals: Vec<bool>,
    pieces: FxHashMap<*const ByteDfa, Piece>,
}

impl<'a> Table<'a> {
    fn new<'f>(grammar: &'a Grammar, fields: impl Iterator<Item = &'f ByteDfa>) -> Table<'a> {
        let mut special = vec![grammar.delimiter, b' ', b'\r', b'\n', 0xEF, 0xBB, 0xBF, 0xFE, 0xFF];
        special.extend([grammar.quote, grammar.escape, grammar.comment].into_iter().flatten());
        let kind = |byte: u8| (special.contains(&byte).then_some(byte), grammar.text.allows(byte));
        let distinct: FxHashMap<*const ByteDfa, &ByteDfa> =
            fields.map(|field| (ptr::from_ref(field), field)).collect();
        let classes = distinct.values().fold(ByteClasses::by_key(kind), |classes, field| {
            ByteClasses::by_key(|byte| (classes.of(byte), field.classes().of(byte)))
        });
        let piece = |(key, field)| (key, Piece::new(grammar, &classes, field));
        let pieces = distinct.into_iter().map(piece).collect();
        let mut table = Table { grammar, classes, arcs: Vec::new(), finals: Vec::new(), pieces };
        table.add_state(false);
        table
    }

    /// A state whose arcs are all dead.
    fn add_state(&mut self, is_final: bool) -> usize {
        self.arcs.resize(self.arcs.len() + self.classes.count(), StateId::new(DEAD));
        self.finals.push(is_final);
        self.finals.len() - 1
    }

    fn next(&self, state: usize, byte: u8) -> usize {
        self.arcs[state * self.classes.count() + self.classes.of(byte)].index()
    }

    fn set(&mut self, state: usize, byte: u8, target: usize) {
        self.arcs[state * self.classes.count() + self.classes.of(byte)] = StateId::new(target);
    }

    fn copy_arcs(&mut self, from: usize, to: usize) {
        let width = self.classes.count();
        self.arcs.copy_within(from * width..(from + 1) * width, to * width);
    }

    fn add_copy(&mut self, state: usize) -> usize {
        let copy = self.add_state(self.finals[state]);
        self.copy_arcs(state, copy);
        copy
    }

    /// The state after a CR, from which an LF leads to `target`.
    fn add_cr(&mut self, target: usize) -> usize {
        if self.grammar.line_end == b'\r' {
            return DEAD;
        }
        let cr = self.add_state(false);
        self.set(cr, b'\n', target);
        cr
    }

    fn set_line_end(&mut self, state: usize, target: usize) {
        let cr = self.add_cr(target);
        self.set(state, b'\n', DEAD);
        self.set(state, b'\r', cr);
        self.set(state, self.grammar.line_end, target);
    }

    /// A state that passes over one line, to `target`.
    fn add_line(&mut self, target: usize, is_final: bool) -> usize {
        let line = self.add_state(is_final);
        (0..=255)
            .filter(|&byte| self.grammar.text.allows(byte))
            .for_each(|byte| self.set(line, byte, line));
        self.set_line_end(line, target);
        line
    }

    /// Makes `start` read one record, which leads to `end`. With `may_stop`, a word may end where
    /// the line end would be.
    fn add_record(&mut self, start: usize, fields: &[&ByteDfa], end: usize, may_stop: bool) {
        let cr = self.add_cr(end);
        let first = self.finals.len();
        for (column, &field) in fields.iter().enumerate() {
            let piece = &self.pieces[&ptr::from_ref(field)];
            let (base, is_last) = (self.finals.len(), column + 1 == fields.len());
            let (delimiter, line_end, cr) =
                if is_last { (DEAD, end, cr) } else { (base + piece.may_end.len(), DEAD, DEAD) };
            self.arcs.extend(piece.arcs.iter().map(|&target| {
                StateId::new(match target {
                    Target::Dead => DEAD,
                    Target::Inner(state) => base + state as usize,
                    Target::Delimiter => delimiter,
                    Target::LineEnd => line_end,
                    Target::Cr => cr,
                })
            }));
            self.finals.extend(piece.may_end.iter().map(|&ends| ends && is_last && may_stop));
        }
        self.copy_arcs(first, start);
    }

    fn allow_skipped_lines(&mut self, start: usize) {
        if let Some(comment) = self.grammar.comment {
            let line = self.add_line(start, self.finals[start]);
            self.set(start, comment, line);
        }
        if self.grammar.skips_blank {
            self.set_line_end(start, start);
        }
    }

    fn allow_final_blank_lines(&mut self, between: usize) {
        if self.next(between, self.grammar.line_end) == DEAD {
            let blank = self.add_state(true);
            self.set_line_end(blank, blank);
            self.set_line_end(between, blank);
        }
    }

    /// A start state that does what `first` does, after a UTF-8 byte-order mark if there is one.
    /// No word begins with a UTF-16 mark, so such a file is decoded.
    fn add_marks(&mut self, first: usize) -> usize {
        let start = self.add_copy(first);
        for (encoding, target) in
            [(Encoding::UTF_8, first), (Encoding::UTF_16BE, DEAD), (Encoding::UTF_16LE, DEAD)]
        {
            let (&last, others) = encoding.mark().split_last().expect("a mark has bytes");
            let before_last = others.iter().fold(start, |state, &byte| {
                let copy = self.add_copy(self.next(state, byte));
                self.set(state, byte, copy);
                copy
            });
            self.set(before_last, last, target);
        }
        start
    }

    fn finish(self, start: usize) -> ByteDfa {
        let dfa = Dfa::new(self.classes.count(), StateId::new(start), self.arcs, self.finals);
        merge_columns(&self.classes, &dfa)
    }
}

impl Piece {
    fn new(grammar: &Grammar, classes: &ByteClasses, values: &ByteDfa) -> Piece {
        let is_dead: Vec<bool> = values.states().map(|state| values.is_dead(state)).collect();
        let mut states: IndexSet<(Place, StateId), FxBuildHasher> = IndexSet::default();
        states.insert((Place::Beginning, values.start()));
        // After a closing quote, where the value cannot go on with a quote, all states are alike.
        let mut closed: Option<StateId> = None;
        let mut piece = Piece { arcs: Vec::new(), may_end: Vec::new() };
        while let Some(&(place, value)) = states.get_index(piece.may_end.len()) {
            let is_whole = values.is_final(value);
            piece.may_end.push(is_whole && grammar.step(place, grammar.line_end) == Step::LineEnd);
            for &byte in classes.representatives() {
                let mut inner = |place: Place, value: StateId| match is_dead[value.index()] {
                    true => Target::Dead,
                    false => Target::Inner(states.insert_full((place, value)).0 as u32),
                };
                piece.arcs.push(match grammar.step(place, byte) {
                    _ if !grammar.text.allows(byte) => Target::Dead,
                    Step::Value(place) => inner(place, values.next(value, byte)),
                    Step::Markup(Place::Closed) if is_dead[values.next(value, byte).index()] => {
                        match is_whole {
                            true => inner(Place::Closed, *closed.get_or_insert(value)),
                            false => Target::Dead,
                        }
                    }
                    Step::Markup(place) => inner(place, value),
                    Step::Delimiter if is_whole => Target::Delimiter,
                    Step::LineEnd if is_whole => Target::LineEnd,
                    Step::OtherLineEnd if is_whole => Target::Cr,
                    _ => Target::Dead,
                });
            }
        }
        piece
    }
}

fn language_of(dfa: &ByteDfa) -> Language {
    let mut machine = MachineBuilder::default();
    dfa.states().for_each(|state| _ = machine.add_state(format!("q{}", state.index())));
    let symbol = |class: usize| {
        let bytes = (0..=255).filter(|&byte| dfa.classes().of(byte) == class);
        Symbol::Bytes(ClassBytes::new(bytes.map(|byte| ClassBytesRange::new(byte, byte))))
    };
    let symbols: Vec<Symbol> = (0..dfa.classes().count()).map(symbol).collect();
    for state in dfa.states() {
        for (symbol, &target) in symbols.iter().zip(dfa.dfa().row(state)) {
            if target.index() != DEAD {
                machine.add_arc(state, symbol.clone(), target);
            }
        }
        if dfa.is_final(state) {
            machine.add_final(state);
        }
    }
    machine.add_start(dfa.start());
    Language::from_expr(Expr::Machine(machine.build()))
}
