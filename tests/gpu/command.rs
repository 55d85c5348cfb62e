//! `scan --gpu` prints what `scan` prints.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use crate::has_adapter;

fn scan(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    command.arg("scan").args(arguments);
    command
}

fn through_pipe(command: &mut Command, input: &[u8]) -> Output {
    let piped = Stdio::piped;
    let mut child = command.stdin(piped()).stdout(piped()).stderr(piped()).spawn().unwrap();
    // The program need not read it all.
    _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

/// Drivers may write on standard error, so it is left out.
fn outcome(output: Output) -> (Option<i32>, String) {
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn files_and_pipes_get_the_report_of_the_processor() {
    if !has_adapter() {
        return;
    }
    let table = "id,name\n".to_owned() + &"7,\"Zoë,\nZoë\"\n".repeat(900);
    let utf16 = "\u{feff}0011".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&[&str], Vec<u8>, i32); 8] = [
        (&["-p", "csv"], table.clone().into(), 0),
        (&["-p", "csv"], format!("{table}1,2,3\n{table}").into(), 1),
        (&["-p", "csv", "--json"], format!("{table}1,\"2").into(), 1),
        (&["(0011)*"], "0011\n".into(), 0),
        (&["(0011)*", "--exact"], "0011\n".into(), 1),
        (&["(0011)*"], utf16, 0),
        (&["(a+\n)*"], "aa\r\na\r\nab\r\n".into(), 1),
        (&["(0011)+"], Vec::new(), 1),
    ];
    for (language, input, status) in cases {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&input).unwrap();
        for operand in [file.path().to_str().unwrap(), "-"] {
            let run = |more: &[&str]| outcome(through_pipe(scan(language).args(more), &input));
            let expected = run(&[operand]);
            assert_eq!(expected.0, Some(status), "{language:?}");
            if operand == "-" && language[0] == "-p" && status == 1 {
                // A pipe cannot be read again, by the judge that names the cause.
                let place = |report: &str| {
                    let from = report.find("\"offset\"").unwrap_or(0);
                    let numbers = report[from..].split(|c: char| !c.is_ascii_digit());
                    numbers
                        .filter(|number| !number.is_empty())
                        .take(3)
                        .collect::<Vec<_>>()
                        .join(":")
                };
                let found = run(&[operand, "--gpu"]);
                assert_eq!((found.0, place(&found.1)), (expected.0, place(&expected.1)));
                continue;
            }
            assert_eq!(run(&[operand, "--gpu"]), expected);
        }
    }
}

#[test]
fn a_scan_that_cannot_run_on_a_device_does_not_fall_back() {
    let refuses = |command: &mut Command, message: &str| {
        let output = through_pipe(command, b"a");
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && printed.contains(message), "{printed}");
    };
    // This back end is not compiled in.
    refuses(scan(&["--gpu", "a"]).env("WGPU_BACKEND", "gl"), "no GPU adapter");
    refuses(&mut scan(&["--gpu", "a{9000}"]), "at most 8192");
}
