//! A field's `pattern`, in the syntaxes that authors use.

use dual_dfa::ErrorKind;
use dual_dfa::schema::Schema;
use fastrand::Rng;
use serde_json::json;

use crate::{assert_judges, field};

fn properties(pattern: &str) -> String {
    format!("type: string, missingValues: [], constraints: {{pattern: {}}}", json!(pattern))
}

#[test]
fn a_pattern_matches_the_whole_value() {
    let cases: [(&str, &[&str], &[&str]); 22] = [
        ("a|b", &["a", "b"], &["ax", "xb", "a\n"]),
        ("^a.*$", &["apple"], &["orange"]),
        (r"^([013-9]\d|2[AB1-9])\d{3}$", &["2A004", "75114"], &["20004"]),
        (r"(?:(?:^|,)(^[A-Z]{2}\d$|Non concerné))+$", &["FR1", "Non concerné"], &["FR1,FR2"]),
        (r"(.*?)((\d{2}:\d{2})-(\d{2}:\d{2})|24/7)(.*?)", &["Mo 08:00-12:00", "24/7"], &["Mo"]),
        (r"^[a-z\-\'\s\u00C0-\u00FF]+$", &["l'été indien"], &["œ"]),
        (r"^(\d+|N\/A)$", &["N/A", "290"], &["NA"]),
        (r"[\w-.]+\@\<\é\>", &["a-b.c@<é>"], &["a,b@<é>"]),
        (r"[+-\d]+[a-c-e]", &["+-1-", "1e"], &[",e", "1d"]),
        (r"[][&&~~^]+", &["][&~^"], &["a"]),
        (r"[\x41-\x43-z]", &["B", "-", "z"], &["D"]),
        ("a{,2}b{x}{", &["b{x}{", "aab{x}{"], &["aaab{x}{"]),
        ("[a-z-[aeiou]]+", &["xyz"], &["xaz", "-"]),
        ("[^a-z-[0-9]]", &["A"], &["a", "5"]),
        (r"\i\c*", &["xs:é-1"], &["1a"]),
        (r"\p{IsBasicLatin}+\p{Lu}\P{L}", &["abÉ1"], &["éÉ1"]),
        (r"[[:alpha:]_]+\Z", &["a_b"], &["a1"]),
        (r"^(?!0{3})(?!.*9$)\d{3}$", &["001"], &["000", "129"]),
        (r"(?=.*[A-Z])(?=.*\d)\w{4,}", &["abC1"], &["abc1", "abCd"]),
        ("(?i)été", &["ÉTÉ"], &["ete"]),
        (r"\w{1,5000}", &["Ωμέγα東京"], &["a b"]),
        ("", &[""], &["a"]),
    ];
    for (pattern, sound, bad) in cases {
        assert_judges(&properties(pattern), sound, bad);
    }
}

#[test]
fn what_no_automaton_can_match_is_an_error() {
    let error = |pattern: &str| {
        Schema::parse(format!("fields: [{{name: x, {}}}]", properties(pattern))).unwrap_err()
    };
    for pattern in [r"(a)\1", "a(?!b)", "(?<=a)b", "(?!a)b|c", "(?!a", "(?!a)b)", "(a", "[a", r"a\"]
    {
        let error = error(pattern);
        assert_eq!(error.kind(), ErrorKind::Pattern, "{pattern}");
        assert!(error.to_string().starts_with(r#"1:76: field "x": in its pattern, "#), "{error}");
        assert!(!error.to_string().contains("--"), "{error}");
    }
    assert_eq!(error("((a{1000}){1000}){1000}").kind(), ErrorKind::Limit);
}

fn random_pattern(rng: &mut Rng, depth: u32) -> String {
    let atoms = ["a", "é", "東", ".", r"\w", r"\d", r"\S", "[^a]", "[a-ÿ]", r"[^\Wé]", "^", "$"];
    let inner = |rng: &mut Rng| random_pattern(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.u8(..5) } {
        0 => rng.choice(atoms).unwrap().to_owned(),
        1 => format!("({}|{})", inner(rng), inner(rng)),
        2 => format!("({}){}", inner(rng), rng.choice(["*", "+?", "?", "{1,2}"]).unwrap()),
        _ => inner(rng) + &inner(rng),
    }
}

#[test]
fn the_judge_agrees_with_the_regex_crate() {
    let rng = &mut Rng::with_seed(3);
    let mut matches = 0;
    for _ in 0..60 {
        let pattern = random_pattern(rng, 3);
        let field = field(&properties(&pattern));
        let oracle = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        for _ in 0..100 {
            let chars = ['a', 'é', '東', '1', '٣', ' ', '€', 'ÿ', 'Ā', '\n', '😀'];
            let text: String = (0..rng.usize(..4)).map(|_| rng.choice(chars).unwrap()).collect();
            assert_eq!(field.check(&text).is_ok(), oracle.is_match(&text), "{pattern} {text:?}");
            matches += usize::from(oracle.is_match(&text));
        }
    }
    assert!(matches > 300);
}

#[test]
fn a_pattern_may_tell_hundreds_of_characters_apart() {
    let words: Vec<String> = ('\u{4e00}'..'\u{4f00}').map(|c| format!("{c}{c}")).collect();
    assert_judges(&properties(&words.join("|")), &[&words[200]], &["\u{4e00}\u{4e01}"]);
}
