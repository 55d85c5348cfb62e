//! A short word is scanned with no allocation, and so with no thread either.

use dual_dfa::Scanner;

#[test]
fn a_short_word_allocates_nothing() {
    for (pattern, unit) in [("(0011)*", "0011"), (r"(\w+ )*", "wörter "), ("[^x]*", "abc")] {
        let scanner = Scanner::from_pattern(pattern).unwrap();
        for len in [0, 16, 500, 4095] {
            let good = unit.repeat(len / unit.len());
            let bad = format!("{good}x");
            let allocations = allocation_counter::measure(|| {
                assert!(scanner.accepts(good.as_bytes()) && !scanner.accepts(bad.as_bytes()));
                assert!(scanner.scan(good.as_bytes()).is_accepted());
            });
            assert_eq!(allocations.count_total, 0, "{pattern} on {len} bytes");
        }
    }
}
