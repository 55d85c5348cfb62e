//! What is learnt from a table, what is refused, and what is advised.

use dual_dfa::check::Cause;
use dual_dfa::preset::Preset;

use crate::{check, plain};

#[test]
fn damage_does_not_decide_the_delimiter() {
    let header = "item;qty;unit;price, EUR\n";
    for (sound, damaged) in [(0, 1), (1, 1), (1, 9), (0, 100), (100, 1)] {
        let text = header.to_owned()
            + &"nut;4;box;0,10\n".repeat(sound)
            + &"bolt;2;0,25\n".repeat(damaged);
        let outcome = check(plain("csv"), text);
        assert_eq!(outcome.messages(), vec!["3 fields, expected 4"; damaged]);
        assert_eq!(outcome.faults[0].1.line(), sound as u64 + 2);
    }
    for text in [
        "item;price, EUR\nnut;0,10\n0,25\n",
        "item;price,EUR\nnut;0,10\n0,25\n",
        "a\tb, c\n1\t2, 3\n2, 3\n",
    ] {
        let outcome = check(plain("csv"), text);
        assert_eq!(outcome.causes(), [(3, Cause::FieldCount)], "{text}");
        assert!(outcome.warnings().contains("csv:delimiter=comma"), "{text}");
    }
}

#[test]
fn a_second_delimiter_in_the_header_is_often_mere_text() {
    for (text, delimiter) in [
        ("item;qty;price, EUR\nnut;4;0,10\n", "semicolons"),
        ("id,name,tags (a;b)\n1,Ada,x\n2,Bo,y\n", "commas"),
        ("a;b,c\n1,2\n", "commas"),
        ("last, first, middle, title;sum\nLee;1\n", "semicolons"),
        ("\"a;b;c\",d\n1,2\n", "commas"),
    ] {
        let outcome = check(plain("csv"), text);
        assert!(outcome.report.is_accepted() && outcome.warnings().is_empty(), "{text}");
        assert!(outcome.report.description().unwrap().ends_with(delimiter), "{text}");
    }
}

#[test]
fn a_rejection_names_the_setting_that_reads_the_input() {
    for (spec, text, advised) in [
        ("csv", "Stock list\nitem;qty;unit\nnut;4;box\n", "csv:skip=1"),
        ("csv", "Stock\nMarch\n\nitem,qty\nnut,4\nbolt,2\n", "csv:skip=3"),
        ("csv", "Q1, Q2\n\na,b,c\n1,2,3\n", "csv:skip=2"),
        ("tsv", "Stock\na\tb\n1\t2\n", "tsv:skip=1"),
        ("csv", "id, name\n1, \"Lee, A.\"\n", "csv:spaces=skip"),
        ("csv", "# made today\n# by hand\na,b\n1,2\n", "csv:comment=#"),
        ("csv", "a,b\n1,2\n# so far\n3,4\n", "csv:comment=#"),
        ("csv", "a,b\n1,\"a \\\"b\\\"\"\n", "csv:escape=backslash"),
        ("csv", "a,b\n1,'a, b'\n", "csv:quote=single"),
        ("csv", "a,b\n1,5\" disk\n", "csv:quote=none"),
        ("tsv", "a\tb\n1\t\"x\ny\"\n", "tsv:quote=double"),
        ("csv", "a,b\r1,\"2\"\r3,4\r", "csv:eol=cr"),
        ("csv", "a,b\n1,2\n\n3,4\n", "csv:blank=skip"),
        ("csv", "a,b\n\n# note\n1, \"2\"\n", "csv:comment=#,spaces=skip,blank=skip"),
        ("csv:columns=2,delimiter=;", "a,b\n1,2\n", "csv:columns=2,delimiter=comma"),
        ("csv", "tags\na;b\nc;d;e\n", "csv:columns=1"),
    ] {
        let outcome = check(plain(spec), text);
        let is_named = outcome.report.advice().iter().any(|advice| advice.ends_with(advised));
        assert!(!outcome.faults.is_empty() && is_named, "{text:?}: {}", outcome.advice());
        assert!(check(plain(advised), text).report.is_accepted(), "{text:?}");
    }
    let titled = check(plain("csv"), "Stock list\nitem;qty;unit\nnut;4;box\nbolt;2");
    assert!(titled.advice().starts_with("line 1 looks like a title"), "{}", titled.advice());
}

#[test]
fn a_setting_that_does_not_help_is_not_advised() {
    for text in [
        "a,b\n1,2\n#3,4\n5\n",
        "a,b\n1, 2, 3\n4,5\n",
        "a,b\n1,\"open\n2,3\n",
        "a,b\n'1',2,3\n4,5\n",
    ] {
        let outcome = check(plain("csv"), text);
        assert_eq!((outcome.faults.len(), outcome.advice()), (1, String::new()), "{text:?}");
    }
}

#[test]
fn records_that_end_in_a_delimiter_have_no_title() {
    let advice = check(plain("csv"), "id,name\n1,Ada,\n2,Bo,\n3,Cy,").advice();
    assert!(
        advice.starts_with("the records end in a delimiter") && !advice.contains("skip"),
        "{advice}"
    );
    let spaced = check(plain("csv"), "id,name\n1, \"Lee, A.\"\n2, \"Roy, B.\"\n");
    assert_eq!(spaced.report.advice().len(), 1, "{}", spaced.advice());
    assert!(check(plain("csv"), "a,b,\n1,2\n3,4\n").advice().starts_with("the header ends in a"));
}

