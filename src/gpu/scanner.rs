//! Verdicts from the device's state maps.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::iter;
use std::path::Path;

use super::device::failed;
use super::job::{Job, Table};
use crate::input::Source;
use crate::scan::Request;
use crate::{Error, Result, Scanner, StateMap, Stream, Verdict};

/// The batches that one scan keeps on the device.
const JOBS_AHEAD: usize = 3;

/// A [`Scanner`] whose verdicts come from a GPU. Clones are cheap.
///
/// Each method gives what the scanner's method of the same name gives, or an error if the device
/// fails. The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct GpuScanner {
    scanner: Scanner,
    table: Table,
    batch_len: usize,
}

impl GpuScanner {
    /// The bytes to gather from a reader for each [`GpuScanner::feed`]: several batches.
    pub(crate) const GATHER_LEN: usize = 64 << 20;

    /// Finds a device, and sends it the scanner's obverse DFA.
    ///
    /// # Errors
    /// When there is no adapter, or when the obverse DFA does not fit the scanner's size limit or
    /// has more than [`MAX_STATES`](super::MAX_STATES) states.
    pub fn new(scanner: &Scanner) -> Result<GpuScanner> {
        let table = Table::new(scanner.obverse()?)?;
        Ok(GpuScanner { scanner: scanner.clone(), batch_len: table.max_batch_len(), table })
    }

    /// Sends at most this many bytes to the device at a time. Smaller batches keep an automaton
    /// whose states never merge within the system's time limit for one task.
    #[must_use]
    pub fn batch_size(self, bytes: usize) -> GpuScanner {
        GpuScanner { batch_len: bytes.clamp(1, self.table.max_batch_len()), ..self }
    }

    /// The name of the device, and of the interface through which it is used.
    pub fn adapter(&self) -> &str {
        &self.table.gpu.name
    }

    /// The verdict on a word in memory.
    ///
    /// # Errors
    /// When the device fails.
    pub fn scan(&self, word: &[u8]) -> Result<Verdict> {
        self.scan_source(Source::slice(word), Request::default())
    }

    /// The verdict on a file's exact bytes.
    ///
    /// # Errors
    /// When the file cannot be read, or the device fails.
    pub fn scan_file(&self, path: impl AsRef<Path>) -> Result<Verdict> {
        let file = File::open(path)?;
        match Source::file(&file)? {
            Some(source) => self.scan_source(source, Request::default()),
            None => self.scan_reader(&file),
        }
    }

    /// The verdict on what `reader` gives. It is read in steps of 64 MiB.
    ///
    /// # Errors
    /// When reading fails before the first error, or the device fails.
    pub fn scan_reader(&self, mut reader: impl Read) -> Result<Verdict> {
        let (mut head, mut bytes) = (self.scanner.stream(), Vec::new());
        loop {
            bytes.clear();
            let read = reader.by_ref().take(Self::GATHER_LEN as u64).read_to_end(&mut bytes);
            // The bytes before a failure to read may hold the first error.
            if !self.feed(&mut head, &bytes)? || read? < Self::GATHER_LEN {
                return Ok(head.verdict());
            }
        }
    }

    /// Where `chunk` takes each state of the obverse.
    ///
    /// # Errors
    /// When the device fails.
    pub fn state_map(&self, chunk: &[u8]) -> Result<StateMap> {
        let identity = self.scanner.state_map_from(self.scanner.obverse()?.states().collect());
        self.state_maps(Source::slice(chunk), None).try_fold(identity, |map, next| map.then(&next?))
    }

    pub(crate) fn scan_source(&self, source: Source<'_>, request: Request<'_>) -> Result<Verdict> {
        let dfa = self.scanner.obverse()?;
        let mut state = dfa.start();
        for map in self.state_maps(source, request.progress) {
            state = map?.apply(state);
            if dfa.dfa().is_sink(state) {
                break;
            }
        }
        if dfa.is_final(state) {
            let mut head = self.scanner.stream();
            head.skip(source.len(), state);
            return Ok(head.verdict());
        }
        let report = self.scanner.scan_source(source, Request { progress: None, ..request })?;
        if report.is_accepted() { Err(disagreement()) } else { Ok(report) }
    }

    /// As [`Stream::feed`]. The processor reads only the batch in which `head` dies.
    pub(crate) fn feed(&self, head: &mut Stream, bytes: &[u8]) -> Result<bool> {
        let dfa = self.scanner.obverse()?;
        let mut state = head.state().expect("a head runs on the obverse DFA if there is one");
        let maps = self.state_maps(Source::slice(bytes), None);
        for (batch, map) in bytes.chunks(self.batch_len).zip(maps) {
            state = map?.apply(state);
            if dfa.is_dead(state) {
                return if head.feed(batch) { Err(disagreement()) } else { Ok(false) };
            }
            head.skip(batch.len() as u64, state);
        }
        Ok(!dfa.is_dead(state))
    }

    /// The map of each batch of `source` in turn, with the next ones already on their way.
    fn state_maps<'a>(
        &'a self,
        source: Source<'a>,
        progress: Option<&'a (dyn Fn(u64) + Sync)>,
    ) -> impl Iterator<Item = Result<StateMap>> + 'a {
        let mut buffer: Vec<u8> = Vec::new();
        let mut unsent = (0..source.len()).step_by(self.batch_len).map(move |start| {
            let end = source.len().min(start + self.batch_len as u64);
            let job = self.table.submit(source.read(start..end, &mut buffer)?);
            progress.inspect(|progress| progress(end - start));
            job
        });
        let mut jobs: VecDeque<Result<Job>> = VecDeque::new();
        iter::from_fn(move || {
            jobs.extend(unsent.by_ref().take(JOBS_AHEAD - jobs.len()));
            let targets = jobs.pop_front()?.and_then(Job::targets);
            Some(targets.map(|targets| self.scanner.state_map_from(targets)))
        })
    }
}

fn disagreement() -> Error {
    failed("it rejected bytes in which the processor finds no error; did the input change?")
}
