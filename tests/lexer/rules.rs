//! Rules files, and the rules that are refused or warned of.

use dual_dfa::ErrorKind;
use dual_dfa::lexer::Lexer;

fn tokens(rules: impl AsRef<[u8]>, text: &str) -> Vec<String> {
    let lexer = Lexer::from_rules(rules).unwrap();
    let tokens = lexer.tokenize(text.as_bytes()).map(Result::unwrap);
    tokens.map(|token| format!("{}:{}", lexer.name(token.rule), &text[token.range()])).collect()
}

#[test]
fn comments_and_blanks() {
    let rules = "# first\n\n  # indented\n\
                 \tnumber\t[0-9]+   # after a pattern # twice\n\
                 hash #!\n\
                 class x[ #]+  #tight\n\
                 escaped y\\ #\n\
                 words go to \n\
                 equals =  # not a separator\n\
                 blank \\ \n";
    assert_eq!(
        tokens(rules, "12#!x #y #go to= "),
        ["number:12", "hash:#!", "class:x #", "escaped:y #", "words:go to", "equals:=", "blank: "]
    );
}

#[test]
fn rules_as_editors_save_them() {
    let rules = "word [a-zé]+\r\n_blank [ ]\r\n";
    let utf16: Vec<u8> =
        format!("\u{FEFF}{rules}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = rules.chars().map(|c| c as u8).collect();
    for file in [rules.as_bytes(), format!("\u{FEFF}{rules}").as_bytes(), &utf16, &latin1] {
        assert_eq!(tokens(file, "un café"), ["word:un", "word:café"]);
    }
    assert!(Lexer::from_rules(latin1).unwrap().warnings()[0].contains("Windows-1252"));
}

#[test]
fn faults_name_the_line_and_the_cause() {
    for (rules, kind, message) in [
        ("# nothing", ErrorKind::Format, "there are no rules"),
        ("a a\nlonely", ErrorKind::Format, "line 2: `lonely` has no pattern"),
        ("n = [0-9]+", ErrorKind::Format, "line 1: only blanks go between"),
        ("\x1B a", ErrorKind::Format, "line 1: the name \"\\u{1b}\" holds a control"),
        ("a a\n\nb (b", ErrorKind::Pattern, "line 3: rule `b`: "),
        ("a a*", ErrorKind::Pattern, "line 1: rule `a` matches the empty word"),
        ("a [a&&b]|b?", ErrorKind::Pattern, "line 1: rule `a` matches the empty word"),
        ("a (?m)^a", ErrorKind::Pattern, "line 1: rule `a` has an assertion"),
        (r"c /\*.*?\*/", ErrorKind::Pattern, "line 1: rule `c` has a lazy repetition"),
        ("a [ab]*a[ab]{20}", ErrorKind::Limit, "the DFA of the rules does not fit"),
    ] {
        let error = Lexer::builder().size_limit(64 << 10).build_from_rules(rules).unwrap_err();
        assert!(error.to_string().starts_with(message), "{rules:?} gives {error}");
        assert_eq!(error.kind(), kind, "{rules:?}");
    }
}

#[test]
fn rules_that_never_win() {
    let lexer = Lexer::from_rules("_a a+\nb b+\nboth aa|bb\nmore a|c\nnone [a&&b]").unwrap();
    assert_eq!(
        lexer.warnings(),
        [
            "line 3: rule `both` can never win: all that it matches goes to the earlier `_a` or `b`",
            "line 5: rule `none` can never win: it matches nothing",
        ]
    );
}

#[test]
fn rules_that_match_nothing_or_everything() {
    let nothing = Lexer::new([("none", "[a&&b]")]).unwrap();
    assert!(matches!(nothing.tokenize(b"ab").collect::<Vec<_>>()[..], [Err(_)]));
    assert_eq!(tokens("all (?s-u).+", "a\nb"), ["all:a\nb"]);
}

#[test]
fn the_samples_draw_no_warning() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/rules")).unwrap();
    let lexers =
        folder.map(|entry| Lexer::from_rules(std::fs::read(entry.unwrap().path()).unwrap()));
    let warnings: Vec<usize> = lexers.map(|lexer| lexer.unwrap().warnings().len()).collect();
    assert_eq!(warnings, [0; 4]);
}
