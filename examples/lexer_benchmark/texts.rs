//! Seeded JSON and C-like source, and the rules for them.

use fastrand::Rng;

use super::digest::Digest;
use super::peer;

pub struct Workload {
    pub name: &'static str,
    pub rules: &'static str,
    /// Makes a text of at least so many bytes.
    pub text: fn(usize) -> String,
    pub logos: fn(&str) -> Digest,
}

pub const JSON: Workload = Workload {
    name: "JSON",
    rules: include_str!("../rules/json.rules"),
    text: |len| repeat(len, |random| object(random, 0, "\n  ") + "\n"),
    logos: peer::json,
};

pub const MINIFIED_JSON: Workload =
    Workload { name: "minified JSON", text: |len| repeat(len, |r| object(r, 0, "") + ","), ..JSON };

pub const C: Workload = Workload {
    name: "C",
    rules: include_str!("../rules/c.rules"),
    text: |len| repeat(len, function),
    logos: peer::c,
};

pub const QUADRATIC: Workload = Workload {
    name: "a*b and a",
    rules: include_str!("../rules/quadratic.rules"),
    text: |len| "a".repeat(len),
    logos: peer::quadratic,
};

const WORDS: [&str; 16] = [
    "id",
    "name",
    "count",
    "buffer",
    "next",
    "state",
    "length",
    "value",
    "index",
    "x",
    "i",
    "created_at",
    "format",
    "integer",
    "result",
    "description",
];

fn repeat(len: usize, item: impl Fn(&mut Rng) -> String) -> String {
    let (mut random, mut text) = (Rng::with_seed(6), String::new());
    while text.len() < len {
        text += &item(&mut random);
    }
    text
}

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn several(random: &mut Rng, most: usize, gap: &str, item: impl Fn(&mut Rng) -> String) -> String {
    (0..random.usize(1..=most)).map(|_| item(random)).collect::<Vec<String>>().join(gap)
}

fn prose(random: &mut Rng, most: usize) -> String {
    several(random, most, " ", |random| match random.usize(..40) {
        0 => pick(random, &["café", "\\n", "\\\"so\\\"", "東京"]).to_owned(),
        _ => pick(random, &WORDS).to_owned(),
    })
}

/// `indent` goes before each member; it is empty in minified text.
fn object(random: &mut Rng, depth: usize, indent: &str) -> String {
    let blank = if indent.is_empty() { "" } else { " " };
    let inner = format!("{indent}{blank}{blank}");
    let members = several(random, 8, ",", |random| {
        format!("{indent}\"{}\":{blank}{}", pick(random, &WORDS), value(random, depth + 1, &inner))
    });
    format!("{{{members}{}}}", indent.strip_suffix("  ").unwrap_or(indent))
}

fn value(random: &mut Rng, depth: usize, indent: &str) -> String {
    match random.usize(..if depth < 3 { 10 } else { 8 }) {
        0..=3 => format!("\"{}\"", prose(random, 6)),
        4 | 5 => random.i32(-100..100_000).to_string(),
        6 => format!("{:.4}", random.f64() * 180.0),
        7 => pick(random, &["true", "false", "null"]).to_owned(),
        8 => format!("[{}]", several(random, 5, ",", |random| value(random, depth + 1, indent))),
        _ => object(random, depth, indent),
    }
}

fn function(random: &mut Rng) -> String {
    let (comment, name) = (prose(random, 20), declaration(random));
    let parameters = several(random, 3, ", ", declaration);
    format!("/* {comment} */\nstatic {name}({parameters})\n{}\n\n", block(random, 0))
}

fn declaration(random: &mut Rng) -> String {
    let types = ["int ", "const char *", "unsigned long ", "double ", "struct node *", "size_t "];
    format!("{}{}", pick(random, &types), pick(random, &WORDS))
}

fn block(random: &mut Rng, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let lines = several(random, 6, "", |r| format!("{indent}    {}\n", statement(r, depth + 1)));
    format!("{{\n{lines}{indent}}}")
}

fn statement(random: &mut Rng, depth: usize) -> String {
    let value = expression(random, 0);
    match random.usize(..if depth < 3 { 8 } else { 6 }) {
        0 => format!("{} = {value};", declaration(random)),
        1 => format!("return {value};"),
        2 => format!("{value}; // {}", prose(random, 6)),
        3..=5 => format!("{} {} {value};", pick(random, &WORDS), pick(random, &["=", "+=", "<<="])),
        _ => format!("{} ({value}) {}", pick(random, &["if", "while"]), block(random, depth)),
    }
}

fn expression(random: &mut Rng, depth: usize) -> String {
    let word = pick(random, &WORDS);
    match random.usize(..if depth < 2 { 12 } else { 7 }) {
        0..=2 => word.to_owned(),
        3 => format!("{word}{}{}", pick(random, &["->", "."]), pick(random, &WORDS)),
        4 => random.u32(..300).to_string(),
        5 => pick(random, &["0xFFu", "1.5e-3", "'\\n'", "'a'", "0.25f", "NULL"]).to_owned(),
        6 => format!("\"{}\"", prose(random, 4)),
        7 | 8 => format!("{word}({})", several(random, 3, ", ", |r| expression(r, depth + 1))),
        _ => {
            let operator = pick(random, &["+", "-", "*", "/", "==", "<", "&&", ">>", "!="]);
            format!(
                "{} {operator} {}",
                expression(random, depth + 1),
                expression(random, depth + 1)
            )
        }
    }
}
