//! Other programs accept what we write, and we read what they make of it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use dual_dfa::workbench::{Automaton, FileFormat, ReadOptions};
use tempfile::tempdir;

use crate::round_trip::awkward_chain;
use crate::{automaton_of, is_same, minimal, read, read_with, write};

/// Whether the command runs and succeeds. If it does not, the test that needs it is skipped.
fn has(command: &[&str]) -> bool {
    let output = Command::new(command[0]).args(&command[1..]).stdin(Stdio::null()).output();
    let is_there = output.is_ok_and(|output| output.status.success());
    if !is_there {
        assert!(env::var_os("DUAL_DFA_REQUIRE_TOOLS").is_none(), "{command:?} does not run");
        // Unlike `eprintln!`, this is not captured.
        let _ = writeln!(std::io::stderr(), "skipped: {command:?} does not run");
    }
    is_there
}

/// The output of a command that must succeed.
fn run(folder: &Path, command: &[&str]) -> String {
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn machines() -> Vec<Automaton> {
    let patterns = ["01*|10*", "[a&&b]", "", r"(?s).*é\n", r"(?-u)a\xFF*"];
    let nfa = read("a b ε\n->p {p,q} - q\n->r - q -\n*q - q -");
    patterns.map(automaton_of).into_iter().chain([nfa, awkward_chain()]).collect()
}

/// `convert` turns the file `in` into text that must have the same language.
fn assert_passes_through(target: FileFormat, convert: impl Fn(&Path, &str) -> String) {
    let folder = tempdir().unwrap();
    for machine in machines() {
        let text = write(&machine, target);
        fs::write(folder.path().join("in"), &text).unwrap();
        let back = convert(folder.path(), &text);
        // foma writes the empty language as an empty file.
        let options = ReadOptions::new();
        let options = if back.is_empty() { options.format(FileFormat::Att) } else { options };
        let read = read_with(&back, &options);
        assert!(is_same(&read.language(), &machine.language()), "{text}\n{back}");
    }
}

#[test]
fn graphviz() {
    if has(&["dot", "-V"]) {
        assert_passes_through(FileFormat::Dot, |folder, _| run(folder, &["dot", "-Tcanon", "in"]));
    }
}

#[test]
fn openfst() {
    if !has(&["sh", "-c", "command -v fstcompile"]) {
        return;
    }
    assert_passes_through(FileFormat::Att, |folder, text| {
        let mut labels: Vec<&str> =
            text.lines().filter_map(|line| line.split('\t').nth(2)).collect();
        labels.sort_by_key(|&label| (label != "@0@", label));
        labels.insert(0, "@0@");
        labels.dedup();
        let table = labels.iter().enumerate().map(|(id, label)| format!("{label}\t{id}\n"));
        fs::write(folder.join("symbols"), table.collect::<String>()).unwrap();
        let tables = ["--isymbols=symbols", "--osymbols=symbols"];
        run(folder, &["fstcompile", tables[0], tables[1], "in", "fst"]);
        run(folder, &["fstprint", tables[0], tables[1], "fst"])
    });
}

#[test]
fn foma() {
    if has(&["foma", "-v"]) {
        assert_passes_through(FileFormat::Att, |folder, _| {
            run(folder, &["foma", "-e", "read att in", "-e", "write att out", "-s"]);
            fs::read_to_string(folder.join("out")).unwrap()
        });
    }
}

const AUTOMATA_LIB: &str = r#"
import json, sys
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA
def thaw(value: object) -> object:
    if isinstance(value, dict):
        return {key: thaw(item) for key, item in value.items()}
    return set(value) if isinstance(value, list) else value
fields = thaw(json.load(open("in", encoding="utf-8")))
is_nfa = any(isinstance(to, set) for row in fields["transitions"].values() for to in row.values())
automaton = NFA(**fields) if is_nfa else DFA(**fields)
json.dump(automaton.input_parameters, sys.stdout, default=lambda v: list(v) if isinstance(v, frozenset) else dict(v))
"#;

#[test]
fn automata_lib() {
    if has(&["python3", "-c", "import automata.fa.dfa"]) {
        assert_passes_through(FileFormat::Json, |folder, _| {
            run(folder, &["python3", "-c", AUTOMATA_LIB])
        });
    }
}

/// Builds each machine's matcher, and compares it with the library on words through the machine.
fn assert_matches(target: FileFormat, source: &str, build: &[&str]) {
    let folder = tempdir().unwrap();
    let program = folder.path().join(format!("matcher{}", env::consts::EXE_SUFFIX));
    let long = "0".to_owned() + &"1".repeat(10_000);
    let words: [&[u8]; 9] = [
        b"",
        b"0",
        long.as_bytes(),
        b"101",
        b"aab",
        b"a\xFF\xFF",
        "\0é\n".as_bytes(),
        b" !\"#$%&'",
        b" !x",
    ];
    for machine in machines() {
        fs::write(folder.path().join(source), write(&machine, target)).unwrap();
        run(folder.path(), &[build, &[source, "-o", program.to_str().unwrap()]].concat());
        let dfa = minimal(&machine.language());
        let status = |word: &[u8]| Some(i32::from(!dfa.is_final(dfa.run(dfa.start(), word))));
        for word in words {
            let mut command = Command::new(&program);
            let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
            child.stdin.take().unwrap().write_all(word).unwrap();
            assert_eq!(child.wait().unwrap().code(), status(word), "{word:?}");
        }
        assert_eq!(
            Command::new(&program).arg("011").output().unwrap().status.code(),
            status(b"011")
        );
    }
}

#[test]
fn the_c_matcher_builds_and_runs() {
    if has(&["cc", "--version"]) {
        let build = ["cc", "-std=c89", "-pedantic", "-Wall", "-Wextra", "-Werror"];
        assert_matches(FileFormat::C, "matcher.c", &build);
    }
}

#[test]
fn the_rust_matcher_builds_and_runs() {
    if has(&["rustc", "--version"]) {
        assert_matches(FileFormat::Rust, "matcher.rs", &["rustc", "-Dwarnings"]);
    }
}
