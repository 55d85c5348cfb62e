//! Files and readers that misbehave.

use std::fs::File;
use std::io::{self, Read, Write};

use dual_dfa::{ErrorKind, Mode, Scanner};

use crate::oracle::{builders, damage, pattern};

fn file_of(bytes: &[u8]) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

#[test]
fn files_are_read_from_both_ends() {
    let mut bad = b"0011".repeat(500);
    (bad[701], bad[1500]) = (b'x', b'x');
    let (empty, good, bad) = (file_of(b""), file_of(&b"0011".repeat(500)), file_of(&bad));
    for builder in builders(37) {
        let scanner = builder.build(&pattern("(0011)*")).unwrap();
        assert!(
            scanner.accepts_file(empty.path()).unwrap()
                && scanner.accepts_file(good.path()).unwrap()
        );
        assert!(!scanner.accepts_file(bad.path()).unwrap());
        assert_eq!(damage(&scanner.scan_file(bad.path()).unwrap()), Some((701, Some(499))));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_reports_size_zero_is_read() {
    for mode in [Mode::Auto, Mode::Dual] {
        let scanner = Scanner::builder().mode(mode).build(&pattern("(?s)Name:.+")).unwrap();
        assert!(scanner.accepts_file("/proc/self/status").unwrap());
    }
}

#[test]
fn a_directory_is_an_error() {
    let error = Scanner::from_pattern("").unwrap().scan_file("src").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}

/// Gives one byte at a time, with an interruption before each.
struct Halting<'a>(&'a [u8], bool);

impl Read for Halting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

#[test]
fn readers_are_read_until_the_verdict_is_known() {
    let scanner = Scanner::from_pattern("(0011)*").unwrap();
    let outcome = |word| {
        let verdict = scanner.scan_reader(Halting(word, false)).unwrap();
        (damage(&verdict), verdict.bytes())
    };
    assert_eq!(outcome(b"00110011"), (None, Some(8)));
    assert_eq!(outcome(b"0011001"), (Some((7, None)), Some(7)));
    assert_eq!(outcome(b"00110111"), (Some((5, None)), None));

    let unreadable = File::create(file_of(b"").path()).unwrap();
    assert_eq!(scanner.scan_reader(unreadable).unwrap_err().kind(), ErrorKind::Io);
    let dual = Scanner::builder().mode(Mode::Dual).build(&pattern("a")).unwrap();
    assert_eq!(dual.scan_reader(&b"a"[..]).unwrap_err().kind(), ErrorKind::Unsupported);
}
