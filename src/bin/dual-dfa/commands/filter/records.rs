//! Filtering the records of a format, which may span lines.

use std::collections::VecDeque;
use std::io::Write;
use std::ops::ControlFlow;

use anyhow::anyhow;
use dual_dfa::check::{Check, Record};

use super::args::{Args, Output};
use super::failure::Failure;
use super::printer::{Place, Printer};

/// The most bytes that are held in case they prove to be context.
const CONTEXT_LIMIT: u64 = 128 << 20;

/// What becomes of a record, and so of its later pieces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Printed,
    Held,
    Dropped,
}

struct Selection<'a, 'p, W> {
    args: &'a Args,
    printer: &'a mut Printer<'p, W>,
    selected: u64,
    /// The last records that were passed over, in case a selected one follows.
    held: VecDeque<(Place, Vec<u8>)>,
    /// How many more records are context for the last selected one.
    owed: u64,
    fate: Fate,
    /// Whether what was printed last lacks a line end.
    is_open: bool,
}

/// Prints the selected records as they are, and returns their number.
pub fn filter(
    args: &Args,
    check: Check<'_>,
    printer: &mut Printer<'_, impl Write + Send>,
) -> Result<u64, Failure> {
    let (held, fate) = (VecDeque::new(), Fate::Dropped);
    let mut selection =
        Selection { args, printer, selected: 0, held, owed: 0, fate, is_open: false };
    check.select(|record| selection.take(record))?;
    if selection.is_open {
        selection.printer.bytes(b"\n")?;
    }
    Ok(selection.selected)
}

impl<W: Write> Selection<'_, '_, W> {
    /// `None` says that the input has nothing more for now.
    fn take(&mut self, record: Option<Record<'_>>) -> Result<ControlFlow<()>, Failure> {
        let has_room = self.args.enough().is_none_or(|enough| self.selected < enough);
        match record {
            Some(piece) if piece.is_continued() => self.go_on(piece.offset(), piece.bytes())?,
            _ if !has_room && self.owed == 0 => return Ok(ControlFlow::Break(())),
            Some(record) => {
                self.begin(record, has_room && record.is_sound() != self.args.invert_match)?;
                self.go_on(record.offset(), record.bytes())?;
            }
            None => self.printer.flush()?,
        }
        Ok(ControlFlow::Continue(()))
    }

    fn begin(&mut self, record: Record<'_>, is_selected: bool) -> Result<(), Failure> {
        self.selected += u64::from(is_selected);
        if self.args.output() != Output::Lines {
            return Ok(());
        }
        let (before, after) = self.args.printer.context().unwrap_or_default();
        let number = self.args.printer.line_number.then_some(record.line());
        let place = Place { number, offset: record.offset(), is_context: !is_selected };
        self.fate = if is_selected || self.owed > 0 {
            while let Some((place, bytes)) = self.held.pop_front() {
                self.printer.separate(place.offset..place.offset + bytes.len() as u64);
                self.printer.begin(place);
                self.printer.bytes(&bytes)?;
            }
            self.owed = if is_selected { after } else { self.owed - 1 };
            self.printer.separate(place.offset..place.offset);
            self.printer.begin(place);
            Fate::Printed
        } else if before > 0 {
            self.held.drain(..usize::from(self.held.len() as u64 == before));
            self.held.push_back((place, Vec::new()));
            Fate::Held
        } else {
            Fate::Dropped
        };
        Ok(())
    }

    fn go_on(&mut self, offset: u64, bytes: &[u8]) -> Result<(), Failure> {
        match (self.fate, self.held.back_mut()) {
            (Fate::Printed, _) => {
                self.is_open = !matches!(bytes.last(), Some(b'\n' | b'\r'));
                self.printer.separate(offset..offset + bytes.len() as u64);
                self.printer.bytes(bytes)?;
            }
            (Fate::Held, Some((_, held))) => {
                held.extend_from_slice(bytes);
                if offset - self.held[0].0.offset > CONTEXT_LIMIT {
                    let limit = CONTEXT_LIMIT >> 20;
                    let error = anyhow!("the records before pass the context limit of {limit} MiB");
                    return Err(Failure::Input(error));
                }
            }
            _ => {}
        }
        Ok(())
    }
}
