//! Shell patterns against a backtracking matcher.

use dual_dfa::{ErrorKind, Language, PatternParser, Syntax};

use crate::{accepts, dfa_of, words};

fn naive(glob: &[u8], name: &[u8]) -> bool {
    let one = |is_member: &dyn Fn(u8) -> bool, rest: &[u8]| {
        name.split_first().is_some_and(|(&first, name)| is_member(first) && naive(rest, name))
    };
    match glob {
        [] => name.is_empty(),
        [b'*', rest @ ..] => (0..=name.len()).any(|cut| naive(rest, &name[cut..])),
        [b'?', rest @ ..] => one(&|_| true, rest),
        [b'[', inner @ ..] => {
            let members = inner.strip_prefix(b"!").unwrap_or(inner);
            let is_negated = members.len() < inner.len();
            match (1..members.len()).find(|&at| members[at] == b']') {
                Some(end) => {
                    one(&|byte| members[..end].contains(&byte) != is_negated, &members[end + 1..])
                }
                None => one(&|byte| byte == b'[', inner),
            }
        }
        [first, rest @ ..] => one(&|byte| byte == *first, rest),
    }
}

#[test]
fn all_short_globs_agree_with_a_backtracking_matcher() {
    let names = words(&["a", "[", "]", "!"], 3);
    for glob in words(&["a", "*", "?", "[", "]", "!"], 4) {
        let text = str::from_utf8(&glob).unwrap();
        let dfa = dfa_of(&Language::glob(text).unwrap());
        for name in &names {
            assert_eq!(accepts(&dfa, name), naive(&glob, name), "{text} {}", name.escape_ascii());
        }
    }
}

#[test]
fn ranges_classes_braces_and_escapes() {
    let cases: [(&str, &[&str], &[&str]); 12] = [
        ("dfa??.*", &["dfa01.c", "dfaéü."], &["dfa1.c", "dfaé.c", "dfa01"]),
        ("[a-c-]", &["b", "-"], &["d"]),
        ("[^a-c]", &["d", "é"], &["a", ""]),
        ("[[:digit:]x]", &["7", "x"], &["d", ":"]),
        (r"[a\]&&~]", &["]", "&", "a"], &["\\"]),
        (r"\*\[a]\", &[r"*[a]\"], &["a"]),
        ("*.{c,h,r{s,b}}", &["a.c", "a.rb", ".h"], &["a.r", "a.{c"]),
        ("a{,.bak}", &["a", "a.bak"], &["a,"]),
        ("{a}{b,c", &["{a}{b,c"], &["ab"]),
        ("(a|b)+$", &["(a|b)+$"], &["a"]),
        ("*.rs", &["src/lib.rs", "a\nb.rs"], &["a.rs/b"]),
        ("src/**/*.rs", &["src/a.rs", "src/b/c/a.rs"], &["srca.rs"]),
    ];
    for (glob, accepted, rejected) in cases {
        let dfa = dfa_of(&Language::glob(glob).unwrap());
        accepted.iter().for_each(|name| assert!(accepts(&dfa, name), "{glob} {name}"));
        rejected.iter().for_each(|name| assert!(!accepts(&dfa, name), "{glob} {name}"));
    }
    assert!(accepts(&dfa_of(&Language::glob("*.txt").unwrap()), b"caf\xE9.txt"));
}

#[test]
fn wildcards_can_ignore_case_and_stop_at_line_ends() {
    let parser = PatternParser::new(Syntax::Glob).ignore_case(true);
    let dfa = dfa_of(&parser.wildcards_match_line_ends(false).parse("a*?[!b]").unwrap());
    assert!(accepts(&dfa, "Axyz"));
    for name in ["axyB", "a\nyz", "a\rz", "ay\n"] {
        assert!(!accepts(&dfa, name), "{name:?}");
    }
}

#[test]
fn a_malformed_class_is_shown() {
    for (glob, start) in [
        ("x[z-a]", "the range runs backward, at character 3\n    x[z-a]\n      ^^^\n"),
        ("[[:letter:]]", "unknown class, at character 2"),
    ] {
        let error = Language::glob(glob).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Pattern);
        assert!(error.to_string().starts_with(start), "{error}");
    }
}
