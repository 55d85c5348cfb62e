//! The other engines, each set up as its best user would.

mod native;
mod rust;
pub mod tools;

use std::fs;

use crate::Result;
use crate::data::Files;
use crate::measure::Job;
use crate::race::{Rival, Role};
use crate::setup::Setup;
use crate::workload::{Spec, Workload};

use native::Native;
pub use rust::{RustPeer, dense_dfa};

/// The rival that every ratio is taken against: regex-automata's dense DFA, or for an automaton
/// that has no pattern a plain table loop.
pub const DENSE: &str = "dense DFA";

/// Well-formed UTF-8, for the engines that are given bytes.
const UTF8: &str = concat!(
    r"([\x00-\x7F]+|[\xC2-\xDF][\x80-\xBF]|\xE0[\xA0-\xBF][\x80-\xBF]|\xED[\x80-\x9F][\x80-\xBF]|",
    r"[\xE1-\xEC\xEE\xEF][\x80-\xBF]{2}|\xF0[\x90-\xBF][\x80-\xBF]{2}|",
    r"[\xF1-\xF3][\x80-\xBF]{3}|\xF4[\x80-\x8F][\x80-\xBF]{2})*",
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Peer {
    Regex,
    Hyperscan,
    Re2,
    Pcre2,
    Simdutf8,
    Csv,
    Ripgrep,
    Grep,
}

impl Peer {
    /// The name on the command line.
    fn flag(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn name(self) -> &'static str {
        match self {
            Peer::Regex => "regex",
            Peer::Hyperscan => "Hyperscan",
            Peer::Re2 => "RE2",
            Peer::Pcre2 => "PCRE2 JIT",
            Peer::Simdutf8 => "simdutf8",
            Peer::Csv => "csv crate",
            Peer::Ripgrep => "ripgrep",
            Peer::Grep => "GNU grep",
        }
    }
}

/// The peers that take a whole file, are wanted, and are there.
pub struct Peers {
    /// Each with its command line, which for a native peer is a program compiled just now.
    pub present: Vec<(Peer, Job)>,
    /// The versions of the native libraries, or why they are skipped.
    pub notes: Vec<String>,
}

impl Peers {
    pub fn new(setup: &Setup) -> Peers {
        let mut peers = Peers { present: Vec::new(), notes: Vec::new() };
        let all = [Peer::Regex, Peer::Hyperscan, Peer::Re2, Peer::Pcre2, Peer::Simdutf8, Peer::Csv];
        for peer in all.into_iter().filter(|&peer| setup.options.wants_peer(peer)) {
            let Some(native) = Native::of(peer) else {
                peers.present.push((peer, setup.rust_peer(&peer.flag())));
                continue;
            };
            match native.compile(&setup.dir.join(peer.flag())) {
                Ok(job) => {
                    peers
                        .notes
                        .extend(native.version().map(|v| format!("{} is {v}.", peer.name())));
                    peers.present.push((peer, job));
                }
                Err(why) => peers.notes.push(format!("{} is skipped: {why}.", peer.name())),
            }
        }
        peers
    }

    /// Those that have a way to do `workload`.
    pub fn rivals(&self, workload: &Workload, files: &Files) -> Result<Vec<Rival>> {
        let mut rivals: Vec<Rival> = Vec::new();
        for (peer, job) in &self.present {
            let ways = ways(*peer, job, workload, files)?;
            if !ways.is_empty() {
                rivals.push(Rival::with_ways(peer.name(), Role::Peer, ways));
            }
        }
        Ok(rivals)
    }
}

fn ways(peer: Peer, job: &Job, workload: &Workload, files: &Files) -> Result<Vec<Job>> {
    let Some(search) = search_pattern(workload) else { return Ok(Vec::new()) };
    let (is_utf8, is_search) =
        (workload.name == "utf8", matches!(workload.spec, Spec::Contains(_)));
    // The native engines work on bytes unless told otherwise, and do not know the flag `u`.
    let in_bytes = if is_utf8 { anchored(UTF8) } else { search.replace("(?-u)", "") };
    let way = |access: &str, pattern: &str| with_pattern(job, access, pattern, files);
    // Nothing follows the outermost repeat, so a backtracker need not remember its turns.
    let possessive = in_bytes.replace(r")*)\z", r")*+)\z").replace(r")+)\z", r")++)\z");
    Ok(match peer {
        Peer::Regex if is_search => vec![way("map", &search)?, way("blocks", &search)?],
        Peer::Regex => vec![way("map", &search)?],
        Peer::Hyperscan => vec![way("map", &in_bytes)?, way("blocks", &in_bytes)?],
        Peer::Re2 => vec![way("map", &in_bytes)?],
        Peer::Pcre2 if is_utf8 => {
            vec![way("map", &possessive)?, way("map", &format!("(*UTF){search}"))?]
        }
        Peer::Pcre2 => vec![way("map", &possessive)?],
        Peer::Simdutf8 if is_utf8 => vec![job.clone().args(["map"]), job.clone().args(["blocks"])],
        Peer::Csv if workload.name == "csv" => vec![job.clone()],
        Peer::Simdutf8 | Peer::Csv | Peer::Ripgrep | Peer::Grep => Vec::new(),
    })
}

pub fn dense(setup: &Setup, workload: &Workload, files: &Files) -> Result<Rival> {
    let Some(search) = search_pattern(workload) else {
        let job = setup.rust_peer("table").args([&files.language]);
        return Ok(Rival::new(DENSE, Role::Required, job));
    };
    let job = setup.rust_peer("dense");
    let mut ways = vec![with_pattern(&job, "map", &search, files)?];
    if matches!(workload.spec, Spec::Pattern(_)) {
        ways.push(with_pattern(&job, "blocks", &search, files)?);
    }
    Ok(Rival::with_ways(DENSE, Role::Required, ways))
}

/// The pattern that a search finds in a file exactly when the file is accepted.
pub fn search_pattern(workload: &Workload) -> Option<String> {
    match &workload.spec {
        Spec::Pattern(pattern) => Some(anchored(pattern)),
        Spec::Contains(needle) => Some(needle.clone()),
        Spec::Table(_) | Spec::Schema(_) | Spec::Preset(_) => None,
    }
}

fn anchored(pattern: &str) -> String {
    format!(r"\A(?:{pattern})\z")
}

/// A pattern may be too long for a command line, so it goes in a file named for its hash.
fn with_pattern(job: &Job, access: &str, pattern: &str, files: &Files) -> Result<Job> {
    let hash = crate::measure::hash(pattern.as_bytes());
    let path = files.language.with_extension(format!("{hash:016x}.peer"));
    fs::write(&path, pattern)?;
    Ok(job.clone().args([access]).args([path]))
}
