//! A standalone matcher in C or Rust, made from the minimal DFA over bytes.

use std::fmt::Write;

use crate::Result;
use crate::automaton::{ByteDfa, Machine, StateId, Symbol};
use crate::construct::budget::Budget;
use crate::construct::compile::Formula;
use crate::construct::{lower::lower, trim::trim};

/// A state that is not dead, or else the start.
struct State {
    number: usize,
    /// A comment with the machine's name for the state, if it has one.
    comment: String,
    is_final: bool,
    /// The first byte, the last byte and the target of each arc.
    arcs: Vec<(u8, u8, usize)>,
}

/// One label for each state, and one jump for each arc.
pub fn c(machine: &Machine, size_limit: usize) -> Result<String> {
    let (start, states) = states(machine, size_limit)?;
    let mut body = format!("    goto s{start};\n");
    for State { number, comment, is_final, arcs } in states {
        let _ = writeln!(body, "s{number}:{comment}");
        let _ = writeln!(body, "    if (at == length) return {};", u8::from(is_final));
        body += "    c = word[at++];\n";
        for (first, last, target) in arcs {
            let test = match (literal(first, ""), literal(last, "")) {
                (first, last) if first == last => format!("c == {first}"),
                (first, last) => format!("c >= {first} && c <= {last}"),
            };
            let _ = writeln!(body, "    if ({test}) goto s{target};");
        }
        body += "    return 0;\n";
    }
    Ok(include_str!("template.c").replace("    /* STATES */\n", &body))
}

pub fn rust(machine: &Machine, size_limit: usize) -> Result<String> {
    let (start, states) = states(machine, size_limit)?;
    let mut body = format!("const START: u32 = {start};\n");
    let finals: Vec<usize> = states.iter().filter(|s| s.is_final).map(|s| s.number).collect();
    let _ = writeln!(body, "const FINALS: &[u32] = &{finals:?};\n");
    body += "#[allow(unreachable_patterns, clippy::match_single_binding)]\n";
    body += "fn next(state: u32, byte: u8) -> Option<u32> {\n    match state {\n";
    for State { number, comment, arcs, .. } in states {
        let _ = writeln!(body, "        {number} => match byte {{{comment}");
        for (first, last, target) in arcs {
            let pattern = match (literal(first, "b"), literal(last, "b")) {
                (first, last) if first == last => first,
                (first, last) => format!("{first}..={last}"),
            };
            let _ = writeln!(body, "            {pattern} => Some({target}),");
        }
        body += "            _ => None,\n        },\n";
    }
    body += "        _ => None,\n    }\n}\n";
    Ok(include_str!("template.rs.in").replace("// STATES\n", &body))
}

/// The number of the start state, and the states.
fn states(machine: &Machine, size_limit: usize) -> Result<(usize, Vec<State>)> {
    let dfa = Formula::of(trim(&lower(machine))).determinize(Budget::new(size_limit));
    let dfa = dfa.map_err(|over| over.naming("the DFA over bytes"))?;
    let names = names(machine, &dfa);
    let is_dead: Vec<bool> = dfa.states().map(|state| dfa.is_dead(state)).collect();
    let state = |state: StateId| {
        let mut arcs: Vec<(u8, u8, usize)> = Vec::new();
        for byte in 0..=u8::MAX {
            let target = dfa.next(state, byte).index();
            match arcs.last_mut() {
                Some(arc) if arc.2 == target => arc.1 = byte,
                _ => arcs.push((byte, byte, target)),
            }
        }
        arcs.retain(|arc| !is_dead[arc.2]);
        let comment = names[state.index()].map(comment).unwrap_or_default();
        State { number: state.index(), comment, is_final: dfa.is_final(state), arcs }
    };
    let kept = dfa.states().filter(|&state| state == dfa.start() || !is_dead[state.index()]);
    Ok((dfa.start().index(), kept.map(state).collect()))
}

/// For each state of `dfa`, the name of a state of a deterministic machine that it stands for.
fn names<'a>(machine: &'a Machine, dfa: &ByteDfa) -> Vec<Option<&'a str>> {
    let mut names: Vec<Option<&str>> = vec![None; dfa.state_count()];
    let sample = |symbol: &Symbol| match symbol {
        Symbol::Chars(class) => Some(class.ranges().first()?.start().to_string().into_bytes()),
        Symbol::Bytes(class) => Some(vec![class.ranges().first()?.start()]),
        Symbol::Text(text) => Some(text.clone().into_bytes()),
    };
    let samples: Option<Vec<Vec<u8>>> = machine.symbols.iter().map(sample).collect();
    let Some(samples) = samples.filter(|_| machine.is_deterministic()) else { return names };
    let mut pending = vec![(machine.nfa.starts()[0], dfa.start())];
    while let Some((named, state)) = pending.pop() {
        if names[state.index()].is_none() {
            names[state.index()] = Some(&machine.names[named.index()]);
            let cells = machine.cells(named).into_iter();
            pending.extend(cells.map(|(column, to)| (to, dfa.run(state, &samples[column]))));
        }
    }
    names
}

/// Only characters that can neither end nor nest a comment stand as themselves.
fn comment(name: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || " _{},.'+-".contains(c);
    let escape = |c: char| if is_safe(c) { c.into() } else { format!("<U+{:04X}>", u32::from(c)) };
    format!(" /* {} */", name.chars().map(escape).collect::<String>())
}

fn literal(byte: u8, prefix: &str) -> String {
    match byte {
        b' '..=b'~' if !b"'\\".contains(&byte) => format!("{prefix}'{}'", char::from(byte)),
        _ => format!("0x{byte:02X}"),
    }
}
