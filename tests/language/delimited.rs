//! CSV and TSV: the language, and what is learnt from an input.

use dual_dfa::preset::Preset;
use dual_dfa::{ErrorKind, Language};

use crate::{accepts, dfa_of, words};

/// RFC 4180 by recursive descent: the fields of each record, and no fields for a blank line.
fn naive_records(mut text: &[u8], has_quotes: bool) -> Option<Vec<Vec<Vec<u8>>>> {
    fn field(text: &mut &[u8], has_quotes: bool) -> Option<Vec<u8>> {
        let mut value: Vec<u8> = Vec::new();
        if has_quotes && text.starts_with(b"\"") {
            while let Some(inner) = text.strip_prefix(b"\"") {
                let end = inner.iter().position(|&byte| byte == b'"')?;
                value.extend(&inner[..=end]);
                *text = &inner[end + 1..];
            }
            value.pop();
            return Some(value);
        }
        let stops: &[u8] = if has_quotes { b",\"\r\n" } else { b"\t\r\n" };
        let length = text.iter().take_while(|byte| !stops.contains(byte)).count();
        text.split_off(..length).map(<[u8]>::to_vec)
    }
    fn line_end(text: &[u8]) -> Option<&[u8]> {
        text.strip_prefix(b"\r\n").or(text.strip_prefix(b"\n"))
    }
    let mut records: Vec<Vec<Vec<u8>>> = Vec::new();
    while !text.is_empty() {
        let mut record: Vec<Vec<u8>> = Vec::new();
        if line_end(text).is_none() {
            record.push(field(&mut text, has_quotes)?);
            while let Some(rest) = text.strip_prefix(if has_quotes { b"," } else { b"\t" }) {
                text = rest;
                record.push(field(&mut text, has_quotes)?);
            }
        }
        text = line_end(text).or(text.is_empty().then_some(text))?;
        records.push(record);
    }
    Some(records)
}

fn naive(text: &[u8], has_quotes: bool, columns: usize, skip: usize) -> bool {
    let is_utf16 = text.starts_with(b"\xFF\xFE") || text.starts_with(b"\xFE\xFF");
    let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let table = (0..skip).try_fold(text, |text, _| {
        let rest = &text[text.iter().position(|byte| b"\r\n".contains(byte))?..];
        rest.strip_prefix(b"\r\n").or(rest.strip_prefix(b"\n"))
    });
    let Some(mut records) = table.and_then(|table| naive_records(table, has_quotes)) else {
        return false;
    };
    while records.pop_if(|record| record.is_empty()).is_some() {}
    !is_utf16 && records.iter().all(|record| record.len().max(1) == columns)
}

#[test]
fn all_short_texts_agree_with_a_naive_parser() {
    let marks: [&[u8]; 9] =
        [b"\xEF", b"\xBB", b"\xBF", b"\xFE", b"\xFF", b"\"", b",", b"\t", b"\n"];
    let texts = [words(&["a", ",", "\"", "\r", "\n"], 6), words(&marks, 4)].concat();
    let marked = words(&marks, 3).into_iter().map(|text| [b"\xEF\xBB\xBF", &text[..]].concat());
    let texts: Vec<Vec<u8>> = texts.into_iter().chain(marked).collect();
    for (name, columns, skip) in
        [("csv", 1, 0), ("csv", 2, 0), ("csv", 3, 0), ("csv", 2, 2), ("tsv", 1, 1), ("tsv", 2, 0)]
    {
        let spec = format!("{name}:columns={columns},skip={skip}");
        let dfa = dfa_of(&Language::preset(&spec).unwrap());
        for text in &texts {
            let expected = naive(text, name == "csv", columns, skip);
            assert_eq!(accepts(&dfa, text), expected, "{spec} on {}", text.escape_ascii());
        }
    }
}

#[test]
fn the_naive_parser_reads_the_fields_that_the_csv_crate_reads() {
    for text in words(&["a", ",", "\"", "\r\n", "\n"], 5) {
        let Some(mut records) = naive_records(&text, true) else { continue };
        records.retain(|record| !record.is_empty());
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder.has_headers(false).flexible(true).from_reader(&text[..]);
        let fields = |record: csv::Result<csv::ByteRecord>| {
            record.unwrap().iter().map(<[u8]>::to_vec).collect::<Vec<Vec<u8>>>()
        };
        assert_eq!(reader.into_byte_records().map(fields).collect::<Vec<_>>(), records);
    }
}

fn learn(spec: &str, head: &[u8]) -> Preset {
    spec.parse::<Preset>().unwrap().learn(head).unwrap()
}

