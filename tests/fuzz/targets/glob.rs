//! Shell patterns: parsed, compiled, and compared with the Pike VM.

#![no_main]

use dual_dfa::language::glob::{Options, parse};
use dual_dfa_fuzz::check_expression;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let line_ends = input.len().is_multiple_of(3);
    check_expression(input, |glob, ignore_case| parse(glob, Options { ignore_case, line_ends }));
});
