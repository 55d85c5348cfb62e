//! `summarize` and `join`, as a user runs them.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const GOOD: &[u8] = b"001100110011";
const BAD: &[u8] = b"001100100011";

/// A folder that holds the files `good` and `bad`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("good", GOOD);
        folder.write("bad", BAD);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    /// The exit status, and all that was printed.
    fn run(&self, arguments: &str, stdin: impl AsRef<[u8]>) -> (i32, String) {
        let mut child = Command::new(env!("CARGO_BIN_EXE_dual-dfa"))
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // The program need not read it.
        _ = child.stdin.take().unwrap().write_all(stdin.as_ref());
        let output = child.wait_with_output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), printed)
    }

    fn summarize(&self, arguments: &str, stdin: &[u8]) -> String {
        let (status, line) = self.run(&format!("summarize {arguments}"), stdin);
        assert_eq!((status, line.lines().count()), (0, 1), "{line}");
        line
    }

    fn in_thirds(&self, name: &str) -> String {
        let third = |range| self.summarize(&format!("(0011)* {name} --range {range}"), b"");
        ["9..", "..5", "5..9"].map(third).concat()
    }

    fn refuses(&self, arguments: &str, stdin: impl AsRef<[u8]>, message: &str) {
        let (status, printed) = self.run(arguments, stdin);
        assert!(status == 2 && printed.contains(message), "{arguments}: {status}, {printed}");
    }
}

#[test]
fn a_range_a_part_and_a_pipe_give_the_same_line() {
    let folder = Folder::new();
    folder.write("part", &GOOD[3..9]);
    folder.write("piece", &GOOD[5..9]);
    let line = folder.summarize("(0011)* good --range 5..9", b"");
    for arguments in [
        "(0011)* part --offset 3 --length 12 --range 5..9",
        "(0011)* piece --offset 5 --length 12",
        "-e (0011)* - --range 5..9 --length 12 -j 2 --kernel portable",
    ] {
        assert_eq!(folder.summarize(arguments, &GOOD[5..9]), line);
    }
    assert_eq!(folder.summarize("(0011)*", GOOD), folder.summarize("(0011)* good", b""));
}

#[test]
fn join_gives_the_verdict_the_piece_and_the_offset() {
    let folder = Folder::new();
    assert_eq!(folder.run("join (0011)*", folder.in_thirds("good")), (0, "accepted\n".into()));

    folder.write("lines", folder.in_thirds("bad"));
    let rejected = |arguments: &str, expected: &str| {
        let outcome = folder.run(&format!("join (0011)* lines {arguments}"), &BAD[5..9]);
        assert_eq!(outcome, (1, format!("{expected}\n")));
    };
    rejected("lines", "rejected: the first error is in the piece 5..9");
    rejected("--input bad", "rejected: the first error is at offset 7, in the piece 5..9");
    rejected(
        "--json --piece -",
        r#"{"accepted":false,"bytes":12,"error":{"offset":7,"piece":{"start":5,"end":9}}}"#,
    );
    let piped = folder.run("join (0011)* lines --input -", BAD);
    assert_eq!(piped, folder.run("join (0011)* lines --input bad", ""));
    folder.refuses("join (0011)* lines --input good", "", "not the bytes");
    folder.refuses("join (0011)* lines --input lines", "", "the summaries are of 12");

    let short = folder.run("join (0011)*", folder.summarize("(0011)*", b"001"));
    assert_eq!(short.1, "rejected: the input stops too early, at offset 3, in the piece 0..3\n");
}

