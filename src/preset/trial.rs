//! Trying a format on a sample, to see whether a setting helps before it is advised.

use super::fault::Fault;
use super::format::{Format, Frame};

/// How a format fares on a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Trial {
    /// The number of sound records, with the header.
    pub sound: u64,
    pub bad: u64,
}

impl Trial {
    /// Reads an input's start, with its preamble. A record that is cut short counts only if
    /// `is_last`. Keys are not compared.
    pub fn of_head(format: &dyn Format, text: &[u8], is_last: bool) -> Trial {
        let Some(preamble) = format.preamble(text, is_last) else { return Trial::default() };
        let mut trial = Trial::of_records(format, &text[preamble.len..], is_last);
        if !preamble.faults.is_empty() {
            trial.bad += 1;
        } else if preamble.header.is_some() {
            trial.sound += 1;
        }
        trial
    }

    /// Reads a text that begins with an ordinary record.
    pub fn of_records(format: &dyn Format, mut text: &[u8], is_last: bool) -> Trial {
        let mut trial = Trial::default();
        let mut faults: Vec<Fault> = Vec::new();
        let (mut blanks, mut is_in_broken) = (0, false);
        while !text.is_empty() {
            let frame = format.frame(text, is_last);
            let line = || memchr::memchr(format.line_end(), text).map_or(text.len(), |at| at + 1);
            if frame != Frame::Unknown && is_in_broken && !format.resumes(frame) {
                text = &text[line()..];
                continue;
            }
            is_in_broken = frame == Frame::Broken;
            let len = match frame {
                Frame::Unknown => break,
                Frame::Blank(len) => {
                    blanks += 1;
                    text = &text[len..];
                    continue;
                }
                Frame::Skipped(len) => len,
                Frame::Broken => {
                    trial.bad += 1;
                    line()
                }
                Frame::Sound(len) => {
                    faults.clear();
                    format.judge(&text[..len], &mut faults);
                    *(if faults.is_empty() { &mut trial.sound } else { &mut trial.bad }) += 1;
                    len
                }
            };
            trial.bad += std::mem::take(&mut blanks);
            text = &text[len..];
        }
        trial
    }

    /// Whether most records are sound here, and more of them than in `other`.
    pub fn beats(self, other: Trial) -> bool {
        self.sound > self.bad && self.sound > other.sound
    }
}
