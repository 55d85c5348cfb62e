//! Every bad record and the first one: the same for every plan and every kind of input.

use std::ops::{ControlFlow, Range};

use dual_dfa::check::{Cause, Check, Checker, Criteria, Fault, Part, Rejection, Report};
use dual_dfa::input::{Conventions, Input};
use dual_dfa::preset::Preset;
use dual_dfa::schema::Schema;
use dual_dfa::{Error, Language, Scanner};
use fastrand::Rng;

use crate::Trickle;

const SCHEMA: &str = r#"{"fields": [{"name": "id", "type": "integer"}, {"name": "note"},
    {"name": "due", "type": "date"}], "primaryKey": "id"}"#;

fn preset(spec: &str) -> Criteria {
    spec.parse::<Preset>().unwrap().into()
}

/// Criteria, a header, and the sound record with a given number.
type Sample = (Criteria, &'static str, fn(usize) -> String);

fn samples() -> [Sample; 7] {
    let row = |n: usize| format!("{n},{},2024-02-29\n", ["é", "\"a,\"\"b\"", "\"c\nd\""][n % 3]);
    [
        (preset("csv"), "id,note,due\n", row),
        (Schema::parse(SCHEMA).unwrap().into(), "id,note,due\n", row),
        (preset("tsv"), "id\tnote\r\n", |n| format!("{n}\t\"é\r\n")),
        (preset("fastq"), "", |n| format!("@r{n}\nACGT\n+\n@III\n")),
        (preset("fasta"), "", |n| format!(">s{n}\nACGT\nAC\n")),
        (preset("jsonl"), "", |n| format!("{{\"n\": [{n}, \"é\"]}}\n")),
        (Language::pattern("[0-9]+é?").unwrap().into(), "", |n| format!("{n}é\r\n")),
    ]
}

/// Some records, with up to three characters lost or added behind the first few.
fn damaged((_, header, record): &Sample, rng: &mut Rng) -> String {
    let mut body: Vec<char> =
        (4..rng.usize(6..20)).flat_map(|n| Vec::from_iter(record(n).chars())).collect();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..body.len());
        match char::from(rng.choice(*b"\"\n,\t1 --").unwrap()) {
            '-' => drop(body.remove(at)),
            added => body.insert(at, added),
        }
    }
    header.to_string() + &String::from_iter((0..4).map(record)) + &String::from_iter(body)
}

#[derive(Debug, Default, PartialEq)]
struct Parted {
    head: Vec<u8>,
    good: Vec<u8>,
    bad: Vec<u8>,
    records: Vec<(u64, Range<u64>, Vec<Fault>, Rejection)>,
    shown: String,
}

fn parted(check: Check<'_>) -> (Parted, Report) {
    let mut all = Parted::default();
    let report = check.records(|part| {
        match part {
            Part::Head(bytes) => all.head.extend(bytes),
            Part::SoundBytes(bytes) => all.good.extend(bytes),
            Part::BadBytes(bytes) => all.bad.extend(bytes),
            Part::Bad(it) => {
                all.records.push((it.number(), it.range(), it.faults().to_vec(), it.rejection()));
                all.shown += &it.display("in").to_string();
            }
            _ => {}
        }
        Ok::<(), Error>(())
    });
    let report = report.unwrap();
    all.shown += &report.display("in").to_string();
    (all, report)
}

fn checker(criteria: &Criteria, threads: usize, block_size: usize) -> Checker {
    let scanner = Scanner::builder().threads(threads).block_size(block_size);
    Checker::builder().scanner(scanner).build(criteria.clone()).unwrap()
}

