//! What is wrong with one FASTA record: at most one fault in its title, and one in its sequence.

use memchr::memchr;

use crate::preset::fault::{Cause, Fault};
use crate::preset::format::PieceJudge;
use crate::preset::line::{content, first_line, first_stray, is_residue, name_first};

#[derive(Default)]
pub(super) struct Judge {
    /// The bytes that were read: of the record, and of the present line.
    done: usize,
    column: usize,
    is_in_sequence: bool,
    has_sequence: bool,
    /// Whether the part that is being read, title or sequence, has its fault.
    is_reported: bool,
}

impl Judge {
    /// Reads some of a line, and says what is wrong at which of these bytes.
    fn read(&mut self, text: &[u8], ends_line: bool) -> Option<(usize, String)> {
        if self.is_in_sequence {
            self.has_sequence |= !text.is_empty();
            let at = first_stray(text, is_residue)?;
            let remark = match text[at] {
                b'>' => ": a title begins in the middle of a line",
                b';' if self.column + at == 0 => ": comment lines are not allowed",
                _ => ", which may hold only letters, `*`, `-` and `.`",
            };
            Some((at, format!("{} in the sequence{remark}", name_first(&text[at..]))))
        } else if ends_line && self.column + text.len() == 1 {
            Some((text.len(), "the title is empty".to_owned()))
        } else {
            Some((memchr(b'\r', text)?, "a CR with no LF, which ends no line".to_owned()))
        }
    }
}

impl PieceJudge for Judge {
    fn feed(&mut self, piece: &[u8], is_last: bool, faults: &mut Vec<Fault>) -> Option<usize> {
        if self.done == 0 && piece.first().is_some_and(|&byte| byte != b'>') {
            let message = format!("a title begins with `>`, not with {}", name_first(piece));
            faults.push(Fault::new(Cause::Syntax, 0, message));
            return Some(piece.len());
        }
        let mut rest = piece;
        while let [first, ..] = *rest {
            if self.is_in_sequence && self.column == 0 && first == b'>' {
                break;
            }
            let line = &rest[..first_line(rest, false).unwrap_or(rest.len())];
            let ends_line = line.ends_with(b"\n");
            if !self.is_reported
                && let Some((at, message)) = self.read(content(line), ends_line)
            {
                faults.push(Fault::new(Cause::Syntax, self.done + at, message));
                self.is_reported = true;
            }
            self.column = if ends_line { 0 } else { self.column + line.len() };
            if ends_line && !self.is_in_sequence {
                (self.is_in_sequence, self.is_reported) = (true, false);
            }
            (self.done, rest) = (self.done + line.len(), &rest[line.len()..]);
        }
        if rest.is_empty() && !is_last {
            return None;
        }
        // Where lines end in CR alone, all is one title, and its fault says so.
        if !self.has_sequence && !self.is_reported {
            faults.push(Fault::new(Cause::Required, 0, "no sequence follows this title"));
        }
        Some(piece.len() - rest.len())
    }
}
