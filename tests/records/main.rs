//! The presets with records, other than tables: their verdicts, causes and advice.

mod access_log;
mod fasta;
mod fastq;
mod jsonl;
mod specs;

use std::ops::Range;

use dual_dfa::Error;
use dual_dfa::check::{Cause, Checker, Fault, Part, Report};
use dual_dfa::input::Input;
use dual_dfa::preset::Preset;

/// All that a check of every record finds.
struct Checked {
    report: Report,
    bad: Vec<Range<u64>>,
    faults: Vec<Fault>,
    good: Vec<u8>,
}

fn checker(spec: &str) -> Checker {
    Checker::new(spec.parse::<Preset>().unwrap()).unwrap()
}

fn check_with(checker: &Checker, text: &[u8]) -> Checked {
    let (mut bad, mut faults, mut good) = (Vec::new(), Vec::new(), Vec::new());
    let report = checker.open(Input::from_bytes(text)).unwrap().with_bytes().records(|part| {
        match part {
            Part::Head(bytes) | Part::SoundBytes(bytes) => good.extend_from_slice(bytes),
            Part::Bad(record) => {
                bad.push(record.range());
                faults.extend_from_slice(record.faults());
            }
            _ => {}
        }
        Ok::<(), Error>(())
    });
    Checked { report: report.unwrap(), bad, faults, good }
}

fn check(spec: &str, text: impl AsRef<[u8]>) -> Checked {
    check_with(&checker(spec), text.as_ref())
}

/// A text with one fault: at this line and column, with this cause and these words.
type Case<'a> = (&'a [u8], (u64, u64), Cause, &'a str);

#[track_caller]
fn assert_faults(spec: &str, cases: &[Case]) {
    let checker = checker(spec);
    for &(text, place, cause, words) in cases {
        let faults = check_with(&checker, text).faults;
        let context = format!("{}: {faults:?}", text.escape_ascii());
        let [fault] = &faults[..] else { panic!("{context}") };
        assert_eq!(((fault.line(), fault.column()), fault.cause()), (place, cause), "{context}");
        assert!(fault.to_string().contains(words), "{context}");
    }
}

/// The advice on a rejected text, which is the same in a check up to the first fault.
fn advice(spec: &str, text: impl AsRef<[u8]>) -> String {
    let report = check(spec, &text).report;
    assert!(!report.is_accepted());
    assert_eq!(checker(spec).check_slice(text.as_ref()).unwrap().advice(), report.advice());
    report.advice().join("\n")
}
