//! The choices that a scanner is built with.

use std::fmt;

use super::Scanner;
use super::automata::{Automata, Effort};
use crate::construct::budget::DEFAULT_SIZE_LIMIT;
use crate::{Error, ErrorKind, Kernel, Language, Result};

/// The bytes that one read takes.
pub const BLOCK_SIZE: usize = 256 << 10;

/// Which heads run. The choice never changes a verdict or the place of an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Whichever suits the input, the automata and the number of threads.
    #[default]
    Auto,
    /// The obverse DFA alone, from the first byte, on one thread.
    Forward,
    /// The reverse DFA alone, from the last byte, on one thread.
    Reverse,
    /// Both, until they meet.
    Dual,
    /// Both, while the other threads turn the middle into state maps.
    Speculative,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Mode::Auto => "auto",
            Mode::Forward => "forward",
            Mode::Reverse => "reverse",
            Mode::Dual => "dual",
            Mode::Speculative => "speculative",
        })
    }
}

/// Builds a [`Scanner`] with other choices than the usual ones.
///
/// ```
/// use dual_dfa::{Kernel, Language, Mode, Scanner};
///
/// let builder = Scanner::builder().threads(2).mode(Mode::Dual).kernel(Kernel::Portable);
/// assert!(builder.build(&Language::pattern("(0011)*")?)?.accepts(b"00110011"));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ScannerBuilder {
    pub(crate) threads: usize,
    pub(crate) mode: Mode,
    pub(crate) kernel: Kernel,
    pub(crate) size_limit: usize,
    pub(crate) block_size: usize,
}

impl Default for ScannerBuilder {
    fn default() -> ScannerBuilder {
        ScannerBuilder {
            threads: 0,
            mode: Mode::Auto,
            kernel: Kernel::Auto,
            size_limit: DEFAULT_SIZE_LIMIT,
            block_size: BLOCK_SIZE,
        }
    }
}

impl ScannerBuilder {
    /// The most threads that one scan uses, up to 256. The default, 0, means one for each core.
    pub fn threads(self, threads: usize) -> ScannerBuilder {
        ScannerBuilder { threads, ..self }
    }

    /// Which heads run.
    pub fn mode(self, mode: Mode) -> ScannerBuilder {
        ScannerBuilder { mode, ..self }
    }

    /// Which instructions they may use.
    pub fn kernel(self, kernel: Kernel) -> ScannerBuilder {
        ScannerBuilder { kernel, ..self }
    }

    /// The bytes that each DFA may take while it is built; 16 MiB by default. A language whose
    /// DFAs do not fit is still scanned, more slowly.
    pub fn size_limit(self, size_limit: usize) -> ScannerBuilder {
        ScannerBuilder { size_limit, ..self }
    }

    /// The bytes that a thread reads and scans at a time, at least 1; 256 KiB by default, which
    /// suits the caches of most processors. It never changes a result.
    pub fn block_size(self, block_size: usize) -> ScannerBuilder {
        ScannerBuilder { block_size: block_size.max(1), ..self }
    }

    /// Compiles `language`.
    ///
    /// # Errors
    /// When the pattern passes a limit, or the mode or the kernel that was asked for cannot run.
    pub fn build(&self, language: &Language) -> Result<Scanner> {
        if !self.kernel.is_available() {
            let message = format!("this processor cannot run the {} kernel", self.kernel);
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let automata = Automata::new(language, self.size_limit, self.kernel)?;
        let needs = match self.mode {
            Mode::Auto | Mode::Forward => Ok(()),
            Mode::Reverse => automata.backward(Effort::FULL).map(drop),
            Mode::Dual => automata.tail(Effort::FULL).map(drop),
            Mode::Speculative => automata.head().map(drop),
        };
        let cannot_run = |missing| {
            Error::new(
                ErrorKind::Limit,
                format!("{} mode cannot run: {}", self.mode, automata.error(missing)),
            )
        };
        needs.map_err(cannot_run)?;
        Ok(Scanner::from_parts(self.clone(), automata))
    }
}
