//! `dual-dfa tokenize`.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

const WORDS: &str = "word [a-zé]+\nend \\n\n_blank [ ]+\n";

fn command(folder: &Path, rules: &str) -> Command {
    std::fs::write(folder.join("rules"), rules).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    command.current_dir(folder).args(["tokenize", "rules"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The status, the output and the messages, which must be the same for a file and for a pipe.
fn tokenize(rules: &str, flags: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let (folder, input) = (tempfile::tempdir().unwrap(), input.as_ref());
    std::fs::write(folder.path().join("in"), input).unwrap();
    let [of_file, of_pipe] = ["in", "-"].map(|path| {
        let mut child = command(folder.path(), rules).arg(path).args(flags).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The program may be gone before it has read anything.
            scope.spawn(move || pipe.write_all(input).is_ok());
            child.wait_with_output().unwrap()
        });
        let messages = String::from_utf8(output.stderr).unwrap().replace("(standard input)", "in");
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap(), messages)
    });
    assert_eq!(of_file, of_pipe);
    of_file
}

fn printed(rules: &str, flags: &[&str], input: impl AsRef<[u8]>) -> String {
    let (status, output, messages) = tokenize(rules, flags, input);
    assert_eq!((status, &messages[..]), (0, ""));
    output
}

#[test]
fn tokens_and_counts() {
    assert_eq!(
        printed(WORDS, &[], "un café\n"),
        "0\t2\tword\tun\n3\t8\tword\tcafé\n8\t9\tend\t\\n\n"
    );
    assert_eq!(printed(WORDS, &[], ""), "");
    assert_eq!(printed(WORDS, &["--count"], "un café\n"), "3\n");
    assert_eq!(
        printed("x a\n_y b\nz c\nx d", &["--count", "--json"], "abda"),
        "{\"tokens\":3,\"names\":{\"x\":3,\"z\":0}}\n"
    );
}

#[test]
fn text_is_escaped() {
    let (rules, input) = ("\"all\" (?s-u).+", b"\t\r\\\"\x1B\xC2\x85\xFF.");
    assert_eq!(printed(rules, &[], input), "0\t9\t\"all\"\t\\t\\r\\\\\"\\x1B\\u{85}\\xFF.\n");
    let object: serde_json::Value =
        serde_json::from_str(&printed(rules, &["--json"], input)).unwrap();
    let text = "\t\r\\\"\x1B\u{85}\u{FFFD}.";
    assert_eq!(
        object,
        serde_json::json!({ "start": 0, "end": 9, "name": "\"all\"", "text": text })
    );
}

#[test]
fn a_long_token_is_not_cut_within_a_character() {
    let long = "a東🙂".repeat(40_000);
    assert!(printed("all .+", &[], format!("x{long}")) == format!("0\t320001\tall\tx{long}\n"));
}

#[test]
fn unmatched_text_is_placed() {
    let message = "dual-dfa: error: in:2:3: no rule matches `?b\\n`\n";
    let tokens = "0\t1\tword\ta\n1\t2\tend\t\\n\n2\t4\tword\té\n";
    assert_eq!(tokenize(WORDS, &[], "a\né ?b\nc"), (1, tokens.into(), message.into()));
    assert_eq!(tokenize(WORDS, &["--count"], "a\né ?b\nc"), (1, String::new(), message.into()));
    assert!(tokenize(WORDS, &[], b"caf\xE9").2.contains("--encoding"));
}

#[test]
fn faulty_rules() {
    let (status, output, message) = tokenize("a a\nb b*", &[], "a");
    assert_eq!((status, &output[..]), (2, ""));
    assert!(message.contains("rules: line 2: rule `b` matches the empty word"), "{message}");
    let (status, output, message) = tokenize("a [ab]\nb b", &[], "b");
    assert_eq!((status, &output[..]), (0, "0\t1\ta\tb\n"));
    assert!(message.contains("warning: rules: line 2: rule `b` can never win"), "{message}");
    let (status, _, message) = tokenize("a a{99}", &["--size-limit", "1K"], "a");
    assert!(status == 2 && message.ends_with("1 KiB; raise it with --size-limit\n"), "{message}");
}

#[test]
fn text_conventions() {
    assert_eq!(printed("a a", &[], "a\n"), "0\t1\ta\ta\n");
    assert_eq!(printed("a a", &[], "a\r\n"), "0\t1\ta\ta\n");
    assert_eq!(tokenize("a a", &[], "a\n\n").0, 1);
    assert_eq!(printed(WORDS, &[], "a\r\nb"), "0\t1\tword\ta\n1\t3\tend\t\\r\\n\n3\t4\tword\tb\n");
    assert_eq!(printed(WORDS, &[], "\u{FEFF}a"), "3\t4\tword\ta\n");
    assert_eq!(printed("mark \\u{FEFF}", &[], "\u{FEFF}"), "0\t3\tmark\t\u{FEFF}\n");
    assert_eq!(printed(WORDS, &[], b"\xFF\xFE\xE9\0"), "0\t2\tword\té\n");
    assert_eq!(printed(WORDS, &["--encoding", "latin1"], b"\xE9"), "0\t2\tword\té\n");
    for input in ["a\n", "\u{FEFF}a", "\r\nb"] {
        assert_eq!(tokenize("a a\nb \\nb", &["--exact"], input).0, 1, "{input:?}");
    }

    let lines = "line [^\\n]+\n_end \\n";
    assert_eq!(printed(lines, &[], "a\r\nb"), "0\t2\tline\ta\\r\n3\t4\tline\tb\n");
    assert_eq!(printed(lines, &["--crlf"], "a\r\nb"), "0\t1\tline\ta\n3\t4\tline\tb\n");
    assert!(tokenize("s '[^']*'\n_end \\n", &[], "''\r\n''").2.contains("--crlf"));
}

#[test]
fn tokens_come_while_the_pipe_is_open_and_a_closed_output_ends_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = command(folder.path(), WORDS).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(b"one tw").unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "0\t3\tword\tone");
    while pipe.write_all(&b"more ".repeat(1000)).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
