//! Reading a schema: JSON and YAML, mistakes, limits, and what is left unchecked.

use dual_dfa::ErrorKind;
use dual_dfa::schema::Schema;

fn error(text: impl AsRef<[u8]>) -> String {
    Schema::parse(text).unwrap_err().to_string()
}

fn outline(schema: &Schema) -> Vec<(&str, &str, bool)> {
    schema.fields().iter().map(|f| (f.name(), f.type_name(), f.is_required())).collect()
}

#[test]
fn json_and_yaml_are_read_in_any_usual_encoding() {
    let json = "{\"fields\": [\r\n\t{\"name\": \"é\", \"type\": \"date\"}, {\"name\": \"no\"}],\r\n\
                \"primaryKey\": [\"no\"]}";
    let yaml =
        "---\n# Orders\nfields:\n  - name: é\n    type: date\n  - name: no\nprimaryKey: no\n";
    for text in [json, yaml] {
        let marked = format!("\u{feff}{text}");
        let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), marked.as_bytes(), &utf16] {
            let schema = Schema::parse(bytes).unwrap();
            assert_eq!(outline(&schema), [("é", "date", false), ("no", "any", true)]);
        }
    }
    assert_eq!(
        error(b"fields:\n- name: \xE9"),
        "2:9: the file is not UTF-8 text; save it as UTF-8"
    );
}

#[test]
fn yaml_keeps_its_words_and_digits_as_json() {
    let yaml = "missingValues: [NULL]\n\
                base: &base {type: string, constraints: {required: yes, enum: [NO, 1.10]}}\n\
                fields:\n\
                - {<<: *base, name: on}\n\
                - {name: b, type: string, constraints: {required: yes, enum: [off, 1.10]}}\n\
                - {name: c, type: boolean, constraints: {enum: [yes]}}";
    let schema: Schema = yaml.parse().unwrap();
    for schema in [Schema::parse(schema.to_json()).unwrap(), schema] {
        assert_eq!(outline(&schema)[0], ("on", "string", true));
        let verdicts = |index: usize| {
            ["NO", "off", "1.10", "true", "NULL"].map(|v| schema.fields()[index].check(v).is_ok())
        };
        assert_eq!(verdicts(0), [true, false, true, false, false]);
        assert_eq!(verdicts(1), [false, true, true, false, false]);
        assert_eq!(verdicts(2), [false, false, false, true, true]);
    }
}

#[test]
fn what_published_schemas_hold_is_no_mistake() {
    let schema = Schema::parse(
        r#"{"$schema": "https://frictionlessdata.io/schemas/table-schema.json", "version": 2,
            "resources": [{"path": "https://example.org/a.csv"}], "primaryKey": [],
            "fields": [
              {"name": "a", "x-unit": "kW", "example": 3, "category": "size", "type": "number",
               "format": "default", "required": false, "description": null,
               "constraints": {"required": false, "minimum": 1e-15, "maximum": null}},
              {"name": "a", "type": "year", "format": "%Y", "constraints": {}},
              {"name": "", "format": "email", "constraints": {"maxLength": "80"}}]}"#,
    );
    let schema = schema.unwrap();
    assert_eq!(
        outline(&schema),
        [("a", "number", false), ("a", "year", false), ("", "any", false)]
    );
    assert_eq!(schema.unchecked(), [""; 0]);
    assert!(schema.fields()[2].check("nobody").is_err());
}

#[test]
fn what_is_not_checked_is_named() {
    let schema = Schema::parse(
        "fields:\n\
         - {name: a, type: date, format: any, constraints: {required: true, minimum: May 2020}}\n\
         - {name: b, type: object, constraints: {jsonSchema: {type: object}, sorted: true}}\n\
         - {name: c, type: string, format: wkt, enum: [x], Constraints: {required: true}}\n\
         primary_key: a\n\
         foreignKeys: [{fields: [a, b], reference: {resource: other, fields: [a, b]}}]",
    );
    let schema = schema.unwrap();
    assert_eq!(
        schema.unchecked(),
        [
            r#"field "a": a date of the format "any" is not checked"#,
            r#"field "a": the constraint "minimum" is not checked"#,
            r#"field "b": the constraint "jsonSchema" is not checked"#,
            r#"field "b": the unknown constraint "sorted" is not checked"#,
            r#"field "c": "enum" is not checked: it belongs under "constraints""#,
            r#"field "c": "Constraints" is not checked: the property is spelt "constraints""#,
            r#"field "c": the format "wkt" is not checked"#,
            r#"the foreign key on "a", "b" is not checked"#,
            r#""primary_key" is not checked: the property is spelt "primaryKey""#,
        ]
    );
    assert!(schema.fields()[0].check("soon").is_ok() && schema.fields()[0].check("").is_err());
}

