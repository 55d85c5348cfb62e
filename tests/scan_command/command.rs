//! What the command prints, and how it ends.

use serde_json::json;

use crate::program::{Folder, Run, on_file, on_pipe};

#[test]
fn the_samples_get_their_verdicts() {
    let sample = |name: &str| std::fs::read(format!("examples/data/{name}")).unwrap();
    let sound = on_file(&["-p", "csv"], &sample("orders.csv"));
    assert_eq!(sound.stdout, "in: accepted (759 bytes; CSV with 8 columns, separated by commas)\n");
    assert_eq!(on_file(&["-p", "access-log"], &sample("access.log")).status, 0);
    for scan in [on_file, on_pipe] {
        let broken = scan(&["-p", "csv"], &sample("orders-broken.csv"));
        assert!(broken.stdout.contains(":7:57: rejected at byte 411: 9 fields, expected 8\n"));
        assert_eq!((sound.status, broken.status), (0, 1));
    }
}

#[test]
fn a_rejection_shows_its_line_and_both_ends() {
    let run = on_file(&[r"([a-zé]+\n)*"], "one\ncafé 2 go\nthree\n".as_bytes());
    let report = "in:2:5: rejected at byte 9\n \
                  2 | café 2 go\n   \
                  |     ^ found ' ', expected [\\na-zé]\n   \
                  = the last 9 bytes are sound: the damage lies between bytes 9 and 11\n";
    assert_eq!((run.status, run.stdout.as_str(), run.stderr.as_str()), (1, report, ""));
    assert!(on_file(&["abc"], b"ab").stdout.contains("^ the input stops early, expected 'c'"));
    assert!(on_file(&["--contains", "c"], b"ab").stdout.contains("no match was found"));
}

