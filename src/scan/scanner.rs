//! The compiled language and its entry points, on the plain loop.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::Source;
use crate::automaton::{ByteDfa, ReverseDfa, StateId};
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use crate::construct::{compile::Formula, reverse::reverse_bytes};
use crate::{Error, ErrorKind, Kernel, Language, Result};

/// The bytes that one read takes.
pub const BLOCK_SIZE: usize = 256 << 10;

/// Which heads run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    #[default]
    Auto,
    Forward,
    Reverse,
    Dual,
    Speculative,
}

/// How a [`Scanner`] is built and run.
#[derive(Clone, Debug)]
pub struct ScannerBuilder {
    threads: usize,
    mode: Mode,
    kernel: Kernel,
    size_limit: usize,
    block_size: usize,
}

impl ScannerBuilder {
    /// 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }
    pub fn size_limit(self, size_limit: usize) -> Self {
        Self { size_limit, ..self }
    }
    /// For tests: small blocks make short words cross many edges, on many threads.
    #[doc(hidden)]
    pub fn block_size(self, block_size: usize) -> Self {
        Self { block_size, ..self }
    }

    /// Fails when a forced mode or kernel cannot run, or a limit on the pattern is passed.
    pub fn build(&self, language: &Language) -> Result<Scanner> {
        let formula = Formula::new(language, self.size_limit)?;
        let dfa = formula.determinize(Budget::new(self.size_limit));
        let dfa = Arc::new(dfa.map_err(|over| over.naming("the obverse DFA"))?);
        Ok(Scanner { settings: self.clone(), dfa, reverse: Arc::default() })
    }
}

/// What a scan of a [`Source`] is asked for.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// Stop at the first proof. A rejection then has no offset and no valid suffix.
    pub verdict_only: bool,
    /// Called from any thread with the number of bytes just read.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

/// A compiled language. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Scanner {
    settings: ScannerBuilder,
    dfa: Arc<ByteDfa>,
    reverse: Arc<OnceLock<ReverseDfa>>,
}

impl Scanner {
    pub fn builder() -> ScannerBuilder {
        ScannerBuilder {
            threads: 0,
            mode: Mode::Auto,
            kernel: Kernel::Auto,
            size_limit: DEFAULT_SIZE_LIMIT,
            block_size: BLOCK_SIZE,
        }
    }
    pub fn new(language: &Language) -> Result<Scanner> {
        Scanner::builder().build(language)
    }
    pub fn from_pattern(pattern: &str) -> Result<Scanner> {
        Scanner::new(&Language::pattern(pattern)?)
    }

    /// The minimal DFA, in canonical numbering. An error when it does not fit the size limit;
    /// such a scanner still scans, from the tail or lazily.
    pub fn obverse(&self) -> Result<&ByteDfa> {
        Ok(&self.dfa)
    }

    /// Built on first use. An error when it does not fit the size limit.
    pub fn reverse(&self) -> Result<&ReverseDfa> {
        let built = reverse_bytes(&self.dfa, Budget::new(self.settings.size_limit));
        let built = built.map_err(|over| over.naming("the reverse DFA"))?;
        Ok(self.reverse.get_or_init(|| built))
    }

    /// The number of threads to use, at least 1.
    #[doc(hidden)]
    pub fn threads(&self) -> usize {
        match self.settings.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.min(256),
        }
    }
    #[doc(hidden)]
    pub fn kernel(&self) -> Kernel {
        self.settings.kernel
    }
    #[doc(hidden)]
    pub fn mode(&self) -> Mode {
        self.settings.mode
    }
    #[doc(hidden)]
    pub fn block_size(&self) -> usize {
        self.settings.block_size
    }
    #[doc(hidden)]
    pub fn size_limit(&self) -> usize {
        self.settings.size_limit
    }

    /// Runs `job(0)` on this thread and `job(1..count)` on others, all at the same time.
    #[doc(hidden)]
    pub fn on_threads(&self, count: usize, job: impl Fn(usize) + Sync) -> Result<()> {
        std::thread::scope(|scope| {
            let job = &job;
            (1..count).for_each(|index| drop(scope.spawn(move || job(index))));
            job(0);
        });
        Ok(())
    }

    pub fn accepts(&self, word: &[u8]) -> bool {
        self.dfa.is_final(self.dfa.run(self.dfa.start(), word))
    }
    pub fn accepts_file(&self, path: impl AsRef<Path>) -> Result<bool> {
        Ok(self.scan_file(path)?.is_accepted())
    }
    pub fn scan(&self, word: &[u8]) -> Verdict {
        let mut stream = self.stream();
        stream.feed(word);
        let mut verdict = Verdict { bytes: Some(word.len() as u64), ..stream.verdict() };
        if !verdict.accepted
            && let Ok(reverse) = self.reverse()
        {
            let mut state = reverse.start();
            let sound = word.iter().rev().take_while(|&&byte| {
                state = reverse.next(state, byte);
                !reverse.is_dead(state)
            });
            verdict.valid_suffix = Some(sound.count() as u64);
            verdict.before_error = Some(self.stream());
        }
        verdict
    }
    pub fn scan_file(&self, path: impl AsRef<Path>) -> Result<Verdict> {
        let file = File::open(path)?;
        match Source::file(&file)? {
            Some(source) => self.scan_source(source, Request::default()),
            None => self.scan_reader(&file),
        }
    }
    pub fn scan_reader(&self, mut reader: impl Read) -> Result<Verdict> {
        let mut stream = self.stream();
        io::copy(&mut reader, &mut stream)?;
        Ok(stream.verdict())
    }
    #[doc(hidden)]
    pub fn scan_source(&self, source: Source<'_>, request: Request<'_>) -> Result<Verdict> {
        request.progress.inspect(|progress| progress(source.len()));
        Ok(self.scan(source.read(0..source.len(), &mut Vec::new())?))
    }

    /// A head at the start of a word that arrives in pieces.
    pub fn stream(&self) -> Stream {
        Stream { dfa: self.dfa.clone(), state: self.dfa.start(), position: 0 }
    }

    /// Where `chunk` takes each state of the obverse. An error when there is no obverse DFA.
    pub fn state_map(&self, chunk: &[u8]) -> Result<StateMap> {
        Ok(StateMap::from_targets(
            self.dfa.states().map(|state| self.dfa.run(state, chunk)).collect(),
        ))
    }
    /// As `state_map`, on every thread.
    #[doc(hidden)]
    pub fn state_map_of_source(&self, source: Source<'_>) -> Result<StateMap> {
        self.state_map(source.read(0..source.len(), &mut Vec::new())?)
    }
    /// As `state_map`, for all that `reader` gives. Also returns the number of bytes.
    #[doc(hidden)]
    pub fn state_map_of_reader(&self, mut reader: impl Read) -> Result<(StateMap, u64)> {
        let mut bytes: Vec<u8> = Vec::new();
        reader.read_to_end(&mut bytes)?;
        Ok((self.state_map(&bytes)?, bytes.len() as u64))
    }
}

