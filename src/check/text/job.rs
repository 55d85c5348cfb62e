//! What a scan of text is asked for, and what runs it.

use std::fmt::Debug;

use crate::input::Source;
use crate::scan::Request;
use crate::{Result, Scanner, Stream, Verdict};

/// What a scan of text is asked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Job<'a> {
    pub request: Request<'a>,
    /// Read a reader to its end even when the verdict is known: it may yet prove corrupt.
    pub to_end: bool,
    /// What does the bulk of the work in place of the processor.
    pub device: Option<&'a dyn Device>,
}

/// Something that gives the same results as the processor's [`Scanner`] and [`Stream`].
pub(crate) trait Device: Debug + Send + Sync {
    fn name(&self) -> &str;

    fn scan(&self, scanner: &Scanner, source: Source<'_>, request: Request<'_>) -> Result<Verdict>;

    /// `stream` is of the language itself, never of the scanner that reads CR LF.
    fn feed(&self, stream: &mut Stream, bytes: &[u8]) -> Result<bool>;

    /// The bytes to gather before each call of [`Device::feed`].
    fn batch_size(&self) -> usize;
}

impl Job<'_> {
    pub fn scan(&self, scanner: &Scanner, source: Source<'_>) -> Result<Verdict> {
        match self.device {
            Some(device) => device.scan(scanner, source, self.request),
            None => scanner.scan_source(source, self.request),
        }
    }

    pub(super) fn feed(&self, stream: &mut Stream, bytes: &[u8]) -> Result<bool> {
        match self.device {
            Some(device) => device.feed(stream, bytes),
            None => Ok(stream.feed(bytes)),
        }
    }
}

/// Finds a GPU that can run a scanner's obverse DFA.
pub(crate) type FindGpu = fn(&Scanner) -> Result<Box<dyn Device>>;

/// Absent in a build without the feature.
#[cfg(not(feature = "gpu"))]
pub(crate) const FIND_GPU: Option<FindGpu> = None;

#[cfg(feature = "gpu")]
pub(crate) const FIND_GPU: Option<FindGpu> =
    Some(|scanner| Ok(Box::new(crate::gpu::GpuScanner::new(scanner)?)));

#[cfg(feature = "gpu")]
impl Device for crate::gpu::GpuScanner {
    fn name(&self) -> &str {
        self.adapter()
    }

    fn scan(&self, scanner: &Scanner, source: Source<'_>, request: Request<'_>) -> Result<Verdict> {
        Self::new(scanner)?.scan_source(source, request)
    }

    fn feed(&self, stream: &mut Stream, bytes: &[u8]) -> Result<bool> {
        Self::feed(self, stream, bytes)
    }

    fn batch_size(&self) -> usize {
        Self::GATHER_LEN
    }
}
