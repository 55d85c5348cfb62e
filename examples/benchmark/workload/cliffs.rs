//! Workloads chosen to hurt: lanes that settle late or never, large tables, no small reverse DFA.

use fastrand::Rng;

use super::{Spec, Table, Workload, csv_pattern, csv_row, multiples, pattern, vocabulary};
use super::{gap, number, pick, several, string_of, word, word_in};

const PRINTABLE: &str = "abcdefghijklmnopqrstuvwxyz      0123456789.,-";
const BASE64: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

pub fn cliffs() -> Vec<Workload> {
    [settling_late(), settling_in_several(), never_settling(), large()]
        .into_iter()
        .flatten()
        .collect()
}

fn settling_late() -> Vec<Workload> {
    let numbers = |rng: &mut Rng| several(rng, 1000..=1000, ",", |rng| number(rng, 6)) + "\n";
    let essay = |rng: &mut Rng| {
        let text =
            several(rng, 300..=3000, "", |rng| word(rng) + pick(rng, &[" ", " ", ", ", "\n"]));
        format!("{},{},\"{text}\"\n", number(rng, 6), word(rng))
    };
    let gene = |rng: &mut Rng| {
        let length = 3 * rng.usize(300..=3000);
        string_of(rng, length..=length, "ACGT") + "\n"
    };
    let line = |rng: &mut Rng| string_of(rng, 0..=1000, PRINTABLE) + "\n";
    vec![
        Workload::new("wide-csv", csv_pattern(200), b",", |rng| csv_row(rng, 200))
            .about("CSV with 200 columns"),
        Workload::new("matrix", pattern(r"(([0-9]+,){999}[0-9]+\n)*"), b"1,", numbers)
            .about("rows of 1,000 numbers"),
        Workload::new("essays", csv_pattern(3), b",", essay)
            .about("CSV with quoted fields of 2 to 20 KB"),
        Workload::new("codons", pattern(r"(([ACGT]{3})*\n)*"), b"A", gene)
            .about("lines of 300 to 3,000 triples"),
        Workload::new("line-limit", pattern(r"([ -~]{0,1000}\n)*"), &[b'x'; 1001], line)
            .about("no line is longer than 1,000 bytes"),
    ]
}

fn settling_in_several() -> Vec<Workload> {
    let plain_row = |rng: &mut Rng| several(rng, 8..=8, ",", word) + "\n";
    let speech = |rng: &mut Rng| {
        format!(
            "{} \"{}\"{}",
            several(rng, 1..=9, " ", word),
            several(rng, 1..=9, " ", word),
            gap(rng)
        )
    };
    let stanza =
        |rng: &mut Rng| several(rng, 3..=3, "", |rng| several(rng, 1..=9, " ", word) + "\n");
    vec![
        Workload::new("unquoted", csv_pattern(8), b",", plain_row)
            .about("CSV that may have quotes but has none"),
        Workload::new("quotes", pattern(r#"(?-u)([^"]|"[^"]*")*"#), b"\"", speech)
            .about("every quote is closed"),
        Workload::new("stanzas", pattern(r"(?-u)(([^\n]*\n){3})*"), b"\n", stanza)
            .about("the lines come in threes"),
    ]
}

fn never_settling() -> Vec<Workload> {
    let record = |rng: &mut Rng| string_of(rng, 500..=500, PRINTABLE);
    let base64 = |rng: &mut Rng| string_of(rng, 256..=256, BASE64);
    vec![
        Workload::new("base64", pattern("([A-Za-z0-9+/]{4})*"), b"A", base64)
            .about("groups of four, on one line"),
        Workload::new("records", pattern("([0-9a-z .,-]{500})*"), b"a", record)
            .about("records of 500 bytes with nothing between"),
        multiples(251),
        multiples(4999),
        walks("permute-12", Table::permutations(12)).about("each letter permutes 12 states"),
        walks("permute-100", Table::permutations(100))
            .about("the same with 100 states; a huge reverse DFA"),
        walks("permute-1000", Table::permutations(1000)).about("the same with 1,000 states"),
    ]
}

fn large() -> Vec<Workload> {
    let names = |rng: &mut Rng| {
        word_in(rng, &['a'..='z', 'α'..='ω', 'а'..='я', '\u{4E00}'..='\u{9FA5}', '가'..='힣'])
    };
    let setting =
        move |rng: &mut Rng| format!("{}={} {}\n", names(rng), number(rng, 6), names(rng));
    let keywords = format!("{}|forbidden", vocabulary(500, 8..=10).join("|"));
    let window =
        |rng: &mut Rng| string_of(rng, 50..=500, "ab") + "a" + &string_of(rng, 10..=10, "ab");
    vec![
        walks("random-30", Table::random(30)).about("random arcs among 30 states"),
        walks("random-250", Table::random(250)).about("the same with 250 states"),
        walks("random-5000", Table::random(5000)).about("the same with 5,000 states"),
        Workload::new("window", pattern("[ab]*a[ab]{10}"), b"c", window)
            .about("the last 11 letters decide"),
        Workload::new("keywords", Spec::Contains(keywords), b"forbidden", |rng| {
            word(rng) + gap(rng)
        })
        .about("a search for 500 words"),
        Workload::new("letters", pattern(r"(\p{L}+[ \n])*"), "€".as_bytes(), move |rng| {
            names(rng) + gap(rng)
        })
        .about("Unicode letters in five scripts"),
        Workload::new("settings", pattern(r"(\w+=\d+ \w+\n)*"), b"=", setting)
            .about(r"Unicode `\w+=\d+ \w+` lines"),
    ]
}

/// Random walks through `table`, each of which ends in the start state.
fn walks(name: &str, table: Table) -> Workload {
    let walk = table.round_trips();
    Workload::new(name, Spec::Table(table), b"?", walk)
}
