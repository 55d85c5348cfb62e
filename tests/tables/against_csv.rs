//! Generated and damaged tables, against the `csv` crate.
//!
//! That crate reads any bytes somehow. So a record's quotes count as in order when writing its
//! fields out again, each quoted as it was, gives the record's own bytes.

use csv::{ByteRecord, QuoteStyle, ReaderBuilder, Terminator, WriterBuilder};
use dual_dfa::check::{Cause, Checker};
use dual_dfa::input::Input;
use fastrand::Rng;

use crate::{check, on_lanes, plain, run, typed};

const PIECES: [&str; 12] = ["a", "é", "12", " ", ",", ";", "\t", "\"", "'", "\n", "\r\n", "#"];

#[derive(Clone, Copy, Debug)]
struct Dialect {
    delimiter: u8,
    quote: u8,
    has_escape: bool,
    ending: &'static str,
    columns: usize,
}

impl Dialect {
    fn random(rng: &mut Rng) -> Dialect {
        Dialect {
            delimiter: rng.choice(*b",;\t|").unwrap(),
            quote: rng.choice(*b"\"\"'").unwrap(),
            has_escape: rng.u8(..4) == 0,
            ending: rng.choice(["\n", "\r\n", "\r"]).unwrap(),
            columns: rng.usize(2..5),
        }
    }

    fn spec(self) -> String {
        let Dialect { delimiter, quote, columns, .. } = self;
        let escape = if self.has_escape { ",escape=backslash" } else { "" };
        let eol = if self.ending == "\r" { ",eol=cr" } else { "" };
        format!(
            "csv:columns={columns},delimiter={delimiter:#x},quote={quote:#x},header=no{escape}{eol}"
        )
    }

    fn write(self, rows: &[Vec<String>], style: QuoteStyle) -> Vec<u8> {
        let terminator = match self.ending.as_bytes() {
            &[only] => Terminator::Any(only),
            _ => Terminator::CRLF,
        };
        let mut builder = WriterBuilder::new();
        builder.delimiter(self.delimiter).quote(self.quote).double_quote(!self.has_escape);
        let mut writer = builder
            .terminator(terminator)
            .quote_style(style)
            .flexible(true)
            .from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        writer.into_inner().unwrap()
    }

    fn read(self, text: &[u8]) -> Vec<ByteRecord> {
        let mut builder = ReaderBuilder::new();
        builder
            .delimiter(self.delimiter)
            .quote(self.quote)
            .escape(self.has_escape.then_some(b'\\'));
        builder
            .has_headers(false)
            .flexible(true)
            .from_reader(text)
            .into_byte_records()
            .map(Result::unwrap)
            .collect()
    }

    /// Whether `text` is the records that the crate reads in it, properly written. It has no escapes.
    fn is_sound(self, mut text: &[u8]) -> bool {
        let endings: &[&[u8]] = if self.ending == "\r" { &[b"\r"] } else { &[b"\n", b"\r\n"] };
        let after_ending = |text: &[u8]| {
            endings.iter().find(|ending| text.starts_with(ending)).map(|ending| ending.len())
        };
        for record in self.read(text) {
            for (index, field) in record.iter().enumerate() {
                let mut written = if index > 0 { vec![self.delimiter] } else { Vec::new() };
                if text.get(written.len()) == Some(&self.quote) {
                    let parts: Vec<&[u8]> = field.split(|&byte| byte == self.quote).collect();
                    written.extend(
                        [vec![self.quote], parts.join(&[self.quote; 2][..]), vec![self.quote]]
                            .concat(),
                    );
                } else if field.contains(&self.quote) {
                    return false;
                } else {
                    written.extend(field);
                }
                let Some(rest) = text.strip_prefix(&written[..]) else { return false };
                text = rest;
            }
            let ending = after_ending(text).or(text.is_empty().then_some(0));
            let Some(len) = ending.filter(|_| record.len() == self.columns) else { return false };
            text = &text[len..];
        }
        while let Some(len) = after_ending(text) {
            text = &text[len..];
        }
        text.is_empty()
    }
}

fn rows(rng: &mut Rng, count: usize, columns: usize) -> Vec<Vec<String>> {
    let mut value = || (0..rng.usize(..4)).map(|_| rng.choice(PIECES).unwrap()).collect::<String>();
    (0..count).map(|_| (0..columns).map(|_| value()).collect()).collect()
}

#[test]
fn a_damaged_table_is_accepted_exactly_when_it_is_still_properly_written() {
    let (mut rng, mut accepted) = (Rng::with_seed(1), 0);
    for _ in 0..30 {
        let dialect = Dialect { has_escape: false, ..Dialect::random(&mut rng) };
        let (checker, lanes) =
            (Checker::new(plain(&dialect.spec())).unwrap(), on_lanes(plain(&dialect.spec()), 64));
        for _ in 0..40 {
            let mut text =
                dialect.write(&rows(&mut rng, 8, dialect.columns), QuoteStyle::Necessary);
            let at = rng.usize(..text.len());
            match rng.u8(..3) {
                0 => _ = text.remove(at),
                1 => text.insert(
                    at,
                    rng.choice([dialect.delimiter, dialect.quote, b'\n', b'\r', b'x']).unwrap(),
                ),
                _ => text.truncate(at),
            }
            let (outcome, shown) = (
                run(&lanes, Input::from_bytes(&text)),
                format!("{dialect:?} on {}", text.escape_ascii()),
            );
            assert_eq!(outcome.faults.is_empty(), dialect.is_sound(&text), "{shown}");
            assert_eq!(
                checker.check_slice(&text).unwrap().is_accepted(),
                outcome.faults.is_empty(),
                "{shown}"
            );
            assert_eq!(
                run(&checker, Input::from_reader(&text[..])).faults,
                outcome.faults,
                "{shown}"
            );
            assert!(dialect.is_sound(&outcome.good), "{shown}");
            accepted += usize::from(outcome.faults.is_empty());
        }
    }
    assert!((200..1000).contains(&accepted), "{accepted}");
}

#[test]
fn the_records_and_their_values_are_those_that_the_crate_reads() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let dialect = Dialect::random(&mut rng);
        let mut rows = rows(&mut rng, 20, dialect.columns);
        let wide = [rng.usize(..10), rng.usize(10..20)];
        wide.iter().for_each(|&row| rows[row].push("x".into()));
        let text = dialect
            .write(&rows, if rng.bool() { QuoteStyle::Always } else { QuoteStyle::Necessary });
        let miscounts = wide.map(|row| (row as u64 + 1, Cause::FieldCount));
        assert_eq!(check(plain(&dialect.spec()), &text).causes(), miscounts, "{dialect:?}");

        // No value is a date, so each is shown in a fault.
        let fields: Vec<String> =
            (0..dialect.columns).map(|n| format!("{{name: f{n}, type: date}}")).collect();
        let schema = format!("{{missingValues: [], fields: [{}]}}", fields.join(", "));
        let outcome =
            run(&on_lanes(typed(&schema, &dialect.spec()), 128), Input::from_bytes(&text));
        let values: Vec<&[u8]> = outcome
            .faults
            .iter()
            .filter_map(|(_, fault)| fault.value())
            .map(str::as_bytes)
            .collect();
        let records = dialect.read(&text);
        let whole = records.iter().filter(|record| record.len() == dialect.columns);
        assert_eq!(values, whole.flatten().collect::<Vec<&[u8]>>(), "{dialect:?}");
    }
}
