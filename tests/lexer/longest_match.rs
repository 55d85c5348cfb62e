//! Every way to run the lexer, against the definition of the longest match.

use std::io::{self, Read, Write};

use dual_dfa::lexer::{Lexer, LexerBuilder, TokenError, Tokens};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use regex::bytes::Regex;

/// Each token's rule, start and end, and the offset, line and column of text that is not a token.
type Outcome = (Vec<(usize, usize, usize)>, Option<(usize, usize, usize)>);
type Rules = Vec<(String, String)>;

/// Tries every rule on every end, the furthest first. No token is longer than `longest`.
fn brute_force(rules: &Rules, text: &[u8], longest: impl Fn(&[u8]) -> usize) -> Outcome {
    let whole =
        |(_, pattern): &(String, String)| Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap();
    let regexes: Vec<Regex> = rules.iter().map(whole).collect();
    let (mut tokens, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let winner =
            |end: usize| regexes.iter().position(|regex| regex.is_match(&text[start..end]));
        let mut ends = (start + 1..=start + longest(&text[start..])).rev();
        let Some((rule, end)) = ends.find_map(|end| Some((winner(end)?, end))) else {
            let before = String::from_utf8_lossy(&text[..start]);
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            return (tokens, Some((start, before.split('\n').count(), column)));
        };
        if !rules[rule].0.starts_with('_') {
            tokens.push((rule, start, end));
        }
        start = end;
    }
    (tokens, None)
}

/// Also checks the text that `tokens` gives for each token.
fn outcome(mut tokens: Tokens<'_>, text: &[u8]) -> Outcome {
    let mut found = Vec::new();
    while let Some(token) = tokens.next() {
        match token {
            Ok(token) => {
                assert_eq!(tokens.text(token.start..token.end).unwrap(), &text[token.range()]);
                found.push((token.rule, token.start as usize, token.end as usize));
            }
            Err(TokenError::Unmatched { offset, line, column, .. }) => {
                assert_eq!(tokens.text(offset..u64::MAX).unwrap(), &text[offset as usize..]);
                assert!(tokens.next().is_none());
                return (found, Some((offset as usize, line as usize, column as usize)));
            }
            Err(error) => panic!("{error}"),
        }
    }
    (found, None)
}

fn file_of(text: &[u8]) -> std::fs::File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(text).unwrap();
    file
}

fn check(builder: LexerBuilder, rules: &Rules, text: &[u8], expected: &Outcome) {
    let build = |threads: usize| builder.clone().threads(threads).build(rules.clone()).unwrap();
    let (one, two) = (build(1), build(2));
    assert!(outcome(one.tokenize(text), text) == *expected, "one thread, {rules:?}");
    assert!(outcome(one.tokenize_reader(text), text) == *expected, "reader, {rules:?}");
    let file = file_of(text);
    assert!(outcome(two.tokenize_file(&file).unwrap(), text) == *expected, "file, {rules:?}");
}

/// Names the patterns; the one numbered `skipped` is skipped.
fn named(patterns: impl IntoIterator<Item = impl ToString>, skipped: usize) -> Rules {
    let name = |number: usize| format!("{}{number}", if number == skipped { "_" } else { "r" });
    patterns.into_iter().enumerate().map(|(n, pattern)| (name(n), pattern.to_string())).collect()
}

fn random_text(seed: u64, len: usize, pieces: &[&str]) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).flat_map(|_| pieces[random.usize(..pieces.len())].bytes()).collect()
}

/// For rules that take a line end only by itself.
fn rest_of_line(text: &[u8]) -> usize {
    text.iter().position(|&byte| byte == b'\n').unwrap_or(text.len()).max(1)
}

fn pattern() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["a", "b", "c", "é", "[ab]", "[^a]", r"\n"][..]);
    let any = leaf.prop_map(String::from).prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
            (inner, prop::sample::select(&["*", "+", "?", "{2}"][..]))
                .prop_map(|(inner, times)| format!("({inner}){times}")),
        ]
    });
    any.prop_filter("not empty", |pattern| !Regex::new(pattern).unwrap().is_match(b""))
}

proptest! {
    #![proptest_config(Config {
        cases: 300, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn random_rules_on_random_text(
        mut patterns in prop::collection::vec(pattern(), 1..5),
        has_catch_all in prop::bool::weighted(0.8),
        skipped in 0..8usize,
        text in "[aaabbcé\n]{0,70}",
        block_size in 1..24usize,
    ) {
        patterns.extend(has_catch_all.then(|| "(?s).".to_owned()));
        let rules = named(patterns, skipped);
        let expected = brute_force(&rules, text.as_bytes(), <[u8]>::len);
        check(Lexer::builder().block_size(block_size), &rules, text.as_bytes(), &expected);
    }
}

