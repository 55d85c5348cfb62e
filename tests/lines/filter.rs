//! `dual-dfa filter` by itself.

use std::fs;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use crate::program::{check, check_error, dir_with, filter, piped, spawn};

/// Fails rather than hangs when `wait` never returns.
fn in_time<T: Send + 'static>(wait: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(wait()));
    receiver.recv_timeout(Duration::from_secs(120)).expect("the program waits for more input")
}

#[test]
fn every_way_to_name_a_language_applies_to_each_line() {
    check(&["-g", "dfa??.*"], b"dfa01.c\ndfa1.c\nnfa01.c\ndfa02.\n", b"dfa01.c\ndfa02.\n");
    check(&["-z", "-g", "*.c"], b"a\nb.c\0a.h\0", b"a\nb.c\0");
    check(&["-F", "a.c"], b"abc\na.c\n", b"a.c\n");
    check(&["--contains", "a", "--and", "b", "--not", "c"], b"a\nba\nabc\n", b"ba\n");
    check(&["-v", "-p", "utf8"], b"\xC3\xA9\n\xE9\n", b"\xE9\n");
    check(&["-nv", "-p", "csv"], b"a;b\n1;2\n3\n\"4;\";5\r\n", b"3:3\n");
    check(&["-m0", "a"], b"a\n", b"");
}

#[test]
fn a_preset_learns_from_each_file() {
    let dir = dir_with(&[("two", b"a,b\n1,2,3\n"), ("three", b"a,b,c\n1,2\n")]);
    let output = filter(dir.path(), &["-v", "-p", "csv", "two", "three"]).output().unwrap();
    assert_eq!(output.stdout, b"two:1,2,3\nthree:1,2\n");
}

#[test]
fn a_language_whose_obverse_dfa_does_not_fit_is_filtered() {
    let word = format!("ba{}\n", "b".repeat(40));
    check(
        &["[ab]*a[ab]{40}"],
        format!("{word}a\nb{word}b").as_bytes(),
        format!("{word}b{word}").as_bytes(),
    );
}

#[test]
fn crlf_is_a_line_end_and_is_printed_as_it_is() {
    check(&["[ab]+"], b"a\r\nc\r\nb\na\r", b"a\r\nb\n");
    check(&["--contains", "a$"], b"ba\r\nab\r\n", b"ba\r\n");
    check(&[".*a"], b"ba\r\nab\r\n", b"ba\r\n");
    check(&["--contains", r"\r"], b"a\r\nb\n", b"a\r\n");
    check(&["--exact", "a"], b"a\r\na\n", b"a\n");
    check(&["--crlf", r"a\r|b"], b"a\r\nb\r\n", b"b\r\n");
    check(&["-z", r"a\n?"], b"a\r\0a\r\n\0a\n\0", b"a\n\0");
    check(&["-z", "--crlf", r"a\nb"], b"a\r\nb\0", b"a\r\nb\0");
}

#[test]
fn marks_are_skipped_and_encodings_decoded() {
    check(&["-b", "a"], b"\xEF\xBB\xBFa\na\n", b"3:a\n5:a\n");
    check(&["--exact", "a"], b"\xEF\xBB\xBFa\n", b"");
    check(&["\u{FEFF}a"], b"\xEF\xBB\xBFa\n", b"\xEF\xBB\xBFa\n");
    check(&["-n", "é"], b"\xFF\xFEa\0\r\0\n\0\xE9\0\r\0\n\0", "2:é\r\n".as_bytes());
    check(&["--encoding", "windows-1252", "é"], b"\xE9\n", "é\n".as_bytes());
}

#[test]
fn archives_are_read_and_a_cut_one_is_an_error() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(b"a\nb\n").unwrap();
    let (gzip, zstd) = (encoder.finish().unwrap(), zstd::encode_all(&b"b\na\n"[..], 1).unwrap());
    let dir = dir_with(&[("x.gz", &gzip), ("x.zst", &zstd), ("cut.gz", &gzip[..gzip.len() - 3])]);
    let output = filter(dir.path(), &["-n", "a", "x.gz", "x.zst"]).output().unwrap();
    assert_eq!(output.stdout, b"x.gz:1:a\nx.zst:2:a\n");
    for flag in ["-c", "-q", "-l"] {
        check_error(&filter(dir.path(), &[flag, "a", "cut.gz"]).output().unwrap(), "", "cut short");
    }
}

#[test]
fn a_directory_is_reported_and_the_other_files_are_read() {
    let dir = dir_with(&[("x", b"a\n")]);
    check_error(&filter(dir.path(), &["a", ".", "x"]).output().unwrap(), "x:a\n", "directory");
}

