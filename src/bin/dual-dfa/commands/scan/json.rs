//! A report for programs. The names of its fields never change.

use dual_dfa::check::report::{Found, Report};
use dual_dfa::preset::Preset;
use serde_json::json;

use super::Subject;

/// One object and a line end.
pub fn report(subject: &Subject, report: &Report, preset: Option<&Preset>) -> String {
    let path = match subject {
        Subject::Word(_) => None,
        Subject::File(path) => Some(path.to_string_lossy()),
    };
    let mut notes: Vec<String> = Vec::new();
    // What a preset learnt from the input is part of the verdict.
    notes.extend(preset.filter(|preset| preset.to_string().contains(':')).map(Preset::describe));
    notes.extend_from_slice(&report.notes);
    let error = report.fault.as_ref().map(|fault| {
        notes.extend(fault.cause.iter().chain(&fault.hint).cloned());
        json!({
            "offset": fault.offset,
            "line": fault.line,
            "column": fault.column,
            "found": fault.found.as_ref().map(Found::to_string),
            "expected": fault.expected.pattern(),
            "valid_suffix": fault.valid_suffix,
        })
    });
    let object = json!({
        "path": path,
        "accepted": report.verdict.is_accepted(),
        "bytes": report.bytes,
        "notes": notes,
        "error": error,
    });
    crate::messages::json_line(&object)
}
