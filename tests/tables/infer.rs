//! Inferring a schema.

use dual_dfa::ErrorKind;
use dual_dfa::infer::{Inference, Inferrer};
use dual_dfa::input::Input;
use serde_json::{Value, json};

use crate::{check, typed};

/// Also makes sure that the table is accepted under what is inferred.
fn infer(text: &str) -> (Value, Inference) {
    let inference = Inferrer::new().infer(Input::from_bytes(text.as_bytes())).unwrap();
    let json = inference.schema().to_json();
    assert_eq!(check(typed(&json, "csv"), text).faults, [], "{json}");
    (serde_json::from_str(&json).unwrap(), inference)
}

fn table(values: &str) -> String {
    values.split('|').fold("id;x\n".to_owned(), |text, value| text + "1;" + value + "\n")
}

const COLUMNS: [(&str, &str); 24] = [
    ("1|-20|0", r#"{"type": "integer"}"#),
    ("1|2.50|1e-3", r#"{"type": "number"}"#),
    ("00123|12345", r#"{"type": "string"}"#),
    ("01.5|2", r#"{"type": "string"}"#),
    ("+4930123456", r#"{"type": "string"}"#),
    ("0,10|12", r#"{"type": "number", "decimalChar": ","}"#),
    ("1,234,567|12", r#"{"type": "integer", "groupChar": ","}"#),
    ("1,234.5|12", r#"{"type": "number", "groupChar": ","}"#),
    ("1.234,5|1.200", r#"{"type": "number", "decimalChar": ",", "groupChar": "."}"#),
    ("1,2,3", r#"{"type": "string"}"#),
    ("true|FALSE", r#"{"type": "boolean"}"#),
    ("Y|N", r#"{"type": "boolean", "trueValues": ["y", "Y"], "falseValues": ["n", "N"]}"#),
    ("F|F", r#"{"type": "string"}"#),
    ("2024-02-29", r#"{"type": "date"}"#),
    ("2024-02-29|2023-02-29", r#"{"type": "string"}"#),
    ("01/02/2024|01/13/2024", r#"{"type": "date", "format": "%m/%d/%Y"}"#),
    ("5 Mar 2024", r#"{"type": "date", "format": "%d %b %Y"}"#),
    ("2024-02-29T10:00:00Z", r#"{"type": "datetime"}"#),
    ("2024-02-29 10:00:00", r#"{"type": "datetime", "format": "%Y-%m-%d %H:%M:%S"}"#),
    ("10:00:00", r#"{"type": "time"}"#),
    ("2024-02", r#"{"type": "yearmonth"}"#),
    ("ada@example.org", r#"{"type": "string", "format": "email"}"#),
    ("https://example.org/a", r#"{"type": "string", "format": "uri"}"#),
    ("[1,2]|[]", r#"{"type": "array"}"#),
];

#[test]
fn each_column_gets_its_narrowest_type() {
    for (values, properties) in COLUMNS {
        let (schema, inference) = infer(&table(values));
        let mut expected: Value = serde_json::from_str(properties).unwrap();
        (expected["name"], expected["constraints"]) = (json!("x"), json!({"required": true}));
        assert_eq!(schema["fields"][1], expected, "{values}");
        assert_eq!(inference.notes(), [""; 0], "{values}");
    }
}

#[test]
fn any_mixture_is_accepted_under_what_is_inferred() {
    let more = [
        "", "NA", "-", "NaN", "null", " 1", "inf", ".5", "1.", "1", "0", "\"a\nb\"", "2024-1-5",
        "9:05", "1e5",
    ];
    let values: Vec<&str> =
        COLUMNS.iter().flat_map(|(values, _)| values.split('|')).chain(more).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let pools: Vec<Vec<&str>> =
            (0..30).map(|_| rng.choose_multiple(values.iter().copied(), 2)).collect();
        let mut text = Vec::from_iter((0..30).map(|n| format!("f{}", n % 28))).join(";");
        for _ in 0..8 {
            text = text
                + "\n"
                + &Vec::from_iter(pools.iter().map(|pool| pool[rng.usize(..2)])).join(";");
        }
        infer(&text);
    }
}

#[test]
fn missing_values_and_enumerations_are_found() {
    let (schema, _) =
        infer(&format!("n,size,note,none\n{}", "1,none,x,\nNA,low,\\N,\n3,high,,\n".repeat(3)));
    assert_eq!(schema["missingValues"], json!(["", "\\N", "NA"]));
    assert_eq!(
        schema["fields"],
        json!([
            {"name": "n", "type": "integer"},
            {"name": "size", "type": "string", "constraints": {"required": true, "enum": ["high", "low", "none"]}},
            {"name": "note", "type": "string"},
            {"name": "none", "type": "any"},
        ])
    );
}

#[test]
fn a_guess_is_said_to_be_one() {
    for (text, note) in [
        (table("01/02/2024|03/04/2024"), "day and month cannot be told apart"),
        (table("1,234|12,500"), "was taken for a decimal mark"),
        ("1,Ada\n2,Bo\n".to_owned(), "header=no"),
    ] {
        assert!(infer(&text).1.notes()[0].contains(note), "{text}");
    }
}

#[test]
fn the_last_record_counts_and_a_quoted_line_does_not() {
    let text = format!(
        "n,day,note\n{}0.5,,x\n",
        format!("1,2024-01-31,\"{}\"\n", "\nx,y,z".repeat(100)).repeat(1000)
    );
    let infer = |threads| {
        Inferrer::new().threads(threads).infer(Input::from_bytes(text.as_bytes())).unwrap()
    };
    let inference = infer(3);
    let fields =
        inference.schema().fields().iter().map(|field| (field.type_name(), field.is_required()));
    assert_eq!(Vec::from_iter(fields), [("number", true), ("date", false), ("string", true)]);
    assert_eq!(inference.schema().to_json(), infer(1).schema().to_json());
}

#[test]
fn a_table_that_no_schema_accepts_is_an_error() {
    for (text, message) in [
        (&b"a,b\n1,2\n1,2,3\n"[..], "line 3, column 4: 3 fields, expected 2"),
        (b"Title\na,b\n1,2\n", "csv:skip=1"),
        (b"a,b\n1,caf\xE9\n", "--encoding"),
        (b"<html></html>", "an HTML page"),
        (b"", "no record"),
    ] {
        let error = Inferrer::new().infer(Input::from_bytes(text)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Format && error.to_string().contains(message),
            "{error}"
        );
    }
}

#[test]
fn a_number_of_columns_gets_no_schema_for_what_is_no_table() {
    let infer = |text: &[u8]| {
        Inferrer::new().preset("csv:columns=2".parse().unwrap()).infer(Input::from_bytes(text))
    };
    let error = infer(b"\x7FELFca,okb\n").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Format);
    assert!(error.to_string().contains("the input is a program"), "{error}");
    assert_eq!(infer(b"ca,okb\n1,2\n").unwrap().schema().fields().len(), 2);
}
