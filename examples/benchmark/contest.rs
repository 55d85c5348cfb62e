//! An everyday job, done by dual-dfa and by the tools that people use for it.
//!
//! The tools check different things and answer in different ways, so each has a right answer of its
//! own, and perhaps a file of its own.

use crate::Result;
use crate::data::{self, Case};
use crate::measure::Job;
use crate::race::{Entry, Rival, Role, Timing, interleave};
use crate::report::{Page, chart, figure, floor, mebibytes, times};
use crate::setup::Setup;

pub struct Contest {
    about: String,
    /// Ours comes first.
    entrants: Vec<(Rival, Case)>,
    /// The least multiple of the first other entrant's speed.
    floor: Option<f64>,
    /// Its row in the chart.
    label: Option<&'static str>,
}

impl Contest {
    pub fn new(about: impl Into<String>, ours: Job, case: &Case) -> Contest {
        let entrants = vec![(Rival::new("dual-dfa", Role::Required, ours), case.clone())];
        Contest { about: about.into(), entrants, floor: None, label: None }
    }

    /// A tool that is missing or fails gets a note under the table.
    pub fn against(mut self, name: &str, job: Job, case: &Case) -> Contest {
        self.entrants.push((Rival::new(name, Role::Tool, job), case.clone()));
        self
    }

    pub fn floor(self, floor: f64) -> Contest {
        Contest { floor: Some(floor), ..self }
    }

    pub fn charted(self, label: &'static str) -> Contest {
        Contest { label: Some(label), ..self }
    }
}

/// Holds each contest, and adds their table to `page`.
pub fn hold(setup: &Setup, page: &mut Page, contests: Vec<Contest>) -> Result<()> {
    let (mut rows, mut notes): (Vec<Vec<String>>, Vec<String>) = Default::default();
    for contest in contests {
        eprintln!("{}", contest.about);
        contest.entrants.iter().try_for_each(|(_, case)| data::warm(&case.path))?;
        let entries = contest.entrants.iter().map(|(rival, case)| Entry::new(rival, case));
        let mut outcomes = interleave(&Vec::from_iter(entries), &setup.options)?.into_iter();
        let ours: Timing = outcomes.next().expect("ours takes part")?;

        let mut others: Vec<(String, f64)> = Vec::new();
        let mut ratio: Option<f64> = None;
        for (index, ((rival, _), outcome)) in contest.entrants[1..].iter().zip(outcomes).enumerate()
        {
            match outcome {
                Ok(timing) => {
                    ratio = ratio.or((index == 0).then_some(ours.speed / timing.speed));
                    others.push((rival.name.clone(), timing.speed));
                }
                Err(why) => notes.push(format!("{} is skipped: {why}.", rival.name)),
            }
        }
        let speeds = others.iter().map(|(name, speed)| format!("{name} {}", figure(*speed)));
        rows.push(vec![
            contest.about,
            figure(ours.speed),
            mebibytes(ours.cost.peak),
            Vec::from_iter(speeds).join("; "),
            times(ratio),
            contest.floor.map_or(String::new(), |least| floor(ratio, least)),
        ]);
        let group = |label| chart::Group { label, ours: ours.speed, others };
        page.groups.extend(contest.label.map(group));
    }
    page.table(&["job", "ours", "peak MiB", "others", "ours ÷ the first", "floor"], rows);
    notes.sort();
    notes.dedup();
    page.list(&notes);
    Ok(())
}

/// Makes sure, apart from the timing, that `job` prints so many lines for `case`.
pub fn require_lines(job: &Job, case: &Case, wanted: u64) -> Result<()> {
    let mut command = job.command();
    let printed = command.arg(&case.path).output()?.stdout;
    let found = memchr::memchr_iter(b'\n', &printed).count() as u64;
    if found != wanted {
        return Err(format!("{command:?} printed {found} lines, not {wanted}").into());
    }
    Ok(())
}

/// Makes sure that `job` gives the right answer for `case`, such as a damaged file.
pub fn require_answer(job: &Job, case: &Case) -> Result<()> {
    if !job.run(&case.path)?.0.fits(case.answer) {
        return Err(format!("{:?} is wrong on {}", job.command(), case.path.display()).into());
    }
    Ok(())
}
