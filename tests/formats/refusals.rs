//! Each bad file is refused with its real cause.

use dual_dfa::workbench::{Automaton, Labels, ReadOptions};
use dual_dfa::{ErrorKind, Language};
use proptest::prelude::*;

use crate::reading::jflap_8;
use crate::round_trip::seeded;
use crate::{FORMATS, automaton_of, dot_arc, jflap_arc, with_labels, write};

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, cause: &str) {
    let message = Language::automaton(file).map(drop).expect_err(cause).to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn other_kinds_of_machine_are_named() {
    for (kind, name) in
        [("pda", "pushdown"), ("turing", "Turing"), ("mealy", "Mealy"), ("x", "`x`")]
    {
        assert_refused(format!("<structure><type>{kind}</type></structure>"), name);
    }
    assert_refused("\n0 1 a x\n1", "line 2: this is a transducer");
    assert_refused("0 1 1 2\n1", "`--weighted`");
    assert_refused("0 1 @P.CASE.NOM@\n1", "flag diacritic");
    assert_refused(dot_arc("\"a:b\""), "line 4: this is a transducer");
    assert_refused("digraph { start -> p; p -> p [label=\"a/0\"] }", "a Mealy machine");
    assert_refused("graph { p -- q }", "undirected");
    assert_refused(r#"{"stack_symbols": []}"#, "pushdown");
    assert_refused("<svg/>", "not a JFLAP file");
    for (kind, name) in [("pda", "pushdown"), ("turing", "Turing"), ("moore_machine", "Moore")] {
        assert_refused(jflap_8("a").replace("'fsa'", &format!("'{kind}'")), name);
    }
}

#[test]
fn files_of_other_tools_are_named_with_what_is_read() {
    for (file, what) in [
        ("# A comment\n@NFA-explicit\n%Initial q0\n%Final q1\nq0 a q1\n", "`.mata`"),
        (r#"{"type": "DFA", "dfa": {"transitions": {}}}"#, "automatonsimulator.com"),
        (r#"{"nodes": [], "links": []}"#, "Finite State Machine Designer"),
        (r#"{"alphabet": ["a"], "states": ["p"], "start": "p"}"#, "`alphabet`, `states`, `start`"),
    ] {
        assert_refused(file, what);
        assert_refused(file, "automata-lib's");
    }
}

#[test]
fn faults_are_given_their_lines() {
    let json = |row: &str| {
        format!(
            "{{\"states\": [\"p\"], \"input_symbols\": [\"a\"], \"initial_state\": \"p\",\n\
             \"final_states\": [], \"transitions\": {{\n\"p\": {row}}}}}"
        )
    };
    for (file, cause) in [
        ("0 1 a\n1 x b\n", "line 2: `x` is not a state number"),
        ("0 1 a\n1 2 a a 1 1\n", "line 2: 6 fields"),
        ("0 1 a\n1\n--\n0\n", "line 3: a second automaton"),
        (&jflap_arc("").replace("<to>7", "<to>8"), "line 4: no state has the id `8`"),
        (&jflap_arc("").replace("'2'", "'7'"), "line 3: a second state has the id `7`"),
        (&jflap_arc("").replace("<final/>", "<initial/>"), "line 3: a second state is initial"),
        (&jflap_arc("<read>"), "line 4: the XML is malformed"),
        ("digraph {\np -> [", "line 2: expected a node"),
        ("digraph {\np [label=\"a]\n}", "line 2: a string is never closed"),
        (&dot_arc("\"[z-a]\""), "line 4: the label `[z-a]` is not a class"),
        (&json(r#"{"a": "q"}"#), "line 3: `q` is not in `states`"),
        (&json(r#"{"b": "p"}"#), "line 3: `b` is not in `input_symbols`"),
        (&json("{,}"), "line 3: the JSON is malformed"),
        ("// Mine\n{\"states\": []}", "line 1: the JSON is malformed"),
        ("{}", "the field `states` is missing"),
        ("a b\n->p q p\n*q q r", "line 3: no row is named `r`"),
        ("a b\n->p p p\n*p p p", "line 3: a second row is named `p`"),
        (",a,b\n->p,q,p\n*q,q", "line 3: the row has 1 cell after its name"),
        ("a b\n->p q p\n*q q", "line 3: the row has 1 cell after its name"),
        ("state, a, b\n->p, q, p,\n*q, q, p, p", "line 3: the row has 3 cells"),
        ("state,a,b\n,kg,m\n->p,p,p", "line 2: the row names no state"),
        ("State,a,b\n,kg,m\n->p,p,p", "line 2: the row names no state"),
        (",a,,b\n->p,p,p,p", "line 2: no symbol stands above `p`"),
    ] {
        assert_refused(file, cause);
    }
}

#[test]
fn a_start_state_is_never_guessed() {
    let files =
        ["digraph { p -> q [label=a] }", &jflap_arc("").replace("<initial/>", ""), "a\np q\n*q q"];
    files.iter().for_each(|file| assert_refused(file, "`--start NAME`"));
    let options = ReadOptions::new().start("r");
    let error = Automaton::read_with(files[0].as_bytes(), &options).unwrap_err();
    assert!(error.to_string().starts_with("no state is named `r`; choose one of `p`, `q`"));
}

#[test]
fn what_is_no_automaton_at_all() {
    assert_refused(" \n", "the file is empty");
    assert_refused("hello", "not an automaton");
    assert_refused("Dear reader,\nthis is a letter.\nIt has no table.", "not an automaton");
    assert_refused(b"0 1 \xCE\xB5\n1 2 \xE9", "not valid UTF-8 at line 2");
    assert_refused(b"\x1F\x8B\x08", "gzip");
    assert_refused(b"\x7FELF\x02\x01\x01\0\0", "binary");
    assert_refused(b"\xEF\xBB\xBF0 1 a\n1 2 \xFF", "not valid UTF-8 at line 2");
    let error =
        Automaton::read_with(jflap_arc("").as_bytes(), &with_labels(Labels::Bytes)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn absurd_nesting_and_sizes() {
    assert_refused("<a>".repeat(100_000), "more than 64 levels");
    assert_refused("<a b='/>'><!-- </a> -->".repeat(100_000), "more than 64 levels");
    assert_refused(format!("digraph {}", "{".repeat(100_000)), "nest more than 64 deep");
    assert_refused("[".repeat(100_000), "recursion limit");
    assert_refused("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "DTD");

    let nodes: String = (0..3000).map(|node| format!("n{node} ")).collect();
    assert_refused(format!("digraph {{ {{{nodes}}} -> {{{nodes}}} }}"), "more than 8388608 arcs");
    let overlaps = (0x100..0x1500).map(|last| format!("0 1 @_[a-\\u{{{last:X}}}]_@\n"));
    assert_refused(overlaps.collect::<String>(), "more than 8388608 arcs");
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// A damaged file that is still read must be a sound machine, which can be written again.
    #[test]
    fn damage_never_panics(
        target in prop::sample::select(&FORMATS[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6_usize, r#"[-\\"'<>{}\[\]|,;:/*&é→ \t\n0a]{0,3}"#), 1..4),
    ) {
        let mut text: Vec<char> = write(&automaton_of("[a-c]é*| ,"), target).chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(text.len());
            text.splice(at..text.len().min(at + removed), inserted.chars());
        }
        match Automaton::read_with(String::from_iter(text).as_bytes(), &ReadOptions::new()) {
            Ok(reading) => prop_assert!(!write(&reading, FORMATS[1]).is_empty()),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Format),
        }
    }
}
