//! The compiled language and its entry points.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::automata::{Automata, Effort};
use super::blocks::read_blocks;
use super::plan::Scan;
use super::stats::{Plan, Why};
use super::{Mode, Request, ScannerBuilder, Stream, Verdict};
use crate::automaton::{ByteDfa, ReverseDfa};
use crate::construct::compile::Formula;
use crate::input::Source;
use crate::kernel::Runner;
use crate::{Error, ErrorKind, Kernel, Language, Result, threads};

const VERDICT_ONLY: Request<'static> = Request { verdict_only: true, progress: None };

/// A compiled language. Build it once and share it: it is `Send` and `Sync`, and clones are cheap.
///
/// A scanner takes its input byte for byte, with no rule for line ends or encodings.
///
/// ```
/// use dual_dfa::Scanner;
///
/// let scanner = Scanner::from_pattern("(a+b+(c|d)+)+")?;
/// assert!(scanner.accepts(b"aabcdabd"));
/// assert_eq!(scanner.scan(b"aabcbd").offset(), Some(4));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Scanner(Arc<Inner>);

struct Inner {
    settings: ScannerBuilder,
    automata: Automata,
}

impl Scanner {
    /// Compiles `language` with the usual choices.
    ///
    /// # Errors
    /// When a pattern passes a limit. A language whose DFAs are too large is no error.
    pub fn new(language: &Language) -> Result<Scanner> {
        Scanner::builder().build(language)
    }

    /// Compiles [`Language::pattern`] with the usual choices.
    ///
    /// # Errors
    /// When the pattern is malformed, or passes a limit.
    pub fn from_pattern(pattern: &str) -> Result<Scanner> {
        Scanner::new(&Language::pattern(pattern)?)
    }

    /// Starts from the usual choices.
    pub fn builder() -> ScannerBuilder {
        ScannerBuilder::default()
    }

    /// Whether `word` is in the language. It stops at the first proof, from either end.
    ///
    /// In the default mode, a word under 2 MiB starts no thread, and one of up to 4 KiB
    /// allocates nothing unless the obverse DFA was too large to build.
    #[inline]
    pub fn accepts(&self, word: &[u8]) -> bool {
        match self.head_alone(word) {
            Some(runner) => runner.dfa().is_final(runner.advance(runner.dfa().start(), word)),
            None => self.accepts_by_plan(word),
        }
    }

    /// As [`accepts`](Self::accepts), but a rejection says where the word goes wrong.
    pub fn scan(&self, word: &[u8]) -> Verdict {
        if self.head_alone(word).is_some() && self.accepts(word) {
            let len = word.len() as u64;
            return Verdict::new(
                self,
                Plan::alone(Mode::Forward, Why::ShortInput, len),
                true,
                Some(len),
            );
        }
        self.scan_slice(word, Request::default())
    }