#[test]
fn a_closed_pipe_does_not_turn_a_rejection_into_success() {
    let folder = Folder::new();
    folder.write("lines", folder.in_thirds("bad"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut join = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    let output =
        join.args(["join", "(0011)*", "lines"]).current_dir(&folder.0).stdout(writer).output();
    let output = output.unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn bytes_are_exact_and_a_file_may_be_empty() {
    let folder = Folder::new();
    folder.write("empty", "");
    assert_eq!(folder.run("join (0011)*", folder.summarize("(0011)*", b"0011\n")).0, 1);
    assert_eq!(folder.run("join (0011)*", folder.summarize("(0011)* empty --range 0..", b"")).0, 0);
}

#[test]
fn summaries_may_be_saved_as_windows_saves_them() {
    let folder = Folder::new();
    let text = format!("\u{feff}{}", folder.in_thirds("good").replace('\n', " \r\n\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(folder.run("join (0011)*", text.repeat(2)).0, 0);
    assert_eq!(folder.run("join (0011)*", &utf16).0, 0);
    assert_eq!(folder.run("join (0011)*", &utf16[2..]).0, 0);
    assert_eq!(folder.run("join (0011)*", text.replace('\n', "")).0, 0);
}

#[test]
fn a_line_of_summaries_has_a_limit() {
    let folder = Folder::new();
    let line = folder.summarize("(0011)*", GOOD);
    // The language has five states.
    let padded = |len: usize| " ".repeat(len + 1 - line.len()) + &line;
    assert_eq!(folder.run("join (0011)*", padded((1 << 20) + 80)).0, 0);
    folder.refuses("join (0011)*", padded((1 << 20) + 81), "line 1: it is longer than 1048656");
    #[cfg(unix)]
    folder.refuses("join a /dev/zero", "", "the limit for a summary");
}

#[test]
fn an_archive_is_summarized_as_its_bytes_unless_its_name_says_otherwise() {
    let folder = Folder::new();
    // The text `0011`, as gzip writes it.
    let archive = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x33\x30\x30\x34\x04\0\xa5\xc5\x87\x62\x04\0\0\0";
    folder.write("word.gz", archive);
    assert_eq!(folder.summarize("(0011)* word.gz", b""), folder.summarize("(0011)*", b"0011"));
    let (status, printed) = folder.run("summarize (0011)*", archive);
    assert!(status == 0 && printed.contains(r#""length":24"#), "{printed}");
    assert!(printed.contains("gzip"), "{printed}");
}

#[test]
fn a_faulty_summary_is_named_by_file_and_line() {
    let folder = Folder::new();
    let lines = folder.in_thirds("good");
    folder.write("lines", lines.replace(r#""end":5"#, r#""end":4"#));
    folder.refuses("join (0011)* lines", "", "lines, line 2: the summary is damaged");
    folder.refuses("join (0011)+", &lines, "line 1: the summary of 9..12 is of another language");
    folder.refuses("join (0011)*", "", "no summaries");
    folder.refuses("join (0011)* --piece -", &lines, "both");
}

#[test]
fn a_piece_that_is_not_where_it_is_said_to_be_is_refused() {
    let folder = Folder::new();
    for (arguments, message) in [
        ("good --range 5..13", "not within 0..12"),
        ("good --range 13..", "not within 0..12"),
        ("good --range 2..6 --offset 3 --length 99", "not within 3..15"),
        ("good --length 11", "pass the --length"),
        ("good --offset 18446744073709551615 --length 12", "pass the --length"),
        ("good --range 9..5", "ends before it starts"),
        ("good --range 5", "START..END"),
        ("good bad", "one file"),
        ("good --mode reverse", "--mode"),
        ("missing", "missing: "),
        ("--range 0..12", "--length"),
        ("--range 0..11 --length 12", "more were given"),
        ("--range 0..13 --length 13", "only 12"),
    ] {
        folder.refuses(&format!("summarize (0011)* {arguments}"), GOOD, message);
    }
}

#[test]
fn a_preset_learns_once_and_never_from_a_piece() {
    let folder = Folder::new();
    folder.write("table", "a;b;c\n1;2;3\n4;5\n6;7\n");
    folder.refuses("summarize -p csv table --range 12..", "", "--learn");
    folder.refuses("join -p csv", "", "--learn");

    folder.refuses("summarize -p csv:columns=3 table", "", "-p csv:columns=3,delimiter=semicolon");
    let piped = "-p csv:columns=3 --range 0..12 --length 99";
    folder.refuses(&format!("summarize {piped}"), "a;b;c\n1;2;3\n", "delimiter=semicolon");
    assert_eq!(
        folder.summarize("-p csv:columns=3", b"a,b,c\n"),
        folder.summarize("-p csv:columns=3,delimiter=comma", b"a,b,c\n")
    );

    let full = folder.summarize("--learn -p csv table", b"");
    let full = full.trim();
    let lines = ["..12", "12.."]
        .map(|range| folder.summarize(&format!("-p {full} table --range {range}"), b""));
    let (status, verdict) = folder.run(&format!("join -p {full} --input table"), lines.concat());
    assert!(status == 1 && verdict.contains("at offset 15,"), "{verdict}");
}

#[test]
fn both_commands_say_what_one_automaton_leaves_unchecked() {
    let folder = Folder::new();
    let (status, printed) = folder.run("summarize -p fastq", "@r\nACGT\n+\nIII\n");
    assert!(status == 0 && printed.contains("warning: not checked"), "{printed}");
    let (status, printed) = folder.run("join -p fastq", printed.lines().next().unwrap());
    assert!(status == 0 && printed.contains("warning: not checked"), "{printed}");

    folder.write("schema.json", r#"{"fields": [{"name": "a"}, {"name": "b"}], "primaryKey": "a"}"#);
    let (status, printed) = folder.run("summarize --schema schema.json", "a,b\n1,2\n1,3\n");
    assert!(status == 0 && printed.contains("keys are not checked"), "{printed}");
    folder.refuses("summarize --schema schema.json", "a;b\n1;2\n", "--learn -p csv");
}
