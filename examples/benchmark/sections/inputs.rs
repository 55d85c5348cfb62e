//! Files as they are kept: archives, folders and pipes.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

use crate::Result;
use crate::contest::{Contest, hold, require_answer};
use crate::data::{self, Case, Files};
use crate::measure::{Answer, Job};
use crate::report::Page;
use crate::setup::Setup;
use crate::workload::{Workload, everyday};

const FILE_BYTES: usize = 20_000;

pub fn run(setup: &Setup) -> Result<Page> {
    let mib = setup.options.half_mib();
    let mut page = Page::titled(&format!("Archives, folders and pipes, {mib} MiB of text"));
    page.paragraph("Speeds are of the text. The others only test the archive, or read the files.");
    let (mut contests, skipped) = archives(setup, mib)?;
    contests.extend(folder(setup, mib)?);
    contests.push(pipe(setup, mib)?);
    hold(setup, &mut page, contests)?;
    page.list(&skipped);
    Ok(page)
}

/// The contests, and notes on the archives that could not be made.
fn archives(setup: &Setup, mib: u64) -> Result<(Vec<Contest>, Vec<String>)> {
    let reads = Files::new(&everyday::reads(), &setup.dir, mib)?;
    let ours = setup.ours("scan").args(["-q", "-p", "fastq"]);
    let (mut contests, mut skipped): (Vec<Contest>, Vec<String>) = Default::default();
    for (about, suffix, packer, tester, floor) in [
        ("FASTQ, gzip", "gz", ["gzip", "-4"], &["igzip", "-t"][..], 0.85),
        ("FASTQ, bgzip", "bgz", ["bgzip", "-l4"], &["bgzip", "-t", "-@2"], 1.0),
        ("FASTQ, zstd", "zst", ["zstd", "-q"], &["zstd", "-qt"], 0.9),
        ("FASTQ, zstd in many frames", "frames.zst", ["pzstd", "-q"], &["zstd", "-qt"], 1.0),
    ] {
        let pack = |case: &Case| {
            data::derive(case, suffix, |file| {
                let mut command = Command::new(packer[0]);
                command.args([packer[1], "-c"]).arg(&case.path).stdout(file.try_clone()?);
                command.status()?.success().then_some(()).ok_or(io::Error::other("it failed"))
            })
        };
        let Ok(whole) = pack(&reads.cases.whole) else {
            skipped.push(format!("{about} is skipped: `{}` did not make the file.", packer[0]));
            continue;
        };
        require_answer(&ours, &pack(&reads.cases.damaged)?)?;
        let contest = Contest::new(about, ours.clone(), &whole).floor(floor);
        let contest = contest.against(tester[0], Job::new(tester[0]).args(&tester[1..]), &whole);
        contests.push(if suffix == "gz" { contest.charted(about) } else { contest });
    }
    Ok((contests, skipped))
}

/// 5,000 small tables at the usual size.
fn folder(setup: &Setup, mib: u64) -> Result<Vec<Contest>> {
    let orders = Files::new(&everyday::orders(), &setup.dir, mib)?;
    let (count, folder) = ((mib * 5000 / 256).min(5000), setup.dir.join("folder"));
    fs::create_dir_all(&folder)?;
    let (mut records, mut bytes) = (orders.unit.pieces().cycle(), 0);
    let mut paths: Vec<PathBuf> = Vec::new();
    for number in 0..count {
        let mut table = orders.opening.to_vec();
        while table.len() < FILE_BYTES {
            table.extend(records.next().unwrap_or_default());
        }
        let path = folder.join(format!("{number}.csv"));
        if fs::read(&path).ok().as_ref() != Some(&table) {
            fs::write(&path, &table)?;
        }
        bytes += table.len() as u64;
        paths.push(path);
    }
    // A job gets its last file from the case.
    let path = paths.pop().ok_or("the folder is empty")?;
    let case = Case { path, bytes, answer: Answer::verdict(true), is_cold: false };
    let schema = ["--schema".as_ref(), orders.language.as_os_str()];
    let contest = |about: &str, ours: Job| {
        let contest =
            Contest::new(format!("{count} tables of 20 KB{about}"), ours.args(&paths), &case);
        let contest = match setup.earlier("scan") {
            Some(job) => {
                contest.against("earlier", job.args(["-q", "-p", "csv"]).args(&paths), &case)
            }
            None => contest,
        };
        contest.against("cat", Job::new("cat").args(&paths), &case.saying(true))
    };
    Ok(vec![
        contest("", setup.ours("scan").args(["-q", "-p", "csv"])),
        contest(", under a schema", setup.ours("scan").args(["-q"]).args(schema)),
    ])
}

fn pipe(setup: &Setup, mib: u64) -> Result<Contest> {
    let log = Files::new(&Workload::named("log"), &setup.dir, mib)?;
    let crlf = data::derive(&log.cases.whole, "crlf", |mut file| {
        let unit = String::from_utf8_lossy(&log.unit.bytes).replace('\n', "\r\n");
        (0..log.repeats).try_for_each(|_| file.write_all(unit.as_bytes()))
    })?;
    let piped = Job::shell(r#"cat "$2" | "$0" scan -j 2 -q --crlf -f "$1""#);
    let piped = piped.args([&setup.binary, &log.language]);
    require_answer(&piped, &log.cases.damaged)?;
    let contest = Contest::new("a log with CR LF, through a pipe", piped.clone(), &crlf);
    Ok(contest.against("with LF", piped, &log.cases.whole).floor(1.0))
}
