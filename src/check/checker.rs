//! The checker, and the choices that it is built with.

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::compiled::{Compiled, Settings};
use super::criteria::Learnt;
use super::text::FIND_GPU;
use super::{Check, Criteria, Report};
use crate::input::{Conventions, Decompress, Input, Opening};
use crate::{Error, ErrorKind, Result, ScannerBuilder};

/// How many learnt settings are kept compiled.
const KEPT: usize = 64;

/// Compiled [`Criteria`]. Build it once and share it: it is `Send` and `Sync`.
///
/// Where the criteria learn from each input, it compiles once for each setting that is learnt.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::check::{Checker, Found};
///
/// let checker = Checker::new(Language::pattern(r"([0-9]+\n)*")?)?;
/// assert!(checker.check_slice(b"12\r\n34\r\n")?.is_accepted());
///
/// let report = checker.check_reader(&b"12\n3x\n"[..])?;
/// let rejection = report.rejection().unwrap();
/// assert_eq!((rejection.line(), rejection.column()), (2, 2));
/// assert_eq!(rejection.found(), Some(&Found::Character('x')));
/// assert_eq!(rejection.expected(), Some(r"[\n0-9]"));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Debug)]
pub struct Checker {
    criteria: Criteria,
    settings: Settings,
    /// Set when there is nothing to learn.
    fixed: Option<Arc<Compiled>>,
    /// The most recently used last.
    learnt: Mutex<Vec<(Vec<Learnt>, Arc<Compiled>)>>,
}

/// Builds a [`Checker`] with other choices than the usual ones.
///
/// ```
/// use dual_dfa::check::Checker;
/// use dual_dfa::input::Conventions;
/// use dual_dfa::{Language, Scanner};
///
/// let mut conventions = Conventions::default();
/// conventions.encoding = Some("latin1".parse()?);
/// let builder = Checker::builder().scanner(Scanner::builder().threads(1)).conventions(conventions);
/// assert!(builder.build(Language::literal("café"))?.check_slice(b"caf\xE9")?.is_accepted());
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CheckerBuilder(Settings);

impl CheckerBuilder {
    /// The threads, mode, kernel and sizes to scan with.
    pub fn scanner(self, scanner: ScannerBuilder) -> CheckerBuilder {
        CheckerBuilder(Settings { scanner, ..self.0 })
    }

    /// What is known of line ends, marks and encodings.
    pub fn conventions(self, conventions: Conventions) -> CheckerBuilder {
        CheckerBuilder(Settings { conventions, ..self.0 })
    }

    /// Whether a GPU scans whole inputs. That needs the feature `gpu`.
    pub fn gpu(self, uses_gpu: bool) -> CheckerBuilder {
        CheckerBuilder(Settings { uses_gpu, ..self.0 })
    }

    /// Compiles `criteria`, as far as that does not depend on an input.
    ///
    /// # Errors
    /// When a limit is passed, or the mode, kernel or device that was asked for cannot run.
    pub fn build(&self, criteria: impl Into<Criteria>) -> Result<Checker> {
        let (criteria, mut settings) = (criteria.into(), self.0.clone());
        let unsupported = |message: String| Err(Error::new(ErrorKind::Unsupported, message));
        if settings.uses_gpu && FIND_GPU.is_none() {
            return unsupported("this build has no GPU back end: build with --features gpu".into());
        }
        let kernel = settings.scanner.kernel;
        if !kernel.is_available() {
            return unsupported(format!("this processor cannot run the {kernel} kernel"));
        }
        settings.conventions.exact |= criteria.is_exact();
        let mut fixed = None;
        if !criteria.learns() {
            let compiled = Compiled::new(criteria.clone(), &settings)?;
            compiled.prepare()?;
            fixed = Some(Arc::new(compiled));
        }
        Ok(Checker { criteria, settings, fixed, learnt: Mutex::default() })
    }
}

impl Checker {
    /// Compiles `criteria` with the usual choices.
    ///
    /// # Errors
    /// When a limit is passed.
    pub fn new(criteria: impl Into<Criteria>) -> Result<Checker> {
        Checker::builder().build(criteria)
    }

    /// Starts from the usual choices.
    pub fn builder() -> CheckerBuilder {
        CheckerBuilder::default()
    }

    /// Checks a file, which may be an archive, as far as its first fault.
    ///
    /// # Errors
    /// As [`Check::first_fault`], and when the file cannot be opened.
    pub fn check_path(&self, path: impl AsRef<Path>) -> Result<Report> {
        self.open(Input::open(path)?)?.first_fault()
    }

    /// Checks bytes in memory as it would a file that holds them.
    ///
    /// # Errors
    /// As [`Check::first_fault`].
    pub fn check_slice(&self, bytes: &[u8]) -> Result<Report> {
        self.open(Input::from_bytes(bytes))?.first_fault()
    }

    /// Checks what `reader` gives. It may stop reading once the verdict is known.
    ///
    /// # Errors
    /// As [`Check::first_fault`].
    pub fn check_reader(&self, reader: impl Read + Send) -> Result<Report> {
        self.open(Input::from_reader(reader))?.first_fault()
    }

    /// Looks at the start of `input` and learns from it. The [`Check`] then reads the rest.
    ///
    /// # Errors
    /// When the input cannot be read, or its first record passes a limit.
    pub fn open<'a>(&self, mut input: Input<'a>) -> Result<Check<'a>> {
        if self.settings.conventions.exact {
            input = input.decompress(Decompress::ByName);
        }
        if self.criteria.is_table() {
            input = without_refusing_workbooks(input)?;
        }
        let compiled = match &self.fixed {
            Some(compiled) => compiled.clone(),
            None => self.compiled_for(self.learn(&mut input)?)?,
        };
        if self.fixed.is_some() && compiled.layout.is_none() {
            let scanner = compiled.whole()?.scanner();
            input.keep_bytes_meant(|prefix| {
                let mut stream = scanner.stream();
                (stream.feed(prefix), stream.is_accepted())
            })?;
        }
        Ok(Check::new(compiled, input))
    }

    fn learn(&self, input: &mut Input<'_>) -> Result<Criteria> {
        let opening =
            Opening::of(input.peek(Opening::is_known)?, self.settings.conventions.encoding);
        if opening.decode.is_none() {
            return self.criteria.learn(input.peek(|head| !self.criteria.wants_more(head))?);
        }
        let head = input.peek(|head| !self.criteria.wants_more(&opening.text(head)))?;
        self.criteria.learn(&opening.text(head))
    }

    fn compiled_for(&self, criteria: Criteria) -> Result<Arc<Compiled>> {
        let key = criteria.learnt();
        let mut kept = self.learnt.lock().unwrap_or_else(PoisonError::into_inner);
        let compiled = match kept.iter().rposition(|(known, _)| *known == key) {
            Some(index) => kept.remove(index).1,
            None => Arc::new(Compiled::new(criteria, &self.settings)?),
        };
        if kept.len() == KEPT {
            kept.remove(0);
        }
        kept.push((key, compiled.clone()));
        Ok(compiled)
    }
}

/// A workbook is a zip archive, which an input refuses to read. Where a table is wanted, it is a
/// file to be rejected like any other that is no table.
fn without_refusing_workbooks(mut input: Input<'_>) -> Result<Input<'_>> {
    const ZIP: &[u8] = b"PK";
    let Err(refusal) = input.archive() else { return Ok(input) };
    let mut input = input.decompress(Decompress::Never);
    match input.peek(|head| head.len() >= ZIP.len()) {
        Ok(head) if head.starts_with(ZIP) => Ok(input),
        _ => Err(refusal),
    }
}
