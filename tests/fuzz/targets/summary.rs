//! Summary lines: true ones join to the verdict of a scan, and edited ones are read or refused.

#![no_main]

use std::sync::LazyLock;

use dual_dfa::Scanner;
use dual_dfa::input::Input;
use dual_dfa::summary::{Summarizer, Summary};

static SCANNER: LazyLock<Scanner> =
    LazyLock::new(|| Scanner::from_pattern("(?-u)([^,;]*,[^,;]*;)*").expect("a sound pattern"));

#[derive(arbitrary::Arbitrary, Debug)]
struct Case<'a> {
    cut: u8,
    /// In one of the lines, from a place, so many characters give way to a text.
    edits: Vec<(bool, u8, u8, &'a str)>,
    word: &'a [u8],
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let summarizer = Summarizer::new(&SCANNER).expect("the DFA is small");
    let (word, cut) = (case.word, usize::from(case.cut).min(case.word.len()));
    let mut lines = [0..cut, cut..word.len()].map(|range| {
        let place = range.start as u64..range.end as u64;
        let summary = summarizer.summarize(&word[range], place, word.len() as u64);
        Vec::from_iter(summary.expect("the range is within the word").to_string().chars())
    });
    let parse = |line: &Vec<char>| String::from_iter(line).parse::<Summary>();

    let summaries = lines.each_ref().map(|line| parse(line).expect("a summary parses back"));
    let joined = summarizer.join(&summaries).expect("the pieces cover the word");
    let piece =
        joined.piece().map_or(&[][..], |piece| &word[piece.start as usize..piece.end as usize]);
    assert_eq!(joined.is_accepted(), SCANNER.accepts(word));
    assert_eq!(joined.locate(piece).expect("the piece is given"), SCANNER.scan(word).offset());

    for (is_second, from, count, text) in case.edits {
        let line = &mut lines[usize::from(is_second)];
        let from = usize::from(from).min(line.len());
        line.splice(from..line.len().min(from + usize::from(count)), text.chars());
    }
    let summaries: Vec<Summary> = lines.iter().flat_map(parse).collect();
    let file = lines.each_ref().map(String::from_iter).join("\r\n");
    if let (Ok(read), 2) = (summarizer.read(Input::from_bytes(file.as_bytes())), summaries.len()) {
        assert_eq!(read, summaries);
    }
    for summary in &summaries {
        assert_eq!(&summary.to_string().parse::<Summary>().expect("it parses back"), summary);
    }
    if let Ok(joined) = summarizer.join(&summaries) {
        _ = joined.locate(word);
    }
});
