//! The twelve workloads, against every peer.

use crate::Result;
use crate::data::Files;
use crate::peers::{self, DENSE, Peer, Peers};
use crate::race::{Entry, Results, Rival, Role, race, time};
use crate::report::{Page, floor, geometric_mean, mebibytes, milliseconds};
use crate::report::{percent, speed, target, times};
use crate::setup::{OURS_1, OURS_2, READ_1, READ_2, Setup};
use crate::workload::{self, Workload};

const HEAD: &str = "head alone";
const TAIL: &str = "tail alone";
const PRESET: &str = "`-p csv`";

const MEAN_FLOOR: f64 = 22.0;
const PORTABLE_CSV_FLOOR: f64 = 7.0;
const AVX2_FLOOR: f64 = 12.0;
/// The automata that are small enough for the floor on AVX2.
const SMALL: [&str; 4] = ["blocks", "abcd", "dual", "main"];

/// How many times the dense DFA's speed two threads should reach with AVX-512 VBMI.
fn floor_of(name: &str) -> f64 {
    match name {
        "main" => 7.0,
        "words" | "mod7" | "mod97" => 8.0,
        _ => 15.0,
    }
}

struct Row {
    name: String,
    results: Results,
    /// The seconds for a file of about a kilobyte.
    start_up: f64,
    best_peer: Option<&'static str>,
}

pub fn run(setup: &Setup) -> Result<Page> {
    let workloads = setup.choose(workload::standard(), &[]);
    if workloads.is_empty() {
        return Ok(Page::default());
    }
    let (peers, kernels) = (Peers::new(setup), setup.kernels());
    let rows = workloads.iter().map(|workload| measure(setup, &peers, &kernels, workload));
    let rows: Vec<Row> = rows.collect::<Result<_>>()?;

    let mut page = Page::titled(&format!("The workloads, {} MiB each", setup.options.mib));
    against_dense(&mut page, &rows);
    against_peers(&mut page, &rows, &peers);
    by_kernel(&mut page, &rows, &kernels);
    by_head(&mut page, &rows);
    Ok(page)
}

fn measure(setup: &Setup, peers: &Peers, kernels: &[&str], workload: &Workload) -> Result<Row> {
    eprintln!("workloads: {}", workload.name);
    let files = Files::new(workload, &setup.dir, setup.options.mib)?;
    let forced = |name: &str, threads: usize, choice: [&str; 2]| {
        Rival::new(name, Role::Forced, setup.scan(workload, &files, threads).args(choice))
    };
    let mut rivals = setup.usual_rivals(workload, &files);
    rivals.extend([forced(HEAD, 1, ["--mode", "forward"]), forced(TAIL, 1, ["--mode", "reverse"])]);
    rivals.extend(kernels.iter().map(|kernel| forced(kernel, 2, ["--kernel", kernel])));
    if workload.name == "csv" {
        let preset = setup.dual_dfa().args(["scan", "-q", "-j", "2", "-p", "csv"]);
        rivals.push(Rival::new(PRESET, Role::Forced, preset));
    }
    rivals.push(peers::dense(setup, workload, &files)?);
    rivals.extend(peers.rivals(workload, &files)?);

    let results = race(&rivals, &files.cases, &setup.options)?;
    let start_up =
        time(&[Entry::new(&rivals[0], &files.cases.small)], &setup.options)?[0].cost.wall;
    let speeds =
        peers.present.iter().filter_map(|(peer, _)| Some((results.speed(peer.name())?, peer)));
    let best_peer = speeds.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, peer)| peer.name());
    Ok(Row { name: workload.name.clone(), results, start_up, best_peer })
}

impl Row {
    /// The workload's name, and then the speed of each of `rivals`.
    fn speeds(&self, rivals: &[&str]) -> Vec<String> {
        let speeds = rivals.iter().map(|rival| speed(&self.results, rival));
        [self.name.clone()].into_iter().chain(speeds).collect()
    }

    /// Against the best of the peers and the dense DFA.
    fn lead(&self, rival: &str) -> Option<f64> {
        let others = [DENSE].into_iter().chain(self.best_peer);
        others.filter_map(|other| self.results.ratio(rival, other)).reduce(f64::min)
    }
}

fn mean(rows: &[Row], rival: &str, other: &str) -> Option<f64> {
    geometric_mean(rows.iter().map(|row| row.results.ratio(rival, other)))
}

/// The last row of a table: `cells` begin after `blanks` empty ones.
fn mean_row(blanks: usize, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    let blanks = vec![String::new(); blanks];
    ["geometric mean".to_owned()].into_iter().chain(blanks).chain(cells).collect()
}

fn excuses(rows: &[Row], rivals: &[&str]) -> Vec<String> {
    let pairs = rivals.iter().flat_map(|rival| rows.iter().map(move |row| (rival, row)));
    let excuse = |(rival, row): (&&str, &Row)| {
        let why = row.results.excuse(rival)?.trim_end_matches('.');
        Some(format!("{rival} cannot do {}: {why}.", row.name))
    };
    pairs.filter_map(excuse).collect()
}

