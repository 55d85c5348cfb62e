//! Writing a machine in any format.

use std::borrow::Cow;

use super::diagram::{self, Panel};
use super::grid::Grid;
use super::limits::{MAX_ARCS, too_many_arcs};
use super::options::FileFormat;
use super::regex::{self, Notation};
use super::written::Written;
use super::{att, dot, jflap, json, matcher};
use crate::Result;
use crate::automaton::Machine;

/// Writes the machine as it is. A DFA that is needed on the way may take `size_limit` bytes.
pub fn write(machine: &Machine, format: FileFormat, size_limit: usize) -> Result<Written> {
    let text = match format {
        FileFormat::Att => return att::write(&with_one_start(machine)),
        FileFormat::Jflap => return jflap::write(&with_one_start(machine)),
        FileFormat::Json => return json::write(&with_one_start(machine)),
        FileFormat::Dot => dot::write(machine),
        FileFormat::Table(_) if machine.names.len() * (machine.symbols.len() + 2) >= MAX_ARCS => {
            return Err(too_many_arcs());
        }
        FileFormat::Table(style) => Grid::new(machine).render(style),
        FileFormat::Svg => diagram::svg(&[Panel { title: None, machine }])?,
        FileFormat::Tikz => diagram::tikz(machine)?,
        FileFormat::Regex => regex::write(machine, Notation::Regex, size_limit)?,
        FileFormat::Textbook => regex::write(machine, Notation::Textbook, size_limit)?,
        FileFormat::C => matcher::c(machine, size_limit)?,
        FileFormat::Rust => matcher::rust(machine, size_limit)?,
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
    Cow::Owned(Machine { names, nfa, ..machine.clone() })
}
