//! Every type and format.

use crate::{assert_judges, fault, field};

#[test]
fn integers() {
    let huge = "9".repeat(5000);
    let bad = ["1.0", "1e3", "1_000", "1,000", "0x1F", "--1", "+", " ", "١٢", "NaN", "1 2"];
    assert_judges("type: integer", &["0", "-0", "+12", "007", " 5 ", &huge, ""], &bad);
    assert_judges("type: integer, groupChar: '.'", &["1.000.000", "12"], &[".1", "1.", "1..0"]);
    assert_judges("type: integer, bareNumber: false", &["€95", "95 %", "EUR -3"], &["€", "$.5"]);
}

#[test]
fn numbers() {
    let sound = ["1", "-1.23", "+100000.00", "1.", ".5", "1E3", "1e-400", "NaN", "inf", "-INF"];
    let bad = [".", "1e", "e1", "1,5", "1.2.3", "Infinity", "-NaN", "1e1.5", "12;50"];
    assert_judges("type: number", &sound, &bad);
    assert_judges("type: number, decimalChar: ','", &["1,5", ",5"], &["1.5", "1,5,0"]);
    let french = r#"type: number, decimalChar: ',', groupChar: "\u202f""#;
    assert_judges(french, &["1\u{202f}234,5"], &["1 234,5", "1\u{202f},5"]);
    let priced = "type: number, bareNumber: false, constraints: {maximum: 1}";
    assert_judges(priced, &["$.50", "0.5%", "€ -7"], &["Rs.50", "1-2", "none"]);
}

#[test]
fn booleans() {
    assert_judges("type: boolean", &["true", "True", "TRUE", "1", "false", "0"], &["yes", " 1"]);
    assert_judges("type: boolean, trueValues: [yes, Y]", &["yes", "Y", "false"], &["true"]);
    assert_eq!(
        fault("type: boolean, trueValues: [ja], falseValues: [nein]", "no"),
        r#"type: "no" is not a boolean: expected "ja" or "nein""#
    );
}

#[test]
fn strings() {
    let long = format!("{}@example.org", "a".repeat(65));
    let bad = ["a", "a@b", "a@@b.org", "a b@c.org", ".a@b.org", "a@-b.org", "a@b.c1", &long];
    assert_judges("type: string, format: email", &["a.b+c@d-e.co.uk", "é@bücher.de"], &bad);
    let bad = ["example.org", "//a/b", "http://a b", "http://a/%zz", "1a:b"];
    assert_judges("type: string, format: uri", &["https://a.org/é?b#c", "mailto:a@b.org"], &bad);
    assert_judges(
        "type: string, format: binary",
        &["YQ==", "YW\nJj"],
        &["YQ=", "Y===", "a=b=", "é"],
    );
    let uuid = "123e4567-e89b-12d3-a456-426614174000";
    let sound = [uuid, &uuid.replace('-', ""), &format!("{{{uuid}}}")];
    assert_judges("type: string, format: uuid", &sound, &[&uuid[1..], &uuid.replace('a', "g")]);
}

#[test]
fn dates_and_times_in_their_default_formats() {
    let bad = ["1900-02-29", "2024-04-31", "2024-13-01", "0000-01-01", "2024-1-5", "20240105"];
    assert_judges("type: date", &["2024-02-29", "2000-02-29", "0001-01-01"], &bad);
    let bad = ["15:00", "24:00:01", "12:60:00", "23:59:60", "1:00:00", "12:00:00."];
    assert_judges("type: time", &["00:00:00", "24:00:00", "15:00:00.5+01:00"], &bad);
    let sound = ["2024-01-26T15:00:00", "2024-01-26T15:00:00.300-05:00", "2024-01-26T15:00:00Z"];
    let bad = ["2024-01-26", "2024-01-26 15:00:00", "2024-01-26T15:00:00+15:00"];
    assert_judges("type: datetime", &sound, &bad);
    assert_judges("type: year", &["2024", "0800"], &["24", "20244", "-044", "2024.0"]);
    assert_judges("type: yearmonth", &["2024-12"], &["2024-13", "2024-1", "2024-00", "2024"]);
}

