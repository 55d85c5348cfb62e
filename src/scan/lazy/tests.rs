//! A list that is looked up by hashing against the DFA of the same list.

use fastrand::Rng;

use super::Lazy;
use crate::construct::compile::Formula;
use crate::{PatternParser, Scanner, Syntax};

fn random(rng: &mut Rng, parts: &[&str], most: usize) -> String {
    (0..rng.usize(1..most)).map(|_| *rng.choice(parts).unwrap()).collect()
}

#[test]
fn a_list_that_is_read_in_pieces_agrees_with_its_dfa() {
    let mut rng = Rng::with_seed(1);
    for round in 0..6 {
        let list = Vec::from_iter((0..150).map(|_| random(&mut rng, &["ab", "k-", "é-", "-b"], 7)));
        let mut parser = PatternParser::new(Syntax::Literal).ignore_case(round % 2 == 1);
        let language = parser.parse_lines("list", &list.join("\n")).unwrap();
        let language = match round / 2 {
            0 => language,
            1 => language.anywhere(),
            _ => language.whole_words().anywhere(),
        };
        let scanner = Scanner::builder().size_limit(1 << 16).build(&language).unwrap();
        let lazy = Lazy::new(&Formula::keeping_lists(&language, 0, 0).unwrap());
        assert!(lazy.has_lists());
        for _ in 0..500 {
            let word = random(&mut rng, &["ab", "k-", "é-", "-b", "É-", "\u{212A}-", "a", " "], 7);
            let (word, mut state) = (word.as_bytes(), lazy.start());
            word.chunks(rng.usize(1..5)).for_each(|piece| lazy.advance(&mut state, piece));
            let (expected, shown) = (scanner.scan(word), word.escape_ascii());
            assert_eq!(lazy.is_final(&state), expected.is_accepted(), "{round}: {shown}");
            assert_eq!(lazy.with_caches(|kept| lazy.accepts(kept, word)), expected.is_accepted());
            if round == 0 && !expected.is_accepted() {
                let place =
                    lazy.decision(&state).map_or(word.len() as u64, |decided| decided.after);
                assert_eq!(Some(place), expected.offset(), "{shown}");
            }
        }
    }
}
