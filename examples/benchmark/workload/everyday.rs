//! Files as people have them: typed tables, nested JSON and reads.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Spec, Workload, letters, pattern, pick, several, string_of, word};

const HEADER: &str = "id,token,placed,due,status,customer,email,city,country,sku,quantity,price,\
                      latitude,longitude,gift,note\r\n";
const STATUSES: [&str; 7] =
    ["new", "paid", "packed", "shipped", "delivered", "returned", "cancelled"];
const COUNTRIES: &str =
    "AT BE BR CA CH CN CZ DE DK ES FI FR GB GR IE IN IT JP KR MX NL NO PL PT SE US";
const CITIES: [&str; 10] =
    ["Brno", "Köln", "Besançon", "Łódź", "Porto", "York", "大阪", "Πάτρα", "Denver", "Tromsø"];

/// The address in a record with a wrong value, and in one whose commas or quotes are wrong.
pub const WRONG_VALUE: &str = "wrong@value.example.org";
pub const WRONG_SHAPE: &str = "wrong@shape.example.org";

/// Sixteen typed columns, with quoted text in several scripts, and CR LF.
pub fn orders() -> Workload {
    table("orders", order_schema(), |rng| order(rng).join(","))
}

/// The same rows under one pattern, which has thousands of states.
pub fn orders_by_pattern() -> Workload {
    Workload { spec: order_pattern(), ..orders() }
}

/// One record in a thousand is damaged.
pub fn dirty_orders() -> Workload {
    table("dirty", order_schema(), |rng| {
        let mut cells = order(rng);
        if rng.u16(..1000) == 0 {
            let (column, cell, address) = [
                (0, "", WRONG_VALUE),
                (3, "2021-04-31", WRONG_VALUE),
                (4, "mislaid", WRONG_VALUE),
                (10, "730", WRONG_VALUE),
                (11, "9;99", WRONG_VALUE),
                (12, "-90.5", WRONG_VALUE),
                (7, "York,UK", WRONG_SHAPE),
                (15, "\"x\"y", WRONG_SHAPE),
            ][rng.usize(..8)];
            (cells[column], cells[6]) = (cell.into(), address.into());
        }
        cells.join(",")
    })
}

pub fn quoted_orders() -> Workload {
    let quote = |cell: String| if cell.starts_with('"') { cell } else { format!("\"{cell}\"") };
    table("quoted", order_schema(), move |rng| order(rng).map(quote).join(","))
}

/// Each record opens a quote that it does not close.
pub fn unclosed_orders() -> Workload {
    table("unclosed", order_schema(), |rng| {
        let mut cells = order(rng);
        (cells[5], cells[15]) = (format!("\"{}", word(rng)), String::new());
        cells.join(",")
    })
}

pub fn wide_table() -> Workload {
    let kinds = [
        json!({"type": "integer", "constraints": {"minimum": 0}}),
        json!({"type": "number"}),
        json!({"type": "date"}),
        json!({"type": "string", "constraints": {"enum": STATUSES}}),
        json!({"type": "string", "constraints": {"maxLength": 40}}),
    ];
    let names = Vec::from_iter((1..=200).map(|column| format!("c{column}")));
    let fields = names.iter().zip(kinds.iter().cycle()).map(|(name, kind)| {
        let mut field = kind.clone();
        field["name"] = json!(name);
        field
    });
    let five_cells = |rng: &mut Rng| {
        let (count, amount) = (rng.u32(..100_000), rng.f64() * 2000.0 - 1000.0);
        format!("{count},{amount:.3},{},{},{}", date(rng), pick(rng, &STATUSES), word(rng))
    };
    let schema = json!({"fields": Vec::from_iter(fields)});
    let workload = table("wide", schema, move |rng| several(rng, 40..=40, ",", five_cells));
    Workload { opening: (names.join(",") + "\r\n").leak().as_bytes(), ..workload }
}

