//! The way back from decoded text to the input's own bytes and offsets.

use std::borrow::Cow;
use std::ops::Range;

use super::Fault;
use super::records::{BadRecord, Event};
use crate::input::{Encoding, Opening};
use crate::{Error, ErrorKind, Result};

/// Follows the engine's events, to know where in the input each stands.
pub(super) struct Origin {
    pub opening: Opening,
    /// Behind the latest bytes, and where the latest bad record begins. Kept only when decoding.
    offset: u64,
    bad_start: u64,
    /// The start of a character that the latest bytes cut in two.
    begun: Vec<u8>,
}

impl Origin {
    pub fn new(opening: Opening) -> Origin {
        Origin { opening, offset: opening.skip as u64, bad_start: 0, begun: Vec::new() }
    }

    pub fn decodes(&self) -> bool {
        self.opening.decode.is_some()
    }

    /// The offset behind all that was followed, if the text is decoded.
    pub fn end(&self) -> Option<u64> {
        self.decodes().then_some(self.offset)
    }

    pub fn follow(&mut self, event: &Event<'_>) {
        if self.decodes() {
            if matches!(event, Event::BadBytes(run) if run.records().len() > 0) {
                self.bad_start = self.offset;
            }
            self.offset += self.opening.length_in_input(bytes_of(event));
        }
    }

    /// The place and the faults of the record that was followed last, in the input's own bytes.
    pub fn place<'a>(&self, record: &BadRecord<'a>) -> (Range<u64>, Cow<'a, [Fault]>) {
        if !self.decodes() {
            return (record.range.clone(), record.faults.into());
        }
        let length = |text: &[u8]| self.opening.length_in_input(text);
        let start =
            if is_whole(record) { self.offset - length(record.text) } else { self.bad_start };
        let mut faults = record.faults.to_vec();
        for fault in &mut faults {
            fault.offset = start + length(&record.text[..fault.at.min(record.text.len())]);
        }
        (start..self.offset, faults.into())
    }

    /// The bytes that the next `text` was decoded from.
    pub fn restore<'a>(&mut self, text: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        let Some(encoding) = self.opening.decode else { return Ok(text.into()) };
        let mut text = [&self.begun, text].concat();
        let whole = text.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        self.begun = text.split_off(whole);
        let text = String::from_utf8_lossy(&text);
        if encoding.is_utf16() {
            let is_little = encoding == Encoding::UTF_16LE;
            let order = if is_little { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(order).collect());
        }
        let standard = encoding_rs::Encoding::for_label(encoding.to_string().as_bytes());
        match standard.map(|standard| standard.encode(&text)) {
            Some((bytes, _, false)) => Ok(bytes.into_owned().into()),
            _ => {
                let message = format!(
                    "a character cannot be written back in {encoding}; convert the input to UTF-8"
                );
                Err(Error::new(ErrorKind::Unsupported, message))
            }
        }
    }
}

/// The bytes of the input that an event passes.
pub(super) fn bytes_of<'a>(event: &Event<'a>) -> &'a [u8] {
    match event {
        Event::Head(bytes) | Event::Skipped(bytes) => bytes,
        Event::Sound(run) | Event::BadBytes(run) => run.bytes,
        Event::Bad(_) | Event::Pause => &[],
    }
}

/// Whether the record's text is all of it.
pub(super) fn is_whole(record: &BadRecord<'_>) -> bool {
    record.text.len() as u64 == record.range.end - record.range.start
}
