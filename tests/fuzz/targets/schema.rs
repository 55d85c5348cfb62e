//! Schemas, date patterns, and each field's automaton against its judge. The input is a byte that
//! chooses a template, a text for its hole, a NUL, and values with an LF between them.

#![no_main]

use dual_dfa::check::{Checker, Criteria};
use dual_dfa::schema::Schema;
use dual_dfa_fuzz::{has_large_number, split_at_nul};

/// The first takes a whole descriptor. In the others, the hole is a JSON string.
const TEMPLATES: [&str; 12] = [
    "?",
    r#""type": "date", "format": ?"#,
    r#""type": "time", "format": ?, "constraints": {"maximum": "17:30:00.5+01:00"}"#,
    r#""type": "datetime", "format": ?, "constraints": {"minimum": "2000-02-29T12:00:00Z"}"#,
    r#""type": "datetime", "constraints": {"exclusiveMaximum": ?}"#,
    r#""type": "number", "constraints": {"minimum": ?}"#,
    r#""type": "number", "bareNumber": false, "groupChar": ",", "constraints": {"maximum": ?}"#,
    r#""type": "number", "decimalChar": ?, "constraints": {"enum": [0, -1.5, 90]}"#,
    r#""type": "string", "constraints": {"pattern": ?, "maxLength": 9}"#,
    r#""type": "list", "itemType": "integer", "delimiter": ?"#,
    r#""type": "string", "format": "email", "missingValues": [?]"#,
    r#""type": "object", "missingValues": [?], "constraints": {"required": true}"#,
];

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn json_string(text: &str) -> String {
    let escaped: String = text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
    format!("\"{escaped}\"")
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else { return };
    let (hole, values) = split_at_nul(input);
    let descriptor = match TEMPLATES[usize::from(choice) % TEMPLATES.len()] {
        template if template.contains("pattern") && has_large_number(hole) => return,
        "?" => hole.to_vec(),
        template => {
            let field = template.replace('?', &json_string(&String::from_utf8_lossy(hole)));
            format!(r#"{{"fields": [{{"name": "x", {field}}}]}}"#).into_bytes()
        }
    };
    let Ok(schema) = Schema::parse(descriptor) else { return };
    let again = Schema::parse(schema.to_json()).expect("a schema's JSON is read back");
    assert_eq!(again.to_json(), schema.to_json());
    if schema.fields().len() > 8 {
        return;
    }
    let dialect = "csv:header=no,delimiter=comma".parse().expect("a sound spec");
    let Ok(criteria) = Criteria::table(schema.clone(), &dialect) else { return };
    let checker = Checker::new(criteria).expect("a small schema compiles");
    for value in String::from_utf8_lossy(values).replace('\0', "").split('\n').take(64) {
        let verdicts = |schema: &Schema| {
            Vec::from_iter(schema.fields().iter().map(|field| field.check(value).is_ok()))
        };
        assert_eq!(verdicts(&schema), verdicts(&again), "{value:?}");
        // The checker asks the automaton first, and believes it if it accepts.
        let record = vec![quoted(value); schema.fields().len()].join(",") + "\n";
        let report = checker.check_slice(record.as_bytes()).expect("a slice can be read");
        assert_eq!(report.is_accepted(), !verdicts(&schema).contains(&false), "{value:?}");
    }
});
