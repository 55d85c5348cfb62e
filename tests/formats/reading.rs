//! Files as other tools write them.

use dual_dfa::workbench::{FileFormat, Labels, ReadOptions, Style};

use crate::{assert_language, assert_reads, dot_arc, jflap_arc, read, with_labels, write};

#[test]
fn att_fields_and_weights() {
    for (file, pattern, warnings) in [
        ("0 1 a\n1 1 b\n1\n", "ab*", &[][..]),
        ("\n0\t1\ta\ta  \n\n1\t2\t<eps>\t@0@\n2\n", "a", &[]),
        ("0 1 a a 0.5\n1 1.5\n", "a", &["line 1: weights are ignored"]),
        ("0 1 a 0.5\n1 2 b 2\n2\n", "ab", &["weights"]),
        ("0 1 1\n1 2 2 7\n2\n", "12", &["line 2: weights"]),
        ("0 1 a\n0 2 b\n1\n2 Infinity\n", "a", &[]),
        ("0 1 a a Infinity\n0 1 b b\n1\n", "b", &[]),
        ("0 1 @_SPACE_@\n1 2 a@_COLON_@b\n2 3 @_TAB_@\n3\n", " a:b\t", &[]),
        ("0\t1\t \t \n1\t2\ta b\ta b\n2\n", " a b", &[]),
        ("0 1 a\n0 2 @_IDENTITY_SYMBOL_@\n2\n", "[^a]", &[]),
        ("0 1 0\n1 2 1\n2\n", "01", &[]),
        ("0 1 a-z\n1\n", "a-z", &["reads it as a range"]),
        ("0 99999999999999999999999 a\n099999999999999999999999\n", "a", &[]),
        ("5 0 a\n0 1 b\n1\n", "ab", &["`--start 0`"]),
        ("0 1 97\n1\n", "97", &["`--labels bytes`"]),
        ("0 1 ε\n1\n", "ε", &["`--labels intended`"]),
        ("0\n", "", &[]),
        ("```att\n0 1 a 2\n1\n```\n", "a", &["line 2: weights"]),
    ] {
        assert_reads(file, &ReadOptions::new(), pattern, warnings);
    }
}

#[test]
fn att_options() {
    let usual = ReadOptions::new;
    let symbols = "<eps> 0\ngum\t1\n";
    for (file, options, pattern) in [
        ("0 1 97\n1 2 255\n2 3 0\n3\n", with_labels(Labels::Bytes), r"(?-u)a\xFF\x00"),
        ("0 1 0 0\n1 2 12 12\n2\n", with_labels(Labels::Ids), "12"),
        ("0 1 ε\n1\n", with_labels(Labels::Intended), ""),
        ("0 1 0\n1 2 1\n2\n", usual().symbols(symbols), "gum"),
        ("0 1 1 0\n1\n", usual().weighted(true), "1"),
        ("5 0 a\n0 1 b\n1\n", usual().start("0"), "b"),
    ] {
        assert_reads(file, &options, pattern, &[]);
    }
}

#[test]
fn jflap_labels_as_jflap_reads_them_and_as_they_were_meant() {
    for (label, usual, intended) in [
        ("", "", ""),
        (" ", " ", " "),
        (",", ",", ","),
        ("ab", "ab", "ab"),
        ("a<!-- -->&amp;", "a&", "a&"),
        ("[0-9]", "[0-9]", "[0-9]"),
        ("0,1", "0,1", "0|1"),
        ("a | ' '", r"a \| ' '", "a| "),
        ("λ", "λ", ""),
        ("[a-zA-Z]", "[a-z]", "[a-zA-Z]"),
        ("0-9", "0-9", "[0-9]"),
        ("Digit", "Digit", "[0-9]"),
        (r"\n", r"\\n", r"\n"),
        ("a + b*", r"a \+ b\*", "a|b*"),
    ] {
        let file = jflap_arc(&format!("<read>{label}</read>"));
        let warnings: &[&str] = if usual == intended { &[] } else { &["line 4: as in JFLAP"] };
        assert_reads(&file, &ReadOptions::new(), usual, warnings);
        assert_reads(&file, &with_labels(Labels::Intended), intended, &[]);
    }
    assert_reads(&jflap_arc("<read>[0-9]</read>"), &with_labels(Labels::Literal), r"\[0-9\]", &[]);
}

