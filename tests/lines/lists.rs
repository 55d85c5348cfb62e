//! Lists too long for an automaton, against a search that tries every place and every length.

use std::collections::HashSet;
use std::ops::Range;

use dual_dfa::input::Input;
use dual_dfa::lines::LineFilter;
use dual_dfa::matches::Finder;
use dual_dfa::{Language, PatternParser, Syntax};
use fastrand::Rng;

const LONGEST: usize = 20;

fn random(rng: &mut Rng, letters: &str, count: usize) -> String {
    let letters = Vec::from_iter(letters.chars());
    (0..count).map(|_| rng.choice(&letters).unwrap()).collect()
}

fn naive(is_listed: impl Fn(&str) -> bool, whole_words: bool, text: &str) -> Vec<Range<usize>> {
    let is_free = |next: Option<char>| !whole_words || next.is_none_or(|c| !c.is_alphanumeric());
    let (mut found, mut done) = (Vec::new(), 0);
    for (start, _) in text.char_indices() {
        let ends = text[start..].char_indices().take(LONGEST).map(|(at, c)| at + c.len_utf8());
        let fits =
            |&end: &usize| is_listed(&text[start..end]) && is_free(text[end..].chars().next());
        if start >= done && is_free(text[..start].chars().next_back()) {
            found.extend(ends.map(|len| start + len).filter(fits).last().map(|end| start..end));
            done = found.last().map_or(0, |last: &Range<usize>| last.end);
        }
    }
    found
}

#[test]
fn long_lists_select_and_find_what_a_plain_search_does() {
    let mut rng = Rng::with_seed(1);
    for (ignore_case, whole_words) in [(false, false), (false, true), (true, false), (true, true)] {
        let lengths = Vec::from_iter((0..4000).map(|n| if n < 9 { 1 + n } else { 7 + n % 14 }));
        let list = Vec::from_iter(lengths.into_iter().map(|len| random(&mut rng, "abk-é", len)));
        let mut text = String::new();
        for _ in 0..400 {
            let (noise, listed) = (rng.usize(..4), rng.choice(&list).unwrap());
            text += &random(&mut rng, "aBk\u{212A}É- \n\n\n", noise);
            text += &if rng.bool() { listed.clone() } else { listed.to_uppercase() };
            text += rng.choice(["", " ", "\n"]).unwrap();
        }
        let set: HashSet<&str> = list.iter().map(String::as_str).collect();
        let is_listed = |word: &str| match ignore_case {
            true => set.contains(&*word.to_lowercase()),
            false => set.contains(word),
        };

        let mut parser = PatternParser::new(Syntax::Literal).ignore_case(ignore_case);
        let plain = parser.parse_lines("list", &list.join("\n")).unwrap();
        let sought = if whole_words { plain.clone().whole_words() } else { plain.clone() };
        let found = Vec::from_iter(Finder::new(&sought).unwrap().matches(text.as_bytes()));
        assert!(found.len() > 20 && found == naive(is_listed, whole_words, &text));

        let count = |language: &Language| {
            let filter = LineFilter::new(language).unwrap();
            assert!(filter.stats().to_string().contains("hashing"));
            filter.count(&mut Input::from_bytes(text.as_bytes())).unwrap().selected() as usize
        };
        let holds = |line: &&str| !naive(is_listed, whole_words, line).is_empty();
        assert_eq!(count(&sought.anywhere()), text.lines().filter(holds).count());
        assert_eq!(count(&plain), text.lines().filter(|line| is_listed(line)).count());
    }
}
