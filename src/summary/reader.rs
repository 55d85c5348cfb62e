//! Files of summaries, one a line.

use std::io::{BufRead, BufReader};

use super::{Summarizer, Summary};
use crate::input::{Encoding, Input, Opening};
use crate::{Error, ErrorKind, Result};

/// A line may have this many bytes, and [`BYTES_A_STATE`] more for each state. That is about twice
/// what is written, so that a JSON tool may put in spaces.
const LINE_BYTES: usize = 1 << 20;
const BYTES_A_STATE: usize = 16;

impl Summarizer {
    /// The summaries in a file that has one on each line. Blank lines are skipped, and the text may
    /// have been saved as UTF-16.
    ///
    /// ```
    /// use dual_dfa::{Scanner, input::Input, summary::Summarizer};
    ///
    /// let summarizer = Summarizer::new(&Scanner::from_pattern("a*")?)?;
    /// let summary = summarizer.summarize(&b"aa"[..], 0..2, 2)?;
    /// let file = format!("{summary}\r\n\r\n");
    /// assert_eq!(summarizer.read(Input::from_bytes(file.as_bytes()))?, [summary]);
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When reading fails, or a line is damaged, is of another language, or is longer than 1 MiB
    /// and 16 bytes for each state. The message of a bad line begins with `line N: `.
    pub fn read(&self, mut input: Input<'_>) -> Result<Vec<Summary>> {
        let first = input.peek(|first| first.len() >= 4)?;
        let opening = Opening::of(first, unmarked_utf16(first));
        input.decode(opening)?;

        let limit = LINE_BYTES + BYTES_A_STATE * self.canonical.state_count();
        let mut lines = Lines { text: BufReader::new(input), limit, follows_cr: false };
        let mut summaries: Vec<Summary> = Vec::new();
        for number in 1_u64.. {
            let Some(line) = lines.next()? else { break };
            let summary = self.parse(&line, limit);
            let placed = |error: Error| Error::new(error.kind(), format!("line {number}: {error}"));
            summaries.extend(summary.map_err(placed)?);
        }
        Ok(summaries)
    }

    /// `None` for a blank line.
    fn parse(&self, line: &[u8], limit: usize) -> Result<Option<Summary>> {
        if line.len() > limit {
            let message = format!(
                "it is longer than {limit} bytes, the limit for a summary of this language"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        // Bytes that are not text are damage like any other. Joined files have several marks.
        let line = String::from_utf8_lossy(line);
        let line = line.trim_start_matches('\u{feff}').trim();
        if line.is_empty() {
            return Ok(None);
        }
        let summary: Summary = line.parse()?;
        self.check(&summary)?;
        Ok(Some(summary))
    }
}

/// A summary is ASCII, so in UTF-16 half of its first character is zero.
fn unmarked_utf16(first: &[u8]) -> Option<Encoding> {
    match first {
        [1..=0x7F, 0, ..] => Some(Encoding::UTF_16LE),
        [0, 1..=0x7F, ..] => Some(Encoding::UTF_16BE),
        _ => None,
    }
}

/// Lines that end in LF, CR LF or CR.
struct Lines<R> {
    text: R,
    limit: usize,
    follows_cr: bool,
}

impl<R: BufRead> Lines<R> {
    /// The next line without its end, or else enough of it to be longer than the limit.
    fn next(&mut self) -> Result<Option<Vec<u8>>> {
        if self.follows_cr && self.text.fill_buf()?.starts_with(b"\n") {
            self.text.consume(1);
        }
        let mut line: Vec<u8> = Vec::new();
        while line.len() <= self.limit {
            let bytes = self.text.fill_buf()?;
            if bytes.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            let end = memchr::memchr2(b'\r', b'\n', bytes);
            let len = end.unwrap_or(bytes.len());
            line.extend(&bytes[..len]);
            self.follows_cr = end.is_some_and(|end| bytes[end] == b'\r');
            self.text.consume(len + usize::from(end.is_some()));
            if end.is_some() {
                break;
            }
        }
        Ok(Some(line))
    }
}
