//! Reports for programs. The names of their fields never change.

use dual_dfa::check::{BadRecord, Check, Fault, Found, Rejection, Report};
use serde_json::{Value, json};

use super::one::Subject;
use crate::language::Named;
use crate::messages::json_line;

/// Writes the objects on one input, each with a line end.
pub struct Json {
    path: Option<String>,
    /// What a preset has learnt from the input is part of the verdict.
    learnt: Option<String>,
    has_schema: bool,
}

impl Json {
    pub fn new(subject: &Subject<'_>, check: &Check<'_>, named: &Named) -> Json {
        let path = match subject {
            Subject::Word => None,
            Subject::File(path) => Some(path.to_string_lossy().into_owned()),
        };
        let learnt = check.description().filter(|_| named.has_settings()).map(str::to_owned);
        Json { path, learnt, has_schema: named.has_schema() }
    }

    pub fn input(&self, report: &Report) -> String {
        let unchecked = report.unchecked().iter().cloned();
        let more = report.has_more_faults().then(|| "more records are bad".to_owned());
        let remarks = report.advice().iter().chain(report.warnings()).cloned();
        let remarks = remarks.chain(unchecked).chain(more).collect();
        let mut object = self.object(report.bytes(), report.rejection(), report.notes(), remarks);
        if self.has_schema {
            object["faults"] = report.faults().iter().map(fault).collect();
        }
        json_line(&object)
    }

    pub fn line(&self, record: &BadRecord<'_>) -> String {
        json_line(&self.of_record(record))
    }

    pub fn record(&self, record: &BadRecord<'_>) -> String {
        let (mut object, range) = (self.of_record(record), record.range());
        object["record"] = json!({
            "number": record.number(),
            "line": record.line(),
            "start": range.start,
            "end": range.end,
        });
        object["faults"] = record.faults().iter().map(fault).collect();
        json_line(&object)
    }

    fn of_record(&self, record: &BadRecord<'_>) -> Value {
        self.object(Some(record.bytes()), Some(&record.rejection()), &[], Vec::new())
    }

    fn object(
        &self,
        bytes: Option<u64>,
        rejection: Option<&Rejection>,
        conventions: &[String],
        remarks: Vec<String>,
    ) -> Value {
        let mut notes: Vec<&str> =
            self.learnt.iter().chain(conventions).map(String::as_str).collect();
        notes.extend(rejection.iter().flat_map(|it| it.message().into_iter().chain(it.hint())));
        notes.extend(remarks.iter().map(String::as_str));
        let error = rejection.map(|rejection| {
            json!({
                "offset": rejection.offset(),
                "line": rejection.line(),
                "column": rejection.column(),
                "found": rejection.found().map(Found::to_string),
                "expected": rejection.expected(),
                "valid_suffix": rejection.valid_suffix(),
            })
        });
        json!({
            "path": self.path,
            "accepted": rejection.is_none(),
            "bytes": bytes,
            "notes": notes,
            "error": error,
        })
    }
}

fn fault(fault: &Fault) -> Value {
    json!({
        "cause": fault.cause().name(),
        "field": fault.field(),
        "name": fault.name(),
        "value": fault.value(),
        "line": fault.line(),
        "column": fault.column(),
        "message": fault.message(),
    })
}
