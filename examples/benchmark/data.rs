//! A workload's files on disk. Those that are already right are reused.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::measure::Answer;
use crate::workload::{Spec, Text, Workload};

/// A large file is one seeded unit of about this size, repeated.
const UNIT_MIB: u64 = 8;

/// A file and the right answer for it.
#[derive(Clone, Debug)]
pub struct Case {
    pub path: PathBuf,
    pub bytes: u64,
    pub answer: Answer,
    /// Whether the file is dropped from the page cache before each run.
    pub is_cold: bool,
}

#[derive(Clone, Debug)]
pub struct Cases {
    /// The first kilobyte or so.
    pub small: Case,
    /// One unit.
    pub sample: Case,
    /// One unit with the workload's flaw in the middle.
    pub damaged: Case,
    pub whole: Case,
}

pub struct Files {
    /// The pattern or the automaton.
    pub language: PathBuf,
    pub cases: Cases,
    pub unit: Text,
    /// How many units the whole file has.
    pub repeats: u64,
}

impl Files {
    /// Writes `DIR/NAME.re` or `DIR/NAME.att`, `DIR/NAME.MIB.txt`, and the smaller files.
    pub fn new(workload: &Workload, dir: &Path, mib: u64) -> Result<Files> {
        let path = |suffix: &str| dir.join(format!("{}.{suffix}", workload.name));
        let (language, source) = match &workload.spec {
            Spec::Table(table) => (path("att"), table.to_att()),
            Spec::Pattern(pattern) => (path("re"), pattern.clone()),
            Spec::Contains(needle) => (path("re"), format!("(?s-u).*({needle}).*")),
        };
        fs::write(&language, source)?;

        let unit = workload.text((mib.min(UNIT_MIB) as usize) << 20);
        let repeats = (mib / UNIT_MIB).max(1);
        let (before, after) = unit.bytes.split_at(unit.boundary_from(unit.bytes.len() / 2));
        let is_sound_accepted = !matches!(workload.spec, Spec::Contains(_));
        let case = |suffix: &str, body: &[u8], times: u64, is_sound: bool| -> Result<Case> {
            let path = path(&format!("{suffix}.txt"));
            let bytes = write_once(&path, workload.opening, body, times)
                .map_err(|error| format!("{}: {error}", path.display()))?;
            let answer = Answer::verdict(is_sound == is_sound_accepted);
            Ok(Case { path, bytes, answer, is_cold: false })
        };
        let cases = Cases {
            small: case("small", &unit.bytes[..unit.boundary_from(1000)], 1, true)?,
            sample: case("sample", &unit.bytes, 1, true)?,
            damaged: case("damaged", &[before, workload.flaw, after].concat(), 1, false)?,
            whole: case(&mib.to_string(), &unit.bytes, repeats, true)?,
        };
        Ok(Files { language, cases, unit, repeats })
    }
}

/// Makes `path` hold `opening` and then `body` so many `times`, and returns its length.
fn write_once(path: &Path, opening: &[u8], body: &[u8], times: u64) -> io::Result<u64> {
    let length = opening.len() as u64 + body.len() as u64 * times;
    let is_there = || -> io::Result<bool> {
        let mut file = File::open(path)?;
        let mut head = vec![0; opening.len() + body.len()];
        file.read_exact(&mut head)?;
        Ok(file.metadata()?.len() == length && head.strip_prefix(opening) == Some(body))
    };
    if !is_there().unwrap_or(false) {
        // A file that is cut short, by a full disk say, is removed.
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(opening)?;
        (0..times).try_for_each(|_| file.write_all(body))?;
        // Otherwise the system would write it out in the middle of a measurement.
        file.as_file().sync_data()?;
        file.persist(path)?;
    }
    Ok(length)
}

/// Brings a file into the page cache.
pub fn warm(path: &Path) -> io::Result<()> {
    let mut file = BufReader::with_capacity(1 << 20, File::open(path)?);
    io::copy(&mut file, &mut io::sink()).map(drop)
}

pub const CAN_EVICT: bool = cfg!(target_os = "linux");

/// Drops one file from the page cache.
#[cfg(target_os = "linux")]
pub fn evict(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::fadvise(File::open(path)?, 0, None, rustix::fs::Advice::DontNeed)?)
}

#[cfg(not(target_os = "linux"))]
pub fn evict(_: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
