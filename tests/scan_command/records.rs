//! `--records` and its reports, and the files that it writes.

use std::fs;

use serde_json::json;

use crate::program::{Folder, Run, on_file, on_pipe};

const DIRTY: &[u8] = b"id,note\n1,\"two\nlines\"\n2\n3,a\"b\n4,ok\n5,x,y\n";
const CLEAN: &[u8] = b"id,note\n1,\"two\nlines\"\n4,ok\n";
const REFUSE: &[u8] = b"id,note\n2\n3,a\"b\n5,x,y\n";

const SCHEMA: &[u8] = br#"{"fields": [{"name": "id", "type": "integer"},
    {"name": "due", "type": "date"}], "primaryKey": "id"}"#;

fn names_in(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn every_bad_record_is_reported_and_tallied() {
    let run = on_file(&["--records", "-p", "csv"], DIRTY);
    let places = Vec::from_iter(
        run.stdout.lines().filter_map(|it| it.strip_prefix("in:")?.split_once(": ")),
    );
    assert_eq!(Vec::from_iter(places.iter().map(|it| it.0)), ["4:2", "5:4", "7:4"]);
    assert!(
        run.status == 1 && run.stdout.contains("in: 3 of 6 records rejected"),
        "{}",
        run.stdout
    );
    let tally = Vec::from_iter(
        run.stdout.lines().rev().take(2).map(|it| Vec::from_iter(it.split_whitespace())),
    );
    assert_eq!(
        tally,
        [["1", "note", "quote", "line", "5"], ["2", "-", "field-count", "line", "4"]]
    );
    assert_eq!(
        on_pipe(&["--records", "-p", "csv"], DIRTY).stdout.replace("(standard input)", "in"),
        run.stdout
    );

    let capped = on_file(&["--records", "--max-errors", "1", "-p", "csv"], DIRTY).stdout;
    assert!(
        !capped.contains("in:5:") && capped.contains("3 of 6 records rejected (1 shown"),
        "{capped}"
    );
    let by_lines = on_file(&["--lines", "-p", "csv"], CLEAN);
    assert!(by_lines.status == 0 && by_lines.stdout.contains("3 records"), "{}", by_lines.stdout);
    assert_eq!(on_file(&["--max-errors", "1", "a"], b"a").status, 2);
}

#[test]
fn a_plain_scan_points_to_records_when_more_are_bad() {
    let far_apart =
        ["a,b\n1\n", &"1,2222222222222222222222222222222\n".repeat(50_000), "3\n"].concat();
    for scan in [on_file, on_pipe] {
        assert!(scan(&["-p", "csv"], DIRTY).stdout.contains("--records"));
        assert!(scan(&["-p", "csv"], far_apart.as_bytes()).stdout.contains("--records"));
        let single = scan(&["-p", "csv"], b"a,b\n1\n2,3\n");
        assert!(single.status == 1 && !single.stdout.contains("--records"), "{}", single.stdout);
    }
}

#[test]
fn json_has_the_record_and_its_faults() {
    let table = b"id,due\n1,2024-02-29\nx,2023-02-29\n1,2024-01-01\n";
    let folder = Folder::with(&[("schema", SCHEMA), ("in", table)]);
    let objects = folder.scan(&["--records", "--json", "--schema", "schema", "in"]).objects();
    assert_eq!(objects[0]["record"], json!({"number": 3, "line": 3, "start": 20, "end": 33}));
    assert_eq!((&objects[0]["bytes"], &objects[0]["error"]["offset"]), (&json!(12), &json!(20)));
    let message = "\"2023-02-29\" is not a date: February 2023 has 28 days";
    let fault = json!({"cause": "type", "field": 2, "name": "due", "value": "2023-02-29",
                       "line": 3, "column": 3, "message": message});
    assert_eq!(objects[0]["faults"][1], fault);
    assert_eq!((objects.len(), &objects[1]["faults"][0]["cause"]), (2, &json!("duplicate")));

    let plain = folder.scan(&["--schema", "schema", "in"]);
    assert!(plain.status == 1 && plain.stdout.contains(&format!("in:3:3: due: {message}\n")));

    let line = &on_file(&["--records", "--json", "a"], b"a\nab\r\n").objects()[0];
    assert_eq!(line["record"], json!({"number": 2, "line": 2, "start": 2, "end": 6}));
    assert_eq!(
        (&line["faults"][0]["cause"], &line["faults"][0]["field"]),
        (&json!("syntax"), &json!(null))
    );
}

#[test]
fn no_cell_begins_a_formula() {
    let values =
        ["=1+1", "+x", "-x", "@x", " =x", "\t=x", "\"\r=x\"", "\"x,=y\"", "x;=y", "\x1B[2J"];
    let table = values.iter().fold("id,due\n".to_owned(), |all, it| all + it + ",2024-01-01\n");
    let folder = Folder::with(&[("schema", SCHEMA), ("=in", table.as_bytes())]);
    let run = folder.scan(&["--format", "csv", "--schema", "schema", "=in"]);
    let rows: Vec<_> = csv::Reader::from_reader(run.stdout.as_bytes()).records().collect();
    assert_eq!((run.status, rows.len()), (1, values.len()), "{}", run.stdout);
    for cell in rows.iter().flat_map(|row| row.as_ref().unwrap()) {
        assert!(!cell.trim_start().starts_with(['=', '+', '-', '@']), "{cell}");
        assert!(!cell.contains(char::is_control), "{cell:?}");
    }
}

#[test]
fn data_and_names_stay_text() {
    assert_eq!(on_pipe(&["--json", "a"], b"a\x7F").objects()[0]["error"]["found"], "\x7F");
    let name = if cfg!(unix) { "\x1B[2J\u{9B}" } else { "\u{9B}" };
    let folder = Folder::with(&[(name, b"a\x1B[2J,b\n1,\x1B[2J\"\n")]);
    let absent = format!("{name}x");
    for options in
        [&[][..], &["--json"], &["--records"], &["--lines"], &["--format", "csv"], &["-f", &absent]]
    {
        let run = folder.scan(&[options, &["-p", "csv", name, &absent]].concat());
        let all = run.stdout + &run.stderr;
        assert!(run.status == 2 && !all.contains(['\x1B', '\u{9B}']), "{all:?}");
    }
}

#[test]
fn good_and_bad_part_the_records() {
    let folder =
        Folder::with(&[("in", DIRTY), ("open", b"id,note\r\n6,end"), ("other", b"x,y\n1,2\n")]);
    let read = |name: &str| fs::read(folder.path(name)).unwrap();
    let run = folder.scan(&["-q", "-p", "csv", "--good", "good", "--bad", "bad", "in"]);
    assert_eq!((run.status, read("good"), read("bad")), (1, CLEAN.to_vec(), REFUSE.to_vec()));

    let piped = on_pipe(&["-p", "csv", "--good", "-"], DIRTY);
    assert!(piped.stdout.as_bytes() == CLEAN && piped.stderr.contains("3 of 6 records rejected"));

    // Several inputs share one header, and no two records run together.
    assert_eq!(folder.scan(&["-p", "csv", "--good", "good", "in", "open", "open"]).status, 1);
    let joined = [CLEAN, b"6,end\n6,end"].concat();
    assert_eq!(read("good"), joined);
    for second in ["other", "absent"] {
        assert_eq!(folder.scan(&["-p", "csv", "--good", "good", "in", second]).status, 2);
        assert_eq!(read("good"), joined);
    }

    assert_eq!(folder.scan(&["-p", "csv", "--good", "good.gz", "in"]).status, 1);
    assert!(read("good.gz").starts_with(b"\x1F\x8B"));
    assert_eq!(folder.scan(&["-p", "csv", "--good", "-", "good.gz"]).stdout.as_bytes(), CLEAN);
}

#[test]
fn an_output_is_never_an_input() {
    let folder = Folder::with(&[("in", DIRTY), ("schema", SCHEMA)]);
    for outputs in [
        &["--good", "./in"][..],
        &["--bad", "schema"],
        &["--good", "x", "--bad", "./x"],
        &["--good", "-", "--bad", "-"],
    ] {
        assert_eq!(folder.scan(&[outputs, &["--schema", "schema", "in"]].concat()).status, 2);
    }
    assert_eq!(names_in(&folder), ["in", "schema"]);
    assert_eq!(fs::read(folder.path("in")).unwrap(), DIRTY);
}

#[test]
fn an_input_that_is_not_read_to_its_end_leaves_no_file() {
    let folder =
        Folder::with(&[("page", b"<!DOCTYPE html>\n<html>\n"), ("cut.gz", b"\x1F\x8B\x08\0")]);
    for (input, status) in [("page", 1), ("cut.gz", 2)] {
        let run = folder.scan(&["-p", "csv", "--good", "good", input]);
        assert!(
            run.status == status && run.stderr.contains("no file was written"),
            "{}",
            run.stderr
        );
    }
    assert_eq!(names_in(&folder), ["cut.gz", "page"]);
}

#[test]
fn a_closed_pipe_does_not_cut_a_file_short() {
    let text = "a,b\n".to_owned() + &"1,2\n3\n".repeat(5000);
    let folder = Folder::with(&[("in", text.as_bytes())]);
    let (_, writer) = std::io::pipe().unwrap();
    let mut command = folder.command(&["--json", "-p", "csv", "--good", "good", "in"]);
    assert_eq!(Run::from(command.stdout(writer).output().unwrap()).status, 1);
    assert_eq!(fs::read(folder.path("good")).unwrap().len(), 4 * 5001);
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_what_was_there() {
    let text = "a,b\n".to_owned() + &"1,2\n".repeat(20_000);
    let folder = Folder::with(&[("in", text.as_bytes()), ("good", b"old")]);
    // A limit on the size of files makes a write fail as a full disk does.
    let script = r#"trap '' XFSZ; ulimit -f 8; exec "$0" scan -p csv --good good --bad bad in"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_dual-dfa")]).current_dir(folder.path(""));
    let run = Run::from(shell.output().unwrap());
    assert!(run.status == 2 && run.stderr.contains("cannot write good"), "{}", run.stderr);
    assert_eq!(names_in(&folder), ["good", "in"]);
    assert_eq!(fs::read(folder.path("good")).unwrap(), b"old");
}

#[test]
#[cfg(unix)]
fn an_interrupt_leaves_no_file() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let folder = Folder::with(&[]);
    let mut command = folder.command(&["-p", "csv:columns=2,delimiter=comma", "--good", "good"]);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the program is writing by the time that this returns.
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all("1,2222222222222\n".repeat(200_000).as_bytes()).unwrap();
    let kill = format!("kill -TERM {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert!(!child.wait().unwrap().success());
    assert_eq!(names_in(&folder), [""; 0]);
}

#[test]
fn a_folder_is_reported_in_order_and_counted() {
    let folder = Folder::with(&[
        ("b.csv", DIRTY),
        ("a.csv", CLEAN),
        ("c.txt", b"\""),
        ("d.csv", b"\x1F\x8B"),
    ]);
    let run = folder.scan(&["-r", "--json", "-p", "csv", "--include", "*.csv"]);
    let paths = Vec::from_iter(run.objects().into_iter().map(|it| it["path"].clone()));
    assert_eq!((run.status, paths), (2, vec![json!("a.csv"), json!("b.csv")]));
    assert!(run.stderr.ends_with("1 accepted, 1 rejected, 1 unreadable\n"), "{}", run.stderr);
    assert_eq!(folder.scan(&["-r", "-p", "csv", "--include", "*.cvs"]).status, 2);
    assert_eq!(folder.scan(&["-q", "-p", "csv", "a.csv", "b.csv"]).stderr, "");
}

#[test]
fn a_data_package_checks_each_resource() {
    let package = format!(
        r#"{{"resources": [
            {{"name": "a", "path": "a.csv", "schema": {schema}, "dialect": {{"delimiter": ";"}}}},
            {{"name": "b", "path": "b.csv", "schema": {schema}, "encoding": "latin1"}},
            {{"name": "far", "path": "https://example.invalid/c.csv"}}]}}"#,
        schema = String::from_utf8_lossy(SCHEMA)
    );
    let folder = Folder::with(&[
        ("datapackage.json", package.as_bytes()),
        ("a.csv", b"id;due\n1;2024-01-01\n"),
        ("b.csv", b"id,due\n\xE9,2024-01-01\n"),
    ]);
    let run = folder.scan(&["--schema", "datapackage.json"]);
    assert!(run.status == 1 && run.stdout.contains("a.csv: accepted"), "{}", run.stderr);
    assert!(run.stdout.contains("b.csv:2:1: id: \"é\""), "{}", run.stdout);
    assert!(
        run.stderr.contains("far") && run.stderr.contains("1 accepted, 1 rejected"),
        "{}",
        run.stderr
    );
}

