//! Random fields, each with values that are sound, near its bounds, or damaged.
//!
//! Every field is one that the `frictionless` package reads too, unless `is_wide` is asked for.

use fastrand::Rng;
use serde_json::{Value, json};

const DATE_FORMATS: [&str; 12] = [
    "default",
    "default",
    "%d/%m/%Y",
    "%m/%d/%y",
    "%Y%m%d",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y-%j",
    "%a %d.%m.%Y",
    "%m/%Y",
    "%Y年%m月%d日",
    "%d%b%y",
];
const TIME_FORMATS: [&str; 8] =
    ["default", "default", "%H:%M", "%H%M%S", "%I:%M %p", "%H:%M:%S.%f", "%Hh%M", "%H:%M:%S%z"];
const DATETIME_FORMATS: [&str; 8] = [
    "default",
    "default",
    "default",
    "%Y-%m-%d %H:%M:%S",
    "%d/%b/%Y:%H:%M:%S %z",
    "%m/%d/%Y %I:%M:%S %p",
    "%Y-%m-%dT%H:%M:%S.%f%z",
    "%Y%m%d%H%M",
];
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WORDS: [&str; 14] = [
    "a",
    "ab",
    "abc",
    "AB-12",
    "Zürich",
    "東京",
    "x y",
    "NA",
    "12",
    "a,b",
    "say \"a\"",
    "é",
    "b_1",
    "two\nlines",
];
const PATTERNS: [&str; 12] = [
    "[a-c]+",
    r"^[A-Z]{2}-\d{2}$",
    r"\w{2,6}",
    r"[^,]{1,3}",
    r"(a|ab)(c|)",
    r"^(?:(?:^|,)(a|b))+$",
    r".*?é.*?",
    r"[A-Za-z\s\-\u00C0-\u00FF]+",
    r"^(?!NA$)\S+$",
    r"(?=.*\d)\w+",
    r"(?i)zÜrich",
    r"(?!\w\w).{,3}",
];

/// The descriptor of a field, and texts to try on it.
pub struct Sample {
    pub field: Value,
    pub values: Vec<String>,
}

/// Writes a value of one type and format. Most are sound.
type Writer = Box<dyn Fn(&mut Rng) -> String>;

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// A field with `count` values. Its constraints may be ones that cannot stand, such as a bound on
/// the 30th of February.
pub fn sample(rng: &mut Rng, count: usize, is_wide: bool) -> Sample {
    let (mut field, write) = typed(rng, is_wide);
    let kind = field["type"].as_str().unwrap().to_owned();
    let is = |names: &str| names.split(' ').any(|name| name == kind);
    let mut values: Vec<String> = (0..count).map(|_| write(rng)).collect();
    let mut constraints = json!({"required": rng.bool()});
    if is("integer number date time datetime year yearmonth") || (is_wide && is("duration")) {
        for name in ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"] {
            if rng.u8(..4) == 0 {
                constraints[name] = json!(values[rng.usize(..count)]);
            }
        }
    }
    if is("string array object list") {
        let scale = if field.get("format").is_some() { 8 } else { 1 };
        for (name, least) in [("minLength", 0), ("maxLength", 2)] {
            if rng.u8(..3) == 0 {
                constraints[name] = json!(rng.usize(least..least + 4) * scale);
            }
        }
    }
    if is("string") && field.get("format").is_none() && rng.bool() {
        // Python wants its flags first, where frictionless puts a `^`.
        let usable = PATTERNS.into_iter().filter(|pattern| is_wide || !pattern.starts_with("(?i"));
        constraints["pattern"] = json!(pick(rng, &Vec::from_iter(usable)));
    }
    if is_wide && is("integer number year") && rng.u8(..8) == 0 {
        constraints["pattern"] = json!(r"\d{2,4}|-.*");
    }
    if is("array") && rng.bool() {
        field["arrayItem"] = json!({"type": "number", "constraints": {"maximum": 2500}});
    }
    if rng.u8(..6) == 0 && (is_wide || !is("list")) {
        constraints["enum"] = json!(values[..count.min(4)]);
    }
    field["constraints"] = constraints;
    if rng.u8(..4) == 0 {
        field["missingValues"] = json!(pick(rng, &[&["NA", ""][..], &["-"], &[], &["0", "ab"]]));
    }
    // Python cannot compare a time that has a zone with one that has none.
    let keeps_shape = !is_wide && is("time datetime");
    for index in count / 2..count {
        let sound = values[rng.usize(..count / 2)].clone();
        values[index] = match rng.u8(..10) {
            0 => pick(rng, &["", "", "NA", "-", "0"]).to_owned(),
            1..5 => with_other_digit(rng, &sound),
            _ if keeps_shape => sound + "x",
            _ => damaged(rng, &sound),
        };
    }
    Sample { field, values }
}

