//! State maps and verdicts from the device, against the plain loop.

use std::io::{self, Read, Write};

use dual_dfa::gpu::{GpuScanner, MAX_STATES};
use dual_dfa::{ByteDfa, ErrorKind, Scanner, Verdict};
use fastrand::Rng;

use crate::has_adapter;

/// With no sink, either sink or both; some settle at once, some late and some never.
const PATTERNS: [&str; 9] = [
    "(0011)*",
    "01*|10*",
    "(?s-u).*main.*",
    "(?s-u)a.*|b+",
    "(?s-u)(.{7})*",
    "(?s).*",
    r#"(([a-c]*|"([^"]|"")*")[,\n])*"#,
    "([ab]{150}c)*",
    "([bc]*a[bc]*a|[ac]*d)*",
];

fn both(pattern: &str) -> (Scanner, GpuScanner) {
    let scanner = Scanner::from_pattern(pattern).unwrap();
    let gpu = GpuScanner::new(&scanner).unwrap();
    (scanner, gpu)
}

/// A random word that keeps out of the sinks where it can.
fn walk(dfa: &ByteDfa, len: usize, random: &mut Rng) -> Vec<u8> {
    let is_sink = |state| (0..=255).all(|byte| dfa.next(state, byte) == state);
    let open = |state| (0..=255).filter(move |&byte| !is_sink(dfa.next(state, byte)));
    let choices: Vec<Vec<u8>> = dfa.states().map(|state| open(state).collect()).collect();
    let mut state = dfa.start();
    let step = |_| {
        let byte = *random.choice(&choices[state.index()]).unwrap_or(&0);
        state = dfa.next(state, byte);
        byte
    };
    (0..len).map(step).collect()
}

fn assert_same_map(dfa: &ByteDfa, gpu: &GpuScanner, word: &[u8]) {
    let map = gpu.state_map(word).unwrap();
    for state in dfa.states() {
        assert_eq!(map.apply(state), dfa.run(state, word), "{} bytes from {state:?}", word.len());
    }
}

fn report(verdict: Verdict) -> (bool, Option<u64>, Option<u64>, Option<u64>) {
    (verdict.is_accepted(), verdict.bytes(), verdict.offset(), verdict.valid_suffix())
}

#[test]
fn state_maps_at_the_edges_of_words_chunks_and_trees() {
    if !has_adapter() {
        return;
    }
    let mut random = Rng::with_seed(1);
    let edges = [3, 128, 4096, 4096 + 128, 2 * 4096, 3 * 4096, 5 * 4096];
    for pattern in PATTERNS {
        let (scanner, gpu) = both(pattern);
        let dfa = scanner.obverse().unwrap();
        for len in edges.into_iter().flat_map(|edge| edge - 3..=edge + 1) {
            let skipped = random.usize(..9);
            assert_same_map(dfa, &gpu, &walk(dfa, skipped + len, &mut random)[skipped..]);
        }
    }
}

#[test]
fn verdicts_across_batches_with_and_without_a_fault() {
    if !has_adapter() {
        return;
    }
    let mut random = Rng::with_seed(2);
    let mut seen = [0; 2];
    for pattern in PATTERNS {
        let (scanner, gpu) = both(pattern);
        let dfa = scanner.obverse().unwrap();
        for _ in 0..12 {
            let mut word = walk(dfa, random.usize(8..30_000), &mut random);
            if random.bool() {
                let at = random.usize(..word.len() - 4);
                let fault = *random.choice(&[b"main", b"\xffaaa"]).unwrap();
                word[at..at + 4].copy_from_slice(fault);
            }
            let gpu = gpu.clone().batch_size(word.len() / random.usize(1..8));
            let accepted = dfa.is_final(dfa.run(dfa.start(), &word));
            seen[usize::from(accepted)] += 1;

            let expected = report(scanner.scan(&word));
            assert_eq!(expected.0, accepted);
            assert_eq!(report(gpu.scan(&word).unwrap()), expected, "{pattern}");
            let piped = gpu.scan_reader(&word[..]).unwrap();
            assert_eq!((piped.is_accepted(), piped.offset()), (accepted, expected.2), "{pattern}");
        }
    }
    assert!(seen.iter().all(|&count| count > 15), "{seen:?}");
}

#[test]
fn a_file_larger_than_a_binding_in_which_every_byte_counts() {
    if !has_adapter() {
        return;
    }
    let (_, gpu) = both("(abc)*");
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let block = b"abc".repeat(1 << 20);
    (0..44).for_each(|_| file.write_all(&block).unwrap());
    let verdict = gpu.scan_file(&file).unwrap();
    assert_eq!(report(verdict), (true, Some(132 << 20), None, None));
}

#[test]
fn the_largest_automaton_and_one_state_more() {
    let counter = |states: usize| format!("(a{{{}}}b)*", states - 2);
    let too_large = Scanner::from_pattern(&counter(MAX_STATES + 1)).unwrap();
    let error = GpuScanner::new(&too_large).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("8193 states"), "{error}");
    if !has_adapter() {
        return;
    }

    // Ten chunks of this many states take more than one row of workgroups.
    let (scanner, gpu) = both(&counter(MAX_STATES));
    let dfa = scanner.obverse().unwrap();
    assert_eq!(dfa.state_count(), MAX_STATES);
    let word = walk(dfa, 5 * (MAX_STATES - 1), &mut Rng::with_seed(3));
    assert!(gpu.scan(&word).unwrap().is_accepted());

    // More than one full batch, whose maps are as large as they get.
    let (scanner, gpu) = both(&format!("[ab]{{{}}}c*", MAX_STATES - 2));
    assert_eq!(scanner.obverse().unwrap().state_count(), MAX_STATES);
    let word = [b"a".repeat(MAX_STATES - 2), b"c".repeat(5 << 20)].concat();
    assert!(gpu.scan(&word).unwrap().is_accepted());
}

#[test]
fn a_read_error_counts_only_if_no_fault_comes_before_it() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    if !has_adapter() {
        return;
    }
    let (_, gpu) = both("a*");
    assert_eq!(gpu.scan_reader(b"aab".chain(Broken)).unwrap().offset(), Some(2));
    assert_eq!(gpu.scan_reader(b"aaa".chain(Broken)).unwrap_err().kind(), ErrorKind::Io);
}
