//! Automaton files: what is read, what is refused, and what is written.

#[cfg(feature = "cli")]
mod convert;
mod examples;
mod reading;
mod refusals;
mod round_trip;
mod tables;
mod tools;

use dual_dfa::automaton::Machine;
use dual_dfa::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use dual_dfa::construct::compile::Formula;
use dual_dfa::construct::obverse::Obverse;
use dual_dfa::format::grid::Style;
use dual_dfa::format::{self, Labels, ReadOptions, Reading, Target};
use dual_dfa::language::Expr;
use dual_dfa::{ByteDfa, Language};

/// Every format that reads back.
const TARGETS: [Target; 8] = [
    Target::Att,
    Target::Dot,
    Target::Jflap,
    Target::Json,
    Target::Table(Style::Text),
    Target::Table(Style::Markdown),
    Target::Table(Style::Csv),
    Target::Table(Style::Latex),
];

fn read_with(file: impl AsRef<[u8]>, options: &ReadOptions) -> Reading {
    let text = String::from_utf8_lossy(file.as_ref());
    format::read(file.as_ref(), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn read(file: impl AsRef<[u8]>) -> Reading {
    read_with(file, &ReadOptions::default())
}

fn with_labels(labels: Labels) -> ReadOptions {
    ReadOptions { labels, ..ReadOptions::default() }
}

fn write(machine: &Machine, target: Target) -> String {
    format::write(machine, target, DEFAULT_SIZE_LIMIT).unwrap().text
}

fn language(machine: &Machine) -> Language {
    Language::from_expr(Expr::Machine(machine.clone()))
}

fn obverse(language: &Language) -> Obverse {
    Obverse::new(language, DEFAULT_SIZE_LIMIT).unwrap()
}

fn machine_of(pattern: &str) -> Machine {
    obverse(&Language::pattern(pattern).unwrap()).named.to_machine()
}

/// Equal languages have equal minimal DFAs.
fn minimal(language: &Language) -> ByteDfa {
    Formula::new(language, DEFAULT_SIZE_LIMIT).unwrap().determinize(Budget::default()).unwrap()
}

fn is_same(left: &Language, right: &Language) -> bool {
    let (left, right) = (minimal(left), minimal(right));
    left.classes().table() == right.classes().table() && left.dfa() == right.dfa()
}

#[track_caller]
fn assert_language(machine: &Machine, pattern: &str) {
    let is_right = is_same(&language(machine), &Language::pattern(pattern).unwrap());
    assert!(is_right, "not {pattern}:\n{}", write(machine, Target::Table(Style::Text)));
}

/// The file has this language, and a warning that holds each of `warnings`, and no other.
#[track_caller]
fn assert_reads(file: &str, options: &ReadOptions, pattern: &str, warnings: &[&str]) {
    let reading = read_with(file, options);
    assert_language(&reading.machine, pattern);
    let are_right = reading.warnings.len() == warnings.len()
        && reading.warnings.iter().zip(warnings).all(|(warning, part)| warning.contains(part));
    assert!(are_right, "{:?} for\n{file}", reading.warnings);
}

/// A JFLAP file with one arc from the start state to a final state.
fn jflap_arc(read: &str) -> String {
    format!(
        "<structure><type>fa</type>\n<state id='7' name='end'><final/></state>\n\
         <state id='2'><initial/></state>\n\
         <transition><from>2</from><to>7</to>{read}</transition></structure>"
    )
}

/// The same in DOT.
fn dot_arc(label: &str) -> String {
    format!("digraph {{\ni [shape=point]; i -> p\nq [peripheries=2]\np -> q [label={label}] }}")
}
