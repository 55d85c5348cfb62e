//! What is written reads back as the same language, with the same names.

use std::collections::{BTreeMap, BTreeSet};

use dual_dfa::workbench::{Automaton, FileFormat, Style};
use dual_dfa::{ErrorKind, Language};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::{FORMATS, assert_language, automaton_of, is_same, minimal, read, write};

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(4);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Words that mean something in one format or another.
#[rustfmt::skip]
pub const AWKWARD: [&str; 46] = [
    "input", "table",
    "X", "-", "{}", "∅", "state", "no.", "Q", "other", "any", "eps", "ε", "<eps>", "@0@", "a-z",
    "0", "1", "S1", "{0,1}", "{0, 1}", "{1,0}", "a b", "a,b", "a:b", "a/1", "*p", "p*", "->p",
    "start", "start p", "=1+1", "@SUM(A1)", "\"q\"", "'q'", r"\n", r"\N", "&amp;", "<b>", "*/",
    "@_SPACE_@", "[a]", "a|b", "`a`", "__start0", "\\end{tabular}",
];

fn character() -> impl Strategy<Value = char> {
    let odd = "\0\t\n\r\x7F\u{85}\u{A0}éελ␣→│\u{301}\u{D7FF}\u{E000}\u{FEFF}\u{FFFF}😀\u{10FFFF}";
    prop_oneof![prop::char::range(' ', '~'), select(odd.chars().collect::<Vec<char>>())]
}

#[derive(Clone, Debug)]
enum Symbol {
    Ranges(Vec<(char, char)>),
    Byte(u8),
    Text(String),
}

impl Symbol {
    /// A label with an escape for every character, so that none can be misread.
    fn label(&self) -> String {
        let range =
            |(a, z): &(char, char)| format!("{}-{}", a.escape_unicode(), z.escape_unicode());
        match self {
            Symbol::Ranges(ranges) => format!("[{}]", String::from_iter(ranges.iter().map(range))),
            Symbol::Byte(byte) => format!(r"\x{byte:02X}"),
            Symbol::Text(text) => format!("\"{}\"", text.escape_unicode()),
        }
    }
}

fn symbol() -> impl Strategy<Value = Symbol> {
    let range = (character(), character()).prop_map(|(a, b)| (a.min(b), a.max(b)));
    prop_oneof![
        8 => character().prop_map(|c| Symbol::Text(c.into())),
        1 => prop::collection::vec(range, 1..3).prop_map(Symbol::Ranges),
        1 => any::<u8>().prop_map(Symbol::Byte),
        2 => select(&AWKWARD[..]).prop_map(|text| Symbol::Text(text.into())),
        1 => (character(), character()).prop_map(|(a, b)| Symbol::Text(format!("{a}{b}"))),
    ]
}

/// An automaton as a plain list, from which a machine is built.
#[derive(Clone, Debug)]
struct Model {
    states: Vec<(&'static str, bool)>,
    starts: Vec<usize>,
    arcs: Vec<(usize, Option<Symbol>, usize)>,
}

fn model() -> impl Strategy<Value = Model> {
    let names = prop::sample::subsequence(&AWKWARD[..], 1..5).prop_shuffle();
    (names, any::<[bool; 4]>()).prop_flat_map(|(names, finals)| {
        let states = Vec::from_iter(names.into_iter().zip(finals));
        let count = states.len();
        let arc = (0..count, prop::option::weighted(0.9, symbol()), 0..count);
        let starts = prop_oneof![4 => Just(1), 1 => Just(2)];
        let starts = starts.prop_flat_map(move |size| prop::collection::vec(0..count, size));
        (Just(states), starts, prop::collection::vec(arc, 0..7))
            .prop_map(|(states, starts, arcs)| Model { states, starts, arcs })
    })
}

impl Model {
    fn machine(&self) -> Automaton {
        let name = |state: usize| self.states[state].0;
        let (mut symbols, mut rows) = (BTreeSet::new(), BTreeMap::<_, BTreeMap<_, Vec<_>>>::new());
        for (from, symbol, to) in &self.arcs {
            let label = symbol.as_ref().map(Symbol::label);
            symbols.extend(label.clone());
            rows.entry(name(*from))
                .or_default()
                .entry(label.unwrap_or_default())
                .or_default()
                .push(name(*to));
        }
        let finals = self.states.iter().filter(|state| state.1);
        let file = json!({
            "states": Vec::from_iter(self.states.iter().map(|state| state.0)),
            "input_symbols": symbols,
            "transitions": rows,
            "initial_state": Vec::from_iter(self.starts.iter().map(|&start| name(start))),
            "final_states": Vec::from_iter(finals.map(|state| state.0)),
        });
        read(file.to_string())
    }

