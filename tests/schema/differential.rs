//! Generated schemas and tables, checked by the program, by each field's judge alone, and by the
//! `frictionless` package.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use dual_dfa::schema::Schema;
use fastrand::Rng;
use regex::Regex;
use serde_json::{Value, json};

use crate::generate::{Sample, pick, sample};

const ROWS: usize = 40;

/// The cause of each fault by its record and its field, both from 1. A duplicate has the field 0.
type Faults = BTreeMap<(usize, usize), String>;

struct Table {
    schema: Schema,
    columns: Vec<Sample>,
}

impl Table {
    /// Writes `NAME.json` and `NAME.csv`. The first column is a key, with some duplicates.
    fn write(rng: &mut Rng, folder: &Path, name: &str, is_wide: bool) -> Table {
        let id = |row| format!("{}{}", pick(rng, &["", "0", "+"]), pick(rng, &[row, row, row, 3]));
        let values = (0..ROWS).map(id).collect();
        let mut columns = vec![Sample { field: json!({"name": "id", "type": "integer"}), values }];
        let width = rng.usize(2..7);
        while columns.len() < width {
            let mut column = sample(rng, ROWS, is_wide);
            column.field["name"] = json!(format!("c{}", columns.len()));
            if Schema::parse(json!({"fields": [column.field]}).to_string()).is_ok() {
                columns.push(column);
            }
        }
        let mut schema = json!({
            "$schema": "https://datapackage.org/profiles/2.0/tableschema.json",
            "fields": Vec::from_iter(columns.iter().map(|column| &column.field)),
        });
        match rng.u8(..3) {
            0 => schema["primaryKey"] = json!(["id"]),
            1 => schema["fields"][0]["constraints"] = json!({"unique": true}),
            _ => {}
        }
        let style = pick(rng, &[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always]);
        let path = folder.join(format!("{name}.csv"));
        let mut writer = csv::WriterBuilder::new().quote_style(style).from_path(path).unwrap();
        writer.write_record(columns.iter().map(|c| c.field["name"].as_str().unwrap())).unwrap();
        for row in 0..ROWS {
            writer.write_record(columns.iter().map(|column| &column.values[row])).unwrap();
        }
        std::fs::write(folder.join(format!("{name}.json")), schema.to_string()).unwrap();
        Table { schema: Schema::parse(schema.to_string()).unwrap(), columns }
    }

    fn judged(&self) -> Faults {
        let mut faults = Faults::new();
        for ((field, column), number) in self.schema.fields().iter().zip(&self.columns).zip(1..) {
            for (value, record) in column.values.iter().zip(2..) {
                let cause = field.check(value).err().map(|fault| fault.cause().to_string());
                faults.extend(cause.map(|cause| ((record, number), cause)));
            }
        }
        faults
    }
}

fn scanned(folder: &Path, name: &str) -> Faults {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    command.args(["scan", "--records", "--json", "--max-errors", "1000", "--schema"]);
    command.args([format!("{name}.json"), format!("{name}.csv")]);
    let output = command.current_dir(folder).output().unwrap();
    let mut faults = Faults::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let report: Value = serde_json::from_str(line).unwrap();
        for fault in report["faults"].as_array().into_iter().flatten() {
            let number = |value: &Value| value.as_u64().unwrap() as usize;
            let cause = fault["cause"].as_str().unwrap().to_owned();
            let field = if cause == "duplicate" { 0 } else { number(&fault["field"]) };
            faults.insert((number(&report["record"]["number"]), field), cause);
        }
    }
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(i32::from(!faults.is_empty())), "{stderr}");
    faults
}

#[test]
fn the_program_finds_what_the_judges_find() {
    let (rng, folder) = (&mut Rng::with_seed(1), tempfile::tempdir().unwrap());
    for _ in 0..25 {
        let table = Table::write(rng, folder.path(), "table", true);
        let mut faults = scanned(folder.path(), "table");
        faults.retain(|_, cause| cause != "duplicate");
        assert_eq!(faults, table.judged(), "{:?}", table.schema);
    }
}

