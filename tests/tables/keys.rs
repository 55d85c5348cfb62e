//! `primaryKey`, `uniqueKeys` and `unique`.

use std::collections::HashMap;

use dual_dfa::check::Cause;
use dual_dfa::input::Input;

use crate::{check, on_lanes, run, typed};

#[test]
fn keys_are_logical_values_and_a_missing_one_repeats_nothing() {
    let schema = "fields: [{name: n, type: number, constraints: {unique: true}}, {name: s}]";
    let outcome =
        check(typed(schema, "csv"), "n,s\n90,a\n,a\n,a\n\"090\",a\n9E1,a\n90.5,a\nx,a\nx,a\n");
    let causes = [(5, Cause::Duplicate), (6, Cause::Duplicate), (8, Cause::Type), (9, Cause::Type)];
    assert_eq!(outcome.causes(), causes);
    assert_eq!(outcome.messages()[1], r#""9E1" must be unique, but repeats record 2"#);
}

#[test]
fn the_parts_of_a_key_do_not_run_together() {
    let schema = "{fields: [{name: a}, {name: b}], primaryKey: [a, b]}";
    let outcome = check(typed(schema, "csv"), "a,b\nx,yz\nxy,z\n1,23\n12,3\nx,\nxy,\"z\"");
    assert_eq!(outcome.causes(), [(6, Cause::Required), (7, Cause::Duplicate)]);
    assert_eq!(outcome.messages()[1], r#"("xy", "z") repeats the primary key (a, b) of record 3"#);
}

#[test]
fn each_repeat_names_the_first_record_on_any_blocks() {
    let schema = "{primaryKey: id, uniqueKeys: [[code, id2]], fields: [{name: note, constraints: {maxLength: 9}, \
                  type: string}, {name: code}, {name: id2, type: integer}, {name: id, type: integer}]}";
    let (mut rng, mut text) = (fastrand::Rng::with_seed(1), "note,code,id2,id\r\n".to_owned());
    let (mut first, mut expected) = (HashMap::new(), Vec::new());
    for record in 2..1500u64 {
        let id = if rng.u8(..10) == 0 { rng.u64(1..1600) } else { record };
        let (code, id2) = ("c".repeat(rng.usize(1..12)), rng.u32(..300));
        // A quoted line may look like a record, and a faulty record has its keys.
        let note = rng.choice(["", "\"\n,c,1,1\n\"", "far too long"]).unwrap();
        text += &format!(
            "{}{note},{code},{id2},{id}\r\n",
            if rng.u8(..20) == 0 { "# x\n\n" } else { "" }
        );
        for key in [format!("{code},{id2}"), id.to_string()] {
            let earlier = *first.entry(key).or_insert(record);
            expected.extend((earlier != record).then_some((record, earlier)));
        }
    }
    for block_size in [64, 1000, 1 << 20] {
        let checker = on_lanes(typed(schema, "csv:comment=#,blank=skip"), block_size);
        let outcome = run(&checker, Input::from_bytes(text.as_bytes()));
        let repeats = outcome.faults.iter().filter(|(_, fault)| fault.cause() == Cause::Duplicate);
        let named = |message: &str| message.rsplit(' ').next().unwrap().parse().unwrap();
        let found: Vec<(u64, u64)> =
            repeats.map(|(record, fault)| (*record, named(fault.message()))).collect();
        assert_eq!(found, expected, "{block_size}");
    }
}
