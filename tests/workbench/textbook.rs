//! Textbook notation.

use dual_dfa::Language;
use dual_dfa::format::display::Comparison;
use dual_dfa::language::Expr;
use dual_dfa::language::textbook::{parse, parse_jflap};
use regex_syntax::hir::Hir;

use crate::LIMIT;

#[track_caller]
fn assert_means(hir: dual_dfa::Result<Hir>, pattern: &str) {
    let found = Language::from_expr(Expr::Pattern(hir.unwrap()));
    let comparison = Comparison::new(&found, &Language::pattern(pattern).unwrap(), LIMIT).unwrap();
    assert_eq!(comparison.only_in, [None, None], "{pattern}");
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
        assert_means(parse(text, false), pattern);
    }
    assert_means(parse("a+é", true), "[aAéÉ]");
    assert_means(parse_jflap("(a+!)b*[?^"), r"a?b*\[\?\^");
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
        let error = parse(text, false).unwrap_err().to_string();
        assert!(
            error.contains(message) && error.contains(&format!("character {place}")),
            "{text}: {error}"
        );
    }
    assert!(parse(&("(".repeat(5000) + "a" + &")".repeat(5000)), false).is_err());
}
