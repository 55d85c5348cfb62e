//! An input that is read in order gives the report of the same text in memory.

use dual_dfa::check::{Checker, Report};
use dual_dfa::input::{Conventions, Input};
use dual_dfa::{Language, Scanner};

use crate::packing::*;

fn checker(pattern: &str, crlf: bool, threads: usize, block_size: usize) -> Checker {
    let mut conventions = Conventions::default();
    conventions.crlf = crlf;
    let scanner = Scanner::builder().threads(threads).block_size(block_size);
    let builder = Checker::builder().scanner(scanner).conventions(conventions);
    builder.build(Language::pattern(pattern).unwrap()).unwrap()
}

/// All but the sound suffix, which needs a tail.
fn gist(report: &Report) -> String {
    let place = report.rejection().map(|rejection| {
        let (line, column) = (rejection.line(), rejection.column());
        (rejection.offset(), line, column, rejection.found(), rejection.expected())
    });
    let notes = report.is_accepted().then(|| (report.bytes(), report.notes()));
    format!("{place:?} {notes:?}")
}

#[test]
fn line_ends_and_faults_may_fall_anywhere_in_a_block() {
    // The last has a use for CR, and runs from its states never merge.
    let languages = [
        (r"([0-9]+,[a-z]+\n)*", false),
        (r"[0-9]+,[a-z]+(\n[0-9]+,[a-z]+)*", false),
        (r"(?-u)(([^\n#]*\n){3})*", true),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for (pattern, crlf) in languages {
        let checkers = [1, 4].map(|threads| checker(pattern, crlf, threads, 1024));
        for round in 0..24 {
            let sound = String::from_utf8(lines(1500 + round / 12)).unwrap();
            // CR LF may begin late, or be all there is.
            let (plain, rest) = sound.split_at([0, 9000, sound.len() - 1][round % 3]);
            let mut text = format!("{plain}{}", rest.replace('\n', "\r\n")).into_bytes();
            if round % 4 > 0 {
                let edge = random.usize(1..text.len() / 1024) * 1024;
                let fault = [&b"#"[..], b"\r", b"\r\r\n", "é".as_bytes()][random.usize(..4)];
                let at = edge + random.usize(..16) - 13 + [0, 500][random.usize(..4) / 3];
                text.splice(at..at, fault.iter().copied());
            }
            let expected = gist(&checkers[0].check_slice(&text).unwrap());
            let frames = in_members(sized_zstd, &text, 12 << 10);
            for checker in &checkers {
                let slowly = Trickle::new(&text, random.usize(500..1100));
                let reports = [checker.check_reader(slowly), checker.check_slice(&frames)];
                for report in reports {
                    assert_eq!(gist(&report.unwrap()), expected, "{pattern}, round {round}");
                }
            }
        }
    }
}

#[test]
fn a_long_archive_is_read_to_its_end_on_any_number_of_threads() {
    let mut text = lines(70_000);
    let at = text.len() - 100_000;
    text[at] = b'#';
    let archives = [gzip(&text), bgzip(&text), in_members(zstd, &text, 300_000)];
    for threads in [1, 4] {
        let checker = checker(r"([0-9]+,[a-z]+\n)*", false, threads, 64 << 10);
        for archive in &archives {
            let report = checker.check_slice(archive).unwrap();
            assert_eq!(report.rejection().unwrap().offset(), at as u64);
            assert_eq!(report.bytes(), Some(text.len() as u64));
            let cut = Input::from_bytes(&archive[..archive.len() - 1]);
            assert!(checker.open(cut).unwrap().verdict().is_err());
        }
    }
}
