//! What passes a limit is refused by its name, and nothing ordinary does.

use dual_dfa::{Error, ErrorKind, Language, PatternParser, Scanner, Syntax};

use crate::{accepts, dfa_of};

fn assert_names(error: Error, limit: &str) {
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.to_string().contains(limit), "{error}");
}

#[test]
fn nested_counts_pass_the_nfa_limit_whatever_the_size_limit() {
    for pattern in ["((a{999}){999}){999}", "a{4294967295}"] {
        let language = Language::pattern(pattern).unwrap();
        let built = Scanner::builder().size_limit(usize::MAX).build(&language);
        assert_names(built.unwrap_err(), "NFA limit");
    }
}

#[test]
fn deep_patterns_compile_up_to_the_nesting_limit() {
    let nested = |depth: usize, end: &str| "(".repeat(depth) + "a" + &end.repeat(depth);
    assert_names(Language::pattern(&nested(5000, ")")).unwrap_err(), "nesting limit");
    assert!(accepts(&dfa_of(&Language::pattern(&nested(250, ")")).unwrap()), "a"));
    let repeats = "a".to_owned() + &"{1,}".repeat(250);
    assert!(accepts(&dfa_of(&Language::pattern(&repeats).unwrap()), "aaa"));
}

#[test]
fn costly_patterns_are_refused_before_they_are_translated() {
    assert_names(Language::pattern(&"a?".repeat(2 << 20)).unwrap_err(), "parse limit");
    assert_names(Language::pattern(&r"\w".repeat(50_000)).unwrap_err(), "parse limit");
    let parser = |ignore_case: bool| PatternParser::new(Syntax::Regex).ignore_case(ignore_case);
    assert_names(parser(true).parse(&r"[\s\S]".repeat(400)).unwrap_err(), "parse limit");
    assert!(parser(false).parse(&r"[\s\S]".repeat(400)).is_ok());
}

#[test]
fn deep_and_wide_combinations_are_refused_and_dropped_safely() {
    let word = || Language::literal("a");
    let chain = |depth: usize| (0..depth).fold(word(), |all, _| all.and(word()));
    assert!(accepts(&dfa_of(&chain(200)), "a"));
    assert_names(Scanner::new(&chain(100_000)).unwrap_err(), "depth limit");
    assert_names(Scanner::new(&chain(201).anywhere()).unwrap_err(), "depth limit");

    let doubled = (0..100).fold(word(), |all, _| Language::union([all.clone(), all]));
    assert_names(Scanner::new(&doubled).unwrap_err(), "parts limit");
}

#[test]
fn long_runs_of_unicode_classes_are_ordinary() {
    let scanner = Scanner::from_pattern(r"\w{100}").unwrap();
    assert!(scanner.accepts("aé".repeat(50).as_bytes()));
    assert!(!scanner.accepts("é".repeat(50).as_bytes()));
}
