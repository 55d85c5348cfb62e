//! A workload's files on disk. Those that are already right are reused.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::measure::{Answer, Job};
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

impl Case {
    /// For a tool whose exit status is all that counts.
    pub fn saying(&self, is_yes: bool) -> Case {
        Case { answer: Answer::saying(is_yes), ..self.clone() }
    }

    /// For a tool that prints a count.
    pub fn counting(&self, count: u64) -> Case {
        Case { answer: Answer::printing(true, format!("{count}\n").as_bytes(), 1), ..self.clone() }
    }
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
    /// The pattern, the automaton or the schema.
    pub language: PathBuf,
    pub opening: &'static [u8],
    pub cases: Cases,
    pub unit: Text,
    /// How many units the whole file has.
    pub repeats: u64,
}

impl Files {
    /// Writes the language, `DIR/NAME.MIB.EXTENSION`, and the smaller files.
    pub fn new(workload: &Workload, dir: &Path, mib: u64) -> Result<Files> {
        let path = |suffix: &str| dir.join(format!("{}.{suffix}", workload.name));
        let (language, source) = match &workload.spec {
            Spec::Table(table) => (path("att"), table.to_att()),
            Spec::Schema(schema) => (path("json"), schema.to_string()),
            Spec::Preset(name) => (path("preset"), (*name).to_owned()),
            Spec::Pattern(pattern) => (path("re"), pattern.clone()),
            Spec::Contains(needle) => (path("re"), format!("(?s-u).*({needle}).*")),
        };
        fs::write(&language, source)?;

        let unit = workload.text((mib.min(UNIT_MIB) as usize) << 20);
        let repeats = (mib / UNIT_MIB).max(1);
        let (before, after) = unit.bytes.split_at(unit.boundary_from(unit.bytes.len() / 2));
        let is_sound_accepted = !matches!(workload.spec, Spec::Contains(_));
        let case = |suffix: &str, body: &[u8], times: u64, is_sound: bool| -> Result<Case> {
            let path = path(&format!("{suffix}.{}", workload.extension));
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
        Ok(Files { language, opening: workload.opening, cases, unit, repeats })
    }

    /// Completes a `scan`. Like the peers, it gives the verdict and no account of a rejection.
    pub fn quietly(&self, workload: &Workload, scan: Job) -> Job {
        let flag = match workload.spec {
            Spec::Preset(name) => return scan.args(["-q", "-p", name]),
            Spec::Schema(_) => "--schema",
            Spec::Table(_) => "-a",
            Spec::Pattern(_) | Spec::Contains(_) => "-f",
        };
        scan.args(["-q", flag]).args([&self.language])
    }

    /// How many pieces the whole file has.
    pub fn pieces(&self) -> u64 {
        self.unit.pieces().count() as u64 * self.repeats
    }

    /// How often `text` stands in the whole file.
    pub fn count(&self, text: &str) -> u64 {
        memchr::memmem::find_iter(&self.unit.bytes, text).count() as u64 * self.repeats
    }

    /// A file of the first `bytes` or so, which are within a unit, and the number of its pieces.
    pub fn beginning(&self, bytes: usize) -> Result<(Case, u64)> {
        let count = self.unit.boundaries.partition_point(|&boundary| boundary < bytes);
        let text = [self.opening, &self.unit.bytes[..self.unit.boundaries[count]]].concat();
        let case = derive(&self.cases.sample, "head.csv", |mut file| file.write_all(&text))?;
        Ok((Case { bytes: text.len() as u64, ..case }, count as u64))
    }
}

/// The same case in another file, which `write` fills unless it is newer than the first.
pub fn derive(
    from: &Case,
    suffix: &str,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> Result<Case> {
    let path = from.path.with_extension(suffix);
    let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if modified(&path) < modified(&from.path) {
        let file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        write(file.as_file())?;
        file.as_file().sync_data()?;
        file.persist(&path)?;
    }
    Ok(Case { path, ..from.clone() })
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
