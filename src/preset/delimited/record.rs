//! Counting the fields of one record, which may be malformed. No verdict rests on this.

use std::io::{self, BufRead};

use super::QUOTE;

/// What one record holds.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub fields: u64,
    /// The lines that it takes.
    pub lines: usize,
    /// Whether it has no byte but its line end.
    pub is_blank: bool,
    /// Whether each of its quotes stands where one may.
    pub is_well_formed: bool,
    /// Whether a line end closed it, not the end of the input.
    pub is_whole: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Beginning,
    Plain,
    Quoted,
    Closed,
}

/// Reads up to the CR or LF that ends the record, and leaves that unread. After a misplaced
/// quote, quotes are ordinary characters.
pub fn read(input: &mut impl BufRead, delimiter: u8, has_quotes: bool) -> io::Result<Record> {
    let mut record =
        Record { fields: 1, lines: 1, is_blank: true, is_well_formed: true, is_whole: false };
    let mut place = Place::Beginning;
    while !record.is_whole {
        let bytes = match input.fill_buf() {
            Ok([]) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            let is_quote = byte == QUOTE && has_quotes && record.is_well_formed;
            place = match place {
                Place::Quoted if is_quote => Place::Closed,
                Place::Quoted => {
                    let length = memchr::memchr(QUOTE, &bytes[at..]).unwrap_or(bytes.len() - at);
                    record.lines += memchr::memchr_iter(b'\n', &bytes[at..at + length]).count();
                    at += length;
                    continue;
                }
                _ if byte == b'\n' || byte == b'\r' => {
                    record.is_whole = true;
                    break;
                }
                _ if byte == delimiter => {
                    record.fields += 1;
                    Place::Beginning
                }
                Place::Beginning | Place::Closed if is_quote => Place::Quoted,
                _ => {
                    record.is_well_formed &= !is_quote && place != Place::Closed;
                    Place::Plain
                }
            };
            record.is_blank = false;
            at += 1;
        }
        input.consume(at);
    }
    Ok(record)
}