    /// The oracle: a search of every pair of a state and an offset.
    fn accepts(&self, word: &[u8]) -> bool {
        let mut pending: Vec<(usize, usize)> = self.starts.iter().map(|&s| (s, 0)).collect();
        let mut seen = BTreeSet::new();
        while let Some((state, at)) = pending.pop() {
            if seen.insert((state, at)) {
                for (_, symbol, to) in self.arcs.iter().filter(|arc| arc.0 == state) {
                    let length = symbol.as_ref().map_or(Some(0), |s| length_in(s, &word[at..]));
                    pending.extend(length.map(|length| (*to, at + length)));
                }
            }
        }
        seen.iter().any(|&(state, at)| self.states[state].1 && at == word.len())
    }
}

/// How many bytes the symbol reads at the head of `word`.
fn length_in(symbol: &Symbol, word: &[u8]) -> Option<usize> {
    match symbol {
        Symbol::Text(text) => word.starts_with(text.as_bytes()).then_some(text.len()),
        Symbol::Byte(byte) => (word.first() == Some(byte)).then_some(1),
        Symbol::Ranges(ranges) => {
            let c = word.utf8_chunks().next()?.valid().chars().next()?;
            ranges.iter().any(|r| (r.0..=r.1).contains(&c)).then_some(c.len_utf8())
        }
    }
}

fn sample(symbol: &Symbol) -> Vec<u8> {
    match symbol {
        Symbol::Text(text) => text.clone().into_bytes(),
        Symbol::Byte(byte) => vec![*byte],
        Symbol::Ranges(ranges) => ranges[0].1.to_string().into_bytes(),
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_machine_has_the_language_of_its_arcs(model in model()) {
        let dfa = minimal(&model.machine().language());
        let symbols = model.arcs.iter().filter_map(|arc| arc.1.as_ref());
        let parts: Vec<Vec<u8>> = symbols.map(sample).chain([Vec::new()]).collect();
        for index in 0..parts.len().pow(3) {
            let part = |place: u32| &parts[index / parts.len().pow(place) % parts.len()][..];
            let word = [part(0), part(1), part(2)].concat();
            prop_assert_eq!(dfa.is_final(dfa.run(dfa.start(), &word)), model.accepts(&word));
        }
    }

    #[test]
    fn a_pattern_compiles_to_the_same_language(model in model()) {
        let machine = model.machine();
        let pattern = write(&machine, FileFormat::Regex);
        prop_assert_eq!(pattern.lines().count(), 1);
        let back = Language::pattern(pattern.strip_suffix('\n').unwrap()).unwrap();
        prop_assert!(is_same(&back, &machine.language()), "{}", pattern);
        match machine.write(FileFormat::Textbook) {
            Ok(written) => {
                let back = Language::textbook(written.text()).unwrap();
                prop_assert!(is_same(&back, &machine.language()), "{}", written.text());
            }
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Unsupported),
        }
    }

    #[test]
    fn every_format_reads_back(model in model()) {
        let machine = model.machine();
        for target in FORMATS {
            let text = match machine.write(target) {
                Ok(written) => written.text().to_owned(),
                Err(error) => {
                    prop_assert_eq!((target, error.kind()), (FileFormat::Jflap, ErrorKind::Unsupported));
                    continue;
                }
            };
            let back = read(&text);
            prop_assert!(is_same(&back.language(), &machine.language()), "{}", text);
            let is_kept = |name: &String| target == FileFormat::Att || back.state_names().contains(name);
            prop_assert!(machine.state_names().iter().all(is_kept), "{:?} from\n{}", back.state_names(), text);
        }
    }
}

#[test]
fn large_classes_raw_bytes_and_the_smallest_languages() {
    for pattern in
        [r"\w@[\w--\d]", r"[^\w\s]\PL", "(?s).*main.*", r"(?-u)[\x00-\xFE]\xFF", "[a&&b]", ""]
    {
        let machine = automaton_of(pattern);
        for target in FORMATS {
            assert_language(&read(write(&machine, target)), pattern);
        }
    }
}

#[test]
fn large_classes_have_short_labels() {
    let headings = |pattern: &str| {
        let table = write(&automaton_of(pattern), FileFormat::Table(Style::Text));
        Vec::from_iter(table.lines().next().unwrap().split_whitespace().skip(1)).join(" ")
    };
    assert_eq!(headings(r"\w\d"), r"\d [\w--\d]");
    assert_eq!(headings("(?s).*ab"), "a b other");
    assert_eq!(headings("(?s)."), "any");
    assert_eq!(headings("."), r"[^\n]");
}

/// Each is a table, its language, and the states of its minimal DFA, which always has a start.
#[test]
fn answers_that_are_easy_to_get_wrong() {
    let abc_def = "a b c d e f\n->*0 1 - - 4 - -\n1 - 2 - - - -\n2 - - 3 - - -\n*3 1 - - 4 - -\n\
                   4 - - - - 5 -\n5 - - - - - 6\n*6 1 - - 4 - -";
    for (table, pattern, size) in [
        ("a\n->*p q\n*q q", "a*", 1),
        (abc_def, "(abc|def)*", 5),
        ("a b c\n->0 1 - -\n1 - 2 -\n*2 - - 3\n3 - 4 -\n*4 - - -", "ab|abcb", 5),
        ("a ε\n->p - q\n*q q -", "a*", 1),
        ("a\n->*p -", "", 1),
        ("a\n->p -", "[a&&b]", 1),
    ] {
        for target in FORMATS {
            let machine = read(write(&read(table), target));
            let least = machine.minimized().unwrap();
            assert_eq!(least.state_count(), size);
            assert_language(&read(write(&least, target)), pattern);
        }
    }
}

/// A chain of states with awkward names, which reads each printable character in turn.
pub fn awkward_chain() -> Automaton {
    let states = AWKWARD.iter().map(|&name| (name, true)).collect();
    let step = |(at, c): (usize, char)| {
        (at % AWKWARD.len(), Some(Symbol::Text(c.into())), (at + 1) % AWKWARD.len())
    };
    Model { states, starts: vec![0], arcs: (' '..='~').enumerate().map(step).collect() }.machine()
}

#[test]
fn no_cell_is_a_formula() {
    let text = write(&awkward_chain(), FileFormat::Table(Style::Csv));
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    let rows: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), AWKWARD.len() + 1);
    assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@', ' ', '\t'])));
}

