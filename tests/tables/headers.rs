//! The header under each `fieldsMatch`.

use dual_dfa::check::Cause;

use crate::{Outcome, check, typed};

fn under(mode: &str, text: &str) -> Outcome {
    let fields = "[{name: id, type: integer}, {name: day, type: date}, {name: note}]";
    check(typed(&format!("{{fieldsMatch: {mode}, fields: {fields}}}"), "csv"), text)
}

#[test]
fn each_mode_takes_the_headers_that_the_standard_says() {
    let modes = ["exact", "equal", "subset", "superset", "partial"];
    for (text, verdicts) in [
        ("id,day,note\n1,2024-01-31,x\n", [true, true, true, true, true]),
        ("day,note,\"id\"\n2024-01-31,x,1\n", [false, true, true, true, true]),
        ("more,id,day,note\ny,1,2024-01-31,x\n", [false, false, true, false, true]),
        ("note;id\nx;1\n", [false, false, false, true, true]),
        ("more,id\ny,1\n", [false, false, false, false, true]),
        ("more,other\ny,1\n", [false; 5]),
        ("id,day,note,id\n1,2024-01-31,x,1\n", [false; 5]),
        ("", [false; 5]),
    ] {
        for (mode, is_accepted) in modes.into_iter().zip(verdicts) {
            let outcome = under(mode, text);
            assert_eq!(outcome.report.is_accepted(), is_accepted, "{mode} on {text:?}");
            assert!(
                outcome.causes().iter().all(|&cause| cause == (1, Cause::Header)),
                "{mode} on {text:?}"
            );
        }
    }
}

#[test]
fn columns_are_held_to_the_fields_of_their_names() {
    for mode in ["equal", "subset", "superset", "partial"] {
        let outcome = under(mode, "note,day,id\n1,2024-01-31,x\n");
        let [(2, fault)] = &outcome.faults[..] else { panic!("{:?}", outcome.faults) };
        assert_eq!((fault.field(), fault.name(), fault.value()), (Some(3), Some("id"), Some("x")));
    }
}

#[test]
fn a_mismatch_says_what_became_of_a_name() {
    for (header, message) in [
        ("id,note", r#"the column "day" is missing"#),
        ("id,x,day,note", r#"the column "x" is extra"#),
        ("note,id,day", r#"the column "note" has moved: it is column 1 here, and field 3"#),
        (
            "id,Day ,note",
            r#"the header has "Day ", which differs from "day" only in case or spaces"#,
        ),
        ("id,date,note", r#"the column "day" is missing: the header has "date" in its place"#),
        ("id,day,note,", "the header ends in a delimiter"),
    ] {
        let outcome = under("exact", header);
        assert!(
            matches!(outcome.messages()[..], [only] if only.starts_with(message)),
            "{:?}",
            outcome.messages()
        );
    }
    assert!(under("exact", "note,id,day\n").advice().ends_with(r#""fieldsMatch": "equal""#));
    assert!(under("partial", "id,Day\n1,x\n").warnings().contains("is not checked"));
}

#[test]
fn a_required_field_cannot_be_left_out() {
    let schema =
        "{fieldsMatch: superset, primaryKey: id, fields: [{name: id}, {name: a}, {name: b}]}";
    let outcome = check(typed(schema, "csv"), "a,b\n1,2\n");
    assert_eq!(outcome.messages(), [r#"the column "id" is missing, and it is required"#]);
}

#[test]
fn a_title_or_a_missing_header_is_recognised() {
    for (text, advised) in [
        ("Sales\n\nid;day;note\n1;2024-01-31;x\n", "csv:skip=2"),
        ("Sales,,\nid,day,note\n1,31/01/2024,x\n2,30/01/2024,y\n3,29/01/2024,z\n", "csv:skip=1"),
        ("1,2024-01-31,x\n2,2024-02-01,y\n", "csv:header=no"),
        ("id, day, note\n1, 2024-01-31, x\n", "csv:spaces=skip"),
    ] {
        let outcome = under("exact", text);
        assert!(
            outcome.report.advice().iter().any(|advice| advice.ends_with(advised)),
            "{text:?}: {}",
            outcome.advice()
        );
    }
}

#[test]
fn the_names_decide_the_delimiter() {
    let schema = "fields: [{name: 'a;b;c'}, {name: d, type: integer}]";
    assert!(check(typed(schema, "csv"), "a;b;c,d\nx;y;z,1\n").report.is_accepted());
    assert!(check(typed("fields: [{name: tags}]", "csv"), "tags\na;b\nc;d\n").report.is_accepted());
}
