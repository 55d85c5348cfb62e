//! The check that the parsers of patterns, globs and textbook notation share.

use dual_dfa::language::Expr;
use dual_dfa::{Language, Result, Scanner};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_syntax::hir::{Hir, Look};

use crate::{SIZE_LIMIT, has_large_number, split_at_nul};

/// The input is an expression, a NUL, and a text. Whatever parses has to compile to the language
/// that regex-automata's Pike VM finds in it, as a whole word and among other bytes.
pub fn check_expression(input: &[u8], parse: impl Fn(&str, bool) -> Result<Hir>) {
    let (source, text) = split_at_nul(input);
    let ignore_case = input.len().is_multiple_of(4);
    let Ok(hir) = parse(&String::from_utf8_lossy(source), ignore_case) else { return };
    if has_large_number(source) {
        return;
    }
    let language = Language::from_expr(Expr::Pattern(hir.clone()));
    let whole = Hir::concat(vec![Hir::look(Look::Start), hir.clone(), Hir::look(Look::End)]);
    for (language, search) in [(language.clone(), whole), (language.anywhere(), hir)] {
        let config = Config::new().utf8(false).which_captures(WhichCaptures::Implicit);
        let mut compiler = Compiler::new();
        compiler.configure(config.nfa_size_limit(Some(SIZE_LIMIT / 4)));
        let Ok(nfa) = compiler.build_from_hir(&search) else { return };
        let oracle = PikeVM::new_from_nfa(nfa).expect("every NFA runs on the Pike VM");
        let mut cache = oracle.create_cache();

        // Under the smaller limit most languages are scanned lazily.
        for size_limit in [SIZE_LIMIT, 256] {
            let scanner = Scanner::builder().size_limit(size_limit).build(&language);
            let scanner = scanner.expect("a small pattern is never refused");
            let prefixes = (0..=text.len().min(12)).map(|length| &text[..length]);
            for word in prefixes.chain([text, source]) {
                let is_word = oracle.is_match(&mut cache, word);
                assert_eq!(scanner.accepts(word), is_word, "{:?}", word.escape_ascii().to_string());
                assert_eq!(scanner.scan(word).is_accepted(), is_word);
            }
        }
    }
}
