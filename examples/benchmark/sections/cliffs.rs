//! Automata that are chosen to hurt, against the dense DFA or the plain loop.

use dual_dfa::{Language, Scanner};

use crate::Result;
use crate::data::Files;
use crate::peers::{self, DENSE};
use crate::race::{Rival, Role, race};
use crate::report::{Page, floor, geometric_mean, speed, times};
use crate::setup::{OURS_1, OURS_2, Setup};
use crate::workload::{self, Spec, Workload};

const ONE_THREAD_FLOOR: f64 = 1.0;
const TWO_THREADS_FLOOR: f64 = 1.8;
const MEAN_FLOOR: f64 = 10.0;

pub fn run(setup: &Setup) -> Result<Page> {
    let workloads = setup.choose(workload::cliffs(), &[]);
    if workloads.is_empty() {
        return Ok(Page::default());
    }
    let mib = setup.options.half_mib();
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut ratios: Vec<[Option<f64>; 2]> = Vec::new();
    for workload in &workloads {
        eprintln!("cliffs: {}", workload.name);
        let files = Files::new(workload, &setup.dir, mib)?;
        let rivals = [
            Rival::new(OURS_2, Role::Required, setup.scan(workload, &files, 2)),
            Rival::new(OURS_1, Role::Required, setup.scan(workload, &files, 1)),
            peers::dense(setup, workload, &files)?,
        ];
        let results = race(&rivals, &files.cases, &setup.options)?;
        let [one, two] = [OURS_1, OURS_2].map(|ours| results.ratio(ours, DENSE));
        let mut row = vec![format!("{}: {}", workload.name, workload.about), states(workload)?];
        row.extend([OURS_2, OURS_1, DENSE].map(|rival| speed(&results, rival)));
        row.extend([
            times(one),
            floor(one, ONE_THREAD_FLOOR),
            times(two),
            floor(two, TWO_THREADS_FLOOR),
        ]);
        rows.push(row);
        ratios.push([one, two]);
    }
    let [one, two] = [0, 1].map(|index| geometric_mean(ratios.iter().map(|pair| pair[index])));
    let means = vec![times(one), String::new(), times(two), floor(two, MEAN_FLOOR)];
    rows.push([vec!["geometric mean".to_owned()], vec![String::new(); 4], means].concat());

    let mut page = Page::titled(&format!("Cliffs, {mib} MiB each"));
    page.paragraph(
        "Languages that are chosen to hurt: the lanes settle late, in several states or never, or \
         the table is large. A plain table loop stands in for the dense DFA where there is no pattern.",
    );
    let ratios = ["1 thread ÷ dense", "floor", "2 threads ÷ dense", "floor"];
    page.table(&[&["workload", "states", OURS_2, OURS_1, DENSE], &ratios[..]].concat(), rows);
    Ok(page)
}

/// The number of states, the dead one included.
fn states(workload: &Workload) -> Result<String> {
    let language = match &workload.spec {
        Spec::Table(table) => return Ok((table.state_count() + 1).to_string()),
        Spec::Schema(_) | Spec::Preset(_) => return Ok(String::new()),
        Spec::Pattern(pattern) => Language::pattern(pattern)?,
        Spec::Contains(needle) => Language::pattern(needle)?.anywhere(),
    };
    Ok(Scanner::new(&language)?
        .obverse()
        .map_or("too many".into(), |dfa| dfa.state_count().to_string()))
}
