//! Archives, encodings and standard input, through the program.

use std::fs::File;
use std::io::Read;

use crate::packing::*;
use crate::program::{Folder, Run};

const SCHEMA: &[u8] = br#"{"fields": [{"name": "id", "type": "integer"}, {"name": "word"}]}"#;

#[test]
fn every_command_gives_for_an_archive_what_it_gives_for_its_text() {
    let text = [&b"id,word\n"[..], &lines(900), b"x,error\n1,2,3\n", &lines(900)].concat();
    let folder = Folder::with(&[("schema.json", SCHEMA), ("log.1", &text)]);
    let commands = [
        "scan --json --records -p csv",
        "scan --json --schema schema.json --records",
        "scan --json --lines [0-9]+,[a-z]+",
        "filter -n --contains error",
        "filter -v --schema schema.json",
    ];
    let expected = commands.map(|command| folder.run(&format!("{command} log.1")));
    assert!(expected.iter().all(|run| run.status < 2 && !run.stdout.is_empty()), "{expected:?}");
    for (name, pack) in FORMATS {
        let archive = in_members(pack, &text, 20_000);
        folder.write("log.1", &archive);
        folder.write("cut", &archive[..archive.len() - 1]);
        for (command, expected) in commands.iter().zip(&expected) {
            let run = folder.run(&format!("{command} log.1"));
            assert_eq!((run.status, &run.stdout), (expected.status, &expected.stdout), "{name}");
            let run = folder.pipe(command, &archive);
            assert_eq!(run.stdout, expected.stdout.replace("log.1", "-"), "{name}: {command}");
            let run = folder.run(&format!("{command} cut"));
            assert!(run.status == 2 && run.stderr.contains("cut short"), "{name}: {run:?}");
        }
    }
}

#[test]
fn an_early_answer_does_not_hide_damage() {
    let archive = gzip(&[b"a,b\n1\n", &lines(30_000)[..]].concat());
    let folder = Folder::with(&[("cut", &archive[..archive.len() - 1])]);
    let commands = [
        "scan -q x",
        "scan --contains a",
        "scan -p csv",
        "scan -q --records -p csv",
        "scan -q --lines x",
        "filter -q --contains a",
        "filter -l --contains a",
        "filter -m1 --contains a",
    ];
    for command in commands {
        assert_eq!(folder.run(&format!("{command} cut")).status, 2, "{command}");
    }
}

#[test]
fn a_question_about_the_bytes_is_answered_about_the_bytes() {
    let (folder, archive) = (Folder::with(&[]), gzip(b"text"));
    assert_eq!(folder.pipe("scan text", &archive).status, 0);
    for options in ["--no-decompress text", "--exact text", "-p utf8", "-p ascii"] {
        let run = folder.pipe(&format!("scan {options}"), &archive);
        assert!(run.status == 1 && run.stdout.contains("gzip"), "{options}: {run:?}");
    }
    for command in [r"scan (?s-u)\x1f\x8b.*", r"filter -q --contains (?-u)^\x1f\x8b"] {
        assert_eq!(folder.pipe(command, &archive).status, 0, "{command}");
    }
    assert_eq!(folder.pipe(r"scan (?s-u)\x1f\x8b.*", &xz(b"text")).status, 1);
    assert_eq!(folder.pipe(r"scan (?s-u)PK\x03\x04.*", b"PK\x03\x04\0").status, 0);
}

#[test]
fn a_container_is_named() {
    let folder = Folder::with(&[("book", b"PK\x03\x04\x14\0"), ("table", b"PAR1\x15\x04\x15\0")]);
    for command in ["scan x", "scan --records -p jsonl", "filter -c --contains error"] {
        let run = folder.run(&format!("{command} book"));
        assert!(run.status == 2 && run.stderr.contains("zip archive"), "{run:?}");
        let run = folder.run(&format!("{command} table"));
        assert!((run.stdout + &run.stderr).contains("Parquet"), "{command}");
    }
}

#[test]
fn ascii_means_windows_1252_with_a_warning_and_gb18030_has_a_mark() {
    let folder = Folder::with(&[]);
    for command in ["scan", "filter"] {
        let run = folder.pipe(&format!("{command} --encoding us-ascii é"), b"\xE9");
        assert!(run.status == 0 && run.stderr.matches("windows-1252").count() == 1, "{run:?}");
        let run = folder.pipe(&format!("{command} --encoding gb18030 a"), b"\x84\x31\x95\x33a");
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    }
}

#[test]
fn redirected_input_is_used_up() {
    let commands = ["scan x", "scan -q -p csv", "scan --lines x", "filter -c x", "filter -q .*"];
    for count in [3, 9000] {
        let folder = Folder::with(&[("in", &lines(count))]);
        for command in commands {
            let mut file = File::open(folder.path("in")).unwrap();
            let output = folder.command(command).stdin(file.try_clone().unwrap()).output();
            assert!(Run::from(output.unwrap()).status < 2);
            assert_eq!(file.read(&mut [0]).unwrap(), 0, "{command}");
        }
    }
}
