//! The kinds of input: unreadable files, standard input, slow pipes and archives.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::process::Stdio;

use flate2::{Compression, GzBuilder};

use crate::program::{Folder, Run, on_file, on_pipe};

fn gzip(builder: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn unreadable_files_are_reported_and_the_rest_scanned() {
    let run =
        Folder::with(&[("empty", b""), ("bad", b"b")]).scan(&["a*", "lost", ".", "empty", "bad"]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("error: lost: ") && run.stderr.contains(".: is a directory"));
    assert!(run.stdout.starts_with("empty: accepted (0 bytes)\nbad:1:1: rejected"));
}

#[test]
fn redirected_input_is_read_from_where_it_stands() {
    for length in [10, 100_000] {
        let folder = Folder::with(&[("in", &[b"title\n".to_vec(), vec![b'a'; length]].concat())]);
        let mut file = File::open(folder.path("in")).unwrap();
        file.seek(SeekFrom::Start(6)).unwrap();
        let run =
            Run::from(folder.command(&["--mode", "dual", "a*"]).stdin(file).output().unwrap());
        assert_eq!(run.stdout, format!("(standard input): accepted ({length} bytes)\n"));
    }
}

#[test]
fn a_pipe_has_no_tail() {
    let run = on_pipe(&["--mode", "dual", "a*"], b"aa");
    assert!(run.status == 2 && run.stdout.is_empty(), "{}", run.stdout);
    assert_eq!(on_file(&["--mode", "dual", "a*"], b"").status, 0);
}

#[test]
fn a_pipe_that_stays_open_is_not_waited_for() {
    let cases: [(&[&str], &[u8], i32); 4] = [
        (&["a*"], b"b", 1),
        (&["--contains", "b"], b"ab", 0),
        (&["-p", "csv"], b"a,b\n1,2\n1,2,3\n", 1),
        (&["-q", "--lines", "a"], b"b\n", 1),
    ];
    for (args, input, status) in cases {
        let folder = Folder::with(&[]);
        let mut child = folder.command(args).stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(input).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(status), "{args:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn files_that_report_no_size_and_names_that_are_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[]);
    assert_eq!(folder.scan(&["(?s)Name:.+", "/proc/self/status"]).status, 0);
    let name = std::ffi::OsStr::from_bytes(b"caf\xE9\n");
    std::fs::write(folder.path("").join(name), "a").unwrap();
    let run = Run::from(folder.command(&["a"]).arg(name).output().unwrap());
    assert_eq!(run.stdout, "caf\\xE9\\n: accepted (1 byte)\n");
}

#[test]
fn archives_are_decompressed_unless_told_not_to() {
    let members = [gzip(GzBuilder::new(), b"ab\n"), gzip(GzBuilder::new(), b"c1\n")].concat();
    let frames = [b"ab\n", b"c1\n"].map(|text| zstd::encode_all(&text[..], 1).unwrap()).concat();
    let folder = Folder::with(&[("in.gz", &members), ("in.zst", &frames)]);
    for name in ["in.gz", "in.zst"] {
        assert_eq!(folder.scan(&[r"(\w\w\n){2}", name]).status, 0);
        let object = &folder.scan(&["--json", r"([a-z]+\n)*", name]).objects()[0];
        assert!(object["bytes"] == 6 && object["error"]["offset"] == 4, "{object}");
        let raw = folder.scan(&["--no-decompress", r"(\w\w\n){2}", name]);
        assert!(raw.status == 1 && raw.stdout.contains("looks compressed"), "{}", raw.stdout);
    }
}

#[test]
fn a_damaged_archive_is_an_error_even_when_the_verdict_came_early() {
    let text = Vec::from_iter((0..30_000).flat_map(|n: u32| format!("{n}\n").into_bytes()));
    let (gz, zst) = (gzip(GzBuilder::new(), &text), zstd::encode_all(&text[..], 1).unwrap());
    let block = |text: &[u8]| gzip(GzBuilder::new().extra(*b"BC\x02\0\0\0"), text);
    let mut flipped = gz.clone();
    flipped[gz.len() - 6] ^= 1;
    let files: [(&str, &[u8]); 8] = [
        ("cut.gz", &gz[..gz.len() - 1]),
        ("checksum.gz", &flipped),
        ("trailing.gz", &[&gz[..], b"and some more text"].concat()),
        ("no-last-block.gz", &block(&text)),
        ("empty.gz", b""),
        ("plain.gz", &text),
        ("cut.zst", &zst[..zst.len() - 1]),
        ("plain.zst", &text),
    ];
    let folder = Folder::with(&files);
    for (name, _) in files {
        for args in [&["x"][..], &["-q", "x"], &["--contains", "0"], &["-q", "--lines", "x"]] {
            let run = folder.scan(&[args, &[name]].concat());
            assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{name} {args:?}");
            assert!(run.stderr.contains(name) && run.stderr.contains("archive"), "{}", run.stderr);
        }
    }
    let whole = Folder::with(&[("in.gz", &[block(&text), block(b"")].concat())]);
    assert_eq!(whole.scan(&[r"([0-9]+\n)*", "in.gz"]).status, 0);
}

#[test]
fn a_long_zstd_window_is_named_as_a_limit() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(b"ab").unwrap();
    let run = Folder::with(&[("in.zst", &encoder.finish().unwrap())]).scan(&["ab", "in.zst"]);
    assert!(run.status == 2 && run.stderr.contains("window limit"), "{}", run.stderr);
}

#[test]
fn malformed_utf16_is_never_repaired() {
    for input in [&b"\xFF\xFEa\0b"[..], b"\xFF\xFEa\0\0\xD8a\0", b"\xFE\xFF\0a\xDC\0"] {
        for args in [&["(?s).*"][..], &["x"], &["--lines", ".*"]] {
            for run in [on_file(args, input), on_pipe(args, input)] {
                assert_eq!(run.status, 2, "{input:?} {args:?}");
                assert!(run.stderr.contains("malformed UTF-16") && run.stderr.contains("byte 4"));
            }
        }
    }
}
