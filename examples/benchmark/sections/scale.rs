//! Very large files, and files that are not in the page cache.

use super::filter::LOG_LINE;
use crate::Result;
use crate::data::{self, Case, Files};
use crate::race::{Entry, Rival, Role, Timing, time};
use crate::report::{Page, figure, mebibytes, milliseconds, percent};
use crate::setup::{OURS_2, READ_1, READ_2, Setup};
use crate::workload::Workload;

pub fn run(setup: &Setup) -> Result<Page> {
    let log = Workload::named("log");
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut cold_rows: Vec<Vec<String>> = Vec::new();
    let sizes = [2, 20].map(|factor| factor * setup.options.mib);
    for mib in sizes {
        eprintln!("scale: {mib} MiB");
        // These files are not kept.
        let dir = tempfile::tempdir_in(&setup.dir)?;
        let files = Files::new(&log, dir.path(), mib)?;
        rows.extend(cached(setup, &log, &files, mib)?);
        if mib == sizes[0] && data::CAN_EVICT {
            cold_rows = cold(setup, &log, &files)?;
        }
    }

    let mut page = Page::titled("Large and cold files");
    page.paragraph(
        "The log, on two threads. Where merely reading it is slow, it did not fit the page cache.",
    );
    page.table(&["command", "MiB", "ms", "GB/s", "peak MiB"], rows);
    if cold_rows.is_empty() {
        page.paragraph("Cold files are skipped: only on Linux is one file dropped from the cache.");
    } else {
        page.paragraph(format!(
            "{} MiB, dropped from the page cache before each run. The host of a virtual machine \
             may still have it in a cache of its own.",
            sizes[0]
        ));
        page.table(&["reader", "GB/s", "of the head alone"], cold_rows);
    }
    Ok(page)
}

fn cached(setup: &Setup, log: &Workload, files: &Files, mib: u64) -> Result<Vec<Vec<String>>> {
    let whole = &files.cases.whole;
    let counted = whole.counting(files.pieces());
    let filter = setup.dual_dfa().args(["filter", "-c", "-j", "2", "-e", LOG_LINE]);
    let rivals = [
        (Rival::new("`scan -q`", Role::Required, setup.scan(log, files, 2)), whole),
        (Rival::new("`filter -c`", Role::Required, filter), &counted),
        (Rival::new(READ_2, Role::Reader, setup.read(2)), whole),
    ];
    data::warm(&whole.path)?;
    let timings =
        time(&rivals.each_ref().map(|(rival, case)| Entry::new(rival, case)), &setup.options)?;
    let row = |((rival, _), Timing { cost, speed, .. }): ((Rival, &Case), Timing)| {
        vec![
            rival.name,
            mib.to_string(),
            milliseconds(cost.wall),
            figure(speed),
            mebibytes(cost.peak),
        ]
    };
    Ok(rivals.into_iter().zip(timings).map(row).collect())
}

fn cold(setup: &Setup, log: &Workload, files: &Files) -> Result<Vec<Vec<String>>> {
    let cold = Case { is_cold: true, ..files.cases.whole.clone() };
    let alone = |name: &str, mode: &str| {
        Rival::new(name, Role::Required, setup.scan(log, files, 1).args(["--mode", mode]))
    };
    let rivals = [
        alone("the head alone, forward", "forward"),
        alone("the tail alone, backward", "reverse"),
        Rival::new(OURS_2, Role::Required, setup.scan(log, files, 2)),
        Rival::new(READ_1, Role::Reader, setup.read(1)),
    ];
    let timings = time(&rivals.each_ref().map(|rival| Entry::new(rival, &cold)), &setup.options)?;
    let row = |(rival, timing): (Rival, &Timing)| {
        vec![rival.name, figure(timing.speed), percent(Some(timing.speed / timings[0].speed))]
    };
    Ok(rivals.into_iter().zip(&timings).map(row).collect())
}
