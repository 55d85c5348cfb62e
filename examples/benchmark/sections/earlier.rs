//! This build against an earlier one.

use super::filter;
use crate::Result;
use crate::data::{Cases, Files};
use crate::measure::Job;
use crate::race::{Rival, Role, race};
use crate::report::{Page, geometric_mean, mebibytes, speed, times};
use crate::setup::Setup;
use crate::workload::{self, Workload, everyday};

const NOW: &str = "now";
const EARLIER: &str = "earlier";

struct Duel<'a> {
    setup: &'a Setup,
    kernel: &'static str,
    rows: Vec<Vec<String>>,
}

pub fn run(setup: &Setup) -> Result<Page> {
    let Some(earlier) = &setup.options.earlier else { return Ok(Page::default()) };
    let kernel = if setup.kernels().contains(&"avx2") { "avx2" } else { "auto" };
    let mut duel = Duel { setup, kernel, rows: Vec::new() };
    duel.workloads(workload::standard(), setup.options.mib)?;
    if setup.options.workloads.is_empty() {
        let orders = everyday::orders_by_pattern();
        let files = Files::new(&orders, &setup.dir, setup.options.half_mib())?;
        duel.add("orders, `-p csv`", "scan", &files.cases, |job| job.args(["-q", "-p", "csv"]))?;
        duel.add("orders, a pattern", "scan", &files.cases, |job| files.quietly(&orders, job))?;
        let log = Files::new(&Workload::named("log"), &setup.dir, setup.options.mib)?;
        for task in filter::tasks(&log)? {
            duel.add(task.about, "filter", &task.cases(&log)?, |job| task.finish_ours(job))?;
        }
    }
    duel.workloads(workload::cliffs(), setup.options.half_mib())?;

    let mut page = Page::titled(&format!("Against {}", earlier.display()));
    page.paragraph(format!("Both builds have two threads and `--kernel {kernel}`."));
    page.table(&["work", NOW, EARLIER, "now ÷ earlier", "peak MiB"], duel.rows);
    Ok(page)
}

impl Duel<'_> {
    fn workloads(&mut self, workloads: Vec<Workload>, mib: u64) -> Result<()> {
        let mut ratios: Vec<Option<f64>> = Vec::new();
        for workload in self.setup.choose(workloads, &[]) {
            let files = Files::new(&workload, &self.setup.dir, mib)?;
            let finish = |job: Job| files.quietly(&workload, job);
            ratios.push(self.add(&workload.name, "scan", &files.cases, finish)?);
        }
        if let Some(mean) = geometric_mean(ratios) {
            let cells = ["**geometric mean**", "", "", &times(Some(mean))];
            self.rows.push(cells.map(String::from).into());
        }
        Ok(())
    }

    /// Races `command` of both builds, and returns the ratio.
    fn add(
        &mut self,
        name: &str,
        command: &str,
        cases: &Cases,
        finish: impl Fn(Job) -> Job,
    ) -> Result<Option<f64>> {
        eprintln!("earlier: {name}");
        let finish = |job: Job| finish(job.args(["--kernel", self.kernel]));
        let mut rivals = vec![Rival::new(NOW, Role::Required, finish(self.setup.ours(command)))];
        let earlier = self.setup.earlier(command);
        rivals.extend(earlier.map(|job| Rival::new(EARLIER, Role::Tool, finish(job))));
        let results = race(&rivals, cases, &self.setup.options)?;
        let (ratio, peak) = (results.ratio(NOW, EARLIER), results.get(NOW).map(|t| t.cost.peak));
        let [now, earlier] = [NOW, EARLIER].map(|build| speed(&results, build));
        self.rows.push(vec![
            name.into(),
            now,
            earlier,
            times(ratio),
            mebibytes(peak.unwrap_or(0.0)),
        ]);
        Ok(ratio)
    }
}
