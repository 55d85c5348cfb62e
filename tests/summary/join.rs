//! The join of any cut against the plain loop on the whole, and sets of pieces that do not fit.

use std::ops::Range;

use dual_dfa::summary::{Summarizer, Summary};
use dual_dfa::{ErrorKind, Scanner};

use crate::{summarize, summarizer};

#[test]
fn any_cut_in_any_order_gives_the_verdict_of_the_plain_loop() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut seen = [0; 3];
    for pattern in ["(0011)*", "01*|10*", "[01]*1[01]{3}", "(?s-u).*11.*", "(0*10*1)*", "[a&&b]"] {
        let scanner = Scanner::builder().block_size(16);
        let scanner = scanner.build(&dual_dfa::Language::pattern(pattern).unwrap()).unwrap();
        let (dfa, summarizer) = (scanner.obverse().unwrap(), Summarizer::new(&scanner).unwrap());
        for _ in 0..200 {
            let mut word: Vec<u8> = Vec::new();
            for _ in 0..random.usize(..60) {
                let state = dfa.run(dfa.start(), &word);
                let sound = b"01".iter().filter(|&&byte| !dfa.is_dead(dfa.next(state, byte)));
                let sound = random.choice(sound.collect::<Vec<&u8>>());
                word.push(*sound.filter(|_| random.u8(..80) > 0).unwrap_or(&b'x'));
            }
            let length = word.len() as u64;
            let mut cuts: Vec<u64> =
                (0..random.usize(..6)).map(|_| random.u64(..=length)).collect();
            cuts.extend([0, length]);
            cuts.sort();
            let line = |cut: &[u64]| summarize(&summarizer, &word, cut[0]..cut[1]).to_string();
            let mut pieces: Vec<Summary> =
                cuts.windows(2).map(|cut| line(cut).parse().unwrap()).collect();
            pieces.extend_from_within(..random.usize(..=pieces.len()));
            random.shuffle(&mut pieces);

            let is_sound = |&len: &usize| !dfa.is_dead(dfa.run(dfa.start(), &word[..len]));
            let sound = (1..=word.len()).take_while(is_sound).count() as u64;
            let accepted = dfa.is_final(dfa.run(dfa.start(), &word));
            let joined = summarizer.join(&pieces).unwrap();
            assert_eq!((joined.is_accepted(), joined.bytes()), (accepted, length));
            let piece = joined.piece().unwrap_or_default();
            let offset = joined.locate(&word[piece.start as usize..piece.end as usize]).unwrap();
            assert_eq!(offset, (!accepted).then_some(sound), "{pattern} on {word:?}");
            assert!(accepted || piece.contains(&sound) || (sound, piece.end) == (length, length));
            seen[usize::from(accepted) + 2 * usize::from(joined.stops_early())] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}

const WORD: &[u8] = b"001100110011";

fn refusal(pieces: &[Summary]) -> String {
    let error = summarizer("(0011)*").join(pieces).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    error.to_string()
}

#[test]
fn pieces_that_do_not_tile_the_input_are_named() {
    let ours = summarizer("(0011)*");
    let cases: [(&[Range<u64>], &str); 7] = [
        (&[], "there are no summaries"),
        (&[3..6, 6..12], "the first piece is missing: no summary covers 0..3"),
        (&[0..3, 3..6], "the last piece is missing: no summary covers 6..12"),
        (&[0..0, 12..12], "the last piece is missing: no summary covers 0..12"),
        (&[0..3, 4..12], "there is a gap: no summary covers 3..4"),
        (&[0..4, 3..12], "the pieces 0..4 and 3..12 overlap"),
        (&[0..12, 0..4], "the pieces 0..4 and 0..12 overlap"),
    ];
    for (ranges, message) in cases {
        let pieces = ranges.iter().map(|range| summarize(&ours, WORD, range.clone()));
        assert_eq!(refusal(&pieces.collect::<Vec<Summary>>()), message);
    }
}

#[test]
fn pieces_of_other_inputs_or_languages_are_named() {
    let ours = summarizer("(0011)*");
    let with = |other: Summary| refusal(&[summarize(&ours, WORD, 0..12), other]);
    assert!(with(summarize(&ours, b"001100110010", 0..12)).contains("two different summaries"));
    assert!(with(summarize(&ours, &WORD.repeat(2), 12..24)).contains("different inputs"));
    assert!(with(summarize(&summarizer("(1100)*"), WORD, 0..12)).contains("another language"));
}

#[test]
fn an_early_rejection_does_not_excuse_a_missing_piece() {
    let piece = summarize(&summarizer("(0011)*"), b"xxxx", 0..2);
    assert!(refusal(&[piece]).contains("last piece"));
}

#[test]
fn a_piece_must_be_as_long_as_its_range() {
    let ours = summarizer("(0011)*");
    let fault = |piece: &[u8], range| ours.summarize(piece, range, 8).unwrap_err().to_string();
    assert!(fault(b"001", 0..4).contains("only 3"));
    assert!(fault(b"xxxxx", 0..4).contains("more were given"));
    assert!(fault(b"0011", 6..10).contains("not within"));

    let joined = ours.join([&summarize(&ours, b"0111", 0..4)]).unwrap();
    let fault = |piece: &[u8]| joined.locate(piece).unwrap_err().to_string();
    assert!(fault(b"01").contains("only 2"));
    assert!(fault(b"0011").contains("not the bytes"));
}