fn against_dense(page: &mut Page, rows: &[Row]) {
    page.paragraph(
        "Ours is `dual-dfa scan -q`. The dense DFA is regex-automata's, and for mod7 and mod97 a \
         plain table loop. The floors are for two threads on 512 MiB with AVX-512 VBMI.",
    );
    let speeds = [OURS_2, OURS_1, DENSE, READ_2];
    let cells = |ratio: &dyn Fn(&str, &str) -> Option<f64>, least: f64| {
        let (two, one) = (ratio(OURS_2, DENSE), ratio(OURS_1, DENSE));
        vec![percent(ratio(OURS_2, READ_2)), times(one), times(two), floor(two, least)]
    };
    let body = rows.iter().map(|row| {
        [row.speeds(&speeds), cells(&|a, b| row.results.ratio(a, b), floor_of(&row.name))].concat()
    });
    let last = mean_row(speeds.len(), cells(&|a, b| mean(rows, a, b), MEAN_FLOOR));
    let ratios = ["of reading", "1 thread ÷ dense", "2 threads ÷ dense", "floor"];
    page.table(&[&["workload"], &speeds[..], &ratios].concat(), body.chain([last]));
}

fn against_peers(page: &mut Page, rows: &[Row], peers: &Peers) {
    page.paragraph(
        "The peers have one thread. Each maps the file or reads it in blocks, whichever is faster, \
         and searches for `main` unanchored. Hyperscan's patterns are compiled beforehand, and \
         PCRE2's outermost repeat is possessive. mod7 and mod97 have no pattern of a usable size.",
    );
    let names: Vec<&str> = peers.present.iter().map(|(peer, _)| peer.name()).collect();
    let cells = |one: Option<f64>, two: Option<f64>| vec![times(one), times(two), floor(two, 1.0)];
    let body = rows
        .iter()
        .map(|row| [row.speeds(&names), cells(row.lead(OURS_1), row.lead(OURS_2))].concat());
    let mean_lead = |rival: &str| geometric_mean(rows.iter().map(|row| row.lead(rival)));
    let last = mean_row(names.len(), cells(mean_lead(OURS_1), mean_lead(OURS_2)));
    let ratios = ["1 thread ÷ best", "2 threads ÷ best", "floor"];
    page.table(&[&["workload"], &names[..], &ratios].concat(), body.chain([last]));

    let mut notes = [excuses(rows, &names), excuses(rows, &[PRESET]), peers.notes.clone()].concat();
    notes.extend(rows.iter().find_map(|row| {
        let gain = times(Some(row.results.ratio(PRESET, Peer::Csv.name())?));
        let speed = speed(&row.results, PRESET);
        Some(format!("{PRESET} on two threads runs at {speed} GB/s, {gain} the csv crate."))
    }));
    page.list(&notes);
}

fn by_kernel(page: &mut Page, rows: &[Row], kernels: &[&str]) {
    page.paragraph(
        "Two threads with each `--kernel`: the speed, and its multiple of the dense DFA's.",
    );
    let cell = |row: &Row, kernel: &str| {
        let (speed, ratio) = (speed(&row.results, kernel), row.results.ratio(kernel, DENSE));
        match kernel {
            _ if ratio.is_none() => speed,
            "portable" if row.name == "csv" => {
                format!("{speed} ({}; {})", times(ratio), floor(ratio, PORTABLE_CSV_FLOOR))
            }
            "avx2" if SMALL.contains(&row.name.as_str()) => {
                format!("{speed} ({}; {})", times(ratio), floor(ratio, AVX2_FLOOR))
            }
            _ => format!("{speed} ({})", times(ratio)),
        }
    };
    let body = rows.iter().map(|row| {
        [row.name.clone()]
            .into_iter()
            .chain(kernels.iter().map(|kernel| cell(row, kernel)))
            .collect()
    });
    let last = mean_row(0, kernels.iter().map(|kernel| times(mean(rows, kernel, DENSE))));
    page.table(&[&["workload"], kernels].concat(), body.chain([last]));
    page.list(&excuses(rows, kernels));
}

fn by_head(page: &mut Page, rows: &[Row]) {
    page.paragraph(
        "Each head on one thread (`--mode forward` and `--mode reverse`), the peak memory of two \
         threads, and the time for a file of 1 KB. The tail should reach 85% of the head, the \
         memory stay under 64 MiB, and a small pattern take under 5 ms.",
    );
    let speeds = [READ_1, HEAD, TAIL];
    let marked =
        |cell: String, is_met: bool| if is_met { cell } else { target(&format!("{cell},"), false) };
    let body = rows.iter().map(|row| {
        let tail = row.results.ratio(TAIL, HEAD);
        let peak = row.results.get(OURS_2).map_or(0.0, |timing| timing.cost.peak);
        let cells = vec![
            marked(percent(tail), tail.is_some_and(|tail| tail >= 0.85)),
            marked(mebibytes(peak), peak < f64::from(64 << 20)),
            marked(milliseconds(row.start_up), row.start_up < 0.005 || row.name == "words"),
        ];
        [row.speeds(&speeds), cells].concat()
    });
    let last = mean_row(speeds.len(), [percent(mean(rows, TAIL, HEAD))]);
    let others = ["tail ÷ head", "peak MiB", "1 KB, ms"];
    page.table(&[&["workload"], &speeds[..], &others].concat(), body.chain([last]));
    page.list(&excuses(rows, &[HEAD, TAIL]));
}
