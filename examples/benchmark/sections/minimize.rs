//! Minimizing DFAs of 100,000 states, whose minimal sizes are known.

use std::collections::HashSet;
use std::fs;

use fastrand::Rng;

use crate::Result;
use crate::data::Case;
use crate::measure::Answer;
use crate::race::{Entry, Rival, Role, time};
use crate::report::{Page, mebibytes, milliseconds};
use crate::setup::Setup;
use crate::workload::Table;

const STATES: usize = 100_000;

pub fn run(setup: &Setup) -> Result<Page> {
    // With one final state, a letter that goes round all the states tells each from the others.
    let mut rng = Rng::with_seed(1);
    let mut round = |alphabet: &'static str, size: usize| {
        let letters = alphabet.len();
        let arcs: Vec<usize> = (0..size * letters).map(|_| rng.usize(..size)).collect();
        Table::new(alphabet, STATES, (0..STATES).step_by(size), |state, letter| match letter {
            0 => (state + 1) % STATES,
            _ => arcs[state % size * letters + letter] + size * rng.usize(..STATES / size),
        })
    };
    let tables = [
        ("one long cycle", round("a", STATES), STATES),
        ("random arcs", round("ab", STATES), STATES),
        ("random arcs", round("abcdefghij", STATES), STATES),
        ("ten entangled copies of one DFA", round("abcdefghij", STATES / 10), STATES / 10),
    ];

    let job = setup.dual_dfa().args(["minimize", "--to", "att", "-a"]);
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (about, table, minimal) in tables {
        eprintln!("minimize: {about}");
        let (path, att) = (setup.dir.join("minimize.att"), table.to_att());
        fs::write(&path, &att)?;
        let output = job.command().arg(&path).output()?;
        let written = String::from_utf8_lossy(&output.stdout);
        let states: HashSet<&str> =
            written.lines().filter_map(|line| line.split('\t').next()).collect();
        if states.len() != minimal {
            let (count, complaint) = (states.len(), String::from_utf8_lossy(&output.stderr));
            return Err(format!("{about}: {count} states, not {minimal}. {complaint}").into());
        }
        let answer = Answer::printing(true, &output.stdout, 1);
        let case = Case { path, bytes: att.len() as u64, answer, is_cold: false };
        let rival = Rival::new("ours", Role::Required, job.clone());
        let cost = time(&[Entry::new(&rival, &case)], &setup.options)?[0].cost;
        let sizes = [table.letter_count(), minimal].map(|size| size.to_string());
        rows.push(
            [&[about.to_owned()], &sizes[..], &[milliseconds(cost.wall), mebibytes(cost.peak)]]
                .concat(),
        );
    }

    let mut page = Page::titled("Minimizing 100,000 states");
    page.paragraph("`dual-dfa minimize -a FILE --to att`, reading and writing included.");
    page.table(&["automaton", "letters", "minimal states", "ms", "peak MiB"], rows);
    Ok(page)
}
