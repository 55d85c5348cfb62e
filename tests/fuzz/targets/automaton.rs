//! Automaton files of every format. What is read is written in every format, and what is written
//! has to read back as the same language.

#![no_main]

use dual_dfa::workbench::{Automaton, FileFormat, Grader, Labels, ReadOptions, Relation, Style};
use dual_dfa::{Language, Scanner};
use dual_dfa_fuzz::{SIZE_LIMIT, split_at_nul};

const READABLE: [FileFormat; 10] = [
    FileFormat::Att,
    FileFormat::Dot,
    FileFormat::Jflap,
    FileFormat::Json,
    FileFormat::Table(Style::Text),
    FileFormat::Table(Style::Markdown),
    FileFormat::Table(Style::Csv),
    FileFormat::Table(Style::Latex),
    FileFormat::Regex,
    FileFormat::Textbook,
];
const UNREADABLE: [FileFormat; 4] =
    [FileFormat::Svg, FileFormat::Tikz, FileFormat::C, FileFormat::Rust];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let read = match file.first() {
        Some(b'8') => Automaton::read_with(jflap_8(&file[1..]), &options_for(file)),
        _ => Automaton::read_with(file, &options_for(file)),
    };
    let Ok(language) = read.map(|automaton| automaton.language()) else { return };
    let Ok(key) = Grader::within(&language, SIZE_LIMIT) else { return };
    let automaton = Automaton::of_within(&language, SIZE_LIMIT).expect("nothing is built for it");
    let is_same = |other: &Language| {
        key.grade(other).ok().is_none_or(|comparison| comparison.relation() == Relation::Equal)
    };
    for format in READABLE {
        let Ok(written) = automaton.write(format) else { continue };
        let text = written.text();
        // A wide range of characters is spelled out in some formats, which is slow, not wrong.
        if text.len() < 64 << 10 {
            let back = match format {
                FileFormat::Regex => Language::pattern(&text[..text.len() - 1]),
                FileFormat::Textbook => Language::textbook(text),
                _ => Language::automaton(text),
            };
            let back = back.unwrap_or_else(|error| panic!("{format:?}: {error}\n{text}"));
            assert!(is_same(&back), "{format:?} reads back as another language:\n{text}");
        }
    }
    for made in [automaton.minimized(), automaton.completed()].into_iter().flatten() {
        assert!(made.is_deterministic() && is_same(&made.language()));
    }
    let scanner = Scanner::builder().size_limit(SIZE_LIMIT).build(&language).expect("it is small");
    for word in automaton.words().into_iter().flatten().take(8) {
        assert!(scanner.accepts(&word), "{}", word.escape_ascii());
    }
    _ = automaton.write(UNREADABLE[file.len() % UNREADABLE.len()]);
});

/// A file of JFLAP 8, whose frame is too long to be found by chance. `parts` is the label of its
/// first arc, a NUL, and more for its set of transitions.
fn jflap_8(parts: &[u8]) -> String {
    let (label, more) = split_at_nul(parts);
    let (label, more) = (String::from_utf8_lossy(label), String::from_utf8_lossy(more));
    let (p, q) = ("<name>p</name><id>0</id>", "<name>q</name><id>1</id>");
    format!(
        "<structure type='editor_panel'><structure type='transition_graph'><structure type='fsa'>\
         <structure type='input_alph'><symbol>0</symbol></structure>\
         <structure type='state_set'><state>{p}</state><state>{q}</state></structure>\
         <structure type='start_state'><state>{p}</state></structure>\
         <structure type='final_states'><state>{q}</state></structure>\
         <structure type='transition_set'>\
         <fsa_trans><input>{label}</input><from>{p}</from><to>{q}</to></fsa_trans>\
         <fsa_trans><input/><from>{q}</from><to>{p}</to></fsa_trans>{more}</structure></structure>\
         <state_point_map><state_point><state>0</state><point><x>{label}</x><y>1</y></point>\
         </state_point></state_point_map></structure></structure>"
    )
}

/// The length chooses the options, so that an ordinary automaton file can be a seed.
fn options_for(file: &[u8]) -> ReadOptions {
    let options = ReadOptions::new();
    match file.len() % 23 {
        choice @ 0..4 => {
            options.labels([Labels::Literal, Labels::Intended, Labels::Ids, Labels::Bytes][choice])
        }
        4 => options.format(FileFormat::Att),
        5 => options.format(FileFormat::Table(Style::Text)),
        6 => options.weighted(true),
        7 => options.start("1"),
        8 => options.symbols("<eps> 0\na 1\ngum 2\n"),
        9 => options.symbols(String::from_utf8_lossy(&file[file.len() / 2..])),
        _ => options,
    }
}
