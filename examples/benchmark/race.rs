//! Checking rivals and timing them in turn.
//!
//! A rival may have several ways to do a job (mapping the file or reading it in blocks, say), and
//! its best one counts. Each way first has to give the right answer on a small file, on a sample
//! and on a damaged sample. That also shows which ways are worth timing on the whole file.

use std::collections::HashMap;

use crate::Result;
use crate::data::{self, Case, Cases};
use crate::measure::{Answer, Cost, Job};
use crate::options::Options;
use crate::report::median;

/// A way that takes fewer seconds than this is timed even if the sample favours another.
const QUICK: f64 = 0.4;
/// A peer that would take longer than this many allowances is timed on the sample alone.
pub const HOPELESS: f64 = 3.0;
/// However slow they are, all but the peers run this often.
pub const FEWEST_RUNS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A refusal or a wrong answer ends the benchmark.
    Required,
    /// Ours with a forced choice: it may refuse, but a wrong answer ends the benchmark.
    Forced,
    /// A refusal or a wrong answer is noted under the table.
    Peer,
    /// A peer that runs as often as ours has to.
    Tool,
    /// It only reads, and has no verdict.
    Reader,
}

pub struct Rival {
    pub name: String,
    role: Role,
    ways: Vec<Job>,
}

impl Rival {
    pub fn new(name: impl Into<String>, role: Role, job: Job) -> Rival {
        Rival::with_ways(name, role, vec![job])
    }

    pub fn with_ways(name: impl Into<String>, role: Role, ways: Vec<Job>) -> Rival {
        Rival { name: name.into(), role, ways }
    }

    /// The inner error is the excuse of a rival that is allowed to fail.
    fn run(&self, way: &Job, case: &Case) -> Result<Excusable<Cost>> {
        if case.is_cold {
            data::evict(&case.path)?;
        }
        let right = if self.role == Role::Reader { Answer::verdict(true) } else { case.answer };
        let is_other = matches!(self.role, Role::Peer | Role::Tool);
        let (excuse, is_allowed) = match way.run(&case.path) {
            Ok((answer, cost)) if answer.fits(right) => return Ok(Ok(cost)),
            Ok(_) => ("it gives a wrong answer".to_owned(), is_other),
            Err(error) => (error.to_string(), is_other || self.role == Role::Forced),
        };
        let command = way.command();
        match is_allowed {
            true => Ok(Err(excuse)),
            false => Err(format!("{command:?} on {}: {excuse}", case.path.display()).into()),
        }
    }

    /// Checks one way, and projects its seconds on the whole file.
    fn audition(&self, way: &Job, cases: &Cases) -> Result<Excusable<f64>> {
        // The projection magnifies any noise, so the better of two runs counts.
        let order = [&cases.damaged, &cases.small, &cases.sample, &cases.small, &cases.sample];
        let mut walls = [0.0; 5];
        for (wall, case) in walls.iter_mut().zip(order) {
            match self.run(way, case)? {
                Ok(cost) => *wall = cost.wall,
                Err(excuse) => return Ok(Err(excuse)),
            }
        }
        let (small, sample) = (walls[1].min(walls[3]), walls[2].min(walls[4]));
        let scale = cases.whole.bytes as f64 / cases.sample.bytes as f64;
        Ok(Ok(small + (sample - small).max(0.0) * scale))
    }
}

pub type Excusable<T> = std::result::Result<T, String>;

/// One way of one rival on one file.
pub struct Entry<'a> {
    rival: &'a Rival,
    way: &'a Job,
    case: &'a Case,
}

impl<'a> Entry<'a> {
    /// The rival's first way.
    pub fn new(rival: &'a Rival, case: &'a Case) -> Entry<'a> {
        Entry { rival, way: &rival.ways[0], case }
    }
}

/// The median cost of a rival's best way.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub cost: Cost,
    /// In 10⁹ bytes a second.
    pub speed: f64,
    /// Whether the time is projected from the sample.
    pub is_projected: bool,
}

impl Timing {
    fn new(cost: Cost, case: &Case, is_projected: bool) -> Timing {
        Timing { cost, speed: case.bytes as f64 / cost.wall / 1e9, is_projected }
    }
}