    /// Whether the file's content is in the language. It stops at the first proof, from either end.
    ///
    /// ```
    /// let scanner = dual_dfa::Scanner::from_pattern("(?s).*")?; // any UTF-8
    /// assert!(scanner.accepts_file("Cargo.toml")?);
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`scan_file`](Self::scan_file).
    pub fn accepts_file(&self, path: impl AsRef<Path>) -> Result<bool> {
        Ok(self.scan_path(path.as_ref(), VERDICT_ONLY)?.is_accepted())
    }

    /// Scans a file of any size in constant memory. A file that grows meanwhile is scanned up to
    /// its old end. A pipe is read as a reader is.
    ///
    /// ```
    /// let scanner = dual_dfa::Scanner::from_pattern("[0-9]*")?;
    /// assert_eq!(scanner.scan_file("Cargo.toml")?.offset(), Some(0));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the file cannot be read, or shrinks meanwhile.
    pub fn scan_file(&self, path: impl AsRef<Path>) -> Result<Verdict> {
        self.scan_path(path.as_ref(), Request::default())
    }

    /// Scans what `reader` gives, with the head alone, until the verdict is known.
    ///
    /// ```
    /// let scanner = dual_dfa::Scanner::from_pattern("a*")?;
    /// let endless = std::io::repeat(b'b');
    /// assert!(!scanner.scan_reader(endless)?.is_accepted());
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When reading fails, and in a mode that needs the tail.
    pub fn scan_reader(&self, reader: impl Read) -> Result<Verdict> {
        if !matches!(self.mode(), Mode::Auto | Mode::Forward) {
            let message =
                format!("{} mode cannot run: the input can only be read in order", self.mode());
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let mut stream = self.stream();
        let has_ended = read_blocks(reader, self.block_size(), |bytes| {
            stream.feed(bytes) && !stream.is_decided()
        })?;
        let mut verdict = stream.verdict();
        verdict.bytes = verdict.bytes.filter(|_| has_ended);
        Ok(verdict)
    }

    /// A head at the start of a word that arrives in pieces.
    pub fn stream(&self) -> Stream {
        Stream::new(self)
    }

    /// The minimal DFA of the language.
    ///
    /// # Errors
    /// When it does not fit the size limit. Such a scanner still scans, from the tail or lazily.
    pub fn obverse(&self) -> Result<&ByteDfa> {
        Ok(self.head()?.dfa())
    }

    /// The reverse of [`obverse`](Self::obverse), built on first use.
    ///
    /// # Errors
    /// When either does not fit the size limit.
    pub fn reverse(&self) -> Result<&ReverseDfa> {
        let tail = self.automata().tail(Effort::FULL);
        Ok(&tail.map_err(|missing| self.automata().error(missing))?.reverse)
    }

    pub(crate) fn scan_source(&self, source: Source<'_>, request: Request<'_>) -> Result<Verdict> {
        Scan { scanner: self, source, request }.run()
    }

    /// The number of threads to use, at least 1.
    pub(crate) fn threads(&self) -> usize {
        threads::resolve(self.0.settings.threads)
    }

    pub(crate) fn kernel(&self) -> Kernel {
        self.0.settings.kernel
    }

    #[inline]
    pub(crate) fn mode(&self) -> Mode {
        self.0.settings.mode
    }

    #[inline]
    pub(crate) fn block_size(&self) -> usize {
        self.0.settings.block_size
    }

    pub(crate) fn size_limit(&self) -> usize {
        self.0.settings.size_limit
    }

    pub(crate) fn formula(&self) -> &Formula {
        self.automata().formula()
    }

    pub(super) fn from_parts(settings: ScannerBuilder, automata: Automata) -> Scanner {
        Scanner(Arc::new(Inner { settings, automata }))
    }

    #[inline]
    pub(super) fn automata(&self) -> &Automata {
        &self.0.automata
    }

    pub(super) fn head(&self) -> Result<&Runner> {
        self.automata().head().map_err(|missing| self.automata().error(missing))
    }

    /// The obverse DFA, if `word` needs no plan.
    #[inline]
    fn head_alone(&self, word: &[u8]) -> Option<&Runner> {
        let needs_no_plan = matches!(self.mode(), Mode::Auto | Mode::Forward)
            && !Scan::is_long(self, word.len() as u64);
        self.automata().head().ok().filter(|_| needs_no_plan)
    }

    /// Out of line, so that a short word does not pay for a verdict's stack frame.
    #[inline(never)]
    fn accepts_by_plan(&self, word: &[u8]) -> bool {
        self.scan_slice(word, VERDICT_ONLY).is_accepted()
    }

    fn scan_slice(&self, word: &[u8], request: Request<'_>) -> Verdict {
        self.scan_source(Source::slice(word), request).expect("a slice can always be read")
    }

    fn scan_path(&self, path: &Path, request: Request<'_>) -> Result<Verdict> {
        let file = File::open(path)?;
        match Source::file(&file)? {
            Some(source) => self.scan_source(source, request),
            None if self.mode() == Mode::Auto || !file.metadata()?.is_file() => {
                self.scan_reader(&file)
            }
            // The file is empty or does not know its size. A forced mode needs all of it.
            None => Ok(self.scan_slice(&std::fs::read(path)?, request)),
        }
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.obverse().ok().map(ByteDfa::state_count);
        f.debug_struct("Scanner")
            .field("states", &states)
            .field("settings", &self.0.settings)
            .finish()
    }
}