#[test]
fn forced_choices_run_or_are_refused() {
    check(&["--mode", "forward", "--kernel", "portable", "a"], b"a\nb\n", b"a\n");
    let output = piped(&mut filter(Path::new("."), &["--mode", "reverse", "a"]), b"a\n");
    check_error(&output, "", "read forward");
}

#[test]
fn stats_go_to_standard_error() {
    let output = piped(&mut filter(Path::new("."), &["--stats", "a"]), b"a\nb\n");
    assert_eq!(output.stdout, b"a\n");
    let stats = String::from_utf8(output.stderr).unwrap();
    assert!(
        stats.contains("line DFA: 5 states, 4 classes") && stats.contains("4 bytes"),
        "{stats}"
    );
}

#[test]
fn colour_is_for_names_and_numbers() {
    let expected = b"\x1b[35mx\x1b[0m:\x1b[32m1\x1b[0m:a\n";
    let args = ["--color=always", "-Hn", "--label=x", "a"];
    assert_eq!(piped(&mut filter(Path::new("."), &args), b"a\n").stdout, expected);
}

#[test]
fn each_line_of_a_slow_pipe_is_passed_on_as_it_arrives() {
    let mut child = spawn(&mut filter(Path::new("."), &["-n", "a*"]));
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let lines = in_time(move || {
        let mut lines = BufReader::new(stdout).lines();
        ["\n", "b\na\na", "a\n"].map(|arrival| {
            stdin.write_all(arrival.as_bytes()).unwrap();
            lines.next().unwrap().unwrap()
        })
    });
    assert_eq!(lines, ["1:", "3:a", "4:aa"]);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_open_pipe_is_left_once_enough_is_selected() {
    for flag in ["-q", "-l", "-m1"] {
        let mut child = spawn(&mut filter(Path::new("."), &[flag, "a"]));
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"b\na\n").unwrap();
        assert!(in_time(move || child.wait().unwrap()).success());
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let dir = dir_with(&[("x", &b"aaaaaaaaa\n".repeat(100_000))]);
    let mut child = spawn(&mut filter(dir.path(), &["a*", "x", "missing"]));
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let dir = dir_with(&[("x", b"a\n")]);
    for flag in ["-n", "-c", "-l"] {
        let full = fs::File::create("/dev/full").unwrap();
        let output = filter(dir.path(), &[flag, "a", "x"]).stdout(full).output().unwrap();
        check_error(&output, "", "cannot write");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_utf8_is_printed_as_it_is() {
    let name: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(b"\xFF");
    let dir = dir_with(&[]);
    fs::write(dir.path().join(name), "a\n").unwrap();
    assert_eq!(filter(dir.path(), &["-H", "a"]).arg(name).output().unwrap().stdout, b"\xFF:a\n");
}

#[test]
fn an_error_stays_an_error_when_the_pipe_closes() {
    let dir = dir_with(&[("x", &b"aaaaaaaaa\n".repeat(100_000))]);
    let mut child = spawn(&mut filter(dir.path(), &["a*", "missing", "x"]));
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    check_error(&child.wait_with_output().unwrap(), "", "missing");
}

#[test]
fn redirected_input_is_left_where_grep_leaves_it() {
    let dir = dir_with(&[("x", b"b\na\nb\na\n")]);
    for (flag, position) in [("-c", 8), ("-n", 8), ("-q", 8), ("-m1", 4), ("-cm1", 4)] {
        let mut file = fs::File::open(dir.path().join("x")).unwrap();
        let mut command = filter(dir.path(), &[flag, "a"]);
        assert!(command.stdin(file.try_clone().unwrap()).output().unwrap().status.success());
        assert_eq!(file.stream_position().unwrap(), position, "{flag}");
    }
}

#[test]
fn matches_are_found_for_every_way_to_name_a_language() {
    check(&["-o", "-g", "?.c"], b"ab.c d.c\n", b"b.c\nd.c\n");
    check(&["-oF", "a.", "-b"], b"ab a.a.\n", b"3:a.\n5:a.\n");
    check(&["-o", "--textbook", "(0+1)*1"], b"0110 0\n", b"011\n");
    check(&["-ow", "-p", "base64url"], b"abcd.a.ab\n", b"abcd\nab\n");
    check(&["-o", "[0-9]+", "--and", "a", "--not", "b"], b"1 a 2\n3\n4 a b\n", b"1\n2\n");
    check(&["-w", "a", "--not", "b"], b"a bb\na b\naa\n", b"a bb\n");
    check(&["-o", "a$"], b"aa\r\n", b"a\n");
    let dir = dir_with(&[("even.att", b"0\t1\ta\n1\t0\ta\n0\n")]);
    let output = piped(&mut filter(dir.path(), &["-o", "-a", "even.att"]), b"aaaaa a aa\n");
    assert_eq!(output.stdout, b"aaaa\naa\n");
}

#[test]
fn matches_are_coloured() {
    let expected = b"a \x1b[1m\x1b[31mb\x1b[0m c\r\n";
    check(&["--color=always", "--contains", "b"], b"a b c\r\n", expected);
}

/// What is said on standard error for `input`, which is the same for a file and for a pipe.
#[track_caller]
fn remarks(args: &[&str], input: &[u8], expected: &[u8]) -> String {
    check(args, input, expected);
    let dir = dir_with(&[("input", input)]);
    let of_file = filter(dir.path(), args).arg("input").output().unwrap().stderr;
    let of_pipe = String::from_utf8(piped(&mut filter(dir.path(), args), input).stderr).unwrap();
    assert_eq!(of_pipe.replace("(standard input)", "input").as_bytes(), of_file);
    of_pipe
}

#[test]
fn a_slip_is_named_only_if_it_explains_why_nothing_was_selected() {
    let log = b"a disk error\nnet\n";
    for (args, hint) in [
        (&["--contains", r"disk\|tape"][..], "write `|` with no"),
        (&["--contains", r"\(r\)\{2\}"], "write `(` with no"),
        (&["error"], "add --contains"),
        (&[r"disk\|tape"], "add --contains"),
        (&["-F", "--contains", "disk\ntape"], "line end"),
        (&["-F", "net\r"], "line end"),
    ] {
        assert!(remarks(args, log, b"").contains(hint), "{args:?}");
    }
    for args in [&["--contains", r"x\|y"][..], &["tape"], &["-x", "error"], &["-F", r"net\|x"]] {
        assert_eq!(remarks(args, log, b""), "", "{args:?}");
    }
    assert_eq!(remarks(&["net|error"], log, b"net\n"), "");
}

#[test]
fn lines_in_a_code_page_do_not_vanish_in_silence() {
    let text = b"caf\xE9\nok\n\xFCber\n";
    let note = remarks(&[".*"], text, b"ok\n");
    assert!(note.contains("2 lines are not UTF-8") && note.contains("--encoding"), "{note}");
    assert!(remarks(&["--contains", "café"], text, b"").contains("--encoding"));
    assert_eq!(remarks(&["ok"], text, b"ok\n"), "");
    assert_eq!(remarks(&["--encoding", "latin1", "c.*"], text, "café\n".as_bytes()), "");
}

#[test]
fn the_flags_of_grep_that_are_lacking_get_advice() {
    for (flag, advice) in [
        ("-P", "--and or --not"),
        ("-G", "syntax of -E"),
        ("-I", "--exclude"),
        ("-12", "-C NUM"),
        ("--directories=skip", "-r"),
        ("-a", "grep's -a is not needed"),
    ] {
        check_error(&piped(&mut filter(Path::new("."), &[flag, "x"]), b""), "", advice);
    }
}

#[test]
fn folders_are_read_in_order_and_archives_by_their_content() {
    let dir = dir_with(&[("b.log", b"a\n"), ("c.txt", b"a\n")]);
    fs::create_dir(dir.path().join("a")).unwrap();
    fs::write(dir.path().join("a/z.log"), zstd::encode_all(&b"b\na\n"[..], 1).unwrap()).unwrap();
    let output = filter(dir.path(), &["-rn", "--include=*.log", "a"]).output().unwrap();
    let listed = String::from_utf8(output.stdout).unwrap().replace('\\', "/");
    assert_eq!(listed, "a/z.log:2:a\nb.log:1:a\n");
}

#[test]
fn records_that_span_lines_are_taken_whole() {
    let table = b"id,note\n1,\"a\nb\"\n2\n3,c\n4,d\n5,e\n6\n7,f";
    check(&["-p", "csv"], table, b"id,note\n1,\"a\nb\"\n3,c\n4,d\n5,e\n7,f\n");
    check(&["-vc", "-p", "csv"], table, b"2\n");
    check(&["-vn", "-B1", "-p", "csv"], table, b"2-1,\"a\nb\"\n4:2\n--\n7-5,e\n8:6\n");
    check(&["-vb", "-m1", "-A1", "-p", "csv"], table, b"16:2\n18-3,c\n");
    check(&["-v", "-p", "fastq"], b"@a\nAC\n+\nI\n@b\nA\n+\nI\n", b"@a\nAC\n+\nI\n");

    let schema = br#"{"fields": [{"name": "id", "type": "integer"}], "primaryKey": "id"}"#;
    let dir = dir_with(&[("schema.json", schema)]);
    let output = piped(&mut filter(dir.path(), &["--schema=schema.json"]), b"id\n1\nx\n1\n2\n");
    assert_eq!(output.stdout, b"id\n1\n2\n");
}