#[test]
fn damaged_files_are_refused_and_doubtful_checks_are_named() {
    let cases: [(&[&str], &[u8], i32, &str); 20] = [
        (&["-p", "csv"], b"item;qty;unit;price, EUR\nnut;4;box;0,10\nbolt;2;0,25", 1, ":3:"),
        (&["-p", "csv"], b"Stock list\nitem;qty;unit\nnut;4;box\nbolt;2", 1, "title"),
        (&["-p", "csv"], b"<!DOCTYPE html>\n<html></html>\n", 1, "HTML"),
        (&["-p", "csv"], b"PK\x03\x04\x14\0\0\0[Content_Types].xml", 1, "workbook"),
        (&["-p", "csv"], b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", 1, "LFS"),
        (&["-p", "csv"], b"a,b\n1,'a, b'\n", 1, "quote="),
        (&["-p", "csv"], b"name\nAda\nBo\n", 0, "1 column"),
        (&["-p", "tsv"], b"a,b\n1,2\n", 0, "warning"),
        (&["-p", "csv"], b"", 0, "warning"),
        (&["-p", "csv"], b"id,name\n1,Ada,\n2,Bo,\n3,Cy,\n", 1, "in a delimiter"),
        (&["-p", "csv"], b"id,name\n1, \"Lee, A.\"\n2, \"Roy, B.\"\n", 1, "spaces=skip"),
        (&["-p", "csv"], b"a,b\n# note\n1,2\n", 1, "comment=#"),
        (&["-p", "csv"], b"a,b\n1,\"a \\\"b\\\"\"\n", 1, "escape=backslash"),
        (&["-p", "csv"], b"a,b\r1,2\r", 1, "eol=cr"),
        (&["-p", "csv"], b"a,b\n\n1,2\n", 1, "blank=skip"),
        (&["-p", "csv", "--encoding", "utf-8"], b"a,b\n1,\xE9\n", 0, "text=utf8"),
        (&["-p", "csv", "-p", "utf8"], b"a,b\n1,\xE9\n", 0, "text=utf8"),
        (&["-p", "csv:text=utf8"], b"a,b\n1,\xE9\n", 1, "UTF-8"),
        (&["-p", "fastq"], b"@r\nACGT\n+\nIII", 1, "qualit"),
        (&["-p", "fastq"], b"@r\nAC\nGT\n+\nII\nII\n", 1, "wrapped=yes"),
    ];
    for (args, input, status, words) in cases {
        let with_records = [args, &["--records"]].concat();
        for run in [on_file(args, input), on_pipe(args, input), on_file(&with_records, input)] {
            let (said, input) = (run.stdout + &run.stderr, String::from_utf8_lossy(input));
            assert!(run.status == status && said.contains(words), "{input:?}: {said}");
        }
        assert_eq!(on_file(&[args, &["-q"]].concat(), input).status, status);
    }
}
