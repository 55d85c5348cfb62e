//! Constraints hold for what a value means, however it is written.

use dual_dfa::schema::Schema;

use crate::{assert_judges, fault};

#[test]
fn numbers_are_never_rounded() {
    let sound = ["90", "9E1", "090.000", "-1e400", "-INF", "89.99999999999999999999999999999"];
    let bad = ["90.00000000000000000000000000001", "9.1e1", "1e400", "INF", "NaN"];
    assert_judges("type: number, constraints: {maximum: 90}", &sound, &bad);
    let tiny = "type: number, constraints: {exclusiveMinimum: 1e-15}";
    assert_judges(tiny, &["1.1e-15"], &["0.000000000000001", "0", "1e-400"]);
    let large = "type: integer, constraints: {maximum: 18446744073709551616}";
    assert_judges(large, &["18446744073709551616"], &["18446744073709551617"]);
    assert_judges(
        "type: integer, constraints: {minimum: 0.5, maximum: 1e3}",
        &["1", "1000"],
        &["0"],
    );
}

#[test]
fn a_bound_is_json_or_text_in_the_fields_own_format() {
    for bound in ["1.5", "'1,5'"] {
        let properties =
            format!("type: number, decimalChar: ',', constraints: {{minimum: {bound}}}");
        assert_judges(&properties, &["1,5"], &["1,49"]);
    }
    for bound in ["02/03/2024", "2024-03-02"] {
        let properties =
            format!("type: date, format: '%d/%m/%Y', constraints: {{minimum: {bound}}}");
        assert_judges(&properties, &["02/03/2024", "01/01/2025"], &["01/03/2024", "03/02/2024"]);
    }
    assert_judges("type: year, constraints: {minimum: 800}", &["0800"], &["0799"]);
}

#[test]
fn zones_count_in_a_bound() {
    let sound = ["2024-01-01T01:00:00+01:00", "2023-12-31T23:59:59.9Z", "2024-01-01T00:00:00"];
    let bad = ["2023-12-31T23:30:00-01:00", "2024-01-01T00:00:00.001Z"];
    assert_judges("type: datetime, constraints: {maximum: '2024-01-01T00:00:00Z'}", &sound, &bad);
}

#[test]
fn months_and_days_are_ordered_only_where_every_month_agrees() {
    let properties = "type: duration, constraints: {maximum: P1M}";
    assert_judges(properties, &["P27D", "P1M", "-P1Y"], &["P32D", "P1Y", "P30D"]);
}

#[test]
fn lengths_count_characters_or_members() {
    let two = "constraints: {minLength: 2, maxLength: 2}";
    assert_judges(&format!("type: string, {two}"), &["東京", "😀😀", ""], &["é", "abc"]);
    assert_judges(&format!("type: array, {two}"), &["[[1, 2, 3], 4]"], &["[1]"]);
    assert_judges(&format!("type: object, {two}"), &[r#"{"a":1,"b":1}"#], &[r#"{"a":1,"a":1}"#]);
    assert_judges(&format!("type: list, {two}"), &["abc,d"], &["a,b,c"]);
}

#[test]
fn enumerations_and_categories() {
    assert_judges("type: integer, constraints: {enum: [1, '20']}", &["01", "+20"], &["2"]);
    assert_judges("type: number, constraints: {enum: [90, 0.5]}", &["9E1", ".50"], &["9"]);
    assert_judges(
        "type: string, constraints: {enum: [NO, 01, 1.10]}",
        &["NO", "01", "1.10"],
        &["1"],
    );
    assert_judges("type: boolean, constraints: {enum: [true]}", &["1", "TRUE"], &["0"]);
    assert_judges("type: integer, constraints: {enum: [1, '', null]}", &["1", ""], &["0"]);
    assert_judges("type: array, constraints: {enum: [[1, a]]}", &[r#"[1.0,"a"]"#], &["[1]"]);
    assert_judges("type: geopoint, constraints: {enum: [[1, 2]]}", &["1.0, 2"], &["2, 1"]);
    assert_judges("type: integer, categories: [{value: 0, label: no}, {value: 1}]", &["0"], &["2"]);
    assert_judges("type: string, categories: [a, b], constraints: {enum: [a]}", &["a"], &["b"]);
}

#[test]
fn a_pattern_on_a_number_sees_its_text() {
    assert_judges(r"type: integer, constraints: {pattern: '\d{3}'}", &["007"], &["7", "abc"]);
}

#[test]
fn the_items_of_an_array_have_rules_of_their_own() {
    let codes = "type: array, arrayItem: {type: string, constraints: {enum: [a, '1']}}";
    assert_judges(codes, &["[]", r#"["a", "1", null]"#], &["[1]", r#"[["a"]]"#]);
    assert_eq!(
        fault("type: array, arrayItem: {type: integer, constraints: {maximum: 5}}", "[5, 6]"),
        r#"constraint: in item 2 of "[5, 6]", "6" is above the maximum 5"#
    );
}

#[test]
fn a_fields_missing_values_replace_the_tables() {
    let schema = Schema::parse(
        "missingValues: ['', {value: NA, label: unknown}]\n\
         primaryKey: c\n\
         fields:\n\
         - {name: a, type: integer, constraints: {minimum: 1}}\n\
         - {name: b, type: integer, missingValues: [-99], constraints: {minimum: 1}}\n\
         - {name: c, type: integer, constraints: {minimum: 1}}\n\
         - {name: d, type: string, missingValues: [], constraints: {required: true}}",
    );
    let verdicts: Vec<[bool; 3]> = (schema.unwrap().fields().iter())
        .map(|field| ["", "NA", "-99"].map(|value| field.check(value).is_ok()))
        .collect();
    assert_eq!(verdicts, [[true, true, false], [false, false, true], [false; 3], [true; 3]]);
}

#[test]
fn a_fault_names_the_rule() {
    let cases = [
        ("integer", "maximum: 500", "501", "is above the maximum 500"),
        ("number", "exclusiveMinimum: 0", "0.0", "is not above the exclusive minimum 0"),
        ("number", "minimum: 0", "NaN", "cannot be compared with the minimum 0"),
        ("date", "minimum: 2020-01-01", "2019-12-31", "is before the minimum 2020-01-01"),
        ("string", "maxLength: 2", "abc", "has 3 characters; the maximum is 2"),
        ("list", "minLength: 2", "abc", "has 1 item; the minimum is 2"),
        ("string", "pattern: '[a-z]+'", "A", r#"does not match the pattern "[a-z]+""#),
        ("integer", "enum: [1, 2, 3]", "4", "is not one of 1, 2 or 3"),
        ("integer", "enum: [1, 2, 3, 4, 5, 6, 7, 8, 9]", "0", "is not one of the 9 allowed values"),
        (
            "string",
            "enum: [new]",
            "New ",
            r#"is not "new"; it differs from "new" only in case or spaces"#,
        ),
    ];
    for (kind, constraint, value, message) in cases {
        let properties = format!("type: {kind}, constraints: {{{constraint}}}");
        assert_eq!(fault(&properties, value), format!("constraint: {value:?} {message}"));
    }
    assert_eq!(
        fault("constraints: {enum: [é]}", "e\u{301}"),
        r#"constraint: "e\u0301" is not "é""#
    );
    let required = "missingValues: ['', NA], constraints: {required: true}";
    assert_eq!(fault(required, ""), "required: a value is required");
    assert_eq!(
        fault(required, "NA"),
        r#"required: a value is required, and "NA" stands for a missing one"#
    );
}
