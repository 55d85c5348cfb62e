//! The commands, run as a user runs them.

use crate::program::{run, run_with};

/// Any word that ends in "main" has an NFA of five states.
const MAIN: &str = "0 0 m\n0 0 a\n0 0 i\n0 0 n\n0 0 x\n0 1 m\n1 2 a\n2 3 i\n3 4 n\n4\n";

#[test]
fn minimize_shows_each_step() {
    let expected = "\
Obverse DFA M: 3 states
state  0   1
-> S1  S2  S3
 * S2  X   S2
 * S3  S3  X

Reverse of M, renumbered: 6 states
no.  state       0        1
1    -> {S2,S3}  {S1,S3}  {S1,S2}
2     * {S1,S3}  {S3}     {S1}
3     * {S1,S2}  {S1}     {S2}
4       {S3}     {S3}     {S1}
5     * {S1}     X        X
6       {S2}     {S1}     {S2}

Reversed again: 3 states
state       0        1
-> {2,3,5}  {1,3,6}  {1,2,4}
 * {1,3,6}  X        {1,3,6}
 * {1,2,4}  {1,2,4}  X

No states were merged: M was already minimal.
Checked: isomorphic to what partition refinement gives (3 states).
";
    assert_eq!(run(&["minimize", "--textbook", "01*+10*"]).shows(0, &[]), expected);
}

#[test]
fn the_answers_that_other_toolkits_get_wrong() {
    let three_finals =
        "0 1 a\n1 2 b\n2 3 c\n0 4 d\n4 5 e\n5 6 f\n3 1 a\n3 4 d\n6 1 a\n6 4 d\n0\n3\n6\n";
    // The file, its language, its minimal size, a word of it and one that is not.
    for (file, pattern, size, word, stranger) in [
        ("0 1 a\n1 1 a\n0\n1\n", "a*", "1 state", Some("aaa"), "ab"),
        (three_finals, "(abc|def)*", "5 states", Some("defabc"), "abf"),
        ("0 1 a\n1 2 b\n2 3 c\n3 4 b\n2\n4\n", "ab|abcb", "5 states", Some("abcb"), "abcbcb"),
        ("0 1 <eps>\n1 2 a\n0 3 b\n2\n3\n", "a|b", "2 states", Some("a"), ""),
        ("0 1 <eps>\n1\n", "", "1 state", Some(""), "a"),
        ("0 1 a\n", "[a&&b]", "1 state", None, ""),
    ] {
        let on_file = |args: &[&str]| run_with(&[file], &[args, &["-a", "a"]].concat());
        let title = format!("Reversed again: {size}");
        on_file(&["minimize"]).shows(0, &[&title]);
        run(&["minimize", pattern]).shows(0, &[&title]);
        on_file(&["compare", pattern]).shows(0, &[]);
        for trace in [&["trace"][..], &["trace", "--nfa"]] {
            on_file(&[trace, &[stranger]].concat()).shows(1, &[]);
            word.map(|word| on_file(&[trace, &[word]].concat()).shows(0, &[]));
        }
        for format in ["att", "jff", "dot", "json", "table", "csv"] {
            let minimal = on_file(&["minimize", "--to", format]).shows(0, &[]);
            let table = run_with(&[&minimal], &["table", "-a", "a"]);
            let table = table.shows(0, &[&format!("Obverse DFA: {size}")]);
            run_with(&[&table], &["compare", "-a", "a", pattern]).shows(0, &[]);
        }
    }
}

