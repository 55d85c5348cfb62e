//! Automaton files of every format. What is read is written in every format, and what is written
//! has to read back as the same language.

#![no_main]

use dual_dfa::ByteDfa;
use dual_dfa::automaton::Machine;
use dual_dfa::construct::budget::Budget;
use dual_dfa::construct::{compile::Formula, lower::lower, trim::trim};
use dual_dfa::format::grid::Style;
use dual_dfa::format::{Labels, ReadOptions, Syntax, Target, read, write};
use dual_dfa_fuzz::SIZE_LIMIT;

const READABLE: [Target; 8] = [
    Target::Att,
    Target::Dot,
    Target::Jflap,
    Target::Json,
    Target::Table(Style::Text),
    Target::Table(Style::Markdown),
    Target::Table(Style::Csv),
    Target::Table(Style::Latex),
];
const UNREADABLE: [Target; 3] = [Target::Svg, Target::C, Target::Rust];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(reading) = read(file, &options_for(file)) else { return };
    let machine = reading.machine;
    // A wide range of characters is spelled out in some formats, which is slow rather than wrong.
    let is_small = |text: &str| text.len() < 64 << 10;
    let Some(language) = minimal_dfa(&machine) else { return };
    for target in READABLE {
        let Ok(written) = write(&machine, target, SIZE_LIMIT) else { continue };
        let text = written.text;
        if is_small(&text) {
            let back = read(text.as_bytes(), &ReadOptions::default());
            let back = back.unwrap_or_else(|error| panic!("{target:?}: {error}\n{text}"));
            let is_same = minimal_dfa(&back.machine).is_none_or(|back| back == language);
            assert!(is_same, "{target:?} reads back as another language:\n{text}");
        }
    }
    _ = write(&machine, UNREADABLE[file.len() % UNREADABLE.len()], SIZE_LIMIT);
});

/// The length chooses the options, so that an ordinary automaton file can be a seed.
fn options_for(file: &[u8]) -> ReadOptions {
    let mut options = ReadOptions::default();
    match file.len() % 23 {
        choice @ 0..4 => {
            options.labels =
                [Labels::Literal, Labels::Intended, Labels::Ids, Labels::Bytes][choice];
        }
        4 => options.syntax = Some(Syntax::Att),
        5 => options.syntax = Some(Syntax::Table),
        6 => options.weighted = true,
        7 => options.start = Some("1".into()),
        8 => options.symbols = Some("<eps> 0\na 1\ngum 2\n".into()),
        9 => options.symbols = Some(String::from_utf8_lossy(&file[file.len() / 2..]).into()),
        _ => {}
    }
    options
}

/// Equal languages give equal tables.
fn minimal_dfa(machine: &Machine) -> Option<ByteDfa> {
    Formula::of(trim(&lower(machine))).determinize(Budget::new(SIZE_LIMIT)).ok()
}