/// A head that is fed a word piece by piece. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Stream {
    dfa: Arc<ByteDfa>,
    state: StateId,
    position: u64,
}

impl Stream {
    /// Reads on. Returns false once no accepted word begins with what was fed.
    pub fn feed(&mut self, bytes: &[u8]) -> bool {
        for &byte in bytes {
            self.state = self.dfa.next(self.state, byte);
            if self.dfa.is_dead(self.state) {
                break;
            }
            self.position += 1;
        }
        !self.dfa.is_dead(self.state)
    }
    /// The length of the longest prefix of what was fed with which some accepted word begins.
    pub fn position(&self) -> u64 {
        self.position
    }
    /// Whether what was fed is an accepted word.
    pub fn is_accepted(&self) -> bool {
        self.dfa.is_final(self.state)
    }
    /// Whether no further bytes can change `is_accepted`.
    pub fn is_decided(&self) -> bool {
        self.dfa.dfa().is_sink(self.state)
    }
    /// The obverse state; `None` in a lazy scan.
    #[doc(hidden)]
    pub fn state(&self) -> Option<StateId> {
        Some(self.state)
    }
    /// The verdict if the word ends here.
    #[doc(hidden)]
    pub fn verdict(&self) -> Verdict {
        let accepted = self.is_accepted();
        let bytes = (!self.dfa.is_dead(self.state)).then_some(self.position);
        Verdict {
            accepted,
            bytes,
            offset: (!accepted).then_some(self.position),
            valid_suffix: None,
            before_error: None,
        }
    }
}

impl io::Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.feed(bytes);
        Ok(bytes.len())
    }
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The outcome of a scan.
#[derive(Clone, Debug)]
pub struct Verdict {
    accepted: bool,
    bytes: Option<u64>,
    offset: Option<u64>,
    valid_suffix: Option<u64>,
    before_error: Option<Stream>,
}

impl Verdict {
    pub fn is_accepted(&self) -> bool {
        self.accepted
    }
    /// The input's length, unless it is a reader that was not read to its end.
    pub fn bytes(&self) -> Option<u64> {
        self.bytes
    }
    /// For a rejection, the length of the longest prefix with which some accepted word begins.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }
    /// For a rejection, the length of the longest suffix with which some accepted word ends.
    pub fn valid_suffix(&self) -> Option<u64> {
        self.valid_suffix
    }
    /// For a rejected slice or source: a head that stands at the start, or at least 4 bytes and
    /// at most some megabytes before `offset`.
    #[doc(hidden)]
    pub fn before_error(&self) -> Option<Stream> {
        self.before_error.clone()
    }
    /// Lines for `--stats`: the plan and why, the sizes, the kernels, where the heads met.
    #[doc(hidden)]
    pub fn stats(&self) -> impl fmt::Display + '_ {
        "plan: forward\n"
    }
}

/// Where a chunk takes each state of the obverse DFA.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateMap(Vec<StateId>);

impl StateMap {
    /// # Panics
    /// When a target is not less than the number of targets.
    #[doc(hidden)]
    pub fn from_targets(targets: Vec<StateId>) -> StateMap {
        assert!(targets.iter().all(|state| state.index() < targets.len()));
        StateMap(targets)
    }
    #[doc(hidden)]
    pub fn targets(&self) -> &[StateId] {
        &self.0
    }
    pub fn apply(&self, state: StateId) -> StateId {
        self.0[state.index()]
    }
    /// The map of this chunk followed by `next`'s.
    pub fn then(&self, next: &StateMap) -> Result<StateMap> {
        if self.0.len() != next.0.len() {
            return Err(Error::new(
                ErrorKind::Mismatch,
                "the state maps belong to different languages",
            ));
        }
        Ok(StateMap(self.0.iter().map(|&state| next.apply(state)).collect()))
    }
}
