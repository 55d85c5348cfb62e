//! Every mode, kernel and thread count on the same words.

use dual_dfa::{ErrorKind, Kernel, Language, Mode, Scanner};

use crate::oracle::{MODES, builders, check, damage, expected, kernels, pattern};

const CSV: &str = r#"(?-u)(([^",\n]*|"([^"]|"")*")(,([^",\n]*|"([^"]|"")*")){2}\n)*"#;
const ROW: &[u8] = b"12,\"a, \"\"b\"\"\nc\",word\n";

#[test]
fn one_bad_byte_slides_across_every_block_edge() {
    for builder in builders(5) {
        let scanner = builder.build(&pattern(CSV)).unwrap();
        let good = ROW.repeat(7);
        check(&scanner, &good, None);
        for at in 0..good.len() {
            let mut word = good.clone();
            word[at] = if word[at] == b'"' { b'x' } else { b'"' };
            let expected = expected(scanner.obverse().unwrap(), &word);
            assert!(expected.is_some());
            check(&scanner, &word, expected);
        }
    }
}

#[test]
fn long_words_cross_the_lanes_of_every_kernel_in_every_mode() {
    let mut rng = fastrand::Rng::with_seed(1);
    let digits: Vec<u8> = (0..60_000).map(|_| rng.u8(b'0'..=b'1')).collect();
    let cases =
        [(CSV, ROW.repeat(3000)), ("(0*10*10*1)*0*", digits.clone()), ("([01]{13})*", digits)];
    for ((text, good), kernel) in
        cases.iter().flat_map(|case| kernels().map(move |kernel| (case, kernel)))
    {
        let mut bad = good.clone();
        bad[rng.usize(..good.len())] = b'"';
        let dfa = Scanner::from_pattern(text).unwrap().obverse().unwrap().clone();
        let words = [good, &bad].map(|word| (word, expected(&dfa, word)));
        for mode in MODES {
            let builder = Scanner::builder().mode(mode).kernel(kernel).threads(3).block_size(4999);
            let scanner = builder.build(&pattern(text)).unwrap();
            words.iter().for_each(|(word, expected)| check(&scanner, word, *expected));
        }
    }
}

#[test]
fn the_empty_word_and_the_empty_language() {
    for builder in builders(1) {
        let (nothing, only_empty) =
            (builder.build(&Language::union([])).unwrap(), builder.build(&pattern("")).unwrap());
        check(&nothing, b"", Some((0, Some(0))));
        check(&nothing, &[b'a'; 20], Some((0, Some(0))));
        check(&only_empty, b"", None);
        check(&only_empty, &[b'a'; 20], Some((0, Some(0))));
        check(&builder.build(&pattern("(?s-u).*")).unwrap(), &[0xFF; 20], None);
    }
}

fn stats(scanner: &Scanner, word: &[u8]) -> String {
    scanner.scan(word).stats().to_string()
}

#[test]
fn with_no_reverse_the_obverse_scans_alone_on_every_thread() {
    let builder = Scanner::builder().threads(2).block_size(512).size_limit(1 << 16);
    let scanner = builder.build(&pattern("[ab]{20}a[ab]*")).unwrap();
    let mut word = b"ab".repeat(40_000);
    assert!(stats(&scanner, &word).contains("the obverse alone, on 2 threads"));
    check(&scanner, &word, None);
    word[70_001] = b'c';
    check(&scanner, &word, Some((70_001, None)));
    // A short input gets its suffix without the reverse DFA.
    check(&scanner, &word[70_000..70_100], Some((1, Some(98))));
    for mode in [Mode::Dual, Mode::Reverse] {
        let error = builder.clone().mode(mode).build(&pattern("[ab]{20}a[ab]*")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("the reverse DFA does not fit"), "{error}");
    }
}

