//! Sound texts of each format, and ways to damage them.

use std::sync::Arc;

use fastrand::Rng;

use crate::Scanner;
use crate::check::records::Lines;
use crate::lines::FinalCr;
use crate::preset::Preset;
use crate::preset::format::Format;

/// A format, and a way to write one sound record without its line end.
pub struct Sample {
    pub spec: &'static str,
    pub format: Arc<dyn Format>,
    record: fn(&mut Rng) -> String,
}

pub fn samples() -> Vec<Sample> {
    let preset = |spec: &'static str, record: fn(&mut Rng) -> String| {
        let format = spec.parse::<Preset>().unwrap().format().unwrap().unwrap();
        Sample { spec, format, record }
    };
    let lines = |spec: &'static str, final_cr: FinalCr| {
        let format = Arc::new(Lines::new(Scanner::from_pattern(spec).unwrap(), final_cr));
        Sample { spec, format, record: |rng| letters(rng, &["a", "é", "東"], 0..30) + "." }
    };
    vec![
        preset("fastq", |rng| fastq(rng, 99)),
        preset("fastq:wrapped=yes", |rng| fastq(rng, 4)),
        preset("fasta", |rng| format!(">r{}\n{}", rng.u8(..), wrap(&bases(rng, 1..40), 9))),
        preset("jsonl", |rng| json(rng, 0)),
        preset("jsonl:blank=skip", |rng| json(rng, 0)),
        preset("access-log", request),
        preset("access-log:format=vhost", |rng| format!("a.example:80 {}", request(rng))),
        preset("access-log:format=%m %U%q|%{X}i %400s", |rng| {
            let path = letters(rng, &["a", "/", " ", "?", "|"], 0..20);
            format!("GET {path}|{} {}", pick(rng, &["", "a b"]), pick(rng, &["-", "400"]))
        }),
        preset("csv:columns=2,delimiter=comma,header=no", |rng| {
            format!("{},\"{}\"", rng.u8(..), letters(rng, &["a", ",", "\n", "\"\""], 0..8))
        }),
        lines(r"[aé東]*\.", FinalCr::Optional),
        lines(r"[aé東]*\.\r?|\r", FinalCr::Dropped),
        lines(r"([aé東]*\.\r?)?", FinalCr::Kept),
    ]
}

impl Sample {
    /// Up to `most` records, of which some may be damaged.
    pub fn text(&self, rng: &mut Rng, most: usize) -> Vec<u8> {
        let line_end = pick(rng, &["\n", "\n", "\r\n"]);
        let records = (0..rng.usize(..=most)).map(|_| (self.record)(rng) + "\n");
        let mut text = records.collect::<String>().replace('\n', line_end).into_bytes();
        for _ in 0..[0, 1, 1, 2, 8][rng.usize(..5)] {
            damage(rng, &mut text);
        }
        text
    }
}

fn damage(rng: &mut Rng, text: &mut Vec<u8>) {
    let at = rng.usize(..=text.len());
    let start = text[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let end = text[at..].iter().position(|&byte| byte == b'\n').map_or(text.len(), |n| at + n + 1);
    let odd = b"\n\n\r\"\\@+> ,:[]{}0e\0\xC3\xFF";
    let odd = odd[rng.usize(..odd.len())];
    match rng.u8(..8) {
        0 => text.truncate(at),
        1 => _ = text.drain(start..end),
        2 => _ = text.splice(start..start, text[start..end].to_vec()),
        3 => text.insert(start, b'\n'),
        4 => text.extend(b"\n\r\n"),
        5 if at < text.len() => _ = text.remove(at),
        6 if at < text.len() => text[at] = odd,
        _ => text.insert(at, odd),
    }
}

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

fn letters(rng: &mut Rng, choices: &[&'static str], count: std::ops::Range<usize>) -> String {
    (0..rng.usize(count)).map(|_| pick(rng, choices)).collect()
}

fn bases(rng: &mut Rng, count: std::ops::Range<usize>) -> String {
    letters(rng, &["A", "c", "G", "-"], count)
}

fn wrap(line: &str, width: usize) -> String {
    String::from_utf8(line.as_bytes().chunks(width).collect::<Vec<_>>().join(&b'\n')).unwrap()
}

/// Its qualities often look like a title or a `+` line.
fn fastq(rng: &mut Rng, width: usize) -> String {
    let (title, read) = (format!("r{}", rng.u8(..)), bases(rng, 0..14));
    let qualities = letters(rng, &["@", "+", "r", "I"], read.len()..read.len() + 1);
    let repeated = if rng.bool() { &title } else { "" };
    format!("@{title}\n{}\n+{repeated}\n{}", wrap(&read, width), wrap(&qualities, width))
}

fn json(rng: &mut Rng, depth: usize) -> String {
    let members = |rng: &mut Rng, key: &str| {
        let members = (0..[0, 1, 1, 1, 2][rng.usize(..5)]).map(|_| json(rng, depth + 1));
        members.map(|member| format!("{key}{member}")).collect::<Vec<String>>().join(", ")
    };
    match rng.u8(if depth < 10 { 0..7 } else { 5..7 }) {
        0..2 => format!("[{}]", members(rng, "")),
        2..5 => format!("{{{}}}", members(rng, "\"k\":")),
        5 => format!("\"{}\"", letters(rng, &["a", "é", "😀", "\\n", "\\u00e9", "]"], 0..12)),
        _ => pick(rng, &["0", "-12.5e+3", "true", "false", "null", "7"]).to_owned(),
    }
}

fn request(rng: &mut Rng) -> String {
    let tail = pick(rng, &["", r#" "-" "A (\"b\")""#, r#" "" "-" "x" "y""#]);
    format!(r#"::1 - é [09/Oct/2024:13:55:36 -0700] "GET /{}" 200 -{tail}"#, rng.u8(..))
}
