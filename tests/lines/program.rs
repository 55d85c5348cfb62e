//! Running `dual-dfa filter`.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use tempfile::TempDir;

pub fn filter(dir: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    command.arg("filter").args(args).current_dir(dir).env_remove("CLICOLOR_FORCE");
    command
}

pub fn dir_with(files: &[(&str, &[u8])]) -> TempDir {
    let dir = TempDir::new().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(dir.path().join(name), bytes).unwrap());
    dir
}

pub fn spawn(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn piped(command: &mut Command, input: &[u8]) -> Output {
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
pub fn check(args: &[&str], input: &[u8], expected: &[u8]) {
    let dir = dir_with(&[("input", input)]);
    let expected = (Some(i32::from(expected.is_empty())), expected.escape_ascii().to_string());
    assert_eq!(outcome(&filter(dir.path(), args).arg("input").output().unwrap()), expected);
    assert_eq!(outcome(&piped(&mut filter(dir.path(), args), input)), expected);
}

#[track_caller]
pub fn check_error(output: &Output, stdout: &str, cause: &str) {
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), stdout.as_bytes()));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains(cause), "{message}");
}