#[test]
fn with_no_obverse_the_tail_scans_alone() {
    for threads in [1, 4] {
        let builder = Scanner::builder().threads(threads).block_size(16).size_limit(1 << 16);
        let scanner = builder.build(&pattern("[ab]*a[ab]{40}")).unwrap();
        let mut word = b"ab".repeat(500);
        check(&scanner, &word, Some((1000, Some(40))));
        word.extend(b"bbaaa");
        assert!(stats(&scanner, &word).contains("the tail alone"));
        check(&scanner, &word, None);
        word[300] = b'c';
        check(&scanner, &word, Some((300, Some(704))));
        assert_eq!(damage(&scanner.scan_reader(&word[..]).unwrap()), Some((300, None)));
    }
}

#[test]
fn with_neither_dfa_the_scan_is_lazy() {
    let scanner =
        Scanner::builder().size_limit(1 << 16).build(&pattern("a.{30}b").anywhere()).unwrap();
    let oracle = regex::bytes::Regex::new("a.{30}b").unwrap();
    let mut rng = fastrand::Rng::with_seed(2);
    let mut accepted = 0;
    for _ in 0..100 {
        let word: Vec<u8> = (0..70).map(|_| rng.choice(*b"abcdef").unwrap()).collect();
        assert_eq!(scanner.accepts(&word), oracle.is_match(&word));
        accepted += usize::from(oracle.is_match(&word));
    }
    assert!((10..90).contains(&accepted));
    assert!(stats(&scanner, b"a").contains("lazy"));
}

#[test]
fn a_lazy_scan_survives_a_full_cache() {
    // With many parts, each has a small cache.
    let parts = (0..64).map(|_| pattern("[ab]*a[ab]{16}")).reduce(Language::and).unwrap();
    let scanner = Scanner::builder().size_limit(0).build(&parts).unwrap();
    let mut rng = fastrand::Rng::with_seed(3);
    let word: Vec<u8> = (0..3000).map(|_| rng.u8(b'a'..=b'b')).collect();
    let mut stream = scanner.stream();
    stream.feed(&word[..2900]);
    for len in 2901..=3000 {
        stream.feed(&word[len - 1..len]);
        assert_eq!(stream.is_accepted(), word[len - 17] == b'a');
    }
}

#[test]
fn runs_that_never_merge_are_read_by_the_heads() {
    let language = pattern("([ab]{300})*");
    for builder in builders(64) {
        let scanner = builder.build(&language).unwrap();
        check(&scanner, &[b'a'; 6000], None);
        check(&scanner, &[b'a'; 6001], Some((6001, Some(6001))));
    }
}

#[test]
fn speculation_applies_state_maps_and_the_heads_meet() {
    // On one thread the jobs take turns, so each is sure to get some of the word.
    let builder = Scanner::builder().threads(1).block_size(64).mode(Mode::Speculative);
    let stats = stats(&builder.build(&pattern(CSV)).unwrap(), &ROW.repeat(500));
    assert!(stats.contains("state maps: ") && stats.contains("heads met: at byte "), "{stats}");
}

#[test]
fn a_kernel_that_the_processor_lacks_is_an_error() {
    let lacking =
        [Kernel::Neon, Kernel::Avx2].into_iter().find(|kernel| !kernel.is_available()).unwrap();
    let error = Scanner::builder().kernel(lacking).build(&pattern("a")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn state_maps_of_different_languages_do_not_compose() {
    let map = |text| Scanner::from_pattern(text).unwrap().state_map(b"a").unwrap();
    assert_eq!(map("a*").then(&map("b*")).unwrap_err().kind(), ErrorKind::Mismatch);
    assert!(map("a*").then(&map("(a|aa)*")).is_ok());
}

#[test]
fn threads_share_one_scanner() {
    let scanner = Scanner::builder().threads(3).block_size(32).build(&pattern(CSV)).unwrap();
    let word = ROW.repeat(100);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..20).for_each(|_| check(&scanner, &word, None)));
        }
    });
}
