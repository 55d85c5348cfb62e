//! The search for every match, and the line filter, against regex-automata's Pike VM. The input is
//! a pattern, a NUL, and a text.

#![no_main]

use std::ops::Range;

use dual_dfa::input::{Conventions, Decompress, Input};
use dual_dfa::lines::LineFilter;
use dual_dfa::matches::Finder;
use dual_dfa::{Error, Language, Scanner};
use dual_dfa_fuzz::{SIZE_LIMIT, has_large_number, split_at_nul};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::ParserBuilder;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (source, text) = split_at_nul(input);
    let pattern = String::from_utf8_lossy(source);
    let parsed = Language::pattern(&pattern).ok().filter(|_| !has_large_number(source));
    let Some(language) = parsed else { return };
    let hir = ParserBuilder::new().utf8(false).build().parse(&pattern).expect("it parsed before");
    // Beside bytes that are not UTF-8, the oracle's word boundaries look past stray ones.
    if hir.properties().look_set().contains_word_unicode() && str::from_utf8(text).is_err() {
        return;
    }
    let config = Config::new().utf8(false).which_captures(WhichCaptures::Implicit);
    let mut compiler = Compiler::new();
    compiler.configure(config.nfa_size_limit(Some(SIZE_LIMIT / 4)));
    let Ok(nfa) = compiler.build_from_hir(&hir) else { return };
    let mut builder = PikeVM::builder();
    builder.configure(PikeVM::config().match_kind(MatchKind::All));
    let Ok(oracle) = builder.build_from_nfa(nfa) else { return };

    let finder = Finder::new(&language).expect("a small pattern is never refused");
    assert_eq!(Vec::from_iter(finder.matches(text)), matches(&oracle, text, 0));

    let (mut expected, mut lines, mut offset) = (Vec::new(), 0, 0);
    for full in text.split_inclusive(|&byte| byte == b'\n') {
        let line = full.strip_suffix(b"\n").unwrap_or(full);
        lines += u64::from(oracle.is_match(&mut oracle.create_cache(), line));
        expected.extend(matches(&oracle, line, offset));
        offset += full.len();
    }
    let size_limit = if input.len().is_multiple_of(2) { SIZE_LIMIT } else { 0 };
    let scanner = Scanner::builder().threads(1).size_limit(size_limit);
    let mut exact = Conventions::default();
    exact.exact = true;
    let builder = LineFilter::builder().scanner(scanner.block_size(1 + input.len() % 40));
    let filter = builder.conventions(exact).find(&language).build(&language.clone().anywhere());
    let (mut input, mut found) =
        (Input::from_bytes(text).decompress(Decompress::Never), Vec::new());
    let tally = filter.expect("a small pattern is never refused").for_each(&mut input, |lines| {
        let offset = lines.offset() as usize;
        found.extend(lines.matches().map(|at| offset + at.start..offset + at.end));
        Ok::<(), Error>(())
    });
    assert_eq!((tally.expect("a slice can be read").selected(), found), (lines, expected));
});

/// Tries each start in turn for its longest match. `offset` is added to the results.
fn matches(oracle: &PikeVM, text: &[u8], offset: usize) -> Vec<Range<usize>> {
    let (mut cache, mut found, mut start) = (oracle.create_cache(), Vec::new(), 0);
    while start < text.len() {
        let rest = regex_automata::Input::new(text).range(start..).anchored(Anchored::Yes);
        let end = oracle.find(&mut cache, rest).map_or(start, |longest| longest.end());
        found.extend((end > start).then_some(offset + start..offset + end));
        start = end.max(start + 1);
    }
    found
}
