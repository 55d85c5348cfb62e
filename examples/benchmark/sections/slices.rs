//! The library on slices in memory, against the dense DFA. Both are compiled beforehand.

use std::hint::black_box;
use std::time::Instant;

use dual_dfa::{Language, Scanner};
use regex_automata::dfa::Automaton;
use regex_automata::util::start;
use regex_automata::{Anchored, Input};

use crate::Result;
use crate::peers::{dense_dfa, search_pattern};
use crate::report::{Page, figure, floor, geometric_mean, median, times};
use crate::setup::Setup;
use crate::workload::{self, Spec, Workload};

const USUAL: [&str; 7] = ["abcd", "main", "utf8", "csv", "log", "jsonl", "words"];
const LENGTHS: [usize; 9] = [16, 64, 256, 1 << 10, 4 << 10, 16 << 10, 64 << 10, 256 << 10, 1 << 20];
/// The bytes of all the slices of one timed batch.
const BATCH: usize = 2 << 20;

pub fn run(setup: &Setup) -> Result<Page> {
    let mut workloads = setup.choose(workload::standard(), &USUAL);
    workloads.extend(setup.choose(workload::cliffs(), &USUAL));
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut all_ratios: Vec<Vec<f64>> = Vec::new();
    for workload in &workloads {
        let Some(speeds) = measure(workload, setup.options.runs)? else { continue };
        let ratios: Vec<f64> = speeds.iter().map(|(ours, dense)| ours / dense).collect();
        let cell = |&(ours, dense): &(f64, f64)| {
            format!("{} ({})", times(Some(ours / dense)), figure(ours))
        };
        let least = floor(ratios.iter().copied().reduce(f64::min), 1.0);
        rows.push(
            [vec![workload.name.clone()], speeds.iter().map(cell).collect(), vec![least]].concat(),
        );
        all_ratios.push(ratios);
    }
    if rows.is_empty() {
        return Ok(Page::default());
    }
    let mean = |index: usize| times(geometric_mean(all_ratios.iter().map(|row| Some(row[index]))));
    rows.push(
        ["geometric mean".to_owned()].into_iter().chain((0..LENGTHS.len()).map(mean)).collect(),
    );

    let mut page = Page::titled("The library on slices");
    page.paragraph(
        "`Scanner::accepts` on one thread, as a multiple of the dense DFA, with its GB/s in \
         brackets. Construction is not timed. The slices differ, and none is rejected early.",
    );
    let sizes = LENGTHS.map(|length| match length {
        0..1024 => format!("{length} B"),
        _ => format!("{} KiB", length >> 10),
    });
    page.table(&[&["workload".to_owned()], &sizes[..], &["floor".to_owned()]].concat(), rows);
    Ok(page)
}

/// Our speed and the dense DFA's at each length; `None` when there is no pattern.
fn measure(workload: &Workload, runs: u32) -> Result<Option<Vec<(f64, f64)>>> {
    let (language, anchored) = match &workload.spec {
        Spec::Pattern(pattern) => (Language::pattern(pattern)?, Anchored::Yes),
        Spec::Contains(needle) => (Language::pattern(needle)?.anywhere(), Anchored::No),
        Spec::Table(_) | Spec::Schema(_) | Spec::Preset(_) => return Ok(None),
    };
    eprintln!("slices: {}", workload.name);
    let scanner = Scanner::builder().threads(1).build(&language)?;
    let dfa = dense_dfa(&search_pattern(workload).unwrap_or_default())?;
    let start = dfa.start_state(&start::Config::new().anchored(anchored))?;
    let ours = |slice: &[u8]| scanner.accepts(slice);
    let search = |slice: &[u8]| {
        let input = Input::new(slice).anchored(anchored).earliest(true);
        dfa.try_search_fwd(&input).is_ok_and(|found| found.is_some())
    };
    // This sees only a match at the end, but an unanchored search finds none in these slices.
    let walk = |slice: &[u8]| {
        let state = slice.iter().fold(start, |state, &byte| dfa.next_state(state, byte));
        dfa.is_match_state(dfa.next_eoi_state(state))
    };

    let text = workload.text(2 * BATCH);
    let mut speeds: Vec<(f64, f64)> = Vec::new();
    for length in LENGTHS {
        // Each slice begins where a word can, so that both sides have to read all of it.
        let mut batch: Vec<u8> = Vec::new();
        while batch.len() < BATCH {
            let rest = &text.bytes[text.boundary_from(batch.len())..];
            batch.extend(workload.opening.iter().chain(rest).take(length));
        }
        let sound = [workload.opening, &text.bytes[..text.boundary_from(length)]].concat();
        let damaged = [&sound[..], workload.flaw].concat();
        let mut words = batch.chunks(length).chain([&sound[..], &damaged]);
        if words.any(|word| ours(word) != search(word)) {
            return Err(format!("the verdicts differ on a slice of {}", workload.name).into());
        }
        let round = |_| {
            [
                speed(&batch, length, ours),
                speed(&batch, length, search),
                speed(&batch, length, walk),
            ]
        };
        let rounds: Vec<[f64; 3]> = (0..runs).map(round).collect();
        let [ours, search, walk] =
            [0, 1, 2].map(|index| median(rounds.iter().map(|round| round[index])));
        speeds.push((ours, search.max(walk)));
    }
    Ok(Some(speeds))
}

fn speed(batch: &[u8], length: usize, accepts: impl Fn(&[u8]) -> bool) -> f64 {
    let started = Instant::now();
    black_box(batch.chunks(length).filter(|&slice| accepts(black_box(slice))).count());
    batch.len() as f64 / started.elapsed().as_secs_f64() / 1e9
}
