//! 1 to 64 threads: do more of them do more work, and how much of it is serial?

use std::thread;

use crate::Result;
use crate::data::{self, Files};
use crate::race::{Entry, Rival, Role, time};
use crate::report::{Page, mebibytes, milliseconds, times};
use crate::setup::Setup;
use crate::workload;

const USUAL: [&str; 3] = ["csv", "words", "mod97"];
const COUNTS: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];
/// The serial time is found from two sizes, so the whole file has to be larger than the sample.
const LEAST_MIB: u64 = 32;

pub fn run(setup: &Setup) -> Result<Page> {
    let mut workloads = setup.choose(workload::standard(), &USUAL);
    workloads.extend(setup.choose(workload::cliffs(), &USUAL));
    if workloads.is_empty() {
        return Ok(Page::default());
    }
    let mib = setup.options.mib.max(LEAST_MIB);
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut rows: Vec<Vec<String>> = Vec::new();
    for workload in &workloads {
        eprintln!("threads: {}", workload.name);
        let files = Files::new(workload, &setup.dir, mib)?;
        let cases = [&files.cases.whole, &files.cases.sample, &files.cases.damaged];
        let rival = |count| Rival::new("ours", Role::Required, setup.scan(workload, &files, count));
        let rivals = COUNTS.map(rival);
        let entries = rivals.iter().flat_map(|rival| cases.map(|case| Entry::new(rival, case)));
        data::warm(&files.cases.whole.path)?;
        let timings = time(&Vec::from_iter(entries), &setup.options)?;

        let scale = cases[0].bytes as f64 / cases[1].bytes as f64;
        for (count, timings_of_count) in COUNTS.into_iter().zip(timings.chunks(cases.len())) {
            let (whole, sample) = (timings_of_count[0].cost, timings_of_count[1].cost);
            let serial = (sample.wall - (whole.wall - sample.wall) / (scale - 1.0)).max(0.0);
            let projected = serial + (whole.processor - serial) / count as f64;
            let mut row = vec![workload.name.clone(), count.to_string()];
            row.extend([milliseconds(whole.wall), milliseconds(whole.processor)]);
            row.extend([
                times(Some(whole.processor / timings[0].cost.processor)),
                mebibytes(whole.peak),
            ]);
            row.push(format!("{:.1}%", 100.0 * serial / whole.processor));
            row.extend((count > cores).then(|| times(Some(timings[0].cost.processor / projected))));
            rows.push(row);
        }
    }

    let mut page = Page::titled(&format!("Threads, on {mib} MiB and {cores} cores"));
    page.paragraph(
        "The work is the processor time as a multiple of one thread's. The serial share is the time \
         that does not grow with the file (start, construction, exit), found from the wall times \
         at two sizes, as a part of the processor time. The last column is a **projection, not a \
         measurement**: Amdahl's law with one core for each thread and no limit on memory bandwidth.",
    );
    let header = ["workload", "threads", "wall ms", "processor ms", "work", "peak MiB"];
    page.table(&[&header[..], &["serial share", "projected speed-up"]].concat(), rows);
    Ok(page)
}
