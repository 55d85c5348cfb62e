//! Languages, and seeded generators of their words.

mod cliffs;
pub mod everyday;
mod standard;
mod table;

use std::ops::RangeInclusive;

use fastrand::Rng;

pub use cliffs::cliffs;
pub use standard::standard;
pub use table::Table;

pub enum Spec {
    /// The whole file matches this pattern.
    Pattern(String),
    /// This pattern of ASCII matches somewhere. It does so only in the damaged text.
    Contains(String),
    Table(Table),
    /// A Table Schema.
    Schema(serde_json::Value),
    Preset(&'static str),
}

pub struct Workload {
    pub name: String,
    pub about: String,
    pub spec: Spec,
    /// Some tools go by the end of a file's name.
    pub extension: &'static str,
    /// What the file begins with.
    pub opening: &'static [u8],
    /// Put between two pieces, these bytes turn the verdict round.
    pub flaw: &'static [u8],
    /// Any number of pieces may follow the opening.
    piece: Box<dyn Fn(&mut Rng) -> String>,
}

/// Pieces end to end.
pub struct Text {
    pub bytes: Vec<u8>,
    /// Where each piece begins, and where the last one ends.
    pub boundaries: Vec<usize>,
}

impl Text {
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.boundaries.windows(2).map(|pair| &self.bytes[pair[0]..pair[1]])
    }

    /// The first boundary at or after `offset`, which must be within the text.
    pub fn boundary_from(&self, offset: usize) -> usize {
        self.boundaries[self.boundaries.partition_point(|&boundary| boundary < offset)]
    }
}

impl Workload {
    fn new(
        name: &str,
        spec: Spec,
        flaw: &'static [u8],
        piece: impl Fn(&mut Rng) -> String + 'static,
    ) -> Workload {
        let (name, piece) = (name.to_owned(), Box::new(piece));
        Workload { name, about: String::new(), spec, extension: "txt", opening: b"", flaw, piece }
    }

    fn about(self, about: impl Into<String>) -> Workload {
        Workload { about: about.into(), ..self }
    }

    /// One of the twelve.
    pub fn named(name: &str) -> Workload {
        let found = standard().into_iter().find(|workload| workload.name == name);
        found.expect("the name of a standard workload")
    }

    /// Whole pieces of at least `size` bytes, the same on every run.
    pub fn text(&self, size: usize) -> Text {
        let seed =
            self.name.bytes().fold(0, |seed: u64, byte| seed.rotate_left(7) ^ u64::from(byte));
        let mut rng = Rng::with_seed(seed);
        let mut text = Text { bytes: Vec::new(), boundaries: vec![0] };
        while text.bytes.len() < size {
            text.bytes.extend((self.piece)(&mut rng).bytes());
            text.boundaries.push(text.bytes.len());
        }
        text
    }
}

fn pattern(pattern: impl Into<String>) -> Spec {
    Spec::Pattern(pattern.into())
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// A random number of random parts, with `separator` between them.
fn several(
    rng: &mut Rng,
    count: RangeInclusive<usize>,
    separator: &str,
    part: impl Fn(&mut Rng) -> String,
) -> String {
    Vec::from_iter((0..rng.usize(count)).map(|_| part(rng))).join(separator)
}

/// Random characters of an ASCII `alphabet`.
fn string_of(rng: &mut Rng, length: RangeInclusive<usize>, alphabet: &str) -> String {
    let alphabet = alphabet.as_bytes();
    (0..rng.usize(length)).map(|_| char::from(alphabet[rng.usize(..alphabet.len())])).collect()
}

fn letters(rng: &mut Rng, length: RangeInclusive<usize>) -> String {
    string_of(rng, length, "abcdefghijklmnopqrstuvwxyz")
}

fn word(rng: &mut Rng) -> String {
    letters(rng, 2..=10)
}

/// A number below a random power of ten.
fn number(rng: &mut Rng, most_digits: u32) -> String {
    let digits = rng.u32(1..=most_digits);
    rng.u64(..10u64.pow(digits)).to_string()
}

/// One time in six a line end, otherwise a space.
fn gap(rng: &mut Rng) -> &'static str {
    if rng.u8(..6) == 0 { "\n" } else { " " }
}

/// One to nine characters of one of `scripts`.
fn word_in(rng: &mut Rng, scripts: &[RangeInclusive<char>]) -> String {
    let script = &scripts[rng.usize(..scripts.len())];
    (0..rng.usize(1..=9)).map(|_| rng.char(script.clone())).collect()
}

/// About `size` different words, in order.
fn vocabulary(size: usize, length: RangeInclusive<usize>) -> Vec<String> {
    let mut rng = Rng::with_seed(7);
    let mut words: Vec<String> = (0..size).map(|_| letters(&mut rng, length.clone())).collect();
    words.sort();
    words.dedup();
    words
}

/// CSV with this many columns.
fn csv_pattern(columns: usize) -> Spec {
    let cell = r#"([^",\n]*|"([^"]|"")*")"#;
    pattern(format!(r"(?-u)({cell}(,{cell}){{{}}}\n)*", columns - 1))
}

fn csv_row(rng: &mut Rng, columns: usize) -> String {
    let quoted_part = |rng: &mut Rng| word(rng) + pick(rng, &[" ", " ", ", ", "\"\"", "\n"]);
    let cell = |rng: &mut Rng| match rng.u8(..100) {
        0..35 => number(rng, 8),
        35..75 => word(rng),
        75..80 => String::new(),
        _ => format!("\"{}\"", several(rng, 1..=5, "", quoted_part)),
    };
    several(rng, columns..=columns, ",", cell) + "\n"
}

/// Decimal numbers that `modulus` divides. No two states ever merge.
fn multiples(modulus: usize) -> Workload {
    let piece = move |rng: &mut Rng| {
        // A random number of 190 digits times the modulus, padded to 200 digits.
        let mut digits = [b'0'; 200];
        let mut carry = 0;
        for (place, digit) in digits.iter_mut().rev().enumerate() {
            carry += if place < 190 { rng.usize(..10) * modulus } else { 0 };
            *digit += (carry % 10) as u8;
            carry /= 10;
        }
        digits.into_iter().map(char::from).collect()
    };
    Workload::new(&format!("mod{modulus}"), Spec::Table(Table::remainders(modulus)), b"1", piece)
        .about(format!("the decimal multiples of {modulus}"))
}