#[test]
fn what_the_csv_crate_writes_is_learnt_and_accepted() {
    let mut rng = fastrand::Rng::with_seed(4);
    let values = words(&["é", " ", ",", ";", "\t", "\"", "\n", "\r"], 2);
    for _ in 0..200 {
        let (delimiter, columns) = (rng.choice(*b",;\t|").unwrap(), rng.usize(2..7));
        let mut writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .terminator(if rng.bool() { csv::Terminator::CRLF } else { csv::Terminator::Any(10) })
            .quote_style(if rng.bool() { csv::QuoteStyle::Always } else { Default::default() })
            .from_writer(if rng.bool() { b"\xEF\xBB\xBF".to_vec() } else { Vec::new() });
        for _ in 0..12 {
            writer.write_record((0..columns).map(|_| rng.choice(&values).unwrap())).unwrap();
        }
        let text = writer.into_inner().unwrap();
        let preset = learn("csv", &text);
        let spec = format!("csv:columns={columns},delimiter={}", char::from(delimiter));
        assert_eq!(preset.to_string(), spec.parse::<Preset>().unwrap().to_string());
        assert!(accepts(&dfa_of(&preset.language().unwrap()), &text), "{}", text.escape_ascii());
    }
}

#[test]
fn settings_come_from_the_first_record_however_the_input_arrives() {
    for (spec, text, learnt) in [
        ("csv", "", "csv:columns=1,delimiter=comma"),
        ("csv", "a;b;c", "csv:columns=3,delimiter=semicolon"),
        ("csv", "\u{FEFF}\"a,\n\"\"\"\tb\r\n1\t2\r\n", "csv:columns=2,delimiter=tab"),
        ("csv", "a,b\n1;2;3\n1;2;3\n", "csv:columns=2,delimiter=comma"),
        ("csv", "net, gross, tax;sum\n1;2\n3;4\n", "csv:columns=2,delimiter=semicolon"),
        ("csv", "name\nx;y\nz\n", "csv:columns=1,delimiter=comma"),
        ("csv", "Title\na;b\n1;2\n", "csv:columns=1,delimiter=semicolon"),
        ("csv:columns=1", "Title\na;b\n1;2\n", "csv:columns=1,delimiter=comma"),
        ("csv:skip=1", "Title\r\na;b\r\n1;2\r\n", "csv:columns=2,delimiter=semicolon,skip=1"),
        ("csv", "sep=~\r\na,b~c\r\n", "csv:columns=2,delimiter=~,skip=1"),
        ("csv", "\u{FEFF}\"SEP=,\"\na,b,c\n", "csv:columns=3,delimiter=comma,skip=1"),
        ("csv:skip=0", "sep=;\na;b\n", "csv:columns=2,delimiter=semicolon"),
        ("csv:columns=5", "a|b\n", "csv:columns=5,delimiter=pipe"),
        ("csv:delimiter=space", "a b,c d\n", "csv:columns=3,delimiter=space"),
        ("tsv", "\"a\tb\"\tc,d\n", "tsv:columns=3"),
    ] {
        let open: Preset = spec.parse().unwrap();
        let utf16 = format!("\u{FEFF}{}", text.trim_start_matches('\u{FEFF}'));
        let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for text in [text.as_bytes(), &utf16] {
            let heads = (0..=text.len()).map(|length| &text[..length]);
            for head in heads.filter(|head| *head == text || !open.wants_more(head)) {
                assert_eq!(learn(spec, head).to_string(), learnt, "{}", head.escape_ascii());
            }
        }
        assert!(!learnt.parse::<Preset>().unwrap().learns());
    }
    // A slow pipe is not kept waiting once its header has come.
    assert!(!"csv".parse::<Preset>().unwrap().wants_more(b"a,b\n"));
}

#[test]
fn wide_records_work_and_endless_ones_are_refused() {
    let record = vec!["\"a\""; 3000].join(",") + "\n";
    let dfa = dfa_of(&learn("csv", record.as_bytes()).language().unwrap());
    assert!(accepts(&dfa, record.repeat(2)));
    assert!(!accepts(&dfa, format!("{record},{record}")));

    let open: Preset = "csv:delimiter=comma".parse().unwrap();
    let endless = [b"\"".to_vec(), vec![b'a'; 16 << 20]].concat();
    assert!(open.wants_more(&endless[..1 << 20]) && !open.wants_more(&endless));
    for (head, limit) in [(endless, "first-record limit"), (vec![b','; 100_000], "columns limit")] {
        let error = open.learn(&head).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(limit), "{error}");
    }
}
