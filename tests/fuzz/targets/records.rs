//! Every bad record of a text. The input is a byte that chooses the preset, a byte that chooses
//! the size of a block, and the text.

#![no_main]

use std::ops::Range;
use std::sync::OnceLock;

use dual_dfa::check::{Checker, Fault, Part};
use dual_dfa::input::{Decompress, Input};
use dual_dfa::preset::Preset;
use dual_dfa::{Error, Kernel, Scanner};

const SPECS: [&str; 8] = [
    "fastq",
    "fastq:wrapped=yes",
    "fasta",
    "jsonl",
    "jsonl:blank=skip",
    "access-log:format=%h \"%r\" %b",
    "csv:columns=2,delimiter=comma",
    "csv:columns=2,delimiter=comma,escape=backslash,comment=#,text=utf8",
];

const BLOCK_SIZES: [usize; 4] = [1, 5, 32, 500];

#[derive(Debug, Default, PartialEq)]
struct Outcome {
    bad: Vec<(u64, Range<u64>, Vec<Fault>)>,
    good: Vec<u8>,
}

/// With no block size, a checker whose judge reads the text alone and in one piece.
fn checker(spec: usize, size: Option<usize>) -> &'static Checker {
    static ALL: [[OnceLock<Checker>; 5]; 8] = [const { [const { OnceLock::new() }; 5] }; 8];
    ALL[spec][size.unwrap_or(4)].get_or_init(|| {
        let scanner = match size {
            Some(size) => {
                Scanner::builder().kernel(Kernel::Portable).threads(2).block_size(BLOCK_SIZES[size])
            }
            None => Scanner::builder().threads(1),
        };
        let preset = SPECS[spec].parse::<Preset>().expect("the spec is sound");
        Checker::builder().scanner(scanner).build(preset).expect("the preset compiles")
    })
}

fn outcome(checker: &Checker, input: Input<'_>) -> Option<Outcome> {
    let mut outcome = Outcome::default();
    let check = checker.open(input.decompress(Decompress::Never)).ok()?;
    let report = check.with_bytes().records(|part| {
        match part {
            Part::Head(bytes) | Part::SoundBytes(bytes) => outcome.good.extend(bytes),
            Part::Bad(bad) => outcome.bad.push((bad.number(), bad.range(), bad.faults().to_vec())),
            _ => {}
        }
        Ok::<(), Error>(())
    });
    assert_eq!(report.ok()?.is_accepted(), outcome.bad.is_empty());
    Some(outcome)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [spec, size, text @ ..] = input else { return };
    let (spec, size) = (usize::from(*spec) % SPECS.len(), usize::from(*size) % BLOCK_SIZES.len());
    let right = outcome(checker(spec, None), Input::from_bytes(text));
    assert_eq!(outcome(checker(spec, Some(size)), Input::from_bytes(text)), right);
    assert_eq!(outcome(checker(spec, Some(size)), Input::from_reader(text)), right);

    if SPECS[spec] == "jsonl" && text.is_ascii() {
        let mut lines = text.split(|&byte| byte == b'\n');
        if lines.all(|line| serde_json::from_slice::<serde_json::Value>(line).is_ok()) {
            assert!(right.is_some_and(|right| right.bad.is_empty()));
        }
    }
});