#[test]
fn the_empty_language_is_not_the_empty_word() {
    run(&["table", "--textbook", "∅"]).shows(0, &["-> S1 X"]);
    run(&["table", "--textbook", "ε"]).shows(0, &["->* S1 X", "->* {S1} X"]);
    run(&["compare", "--textbook", "∅", "ε"])
        .shows(1, &[r#"only in the second, ε: "" (ε, the empty word)"#]);
    run(&["compare", "--textbook", "∅*", "λ"]).shows(0, &[]);
}

#[test]
fn tables_speak_in_characters() {
    let lines = ["Obverse DFA: 5 states", "state a i m n other", "-> S1 S1 S1 S2 S1 S1"];
    run(&["table", "(?s).*main.*"]).shows(0, &lines);
    run(&["table", "[a-z]+é"]).shows(0, &["Obverse DFA: 3 states", "state a-z é"]);
    // Breadth first means in the order of the columns as they are shown.
    run(&["table", "ab|[^a]"]).shows(0, &["state a b other", "-> S1 S2 S3 S3"]);
}

#[test]
fn a_dfa_file_keeps_its_names_and_its_size() {
    let file =
        "x y z\n-> p q q trap\n* q r r trap\n* r r r trap\ntrap trap trap trap\nlost p p p\n";
    let lines = ["Obverse DFA: 4 states", "* q r trap", "Inaccessible, so dropped: lost"];
    run_with(&[file], &["table", "-a", "a"]).shows(0, &lines);
    let lines = ["Reversed again: 2 states", "q, r {1,2}", "trap X"];
    run_with(&[file], &["minimize", "-a", "a"]).shows(0, &lines);
}

#[test]
fn an_nfa_shows_its_subsets() {
    let lines = [
        "Obverse DFA, by subset construction: 5 states",
        "S2 {0,1} {0,2} {0} {0,1} {0} {0}",
        "S5 * {0,4} {0} {0} {0,1} {0} {0}",
    ];
    run_with(&[MAIN], &["table", "-a", "a"]).shows(0, &lines);
    let lines = ["0 mmain {0}", "2 m ··ain {0,1}", "5 n ····· {0,4}"];
    run_with(&[MAIN], &["trace", "--nfa", "-a", "a", "mmain"]).shows(0, &lines);
}

#[test]
fn what_table_prints_reads_back() {
    let wide = "0 0 a\n0 0 b\n".to_owned()
        + &(1..25).map(|to| format!("0 {to} a\n{to}\n")).collect::<String>();
    let languages: [(&str, &[&str]); 7] = [
        ("", &["01*|10*"]),
        ("", &[r#"[,;|"]+ [-=*]\n[^ε]"#]),
        ("", &[r"(?-u)a[\x80-\x8F]"]),
        ("", &["-p", "csv:columns=2"]),
        (MAIN, &["-a", "a"]),
        (&wide, &["-a", "a"]),
        ("0 1 gum\n1 0 5c\n2 0 5c\n1\n", &["-a", "a"]),
    ];
    for (file, language) in languages {
        for style in ["text", "markdown", "csv"] {
            let table = run_with(&[file], &[&["table", "--format", style], language].concat());
            let files = [file, &table.shows(0, &[])];
            run_with(&files, &[&["compare", "-a", "b"], language].concat()).shows(0, &[]);
        }
    }
    let table = run(&["table", "--contains", "é.b"]).shows(0, &[]);
    run_with(&[&table], &["compare", "-a", "a", "(?s-u:.)*é.b(?s-u:.)*"]).shows(0, &[]);
}

#[test]
fn latex_has_a_tabular_for_each_automaton() {
    let out = run(&["table", "--format", "latex", "%_"]).shows(0, &[r"state & \% & \_ \\"]);
    assert_eq!(out.matches(r"\begin{tabular}").count(), 2);
}

#[test]
fn a_reverse_that_does_not_fit_stops_only_what_needs_it() {
    let language = ["[ab]{20}a[ab]*", "--size-limit", "100000"];
    run(&[&["minimize"], &language[..]].concat()).fails("partition refinement");
    run(&[&["minimize", "--to", "att"], &language[..]].concat()).shows(0, &["21"]);
    run(&[&["table"], &language[..]].concat()).shows(2, &["Obverse DFA: 22 states"]);
    run(&[&["trace"], &language[..], &[&"ab".repeat(40)]].concat()).shows(0, &[]);
}

#[test]
fn a_trace_shows_both_heads_and_the_join() {
    let lines = [
        "0 S1 01111 {S2,S3}",
        "1 0 S2 ·111· 1 {S1,S2}",
        "Join: S2 is a member of {S2}, so the word is accepted.",
    ];
    run(&["trace", "01*|10*", "01111"]).shows(0, &lines);
    let lines = ["Join: S1 is not a member of {S3}, so the word is rejected."];
    run(&["trace", "01*|10*", "00", "--cut", "0"]).shows(1, &lines);
    let lines =
        ["No arc reads \"é\".", "Join: X is not a member of {S2,S3}, so the word is rejected."];
    run(&["trace", "01*|10*", "0é", "--cut", "2"]).shows(1, &lines);
    run(&["trace", "01*|10*", "0é", "--cut", "3"]).fails("the word has 2 symbols");
    run(&["trace", "0*", "ε"]).shows(1, &["To trace the empty word, give ''."]);
    run(&["trace", "[+-]?[0-9]+", "-12"]).shows(0, &[]);
    run(&["trace", "01*|10*"]).fails("no word");
}

#[test]
fn compare_names_the_relation_in_command_line_order() {
    let relation = |args: &[&str]| {
        let run = run_with(&["0 0 a\n0\n"], &[&["compare"], args].concat());
        format!("{} {}", run.status, run.out.split(':').next().unwrap())
    };
    assert_eq!(relation(&["(ab)*a", "a(ba)*"]), "0 equal");
    assert_eq!(relation(&["a+", "-a", "a"]), "1 subset");
    assert_eq!(relation(&["-a", "a", "a+"]), "1 superset");
    assert_eq!(relation(&["-g", "*.c", "-e", r"main\.c"]), "1 superset");
    assert_eq!(relation(&["-e", r"main\.c", "-g", "*.c"]), "1 subset");
    assert_eq!(relation(&["01*+10*", "01*|10*"]), "1 neither");
    assert_eq!(relation(&["--textbook", "01*+10*", "01*|10*"]), "0 equal");
    // One character is shorter than two, whatever its bytes.
    run(&["compare", "aa|😀", "\n"])
        .shows(1, &["only in the first, aa|😀: \"😀\"", r#"only in the second, \n: "\n""#]);
    run(&["compare", "a"]).fails("two languages");
    run(&["compare", "a", "b", "-e", "c"]).fails("two languages");
}

#[test]
fn with_no_language_minimize_explains_a_dfa_that_shrinks() {
    let lines =
        ["Obverse DFA M: 5 states", "Reversed again: 3 states", "Merged states", "Try next:"];
    let out = run(&["minimize"]).shows(0, &lines);
    assert!(out.starts_with("The language is 01*+10*"), "{out}");
    assert!(["Step 1", "Step 2", "B, D", "C, E"].iter().all(|part| out.contains(part)), "{out}");
    for style in ["text", "markdown", "csv", "latex"] {
        let out = run(&["minimize", "--format", style]).shows(0, &[]);
        let back = run_with(&[&out], &["compare", "-a", "a", "01*|10*"]);
        assert_eq!((back.status, &*back.err), (0, ""), "{out}");
    }
    run(&["minimize", "--to", "table"]).shows(0, &["-> S1 S2 S3"]);
}

#[test]
fn complete_keeps_the_dead_state() {
    let lines = ["Obverse DFA: 4 states", "* S2 dead S2", "dead dead dead", "* {S1} ∅ ∅", "∅ ∅ ∅"];
    let table = run(&["table", "--complete", "01*|10*"]).shows(0, &lines);
    run_with(&[&table], &["compare", "-a", "a", "01*|10*"]).shows(0, &[]);
    run(&["minimize", "--complete", "01*|10*"]).shows(0, &["Reversed again: 4 states"]);
    for command in ["convert", "minimize"] {
        let table =
            |more: &[&str]| run(&[&[command, "--to", "table", "--complete"], more].concat());
        table(&["a*"]).shows(0, &["state a", "->* S1 S1"]);
        table(&["a*", "--alphabet", "ab"]).shows(0, &["->* S1 S1 dead", "dead dead dead"]);
        let empty = table(&["[a&&b]", "--alphabet", "a"]).shows(0, &[]);
        assert_eq!(empty, "state  a\n-> S1  S1\n");
    }
    let lines = ["-> {p} {p,q} ∅", "∅ ∅ ∅"];
    let nfa = "a b\n->p {p,q} -\n*q - q";
    run_with(&[nfa], &["convert", "-a", "a", "--complete", "--to", "table"]).shows(0, &lines);
    let taken = "a\n->p dead\n*dead -";
    run_with(&[taken], &["convert", "-a", "a", "--complete", "--to", "table"])
        .shows(0, &["* dead dead'"]);
}

#[test]
fn an_alphabet_is_written_in_many_ways() {
    for (alphabet, symbols) in [
        ("01", "0 1"),
        ("0,1", "0 1"),
        ("{0, 1}", "0 1"),
        ("0 1", "0 1"),
        ("a-c1", "1 a b c"),
        ("0..2", "0 1 2"),
        ("[a-c]", "a b c"),
        ("+-*", "* + -"),
        ("-a", "- a"),
        ("{}", "{ }"),
        (",", ","),
        ("any", "a n y"),
    ] {
        let out = run(&["words", "(?s).", "--alphabet", alphabet]).shows(0, &[]);
        assert_eq!(Vec::from_iter(out.lines()).join(" "), symbols, "{alphabet}");
    }
    run(&["words", "a", "--alphabet", ""]).fails("has no symbol");
    run(&["words", "a", "--alphabet", "a,ε"]).fails("`ε`, which is not a symbol");
    assert!(run(&["table", "a|b", "--alphabet", "a"]).err.contains("`b` is not in the alphabet"));
}

#[test]
fn dfa_is_the_subset_construction_and_no_less() {
    let nfa = "a b\n->p {p,q} p\n*q q q";
    let out = run_with(&[nfa], &["convert", "-a", "a", "--dfa", "--to", "table"]).shows(0, &[]);
    assert_eq!(out, "state     a      b\n-> {p}    {p,q}  {p}\n * {p,q}  {p,q}  {p,q}\n");
    let twins = "a b\n->p {q,r} q\n*q - -\n*r - -";
    run_with(&[twins], &["convert", "-a", "a", "--dfa", "--to", "table"])
        .shows(0, &["* {q,r} X X", "* {q} X X"]);
}

#[test]
fn tikz_has_each_state_and_arc_and_keeps_names_as_text() {
    let file = "a %\n->q0 q_1 -\n*q_1 q0 q_1";
    let out = run_with(&[file], &["convert", "-a", "a", "--to", "tikz"]).shows(0, &[]);
    assert_eq!((out.matches(r"\node[state").count(), out.matches(" edge").count()), (2, 3));
    for part in ["initial", "accepting", "{$q_{0}$}", r"{q\_1}", r"{\%}", "loop"] {
        assert!(out.contains(part), "{part} in {out}");
    }
}

#[test]
fn only_the_size_limit_is_said_to_move() {
    for command in [&["table"][..], &["minimize"], &["words"], &["compare", "a"], &["trace", "a"]] {
        let with = |more: &[&str]| run(&[command, more].concat());
        let fixed = with(&["--textbook", "-e", "((a+b)^{9999})^{9999}"]);
        assert!(!fixed.err.contains("--size-limit"), "{fixed:?}");
        fixed.fails("NFA limit");
        with(&["-e", "[ab]*a[ab]{12}", "--size-limit", "10K"]).fails("raise it with --size-limit");
    }
}
