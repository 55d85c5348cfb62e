//! The files in `examples/automata`.

use std::fs;

use dual_dfa::workbench::Automaton;
use dual_dfa::{Language, Scanner};

use crate::{assert_language, minimal, read};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/automata");

/// Each file, its language, and its states: as drawn, as a DFA, and when minimal.
const EXAMPLES: [(&str, &str, [usize; 3]); 12] = [
    ("blocks-0011.att", "(0011)*", [4, 4, 4]),
    ("contains-main.dot", "(?s).*main.*", [5, 8, 5]),
    ("dual.att", "01*|10*", [3, 3, 3]),
    ("dual.txt", "01*|10*", [3, 3, 3]),
    ("ends-in-111.json", "[01]*111", [4, 4, 4]),
    ("ends-in-main.dot", "(?s).*main", [5, 5, 5]),
    ("file-names.txt", r"(?s)dfa..\..*", [7, 7, 7]),
    ("identifier.txt", "[A-Za-z][A-Za-z0-9]+", [3, 3, 3]),
    ("pascal-real.jff", r"[0-9]+(\.|E[+-]?)[0-9]+", [7, 7, 5]),
    ("speculation.txt", "(a+b+(c|d)+)+", [4, 4, 4]),
    ("three-xs.md", "(?s)(.*x){3}.*", [4, 4, 4]),
    ("a-21st-from-head.att", "[ab]{20}a[ab]*", [22, 22, 22]),
];

fn example(name: &str) -> Automaton {
    let reading = read(fs::read(format!("{FOLDER}/{name}")).unwrap());
    assert_eq!(reading.warnings(), [""; 0], "{name}");
    reading
}

fn sizes(machine: &Automaton) -> [usize; 3] {
    [machine, &machine.obverse().unwrap(), &machine.minimized().unwrap()]
        .map(Automaton::state_count)
}

#[test]
fn each_has_its_language_and_its_size() {
    for (name, pattern, expected) in EXAMPLES {
        assert_language(&example(name), pattern);
        assert_eq!(sizes(&example(name)), expected, "{name}");
    }
    assert_eq!(example("dual.txt").state_names(), ["S1", "S2", "S3"]);
    // The two that follow have tests of their own.
    assert_eq!(fs::read_dir(FOLDER).unwrap().count(), EXAMPLES.len() + 2);
}

/// Its DFA has two million states, so it is checked on words.
#[test]
fn the_mirror_image_counts_from_the_tail() {
    let machine = example("a-21st-from-tail.att");
    assert_eq!(machine.state_names().len(), 22);
    let scanners = [machine.language(), Language::pattern("[ab]*a[ab]{20}").unwrap()]
        .map(|language| Scanner::builder().size_limit(1 << 16).build(&language).unwrap());
    for at in 0..30 {
        for (one, rest) in [("a", "b"), ("b", "a")] {
            let word = [rest.repeat(at), one.to_owned(), rest.repeat(29 - at)].concat();
            assert_eq!(scanners[0].accepts(word.as_bytes()), scanners[1].accepts(word.as_bytes()));
        }
    }
}

#[test]
fn the_drinks_machine_accepts_from_30_cents() {
    let machine = example("drinks.csv");
    assert_eq!(sizes(&machine), [7, 7, 7]);
    let dfa = minimal(&machine.language());
    let mut pending = vec![(dfa.start(), 0)];
    while let Some((state, cents)) = pending.pop() {
        assert_eq!(dfa.is_final(state), cents >= 30);
        for (coin, value) in [("nickel", 5), ("dime", 10), ("quarter", 25)] {
            pending.extend((cents < 60).then(|| (dfa.run(state, coin.as_bytes()), cents + value)));
        }
    }
}