#[test]
fn no_name_is_a_latex_command() {
    let text = write(&awkward_chain(), FileFormat::Table(Style::Latex));
    assert_eq!(text.matches(r"\end{tabular}").count(), 1);
    let unescaped =
        |sign: &str| text.matches(sign).count() - text.matches(&format!("\\{sign}")).count();
    assert_eq!([unescaped("%"), unescaped("#"), unescaped("_")], [0; 3]);
    assert_eq!(unescaped("&"), (AWKWARD.len() + 1) * 95);
}

#[test]
fn jflap_states_are_spread_out() {
    for pattern in ["a", "a{11}", "a{40}"] {
        let text = write(&automaton_of(pattern), FileFormat::Jflap);
        let numbers = |tag: &str| -> Vec<f64> {
            text.split(tag)
                .skip(1)
                .map(|rest| rest.split('<').next().unwrap().parse().unwrap())
                .collect()
        };
        let points: Vec<(f64, f64)> = numbers("<x>").into_iter().zip(numbers("<y>")).collect();
        for (at, (x, y)) in points.iter().enumerate() {
            assert!(*x >= 50.0 && *y >= 50.0);
            assert!(points[..at].iter().all(|(a, b)| (x - a).hypot(y - b) >= 100.0));
        }
    }
}

#[test]
fn a_name_that_repeats_gets_a_number() {
    let twins =
        read("digraph { start -> a; a [label=p]; b [label=p, peripheries=2]; a -> b [label=x] }");
    for format in &FORMATS[1..] {
        let back = read(write(&twins, *format));
        assert_eq!(back.state_names(), ["p", "p_2"]);
        assert_language(&back, "x");
    }
}