#[test]
fn what_is_no_table_is_named() {
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n";
    for (text, kind) in [
        (&b"<!DOCTYPE html>\n<html>\n<body>Not here</body>\n</html>\n"[..], "an HTML page"),
        (b"\n\n<html><body>Sorry, not here</body></html>", "an HTML page"),
        (b"<Error><Code>NoSuchKey</Code></Error>", "XML"),
        (b"<?xml version='1.0'?>\n<a/>\n", "XML"),
        (pointer.as_bytes(), "a Git LFS pointer"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0", "a workbook"),
        (b"%PDF-1.7\n1 0 obj\n", "a PDF"),
        (b"\x89PNG\r\n\x1A\n", "a PNG"),
        (&[0; 600], "binary data"),
        (b"a\0,\0b\0", "UTF-16"),
        (b"{}", "JSON"),
        (b"404: Not Found", "error message"),
    ] {
        for spec in ["csv", "tsv"] {
            let outcome = check(plain(spec), text);
            assert_eq!(outcome.causes(), [(1, Cause::Header)], "{}", text.escape_ascii());
            assert!(outcome.messages()[0].contains(kind), "{:?}", outcome.messages());
        }
    }
    assert!(check(plain("csv:columns=1"), pointer).report.is_accepted());
    for text in
        ["name\nAda\nBo\n", "<DATE>,<OPEN>\n1,2\n", "[id],[name]\n1,Ada\n", "html\n<b>x</b>\n"]
    {
        let outcome = check(plain("csv"), text);
        assert!(outcome.report.is_accepted() && outcome.warnings().is_empty(), "{text}");
    }
}

#[test]
fn a_doubtful_reading_is_accepted_with_a_warning() {
    for (spec, text, warning) in [
        ("tsv", "a,b\n1,2\n", "csv:delimiter=comma"),
        ("csv", "", "the input is empty"),
        ("csv:columns=2,delimiter=comma", "\n\n", "the input has no record"),
        ("csv", "a~b~c\n1~2~3\n1~2\n4~5~6\n", "csv:delimiter=~"),
        ("csv", "a;b,c\n1;2,3\n", "csv:delimiter=comma"),
        ("csv", "\"a,b\"\n\"1,2\"\n", "each line stands in quotes"),
        ("csv", "Stock,2024\nitem;price,EUR\nnut;0,10\n0,25\n", "csv:delimiter=semicolon,skip=1"),
        ("csv", "Stock, 2024\nitem;qty;price, EUR\nnut;4;0,10\n", "csv:delimiter=semicolon,skip=1"),
    ] {
        let outcome = check(plain(spec), text);
        assert!(outcome.report.is_accepted(), "{text:?}");
        assert!(outcome.warnings().contains(warning), "{text:?}: {}", outcome.warnings());
    }
}

#[test]
fn a_fault_says_what_is_wrong_and_where() {
    for (spec, text, place, message) in [
        ("csv", &b"a,b\n1,2,3\n"[..], (2, 4), "3 fields, expected 2"),
        ("csv", b"a,b,c\r\n1,\"2\"\r\n", (2, 6), "2 fields, expected 3"),
        (
            "csv",
            b"a,b\n\"x\n\",\"y\n3,4\n",
            (3, 3),
            "b: the quote that opens field 2 is never closed",
        ),
        ("csv", b"a,b\n1,\"y\" \n", (2, 6), "b: text after the closing quote of field 2"),
        ("csv", b"a,b\n5\" disk,1\n", (2, 2), "a: a quote in field 1,"),
        ("csv", b"a,b\n1,2\n\n3,4\n", (3, 1), "a blank line, expected 2 fields"),
        ("csv", b"a,b\n1,2\r3\n", (2, 4), "a CR with no LF"),
        ("csv:skip=2", b"a\nb", (2, 2), "the input ends within the 2 lines to skip"),
        ("csv:text=utf8", b"a,b\n1,caf\xE9\n", (2, 6), "b: the byte 0xE9"),
        ("csv:text=utf8", b"a,b\n1,\0\n", (2, 3), "b: a NUL byte"),
        (
            "csv:text=ascii,eol=cr",
            b"a,b\r1,2\r\xC3\xA9,1\r",
            (3, 1),
            "a: the byte 0xC3 is not ASCII",
        ),
    ] {
        let outcome = check(plain(spec), text);
        let [(_, fault)] = &outcome.faults[..] else { panic!("{:?}", outcome.faults) };
        assert_eq!((fault.line(), fault.column()), place, "{fault}");
        assert!(fault.to_string().starts_with(message), "{fault}");
    }
}

#[test]
fn settings_print_as_they_parse_and_mistakes_are_named() {
    let all = "csv:columns=2,delimiter=pipe,skip=1,quote=single,escape=backslash,comment=#,\
               spaces=skip,blank=skip,eol=cr,header=no,text=ascii";
    for spec in [all, "tsv:quote=double,text=utf8", "csv:quote=none"] {
        assert_eq!(spec.parse::<Preset>().unwrap().to_string(), spec);
    }
    for (spec, message) in [
        ("csv:quote=ab", "cannot be the quote"),
        ("csv:delimiter=#,comment=#", "cannot be the delimiter and the comment"),
        ("csv:escape=\"", "cannot be the quote and the escape"),
        ("csv:blank=yes", "blank=skip"),
        ("csv:text=latin1", "text=utf8"),
        ("csv:eol=cr,eol=cr", "twice"),
    ] {
        let error = spec.parse::<Preset>().unwrap_err().to_string();
        assert!(error.contains(message), "{spec}: {error}");
    }
}
