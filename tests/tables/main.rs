//! Tables: their dialects, and the schemas that they are held to.

mod against_csv;
#[cfg(feature = "cli")]
mod commands;
mod dialects;
mod headers;
mod infer;
mod keys;
mod packages;
mod typed;

use dual_dfa::Scanner;
use dual_dfa::check::{Cause, Checker, Criteria, Fault, Part, Report};
use dual_dfa::input::Input;
use dual_dfa::preset::Preset;
use dual_dfa::schema::Schema;

fn plain(spec: &str) -> Criteria {
    spec.parse::<Preset>().unwrap().into()
}

fn typed(schema: &str, spec: &str) -> Criteria {
    Criteria::table(Schema::parse(schema).unwrap(), &spec.parse().unwrap()).unwrap()
}

/// What a check of every record finds.
struct Outcome {
    report: Report,
    /// Each fault, with the number of its record.
    faults: Vec<(u64, Fault)>,
    /// The header and the sound records.
    good: Vec<u8>,
}

impl Outcome {
    fn causes(&self) -> Vec<(u64, Cause)> {
        self.faults.iter().map(|(record, fault)| (*record, fault.cause())).collect()
    }

    fn messages(&self) -> Vec<&str> {
        self.faults.iter().map(|(_, fault)| fault.message()).collect()
    }

    fn advice(&self) -> String {
        self.report.advice().join("\n")
    }

    fn warnings(&self) -> String {
        self.report.warnings().join("\n")
    }
}

fn run(checker: &Checker, input: Input<'_>) -> Outcome {
    let (mut faults, mut good) = (Vec::new(), Vec::new());
    let report = checker.open(input).unwrap().with_bytes().records(|part| {
        match part {
            Part::Head(bytes) | Part::SoundBytes(bytes) => good.extend_from_slice(bytes),
            Part::Bad(bad) => faults.extend(bad.faults().iter().map(|f| (bad.number(), f.clone()))),
            _ => {}
        }
        Ok::<(), dual_dfa::Error>(())
    });
    Outcome { report: report.unwrap(), faults, good }
}

/// Checks every record, and makes sure that the quick check has the same verdict.
fn check(criteria: Criteria, text: impl AsRef<[u8]>) -> Outcome {
    let (checker, text) = (Checker::new(criteria).unwrap(), text.as_ref());
    let outcome = run(&checker, Input::from_bytes(text));
    for quick in [checker.check_slice(text).unwrap(), checker.check_reader(text).unwrap()] {
        assert_eq!(quick.is_accepted(), outcome.faults.is_empty(), "{}", text.escape_ascii());
    }
    outcome
}

/// A checker that uses the automaton from the first byte, on blocks of `block_size`.
fn on_lanes(criteria: Criteria, block_size: usize) -> Checker {
    let scanner = Scanner::builder().threads(3).kernel(dual_dfa::Kernel::Portable);
    Checker::builder().scanner(scanner.block_size(block_size)).build(criteria).unwrap()
}