fn typed(rng: &mut Rng, is_wide: bool) -> (Value, Writer) {
    let from = |words: &'static [&str]| -> Writer { Box::new(|rng| pick(rng, words).to_owned()) };
    let string = |format: &str| json!({"type": "string", "format": format});
    match rng.u8(..30) {
        0..4 => number(rng, true, is_wide),
        4..9 => number(rng, false, is_wide),
        9..12 => moment(rng, "date", &DATE_FORMATS, is_wide),
        12..14 => moment(rng, "time", &TIME_FORMATS, is_wide),
        14..17 => moment(rng, "datetime", &DATETIME_FORMATS, is_wide),
        17 => {
            let kind = pick(rng, &["year", "yearmonth"]);
            moment(rng, kind, &["default"], false)
        }
        18..23 => {
            (json!({"type": pick(rng, &["string", "string", "string", "any"])}), from(&WORDS))
        }
        23 | 24 => match rng.u8(..4) {
            0 => (string("email"), from(&["a@b.org", "first.last+x@mail.a-b.co.uk", "o'b@x1.de"])),
            1 => (string("uri"), from(&["https://a.org/b?c=1#d", "urn:x:1", "ftp://a/%C3%A9"])),
            2 => (string("binary"), from(&["YQ==", "YWI=", "YWJj", "YWJjZGVmZ2g+Pz8/"])),
            _ => (string("uuid"), from(&["123e4567-e89b-12d3-A456-426614174000"])),
        },
        25 => match rng.bool() {
            true => (json!({"type": "boolean"}), from(&["true", "False", "1", "0", "TRUE"])),
            false => (
                json!({"type": "boolean", "trueValues": ["ja", "Y"], "falseValues": ["nein", "-"]}),
                from(&["ja", "Y", "nein", "-"]),
            ),
        },
        26 => {
            let (kind, delimiter) =
                (pick(rng, &["integer", "date", "string"]), pick(rng, &[",", ";", "-", "; "]));
            let items = match kind {
                "date" => ["2024-02-29", "1999-12-31", "2000-01-01"],
                _ => ["1", "20", "-3"],
            };
            let write = move |rng: &mut Rng| {
                (0..rng.usize(1..5)).map(|_| pick(rng, &items)).collect::<Vec<_>>().join(delimiter)
            };
            (json!({"type": "list", "itemType": kind, "delimiter": delimiter}), Box::new(write))
        }
        27 => match rng.bool() {
            true => (
                json!({"type": "array"}),
                from(&["[]", "[1, 2.5e3]", r#"["a\n",null,[true]]"#, "[[[[0]]], {}]"]),
            ),
            false => (
                json!({"type": "object"}),
                from(&["{}", r#"{"a": 1}"#, r#"{"a":{"b":[1,"é"]},"c":false}"#]),
            ),
        },
        28 => {
            let format = pick(rng, &["default", "array", "object"]);
            let write = move |rng: &mut Rng| {
                let lon = pick(rng, &["0", "179.99", "-180", "180.0", "7.5"]);
                let lat = pick(rng, &["0.0", "90", "-89.9", "45"]);
                match format {
                    "array" => format!("[{lon}, {lat}]"),
                    "object" => format!(r#"{{"lon": {lon}, "lat": {lat}}}"#),
                    _ => format!("{lon}, {lat}"),
                }
            };
            (json!({"type": "geopoint", "format": format}), Box::new(write))
        }
        _ => (json!({"type": "duration"}), from(&["P1Y2M3DT4H5M6S", "PT1.5S", "-P30D", "P1M"])),
    }
}

fn number(rng: &mut Rng, is_integer: bool, is_wide: bool) -> (Value, Writer) {
    let mut field = json!({"type": if is_integer { "integer" } else { "number" }});
    let (point, group) = match is_integer && !is_wide {
        true => (".", ""),
        false => pick(rng, &[(".", ""), (".", ""), (".", ","), (",", "."), (",", "\u{202f}")]),
    };
    if !group.is_empty() {
        (field["decimalChar"], field["groupChar"]) = (json!(point), json!(group));
    }
    let is_bare = rng.u8(..5) > 0;
    if !is_bare {
        field["bareNumber"] = json!(false);
    }
    let longest = pick(rng, &[1, 2, 2, 3, 5, 30]);
    let write = move |rng: &mut Rng| {
        let digits = |rng: &mut Rng| -> String {
            (0..rng.usize(1..=longest))
                .map(|_| pick(rng, &['0', '0', '1', '5', '8', '9']))
                .collect()
        };
        let mut text = pick(rng, &["", "", "", "-", "-", "+"]).to_owned() + &digits(rng);
        if rng.bool() && !group.is_empty() {
            text += &format!("{group}{:03}", rng.u32(..1000));
        }
        if !is_integer && rng.bool() {
            text += &format!("{point}{}", digits(rng));
        }
        if !is_integer && rng.u8(..5) == 0 {
            text += pick(rng, &["e1", "E+2", "e-01", "e-2", "e3", "e-15", "E0", "e-400", "e308"]);
        }
        match is_bare {
            true if !is_integer && rng.u8(..30) == 0 => pick(rng, &["NaN", "INF", "-inf"]).into(),
            true => text,
            false => format!("{}{text}{}", pick(rng, &["", "€", "EUR "]), pick(rng, &["", "%"])),
        }
    };
    (field, Box::new(write))
}

/// Directives in any order, many with nothing between them.
fn odd_format(rng: &mut Rng) -> String {
    let mut directives = Vec::from_iter("YymbBdjaHIpMSfz".chars());
    rng.shuffle(&mut directives);
    directives.truncate(rng.usize(1..7));
    let piece = |letter| format!("%{letter}{}", pick(rng, &["", "", "", " ", "-", ":", "/", "0"]));
    directives.into_iter().map(piece).collect()
}

fn moment(rng: &mut Rng, kind: &str, formats: &[&str], is_wide: bool) -> (Value, Writer) {
    let format = if is_wide && rng.bool() { odd_format(rng) } else { pick(rng, formats).into() };
    let has_zone = rng.bool();
    let layout = match (format.as_str(), kind) {
        ("default", "date") => "%Y-%m-%d",
        ("default", "year") => "%Y",
        ("default", "yearmonth") => "%Y-%m",
        ("default", "time") => "%H:%M:%S%.",
        ("default", _) => "%Y-%m-%dT%H:%M:%S%.",
        _ => &format,
    };
    let layout = layout.to_owned();
    let years = pick(rng, &[[2023, 2024], [1999, 2000], [1900, 2068], [2024, 2024]]);
    let write = move |rng: &mut Rng| {
        let (year, month) = (pick(rng, &years), pick(rng, &[1, 2, 2, 3, 9, 12]));
        let (day, hour) = (pick(rng, &[1, 9, 10, 27, 28, 28, 29]), pick(rng, &[0, 9, 11, 12, 23]));
        let zone = pick(rng, &["Z", "+00:00", "+01:00", "-09:30", "+14:00"]);
        let fraction = pick(rng, &["", "", ".0", ".5", ".250"]);
        let parts = [
            ("%Y", format!("{year}")),
            ("%y", format!("{:02}", year % 100)),
            ("%m", format!("{month:02}")),
            ("%b", MONTHS[month - 1][..3].to_owned()),
            ("%B", MONTHS[month - 1].to_owned()),
            ("%d", format!("{day:02}")),
            ("%j", format!("{:03}", pick(rng, &[1, 59, 60, 61, 200, 365]))),
            ("%a", "Tue".to_owned()),
            ("%H", format!("{hour:02}")),
            ("%I", format!("{:02}", (hour + 11) % 12 + 1)),
            ("%p", if hour < 12 { "AM" } else { "PM" }.to_owned()),
            ("%M", pick(rng, &["00", "30", "59"]).to_owned()),
            ("%S", pick(rng, &["00", "01", "59"]).to_owned()),
            ("%f", pick(rng, &["0", "5", "123456"]).to_owned()),
            ("%z", zone.to_owned()),
            ("%.", format!("{fraction}{}", if has_zone { zone } else { "" })),
        ];
        parts.iter().fold(layout.clone(), |text, (directive, part)| text.replace(directive, part))
    };
    (json!({"type": kind, "format": format}), Box::new(write))
}

/// The text with one digit made one more, one less or any other.
pub fn with_other_digit(rng: &mut Rng, text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    if let Some(at) =
        rng.choice(Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit())))
    {
        let step = pick(rng, &[1, 9, 1, 9, 2, 3, 5, 7]);
        bytes[at] = b'0' + (bytes[at] - b'0' + step) % 10;
    }
    String::from_utf8(bytes).unwrap()
}

/// The text with one character added, taken out or replaced.
pub fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    let at = rng.usize(..=chars.len());
    let new = pick(rng, &['0', '1', '9', '.', ',', '-', '+', ' ', 'e', 'x', ':', '"', 'é', '@']);
    let (taken, added) = pick(rng, &[(0, Some(new)), (1, None), (1, Some(new))]);
    chars.splice(at..chars.len().min(at + taken), added);
    chars.into_iter().collect()
}
