//! Patterns that are made from automata: as a person would write them, or refused.

use dual_dfa::workbench::{Automaton, FileFormat};
use dual_dfa::{ErrorKind, Language};

/// By way of the minimal DFA, so that nothing is left of how `pattern` was written.
fn rewritten(pattern: &str, format: FileFormat) -> dual_dfa::Result<String> {
    let written = Automaton::of(&Language::pattern(pattern)?)?.write(format)?;
    Ok(written.text().trim_end().to_owned())
}

#[test]
fn the_languages_of_a_course_come_back_as_they_are_taught() {
    for (regex, textbook) in [
        ("01*|10*", "01*+10*"),
        ("[01]*111", "(0+1)*111"),
        ("[01]*001[01]*", "(0+1)*001(0+1)*"),
        ("[ab]*a[ab]{2}", "(a+b)*a(a+b)(a+b)"),
        ("(0011)*", "(0011)*"),
        ("(0|10*1)*", "(0+10*1)*"),
        ("a+b?", "aa*(ε+b)"),
        ("a{12}", "a^{12}"),
        (r"\(\.\+", r"\(\.\+"),
        ("()", "ε"),
        (r"[^\s\S]", "∅"),
    ] {
        assert_eq!(rewritten(regex, FileFormat::Regex).unwrap(), regex);
        assert_eq!(rewritten(regex, FileFormat::Textbook).unwrap(), textbook);
    }
    for regex in [r"[+\-]?[0-9]+(\.[0-9]+)?", r"\w+@.*", "a{0,900}", r"\n[ ]", "(?s:.)*main(?s:.)*"]
    {
        assert_eq!(rewritten(regex, FileFormat::Regex).unwrap(), regex);
    }
}

#[test]
fn what_textbooks_cannot_write_is_named() {
    for (pattern, label) in [("a.", r"[^\na]"), (r"\n", r"\n"), (r"(?-u)\xFF", r"\xFF")] {
        let error = rewritten(pattern, FileFormat::Textbook).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains(&label[..2]), "{error}");
    }
}

#[test]
fn a_pattern_that_would_be_huge_is_refused() {
    // Two shuffles of the states, which leave no structure to find.
    let arcs =
        (0..151).map(|q| format!("{q} {} a\n{q} {} b\n", (q * 7 + 1) % 151, (q * 38 + 5) % 151));
    let automaton = Automaton::read(String::from_iter(arcs) + "0\n").unwrap();
    let error = automaton.write(FileFormat::Regex).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("100000 bytes"));
}
