//! The examples' own code, checked.

#[path = "../../examples/lexer_benchmark/digest.rs"]
mod digest;
#[path = "../../examples/calculator/parser.rs"]
mod parser;
#[path = "../../examples/tree_paths/paths.rs"]
mod paths;
#[path = "../../examples/lexer_benchmark/peer.rs"]
mod peer;
#[path = "../../examples/classic_schemes/schemes.rs"]
mod schemes;
#[path = "../../examples/lexer_benchmark/texts.rs"]
mod texts;
#[path = "../../examples/tree_paths/tree.rs"]
mod tree;
#[path = "../../examples/classic_schemes/words.rs"]
mod words;

use digest::Digest;
use dual_dfa::Scanner;
use dual_dfa::lexer::Lexer;
use regex::bytes::Regex;
use schemes::Scheme;
use tree::Tree;

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

#[test]
fn the_lexer_agrees_with_logos() {
    use texts::{C, JSON, MINIFIED_JSON, QUADRATIC};
    for (workload, len) in [(JSON, 90_000), (MINIFIED_JSON, 90_000), (C, 90_000), (QUADRATIC, 900)]
    {
        let text = (workload.text)(len);
        let builder = Lexer::builder().threads(2).block_size(35_000);
        let lexer = builder.build_from_rules(workload.rules).unwrap();
        let expected = (workload.logos)(&text);
        assert!(expected.tokens >= 900 && lexer.has_tail());
        assert_eq!(Digest::of(lexer.tokenize(text.as_bytes())), expected, "{}", workload.name);
        assert_eq!(
            Digest::of(lexer.tokenize_reader(text.as_bytes())),
            expected,
            "{}",
            workload.name
        );
    }
}

#[test]
fn the_calculator_calculates() {
    let sums = [("2 * (3 + 4) ** 2", 98.0), ("8-2-1", 5.0), ("-2**2**3", -256.0), ("1.5e1/3", 5.0)];
    for (sum, value) in sums {
        assert_eq!(parser::evaluate(sum).unwrap(), value, "{sum}");
    }
    for (sum, message) in [
        ("1 + 2e", "no rule matches at line 1, column 6"),
        ("(1", "expected `)`, found the end"),
        ("1 2", "expected an operator, found `2` at byte 2"),
        (&"(".repeat(9000), "the sum is nested more than 200 deep"),
    ] {
        assert_eq!(parser::evaluate(sum).unwrap_err().to_string(), message);
    }
}

#[test]
fn trees_are_read_and_walked() {
    let tree = Tree::parse("a(b(c d) e(f))").unwrap();
    assert_eq!(tree.path(3, 5), b"dbaef");
    assert_eq!(tree.path(0, 2), b"abc");
    assert_eq!(tree.path(2, 2), b"c");
    for malformed in ["", "a b", "a(b", "a)", "(a)", "a(b)(c)", "é"] {
        assert!(Tree::parse(malformed).is_err(), "{malformed}");
    }
}

#[test]
fn joining_finds_the_pairs_that_walking_finds() {
    let mut random = fastrand::Rng::with_seed(3);
    for pattern in ["a", "ab*c", "(ab|c)+", "a[abc]*b[abc]", "([abc]{2})*", "[abc]*cab[abc]*"] {
        let (scanner, regex) = (Scanner::from_pattern(pattern).unwrap(), whole(pattern));
        let mut found = 0;
        for size in 1..40 {
            // A short reach makes a deep tree.
            let reach = random.usize(1..=size);
            let labels = (0..size).map(|_| random.u8(b'a'..=b'c')).collect();
            let parent = |n: usize| (n > 0).then(|| random.usize(n.saturating_sub(reach)..n));
            let tree = Tree { labels, parents: (0..size).map(parent).collect() };
            let pairs =
                paths::by_joining(&tree, scanner.obverse().unwrap(), scanner.reverse().unwrap());
            assert_eq!(pairs, paths::by_walking(&tree, |path| regex.is_match(path)), "{tree:?}");
            found += pairs.len();
        }
        assert!(found > 20, "{pattern} matches only {found} paths");
    }
}

#[test]
fn the_schemes_give_the_right_verdicts() {
    for sample in words::SAMPLES {
        let (scanner, regex) =
            (Scanner::from_pattern(sample.pattern).unwrap(), whole(sample.pattern));
        let sound = (sample.word)(200);
        let cut_out = |at: usize| [&sound[..at], &sound[(at + 5).min(sound.len())..]].concat();
        let mut words: Vec<Vec<u8>> = (0..sound.len()).step_by(23).map(cut_out).collect();
        words.extend([sound.clone(), sound[..9].to_vec(), (sample.word)(1), Vec::new()]);
        assert!(regex.is_match(&sound) && !words.iter().all(|word| regex.is_match(word)));
        for (word, scheme) in words.iter().flat_map(|word| Scheme::ALL.map(|scheme| (word, scheme)))
        {
            for processors in [1, 2, 3, 7, 16] {
                let outcome = scheme.run(scanner.obverse().unwrap(), word, processors);
                assert_eq!(outcome.accepted, regex.is_match(word), "{scheme:?} on {processors}");
            }
        }
    }
}

#[test]
fn the_counted_steps_agree_with_the_formulas() {
    for sample in words::SAMPLES {
        let scanner = Scanner::from_pattern(sample.pattern).unwrap();
        let (dfa, word) = (scanner.obverse().unwrap(), (sample.word)(60_000));
        assert_eq!((dfa.state_count(), schemes::live_states(dfa).count()), (5, 4));
        for p in [2, 3, 4, 8, 16, 33, 64] {
            let steps = Scheme::ALL.map(|scheme| scheme.run(dfa, &word, p).steps as f64);
            let [equal, optimistic, balanced] = steps;
            let is_near = |counted: f64, formula: f64| (counted / formula - 1.0).abs() < 0.01;
            let formula = |scheme: Scheme| scheme.formula(dfa, word.len(), p);
            assert!(is_near(word.len() as f64 / balanced, 1.0 + (p - 1) as f64 / 5.0), "{p}");
            assert!(is_near(balanced, formula(Scheme::Balanced)), "{p}");
            assert!(is_near(equal, formula(Scheme::Equal)), "{p}");
            assert!(((word.len() / p) as f64..=formula(Scheme::Optimistic)).contains(&optimistic));
        }
    }
}
