//! `words`, `grade`, and the warnings for what a newcomer types.

use std::fs;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::program::{run, run_in, run_with};

fn words(args: &[&str]) -> String {
    run(&[&["words"], args].concat()).shows(0, &[])
}

#[test]
fn words_stop_where_they_are_told() {
    assert_eq!(words(&["b?a*", "-n", "4"]), "\na\nb\naa\n");
    assert_eq!(words(&["b?a*", "--max-length", "1"]), "\na\nb\n");
    assert_eq!(words(&["b?a*", "-n", "0"]), "");
    assert_eq!(words(&["é|zz|b", "-n", "9"]), "b\né\nzz\n");
    assert_eq!(words(&["[0-9]{3}"]).lines().count(), 1000);
    assert_eq!(words(&["[a&&b]"]), "");
    assert_eq!(words(&["(a{300})+", "-n", "2"]).len(), 902);
    let endless = run(&["words", "a*"]);
    assert!(endless.out.lines().count() == 100 && endless.err.contains("infinitely many"));
}

#[test]
fn rejected_words_are_over_the_alphabet() {
    assert_eq!(words(&["--rejected", "a*b", "--max-length", "2"]), "\na\naa\nba\nbb\n");
    assert_eq!(words(&["--rejected", "a*"]), "");
    assert_eq!(words(&["--rejected", "a*", "--alphabet", "ab", "-n", "3"]), "b\nab\nba\n");
    let coins = "state gum tea\n->*p p -\n";
    let out = run_with(&[coins], &["words", "-a", "a", "--rejected", "-n", "2"]).shows(0, &[]);
    assert_eq!(out, "tea\ngumtea\n");
}

#[test]
fn counts_are_exact_at_any_size() {
    assert_eq!(words(&["--count", "a|[0-9]{3}"]), "0\t0\n1\t1\n2\t0\n3\t1000\n");
    assert_eq!(words(&["--count", "a", "--max-length", "2"]), "0\t0\n1\t1\n2\t0\n");
    assert_eq!(words(&["--count", "(?s).*", "-n", "2"]), "0\t1\n1\t1112064\n");
    assert_eq!(words(&["--count", "a*"]).lines().count(), 21);
    // The 202nd Fibonacci number.
    let last = "200\t734544867157818093234908902110449296423351\n";
    assert!(words(&["--count", "(0|10)*1?", "--max-length", "200"]).ends_with(last));
}

#[test]
fn a_word_stays_on_its_line() {
    let escaped = run(&["words", r"\\|a\n\\|\x1B\[|(?-u:\xFF)"]);
    assert!(escaped.err.contains("escapes"));
    assert_eq!(escaped.out, "\\\n\\xff\n\\x1b[\na\\n\\\\\n");
    assert_eq!(words(&["-z", r"a\n|b"]), "b\0a\n\0");
}

/// Answers to "a*b".
fn submissions() -> TempDir {
    let folder = tempdir().unwrap();
    fs::create_dir_all(folder.path().join("in/late")).unwrap();
    for (name, file) in [
        ("in/1.att", "0 0 a\n0 1 b\n1\n"),
        ("in/2.txt", "a b\n->p q -\nq q r\n*r - -\n"),
        ("in/3.jff", "<structure><type>pda</type></structure>"),
        ("in/4.att", "0 0 a\n0 1 b\n0\n1\n"),
        ("in/.hidden", "no automaton"),
        ("in/late/5.att", "0 1 =\n0 1 $\n1\n"),
    ] {
        fs::write(folder.path().join(name), file).unwrap();
    }
    folder
}

#[test]
fn a_broken_file_costs_only_its_own_row() {
    let folder = submissions();
    let out = run_in(folder.path(), &["grade", "a*b", "in", "gone.jff", "--json"]).shows(1, &[]);
    let rows: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let brief = rows.iter().map(|row| json!([row["relation"], row["missing"], row["extra"]]));
    let expected = json!([
        ["equal", null, null],
        ["subset", "b", null],
        ["error", null, null],
        ["superset", null, ""],
        ["neither", "b", "$"],
        ["error", null, null],
    ]);
    assert_eq!(Value::from_iter(brief), expected);
    assert!(rows[2]["error"].as_str().unwrap().contains("pushdown"));
    assert!(rows[4]["warnings"][0].as_str().unwrap().contains("--labels intended"));
    assert_eq!(rows[5]["path"], "gone.jff");

    run_in(folder.path(), &["grade", "a*b", "in"]).shows(1, &["1 of 5 equal, 1 not graded"]);
    run_in(folder.path(), &["grade", "-a", "in/1.att", "in/1.att"]).shows(0, &["in/1.att equal"]);
    run_in(folder.path(), &["grade", "=?", "--labels", "intended", "in/late"]).shows(0, &[]);
    run_in(folder.path(), &["grade", "a*b"]).fails("no file or folder");
    run(&["grade", "a*b", "."]).fails("holds no file");
}

#[test]
fn no_cell_of_the_marks_is_a_formula() {
    let folder = submissions();
    fs::write(folder.path().join("=1,2"), "0 1 +\n1\n").unwrap();
    let out =
        run_in(folder.path(), &["grade", "a*b", "=1,2", "in", "--format", "csv"]).shows(1, &[]);
    let mut reader = csv::Reader::from_reader(out.as_bytes());
    assert_eq!(reader.headers().unwrap(), vec!["path", "relation", "missing", "extra", "note"]);
    let rows: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows[0], vec!["'=1,2", "neither", "b", "'+", ""]);
    assert_eq!((rows.len(), &rows[4][3]), (6, "ε"));
}

#[test]
fn a_file_name_that_is_taken_as_a_pattern_is_pointed_out() {
    let folder = tempdir().unwrap();
    for name in ["key.jff", "s1.jff", "words.txt", "main"] {
        fs::write(folder.path().join(name), "main\n").unwrap();
    }
    let warnings = |args: &[&str]| run_in(folder.path(), args).err;
    assert!(warnings(&["table", "key.jff"]).contains("`-a key.jff`"));
    assert!(warnings(&["compare", "key.jff", "s1.jff"]).contains("`-a s1.jff`"));
    assert!(warnings(&["scan", "words.txt"]).contains("the language is missing"));
    assert!(warnings(&["table", "lost.jff"]).contains("no such file"));
    assert_eq!(warnings(&["table", "-e", "key.jff"]), "");
    assert_eq!(warnings(&["filter", "main", "words.txt"]), "");
}

#[test]
fn the_other_notation_is_pointed_out() {
    let warnings = |args: &[&str]| run(&[&["table"], args].concat()).err;
    for pattern in ["(0+1)*1", "01*+10*", "0+1", "a + b", "(ab+c)*", "(a+ε)b", "a∪b"] {
        assert!(warnings(&[pattern]).contains("--textbook"), "{pattern}");
        assert_eq!(warnings(&[pattern, "--textbook"]), "", "{pattern}");
    }
    for pattern in ["a+b", "0+1+", "(a+b+(c|d)+)+", "[01]+1", "(ab)+c", "(?:0+1)*", "λ"] {
        assert_eq!(warnings(&[pattern]), "", "{pattern}");
    }
    for (pattern, cure) in [
        ("0 U 1", "union is"),
        ("(0U1)*", "union is"),
        ("a.b", "concatenation is"),
        ("a+eps", "`ε`"),
    ] {
        assert!(warnings(&[pattern, "--textbook"]).contains(cure), "{pattern}");
    }
    for pattern in [r"a\.b", "(A+U+G+C)*", "U"] {
        assert_eq!(warnings(&[pattern, "--textbook"]), "", "{pattern}");
    }
}
