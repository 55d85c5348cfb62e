//! What a scan of text is asked for, and what runs it.

use crate::input::Source;
use crate::preset::Preset;
use crate::scan::Request;
use crate::{Result, Scanner, Stream, Verdict};

/// What a scan of text is asked for.
#[derive(Clone, Copy, Default)]
pub struct Job<'a> {
    pub request: Request<'a>,
    /// The preset that the language is, to put a rejection in its terms.
    pub preset: Option<&'a Preset>,
    /// Read a reader to its end even when the verdict is known: it may yet prove corrupt.
    pub to_end: bool,
    /// What does the bulk of the work in place of the processor.
    pub device: Option<&'a dyn Device>,
}

/// Something that gives the same results as the processor's [`Scanner`] and [`Stream`].
pub trait Device {
    fn scan(&self, scanner: &Scanner, source: Source<'_>, request: Request<'_>) -> Result<Verdict>;

    /// `stream` is of the language itself, never of the scanner that reads CR LF.
    fn feed(&self, stream: &mut Stream, bytes: &[u8]) -> Result<bool>;

    /// The bytes to gather before each call of [`Device::feed`].
    fn batch_size(&self) -> usize;
}

impl Job<'_> {
    pub(super) fn scan(&self, scanner: &Scanner, source: Source<'_>) -> Result<Verdict> {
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

    pub(super) fn needs_trail(&self) -> bool {
        self.preset.is_some_and(Preset::needs_trail)
    }
}
