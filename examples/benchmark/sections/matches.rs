//! `filter -o`, long lists of words and patterns with no small DFA.

use std::fs;
use std::io::Write;

use fastrand::Rng;
use regex::bytes::Regex;

use crate::Result;
use crate::contest::{Contest, hold};
use crate::data::{self, Case, Files};
use crate::measure::{Answer, Job};
use crate::report::Page;
use crate::setup::Setup;
use crate::workload::{Workload, everyday};

pub fn run(setup: &Setup) -> Result<Page> {
    let mib = setup.options.half_mib();
    let log = Files::new(&Workload::named("log"), &setup.dir, mib)?;
    let contests = vec![
        every_match(setup, &log, "the addresses in a log", r"[0-9]{1,3}(\.[0-9]{1,3}){3}")?
            .charted("Search: every address in a log"),
        every_match(setup, &log, "a rare word", super::filter::rare_word(&log)?)?,
        every_match(setup, &log, "every word", "[A-Za-z]+")?,
        backing_up(setup, &log)?,
        long_list(setup, mib)?,
        no_small_dfa(setup, &log)?,
    ];
    let mut page = Page::titled(&format!("Matches, in {mib} MiB"));
    page.paragraph("The output goes to a pipe. The others have one thread.");
    hold(setup, &mut page, contests)?;
    Ok(page)
}

fn ripgrep() -> Job {
    Job::new("rg").args(["--no-config"])
}

/// The first match of `pattern` at any place has to be the longest too.
fn every_match(setup: &Setup, log: &Files, about: &str, pattern: &str) -> Result<Contest> {
    let mut printed: Vec<u8> = Vec::new();
    for found in Regex::new(pattern)?.find_iter(&log.unit.bytes) {
        printed.extend(found.as_bytes().iter().chain(b"\n"));
    }
    let answer = Answer::printing(true, &printed, log.repeats);
    let case = Case { answer, ..log.cases.whole.clone() };
    Ok(Contest::new(format!("`-o`, {about}"), setup.ours("filter").args(["-oe", pattern]), &case)
        .against("ripgrep", ripgrep().args(["-oe", pattern]), &case)
        .against("regex", setup.rust_peer("matches").args([pattern]), &case)
        .floor(1.0))
}

/// An engine that starts again behind each match reads the rest of the text each time.
fn backing_up(setup: &Setup, log: &Files) -> Result<Contest> {
    let run_of = |bytes: u64| -> Result<Case> {
        let text = |mut file: &fs::File| file.write_all(&vec![b'a'; bytes as usize]);
        let case = data::derive(&log.cases.small, &format!("{bytes}.a"), text)?;
        Ok(Case { bytes, answer: Answer::printing(true, b"a\n", bytes), ..case })
    };
    let ours = setup.ours("filter").args(["-o", "a*b|a"]);
    Ok(Contest::new("`-o 'a*b\\|a'` on 50 MB of `a`", ours.clone(), &run_of(50_000_000)?)
        .against("on 5 MB", ours, &run_of(5_000_000)?)
        .against("regex, on 20 KB", setup.rust_peer("matches").args(["a*b|a"]), &run_of(20_000)?))
}

fn long_list(setup: &Setup, mib: u64) -> Result<Contest> {
    let lines = Files::new(&everyday::identifiers(), &setup.dir, mib)?;
    let present = lines.unit.pieces().step_by(100).map(|line| String::from_utf8_lossy(&line[..36]));
    let mut list: Vec<String> = present.map(String::from).collect();
    let case = lines.cases.whole.counting(list.len() as u64 * lines.repeats);
    let mut rng = Rng::with_seed(1);
    list.resize_with(100_000, || everyday::uuid(&mut rng));
    let path = setup.dir.join("identifiers.list");
    fs::write(&path, list.join("\n") + "\n")?;

    let search = |job: Job| job.args(["-cFf"]).args([&path]);
    let ours = search(setup.ours("filter").args(["--contains"]));
    Ok(Contest::new("`-cF`, a list of 100,000 UUIDs", ours, &case)
        .against("GNU grep", search(Job::new("grep")), &case)
        .against("ripgrep", search(ripgrep()), &case)
        .floor(1.0))
}

fn no_small_dfa(setup: &Setup, log: &Files) -> Result<Contest> {
    let pattern = "[a-e][ -~]{30}[0-4][ -~]{30}[x-z]";
    let regex = Regex::new(pattern)?;
    let count = log.unit.pieces().filter(|line| regex.is_match(line)).count() as u64;
    let case = log.cases.sample.counting(count);
    let ours = setup.ours("filter").args(["--contains", "-c", pattern]);
    Ok(Contest::new("`-c`, a pattern with no small DFA, one unit", ours, &case)
        .against("ripgrep", ripgrep().args(["-c", pattern]), &case)
        .floor(1.0))
}
