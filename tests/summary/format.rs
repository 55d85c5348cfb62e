//! Version 1 of the stored format.

use dual_dfa::ErrorKind;
use dual_dfa::summary::Summary;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::{summarize, summarizer};

/// Pieces of `0011` five times over, for `(0011)*`. It was computed from the format's definition,
/// not by this crate. Never write it again: every release must read it.
const STORED: &str = include_str!("version-1.jsonl");

fn first_line() -> &'static str {
    STORED.lines().next().unwrap()
}

fn refusal(line: &str) -> String {
    let error = line.parse::<Summary>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Format);
    error.to_string()
}

/// The first line with other values and a checksum that fits them.
fn forged(start: u64, end: u64, length: u64, map: &str) -> String {
    let fingerprint = summarizer("(0011)*").fingerprint().to_owned();
    let digest = Sha256::digest(format!("1 {fingerprint} {start} {end} {length} {map}"));
    let check: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!(
        r#"{{"version":1,"fingerprint":"{fingerprint}","start":{start},"end":{end},
            "length":{length},"map":[{map}],"check":"{check}"}}"#
    )
}

#[test]
fn the_stored_file_is_read_and_written_to_the_byte() {
    let summarizer = summarizer("(0011)*");
    let stored: Vec<Summary> = STORED.lines().map(|line| line.parse().unwrap()).collect();
    assert!(summarizer.join(&stored).unwrap().is_accepted());
    for (summary, line) in stored.iter().zip(STORED.lines()) {
        assert_eq!(summarize(&summarizer, &b"0011".repeat(5), summary.range()).to_string(), line);
    }
}

#[test]
fn the_fingerprint_is_of_the_language_not_of_the_pattern() {
    let of = |pattern: &str| summarizer(pattern).fingerprint().to_owned();
    assert_eq!(of("(0011)*"), of("|00(1100)*11"));
    let different = ["(0011)*", "(0011)+", "(0022)*", "(1100)*", "", "[a&&b]", "(?s-u).*"].map(of);
    assert_eq!(std::collections::HashSet::from(different.clone()).len(), different.len());
}

#[test]
fn no_change_of_one_character_goes_unnoticed() {
    let line = first_line();
    for at in 0..line.len() {
        let (before, after) = (&line[..at], &line[at + 1..]);
        refusal(before);
        refusal(&format!("{before}{after}"));
        for other in (' '..='~').filter(|&other| !line[at..].starts_with(other)) {
            refusal(&format!("{before}{other}{after}"));
        }
    }
}

#[test]
fn a_line_may_be_spelled_again() {
    let fields: Map<String, Value> = serde_json::from_str(first_line()).unwrap();
    let turned: Map<String, Value> = fields.into_iter().rev().collect();
    let spelled = serde_json::to_string_pretty(&turned).unwrap();
    assert_eq!(spelled.parse::<Summary>().unwrap().to_string(), first_line());
}

#[test]
fn each_fault_is_named() {
    let line = first_line();
    for (line, fault) in [
        (line.replace(r#""end":8"#, r#""end":9"#), "checksum"),
        (r#"{"version":2,"anything":[]}"#.to_owned(), "unknown version 2"),
        (line.replace(r#""end":8,"#, ""), r#"no "end""#),
        (line.replace('}', r#","note":1}"#), r#"unknown field "note""#),
        (line[..90].to_owned(), "cut short"),
        (line.repeat(2), "not one JSON object"),
        ("[".repeat(100_000), "not one JSON object"),
        (forged(0, 1, 1, "0,1,2,3,5"), r#""map" is not valid"#),
        (forged(2, 1, 5, "0,1,2,3,4"), "range"),
        (forged(0, 6, 5, "0,1,2,3,4"), "range"),
    ] {
        assert!(refusal(&line).contains(fault), "{}", refusal(&line));
    }
    let short: Summary = forged(0, 1, 1, "0,1").parse().unwrap();
    let error = summarizer("(0011)*").join([&short]).unwrap_err();
    assert!(error.to_string().contains("maps 2 states"));
}

#[test]
fn offsets_take_all_64_bits() {
    let end = u64::MAX;
    let summarizer = summarizer("(0011)*");
    let summaries = [
        forged(0, end - 4, end, "0,1,1,1,1").parse().unwrap(),
        summarizer.summarize(&b"0010"[..], end - 4..end, end).unwrap().to_string().parse().unwrap(),
    ];
    assert_eq!(summarizer.join(&summaries).unwrap().locate(&b"0010"[..]).unwrap(), Some(end - 1));
}
