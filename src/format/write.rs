//! Writing a machine in any format.

use std::borrow::Cow;
use std::fmt::{Arguments, Write};

use super::diagram::{self, Panel};
use super::draft::{MAX_ARCS, too_many_arcs};
use super::grid::{Grid, Style};
use super::{MAX_FILE_SIZE, att, dot, jflap, json, matcher, shown};
use crate::automaton::Machine;
use crate::{Error, ErrorKind, Result};

/// The formats that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Att,
    Dot,
    Jflap,
    Json,
    Table(Style),
    Svg,
    C,
    Rust,
}

/// A file's text, and what its writer should be told.
#[derive(Clone, Debug, Default)]
pub struct Written {
    pub text: String,
    pub warning: Option<String>,
}

impl Written {
    /// Adds to the text, unless that makes a file too large to read back.
    pub(super) fn push(&mut self, text: Arguments<'_>) -> Result<()> {
        if self.text.write_fmt(text).is_err() || self.text.len() > MAX_FILE_SIZE {
            let message = format!("the file would be larger than {} MiB", MAX_FILE_SIZE >> 20);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }

    /// Notes that the format has no way to say what `label` says.
    pub(super) fn warn_of_own_label(&mut self, tools: &str, label: &str) {
        self.warning.get_or_insert_with(|| {
            format!(
                "{tools} cannot express labels such as {}: dual-dfa reads them back, but to \
                 {tools} they are plain text",
                shown(label)
            )
        });
    }
}

/// Writes the machine as it is. Only C and Rust need a DFA, which may take `size_limit` bytes.
pub fn write(machine: &Machine, target: Target, size_limit: usize) -> Result<Written> {
    let text = match target {
        Target::Att => return att::write(&with_one_start(machine)),
        Target::Jflap => return jflap::write(&with_one_start(machine)),
        Target::Json => return json::write(&with_one_start(machine)),
        Target::Dot => dot::write(machine),
        Target::Table(_) if machine.names.len() * (machine.symbols.len() + 2) >= MAX_ARCS => {
            return Err(too_many_arcs());
        }
        Target::Table(style) => Grid::new(machine).render(style),
        Target::Svg => diagram::svg(&[Panel { title: None, machine }])?,
        Target::C => matcher::c(machine, size_limit)?,
        Target::Rust => matcher::rust(machine, size_limit)?,
    };
    let mut written = Written::default();
    written.push(format_args!("{text}"))?;
    Ok(written)
}

/// Several start states become one new state with an ε-arc to each.
fn with_one_start(machine: &Machine) -> Cow<'_, Machine> {
    let old = &machine.nfa;
    if old.starts().len() == 1 {
        return Cow::Borrowed(machine);
    }
    let mut nfa = crate::automaton::Nfa::with_states(old.width(), 0);
    let moved = nfa.append(old);
    let start = nfa.add_state();
    nfa.add_start(start);
    old.starts().iter().for_each(|&state| nfa.add_epsilon(start, moved(state)));
    let names = machine.names.iter().cloned().chain(["start".to_owned()]).collect();
    Cow::Owned(Machine { symbols: machine.symbols.clone(), names, nfa })
}
