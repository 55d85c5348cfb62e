//! `dual-dfa filter`, against `grep -E` and by itself.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;
use tempfile::TempDir;

fn filter(dir: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    command.arg("filter").args(args).current_dir(dir).env_remove("CLICOLOR_FORCE");
    command
}

fn dir_with(files: &[(&str, &[u8])]) -> TempDir {
    let dir = TempDir::new().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(dir.path().join(name), bytes).unwrap());
    dir
}

fn spawn(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn piped(command: &mut Command, input: &[u8]) -> Output {
    let mut child = spawn(command);
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The program may rightly stop before it has read everything.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}

fn outcome(output: &Output) -> (Option<i32>, String) {
    (output.status.code(), output.stdout.escape_ascii().to_string())
}

/// Checks the output for `input`, both as a file and through a pipe.
#[track_caller]
fn check(args: &[&str], input: &[u8], expected: &[u8]) {
    let dir = dir_with(&[("input", input)]);
    let expected = (Some(i32::from(expected.is_empty())), expected.escape_ascii().to_string());
    assert_eq!(outcome(&filter(dir.path(), args).arg("input").output().unwrap()), expected);
    assert_eq!(outcome(&piped(&mut filter(dir.path(), args), input)), expected);
}

#[track_caller]
fn check_error(output: &Output, stdout: &str, cause: &str) {
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), stdout.as_bytes()));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains(cause), "{message}");
}

/// Fails rather than hangs when `wait` never returns.
fn in_time<T: Send + 'static>(wait: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(wait()));
    receiver.recv_timeout(Duration::from_secs(120)).expect("the program waits for more input")
}

fn has_gnu_grep() -> bool {
    let version = Command::new("grep").arg("--version").output();
    let found = version.is_ok_and(|output| output.stdout.starts_with(b"grep (GNU grep)"));
    if !found {
        assert!(std::env::var_os("DUAL_DFA_REQUIRE_TOOLS").is_none(), "GNU grep is required");
        eprintln!("skipped: GNU grep is not installed");
    }
    found
}

fn random_lines(rng: &mut Rng, bytes: usize) -> Vec<u8> {
    (0..bytes).map(|_| b"aaaabbbbcc 1\n\n\n\0"[rng.usize(..16)]).collect()
}

#[track_caller]
fn compare_with_grep(dir: &Path, args: &[&str], contains: bool, stdin: &[u8]) {
    let mut grep = Command::new("grep");
    grep.env("LC_ALL", "C").current_dir(dir).arg(if contains { "-aE" } else { "-aEx" }).args(args);
    let theirs = piped(&mut grep, stdin);
    let ours = piped(filter(dir, args).args(contains.then_some("--contains")).arg("-j3"), stdin);
    assert_eq!(ours.status.code(), theirs.status.code(), "{args:?}, contains: {contains}");
    assert!(ours.stdout == theirs.stdout, "{args:?}, contains: {contains}");
    assert_eq!(ours.stderr.is_empty(), theirs.stderr.is_empty(), "{args:?}");
}

#[test]
fn random_flags_give_the_output_and_status_of_grep() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(1);
    let (one, two) = (random_lines(&mut rng, 900), random_lines(&mut rng, 300));
    let dir = dir_with(&[("one", &one), ("two", &two), ("empty", b""), ("open", b"\nab")]);
    let patterns = ["", "ab", "(a|b)*c?", "[a-c]{2,4}", "a+ ?1", "AB|cc", "zz", "^a", "b$", "^$"];
    let flags = "-v -v -c -n -n -b -H --no-filename -Z -i -m1 -m3 -l -L -q -s -z --label=in";
    let flags: Vec<&str> = flags.split(' ').collect();
    for _ in 0..300 {
        let pattern = patterns[rng.usize(..patterns.len())];
        let mut args: Vec<&str> =
            (0..rng.u8(..5)).map(|_| flags[rng.usize(..flags.len())]).collect();
        args.push(pattern);
        let names = ["one", "one", "two", "two", "empty", "open", "missing", "-"];
        args.extend(rng.choose_multiple(names, rng.clone().usize(..4)));
        // Given this, grep sees that nothing can be selected and reads no file.
        if !(pattern.is_empty() && args.contains(&"-v")) {
            compare_with_grep(dir.path(), &args, rng.bool(), &two);
        }
    }
}

#[test]
fn a_file_of_many_blocks_with_long_lines_gives_the_output_of_grep() {
    if !has_gnu_grep() {
        return;
    }
    let mut rng = Rng::with_seed(2);
    let long = b"ab".repeat(300_000);
    let text =
        [&random_lines(&mut rng, 300_000), &b"\n"[..], &long, b"\ncabcabc\n", &long].concat();
    let dir = dir_with(&[("big", &text)]);
    for (flags, pattern, contains) in [
        ("-nb", "(ab)*", false),
        ("-v", "(ab)*a", false),
        ("-n", "cabcab", true),
        ("-c", "b$", true),
    ] {
        compare_with_grep(dir.path(), &[flags, pattern, "big"], contains, b"");
        compare_with_grep(dir.path(), &[flags, pattern], contains, &text);
    }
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
