//! Files that version 0.1.0 wrote. They must open whole for ever, so they are never written again.

use std::fs;

use crate::{assert_language, read};

const NFA: &str = r"a*(a\$|,)(gum| )0\.\.9";
const NFA_NAMES: [&str; 6] = ["(p,q)", "q10", "{a,b}", "a b", "=x", "[r]"];

#[test]
fn each_has_its_language_its_states_and_their_names() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/released"));
    let paths = Vec::from_iter(files.unwrap().map(|entry| entry.unwrap().path()));
    assert_eq!(paths.len(), 24);
    for path in paths {
        let (pattern, count, names): (&str, usize, &[&str]) =
            match path.file_stem().unwrap().to_str() {
                Some("nfa") => (NFA, 6, &NFA_NAMES),
                Some("subsets") => (NFA, 5, &[]),
                Some("steps") => ("01*|10*", 3, &["S1", "S2", "S3"]),
                _ => (r"[a-c]+(é|\n)[^\x00-\x7F]?(?-u:\xFF)", 13, &["S1", "S2", "S3"]),
            };
        let automaton = read(fs::read(&path).unwrap());
        assert_language(&automaton, pattern);
        assert_eq!(automaton.state_count(), count, "{path:?}");
        let own = Vec::from_iter(automaton.state_names().iter().map(String::as_str));
        assert!(path.extension().unwrap() == "att" || own.starts_with(names), "{path:?}: {own:?}");
    }
}
