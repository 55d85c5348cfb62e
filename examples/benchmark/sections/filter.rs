//! `filter` on the log, against ripgrep and GNU grep.

use std::fs;

use regex::bytes::Regex;

use crate::Result;
use crate::data::{Case, Cases, Files};
use crate::measure::{Answer, Job};
use crate::peers::Peer;
use crate::race::{Rival, Role, race};
use crate::report::{Page, floor, speed, times};
use crate::setup::{OURS_1, OURS_2, Setup};
use crate::workload::Workload;

/// A line of the log, in the syntax that all three programs share.
pub const LOG_LINE: &str = concat!(
    r"[0-9]{1,3}(\.[0-9]{1,3}){3} [!-~]+ [!-~]+ ",
    r"\[[0-9]{2}/[A-Z][a-z]{2}/[0-9]{4}(:[0-9]{2}){3} [+-][0-9]{4}\] ",
    r#""(GET|POST|PUT|HEAD|DELETE) [!-~]+ HTTP/1\.[01]" [0-9]{3} ([0-9]+|-) "[ !#-~]*" "[ !#-~]*""#,
);

pub struct Task {
    pub about: &'static str,
    pattern: String,
    is_whole_line: bool,
    is_counting: bool,
    /// The least multiple of ripgrep's speed for two threads.
    floor: Option<f64>,
}

/// A word of ten letters from the middle of the log.
pub fn rare_word(log: &Files) -> Result<&str> {
    let middle = &log.unit.bytes[log.unit.bytes.len() / 2..];
    let rare = Regex::new("[a-z]{10}")?.find(middle).ok_or("the log has no long word")?;
    Ok(str::from_utf8(rare.as_bytes())?)
}

pub fn tasks(log: &Files) -> Result<[Task; 4]> {
    let rare = rare_word(log)?;
    let failures = LOG_LINE.replace("[0-9]{3} (", "500 (");
    let task = |about, pattern: &str, is_whole_line, is_counting, floor| Task {
        about,
        pattern: pattern.to_owned(),
        is_whole_line,
        is_counting,
        floor,
    };
    Ok([
        task("count the well-formed lines", LOG_LINE, true, true, Some(5.0)),
        task("count the lines with a rare word", rare, false, true, Some(1.0)),
        task("print the well-formed lines of status 500", &failures, true, false, None),
        task("print the lines with a rare word", rare, false, false, None),
    ])
}

pub fn run(setup: &Setup) -> Result<Page> {
    let files = Files::new(&Workload::named("log"), &setup.dir, setup.options.mib)?;
    let tasks = tasks(&files)?;

    let mut notes: Vec<String> = Vec::new();
    let mut peers: Vec<Peer> = Vec::new();
    for (peer, program, mark) in
        [(Peer::Ripgrep, "rg", "ripgrep"), (Peer::Grep, "grep", "GNU grep")]
    {
        if setup.options.wants_peer(peer) {
            let version = Job::new(program).version().filter(|version| version.contains(mark));
            peers.extend(version.is_some().then_some(peer));
            notes.push(version.unwrap_or(format!("{mark} is skipped: it is not installed")) + ".");
        }
    }

    let speeds = [OURS_2, OURS_1, Peer::Ripgrep.name(), Peer::Grep.name()];
    let mut rows: Vec<Vec<String>> = Vec::new();
    for task in &tasks {
        eprintln!("filter: {}", task.about);
        let mut rivals = vec![task.ours(setup, OURS_2, "2"), task.ours(setup, OURS_1, "1")];
        rivals.extend(peers.iter().map(|&peer| task.peer(peer)));
        let results = race(&rivals, &task.cases(&files)?, &setup.options)?;
        let [ripgrep, grep] = [speeds[2], speeds[3]].map(|peer| results.ratio(OURS_2, peer));
        let mut row = vec![task.about.to_owned()];
        row.extend(speeds.map(|rival| speed(&results, rival)));
        row.extend([times(grep), times(ripgrep)]);
        row.extend(task.floor.map(|least| floor(ripgrep, least)));
        rows.push(row);
        let excuse = |peer: &Peer| Some((peer.name(), results.excuse(peer.name())?));
        let excuses = peers.iter().filter_map(excuse);
        notes.extend(excuses.map(|(peer, why)| format!("{peer} cannot {}: {why}.", task.about)));
    }

    let mut page = Page::titled(&format!("Filtering {} MiB of log lines", setup.options.mib));
    page.paragraph(
        "The output goes to a pipe. The peers have one thread for one file, run without Unicode, \
         and use the faster of their own engine and PCRE2; ripgrep maps the file if that is faster.",
    );
    let ratios = ["2 threads ÷ grep", "2 threads ÷ ripgrep", "floor"];
    page.table(&[&["task"], &speeds[..], &ratios].concat(), rows);
    page.list(&notes);
    Ok(page)
}

impl Task {
    /// Completes a command line of any of the three programs.
    fn finish(&self, job: Job) -> Job {
        job.args(self.is_counting.then_some("-c")).args(["-e", &self.pattern])
    }

    pub fn finish_ours(&self, job: Job) -> Job {
        self.finish(job.args((!self.is_whole_line).then_some("--contains")))
    }

    fn ours(&self, setup: &Setup, name: &str, threads: &str) -> Rival {
        let job = setup.dual_dfa().args(["filter", "-j", threads]);
        Rival::new(name, Role::Required, self.finish_ours(job))
    }

    fn peer(&self, peer: Peer) -> Rival {
        let ripgrep = || Job::new("rg").args(["--no-config", "--no-unicode", "--include-zero"]);
        let ways = match peer {
            Peer::Ripgrep => vec![
                ripgrep().args(["--mmap"]),
                ripgrep().args(["--no-mmap"]),
                ripgrep().args(["--mmap", "--pcre2"]),
            ],
            _ => vec![Job::new("grep").args(["-E"]), Job::new("grep").args(["-P"])],
        };
        let finish = |job: Job| self.finish(job.args(self.is_whole_line.then_some("-x")));
        Rival::with_ways(peer.name(), Role::Peer, ways.into_iter().map(finish).collect())
    }

    /// The files, with the answers that the `regex` crate gives line by line.
    pub fn cases(&self, files: &Files) -> Result<Cases> {
        let pattern = &self.pattern;
        let whole_line = format!(r"\A(?:{pattern})\n\z");
        let regex = Regex::new(if self.is_whole_line { &whole_line } else { pattern })?;
        let answered = |case: &Case, unit: &[u8], repeats: u64| {
            let lines = unit.split_inclusive(|&byte| byte == b'\n');
            let lines: Vec<&[u8]> = lines.filter(|line| regex.is_match(line)).collect();
            let (text, times) = match self.is_counting {
                true => (format!("{}\n", lines.len() as u64 * repeats).into_bytes(), 1),
                false => (lines.concat(), repeats),
            };
            Case { answer: Answer::printing(!lines.is_empty(), &text, times), ..case.clone() }
        };
        let read = |case: &Case| fs::read(&case.path).map(|text| answered(case, &text, 1));
        let Cases { small, sample, damaged, whole } = &files.cases;
        let whole = answered(whole, &files.unit.bytes, files.repeats);
        Ok(Cases { small: read(small)?, sample: read(sample)?, damaged: read(damaged)?, whole })
    }
}