#[test]
fn reports_do_not_depend_on_threads_blocks_or_the_kind_of_input() {
    let (mut rng, mut bad_records) = (Rng::with_seed(1), 0);
    for sample in samples() {
        let checkers = [(1, 1 << 18), (3, 1), (2, 23)].map(|(n, size)| checker(&sample.0, n, size));
        for _ in 0..16 {
            let text = damaged(&sample, &mut rng);
            let bytes = text.as_bytes();
            let open = || checkers[0].open(Input::from_bytes(bytes)).unwrap();
            let (wanted, report) = parted(open().with_bytes());
            assert_eq!(parted(open()).0.shown, wanted.shown, "{text:?}");
            for checker in &checkers {
                let pipe = Input::from_reader(Trickle(bytes, rng.usize(1..40)));
                for input in [Input::from_bytes(bytes), pipe] {
                    assert_eq!(
                        parted(checker.open(input).unwrap().with_bytes()).0,
                        wanted,
                        "{text:?}"
                    );
                }
            }

            // The ranges are those of the bad bytes, and all the rest is good.
            let (mut good, mut bad, mut done) =
                (Vec::<u8>::new(), Vec::<u8>::new(), wanted.head.len());
            for (_, range, ..) in &wanted.records {
                good.extend(&bytes[done..range.start as usize]);
                bad.extend(&bytes[range.start as usize..range.end as usize]);
                done = range.end as usize;
            }
            good.extend(&bytes[done..]);
            assert_eq!((&good, &bad), (&wanted.good, &wanted.bad), "{text:?}");
            let clean = [wanted.head, good].concat();
            let again = parted(checkers[0].open(Input::from_vec(clean)).unwrap()).1;
            assert!(again.is_accepted(), "{text:?}");
            assert_eq!(report.counts().unwrap().bad(), wanted.records.len() as u64);
            bad_records += wanted.records.len();
        }
    }
    assert!(bad_records > 100, "{bad_records}");
}

#[test]
fn the_first_fault_is_that_of_the_first_bad_record() {
    let mut rng = Rng::with_seed(2);
    for sample in &samples()[..6] {
        let checkers = [(1, 1 << 18), (2, 5)].map(|(n, size)| checker(&sample.0, n, size));
        for _ in 0..20 {
            let text = damaged(sample, &mut rng);
            let bytes = text.as_bytes();
            let all = parted(checkers[0].open(Input::from_bytes(bytes)).unwrap()).0.records;
            let wanted = checkers[0].check_slice(bytes).unwrap();
            assert_eq!(wanted.has_more_faults(), all.len() > 1, "{text:?}");
            let place = |report: &Report| {
                let it = report.rejection()?;
                Some((it.offset(), it.line(), it.column(), it.message().map(str::to_owned)))
            };
            for checker in &checkers {
                let quick = checker.open(Input::from_bytes(bytes)).unwrap().verdict().unwrap();
                assert_eq!(quick.is_accepted(), all.is_empty(), "{text:?}");
                for report in [checker.check_slice(bytes), checker.check_reader(Trickle(bytes, 7))]
                {
                    let report = report.unwrap();
                    assert_eq!(report.is_accepted(), all.is_empty(), "{text:?}");
                    assert_eq!(
                        report.faults(),
                        all.first().map_or(&[][..], |it| &it.2),
                        "{text:?}"
                    );
                    assert_eq!(place(&report), place(&wanted), "{text:?}");
                }
            }
        }
    }
}

#[test]
fn a_far_fault_is_explained_without_the_records_before_it() {
    let record = format!("1,\"{}\nx\"\n", "y".repeat(1000));
    let (sound, lines) = ("a,b\n".to_owned() + &record.repeat(8000), 16_001);
    let checker = checker(&preset("csv"), 1, 1 << 18);
    for (rest, cause, has_more) in [
        ("1,2,3\n4,5\n", Cause::FieldCount, false),
        ("\n4,5\n", Cause::Blank, false),
        ("1,\"2\n4,5\n", Cause::Quote, false),
        ("1\n4,5\n6\n", Cause::FieldCount, true),
    ] {
        let report = checker.check_slice((sound.clone() + rest).as_bytes()).unwrap();
        let fault = &report.faults()[0];
        assert_eq!((fault.cause(), fault.line()), (cause, lines + 1), "{rest:?}");
        assert_eq!(fault.offset() + 1 - fault.column(), sound.len() as u64, "{rest:?}");
        assert_eq!(report.has_more_faults(), has_more, "{rest:?}");
    }
}

