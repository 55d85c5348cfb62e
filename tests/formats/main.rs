//! Automaton files: what is read, what is refused, and what is written.

#[cfg(feature = "cli")]
mod convert;
mod examples;
mod reading;
mod refusals;
mod released;
mod round_trip;
mod tables;
mod tools;

use dual_dfa::workbench::{Automaton, FileFormat, Labels, ReadOptions, Style};
use dual_dfa::{ByteDfa, Language, Scanner};

/// Every format that reads back.
const FORMATS: [FileFormat; 8] = [
    FileFormat::Att,
    FileFormat::Dot,
    FileFormat::Jflap,
    FileFormat::Json,
    FileFormat::Table(Style::Text),
    FileFormat::Table(Style::Markdown),
    FileFormat::Table(Style::Csv),
    FileFormat::Table(Style::Latex),
];

fn read_with(file: impl AsRef<[u8]>, options: &ReadOptions) -> Automaton {
    let text = String::from_utf8_lossy(file.as_ref());
    Automaton::read_with(file.as_ref(), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn read(file: impl AsRef<[u8]>) -> Automaton {
    read_with(file, &ReadOptions::new())
}

fn with_labels(labels: Labels) -> ReadOptions {
    ReadOptions::new().labels(labels)
}

fn write(automaton: &Automaton, format: FileFormat) -> String {
    automaton.write(format).unwrap().text().to_owned()
}

fn automaton_of(pattern: &str) -> Automaton {
    Automaton::of(&Language::pattern(pattern).unwrap()).unwrap()
}

/// Equal languages have equal minimal DFAs.
fn minimal(language: &Language) -> ByteDfa {
    Scanner::new(language).unwrap().obverse().unwrap().clone()
}

fn is_same(left: &Language, right: &Language) -> bool {
    minimal(left) == minimal(right)
}

#[track_caller]
fn assert_language(machine: &Automaton, pattern: &str) {
    let is_right = is_same(&machine.language(), &Language::pattern(pattern).unwrap());
    assert!(is_right, "not {pattern}:\n{}", write(machine, FileFormat::Table(Style::Text)));
}

/// The file has this language, and a warning that holds each of `warnings`, and no other.
#[track_caller]
fn assert_reads(file: &str, options: &ReadOptions, pattern: &str, warnings: &[&str]) {
    let reading = read_with(file, options);
    assert_language(&reading, pattern);
    let are_right = reading.warnings().len() == warnings.len()
        && reading.warnings().iter().zip(warnings).all(|(warning, part)| warning.contains(part));
    assert!(are_right, "{:?} for\n{file}", reading.warnings());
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
