//! Records under a schema: on the lanes, beside them, and what would fit.

use dual_dfa::Scanner;
use dual_dfa::check::Cause;
use dual_dfa::input::Input;

use crate::{check, on_lanes, run, typed};

#[test]
fn the_lanes_find_what_the_judge_alone_finds() {
    let codes: Vec<String> =
        (0..3000u64).map(|n| format!("k{:x}", n.wrapping_mul(0x9E37_79B9_7F4A_7C15))).collect();
    let schema = format!(
        "fields: [{{name: n, type: number, constraints: {{maximum: 90}}}}, {{name: day, type: date}}, \
         {{name: code, type: string, constraints: {{enum: [{}]}}}}, \
         {{name: s, type: string, constraints: {{required: true, maxLength: 3}}}}]",
        codes.join(", ")
    );
    let columns: [&[&[u8]]; 4] = [
        &[b"1", b"\"90\"", b"9E1", b"", b"90.01"],
        &[b"2024-02-29", b"\"2024-03-01\"", b"\"\"", b"2023-02-29"],
        &[codes[7].as_bytes(), codes[2999].as_bytes(), b"k1"],
        &[b"abc", "ééé".as_bytes(), b"\"a\"\"\n\"", b"abcd", b"\"\"", b"a\xFF"],
    ];
    let (mut rng, mut text, mut bad) =
        (fastrand::Rng::with_seed(1), b"n,day,code,s\n".to_vec(), Vec::new());
    for record in 2..1500 {
        for (values, (column, sound)) in columns.iter().zip((1..).zip([4, 3, 2, 3])) {
            let index =
                if rng.u8(..40) == 0 { rng.usize(sound..values.len()) } else { rng.usize(..sound) };
            text.extend(values[index].iter().chain(if column == 4 { b"\n" } else { b"," }));
            bad.extend((index >= sound).then_some((record, Some(column))));
        }
    }
    let alone = check(typed(&schema, "csv"), &text);
    assert_eq!(
        Vec::from_iter(alone.faults.iter().map(|(record, fault)| (*record, fault.field()))),
        bad
    );
    let outcome = run(&on_lanes(typed(&schema, "csv"), 4096), Input::from_bytes(&text));
    assert_eq!(outcome.faults, alone.faults);
}

#[test]
fn a_blank_line_in_one_column_is_a_missing_value() {
    let text = "n\n1\n\n2\n\n";
    assert!(check(typed("fields: [{name: n, type: integer}]", "csv"), text).report.is_accepted());
    let required = "fields: [{name: n, type: integer, constraints: {required: true}}]";
    assert_eq!(check(typed(required, "csv"), text).causes(), [(3, Cause::Blank)]);
}

#[test]
fn a_failing_column_is_told_what_would_fit() {
    for (field, values, fit) in [
        ("type: date", "31/01/2024;01/02/2024", r#"fit "format": "%d/%m/%Y""#),
        (
            "type: date",
            "01/02/2024;03/04/2024",
            r#""format": "%d/%m/%Y" or "format": "%m/%d/%Y"; they do not show which"#,
        ),
        ("type: date, format: '%d/%m/%Y'", "2024-01-31", r#"fit "format": "default""#),
        ("type: date", "2024-01-31T10:00:00Z", r#"fit "type": "datetime""#),
        (
            "type: datetime, constraints: {minimum: '2020-01-01T00:00:00'}",
            "2024-01-31 10:00:00",
            r#"fit "format": "%Y-%m-%d %H:%M:%S""#,
        ),
        ("type: number", "12,50;0,1;7", r#"fit "decimalChar": ",""#),
        ("type: number", "1,234.50;12,000.00", r#"fit "groupChar": ",""#),
        ("type: number", "1.234,50;12,5", r#"fit "decimalChar": ",", "groupChar": ".""#),
        ("type: number", "$12.50;$3", r#"fit "bareNumber": false"#),
        ("type: integer", "1.5;2.25", r#"fit "type": "number""#),
        ("type: integer", "1;2;NA", r#"fit "missingValues": ["", "NA"]"#),
        ("type: boolean", "yes;No", r#""falseValues": ["no", "No", "NO"]"#),
        ("constraints: {required: true}", ";;x", r#"fit "required": false"#),
        ("type: integer", "one;two", ""),
        ("type: date", "2024-01-31;2024-01-30;29/01/2024", ""),
    ] {
        let records: String = values.split(';').map(|value| format!("1|{value}\n")).collect();
        let schema = format!("fields: [{{name: id}}, {{name: x, {field}}}]");
        let advice = check(typed(&schema, "csv"), format!("id|x\n{records}")).advice();
        assert!(
            advice.ends_with(fit) && advice.is_empty() == fit.is_empty(),
            "{field} on {values}: {advice}"
        );
    }
}

#[test]
fn what_is_not_checked_is_named() {
    let schema = "{fields: [{name: id, type: integer}, {name: up}], primaryKey: id, \
                  foreignKeys: [{fields: up, reference: {resource: '', fields: id}}]}";
    let report = check(typed(schema, "csv"), "id,up\n1,7\n").report;
    assert!(
        report.is_accepted() && report.unchecked()[0].contains("foreign"),
        "{:?}",
        report.unchecked()
    );

    // One automaton for the whole file cannot hold the keys either.
    let criteria = typed(schema, "csv");
    assert!(criteria.unchecked().iter().any(|note| note.contains("unique")));
    let scanner = Scanner::new(&criteria.language().unwrap()).unwrap();
    assert!(scanner.accepts(b"\xEF\xBB\xBFid,\"up\"\r\n1,7\n\"1\",\n\n"));
    for text in [&b"id,up\nx,7\n"[..], b"id,down\n1,7\n", b"id,up\n1,\xFF\n", b""] {
        assert!(!scanner.accepts(text), "{}", text.escape_ascii());
    }
}