/// How each rival did, by name.
#[derive(Default)]
pub struct Results(HashMap<String, Excusable<Timing>>);

impl Results {
    pub fn get(&self, name: &str) -> Option<Timing> {
        self.0.get(name)?.as_ref().ok().copied()
    }

    pub fn speed(&self, name: &str) -> Option<f64> {
        self.get(name).map(|timing| timing.speed)
    }

    /// How many times as fast as `other` the rival `name` was.
    pub fn ratio(&self, name: &str, other: &str) -> Option<f64> {
        Some(self.speed(name)? / self.speed(other)?)
    }

    /// Why a rival that took part has no timing.
    pub fn excuse(&self, name: &str) -> Option<&str> {
        self.0.get(name)?.as_ref().err().map(String::as_str)
    }

    fn keep_best(&mut self, rival: &Rival, outcome: Excusable<Timing>) {
        let speed = outcome.as_ref().map_or(0.0, |timing| timing.speed);
        if self.speed(&rival.name).is_none_or(|best| speed > best) {
            self.0.insert(rival.name.clone(), outcome);
        }
    }
}

/// Checks every way of every rival, then times them on the whole file.
pub fn race(rivals: &[Rival], cases: &Cases, options: &Options) -> Result<Results> {
    let mut results = Results::default();
    let mut entries: Vec<Entry> = Vec::new();
    for rival in rivals {
        let mut fit: Vec<(f64, &Job)> = Vec::new();
        for way in &rival.ways {
            match rival.audition(way, cases)? {
                Ok(seconds) => fit.push((seconds, way)),
                Err(excuse) => results.keep_best(rival, Err(excuse)),
            }
        }
        fit.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (rank, (wall, way)) in fit.into_iter().enumerate() {
            if rank > 0 && wall > QUICK {
                break;
            } else if rival.role == Role::Peer && wall > HOPELESS * options.seconds {
                let cost = Cost { wall, ..Cost::default() };
                results.keep_best(rival, Ok(Timing::new(cost, &cases.whole, true)));
            } else {
                entries.push(Entry { rival, way, case: &cases.whole });
            }
        }
    }
    data::warm(&cases.whole.path)?;
    for (entry, outcome) in entries.iter().zip(interleave(&entries, options)?) {
        results.keep_best(entry.rival, outcome);
    }
    Ok(results)
}

/// Times entries that all have to succeed.
pub fn time(entries: &[Entry], options: &Options) -> Result<Vec<Timing>> {
    interleave(entries, options)?.into_iter().map(|outcome| Ok(outcome?)).collect()
}

/// Gives each entry one run a round. A slow one sits some rounds out, evenly spread.
pub fn interleave(entries: &[Entry], options: &Options) -> Result<Vec<Excusable<Timing>>> {
    let mut all_runs: Vec<Excusable<Vec<Cost>>> = vec![Ok(Vec::new()); entries.len()];
    for round in 1..=options.runs {
        let progress = f64::from(round) / f64::from(options.runs);
        for (entry, outcome) in entries.iter().zip(&mut all_runs) {
            let Ok(runs) = outcome else { continue };
            let fewest = if entry.rival.role == Role::Peer { 1 } else { FEWEST_RUNS };
            let spent: f64 = runs.iter().map(|cost| cost.wall).sum();
            let is_due = (runs.len() as f64) < f64::from(fewest) * progress;
            if is_due || spent + runs[0].wall <= options.seconds * progress {
                match entry.rival.run(entry.way, entry.case)? {
                    Ok(cost) => runs.push(cost),
                    Err(excuse) => *outcome = Err(excuse),
                }
            }
        }
    }
    let summarize = |runs: Vec<Cost>| Cost {
        wall: median(runs.iter().map(|cost| cost.wall)),
        processor: median(runs.iter().map(|cost| cost.processor)),
        peak: runs.iter().map(|cost| cost.peak).fold(0.0, f64::max),
    };
    let timing = |(runs, entry): (Excusable<Vec<Cost>>, &Entry)| {
        Ok(Timing::new(summarize(runs?), entry.case, false))
    };
    Ok(all_runs.into_iter().zip(entries).map(timing).collect())
}
