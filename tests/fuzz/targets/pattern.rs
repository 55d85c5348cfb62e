//! Patterns: parsed, compiled, and compared with regex-automata's Pike VM, as whole words and among
//! other bytes. The input is a pattern, a NUL, and a text.

#![no_main]

use dual_dfa::{PatternParser, Scanner, Syntax};
use dual_dfa_fuzz::{SIZE_LIMIT, has_large_number, split_at_nul};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, Look};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (source, text) = split_at_nul(input);
    let (pattern, ignore_case) = (String::from_utf8_lossy(source), input.len().is_multiple_of(4));
    let parsed = PatternParser::new(Syntax::Regex).ignore_case(ignore_case).parse(&pattern);
    let Some(language) = parsed.ok().filter(|_| !has_large_number(source)) else { return };
    let hir =
        ParserBuilder::new().utf8(false).case_insensitive(ignore_case).build().parse(&pattern);
    let hir = hir.expect("what parses here parses there");

    let whole = Hir::concat(vec![Hir::look(Look::Start), hir.clone(), Hir::look(Look::End)]);
    // Beside bytes that are not UTF-8, the oracle's word boundaries look past stray ones.
    let has_boundary = hir.properties().look_set().contains_word_unicode();
    for (language, search) in [(language.clone(), whole), (language.anywhere(), hir)] {
        let config = Config::new().utf8(false).which_captures(WhichCaptures::Implicit);
        let mut compiler = Compiler::new();
        compiler.configure(config.nfa_size_limit(Some(SIZE_LIMIT / 4)));
        let Ok(nfa) = compiler.build_from_hir(&search) else { return };
        let Ok(oracle) = PikeVM::new_from_nfa(nfa) else { return };
        let mut cache = oracle.create_cache();

        // Under the smaller limit most languages are scanned lazily.
        for size_limit in [SIZE_LIMIT, 256] {
            let scanner = Scanner::builder().size_limit(size_limit).build(&language);
            let scanner = scanner.expect("a small pattern is never refused");
            let prefixes = (0..=text.len().min(12)).map(|length| &text[..length]);
            for word in prefixes.chain([text, source]) {
                let is_word = scanner.accepts(word);
                assert_eq!(scanner.scan(word).is_accepted(), is_word);
                if !has_boundary || str::from_utf8(word).is_ok() {
                    assert_eq!(
                        oracle.is_match(&mut cache, word),
                        is_word,
                        "{}",
                        word.escape_ascii()
                    );
                }
            }
        }
    }
});