/// JSON objects, up to six deep.
pub fn events() -> Workload {
    let line =
        |rng: &mut Rng| format!("{{{}}}\n", several(rng, 4..=12, ", ", |rng| member(rng, 1)));
    Workload::new("events", Spec::Preset("jsonl"), b"{\"a\": [1}\n", line)
}

pub fn reads() -> Workload {
    let flaw = b"@short\nACGT\n+\nIII\n";
    Workload { name: "reads".into(), spec: Spec::Preset("fastq"), flaw, ..Workload::named("fastq") }
}

pub fn access_log() -> Workload {
    let (name, spec) = ("access-log".to_owned(), Spec::Preset("access-log"));
    Workload { name, spec, flaw: b"cut short\n", ..Workload::named("log") }
}

/// Lines that begin with an identifier.
pub fn identifiers() -> Workload {
    let line = |rng: &mut Rng| format!("{} {}\n", uuid(rng), several(rng, 3..=12, " ", word));
    Workload::new("identifiers", pattern("[ -~\n]*"), b"\0", line)
}

pub fn uuid(rng: &mut Rng) -> String {
    let [a, b, c, d, e] = [8, 4, 3, 3, 12].map(|n| string_of(rng, n..=n, "0123456789abcdef"));
    format!("{a}-{b}-4{c}-{}{d}-{e}", pick(rng, &["8", "9", "a", "b"]))
}

fn table(name: &str, schema: Value, row: impl Fn(&mut Rng) -> String + 'static) -> Workload {
    let workload =
        Workload::new(name, Spec::Schema(schema), b"1,2\r\n", move |rng| row(rng) + "\r\n");
    Workload { opening: HEADER.as_bytes(), extension: "csv", ..workload }
}

fn date(rng: &mut Rng) -> String {
    let month = rng.usize(..12);
    let day = rng.u8(1..=[31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month]);
    format!("{}-{:02}-{day:02}", rng.u16(2020..2027), month + 1)
}

fn order(rng: &mut Rng) -> [String; 16] {
    let name = |rng: &mut Rng| letters(rng, 1..=1).to_uppercase() + &letters(rng, 1..=9);
    let phrase = |rng: &mut Rng| word(rng) + pick(rng, &[" ", " ", " ", ", ", "\"\"", "\n"]);
    let (first, last) = (name(rng), name(rng));
    let country = 3 * rng.usize(..COUNTRIES.len().div_ceil(3));
    [
        rng.u32(1..100_000_000).to_string(),
        uuid(rng),
        format!("{}T{:02}:{:02}:{:02}Z", date(rng), rng.u8(..24), rng.u8(..60), rng.u8(..60)),
        if rng.bool() { date(rng) } else { String::new() },
        pick(rng, &STATUSES).into(),
        if rng.bool() { format!("{first} {last}") } else { format!("\"{last}, {first}\"") },
        format!("{}@{}.example.org", word(rng), word(rng)),
        pick(rng, &CITIES).into(),
        COUNTRIES[country..][..2].into(),
        format!("{}-{:04}", letters(rng, 3..=3).to_uppercase(), rng.u16(..10_000)),
        rng.u16(1..=500).to_string(),
        format!("{:.2}", rng.f64() * 900.0),
        format!("{:.5}", rng.f64() * 180.0 - 90.0),
        format!("{:.5}", rng.f64() * 360.0 - 180.0),
        rng.bool().to_string(),
        match rng.u8(..3) {
            0 => format!("\"{}\"", several(rng, 1..=12, "", phrase)),
            _ => String::new(),
        },
    ]
}

