//! The automaton of a table with the usual grammar, with a name for each state.
//!
//! Each column has four states: at the field's beginning, in plain text, in quotes, and after a
//! quote that closes the field unless another follows. A few more read the line ends, the lines
//! to skip and the byte-order mark. No word begins with a UTF-16 mark, so such a file is decoded.
//!
//! Stored summaries hold the fingerprint of this language, so it must stay as it is.

use regex_syntax::hir::{ClassBytes, ClassBytesRange};

use super::settings::Settings;
use crate::automaton::{Machine, MachineBuilder, StateId, Symbol};

const QUOTE: u8 = b'"';

/// Where each kind of byte leads from one state. `None` is the dead state.
#[derive(Clone, Copy, Default)]
struct Row {
    text: Option<StateId>,
    delimiter: Option<StateId>,
    quote: Option<StateId>,
    cr: Option<StateId>,
    lf: Option<StateId>,
    is_final: bool,
}

impl Row {
    /// Every byte leads to `target`.
    fn all_to(target: StateId) -> Row {
        let to = Some(target);
        Row { text: to, delimiter: to, quote: to, cr: to, lf: to, is_final: false }
    }
}

struct Builder {
    machine: MachineBuilder,
    delimiter: u8,
}

impl Builder {
    /// Gives `state` its arcs. `marks` are bytes of text that lead somewhere else.
    fn define(&mut self, state: StateId, row: Row, marks: &[(u8, Option<StateId>)]) {
        let specials =
            [(self.delimiter, row.delimiter), (QUOTE, row.quote), (b'\r', row.cr), (b'\n', row.lf)];
        let specials = || specials.iter().chain(marks);
        for &(byte, target) in specials() {
            if let Some(target) = target {
                self.machine.add_arc(state, Symbol::of_byte(byte), target);
            }
        }
        if let Some(target) = row.text {
            let mut text = ClassBytes::new(specials().map(|&(b, _)| ClassBytesRange::new(b, b)));
            text.negate();
            self.machine.add_arc(state, Symbol::Bytes(text), target);
        }
        if row.is_final {
            self.machine.add_final(state);
        }
    }

    /// `row`, with LF and CR LF leading to `target`.
    fn with_line_end(&mut self, name: &str, row: Row, target: StateId) -> Row {
        let cr = self.machine.add_state(format!("{name}_cr"));
        self.define(cr, Row { lf: Some(target), ..Row::default() }, &[]);
        Row { cr: Some(cr), lf: Some(target), ..row }
    }
}

pub(super) fn machine(settings: &Settings, columns: usize) -> Machine {
    let mut builder =
        Builder { machine: MachineBuilder::default(), delimiter: settings.grammar.delimiter };
    let start = builder.machine.add_state("start");
    let fields: Vec<StateId> =
        (1..=columns).map(|n| builder.machine.add_state(format!("field{n}"))).collect();
    let complete = Row { is_final: true, ..Row::default() };

    // Going backward leaves these as the state that reads the input's first line, its row,
    // and its row after some text.
    let (mut first, mut first_row, mut text_row) = (start, Row::default(), Row::default());
    for (index, &field) in fields.iter().enumerate().rev() {
        let name = |what: &str| format!("{what}{}", index + 1);
        let ending = match fields.get(index + 1) {
            Some(&next) => Row { delimiter: Some(next), ..Row::default() },
            None => builder.with_line_end("record", complete, fields[0]),
        };
        let plain = builder.machine.add_state(name("plain"));
        text_row = Row { text: Some(plain), quote: Some(plain), ..ending };
        first_row = text_row;
        if settings.grammar.quote.is_some() {
            let quoted = builder.machine.add_state(name("quoted"));
            let closed = builder.machine.add_state(name("closed"));
            builder.define(quoted, Row { quote: Some(closed), ..Row::all_to(quoted) }, &[]);
            builder.define(closed, Row { quote: Some(quoted), ..ending }, &[]);
            (first_row.quote, text_row.quote) = (Some(quoted), None);
        }
        if index == 0 && columns > 1 {
            let blank = builder.machine.add_state("blank");
            let row = builder.with_line_end("blank", complete, blank);
            builder.define(blank, row, &[]);
            first_row = Row { cr: row.cr, lf: row.lf, is_final: true, ..first_row };
        }
        builder.define(plain, text_row, &[]);
        builder.define(field, first_row, &[]);
        first = field;
    }
    for line in (1..=settings.lines_to_skip()).rev() {
        let name = format!("skip{line}");
        let skipping = builder.machine.add_state(&name);
        let row = builder.with_line_end(&name, Row::all_to(skipping), first);
        builder.define(skipping, row, &[]);
        (first, first_row, text_row) = (skipping, row, row);
    }

    let [ef, bb, fe, ff] = ["ef", "ef_bb", "fe", "ff"].map(|n| builder.machine.add_state(n));
    builder.define(start, first_row, &[(0xEF, Some(ef)), (0xFE, Some(fe)), (0xFF, Some(ff))]);
    builder.define(ef, text_row, &[(0xBB, Some(bb))]);
    builder.define(bb, text_row, &[(0xBF, Some(first))]);
    builder.define(fe, text_row, &[(0xFF, None)]);
    builder.define(ff, text_row, &[(0xFE, None)]);
    builder.machine.add_start(start);
    builder.machine.build()
}
