//! The twelve standard workloads.

use fastrand::Rng;

use super::{Spec, Workload, csv_pattern, csv_row, multiples, pattern, vocabulary};
use super::{gap, number, pick, several, string_of, word, word_in};

const FASTQ: &str = r"(@[ -~]+\n[ACGTN]+\n\+[ -~]*\n[!-~]+\n)*";
const LOG: &str = concat!(
    r"(?-u)(\d{1,3}(\.\d{1,3}){3} \S+ \S+ \[\d\d/[A-Z][a-z]{2}/\d{4}(:\d\d){3} [+-]\d{4}\] ",
    r#""(GET|POST|PUT|HEAD|DELETE) \S+ HTTP/1\.[01]" \d{3} (\d+|-) "[^"\n]*" "[^"\n]*"\n)*"#,
);

pub fn standard() -> Vec<Workload> {
    let words = vocabulary(2000, 3..=10);
    let any_of_words = pattern(format!(r"(({})[ \n])*", words.join("|")));
    let one_of_words = move |rng: &mut Rng| words[rng.usize(..words.len())].clone() + gap(rng);
    let dual = Workload::new("dual", pattern("01*|10*"), b"0", |_| "1".repeat(1024));
    vec![
        Workload::new("blocks", pattern("(0011)*"), b"0", |_| "0011".repeat(256)),
        Workload::new("abcd", pattern("(a+b+(c|d)+)+"), b"ac", abcd),
        Workload { opening: b"0", ..dual },
        Workload::new("main", Spec::Contains("main".into()), b"main", prose_without_main),
        Workload::new("utf8", pattern("(?s).*"), b"\xED\xA0\x80", mixed_scripts),
        Workload::new("csv", csv_pattern(8), b",", |rng| csv_row(rng, 8)),
        Workload::new("fastq", pattern(FASTQ), b"\n", fastq_record),
        Workload::new("log", pattern(LOG), b"x", log_line),
        Workload::new("jsonl", json_pattern(), b",", json_line),
        Workload::new("words", any_of_words, b"qq ", one_of_words),
        multiples(7),
        multiples(97),
    ]
}

fn abcd(rng: &mut Rng) -> String {
    ["a", "b", "cd"].map(|alphabet| string_of(rng, 1..=6, alphabet)).concat()
}

fn prose_without_main(rng: &mut Rng) -> String {
    word(rng).replace("main", "maim") + if rng.u8(..7) == 0 { "\n" } else { " " }
}

fn mixed_scripts(rng: &mut Rng) -> String {
    let (cjk, emoji) = ('\u{4E00}'..='\u{9FA5}', '\u{1F600}'..='\u{1F64F}');
    word_in(rng, &['a'..='z', 'a'..='z', 'à'..='ÿ', 'а'..='я', cjk, emoji]) + gap(rng)
}

fn fastq_record(rng: &mut Rng) -> String {
    let length = rng.usize(70..=151);
    let bases = string_of(rng, length..=length, "AAAAAAAAACCCCCCCCCGGGGGGGGGTTTTTTTTTN");
    let quality: String = (0..length).map(|_| rng.char('!'..='J')).collect();
    format!("@run1.{} length={length}\n{bases}\n+\n{quality}\n", rng.u32(..100_000_000))
}

fn log_line(rng: &mut Rng) -> String {
    let address = several(rng, 4..=4, ".", |rng| rng.u8(..).to_string());
    let user = if rng.u8(..3) == 0 { word(rng) } else { "-".into() };
    let (day, month) = (rng.u8(1..=28), pick(rng, &["Jan", "Feb", "Mar", "Oct"]));
    let [year, hour, minute, second] = [30, 24, 60, 60].map(|limit| rng.u8(..limit));
    let method = pick(rng, &["GET", "GET", "POST", "PUT", "HEAD"]);
    let (path, version) = (several(rng, 1..=4, "/", word), rng.u8(..2));
    let (status, size) = (pick(rng, &["200", "200", "301", "404", "500"]), number(rng, 6));
    let referrer =
        if rng.bool() { format!("https://example.org/{}", word(rng)) } else { "-".into() };
    let agent = several(rng, 1..=5, "; ", word);
    format!(
        "{address} - {user} [{day:02}/{month}/20{year:02}:{hour:02}:{minute:02}:{second:02} +0000] \
         \"{method} /{path} HTTP/1.{version}\" {status} {size} \"{referrer}\" \"Mozilla/5.0 ({agent})\"\n"
    )
}

fn json_pattern() -> Spec {
    let string = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    let scalar =
        format!(r"({string}|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?|true|false|null)");
    let pair = format!(r"{string}:({scalar}|\[({scalar}(,{scalar})*)?\])");
    pattern(format!(r"(?-u)(\{{({pair}(,{pair})*)?\}}\n)*"))
}

fn json_line(rng: &mut Rng) -> String {
    let scalar = |rng: &mut Rng| match rng.u8(..8) {
        0 => rng.u32(..1_000_000).to_string(),
        1 => format!("{:.3}", rng.f64() * 99.0 - 40.0),
        2..=4 => pick(rng, &["true", "false", "null"]).into(),
        5 => format!(r#""{}""#, word(rng)),
        6 => format!(r#""{} \"{}\"\n""#, word(rng), word(rng)),
        _ => format!(r#""{}\u00e9""#, word(rng)),
    };
    let value = |rng: &mut Rng| match rng.u8(..5) {
        0 => format!("[{}]", several(rng, 0..=4, ",", scalar)),
        _ => scalar(rng),
    };
    let pair = |rng: &mut Rng| format!(r#""{}":{}"#, word(rng), value(rng));
    format!("{{{}}}\n", several(rng, 3..=9, ",", pair))
}