#[test]
fn every_short_word() {
    for patterns in [["a*b", "a", "bb"], ["a", "aba", "(ab)+b"], ["(aa)+b", "ab", "a"]] {
        let rules = named(patterns, 2);
        let lexer = Lexer::builder().threads(1).block_size(3).build(rules.clone()).unwrap();
        // The leading 1 of a number marks the length of its word.
        for number in 1..1u32 << 8 {
            let letter = |bit: u32| b'a' + (number >> bit & 1) as u8;
            let text: Vec<u8> = (0..number.ilog2()).map(letter).collect();
            let expected = brute_force(&rules, &text, <[u8]>::len);
            assert_eq!(outcome(lexer.tokenize(&text), &text), expected);
            assert_eq!(outcome(lexer.tokenize_reader(&text[..]), &text), expected);
        }
    }
}

#[test]
fn texts_long_enough_for_the_lanes() {
    let patterns = ["a*b", "a", "(ab)+c", "'[ab]*'", "[c']", r"\n"];
    let rules = named(patterns, 4);
    let mut text = random_text(1, 40_000, &["a", "aa", "b", "ab", "c", "'", "\n"]);
    text[50_000] = b'?';
    let expected = brute_force(&rules, &text, rest_of_line);
    assert_eq!(expected.1.map(|(offset, ..)| offset), Some(50_000));
    check(Lexer::builder(), &rules, &text, &expected);
    check(Lexer::builder().block_size(17_001), &rules, &text, &expected);
}

/// Whether a run of a's is one token depends on its parity and on its far end, so neither the
/// tail's runs nor the guesses of the lanes ever merge.
#[test]
fn tokens_that_depend_on_the_far_end() {
    let rules = named(["(aa)*b", "aaa", "a"], 9);
    for len in [60_000, 60_001, 60_002] {
        let run = vec![b'a'; len];
        let threes = (0..len / 3).map(|n| (1, 3 * n, 3 * n + 3));
        let ones = (len / 3 * 3..len).map(|at| (2, at, at + 1));
        let without_b = (threes.chain(ones).collect(), None);
        let with_b = match len % 2 {
            0 => (vec![(0, 0, len + 1)], None),
            _ => (vec![(1, 0, 3), (0, 3, len + 1)], None),
        };
        for block_size in [1_000, 17_001] {
            let builder = Lexer::builder().block_size(block_size);
            check(builder.clone(), &rules, &run, &without_b);
            check(builder, &rules, &[&run[..], b"b"].concat(), &with_b);
        }
    }
}

/// Backing up in full would take 10¹¹ steps.
#[test]
fn the_quadratic_case_ends() {
    let text = vec![b'a'; 500_000];
    let expected = ((0..text.len()).map(|at| (1, at, at + 1)).collect(), None);
    check(Lexer::builder().block_size(50_000), &named(["a*b", "a"], 9), &text, &expected);
}

#[test]
fn a_reverse_dfa_that_does_not_fit() {
    let rules = named(["[ab]{20}a[ab]*", "[ab]", r"\n"], 2);
    let builder = Lexer::builder().size_limit(64 << 10).block_size(100);
    assert!(!builder.build(rules.clone()).unwrap().has_tail());
    assert!(builder.build(named(["[ab]{3}a[ab]*", "[ab]"], 2)).unwrap().has_tail());
    let mut text = random_text(2, 600, &["a", "bbb", "bbbbbbbbb", "ab", "bbbbbbbb", "\n"]);
    text.extend(b"ab?");
    let expected = brute_force(&rules, &text, rest_of_line);
    assert!(expected.0.iter().any(|&(rule, ..)| rule == 0));
    check(builder, &rules, &text, &expected);
}

/// Is interrupted once, gives its text, and then fails.
struct Failing(bool, &'static [u8]);

impl Read for Failing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Failing(false, _) => {
                self.0 = true;
                Err(io::ErrorKind::Interrupted.into())
            }
            Failing(_, []) => Err(io::Error::other("unplugged")),
            Failing(_, text) => text.read(buffer),
        }
    }
}

#[test]
fn a_read_error_comes_after_the_certain_tokens_and_ends_none() {
    let lexer = Lexer::new([("word", "[a-z]+"), ("_blank", " ")]).unwrap();
    let results = lexer.tokenize_reader(Failing(false, b"one two thr"));
    let results: Vec<_> =
        results.map(|r| r.map(|t| t.range()).map_err(|e| e.to_string())).collect();
    assert_eq!(results, [Ok(0..3), Ok(4..7), Err("unplugged".to_owned())]);
}

#[test]
fn a_file_that_shrinks_is_an_error() {
    let lexer = Lexer::builder().block_size(1000).build([("a", "a")]).unwrap();
    let file = file_of(&[b'a'; 100_000]);
    let mut tokens = lexer.tokenize_file(&file).unwrap();
    assert_eq!(tokens.next().unwrap().unwrap().range(), 0..1);
    file.set_len(50_000).unwrap();
    assert_eq!(
        tokens.last().unwrap().unwrap_err().to_string(),
        "the file shrank while it was read"
    );
}

#[test]
fn a_reader_forgets_old_text() {
    let lexer = Lexer::builder().block_size(16).build([("a", "a")]).unwrap();
    let mut tokens = lexer.tokenize_reader(io::repeat(b'a'));
    assert_eq!(tokens.nth(99).unwrap().unwrap().range(), 99..100);
    assert_eq!(tokens.text(0..1).unwrap_err().kind(), io::ErrorKind::InvalidInput);
}
