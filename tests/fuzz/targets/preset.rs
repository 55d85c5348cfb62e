//! Preset specs, and learning from an input. The input is a byte that chooses the preset, its
//! settings, a NUL, and a text.

#![no_main]

use dual_dfa::check::Checker;
use dual_dfa::input::Input;
use dual_dfa::preset::{Preset, catalogue};
use dual_dfa::{Error, Scanner};
use dual_dfa_fuzz::{SIZE_LIMIT, has_large_number, split_at_nul};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else { return };
    let (settings, text) = split_at_nul(input);
    let name = catalogue().get(usize::from(choice % 16)).map(|entry| match entry.name() {
        "access-log" if !settings.is_empty() => "access-log:format=".to_owned(),
        name => format!("{name}:"),
    });
    let spec = name.unwrap_or_default() + &String::from_utf8_lossy(settings);
    let Ok(open) = spec.parse::<Preset>() else { return };
    assert_eq!(open.to_string().parse::<Preset>().expect("a spec parses back"), open);

    let Ok(preset) = open.learn(text) else { return };
    assert!(!preset.learns());
    let head = &text[..text.len() / 2];
    if !open.wants_more(head) {
        let early = open.learn(head).expect("enough of the input was given");
        assert_eq!(early.to_string(), preset.to_string(), "more input changes what is learnt");
    }
    let spec = preset.to_string();
    assert_eq!(spec.parse::<Preset>().expect("a learnt spec parses back").to_string(), spec);
    // Marks and archives are no part of a language, and that of jsonl is slow to build.
    if has_large_number(spec.as_bytes()) || !text.is_ascii() || spec.starts_with("jsonl") {
        return;
    }

    let builder = Scanner::builder().size_limit(SIZE_LIMIT);
    let Ok(scanner) = builder.build(&preset.language().expect("every setting is fixed")) else {
        return;
    };
    let Ok(checker) = Checker::builder().scanner(builder).build(preset.clone()) else { return };
    let Ok(check) = checker.open(Input::from_bytes(text)) else { return };
    let Ok(report) = check.records(|_| Ok::<(), Error>(())) else { return };
    match preset.entry().name() {
        "fasta" | "access-log" => assert_eq!(report.is_accepted(), scanner.accepts(text)),
        "fastq" | "csv" | "tsv" => assert!(!report.is_accepted() || scanner.accepts(text)),
        _ => {}
    }
});
