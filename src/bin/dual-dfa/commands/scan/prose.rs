//! A report for people.

use anstyle::{AnsiColor, Style};
use dual_dfa::check::report::{Excerpt, Expected, Fault, Found, Report};
use dual_dfa::preset::Preset;

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
const MARGIN: Style = AnsiColor::Blue.on_default();

/// The most characters of a class that are shown.
const CLASS_LENGTH: usize = 60;

/// The verdict on a whole input.
pub fn report(name: &str, report: &Report, preset: Option<&Preset>) -> String {
    let Some(fault) = &report.fault else {
        let size = report.bytes.map(|bytes| count(bytes, "byte"));
        return verdict(name, None, size.into_iter().chain(facts(&report.notes, preset)));
    };
    let mut remarks: Vec<String> = Vec::new();
    if let (Some(bytes), Some(suffix)) = (report.bytes, fault.valid_suffix) {
        // When neither head met a fault, there is nothing to bracket.
        let is_idle = suffix == bytes && fault.found.is_none();
        remarks.extend((!is_idle).then(|| bracket(fault.offset, bytes, suffix)));
    }
    remarks.extend(preset.map(|preset| format!("note: checked as {}", preset.describe())));
    remarks.extend(report.notes.iter().map(|note| format!("note: {note}")));
    rejection(name, fault, "input", &remarks)
}

/// One rejected line.
pub fn line(name: &str, fault: &Fault) -> String {
    rejection(name, fault, "line", &[])
}

/// The count that ends the report on an input's lines, of which `shown` were reported.
pub fn summary(
    name: &str,
    [lines, rejected, shown]: [u64; 3],
    notes: &[String],
    preset: Option<&Preset>,
) -> String {
    let (lines, facts) = (count(lines, "line"), facts(notes, preset));
    if rejected == 0 {
        return verdict(name, None, [lines].into_iter().chain(facts));
    }
    let cap = format!("{shown} shown, --max-errors 0 shows all");
    let cap = (shown < rejected).then_some(cap);
    verdict(name, Some(format!("{rejected} of {lines}")), cap.into_iter().chain(facts))
}

fn facts(notes: &[String], preset: Option<&Preset>) -> Vec<String> {
    preset.map(Preset::describe).into_iter().chain(notes.iter().cloned()).collect()
}

/// One line: an acceptance, or else what was `rejected`.
fn verdict(name: &str, rejected: Option<String>, facts: impl Iterator<Item = String>) -> String {
    let verdict = match rejected {
        Some(what) => format!("{what} {BAD}rejected{BAD:#}"),
        None => format!("{GOOD}accepted{GOOD:#}"),
    };
    match facts.collect::<Vec<String>>().join("; ") {
        facts if facts.is_empty() => format!("{name}: {verdict}\n"),
        facts => format!("{name}: {verdict} ({facts})\n"),
    }
}

/// `word` is what was taken as a word: "input" or "line".
fn rejection(name: &str, fault: &Fault, word: &str, remarks: &[String]) -> String {
    let Fault { offset, line, column, excerpt, .. } = fault;
    let Excerpt { before, at, after } = excerpt;
    let expected = expected(&fault.expected, word);
    let label = match &fault.found {
        Some(Found::Character(_)) => format!("found '{at}', {expected}"),
        Some(Found::Bytes(bytes)) if bytes.len() == 1 => format!("found the byte {at}, {expected}"),
        Some(Found::Bytes(_)) => format!("found the bytes {at}, {expected}"),
        None if fault.expected.class.is_none() => expected,
        None => format!("the {word} stops early, {expected}"),
    };
    let cause = fault.cause.as_ref().map_or(String::new(), |cause| format!(": {cause}"));
    let (margin, carets) = (" ".repeat(line.to_string().len()), excerpt.carets());
    let mut text = format!(
        "{name}:{line}:{column}: {BAD}rejected{BAD:#} at byte {offset}{cause}\n\
         {MARGIN} {line} |{MARGIN:#} {before}{BAD}{at}{BAD:#}{after}\n\
         {MARGIN} {margin} |{MARGIN:#} {BAD}{carets}{BAD:#} {label}\n"
    );
    let hint = fault.hint.iter().map(|hint| format!("help: {hint}"));
    for remark in remarks.iter().cloned().chain(hint) {
        text += &format!("{MARGIN} {margin} ={MARGIN:#} {remark}\n");
    }
    text
}

fn expected(expected: &Expected, word: &str) -> String {
    let class = expected.class.as_deref().map(|class| match Vec::from_iter(class.chars())[..] {
        _ if class == r"[\s\S]" => "any character".into(),
        ['[', only, ']'] => format!("'{only}'"),
        ['[', '\\', only @ ('n' | 'r' | 't'), ']'] => format!("'\\{only}'"),
        ['[', '\\', only, ']'] if !only.is_alphabetic() => format!("'{only}'"),
        ref long if long.len() > CLASS_LENGTH => String::from_iter(&long[..CLASS_LENGTH]) + "…]",
        _ => class.to_owned(),
    });
    match (class, expected.end) {
        (Some(class), true) => format!("expected {class} or the end of the {word}"),
        (Some(class), false) => format!("expected {class}"),
        (None, true) => format!("expected the end of the {word}"),
        (None, false) => "the language has no word at all".into(),
    }
}

/// What the sound prefix and the sound suffix say together.
fn bracket(prefix: u64, bytes: u64, suffix: u64) -> String {
    let sound = match suffix {
        0 => return "no sound suffix: no word ends as the input does".into(),
        1 => "the last byte is sound".into(),
        _ => format!("the last {suffix} bytes are sound"),
    };
    // The head stopped at `prefix`, and the tail at the byte before the suffix.
    match (bytes - suffix).checked_sub(1) {
        None => "read from its end, all the input is sound: some word ends with it".into(),
        Some(tail) if tail == prefix => format!("{sound}: the damage is that one byte"),
        Some(tail) => {
            let (first, last) = (tail.min(prefix), tail.max(prefix));
            format!("{sound}: the damage lies between bytes {first} and {last}")
        }
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
