//! What is wrong with one FASTQ record: at most one fault in each of its four parts, and one in
//! its lengths.

use memchr::memchr;

use crate::preset::fault::{Cause, Fault};
use crate::preset::format::PieceJudge;
use crate::preset::line::{HELD_LIMIT, content, first_line, first_stray, is_residue, name_first};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Part {
    #[default]
    Title,
    Read,
    Plus,
    Qualities,
}

#[derive(Default)]
pub(super) struct Judge {
    is_wrapped: bool,
    part: Part,
    /// The lines of this part that have ended, and whether it has its fault.
    lines: usize,
    is_reported: bool,
    /// The bytes that were read: of the record, and of the present line.
    done: usize,
    column: usize,
    title: Vec<u8>,
    bases: usize,
    qualities: usize,
    /// The index of the fault at the first quality too many. Its message waits for the total.
    surplus: Option<usize>,
    is_broken: bool,
}

const TITLES_DIFFER: &str = "the title after `+` is not the record's own";

impl Judge {
    pub fn new(is_wrapped: bool) -> Judge {
        Judge { is_wrapped, ..Judge::default() }
    }

    fn enter(&mut self, part: Part) {
        (self.part, self.lines, self.is_reported) = (part, 0, false);
    }

    /// Finds the part to which the line that begins `text` belongs, or says why it has none.
    fn begin_line(&mut self, text: &[u8]) -> Result<(), String> {
        match (self.part, self.lines, text[0]) {
            (Part::Title, _, b'@') | (Part::Plus | Part::Qualities, ..) => Ok(()),
            (Part::Title, ..) => {
                Err(format!("a title begins with `@`, not with {}", name_first(text)))
            }
            (Part::Read, 0, b'+') => Err("the read is missing between title and `+` line".into()),
            (Part::Read, 0, b'@') => Err("another title stands where the read should".into()),
            (Part::Read, _, b'+') => {
                self.enter(Part::Plus);
                Ok(())
            }
            (Part::Read, lines, first) if lines == 0 || self.is_wrapped && first != b'@' => Ok(()),
            (Part::Read, ..) => {
                let found = if content(text).is_empty() { &[] } else { text };
                Err(format!("expected the `+` line after the read, found {}", name_first(found)))
            }
        }
    }

    /// Reads some of a line, and says what is wrong at which of these bytes.
    fn read(&mut self, text: &[u8], ends_line: bool) -> Option<(usize, Cause, String)> {
        let syntax = |at: usize, message: &str| Some((at, Cause::Syntax, message.to_owned()));
        let stray = |at: usize, place: &str| {
            Some((at, Cause::Syntax, format!("{} {place}", name_first(&text[at..]))))
        };
        let len = self.column + text.len();
        match self.part {
            Part::Title => {
                let kept = &text[..text.len().min(HELD_LIMIT - self.title.len())];
                self.title.extend_from_slice(kept);
                if let Some(at) = memchr(b'\r', kept) {
                    syntax(at, "a CR with no LF, which ends no line")
                } else if kept.len() < text.len() {
                    let limit = HELD_LIMIT >> 20;
                    let message = format!("the title passes the title limit of {limit} MiB");
                    Some((kept.len(), Cause::Length, message))
                } else {
                    syntax(text.len(), "the title is empty").filter(|_| ends_line && len == 1)
                }
            }
            Part::Read => {
                self.bases += text.len();
                let at = first_stray(text, is_residue)?;
                stray(at, "in the read, which may hold only letters, `*`, `-` and `.`")
            }
            Part::Plus => {
                let differs = |&at: &usize| self.title.get(self.column + at) != Some(&text[at]);
                let is_cut = ends_line && len > 1 && len < self.title.len();
                let at = (usize::from(self.column == 0)..text.len()).find(differs);
                syntax(at.or(is_cut.then_some(text.len()))?, TITLES_DIFFER)
            }
            Part::Qualities => {
                self.qualities += text.len();
                let at = first_stray(text, |byte| byte.wrapping_sub(b'!') <= b'~' - b'!')?;
                stray(at, "among the qualities, which run from `!` to `~`")
            }
        }
    }

    /// Compares the lengths, when the qualities have ended at `at`.
    fn compare(&self, at: usize, faults: &mut Vec<Fault>) {
        if self.bases == self.qualities {
            return;
        }
        let bases = if self.bases == 1 { "base" } else { "bases" };
        let qualities = if self.qualities == 1 { "quality" } else { "qualities" };
        let message =
            format!("the read has {} {bases} but {} {qualities}", self.bases, self.qualities);
        match self.surplus {
            Some(index) => faults[index].reword(message),
            None => faults.push(Fault::new(Cause::Length, at, message)),
        }
    }

    /// The text ends before the record's last line end.
    fn cut(&self, faults: &mut Vec<Fault>) {
        let message = match self.part {
            // Where lines end in CR alone, all is one title, and its fault says so.
            Part::Title if self.is_reported => return,
            Part::Title => "the record stops in its title",
            Part::Read if self.lines + self.column == 0 => "the record stops after its title",
            Part::Read => "the record stops before its `+` line",
            Part::Qualities if self.bases == 0 || self.lines + self.column > 0 => {
                return self.compare(self.done, faults);
            }
            Part::Plus | Part::Qualities => "the record stops before its qualities",
        };
        // Behind a line end, the place would be in the next record.
        faults.push(Fault::new(
            Cause::Syntax,
            if self.column > 0 { self.done } else { 0 },
            message,
        ));
    }
}

impl PieceJudge for Judge {
    fn feed(&mut self, piece: &[u8], is_last: bool, faults: &mut Vec<Fault>) -> Option<usize> {
        let mut rest = piece;
        while !rest.is_empty() {
            let line = &rest[..first_line(rest, false).unwrap_or(rest.len())];
            if self.column == 0
                && let Err(message) = self.begin_line(line)
            {
                faults.push(Fault::new(Cause::Syntax, self.done, message));
                self.is_broken = true;
                return Some(piece.len() - rest.len());
            }
            let (text, ends_line, start) = (content(line), line.ends_with(b"\n"), self.done);
            let room = self.bases.saturating_sub(self.qualities);
            let stray = self.read(text, ends_line).filter(|_| !self.is_reported);
            let mut stray =
                stray.map(|(at, cause, message)| Fault::new(cause, start + at, message));
            self.is_reported |= stray.is_some();
            if self.qualities > self.bases && self.surplus.is_none() {
                faults.extend(stray.take_if(|stray| stray.at <= start + room));
                self.surplus = Some(faults.len());
                faults.push(Fault::new(Cause::Length, start + room, ""));
            }
            faults.extend(stray);
            (self.done, rest) = (start + line.len(), &rest[line.len()..]);
            self.column += text.len();
            if !ends_line {
                break;
            }
            let is_blank = std::mem::take(&mut self.column) == 0;
            self.lines += 1;
            match self.part {
                Part::Title => self.enter(Part::Read),
                Part::Plus => self.enter(Part::Qualities),
                Part::Qualities if !self.is_wrapped || is_blank || self.qualities >= self.bases => {
                    self.compare(start + text.len(), faults);
                    return Some(piece.len() - rest.len());
                }
                Part::Read | Part::Qualities => {}
            }
        }
        is_last.then(|| self.cut(faults)).map(|()| piece.len())
    }

    fn is_broken(&self) -> bool {
        self.is_broken
    }
}
