//! The dialects of CSV and TSV. The input is two bytes that choose the settings, and a table.
//!
//! The judge is held to the preset's automaton, the lanes to the judge, and `infer` to the check
//! under the schema that it prints.

#![no_main]

use dual_dfa::check::{Cause, Checker, Criteria, Fault, Part};
use dual_dfa::infer::Inferrer;
use dual_dfa::input::{Decompress, Encoding, Input};
use dual_dfa::preset::Preset;
use dual_dfa::{Kernel, Scanner};

const SETTINGS: [&[&str]; 8] = [
    &["", "columns=1", "columns=2", "skip=1"],
    &["", "", "quote=single", "quote=none"],
    &["", "", "", "escape=backslash"],
    &["", "", "", "comment=#"],
    &["", "", "spaces=skip", "blank=skip"],
    &["", "", "", "eol=cr"],
    &["", "", "", "header=no"],
    &["", "", "text=utf8", "text=ascii"],
];

fn input(text: &[u8]) -> Input<'_> {
    Input::from_bytes(text).decompress(Decompress::Never)
}

fn faults(checker: &Checker, text: &[u8]) -> Vec<Fault> {
    let mut faults: Vec<Fault> = Vec::new();
    let report = checker.open(input(text)).expect("a short table opens").records(|part| {
        if let Part::Bad(record) = part {
            faults.extend_from_slice(record.faults());
        }
        Ok::<(), dual_dfa::Error>(())
    });
    assert_eq!(report.expect("a slice can be read").is_accepted(), faults.is_empty());
    faults
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first_chunk::<2>() else { return };
    if Encoding::of_mark(text).is_some_and(|mark| mark != Encoding::UTF_8) || text.len() > 4096 {
        return;
    }
    let choice = usize::from(u16::from_le_bytes(choice));
    let chosen = SETTINGS.iter().enumerate().map(|(n, forms)| forms[choice >> (2 * n) & 3]);
    let name = if text.len() % 4 == 0 { "tsv" } else { "csv" };
    let spec = format!("{name}:{}", chosen.collect::<Vec<&str>>().join(","));
    let open: Preset = spec.parse().expect("these settings go together");

    let learnt = open.learn(text).expect("a short table passes no limit");
    let head = &text[..text.len() / 2];
    if !open.wants_more(head) {
        let early = open.learn(head).expect("a short table passes no limit");
        assert_eq!(early.to_string(), learnt.to_string(), "more input changes what is learnt");
    }

    let found = faults(&Checker::new(open.clone()).expect("a preset compiles"), text);
    let lanes = Scanner::builder().threads(1).kernel(Kernel::Portable).block_size(64);
    let on_lanes =
        Checker::builder().scanner(lanes).build(open.clone()).expect("a preset compiles");
    assert_eq!(faults(&on_lanes, text), found);

    // Only the judge knows what is no table at all.
    if found.first().is_none_or(|fault| fault.cause() != Cause::Header) {
        let language = learnt.language().expect("every setting is fixed");
        let scanner = Scanner::new(&language).expect("a short table's automaton is small");
        assert_eq!(scanner.accepts(text), found.is_empty(), "{learnt}: {found:?}");
    }

    if let Ok(inference) = Inferrer::new().preset(open.clone()).threads(1).infer(input(text)) {
        let criteria =
            Criteria::table(inference.schema().clone(), &open).expect("it has the columns");
        let checker = Checker::new(criteria).expect("an inferred schema compiles");
        assert_eq!(faults(&checker, text), [], "{}", inference.schema().to_json());
    }
});