fn order_schema() -> Value {
    let countries = Vec::from_iter(COUNTRIES.split(' '));
    json!({"fields": [
        {"name": "id", "type": "integer", "constraints": {"required": true, "minimum": 1}},
        {"name": "token", "type": "string", "format": "uuid", "constraints": {"required": true}},
        {"name": "placed", "type": "datetime", "constraints": {"required": true}},
        {"name": "due", "type": "date"},
        {"name": "status", "type": "string", "constraints": {"required": true, "enum": STATUSES}},
        {"name": "customer", "type": "string", "constraints": {"required": true, "maxLength": 60}},
        {"name": "email", "type": "string", "format": "email"},
        {"name": "city", "type": "string"},
        {"name": "country", "type": "string", "constraints": {"enum": countries}},
        {"name": "sku", "type": "string", "constraints": {"pattern": "[A-Z]{3}-[0-9]{4}"}},
        {"name": "quantity", "type": "integer", "constraints": {"minimum": 1, "maximum": 500}},
        {"name": "price", "type": "number", "constraints": {"minimum": 0}},
        {"name": "latitude", "type": "number", "constraints": {"minimum": -90, "maximum": 90}},
        {"name": "longitude", "type": "number", "constraints": {"minimum": -180, "maximum": 180}},
        {"name": "gift", "type": "boolean"},
        {"name": "note", "type": "string", "constraints": {"maxLength": 255}},
    ]})
}

/// Much the same check as the schema's.
fn order_pattern() -> Spec {
    let by_four = "(0[48]|[2468][048]|[13579][26])";
    let day_of_any_year = "(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|\
                           (0[13578]|1[02])-31";
    let date =
        format!("([0-9]{{4}}-({day_of_any_year})|([0-9]{{2}}{by_four}|({by_four}|00)00)-02-29)");
    let time = r"([01][0-9]|2[0-3])(:[0-5][0-9]){2}(\.[0-9]+)?(Z|[-+][0-9]{2}:[0-9]{2})?";
    let text = |count: &str| format!(r#"[^",\r\n]{count}|"([^"]|""){count}""#);
    let degrees = |below: &str, most: &str| format!(r"(-?({below}(\.[0-9]+)?|{most}(\.0+)?))?");
    let cells = [
        "0*[1-9][0-9]*".into(),
        "[[:xdigit:]]{8}-([[:xdigit:]]{4}-){3}[[:xdigit:]]{12}".into(),
        format!("{date}T{time}"),
        format!("{date}?"),
        STATUSES.join("|"),
        text("{1,60}"),
        r"([[:alnum:]._+-]+@[[:alnum:]-]+(\.[[:alnum:]-]+)+)?".into(),
        text("*"),
        COUNTRIES.replace(' ', "|") + "|",
        "[A-Z]{3}-[0-9]{4}|".into(),
        "500|[1-4][0-9][0-9]|[1-9][0-9]?|".into(),
        r"[0-9]+(\.[0-9]+)?|".into(),
        degrees("[1-8]?[0-9]", "90"),
        degrees("(1[0-7]|[1-9])?[0-9]", "180"),
        "[01]|[tT]rue|TRUE|[fF]alse|FALSE|".into(),
        text("{0,255}"),
    ];
    let row = cells.map(|cell: String| format!("({cell})")).join(",");
    pattern(format!(r"{}\r?\n({row}\r?\n)*", HEADER.trim_end()))
}

fn member(rng: &mut Rng, depth: u32) -> String {
    format!("\"{}\": {}", word(rng), value(rng, depth))
}

fn value(rng: &mut Rng, depth: u32) -> String {
    match (rng.u8(..20), rng.u8(..7)) {
        (0..3, _) if depth < 5 => {
            format!("{{{}}}", several(rng, 0..=5, ", ", |rng| member(rng, depth + 1)))
        }
        (3..5, _) if depth < 5 => {
            format!("[{}]", several(rng, 0..=4, ", ", |rng| value(rng, depth + 1)))
        }
        (_, 0) => rng.u32(..1_000_000).to_string(),
        (_, 1) => format!("{:.3}", rng.f64() * 198.0 - 99.0),
        (_, 2 | 3) => pick(rng, &["true", "null"]).into(),
        (_, 4) => format!("\"{}\"", word(rng)),
        (_, 5) => format!("\"{}\"", several(rng, 1..=9, " ", word)),
        _ => format!(r#""{}\"\n""#, pick(rng, &CITIES)),
    }
}
