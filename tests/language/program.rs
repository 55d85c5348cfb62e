//! The options that name a language, through the program.

use std::ffi::OsStr;
use std::fs;
use std::process::{Command, Stdio};

use dual_dfa::preset::catalogue;

struct Run {
    status: i32,
    out: String,
    err: String,
}

/// Runs the program in a folder that holds `files`, of which `stdin` is its standard input.
fn run(args: &[impl AsRef<OsStr>], files: &[(&str, &[u8])]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let stdin = fs::File::open(folder.path().join("stdin")).map_or(Stdio::null(), Stdio::from);
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    let output = command.args(args).current_dir(&folder).stdin(stdin).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let status = output.status.code().unwrap();
    Run { status, out: text(&output.stdout), err: text(&output.stderr) }
}

/// `args` are split at spaces.
fn run_line(args: &str, files: &[(&str, &[u8])]) -> Run {
    run(&args.split(' ').collect::<Vec<&str>>(), files)
}

#[test]
fn each_option_selects_its_words() {
    let files: [(&str, &[u8]); 5] = [
        ("stdin", b"ab\nAB\na.\nba\nabc\nc\n"),
        ("list", b"a.\n\n  \nc"),
        ("verbose", b"(?x) a  # first\n b c?\n"),
        ("empty", b""),
        ("c.att", b"0\t1\tc\n1\n"),
    ];
    for (args, selected) in [
        ("a.", "ab a."),
        ("-F a.", "a."),
        ("-i ab", "ab AB"),
        ("-iF -e A. -e C", "a. c"),
        ("-f list", "ab a. c"),
        ("-F -f list", "a. c"),
        ("-f verbose", "ab abc"),
        ("-f empty", ""),
        ("-i -g ?B", "ab AB"),
        ("-a c.att -g b* -e AB", "AB ba c"),
        ("--textbook ab(c+ε)+c", "ab abc c"),
        ("--contains -a c.att", "abc c"),
        (".. --and .*a.* --not b. --not .\\.", "ab"),
        ("--contains a --and b --not c", "ab ba"),
        ("--contains -i b --not ^a", "ba"),
        ("-p base64url --and a.*", "ab abc"),
        ("--size-limit 1.5k a.", "ab a."),
    ] {
        let run = run_line(&format!("filter {args}"), &files);
        assert_eq!(run.out.lines().collect::<Vec<_>>().join(" "), selected, "{args}: {}", run.err);
    }
}

#[test]
fn pattern_files_are_read_as_editors_save_them() {
    let text = "\u{FEFF}café\r\n\r\nx+\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [text.as_bytes(), &utf16] {
        let files = [("list", saved), ("stdin", "café\n\nxx\ny\n".as_bytes())];
        let run = run_line("filter -f list", &files);
        assert_eq!((run.out.as_str(), run.err.as_str()), ("café\nxx\n", ""));
    }
}

#[cfg(unix)]
#[test]
fn only_literal_text_may_be_other_than_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let with = |flag: &[u8]| {
        run(&[b"scan", flag, b"caf\xE9"].map(OsStr::from_bytes), &[("stdin", b"caf\xE9")])
    };
    assert_eq!(with(b"-F").status, 0);
    assert!(with(b"-e").err.contains("the pattern is not UTF-8"));
}

#[test]
fn mistakes_are_named_with_their_place() {
    let huge = vec![b'a'; (128 << 20) + 1];
    let files: [(&str, &[u8]); 4] =
        [("bad", b"a\n\n(b\n"), ("slip", b"a\nb++\n"), ("spaced", b"a\nb \n"), ("huge", &huge)];
    for (args, status, message) in [
        ("scan", 2, "no language was given"),
        ("scan -f missing", 2, "missing: "),
        ("scan -f bad", 2, "bad:3: unclosed group, at character 1"),
        ("scan -f huge", 2, "huge: the file passes the file limit of 128 MiB"),
        (r"scan a --not (a)\1", 2, "--not: back-references"),
        ("scan ((a{999}){999}){999}", 2, "NFA limit"),
        ("scan a --size-limit 5G", 2, "the greatest size limit is 4G"),
        ("scan a --size-limit big", 2, "expected a size"),
        ("scan a --start q0", 2, "no -a names one"),
        ("table -p csv", 2, "csv:columns=8"),
        ("scan -f slip", 1, "warning: slip:2: `++` repeats a repeat"),
        ("scan -f spaced", 1, "warning: spaced:2: the pattern ends in a space"),
        ("scan -i -p utf8", 0, "warning: -i applies to patterns"),
    ] {
        let run = run_line(args, if args.contains("huge") { &files } else { &files[..3] });
        assert!(run.status == status && run.err.contains(message), "{args}: {}", run.err);
    }
}

#[test]
fn compare_takes_languages_in_command_line_order() {
    for (args, relation) in [
        ("-g a? -e a.*", "subset"),
        ("-e a.* -g a?", "superset"),
        ("a.* -g a?", "superset"),
        ("-g a? a.*", "subset"),
    ] {
        let run = run_line(&format!("compare {args}"), &[]);
        assert!(run.out.starts_with(relation), "{args}: {}", run.out);
    }
}

#[test]
fn csv_is_learnt_from_each_input_and_explained() {
    let long = format!("\"{}\",b\n1,2\n3\n", "a\n".repeat(200_000));
    let files: [(&str, &[u8]); 5] = [
        ("two", b"\xEF\xBB\xBF\"a\",b\r\n1,2"),
        ("three", b"sep=;\na;b;c\n\n"),
        ("open", b"a,b\n1,\"2\n3,4\n"),
        ("empty", b""),
        ("long", long.as_bytes()),
    ];
    let run = run_line("scan -p csv two three open empty long", &files);
    for expected in [
        "two: accepted (13 bytes; CSV with 2 columns, separated by commas",
        "CSV with 3 columns, separated by semicolons, below 1 skipped line)",
        "the quote opened on line 2 is never closed",
        "CSV with no record at all",
        "1 field, expected 2",
    ] {
        assert!(run.status == 1 && run.out.contains(expected), "{expected}: {}", run.out);
    }
}

#[test]
fn what_stands_above_a_header_goes_with_it() {
    let files: [(&str, &[u8]); 1] = [("stdin", b"sep=;\na;b;c\n1;2\n3;4;5\n")];
    assert_eq!(run_line("filter -p csv", &files).out, "sep=;\na;b;c\n3;4;5\n");
    assert!(run_line("scan --lines -p csv", &files).out.contains("1 of 3 "));
}

#[test]
fn presets_lists_each_with_what_it_cannot_check() {
    let all = run_line("presets", &[]).out;
    let names: Vec<&str> = all.split("\n\n").filter_map(|entry| entry.lines().next()).collect();
    assert_eq!(names, Vec::from_iter(catalogue().iter().map(|entry| entry.name())));
    assert_eq!(all.matches("cannot check:").count(), names.len());
    assert!(all.lines().all(|line| line.len() <= 80));
    assert!(run_line("presets fastq", &[]).out.starts_with("fastq\n"));
    assert_eq!(run_line("presets json", &[]).status, 2);
}
