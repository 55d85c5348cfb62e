//! The hardware and the method.

use std::env::consts::{ARCH, OS};
use std::{fs, thread};

use super::Page;
use crate::race::{FEWEST_RUNS, HOPELESS};
use crate::setup::Setup;

pub fn preamble(setup: &Setup) -> Page {
    let mut page = Page::titled("Machine and method");
    let (runs, seconds) = (setup.options.runs, setup.options.seconds);
    let mut machine = vec![processor(), format!("{OS} on {ARCH}")];
    machine.extend(field("/proc/meminfo", "MemTotal").and_then(|total| {
        let kibibytes: u64 = total.strip_suffix(" kB")?.parse().ok()?;
        Some(format!("{} GiB of memory", kibibytes >> 20))
    }));
    machine.extend(setup.dual_dfa().version());
    page.list(&[
        format!("{}.", machine.join("; ")),
        format!("Kernels that run here: {}.", setup.kernels().join(", ")),
        "A time is that of the whole process, construction included, with the file in the page \
         cache, unless the section says otherwise. Speeds are in GB/s, 10⁹ bytes a second."
            .into(),
        format!(
            "Each figure is the median of {runs} runs, and the rivals take turns. One that would \
             need more than {seconds} s for them runs less often: a peer at least once, and the \
             others at least {} times. The mark ≈ is a projection from a sample, for a peer that \
             would need more than {} s for one run.",
            FEWEST_RUNS.min(runs),
            HOPELESS * seconds,
        ),
        "The answer of every run is checked, and in the races also the answer on a damaged copy."
            .into(),
    ]);
    page
}

pub fn processor() -> String {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let cpuinfo = |key: &str| field("/proc/cpuinfo", key);
    let model = cpuinfo("model name").unwrap_or("an unnamed processor".into());
    let family =
        cpuinfo("cpu family").map_or(String::new(), |family| format!(" (family {family})"));
    format!("{model}{family}, {cores} cores")
}

/// The first value of `key` in a file of `key: value` lines.
fn field(path: &str, key: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim().to_owned())
}
