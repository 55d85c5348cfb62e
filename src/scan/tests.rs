//! What a scan reads of its source.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Mode, Request, Scanner};
use crate::input::Source;
use crate::{ErrorKind, Language};

fn pattern(pattern: &str) -> Language {
    Language::pattern(pattern).unwrap()
}

#[test]
fn a_file_that_shrinks_is_an_error_and_one_that_grows_keeps_its_old_end() {
    let modes = [Mode::Auto, Mode::Forward, Mode::Reverse, Mode::Dual, Mode::Speculative];
    for (mode, threads) in modes.into_iter().flat_map(|mode| [(mode, 1), (mode, 3)]) {
        let builder = Scanner::builder().mode(mode).threads(threads).block_size(16);
        let scanner = builder.build(&pattern("a*")).unwrap();
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[b'a'; 1000]).unwrap();
        let source = Source::file(&file).unwrap().unwrap();
        file.set_len(2000).unwrap();
        assert!(scanner.scan_source(source, Request::default()).unwrap().is_accepted());
        file.set_len(500).unwrap();
        let error = scanner.scan_source(source, Request::default()).unwrap_err();
        assert_eq!(
            (error.kind(), error.to_string().as_str()),
            (ErrorKind::Io, "the file shrank while it was read")
        );
    }
}

#[test]
fn a_bad_end_is_proof_enough() {
    let mut word = vec![b'a'; 100_000];
    word[99_990] = b'b';
    let read = AtomicU64::new(0);
    let request = Request {
        verdict_only: true,
        progress: Some(&|len| _ = read.fetch_add(len, Ordering::Relaxed)),
    };
    let scanner = Scanner::builder().threads(1).block_size(100).build(&pattern("a*")).unwrap();
    let verdict = scanner.scan_source(Source::slice(&word), request).unwrap();
    assert_eq!((verdict.is_accepted(), verdict.proof()), (false, Some(99_990..99_991)));
    assert!(read.into_inner() <= 300);
}

#[cfg(target_os = "linux")]
#[test]
fn offsets_pass_four_gibibytes() {
    use std::os::unix::fs::FileExt;
    // The file is a hole but for one byte, and only its end is read.
    let (file, len) = (tempfile::tempfile().unwrap(), 5u64 << 30);
    file.set_len(len).unwrap();
    file.write_all_at(b"x", len - 1000).unwrap();
    let scanner = Scanner::builder().mode(Mode::Reverse).build(&pattern(r"\x00*")).unwrap();
    let request = Request { verdict_only: true, progress: None };
    let verdict = scanner.scan_source(Source::file(&file).unwrap().unwrap(), request).unwrap();
    assert_eq!(verdict.proof(), Some(len - 1000..len - 999));
}

#[test]
fn a_rejection_keeps_a_head_that_stands_shortly_before_it() {
    let mut random = fastrand::Rng::with_seed(1);
    for mode in [Mode::Auto, Mode::Forward, Mode::Reverse, Mode::Dual, Mode::Speculative] {
        for _ in 0..60 {
            let size_limit = if mode == Mode::Auto && random.bool() { 0 } else { 1 << 20 };
            let builder = Scanner::builder().mode(mode).size_limit(size_limit);
            let builder = builder.threads(random.usize(1..4)).block_size(random.usize(1..20));
            let (mut word, offset) = (b"ab".repeat(200), random.usize(..400));
            word[offset] = b'c';
            let verdict = builder.build(&pattern("(ab)*")).unwrap().scan(&word);
            let mut head = verdict.before_error().unwrap();
            assert!(head.position() == 0 || head.position() + 4 <= offset as u64, "{builder:?}");
            head.feed(&word[head.position() as usize..]);
            assert_eq!((head.position(), head.is_accepted()), (offset as u64, false));
        }
    }
}

#[test]
fn a_reader_has_the_state_map_of_its_bytes() {
    let scanner = Scanner::builder().block_size(3).build(&pattern("(0011)*")).unwrap();
    for word in [&b""[..], b"1001100", b"0011001100110"] {
        let expected = (scanner.state_map(word).unwrap(), word.len() as u64);
        assert_eq!(scanner.state_map_of_reader(word).unwrap(), expected);
    }
}
