//! One run of one process: its answer, its times and its peak memory.
//!
//! A child inherits the peak memory of the process that starts it, and the benchmark's own is
//! large. So each run is started and timed by a fresh copy of the benchmark, the stopwatch.

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};
use wait4::Wait4;

use crate::Result;

/// Only this much of an output is hashed, so that checking costs a printing run next to nothing.
const HASHED: usize = 1 << 20;

/// A command line that lacks only the input file.
#[derive(Clone, Debug)]
pub struct Job(Vec<OsString>);

/// What a process said, or should say.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    status: u64,
    /// The length and the hash of the output, unless any will do.
    output: Option<(u64, u64)>,
}

/// Times are in seconds, memory in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub wall: f64,
    pub processor: f64,
    pub peak: f64,
}

impl Answer {
    /// Exit status 0 or 1, and no output.
    pub fn verdict(is_yes: bool) -> Answer {
        Answer::printing(is_yes, b"", 1)
    }

    /// Exit status 0 or 1, and `text` printed `times` over.
    pub fn printing(is_yes: bool, text: &[u8], times: u64) -> Answer {
        let length = text.len() as u64 * times;
        let head = text.iter().copied().cycle().take(length.min(HASHED as u64) as usize);
        Answer { status: u64::from(!is_yes), output: Some((length, hash(&Vec::from_iter(head)))) }
    }

    /// Exit status 0 or 1, and any output.
    pub fn saying(is_yes: bool) -> Answer {
        Answer { status: u64::from(!is_yes), output: None }
    }

    pub fn fits(self, right: Answer) -> bool {
        self.status == right.status && right.output.is_none_or(|_| self.output == right.output)
    }
}

impl Job {
    pub fn new(program: impl AsRef<OsStr>) -> Job {
        Job(vec![program.as_ref().to_owned()])
    }

    /// The arguments that follow are the script's `$0`, `$1` and so on.
    pub fn shell(script: &str) -> Job {
        Job::new("sh").args(["-c", script])
    }

    pub fn args(mut self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> Job {
        self.0.extend(args.into_iter().map(|arg| arg.as_ref().to_owned()));
        self
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]);
        command
    }

    /// The first line that the program prints for `--version`, if it is there.
    pub fn version(&self) -> Option<String> {
        let output = Command::new(&self.0[0]).arg("--version").output().ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        text.lines().next().filter(|_| output.status.success()).map(str::to_owned)
    }

    /// An exit status above 1 is an error, with the process's own complaint. A process may time
    /// itself, by a line `seconds: N` on standard error.
    pub fn run(&self, input: &Path) -> Result<(Answer, Cost)> {
        let mut stopwatch = Command::new(std::env::current_exe()?);
        stopwatch.args(["measure", "--"]).args(&self.0).arg(input).env("LC_ALL", "C");
        let output = stopwatch.output()?;
        let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let complaint = String::from_utf8_lossy(&output.stderr);
        let own_time =
            complaint.lines().find_map(|line| line.strip_prefix("seconds: ")?.parse().ok());
        let read = || {
            let (count, real) = (|key| report[key].as_u64(), |key| report[key].as_f64());
            let status = count("status").filter(|&status| status <= 1)?;
            let answer = Answer { status, output: Some((count("length")?, count("hash")?)) };
            let (wall, processor) = (own_time.or(real("wall"))?, real("processor")?);
            Some((answer, Cost { wall, processor, peak: real("peak")? }))
        };
        let complaint = complaint.lines().find(|line| !line.is_empty());
        Ok(read().ok_or(complaint.unwrap_or("it ended abnormally"))?)
    }
}

/// Runs `command`, and prints what [`Job::run`] reads.
pub fn stopwatch(command: &[OsString]) -> Result<()> {
    let started = Instant::now();
    // The output goes to a pipe, because GNU grep skips the work when it goes to the null device.
    let mut child = Job(command.to_vec()).command().stdout(Stdio::piped()).spawn()?;
    let mut output = child.stdout.take().ok_or("the child has no output")?;
    let mut head: Vec<u8> = Vec::new();
    let mut length = output.by_ref().take(HASHED as u64).read_to_end(&mut head)? as u64;
    if head.len() == HASHED {
        length += io::copy(&mut io::BufReader::with_capacity(HASHED, output), &mut io::sink())?;
    }
    let used = child.wait4()?;
    let wall = started.elapsed().as_secs_f64();
    let report = json!({
        "status": used.status.code(),
        "length": length,
        "hash": hash(&head),
        "wall": wall,
        "processor": (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        "peak": used.rusage.maxrss,
    });
    Ok(writeln!(io::stdout(), "{report}")?)
}

pub fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}
