//! A rejection in the format's own terms.
//!
//! The automaton's state at the error knows the column, and whether a quote is open. Asking which
//! bytes could follow there reads that out, however the states are numbered and in a lazy scan
//! too. So nothing before the error is parsed again, and nothing after the end of its record.

use std::io::{self, BufReader, Read};

use super::{Delimited, QUOTE, Trail, count, record};

/// The place where an input was rejected: the end of its longest sound prefix.
pub struct Rejection<'a> {
    /// Its line, counted from 1.
    pub line: u64,
    /// The trail of the sound prefix.
    pub trail: &'a Trail,
    /// How many of the given bytes can follow the sound prefix in some accepted word.
    pub can_follow: &'a dyn Fn(&[u8]) -> usize,
    /// The input after the sound prefix.
    pub rest: &'a mut dyn Read,
}

/// Whether the sound prefix ends within quotes, or with the quote that closes them.
pub fn is_in_quoted_field(can_follow: &dyn Fn(&[u8]) -> usize) -> bool {
    can_follow(b"\rx") == 2 || (can_follow(&[QUOTE]) == 1 && can_follow(b"x") == 0)
}

impl Delimited {
    pub fn explain(&self, rejection: Rejection<'_>) -> io::Result<Option<String>> {
        let Rejection { line, trail, can_follow, rest } = rejection;
        let Some(columns) = self.known.columns else { return Ok(None) };
        let mut rest = BufReader::new(rest);
        let found = rest.by_ref().bytes().next().transpose()?;
        let allows = |bytes: &[u8]| can_follow(bytes) == bytes.len();
        let delimiters_left = can_follow(&vec![self.known.grammar.delimiter; columns]);
        let field = (columns - delimiters_left) as u64;
        let wrong_count = |fields: u64| format!("{}, expected {columns}", count(fields, "field"));

        Ok(Some(match found {
            _ if allows(b"\rx") => {
                let opened = line.saturating_sub(trail.lines_in_open_field());
                format!("the quote opened on line {opened} is never closed")
            }
            _ if allows(b"\n") && !allows(b"\r") => {
                "a CR with no LF after it; lines must end in LF or CR LF".to_owned()
            }
            // Only a UTF-16 byte-order mark fails on such a byte where text may stand.
            Some(0xFE | 0xFF) if allows(b"x") => return Ok(None),
            _ if field == 0 => {
                format!(
                    "the input ends within the {} to skip",
                    count(self.known.lines_to_skip() as u64, "line")
                )
            }
            _ if !allows(b"x") && !allows(&[QUOTE]) => {
                let blank = line.saturating_sub(1);
                format!("line {blank} is blank, expected {}", count(columns as u64, "field"))
            }
            None | Some(b'\n' | b'\r') => wrong_count(field),
            Some(byte) if byte == self.known.grammar.delimiter => {
                wrong_count(field + record::read(&mut rest, byte, self.has_quotes())?.fields)
            }
            Some(QUOTE) => format!(
                "a quote in field {field}, which does not begin with one; quote the whole field \
                 and double the quotes in it"
            ),
            Some(_) => match trail.lines_in_closed_field() {
                0 => format!(
                    "text after the closing quote of field {field}; a quote within quotes must \
                     be doubled"
                ),
                lines => format!(
                    "the quote opened on line {} is never closed, or the one here should be \
                     doubled",
                    line.saturating_sub(lines)
                ),
            },
        }))
    }
}