#[test]
fn jflap_states_and_expressions() {
    let machine = read(format!("\n\n<?xml version='1.0'?>{}", jflap_arc("")));
    assert_eq!(machine.state_names(), ["end", "q2"]);
    assert_language(&machine, "");
    let file = "<structure><type>re</type><expression>(a+!)b*</expression></structure>";
    assert_language(&read(file), "a?b*");
}

#[test]
fn dot_labels() {
    for (label, pattern, warnings) in [
        ("0", "0", &[][..]),
        (r#""0, 1""#, "0|1", &[]),
        (r#""a\nb""#, "a|b", &[]),
        (r#""a, ,, b""#, "[ab,]", &[]),
        (r#"",""#, ",", &[]),
        (r#"" ""#, " ", &[]),
        (r#""\"""#, "\"", &[]),
        (r#""\n""#, r"\n", &[]),
        (r#""a-z,[,.]""#, "[a-z,.]", &[]),
        ("ε", "", &[]),
        ("ɛ", "", &[]),
        (r#""&#x3B5;,x""#, "x?", &[]),
        ("<<i>&lambda;</i>>", "", &[]),
        (r#""g" + "um""#, "gum", &[]),
        (r#""a:a/0.5""#, "a", &["weights"]),
        (r#""a|b""#, r"a\|b", &["line 4: the label `a|b` is read as that text"]),
        (r#""""#, "", &["no label"]),
    ] {
        assert_reads(&dot_arc(label), &ReadOptions::new(), pattern, warnings);
    }
    assert_reads(&dot_arc(r#""0, 1""#), &with_labels(Labels::Literal), "0, 1", &[]);
    assert_reads(&dot_arc(r#""0:0""#), &with_labels(Labels::Ids), "", &[]);
}

#[test]
fn dot_starts_finals_and_defaults() {
    for (body, pattern) in [
        (r#"q; node [shape=doublecircle]; r; "" [shape=none]; "" -> q; q -> r [label=a]"#, "a"),
        ("{ node [shape=doublecircle] r } i [style=invis] i -> q -> r [label=\"\"]", ""),
        ("r [shape=doublecircle]; q [style=bold]; q:e -> r:w:n [label=a]", "a"),
        ("edge [label=a]; q [root=true]; q -> {r s}; s -> r; r [peripheries=2]", "a|aa"),
        ("__start0 -> q; __start1 -> r; q -> r [label=a]; r [shape=doublecircle]", "a?"),
        ("start -> q; q -> r [label=a]; q -> s [label=other]; s [shape=doublecircle]", "[^a]"),
        ("start -> q; q -> r [style=invis]; q -> r [label=a]; r [shape=doublecircle]", "a"),
    ] {
        assert_language(&read(format!("/* {{ */ DiGraph G {{ {body} }}")), pattern);
    }
    let file = "digraph { title [shape=plaintext]; start -> n; n [label=One, peripheries=2] }";
    assert_eq!(read(file).state_names(), ["One"]);
}

#[test]
fn json_numbers_lists_and_epsilon() {
    let file = r#"{"states": [0, 1, "pq"], "input_symbols": ["a", "gum"], "initial_state": 0,
        "transitions": {"0": {"a": [0, 1], "": ["pq"]}, "1": {"gum": "pq"}}, "final_states": ["pq"]}"#;
    assert_reads(file, &ReadOptions::new(), "a*(agum)?", &[]);
}

#[test]
fn the_format_can_be_named() {
    let options = ReadOptions::new().format(FileFormat::Table(Style::Text)).start("1");
    let reading = crate::read_with("0 1\n1 1 2\n2* 2 2\n", &options);
    assert_language(&reading, "0*1[01]*");
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "0 1 é\r\n1\r\n";
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{text}");
    let files: [Vec<u8>; 7] = [
        text.into(),
        text.replace("\r\n", "\r").into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        wide(text, u16::to_be_bytes),
    ];
    for file in files {
        let automaton = read(file);
        assert_language(&automaton, "é");
        assert!(automaton.warnings().is_empty());
    }
    let reading = read(b"0 1 a\n1 2 \x80\n2");
    assert_language(&reading, "a€");
    assert!(reading.warnings()[0].starts_with("line 2: the file is not UTF-8"));
}

#[test]
fn a_range_or_an_empty_word_by_hand_is_text_until_it_is_asked_for() {
    for (label, usual, intended) in
        [("0..9", r"0\.\.9", "[0-9]"), ("a...f", r"a\.\.\.f", "[a-f]"), ("$", r"\$", "")]
    {
        let json = format!(
            r#"{{"states": [0, 1], "input_symbols": ["{label}"], "initial_state": 0,
            "transitions": {{"0": {{"{label}": 1}}}}, "final_states": [1]}}"#
        );
        for file in [
            format!("0 1 {label}\n1\n"),
            format!("state {label}\n->p q\n*q -\n"),
            dot_arc(&format!("\"{label}\"")),
            jflap_arc(&format!("<read>{label}</read>")),
            jflap_8(label),
            json,
        ] {
            assert_reads(&file, &ReadOptions::new(), usual, &["`--labels intended`"]);
            assert_reads(&file, &with_labels(Labels::Intended), intended, &[]);
            assert_reads(&file, &with_labels(Labels::Literal), usual, &[]);
        }
    }
}

/// A file of JFLAP 8 with one arc, from the start state to a final state.
pub fn jflap_8(input: &str) -> String {
    let (p, q) = ("<name>p</name><id>4</id>", "<name>q</name><id>1</id>");
    format!(
        "<structure type='editor_panel'><structure type='transition_graph'>\n\
         <structure mode='Default mode' type='fsa'>\n\
         <structure type='start_state'><state>{p}</state></structure>\n\
         <structure type='transition_set'>\n\
         <fsa_trans><input>{input}</input><from>{p}</from><to>{q}</to></fsa_trans></structure>\n\
         <structure type='final_states'><state>{q}</state></structure>\n\
         <structure type='state_set'><state>{q}</state><state>{p}</state></structure></structure>\n\
         <state_point_map><state_point><state>4</state><point><x>12.5</x><y>40.0</y></point>\n\
         </state_point></state_point_map></structure></structure>"
    )
}

#[test]
fn jflap_8_has_a_layout_of_its_own() {
    assert_reads(&jflap_8("ab"), &ReadOptions::new(), "ab", &[]);
    assert_reads(&jflap_8(""), &ReadOptions::new(), "", &[]);
    assert_reads(&jflap_8("1(0+1)"), &ReadOptions::new(), r"1\(0\+1\)", &["line 5: as in JFLAP"]);
    assert_reads(&jflap_8("1(0+1)"), &with_labels(Labels::Intended), "1[01]", &[]);
    assert_eq!(read(jflap_8("a")).state_names(), ["q", "p"]);
}

#[test]
fn states_keep_their_places_from_jflap_to_jflap() {
    let version_7 =
        jflap_arc("<read>a</read>").replace("<initial/>", "<x>12.5</x><y>40</y><initial/>");
    for file in [version_7, jflap_8("a")] {
        for automaton in [read(&file), read(&file).completed().unwrap()] {
            assert!(
                write(&automaton, FileFormat::Jflap).contains("<x>12.5</x><y>40.0</y><initial/>")
            );
        }
    }
}
