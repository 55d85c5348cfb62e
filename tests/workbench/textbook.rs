//! Textbook notation.

use dual_dfa::workbench::{Comparison, Relation};
use dual_dfa::{ErrorKind, Language, PatternParser, Syntax};

#[track_caller]
fn assert_means(found: dual_dfa::Result<Language>, pattern: &str) {
    let comparison = Comparison::of(&found.unwrap(), &Language::pattern(pattern).unwrap()).unwrap();
    assert_eq!(comparison.relation(), Relation::Equal, "{pattern}");
}

#[test]
fn each_operator_means_what_a_course_means() {
    for (text, pattern) in [
        ("01*+10*", "01*|10*"),
        ("(0 ∪ 1)* · 1 | 2", "[01]*1|2"),
        ("(a+ε)(b+λ)", "a?b?"),
        ("a∅+b", "b"),
        ("∅*", ""),
        ("()", ""),
        ("a**", "a*"),
        ("a⁺b^+c^*d^2e^{12}", "a+b+c*dde{12}"),
        ("a*⁺", "a*"),
        (r"1.5\+\ \ε!$", r"1\.5\+ ε!\$"),
    ] {
        assert_means(Language::textbook(text), pattern);
    }
    assert_means(PatternParser::new(Syntax::Textbook).ignore_case(true).parse("a+é"), "[aAéÉ]");
    assert_means(
        Language::automaton(
            "<structure><type>re</type><expression>(a+!)b*[?^</expression></structure>",
        ),
        r"a?b*\[\?\^",
    );
}

#[test]
fn an_error_names_the_place_and_the_cause() {
    for (text, place, message) in [
        ("é+", 2, "a union needs"),
        ("(a+)b", 3, "a union needs"),
        ("a++b", 3, "a union needs"),
        ("a(b", 2, "`(` is never closed"),
        ("a)", 2, "`)` closes nothing"),
        ("(*a)", 2, "`*` has nothing to repeat"),
        ("a?", 2, "`?` is not a textbook operator"),
        ("a^12", 2, "`^` takes"),
        ("a^{1", 2, "`^` takes"),
        (r"\d", 1, "`\\d` is regex syntax"),
        ("a\\", 2, "`\\` has no character"),
    ] {
        let error = Language::textbook(text).unwrap_err().to_string();
        assert!(
            error.contains(message) && error.contains(&format!("character {place}")),
            "{text}: {error}"
        );
    }
}

#[test]
fn the_nesting_error_quotes_what_was_typed() {
    let nested = |depth: usize| "(x+".repeat(depth) + "ε" + &")".repeat(depth);
    assert!(Language::textbook(&nested(100)).is_ok());
    for text in
        [nested(5000), "(".repeat(300) + "∅" + &")".repeat(300), "x".to_owned() + &"⁺".repeat(300)]
    {
        let error = Language::textbook(&text).unwrap_err();
        let message = error.to_string();
        assert!(error.kind() == ErrorKind::Limit && message.contains("nesting limit of 250"));
        assert!(
            text.contains(message.lines().nth(1).unwrap().trim_matches([' ', '…'])),
            "{message}"
        );
    }
}
