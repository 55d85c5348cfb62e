//! Shell patterns: parsed and compiled. One of letters and wildcards alone is compared with a plain
//! matcher. The input is a pattern, a NUL, and a name.

#![no_main]

use dual_dfa::{PatternParser, Scanner, Syntax};
use dual_dfa_fuzz::{SIZE_LIMIT, split_at_nul};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (source, name) = split_at_nul(input);
    let (glob, line_ends) = (String::from_utf8_lossy(source), input.len().is_multiple_of(3));
    let mut parser = PatternParser::new(Syntax::Glob).wildcards_match_line_ends(line_ends);
    let Ok(language) = parser.parse(&glob) else { return };
    let verdicts = [SIZE_LIMIT, 256].map(|size_limit| {
        let scanner = Scanner::builder().size_limit(size_limit).build(&language);
        scanner.expect("a short glob is never refused").accepts(name)
    });
    assert_eq!(verdicts[0], verdicts[1]);
    if let Ok(name) = str::from_utf8(name)
        && !glob.contains(['[', '{', '\\'])
        && !glob.contains("**/")
    {
        assert_eq!(verdicts[0], matches(&glob, name, line_ends));
    }
});

/// Keeps, for each length, whether the pattern so far matches that many characters of the name.
fn matches(glob: &str, name: &str, line_ends: bool) -> bool {
    let name = Vec::from_iter(name.chars());
    let is_wild = |at: usize| line_ends || !matches!(name[at], '\r' | '\n');
    let mut reached = Vec::from_iter((0..=name.len()).map(|len| len == 0));
    for sign in glob.chars() {
        let before = reached.clone();
        reached[0] &= sign == '*';
        for at in 0..name.len() {
            reached[at + 1] = match sign {
                '*' => before[at + 1] || reached[at] && is_wild(at),
                '?' => before[at] && is_wild(at),
                _ => before[at] && name[at] == sign,
            };
        }
    }
    reached[name.len()]
}
