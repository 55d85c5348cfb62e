//! Running the program.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs the program in a folder where the files `a` and `b` hold `files`.
pub fn run_with(files: &[&str], args: &[&str]) -> Run {
    let folder = TempDir::new().unwrap();
    for (name, text) in ["a", "b"].iter().zip(files) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    run_in(folder.path(), args)
}

pub fn run_in(folder: &Path, args: &[&str]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    let output = command.args(args).current_dir(folder).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn run(args: &[&str]) -> Run {
    run_with(&[], args)
}

impl Run {
    /// The status is `status`, and each of `lines` is printed, give or take spaces.
    #[track_caller]
    pub fn shows(self, status: i32, lines: &[&str]) -> String {
        assert_eq!(self.status, status, "{self:#?}");
        for line in lines {
            let is_it = |found: &str| found.split_whitespace().eq(line.split_whitespace());
            assert!(self.out.lines().any(is_it), "no `{line}` in\n{}", self.out);
        }
        self.out
    }

    #[track_caller]
    pub fn fails(self, message: &str) {
        assert!(self.status == 2 && self.err.contains(message), "{self:#?}");
    }
}
