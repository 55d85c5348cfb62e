//! Running the program.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        Run {
            status: output.status.code().expect("no signal ends it"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A folder in which `scan` runs.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, bytes)| std::fs::write(folder.path(name), bytes).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.arg("scan").args(args).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn scan(&self, args: &[&str]) -> Run {
        self.command(args).output().unwrap().into()
    }
}

/// Scans a file named `in`.
pub fn on_file(args: &[&str], bytes: &[u8]) -> Run {
    Folder::with(&[("in", bytes)]).scan(&[args, &["in"]].concat())
}

pub fn on_pipe(args: &[&str], bytes: &[u8]) -> Run {
    let folder = Folder::with(&[]);
    let mut child = folder.command(args).stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The program may stop reading as soon as it knows.
        scope.spawn(move || stdin.write_all(bytes).ok());
        child.wait_with_output().unwrap().into()
    })
}
