//! Rules files, and the lexer's two heads against its lone head. The input is a rules file, a
//! NUL, and a text.

#![no_main]

use dual_dfa::lexer::{Lexer, Tokens};
use dual_dfa_fuzz::{SIZE_LIMIT, has_large_number, split_at_nul};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (rules, text) = split_at_nul(input);
    if has_large_number(rules) {
        return;
    }
    let builder = Lexer::builder().threads(1).size_limit(SIZE_LIMIT);
    let Ok(lexer) = builder.block_size(1 + input.len() % 64).build_from_rules(rules) else {
        return;
    };
    let listed =
        |tokens: Tokens| Vec::from_iter(tokens.map(|token| token.map_err(|e| e.to_string())));
    for text in [text, rules] {
        assert_eq!(listed(lexer.tokenize(text)), listed(lexer.tokenize_reader(text)));
    }
});