#[test]
fn dates_and_times_by_a_pattern() {
    let cases: [(&str, &str, &[&str], &[&str]); 10] = [
        ("date", "%d/%m/%Y", &["29/02/2024", "1/2/2023"], &["29/02/2023", "1/2/23", "02/13/2024"]),
        ("date", "fmt:%d.%m.%y", &["29.02.00"], &["29.02.69"]),
        ("date", "%d %b %Y", &["5 jan 2024", "05  MAY 2024"], &["5 January 2024"]),
        ("date", "%A, %B %d, %Y", &["Friday, January 26, 2024"], &["Fri, January 26, 2024"]),
        ("date", "%Y%m%d", &["20240229", "202411"], &["20241301"]),
        ("date", "%Y-%j", &["2024-366"], &["2023-366", "2023-000"]),
        ("date", "%G-W%V-%u", &["2020-W53-7"], &["2021-W53-1"]),
        ("time", "%I:%M %p", &["12:00 AM", "1:05 pm"], &["13:00 PM", "0:10 AM"]),
        ("time", "%H:%M:%S.%f", &["01:02:03.4", "01:02:03.456789"], &["01:02:03.4567891"]),
        ("datetime", "%F %T%z", &["2024-01-26 15:00:00+0530"], &["2024-01-26 15:00:00"]),
    ];
    for (kind, format, sound, bad) in cases {
        assert_judges(&format!("type: {kind}, format: '{format}'"), sound, bad);
    }
}

#[test]
fn durations() {
    let bad = ["P", "PT", "P1DT", "1D", "P1S", "P1.5D", "P1M1Y", "P-1D", "P1W"];
    assert_judges("type: duration", &["P1Y2M3DT4H5M6.7S", "-P1D", "PT0S"], &bad);
}

#[test]
fn lists_and_json() {
    assert_judges("type: list, itemType: date", &["2024-01-01,2024-02-29"], &["2024-01-01,"]);
    assert_judges("type: list, itemType: number, delimiter: '; '", &["1; 2.5"], &["1;2"]);
    assert_judges(
        "type: array",
        &["[]", r#" [1, {"a": null}] "#],
        &["{}", "[1,]", "[NaN]", "['a']"],
    );
    assert_judges("type: object", &[r#"{"a": [1e999]}"#], &["[]", "{a: 1}", r#"{"a": 1} x"#]);
    assert!(fault("type: array", &"[".repeat(100_000)).contains("128 levels of nesting"));
}

#[test]
fn places() {
    assert_judges(
        "type: geopoint",
        &["90.50, 45.50", "-180,90"],
        &["45, 91", "181, 0", "1", "1,2,3"],
    );
    assert_judges("type: geopoint, format: array", &["[90.5, 45.5]"], &["[1]", "1, 2"]);
    assert_judges(
        "type: geopoint, format: object",
        &[r#"{"lat": 1, "lon": 2}"#],
        &[r#"{"lat": 1}"#],
    );
    let point = r#"{"type": "Point", "coordinates": [1, 2]}"#;
    let feature = format!(r#"{{"type": "Feature", "properties": null, "geometry": {point}}}"#);
    let open_ring = r#"{"type": "Polygon", "coordinates": [[[0,0], [1,0], [1,1], [0,1]]]}"#;
    assert_judges("type: geojson", &[point, &feature], &["{}", open_ring]);
    let topology = r#"{"type": "Topology", "arcs": [[[0,0], [1,1]]],
        "objects": {"a": {"type": "LineString", "arcs": [0]}}}"#;
    assert_judges("type: geojson, format: topojson", &[topology], &[point]);
}

#[test]
fn a_fault_says_why() {
    let cases = [
        ("type: date", "2023-02-29", "is not a date: February 2023 has 28 days"),
        ("type: date", "29/02/2024", "is not a date: expected YYYY-MM-DD"),
        ("type: date, format: '%d/%m/%Y'", "x", r#"is not a date: expected the format "%d/%m/%Y""#),
        ("type: time", "25:00:00", "is not a time: there is no hour 25"),
        ("type: number", "12;50", "is not a number"),
        ("format: email", "a@b", "is not an email address: its domain has no dot"),
        (
            "type: list, itemType: integer",
            "1,x",
            r#"is not a list: item 2, "x", is not an integer"#,
        ),
    ];
    for (properties, value, message) in cases {
        assert_eq!(fault(properties, value), format!("type: {value:?} {message}"));
    }
}

#[test]
fn a_fault_names_its_field_and_keeps_controls_out_of_its_message() {
    let fault = field("type: integer").check("\u{1b}[2J\u{202e}").unwrap_err();
    assert_eq!((fault.name(), fault.field()), (Some("x"), Some(1)));
    assert_eq!(fault.value(), Some("\u{1b}[2J\u{202e}"));
    assert_eq!(fault.message(), r#""\u001b[2J\u202e" is not an integer"#);
    assert!(field("type: integer").check(&"x".repeat(9999)).unwrap_err().message().len() < 100);
}