#[test]
fn decoded_records_keep_their_own_bytes_and_offsets() {
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(Option<&str>, &[u8], Encode); 4] = [
        (None, b"\xEF\xBB\xBF", |text| text.into()),
        (None, b"\xFF\xFE", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        (Some("utf-16be"), b"", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        (Some("latin1"), b"", |text| text.chars().map(|it| it as u8).collect()),
    ];
    let lines = Language::pattern(r"\w,\w").unwrap().into();
    for (criteria, header) in [(preset("csv"), "à,b\r\n"), (lines, "")] {
        for (name, mark, encode) in encodings {
            let mut conventions = Conventions::default();
            conventions.encoding = name.map(|name| name.parse().unwrap());
            let checker =
                Checker::builder().conventions(conventions).build(criteria.clone()).unwrap();
            let head = [mark, &encode(header)].concat();
            let (good, bad) = (encode("é,1\r\n"), encode("ü,ö,2\r\n"));
            let input = [&head[..], &good, &bad, &good].concat();
            let all = parted(checker.open(Input::from_bytes(&input)).unwrap().with_bytes()).0;
            assert_eq!((&all.head, &all.good, &all.bad), (&head, &good.repeat(2), &bad));

            let start = (head.len() + good.len()) as u64;
            let offset = start + encode("ü,ö").len() as u64;
            let (_, range, faults, rejection) = &all.records[0];
            assert_eq!(*range, start..start + bad.len() as u64, "{name:?}");
            assert_eq!((faults[0].offset(), rejection.offset()), (offset, offset), "{name:?}");
            if !header.is_empty() {
                let report = checker.check_slice(&input).unwrap();
                assert_eq!(report.rejection().unwrap().offset(), offset, "{name:?}");
                assert_eq!(report.bytes(), Some(input.len() as u64));
            }
        }
    }
}

#[test]
fn a_pattern_beside_a_format_applies_to_each_record() {
    let checker = Checker::new(preset("csv").and_not(Language::literal("x").anywhere())).unwrap();
    // Enough for the automaton to take over from the judge.
    let text = "a,b\n".to_owned() + &"1,\"y\ny\"\n2,\"y\nx\"\n3\n".repeat(15_000);
    let mut seen: Vec<(u64, u64, bool)> = Vec::new();
    let report = checker.open(Input::from_bytes(text.as_bytes())).unwrap().select(|record| {
        seen.extend(record.map(|it| (it.line(), it.offset(), it.is_sound())));
        Ok::<_, Error>(ControlFlow::Continue(()))
    });
    assert_eq!(seen[..4], [(1, 0, true), (2, 4, true), (4, 12, false), (6, 20, false)]);
    assert_eq!(seen.iter().filter(|it| it.2).count(), 15_001);
    assert_eq!(report.unwrap().counts().unwrap().bad(), 30_000);
}

#[test]
fn a_pattern_beside_a_format_hides_none_of_its_rules() {
    let checker = Checker::new(preset("fastq").and_not(Language::literal("N").anywhere())).unwrap();
    let verdicts = [&b"@r\nAC\n+\nII\n"[..], b"@r\nAN\n+\nII\n", b"@r\nAC\n+\nI\n"];
    assert_eq!(
        verdicts.map(|it| checker.check_slice(it).unwrap().is_accepted()),
        [true, false, false]
    );
    // What can be read only once is given to the automaton alone, which says so.
    assert!(!checker.check_reader(verdicts[2]).unwrap().unchecked().is_empty());

    let table = Criteria::from(Schema::parse(SCHEMA).unwrap());
    let checker = Checker::new(table.and_not(Language::literal("N").anywhere())).unwrap();
    for (records, is_sound) in [("1,a,\n2,b,\n", true), ("1,N,\n", false), ("1,a,\n01,b,\n", false)]
    {
        let text = format!("id,note,due\n{records}");
        assert_eq!(checker.check_reader(text.as_bytes()).unwrap().is_accepted(), is_sound);
    }
}

#[test]
fn a_check_can_be_capped_stopped_and_failed() {
    for criteria in [preset("csv:columns=1"), Language::pattern("[^,]").unwrap().into()] {
        let checker = Checker::new(criteria).unwrap();
        let open = || checker.open(Input::from_bytes(b"a\n1,\n2\n3,\n4,\n5\n")).unwrap();
        let (capped, report) = parted(open().max_reports(1));
        let counts = report.counts().unwrap();
        assert_eq!((capped.records.len(), counts.bad(), counts.records()), (1, 3, 6));
        assert_eq!((counts.tally()[0].faults(), counts.tally()[0].first_line()), (3, 2));

        let (stopped, report) = parted(open().stop_after(2));
        assert_eq!((stopped.records.len(), report.is_accepted()), (2, false));

        let refused =
            open().records(|_| Err(Box::<dyn std::error::Error + Send + Sync>::from("no")));
        assert_eq!(refused.unwrap_err().to_string(), "no");
    }
}