#[test]
fn a_mistake_in_a_field_has_its_place_and_the_fields_name() {
    #[rustfmt::skip]
    let cases = [
        ("type: int", 9, r#"there is no type "int"; did you mean "integer"?"#),
        ("type: Date", 9, r#"there is no type "Date"; did you mean "date"?"#),
        ("type: [a]", 9, r#""type" must be a string"#),
        ("format: url", 11, r#""format" must be default, email, uri, binary or uuid, not "url""#),
        ("format: DD/MM/YYYY\n  type: date", 11, r#"the format "DD/MM/YYYY" is not a strptime pattern, such as "%d/%m/%Y""#),
        ("format: '%Q'\n  type: date", 11, r#"the format "%Q" has the unknown directive %Q"#),
        ("groupChar: .\n  type: number", 14, r#""groupChar" must differ from "decimalChar", which is ".""#),
        ("required: true", 13, r#""required" belongs under "constraints""#),
        ("missingValues: NA", 18, r#""missingValues" must be a list"#),
        ("constraints: {required: 'true'}", 27, r#""required" must be true or false, without quotes"#),
        ("constraints: {max_length: 3}", 29, r#"there is no constraint "max_length"; did you mean "maxLength"?"#),
        ("constraints: {minLength: -1}", 28, r#""minLength" must be a whole number, 0 or more"#),
        ("constraints: {enum: []}", 23, r#"the list "enum" is empty"#),
        ("constraints: {maxLength: 1, maxLength: 2}", 42, r#""maxLength" is given twice"#),
        ("arrayItem: {type: int}\n  type: array", 21, r#"arrayItem: there is no type "int"; did you mean "integer"?"#),
        ("constraints: {maxLength: 5}\n  type: integer", 28, r#""maxLength" does not apply to a field of the type integer"#),
        ("constraints: {enum: [1, x]}\n  type: integer", 27, r#"in "enum", "x" is not an integer"#),
        ("constraints: {minimum: 2023-02-29}\n  type: date", 26, r#"in "minimum", "2023-02-29" is not a date: February 2023 has 28 days"#),
        ("constraints: {minimum: 2, maximum: 1}\n  type: number", 16, "the minimum 2 is more than the maximum 1"),
        ("constraints: {enum: [c]}\n  categories: [a]", 23, r#""enum" has c, which is no category"#),
    ];
    for (properties, column, message) in cases {
        let text = format!("fields:\n- name: due\n  {properties}");
        assert_eq!(error(text), format!(r#"3:{column}: field "due": {message}"#));
    }
}

#[test]
fn a_mistake_in_the_whole_has_its_place() {
    #[rustfmt::skip]
    let cases = [
        ("", "1:1: the schema is empty"),
        ("{\"fields\": [\n  {\"name\": \"a\"},\n]}", "2:16: not valid JSON: a comma follows the last member"),
        (r#"{"fields": [{"pattern": "\d"}]}"#, r"1:26: not valid JSON: a backslash must be written `\\`"),
        ("// Orders\n{}", "1:1: not valid JSON: expected a value, found `/`; JSON has no comments"),
        ("fields: []", r#"1:9: the list "fields" is empty"#),
        ("fields: [{name: a}, {type: date}]", r#"1:21: field 2 has no "name""#),
        ("fields: [{name: code}]\nprimaryKey: Code", r#"2:13: "primaryKey" names "Code", which is no field; did you mean "code"?"#),
        ("fields: [{name: a}]\nuniqueKeys: [a]", r#"2:14: "uniqueKeys" must list lists, as in [["a"], ["b", "c"]]"#),
        ("fields: [{name: a}]\nfieldsMatch: all", r#"2:14: "fieldsMatch" must be exact, equal, subset, superset or partial, not "all""#),
    ];
    for (text, message) in cases {
        assert_eq!(error(text), message);
    }
}

#[test]
fn other_kinds_of_file_are_recognised() {
    let cases = [
        (r#"{"$schema": "https://json-schema.org/draft/2020-12/schema"}"#, "is a JSON Schema"),
        (r#"{"type": "object", "properties": {"id": {"type": "integer"}}}"#, "is a JSON Schema"),
        (r#"{"resources": []}"#, "is a data package"),
        (r#"{"path": "a.csv", "schema": {}}"#, "describes a resource"),
        ("id,name\n1,Lee\n", "is not a Table Schema"),
    ];
    for (text, what) in cases {
        assert!(error(text).starts_with(&format!("1:1: this {what}")), "{}", error(text));
    }
}

#[test]
fn an_error_begins_with_the_files_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    assert_eq!(Schema::open(&path).unwrap_err().kind(), ErrorKind::Io);
    std::fs::write(&path, r#"{"fields": 1}"#).unwrap();
    let error = Schema::open(&path).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Format);
    assert_eq!(error.to_string(), format!(r#"{}:1:12: "fields" must be a list"#, path.display()));
}

#[test]
fn a_schema_past_a_limit_is_refused() {
    let mut aliases = "a0: &a0 [x, x]\n".to_owned();
    aliases.extend((1..60).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)));
    let fields = format!(r#"{{"fields": [{}1]}}"#, "1,".repeat(100_000));
    for text in [" ".repeat(33 << 20), "[".repeat(999), "- ".repeat(999), aliases, fields] {
        assert_eq!(Schema::parse(&text).unwrap_err().kind(), ErrorKind::Limit, "{:.20}", text);
    }
}
