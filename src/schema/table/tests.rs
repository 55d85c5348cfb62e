//! The prover and the keys, against the judge and a naive set.

use std::collections::HashMap;
use std::hash::RandomState;

use super::key_set::{KeySet, Tag};
use super::*;
use crate::preset::format::Frame;

const FIELDS: [&str; 12] = [
    "type: integer, constraints: {minimum: -5, maximum: 90, required: true}",
    "type: number, decimalChar: ',', constraints: {exclusiveMinimum: 0}",
    "type: date",
    "type: time, format: '%H:%M'",
    "type: boolean, missingValues: ['-', 'a,b']",
    r#"constraints: {enum: ['a"b', '"', 'x, y', " é", "a\nb", 'a\b', '#']}, type: string"#,
    "type: string, constraints: {minLength: 2, maxLength: 3}",
    "type: string, constraints: {pattern: '[a\",]*b'}",
    "type: string, format: email",
    "type: list, itemType: integer",
    "type: geojson",
    "type: any",
];

const DIALECTS: [&str; 5] = [
    "csv",
    "tsv",
    "csv:escape=backslash,comment=#",
    "csv:spaces=skip,blank=skip",
    "csv:quote=single,eol=cr",
];

#[test]
fn the_prover_passes_no_record_that_the_judge_refuses() {
    let (mut rng, mut passed) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..60 {
        let fields = (0..rng.usize(1..4))
            .map(|n| format!("{{name: f{n}, {}}}", rng.choice(FIELDS).unwrap()));
        let schema = format!("fields: [{}]", Vec::from_iter(fields).join(", "));
        let preset: Preset = rng.choice(DIALECTS).unwrap().parse().unwrap();
        let table = Table::new(Schema::parse(&schema).unwrap(), &preset).unwrap();
        let fixed = Settings { columns: Some(table.schema.fields().len()), ..table.asked };
        let typed = Typed::new(table.clone(), fixed, Pairing::by_place(&table.schema));
        let dfa = typed.prover().unwrap();
        let dead = dfa.states().find(|&state| dfa.is_dead(state)).unwrap();

        let (mut text, mut state, bytes) =
            (Vec::new(), dfa.start(), dfa.classes().representatives());
        for _ in 0..6000 {
            let alive: Vec<u8> =
                bytes.iter().copied().filter(|&byte| dfa.next(state, byte) != dead).collect();
            let marks: Vec<u8> =
                alive.iter().copied().filter(|byte| b",\t\"'\r\n@.".contains(byte)).collect();
            let Some(byte) = rng.choice(marks).filter(|_| rng.u8(..4) == 0).or(rng.choice(alive))
            else {
                break;
            };
            state = dfa.next(state, byte);
            text.push(byte);
        }
        let (mut ends, mut doubted, mut start) = (Vec::new(), Vec::new(), 0);
        typed.sift(&text, &mut ends, &mut doubted);
        for (index, end) in ends.iter().map(|&end| end as usize).enumerate() {
            let (record, mut faults) = (&text[start..end], Vec::new());
            let shown = format!("{preset}, {schema}: {}", record.escape_ascii());
            assert_eq!(typed.frame(&text[start..], false), Frame::Sound(record.len()), "{shown}");
            typed.judge(record, &mut faults);
            assert!(faults.is_empty() || doubted.contains(&index), "{shown}: {faults:?}");
            (start, passed) = (end, passed + usize::from(!doubted.contains(&index)));
        }
    }
    assert!(passed > 5000, "{passed}");
}

#[test]
fn a_key_set_is_a_map_from_each_key_to_its_first_record() {
    let (mut rng, hasher) = (fastrand::Rng::with_seed(2), RandomState::new());
    let (mut set, mut naive, mut id) = (KeySet::new(), HashMap::new(), 0);
    for record in 1..40_000 {
        id += rng.choice([1, 1, 1, 1, 2]).unwrap();
        let key = match record / 50 % 6 {
            0 | 1 => id.to_string(),
            2 => rng.u64(..=id + 2).to_string(),
            3 => format!("{:01$}", rng.u64(..2000), rng.usize(..22)),
            4 => "\0".repeat(rng.usize(..12)),
            _ => format!("x{}", rng.u64(..3000) << rng.u32(..40)),
        };
        let tag = Tag::of(key.as_bytes(), &hasher, 7);
        set.prepare([tag].into_iter());
        assert_eq!(
            set.enter(tag, key.as_bytes(), record).unwrap(),
            naive.get(&key).copied(),
            "{key:?}"
        );
        naive.entry(key).or_insert(record);
    }
}
