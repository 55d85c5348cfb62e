//! `dual-dfa filter` against GNU grep.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::program::{dir_with, filter, piped};

fn has_gnu_grep() -> bool {
    let version = Command::new("grep").arg("--version").output();
    let found = version.is_ok_and(|output| output.stdout.starts_with(b"grep (GNU grep)"));
    if !found {
        assert!(std::env::var_os("DUAL_DFA_REQUIRE_TOOLS").is_none(), "GNU grep is required");
        eprintln!("skipped: GNU grep is not installed");
    }
    found
}

fn random_lines(rng: &mut Rng, bytes: usize) -> Vec<u8> {
    (0..bytes).map(|_| b"aaaabbbbcc 1\n\n\n\0"[rng.usize(..16)]).collect()
}

#[track_caller]
fn compare_with_grep(dir: &Path, args: &[&str], contains: bool, stdin: &[u8]) {
    let mut grep = Command::new("grep");
    grep.env("LC_ALL", if stdin.is_ascii() { "C" } else { "C.UTF-8" })
        .current_dir(dir)
        .arg(if contains { "-aE" } else { "-aEx" })
        .args(args);
    let theirs = piped(&mut grep, stdin);
    let ours =
        piped(filter(dir, args).arg(if contains { "--contains" } else { "-x" }).arg("-j3"), stdin);
    assert_eq!(ours.status.code(), theirs.status.code(), "{args:?}, contains: {contains}");
    assert!(ours.stdout == theirs.stdout, "{args:?}, contains: {contains}");
    let has_error = String::from_utf8_lossy(&ours.stderr).contains("error:");
    assert_eq!(has_error, !theirs.stderr.is_empty(), "{args:?}");
}

#[test]
fn random_flags_give_the_output_and_status_of_grep() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(1);
    let (one, two) = (random_lines(&mut rng, 900), random_lines(&mut rng, 300));
    let dir = dir_with(&[("one", &one), ("two", &two), ("empty", b""), ("open", b"\nab")]);
    let patterns = ["", "ab", "(a|b)*c?", "[a-c]{2,4}", "a+ ?1", "AB|cc", "zz", "^a", "b$", "^$"];
    let flags = "-v -v -c -n -n -b -H --no-filename -Z -i -m1 -m3 -l -L -q -s -z --label=in \
                 -E -o -o -w -A1 -A0 -B2 -C1 -C3 --no-group-separator --group-separator=+";
    let flags: Vec<&str> = flags.split(' ').collect();
    for _ in 0..200 {
        let pattern = patterns[rng.usize(..patterns.len())];
        let mut args: Vec<&str> =
            (0..rng.u8(..5)).map(|_| flags[rng.usize(..flags.len())]).collect();
        args.push(pattern);
        let names = ["one", "one", "two", "two", "empty", "open", "missing", "-"];
        args.extend(rng.choose_multiple(names, rng.clone().usize(..4)));
        // Given this, grep sees that nothing can be selected and reads no file.
        let reads_nothing = pattern.is_empty() && args.contains(&"-v");
        // With -x, -w and -o together, grep takes the line end into the match.
        let contains = rng.bool() || args.contains(&"-w") && args.contains(&"-o");
        if !reads_nothing {
            compare_with_grep(dir.path(), &args, contains, &two);
        }
    }
}

#[test]
fn a_file_of_many_blocks_with_long_lines_gives_the_output_of_grep() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(2);
    let long = b"ab".repeat(300_000);
    let text =
        [&random_lines(&mut rng, 300_000), &b"\n"[..], &long, b"\ncabcabc\n", &long].concat();
    let dir = dir_with(&[("big", &text)]);
    for (flags, pattern, contains) in [
        ("-nb", "(ab)*", false),
        ("-v", "(ab)*a", false),
        ("-n", "cabcab", true),
        ("-c", "b$", true),
        ("-nC2", "^cabcab", true),
        ("-bo", "(ab)+a|cc", true),
    ] {
        compare_with_grep(dir.path(), &[flags, pattern, "big"], contains, b"");
        compare_with_grep(dir.path(), &[flags, pattern], contains, &text);
    }
}

/// Assertions stand only at the ends, since grep's own two matchers disagree on those within.
#[test]
fn generated_patterns_give_the_matches_of_grep() {
    fn pattern(rng: &mut Rng, depth: u32) -> String {
        if depth == 0 {
            return rng
                .choice(["a", "b", "ab", "é", "[ab]", "[^a]", ".", " ", "1"])
                .unwrap()
                .into();
        }
        let (left, right) = (pattern(rng, depth - 1), pattern(rng, depth - 1));
        match rng.u8(..5) {
            0 | 1 => format!("({left}|{right})"),
            2 => format!("({left}){}{right}", rng.choice(["*", "+", "?", "{1,2}"]).unwrap()),
            _ => left + &right,
        }
    }
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(3);
    // Without a UTF-8 locale, grep takes é for two characters.
    let probe = piped(Command::new("grep").env("LC_ALL", "C.UTF-8").arg("^.$"), "é".as_bytes());
    let parts = ["a", "a", "b", "b", "ab", " ", " ", "1", "-", "\n", "é", "€"];
    let parts = &parts[..if probe.status.success() { 12 } else { 10 }];
    for _ in 0..100 {
        let text: String = (0..400).map(|_| *rng.choice(parts).unwrap()).collect();
        let flag = rng.choice(["-nbo", "-nbo", "-bow", "-nw", "-n", "-oi"]).unwrap();
        let start = rng.choice(["", "", "", "^", r"\b", r"\<", r"\B"]).unwrap();
        let end = rng.choice(["", "", "", "$", r"\b", r"\>", r"\B"]).unwrap();
        let depth = rng.u32(1..4);
        let pattern = format!("{start}{}{end}", pattern(&mut rng, depth));
        compare_with_grep(Path::new("."), &[flag, "-e", &pattern], true, text.as_bytes());
    }
}
