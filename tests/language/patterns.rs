//! Patterns against the `regex` crate, and what is said of those that are refused.

use dual_dfa::{ErrorKind, Language, PatternParser, Scanner, Syntax};
use regex::bytes::Regex;

use crate::{accepts, dfa_of, words};

const REPEATS: [&str; 6] = ["*", "+", "?", "{2}", "{0,2}", "{2,}"];

/// Every pattern of at most `size` atoms and operators.
fn patterns(atoms: &[&str], repeats: &[&str], size: usize) -> Vec<String> {
    let mut by_size: Vec<Vec<String>> = vec![vec![], atoms.iter().map(|&a| a.into()).collect()];
    for size in 2..=size {
        let mut all: Vec<String> = Vec::new();
        for inner in &by_size[size - 1] {
            all.extend(repeats.iter().map(|repeat| format!("(?:{inner}){repeat}")));
        }
        for split in 1..size - 1 {
            for left in &by_size[split] {
                for right in &by_size[size - 1 - split] {
                    all.extend([format!("{left}{right}"), format!("({left}|{right})")]);
                }
            }
        }
        by_size.push(all);
    }
    by_size.concat()
}

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

fn assert_agrees(name: &str, language: &Language, oracle: &Regex, words: &[Vec<u8>]) {
    let scanner = Scanner::new(language).unwrap();
    let lazy = Scanner::builder().size_limit(0).build(language).unwrap();
    for word in words {
        let (is_word, shown) = (oracle.is_match(word), word.escape_ascii());
        assert_eq!(accepts(scanner.obverse().unwrap(), word), is_word, "{name} on {shown}");
    }
    // A lazy scan finds the first error only in an NFA without useless states.
    for word in words.iter().step_by(5) {
        let places = [&scanner, &lazy].map(|scanner| {
            let mut stream = scanner.stream();
            (stream.feed(word), stream.position(), stream.is_accepted())
        });
        assert_eq!(places[0], places[1], "{name} on {}", word.escape_ascii());
    }
}

fn assert_both_ways(pattern: &str, words: &[Vec<u8>]) {
    let language = Language::pattern(pattern).unwrap();
    assert_agrees(pattern, &language, &whole(pattern), words);
    assert_agrees(pattern, &language.anywhere(), &Regex::new(pattern).unwrap(), words);
}

#[test]
fn all_small_patterns_agree_with_the_regex_crate() {
    let words = words(&["a", "b"], 5);
    let few_operators = patterns(&["a", "b", "", "[a&&b]", "[ab]"], &REPEATS, 3);
    for pattern in few_operators.iter().chain(&patterns(&["a", "b", ""], &["*", "?", "{1,2}"], 5)) {
        assert_agrees(pattern, &Language::pattern(pattern).unwrap(), &whole(pattern), &words);
    }
}

#[test]
fn all_pairs_of_assertions_agree_with_the_regex_crate() {
    let words = words(&["a", " ", "\n", "\r"], 3);
    let lines = ["^", "$", "(?m:^)", "(?m:$)", "(?mR:^)", "(?mR:$)"];
    let edges = [r"\b", r"\B", r"\<", r"\>", r"\b{start-half}", r"\b{end-half}"];
    let atoms = [&lines[..], &edges, &["a", r"\n", "(?s:.)", "(?s:.*)"]].concat();
    for pattern in patterns(&atoms, &["*"], 3) {
        assert_both_ways(&format!("(?-u){pattern}"), &words);
    }
}

#[test]
fn unicode_word_boundaries_agree_with_the_regex_crate() {
    let pieces = ["a", " ", "é", "€", "語", "𝐀"].map(str::as_bytes);
    let words = words(&[&pieces[..], &[b"\xE9", b"\xF0\x9D"]].concat(), 3);
    for pattern in
        r"\b \B \ba\b \Bé\B \<.\> .\b. \b{start-half}€\b{end-half} (?-u:\b)é\b".split(' ')
    {
        assert_both_ways(pattern, &words);
    }
}

#[test]
fn random_larger_patterns_agree_with_the_regex_crate() {
    fn random(rng: &mut fastrand::Rng, depth: usize) -> String {
        let atoms = ["a", "k", "ak", "é", "[^a]", ".", "(?i:k)", r"(?-u:\xC3)", "", "(?m:$)"];
        let mut parts = |glue: &str| {
            let parts: Vec<String> = (0..rng.usize(1..4)).map(|_| random(rng, depth - 1)).collect();
            format!("({})", parts.join(glue))
        };
        match depth {
            0 => atoms[rng.usize(..atoms.len())].to_owned(),
            1 | 3 => parts("|") + rng.choice(REPEATS).filter(|_| rng.bool()).unwrap_or(""),
            _ => parts(""),
        }
    }
    let words = words(&[&b"a"[..], b"k", "\u{212A}".as_bytes(), b"\xC3", b"\xA9", b"\n"], 3);
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..120 {
        assert_both_ways(&random(&mut rng, 2 + usize::from(round % 8 == 0)), &words);
    }
}

#[test]
fn unicode_classes_hold_exactly_their_characters() {
    for pattern in [r"\w", r"[^\p{Greek}\d]"] {
        let dfa = dfa_of(&Language::pattern(pattern).unwrap());
        let oracle = whole(pattern);
        for c in ('\0'..'\u{3100}').chain(('\u{3100}'..=char::MAX).step_by(61)) {
            let word = c.to_string();
            assert_eq!(accepts(&dfa, &word), oracle.is_match(word.as_bytes()), "{pattern} {c:?}");
        }
    }
}

