//! Patterns: parsed, compiled, and compared with the Pike VM.

#![no_main]

use dual_dfa::language::pattern;
use dual_dfa_fuzz::check_expression;

libfuzzer_sys::fuzz_target!(|input: &[u8]| check_expression(input, pattern::parse));
