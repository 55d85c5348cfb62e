//! The two heads against a search that tries every start and every end.

use std::ops::Range;

use fastrand::Rng;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::{Anchored, Input, MatchKind, util::syntax};

use super::{Finder, LineEnds, lanes::TILE};
use crate::Language;

struct Oracle(PikeVM);

impl Oracle {
    fn new(pattern: &str) -> Oracle {
        let mut builder = PikeVM::builder();
        builder.configure(PikeVM::config().match_kind(MatchKind::All));
        builder.syntax(syntax::Config::new().utf8(false));
        Oracle(builder.thompson(thompson::Config::new().utf8(false)).build(pattern).unwrap())
    }

    fn matches(&self, text: &[u8]) -> Vec<Range<usize>> {
        let (mut cache, mut found, mut start) = (self.0.create_cache(), Vec::new(), 0);
        while start < text.len() {
            let input = Input::new(text).range(start..).anchored(Anchored::Yes);
            let longest = self.0.find(&mut cache, input).filter(|found| !found.is_empty());
            found.extend(longest.map(|found| found.range()));
            start = longest.map_or(start + 1, |found| found.end());
        }
        found
    }
}

fn random_pattern(rng: &mut Rng, depth: usize) -> String {
    let atoms =
        r"a a b ab é € . [^a] (?s:.) \n \x20 ^ $ (?m:^) (?m:$) \b \B \< \> (?-u:\b) (?-u:.)";
    let mut parts = |glue: &str| {
        let parts: Vec<String> =
            (0..rng.usize(1..4)).map(|_| random_pattern(rng, depth - 1)).collect();
        format!("({})", parts.join(glue))
    };
    match depth {
        0 => rng.choice(Vec::from_iter(atoms.split(' '))).unwrap().to_owned(),
        1 | 3 => parts("|") + rng.choice(["", "", "*", "+", "?", "{2}"]).unwrap(),
        _ => parts(""),
    }
}

fn random_text(rng: &mut Rng, parts: &[&[u8]], count: usize) -> Vec<u8> {
    (0..count).flat_map(|_| rng.choice(parts).unwrap().to_vec()).collect()
}

const PARTS: [&[u8]; 9] =
    [b"a", b"a", b"b", b" ", b"\n", "é".as_bytes(), "€".as_bytes(), b"\xE9", b"\r\n"];

#[test]
fn random_patterns_agree_with_the_oracle_in_blocks_of_any_size() {
    let mut rng = Rng::with_seed(1);
    for round in 0..400 {
        let pattern = random_pattern(&mut rng, 2 + round % 2);
        let finder = Finder::new(&Language::pattern(&pattern).unwrap()).unwrap();
        let oracle = Oracle::new(&pattern);
        for block_size in [1, 2, 5, 40, TILE] {
            let count = rng.usize(..40);
            let text = random_text(&mut rng, &PARTS, count);
            let found: Vec<_> = finder.in_blocks(&text, block_size).collect();
            assert_eq!(found, oracle.matches(&text), "{pattern} on {}", text.escape_ascii());
        }
    }
}

#[test]
fn many_lines_at_once_give_the_matches_of_each_line() {
    let mut rng = Rng::with_seed(2);
    for round in 0..200 {
        let (pattern, drops_cr) = (random_pattern(&mut rng, 2), round % 2 == 0);
        let lines = LineEnds { terminator: b'\n', may_drop_cr: drops_cr, may_keep_cr: !drops_cr };
        let finder = Finder::with(&Language::pattern(&pattern).unwrap(), 0, Some(lines)).unwrap();
        let (oracle, text) = (Oracle::new(&pattern), random_text(&mut rng, &PARTS, 60));
        let (mut expected, mut offset) = (Vec::new(), 0);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let word = line.strip_suffix(b"\r\n").filter(|_| drops_cr);
            let word = word.or(line.strip_suffix(b"\n")).unwrap_or(line);
            expected.extend(oracle.matches(word).iter().map(|m| offset + m.start..offset + m.end));
            offset += line.len();
        }
        let found: Vec<_> = finder.in_blocks(&text, 7).collect();
        assert_eq!(found, expected, "{pattern} on {}", text.escape_ascii());
    }
}

/// The second search of a text finds the tail's table full, and so runs on the lanes.
#[test]
fn long_texts_agree_on_the_lanes_and_when_the_head_goes_alone() {
    let text = random_text(&mut Rng::with_seed(3), &[b"a", b"b", b"ab", b"ba", b"c"], 2 * TILE);
    for pattern in ["(ab)+c?", "[ab]*c|a", r"b[abc]{22}a", r"c[abc]{22}a|b[ab]*c"] {
        let finder = Finder::new(&Language::pattern(pattern).unwrap()).unwrap();
        let expected = Oracle::new(pattern).matches(&text);
        assert!(expected.len() > 100);
        (0..2).for_each(|_| assert!(finder.matches(&text).eq(expected.clone()), "{pattern}"));
    }
}

/// A search that backs up would take 5,000,000,000 steps for each.
#[test]
fn a_long_run_is_not_read_again_for_each_match() {
    let (finder, mut text) = (Language::pattern("a*b|a|c[ac]{22}a").unwrap(), vec![b'a'; 100_000]);
    let finder = Finder::new(&finder).unwrap();
    assert!(finder.matches(&text).eq((0..text.len()).map(|at| at..at + 1)));
    // After this text the tail's table is held to be of no use, and the head first tries alone.
    finder.matches(&random_text(&mut Rng::with_seed(4), &[b"a", b"c"], TILE)).count();
    assert_eq!(finder.matches(&text).count(), text.len());
    text.push(b'b');
    assert!(finder.matches(&text).eq(std::iter::once(0..text.len())));
}