#[test]
fn lists_of_words_agree_with_the_regex_crate_in_either_case() {
    let (list, probes) = (words(&["a", "K", "."], 3), words(&["A", "a", "K", "k", ".", "-"], 3));
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..40 {
        let chosen = (0..rng.usize(1..12)).map(|_| str::from_utf8(rng.choice(&list).unwrap()));
        let chosen: Vec<&str> = chosen.map(Result::unwrap).collect();
        let mut parser = PatternParser::new(Syntax::Literal).ignore_case(round % 2 == 0);
        let language = Language::union(chosen.iter().map(|word| parser.parse(word).unwrap()));
        let escaped: Vec<String> = chosen.iter().map(|word| regex::escape(word)).collect();
        let pattern = format!("(?{}:{})", if round % 2 == 0 { "i" } else { "" }, escaped.join("|"));
        assert_agrees(&pattern, &language, &whole(&pattern), &probes);
        assert_agrees(&pattern, &language.anywhere(), &Regex::new(&pattern).unwrap(), &probes);
    }
}

#[test]
fn combinations_mean_what_their_parts_say() {
    type Oracle = Box<dyn Fn(&[u8]) -> bool>;
    fn random(rng: &mut fastrand::Rng, depth: usize) -> (Language, Oracle) {
        if depth == 0 {
            let pattern = rng.choice(["a*", "ab?", "(ab|b)+", "[ab]{2}", "b", ""]).unwrap();
            let oracle = whole(pattern);
            return (Language::pattern(pattern).unwrap(), Box::new(move |w| oracle.is_match(w)));
        }
        let ((a, in_a), shallower) = (random(rng, depth - 1), rng.usize(..depth));
        let (b, in_b) = random(rng, shallower);
        match rng.usize(..5) {
            0 => (a.and(b), Box::new(move |w| in_a(w) && in_b(w))),
            1 => (a.and_not(b), Box::new(move |w| in_a(w) && !in_b(w))),
            2 => {
                let within = move |w: &[u8]| (0..=w.len()).any(|j| (0..=j).any(|i| in_a(&w[i..j])));
                (a.anywhere(), Box::new(within))
            }
            _ => {
                let union = Language::union([a, Language::union([]), b]);
                (union, Box::new(move |w| in_a(w) || in_b(w)))
            }
        }
    }
    let (words, mut rng) = (words(&["a", "b"], 4), fastrand::Rng::with_seed(3));
    for _ in 0..150 {
        let (language, oracle) = random(&mut rng, 3);
        let dfa = dfa_of(&language);
        for word in &words {
            assert_eq!(accepts(&dfa, word), oracle(word), "{language:?} on {word:?}");
        }
    }
}

fn refusal(pattern: &str) -> String {
    let error = Language::pattern(pattern).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Pattern, "{pattern}");
    error.to_string()
}

#[test]
fn a_refusal_shows_the_place() {
    let first_lines =
        |pattern: &str| refusal(pattern).lines().take(3).collect::<Vec<_>>().join("\n");
    assert_eq!(
        first_lines(r"(語)\1x"),
        "back-references are not supported, at character 4\n    (語)\\1x\n        ^^"
    );
    assert_eq!(
        first_lines("(?x)\n\ta)\n b"),
        "unopened group, at line 2, character 3\n    \\ta)\n       ^"
    );
    let (long, shown) = ("a".repeat(1000), "a".repeat(30));
    assert_eq!(
        first_lines(&format!("{long}){long}")),
        format!("unopened group, at character 1001\n    …{shown}){shown}…\n{:>36}", "^")
    );
}

#[test]
fn a_refusal_says_what_to_write_instead() {
    for (pattern, advice) in [
        (r"(a)\1", "spell out the cases"),
        (r"(?P<q>a)(?P=q)", "back-references"),
        (r"(?<q>a)\k<q>", "back-references"),
        (r"(?=.*\d).*", "--and"),
        (r"(?<=a)b", "--and"),
        (r"(?!a).*", "--not"),
        (r"(?<!a)b", "--not"),
        (r"a\Z", r"write \z"),
        (r"a\0", r"\x00"),
        (r"(?>a)", "a plain group"),
        (r"(?#note)", "(?x)"),
        ("*.txt", "-g"),
        ("a{,3}", "{0,3}"),
        (r#"\w{"a"}"#, r"write \{"),
        (r"[\w-.]", r"write \-"),
        (r"(?-u)[é]", "(?u:"),
    ] {
        assert!(refusal(pattern).contains(advice), "{pattern}: {}", refusal(pattern));
    }
}

#[test]
fn no_text_makes_the_parser_or_its_advice_panic() {
    let pieces = ["(", "(?", ")", "[", r"\", "{", "*", "é", "<", "!", "P", "b", "\n"];
    for text in words(&pieces, 4) {
        let text = str::from_utf8(&text).unwrap();
        let is_valid = regex_syntax::ParserBuilder::new().utf8(false).build().parse(text).is_ok();
        assert_eq!(Language::pattern(text).is_ok(), is_valid, "{text}");
    }
}

#[test]
fn slips_get_a_warning() {
    let warning = |pattern: &str| {
        let mut parser = PatternParser::new(Syntax::Regex);
        parser.parse(pattern).unwrap();
        parser.take_warnings().pop()
    };
    for (pattern, start) in [
        ("01*+10*", "`*+` repeats a repeat, at character 3"),
        ("a++", "`++` repeats a repeat, at character 2"),
        ("a{2}+", "`{2}+` repeats"),
        ("(a|ε)b", "`ε` is an ordinary character"),
        ("[:digit:]+", "`[:digit:]` lists characters"),
    ] {
        assert!(warning(pattern).unwrap().starts_with(start), "{pattern}");
    }
    for pattern in [r"c\++", "[*+]+", r"a*\+", "(a*)+", "a+?", "[[:digit:]]", "λόγος|a"] {
        assert_eq!(warning(pattern), None, "{pattern}");
    }
}