#[test]
fn json_has_the_promised_shape() {
    let folder = Folder::with(&[("good", b"\"a\",\"\"\n"), ("bad", b"\"a\"\n\"b\"x,\"\"\n")]);
    let run = folder.scan(&["--json", r#"("[a-z]*"[,\n])*"#, "good", "bad"]);
    let lines = [
        r#"{"path":"good","accepted":true,"bytes":7,"notes":[],"error":null}"#,
        r#"{"path":"bad","accepted":false,"bytes":12,"notes":[],"error":{"offset":7,"line":2,"column":4,"found":"x","expected":"[\\n,]","valid_suffix":4}}"#,
    ];
    assert_eq!((run.status, Vec::from_iter(run.stdout.lines())), (1, lines.to_vec()));

    let early = json!({"path": "-", "accepted": false, "bytes": 3, "notes": [], "error": {
        "offset": 3, "line": 1, "column": 4, "found": null, "expected": "[1]", "valid_suffix": null}});
    assert_eq!(on_pipe(&["--json", "(0011)*"], b"001").objects(), [early]);
    assert!(on_pipe(&["--json", "a*"], &[b'b'; 1 << 20]).objects()[0]["bytes"].is_null());
}

#[test]
fn words_and_quiet_scans() {
    let folder = Folder::with(&[]);
    let run =
        folder.scan(&["--json", "-e", "-?[0-9]*", "--word", "-12", "--word", "", "--word", "1-"]);
    let verdicts = Vec::from_iter(run.objects().into_iter().map(|it| it["accepted"].clone()));
    assert_eq!((run.status, verdicts), (1, vec![json!(true), json!(true), json!(false)]));
    for (input, status) in [(b"aa", 0), (b"ab", 1)] {
        for args in [&["-q", "a*"][..], &["-q", "--json", "a*"], &["-q", "--lines", "a*"]] {
            let run = on_file(args, input);
            assert_eq!((run.status, run.stdout + &run.stderr), (status, String::new()));
        }
    }
    let stats = on_file(&["-q", "--stats", "a*"], b"aa");
    assert!(stats.stdout.is_empty() && stats.stderr.contains("speed: 2 bytes in"));
}

#[test]
fn the_conventions_apply_to_files_and_pipes_and_say_so() {
    let cases: [(&[&str], &[u8], &str); 9] = [
        (&["(0011)*"], b"0011\n", "final line end"),
        (&["(0011)*"], b"0011\r\n", "final line end"),
        (&["a"], b"\xEF\xBB\xBFa", "byte-order mark was skipped"),
        (&[r"(é\n)*"], b"\xFF\xFE\xE9\0\r\0\n\0", "UTF-16LE"),
        (&["--contains", "ab"], b"\xFE\xFF\0a\0b", "UTF-16BE"),
        (&[r"(a\n)*"], b"a\r\na\r\n", "CR LF was read as LF"),
        (&["--crlf", r"(.\n)*"], b"a\r\na\r\n", "CR LF was read as LF"),
        (&["--encoding", "latin1", "café"], b"caf\xE9", "windows-1252"),
        (&["--encoding", "utf16be", "-p", "csv"], b"\0a\0;\0b\0\n", "2 columns"),
    ];
    for (args, input, note) in cases {
        for run in [on_file(args, input), on_pipe(args, input)] {
            assert!(run.status == 0 && run.stdout.contains(note), "{args:?}: {}", run.stdout);
        }
    }
    // These are words as they are, and would not be as text.
    assert_eq!(on_pipe(&["--contains", r"a\x00"], b"\xFF\xFEa\0b").status, 0);
    assert_eq!(on_file(&["--contains", r"a\x00"], b"\xFF\xFEa\0b").status, 0);
}

#[test]
fn a_rejection_that_the_saving_explains_names_the_flag() {
    let cases: [(&[&str], &[u8], &str); 13] = [
        (&["--exact", "a"], b"a\n", "final line end, which --exact counts"),
        (&["--exact", r"(a\n)*"], b"a\r\na\r\n", "--crlf reads each as LF"),
        (&["--exact", "a"], b"\xEF\xBB\xBFa", "--encoding utf-8 skips it"),
        (&["-p", "ascii"], b"\xEF\xBB\xBFa", "--encoding utf-8 skips it"),
        (&["-p", "utf8"], b"\xFE\xFF\0a", "--encoding utf-16be"),
        (&["[a-z]*"], b"a\0b\0", "--encoding utf-16le"),
        (&[r"\w*"], b"caf\xE9s", "--encoding windows-1252"),
        (&[r"(.\n)*"], b"a\r\na\r\n", "--crlf reads each as LF"),
        (&["--contains", "(?m)a.$"], b"ab\r\ncd\r\n", "--crlf reads each as LF"),
        (&[r"a|b\n"], b"a\n", "some words end in one"),
        (&[r"(a\n)*"], b"a\na", "the last line lacks its line end"),
        (&[r"(a\r\n)*"], b"a\na\n", "wants CR LF"),
        (&["--lines", "--exact", "a"], b"a\r\n", "--crlf"),
    ];
    for (args, input, hint) in cases {
        for run in [on_file(args, input), on_pipe(args, input)] {
            assert!(run.status == 1 && run.stdout.contains(hint), "{args:?}: {}", run.stdout);
        }
    }
    let unrelated = on_file(&["-p", "csv"], b"\xEF\xBB\xBFa,b\r\n1\r\n");
    assert!(unrelated.status == 1 && !unrelated.stdout.contains("help:"), "{}", unrelated.stdout);
}

#[test]
fn lines_are_reported_up_to_a_cap_and_counted() {
    let input = "\u{feff}".to_owned() + &"ab\r\na1b\r\n".repeat(150) + "a";
    for scan in [on_file, on_pipe] {
        let shown = |extra: &[&str]| {
            let run = scan(&[&["--lines", "[a-z]+"], extra].concat(), input.as_bytes());
            assert!(run.status == 1 && run.stdout.contains("150 of 301 lines rejected"));
            run.stdout.matches("found '1'").count()
        };
        let counts = [&[][..], &["--max-errors", "2"], &["--max-errors", "0"]].map(shown);
        assert_eq!(counts, [100, 2, 150]);

        let objects = scan(&["--lines", "--json", "[a-z]+"], input.as_bytes()).objects();
        let error = json!({"offset": 17, "line": 4, "column": 2, "found": "1",
                           "expected": "[a-z]", "valid_suffix": 1});
        assert_eq!(
            (objects.len(), &objects[1]["bytes"], &objects[1]["error"]),
            (150, &json!(3), &error)
        );
    }
    assert_eq!(on_file(&["--lines", "a"], b"a\na\n").stdout, "in: accepted (2 lines)\n");
}

#[test]
fn each_csv_file_has_its_own_shape() {
    let folder = Folder::with(&[("two", b"a,b\n1,2\n"), ("three", b"a;b;c\n1;2;3\n")]);
    let run = folder.scan(&["--json", "-p", "csv", "two", "three", "two"]);
    let notes = Vec::from_iter(run.objects().into_iter().map(|it| it["notes"][0].to_string()));
    assert!(run.status == 0 && notes[0] == notes[2] && notes[1].contains("3 columns"), "{notes:?}");

    let by_lines = on_file(&["--lines", "-p", "csv"], b"a;b\n1;2\n1;2;3\n4;5\n").stdout;
    assert!(by_lines.contains("in:3:4: rejected at byte 11: 3 fields, expected 2"), "{by_lines}");
    let declared = on_file(&["--lines", "-p", "csv"], b"sep=;\na;b\n1;2\n").stdout;
    assert!(!declared.contains("in:2:") && !declared.contains("in:3:"), "{declared}");

    let open = ["a,b\n1,\"x\n", &"2,3\n".repeat(100_000)].concat();
    for scan in [on_file, on_pipe] {
        let run = scan(&["-p", "csv"], open.as_bytes());
        assert!(
            run.stdout.contains("the quote opened on line 2 is never closed"),
            "{}",
            run.stdout
        );
    }
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::with(&[("in", b"b")]);
    let has_colour = |variables: &[(&str, &str)]| {
        let output = folder.command(&["a", "in"]).envs(variables.iter().copied()).output();
        output.unwrap().stdout.contains(&0x1B)
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    let folder = Folder::with(&[("good", b"a"), ("bad", b"b")]);
    let cases: [(&[&str], i32); 4] = [
        (&["a", "good", "good"], 0),
        (&["a", "bad", "good"], 1),
        (&["a", "good", "good", "bad"], 1),
        (&["--lines", "a", "bad"], 1),
    ];
    for (args, status) in cases {
        let (_, writer) = std::io::pipe().unwrap();
        let run = Run::from(folder.command(args).stdout(writer).output().unwrap());
        assert_eq!((run.status, run.stderr.as_str()), (status, ""), "{args:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let folder = Folder::with(&[("in", b"a")]);
    let run = Run::from(folder.command(&["a", "in"]).stdout(full).output().unwrap());
    assert!(run.status == 2 && run.stderr.contains("cannot write the output"), "{}", run.stderr);
}

#[test]
#[cfg(not(feature = "gpu"))]
fn a_build_without_a_gpu_says_so() {
    let run = on_file(&["--gpu", "a"], b"a");
    assert!(run.status == 2 && run.stderr.contains("--features gpu"));
}
