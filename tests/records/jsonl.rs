use dual_dfa::check::Cause::{Blank, Encoding, Length, Quote, Syntax};
use dual_dfa::check::Checker;
use dual_dfa::preset::Preset;
use dual_dfa::{Kernel, Language, Scanner};
use fastrand::Rng;
use serde_json::Value;

use crate::{advice, assert_faults, check, check_with};

fn value(rng: &mut Rng, depth: usize) -> String {
    let scalars = [
        "0",
        "-0.5",
        "12E-1",
        "3.25e+2",
        "true",
        "false",
        "null",
        r#""""#,
        r#""a\"\\\/\b\f\n\r\t""#,
        r#""\u00eA and a longer text""#,
        "\"é東😀\x7F\"",
    ];
    let space = ["", "", " ", "\t\r"][rng.usize(..4)];
    let members = |rng: &mut Rng, key: &str| {
        let members = (0..[0, 1, 1, 1, 1, 2][rng.usize(..6)]).map(|_| value(rng, depth + 1));
        members.map(|member| format!("{key}{member}")).collect::<Vec<String>>().join(",")
    };
    match rng.u8(if depth < 12 { 0..5 } else { 4..5 }) {
        0..2 => format!("[{space}{}]", members(rng, "")),
        2..4 => format!("{{{}{space}}}", members(rng, &format!("\"k\"{space}:"))),
        _ => format!("{space}{}{space}", scalars[rng.usize(..scalars.len())]),
    }
}

/// `None` where serde_json asks more than the RFC's grammar does.
fn is_json(line: &[u8]) -> Option<bool> {
    let Err(error) = serde_json::from_slice::<Value>(line) else { return Some(true) };
    let beyond = ["number out of range", "surrogate", "end of hex escape"];
    (!beyond.iter().any(|words| error.to_string().contains(words))).then_some(false)
}

#[test]
fn verdicts_are_those_of_serde_json() {
    let rng = &mut Rng::with_seed(1);
    let (mut text, mut bad) = (Vec::new(), Vec::new());
    for _ in 0..8000 {
        let mut line = value(rng, 0).into_bytes();
        for _ in 0..rng.usize(..3) {
            let (at, marks) = (rng.usize(..=line.len()), b"[]{},:\"\\ 0-.eu");
            let byte = if rng.bool() { marks[rng.usize(..marks.len())] } else { rng.u8(..) };
            let removed = at..line.len().min(at + rng.usize(..2));
            line.splice(removed, Some(byte).filter(|&byte| byte != b'\n' && rng.u8(..4) > 0));
        }
        let Some(is_sound) = is_json(&line) else { continue };
        let start = text.len() as u64;
        text.extend(line.into_iter().chain([b'\n']));
        bad.extend((!is_sound).then_some(start..text.len() as u64));
    }
    text.extend(b"1");
    assert!((2000..6000).contains(&bad.len()));
    // On so short a text, the automaton runs only if a kernel is named.
    for kernel in [Kernel::Auto, Kernel::Portable] {
        let builder = Checker::builder().scanner(Scanner::builder().kernel(kernel));
        let checker = builder.build("jsonl".parse::<Preset>().unwrap()).unwrap();
        assert!(check_with(&checker, &text).bad == bad, "{kernel}");
    }
}

#[test]
fn brackets_are_matched_up_to_the_depth_limit() {
    let nested = |pairs: usize| r#"[{"a":"#.repeat(pairs) + "1" + &"}]".repeat(pairs);
    assert!(check("jsonl", nested(5000)).report.is_accepted());
    for pairs in [3, 33, 5000] {
        let crossed = nested(pairs - 1);
        assert_eq!(check("jsonl", format!(r#"[{{"a":{crossed}]}}"#)).faults[0].cause(), Syntax);
    }
    let fault = &check("jsonl", format!("[{}]", nested(5000))).faults[0];
    assert_eq!(fault.cause(), Length);
    assert!(fault.message().contains("depth limit of 10000"));

    let language = Scanner::new(&Language::preset("jsonl").unwrap()).unwrap();
    assert!(language.accepts(nested(50).as_bytes()));
    assert!(!language.accepts(nested(8).trim_end_matches(']').as_bytes()));
}

#[test]
fn causes_are_in_the_terms_of_json() {
    assert_faults(
        "ndjson",
        &[
            (br#"{"a":1,}"#, (1, 8), Syntax, "a comma stands before the closing '}'"),
            (br#"{'a':1}"#, (1, 2), Syntax, "double quotes"),
            (br#"{"a" 1}"#, (1, 6), Syntax, "expected `:` after the key"),
            (br#"{"a":NaN}"#, (1, 6), Syntax, "no NaN"),
            (br#"{"a":[1}"#, (1, 8), Syntax, "`,` or `]`"),
            (br#"{}{}"#, (1, 3), Syntax, "a line of its own"),
            (br#"[01]"#, (1, 3), Syntax, "leading zero"),
            (br#"["C:\dir"]"#, (1, 6), Syntax, "after the backslash"),
            (b"[nul]", (1, 5), Syntax, "the word `null`"),
            (b"1\n[\"a\tb\"]\n", (2, 4), Syntax, "a tab in a string"),
            (b"{\"a\":[1,\r\n2\r\n", (1, 9), Syntax, "within an array, 2 levels deep"),
            (b"[\"ab\n", (1, 5), Quote, "within a string"),
            (b"\"caf\xE9\"\n", (1, 5), Encoding, "0xE9 is not UTF-8"),
            (b"1\n \n2\n", (2, 1), Blank, "blank line"),
        ],
    );
}

#[test]
fn what_the_grammar_allows_passes() {
    assert!(
        check("jsonl", "\u{FEFF}1e999\r\n\"\\uD800\"\n{\"a\":1,\"a\":2}\n\n \n")
            .report
            .is_accepted()
    );
}

#[test]
fn blank_lines_and_whole_documents_get_advice() {
    assert!(advice("jsonl", "{}\r{}\r").contains("lines end in CR alone"));
    assert!(advice("jsonl", "1\n\n2\n").contains("jsonl:blank=skip"));
    assert!(check("jsonl:blank=skip", "1\n\n2\n").report.is_accepted());
    assert!(advice("jsonl", "[\n  {\"a\": 1},\n  2\n]\n").contains("one JSON document"));
    assert_eq!(advice("jsonl", "{\"a\":\n{}\n{}\n"), "");
}

#[test]
fn a_line_without_end_is_given_up_at_its_first_fault() {
    let report = crate::checker("jsonl").check_reader(std::io::repeat(b'x')).unwrap();
    assert_eq!(report.rejection().map(|rejection| rejection.offset()), Some(0));
}
