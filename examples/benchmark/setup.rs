//! What every section needs: the options, the programs and the data directory.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::Value;

use crate::Result;
use crate::data::Files;
use crate::measure::Job;
use crate::options::Options;
use crate::race::{Rival, Role};
use crate::sections::Section;
use crate::workload::{self, Workload};

pub struct Setup {
    pub options: Options,
    pub dir: PathBuf,
    /// This program, which is also each of the peers that are written in Rust.
    benchmark: PathBuf,
    pub binary: PathBuf,
}

impl Setup {
    pub fn new(options: Options) -> Result<Setup> {
        let known = workload::standard().into_iter().chain(workload::cliffs());
        let known: Vec<String> = known.map(|workload| workload.name).collect();
        if let Some(name) = options.workloads.iter().find(|name| !known.contains(name)) {
            return Err(
                format!("no workload is named {name}; there are {}", known.join(", ")).into()
            );
        }
        let charted = [Section::Tables, Section::Records, Section::Inputs, Section::Matches];
        if options.chart.is_some() && !charted.iter().any(|s| options.sections().contains(s)) {
            return Err("--chart draws the sections tables, records, inputs and matches".into());
        }
        if cfg!(debug_assertions) {
            eprintln!("warning: without --release the peers are not optimized, and no ratio holds");
        }
        let benchmark = env::current_exe()?;
        // The benchmark is TARGET/release/examples/benchmark.
        let target = benchmark.ancestors().nth(3).unwrap_or(Path::new("target"));
        let dir = options.dir.clone().unwrap_or_else(|| target.join("benchmark"));
        fs::create_dir_all(&dir).map_err(|error| format!("{}: {error}", dir.display()))?;
        let binary = options.binary.clone().map_or_else(build_binary, Ok)?;
        let setup = Setup { options, dir, benchmark, binary };
        match setup.dual_dfa().version() {
            Some(_) => Ok(setup),
            None => Err(format!("{} does not run", setup.binary.display()).into()),
        }
    }

    /// The workloads that the user named; if none, those among `usual`, or all when it is empty.
    pub fn choose(&self, workloads: Vec<Workload>, usual: &[&str]) -> Vec<Workload> {
        let named = &self.options.workloads;
        let is_chosen = |workload: &Workload| match named.is_empty() {
            true => usual.is_empty() || usual.contains(&workload.name.as_str()),
            false => named.contains(&workload.name),
        };
        workloads.into_iter().filter(is_chosen).collect()
    }

    pub fn dual_dfa(&self) -> Job {
        Job::new(&self.binary)
    }

    /// A command of the program, on two threads.
    pub fn ours(&self, command: &str) -> Job {
        self.dual_dfa().args([command, "-j", "2"])
    }

    /// The same of the earlier build, if there is one.
    pub fn earlier(&self, command: &str) -> Option<Job> {
        Some(Job::new(self.options.earlier.as_ref()?).args([command, "-j", "2"]))
    }

    /// The values of `--kernel` that this processor has. The program refuses the others.
    pub fn kernels(&self) -> Vec<&'static str> {
        let runs = |kernel: &&str| {
            let probe =
                self.dual_dfa().args(["scan", "-q", "--kernel", kernel, "--word", "a", "a*"]);
            probe.command().output().is_ok_and(|output| output.status.success())
        };
        ["portable", "avx2", "avx512", "neon"].into_iter().filter(runs).collect()
    }

    pub fn scan(&self, workload: &Workload, files: &Files, threads: usize) -> Job {
        files.quietly(workload, self.dual_dfa().args(["scan", "-j", &threads.to_string()]))
    }

    /// The rivals that most tables have: ours and the mere reading, on one and two threads.
    pub fn usual_rivals(&self, workload: &Workload, files: &Files) -> Vec<Rival> {
        vec![
            Rival::new(OURS_2, Role::Required, self.scan(workload, files, 2)),
            Rival::new(OURS_1, Role::Required, self.scan(workload, files, 1)),
            Rival::new(READ_2, Role::Reader, self.read(2)),
            Rival::new(READ_1, Role::Reader, self.read(1)),
        ]
    }

    pub fn read(&self, threads: usize) -> Job {
        self.rust_peer("read").args([threads.to_string()])
    }

    pub fn rust_peer(&self, name: &str) -> Job {
        Job::new(&self.benchmark).args(["peer", name])
    }
}

pub const OURS_1: &str = "ours, 1 thread";
pub const OURS_2: &str = "ours, 2 threads";
pub const READ_1: &str = "reading, 1 thread";
pub const READ_2: &str = "reading, 2 threads";

fn build_binary() -> Result<PathBuf> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args([
            "build",
            "--release",
            "--bin",
            "dual-dfa",
            "--message-format=json-render-diagnostics",
        ])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run cargo ({error}); name the program with --binary"))?;
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let mut messages = messages.map_while(|message| message.ok());
    let binary = messages.find_map(|message| message["executable"].as_str().map(PathBuf::from));
    Ok(binary.ok_or("cargo could not build dual-dfa")?)
}
