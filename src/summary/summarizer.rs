//! Making summaries, and checking that one belongs to the language.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::Summary;
use super::canonical::Canonical;
use super::line::is_within;
use crate::input::Source;
use crate::{Error, ErrorKind, Result, Scanner, StateMap};

/// Makes and joins the summaries of one language. Clones are cheap.
///
/// The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Summarizer {
    pub(super) scanner: Scanner,
    pub(super) canonical: Arc<Canonical>,
}

impl Summarizer {
    /// Runs on the scanner's threads and kernels.
    ///
    /// # Errors
    /// When the obverse DFA does not fit the scanner's size limit.
    pub fn new(scanner: &Scanner) -> Result<Summarizer> {
        let canonical = Arc::new(Canonical::new(scanner.obverse()?));
        Ok(Summarizer { scanner: scanner.clone(), canonical })
    }

    /// The [`Summary::fingerprint`] of this language.
    pub fn fingerprint(&self) -> &str {
        self.canonical.fingerprint()
    }

    /// Summarizes the bytes `range` of an input of `length` bytes. `piece` must give those bytes
    /// and no others.
    ///
    /// # Errors
    /// When reading fails, `range` is not within `length`, or `piece` is shorter or longer.
    pub fn summarize(&self, piece: impl Read, range: Range<u64>, length: u64) -> Result<Summary> {
        require_within(&range, length)?;
        let map = read_piece(piece, &range, |piece| Ok(self.scanner.state_map_of_reader(piece)?.0));
        Ok(self.summary(&map?, range, length))
    }

    /// Summarizes the bytes `range` of a regular file that is the whole input.
    ///
    /// ```
    /// # use dual_dfa::{Scanner, summary::Summarizer};
    /// let summarizer = Summarizer::new(&Scanner::from_pattern("(?s).*")?)?;
    /// let summary = summarizer.summarize_file("Cargo.toml", 10..20)?;
    /// assert_eq!(summary.input_length(), std::fs::metadata("Cargo.toml")?.len());
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the file cannot be read or is not a regular one, or `range` is not within it.
    pub fn summarize_file(&self, path: impl AsRef<Path>, range: Range<u64>) -> Result<Summary> {
        let file = File::open(path)?;
        let Some(whole) = source_of(&file)? else {
            let message = "the length of the input is not known, since it is not a regular file";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        require_within(&range, whole.len())?;
        self.summarize_source(whole.part(range.clone()), range.start, whole.len())
    }

    /// Summarizes a piece that begins at `start` in an input of `length` bytes, on all threads.
    ///
    /// # Errors
    /// When reading fails, or the piece ends behind `length`.
    pub fn summarize_source(&self, piece: Source<'_>, start: u64, length: u64) -> Result<Summary> {
        let range = start..start.saturating_add(piece.len());
        require_within(&range, length)?;
        Ok(self.summary(&self.scanner.state_map_of_source(piece)?, range, length))
    }

    /// Summarizes all that `whole` gives as an input of one piece.
    ///
    /// # Errors
    /// When reading fails.
    pub fn summarize_whole(&self, whole: impl Read) -> Result<Summary> {
        let (map, length) = self.scanner.state_map_of_reader(whole)?;
        Ok(self.summary(&map, 0..length, length))
    }

    /// Makes sure that `summary` is of this language. [`Summarizer::join`] does so too, but cannot
    /// say where the summary came from.
    ///
    /// # Errors
    /// When it was made for another language.
    pub fn check(&self, summary: &Summary) -> Result<()> {
        let (theirs, ours) = (summary.fingerprint(), self.fingerprint());
        if theirs != ours {
            return Err(mismatch(format!(
                "the summary of {:?} is of another language: its fingerprint is {theirs:.12}..., \
                 not {ours:.12}...",
                summary.range
            )));
        }
        let (theirs, ours) = (summary.map.len(), self.canonical.state_count());
        if theirs != ours {
            let range = &summary.range;
            return Err(mismatch(format!(
                "the summary of {range:?} maps {theirs} states, but the language has {ours}"
            )));
        }
        Ok(())
    }

    fn summary(&self, map: &StateMap, range: Range<u64>, length: u64) -> Summary {
        let fingerprint = self.fingerprint().to_owned();
        Summary { fingerprint, range, length, map: self.canonical.encode(map.targets()) }
    }
}

/// As [`Source::file`], but an empty file is a source too.
fn source_of(mut file: &File) -> io::Result<Option<Source<'_>>> {
    let source = Source::file(file)?;
    let is_empty = source.is_none() && file.metadata()?.is_file() && file.read(&mut [0])? == 0;
    Ok(if is_empty { Some(Source::slice(&[])) } else { source })
}

/// Lets `scan` read from `piece`, and fails unless `piece` is exactly as long as `range`.
pub(super) fn read_piece<R: Read, T>(
    piece: R,
    range: &Range<u64>,
    scan: impl FnOnce(&mut io::Take<R>) -> Result<T>,
) -> Result<T> {
    let wanted = range.end - range.start;
    let mut piece = piece.take(wanted);
    let outcome = scan(&mut piece)?;
    io::copy(&mut piece, &mut io::sink())?;
    let given = wanted - piece.limit();
    let given = if given < wanted {
        format!("only {given}")
    } else if io::copy(&mut piece.into_inner().take(1), &mut io::sink())? > 0 {
        "more".to_owned()
    } else {
        return Ok(outcome);
    };
    Err(mismatch(format!("the piece {range:?} has {wanted} bytes, but {given} were given")))
}

fn require_within(range: &Range<u64>, length: u64) -> Result<()> {
    if is_within(range, length) {
        return Ok(());
    }
    Err(mismatch(format!("the range {range:?} is not within an input of {length} bytes")))
}

pub(super) fn mismatch(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Mismatch, message)
}