/// The shape that the standard gives a field's values, where frictionless takes others too.
fn standard_shape(field: &Value) -> Option<String> {
    let text = |key: &str| field[key].as_str().unwrap_or_default();
    let clock = r"\d\d:\d\d:\d\d(\.\d+)?(Z|[+-](0\d|1[0-3]):[0-5]\d|[+-]14:00)?";
    let date = r"\d{4}-\d\d-\d\d";
    Some(match (text("type"), text("format")) {
        ("date", "default") => date.to_owned(),
        ("time", "default") => clock.to_owned(),
        ("datetime", "default") => format!("{date}T{clock}"),
        ("year", _) => r"\d{4}".to_owned(),
        ("yearmonth", _) => r"\d{4}-\d\d".to_owned(),
        ("duration", _) => r"-?P(\d+[YMD])*(T(\d+[HM]|\d+(\.\d+)?S)+)?".to_owned(),
        ("list", _) if text("itemType") == "date" => {
            format!("{date}({}{date})*", text("delimiter"))
        }
        (_, "binary") => "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?".to_owned(),
        (_, "uri") => r#"([^ "%]|%[[:xdigit:]]{2})*"#.to_owned(),
        (_, "uuid") => "[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}".to_owned(),
        ("number", _) => {
            let digits = format!(r"\d({}\d|\d)*", regex::escape(text("groupChar")));
            let point = regex::escape(field["decimalChar"].as_str().unwrap_or("."));
            let size = format!("{digits}({point}({digits})?)?");
            match field["bareNumber"] == false {
                // There, a point before the first digit is dropped with the other text.
                true => format!(r"[^\d{point}-]*-?{size}([eE][+-]?\d+)?\D*"),
                false => {
                    format!(r" *([+-]?({size}|{point}{digits})([eE][+-]?\d+)?|NaN|[+-]?(?i:inf)) *")
                }
            }
        }
        _ => return None,
    })
}

/// Whether docs/schemas.md lists the difference. `cause` is that of our fault.
fn is_known_difference(field: &Value, value: &str, cause: Option<&String>) -> bool {
    let is_odd = |shape| !Regex::new(&format!("^({shape})$")).unwrap().is_match(value);
    let is_bare = field["bareNumber"] != false;
    match field["type"].as_str() {
        Some("number") if value == "NaN" && field["constraints"]["enum"].is_array() => true,
        Some("number") if !is_bare => standard_shape(field).is_some_and(is_odd),
        Some("integer") if !is_bare => Regex::new(r"^\D*\.\d").unwrap().is_match(value),
        _ => {
            cause.is_some_and(|cause| cause == "type") && standard_shape(field).is_some_and(is_odd)
        }
    }
}

fn has_frictionless() -> bool {
    let output = Command::new("python3").args(["-c", "import frictionless"]).output();
    let is_there = output.is_ok_and(|output| output.status.success());
    if !is_there {
        assert!(std::env::var_os("DUAL_DFA_REQUIRE_TOOLS").is_none(), "frictionless is missing");
        // Unlike `eprintln!`, this is not captured.
        _ = writeln!(std::io::stderr(), "skipped: python3 has no frictionless");
    }
    is_there
}

/// What frictionless finds in each table.
fn validated(folder: &Path, names: &[String]) -> Vec<Faults> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/schema/oracle.py");
    let output = Command::new("python3").arg(script).args(names).current_dir(folder).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let faults = |line: &str| {
        let errors: Vec<(usize, usize, String)> = serde_json::from_str(line).unwrap();
        let fault = |(record, field, kind): (usize, usize, String)| match kind.as_str() {
            "unique-error" | "primary-key" => ((record, 0), "duplicate".to_owned()),
            _ => ((record, field), kind.trim_end_matches("-error").to_owned()),
        };
        errors.into_iter().map(fault).collect()
    };
    String::from_utf8(output.stdout).unwrap().lines().map(faults).collect()
}

#[test]
fn the_program_finds_what_frictionless_finds() {
    if !has_frictionless() {
        return;
    }
    let count = std::env::var("DUAL_DFA_TABLES").map_or(60, |count| count.parse().unwrap());
    let (rng, folder) = (&mut Rng::with_seed(2), tempfile::tempdir().unwrap());
    let names: Vec<String> = (0..count).map(|number| format!("table{number}")).collect();
    let tables = Vec::from_iter(names.iter().map(|n| Table::write(rng, folder.path(), n, false)));
    let found = validated(folder.path(), &names);
    assert_eq!(found.len(), count);

    let (mut agreed, mut excused, mut differences) = (0, 0, Vec::new());
    for ((name, table), theirs) in names.iter().zip(&tables).zip(found) {
        let ours = scanned(folder.path(), name);
        for place in (1..ROWS + 2).flat_map(|r| (0..=table.columns.len()).map(move |f| (r, f))) {
            let (ours, theirs) = (ours.get(&place), theirs.get(&place));
            if ours == theirs {
                agreed += usize::from(ours.is_some());
                continue;
            }
            let Some(column) = place.1.checked_sub(1).map(|index| &table.columns[index]) else {
                differences.push(format!("{place:?}: {ours:?}, not {theirs:?}"));
                continue;
            };
            let (field, value) = (&column.field, &column.values[place.0 - 2]);
            match is_known_difference(field, value, ours) {
                true => excused += 1,
                false => differences.push(format!("{value:?}: {ours:?}, not {theirs:?}: {field}")),
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(agreed > count * 20 && excused * 20 < agreed, "{agreed} agreed, {excused} excused");
}
