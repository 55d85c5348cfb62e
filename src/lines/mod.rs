//! Taking each line of an input as a word.
//!
//! The input is cut into blocks wherever the block size falls. The whole lines within a block need
//! nothing from any other block, so any thread can judge them, and keeps what matters as a
//! piece. The pieces are then spliced in order: the line that one block leaves open is a
//! head, which reads on in the next. No line is ever held just to be judged.

#![doc(hidden)]

mod dfa;
mod judge;
mod literal;
mod ordered;
mod piece;
mod splice;

use std::fmt;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use self::judge::{Judge, Scratch};
use self::piece::{Piece, Place};
use self::splice::Splicer;
use crate::input::Conventions;
use crate::input::Source;
use crate::{Error, ErrorKind, Language, Mode, Result, Scanner};

/// What becomes of a CR that stands just before a line's terminator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FinalCr {
    /// It is part of the word.
    Kept,
    /// The line is accepted when it is a word with the CR or without it.
    Optional,
    /// It is no part of the word.
    Dropped,
}

impl FinalCr {
    /// The rule for lines that end in LF. By default CR LF is a line end too, and yet a word of
    /// the language is accepted byte for byte.
    pub fn of(conventions: Conventions) -> FinalCr {
        match conventions {
            Conventions { crlf: true, .. } => FinalCr::Dropped,
            Conventions { exact: true, .. } => FinalCr::Kept,
            _ => FinalCr::Optional,
        }
    }

    /// The verdict on a line that ends in a CR, from the verdicts with it and without it.
    fn accepts(self, with: impl FnOnce() -> bool, without: impl FnOnce() -> bool) -> bool {
        match self {
            FinalCr::Kept => with(),
            FinalCr::Optional => without() || with(),
            FinalCr::Dropped => without(),
        }
    }
}

/// What a line is, and which lines are selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LineRules {
    /// The byte that ends a line: LF or NUL. The input's last line may lack it.
    pub terminator: u8,
    pub final_cr: FinalCr,
    /// Select the rejected lines rather than the accepted ones.
    pub invert: bool,
}

/// What a scan of lines is asked for. The default only counts the selected lines.
#[derive(Clone, Copy, Default)]
pub struct LineRequest<'a> {
    /// How many selected lines are handed over. Later ones are only counted, which is faster.
    pub report: u64,
    /// Stop reading once so many lines are selected.
    pub stop_after: Option<u64>,
    /// Count all lines, for [`Line::number`] and [`Tally::lines`].
    pub numbers: bool,
    /// Called from any thread with the number of bytes just read.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

/// What a scan of lines found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tally {
    pub selected: u64,
    /// The number of lines, when numbers were asked for and the input was read to its end.
    pub lines: Option<u64>,
    /// The bytes that were scanned.
    pub bytes: u64,
    pub threads: usize,
}

/// Some selected lines, in order. There is at least one.
#[derive(Clone, Copy, Debug)]
pub struct Selected<'a> {
    /// The lines, one after another, with their terminators.
    pub text: Source<'a>,
    /// False for a last line that the input ends without a terminator.
    pub terminated: bool,
    /// Never empty. Their numbers and offsets count from the two below.
    places: &'a [Place],
    number: Option<u64>,
    offset: u64,
}

impl<'a> Selected<'a> {
    pub fn is_numbered(self) -> bool {
        self.number.is_some()
    }

    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        let mut start: u64 = 0;
        self.places.iter().map(move |place| {
            let text = self.text.part(start..place.end - u64::from(self.terminated));
            start = place.end;
            Line {
                number: self.number.map(|number| number + u64::from(place.index)),
                offset: self.offset + u64::from(place.offset),
                text,
            }
        })
    }
}

/// One selected line.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// From 1 up, when numbers were asked for.
    pub number: Option<u64>,
    /// Where the line begins in the input.
    pub offset: u64,
    /// Its bytes, with a final CR but without the terminator. They may be gigabytes of a file.
    pub text: Source<'a>,
}

/// A language, compiled for lines.
#[derive(Debug)]
pub struct LineScanner {
    judge: Judge,
}

impl LineScanner {
    /// `scanner` must have been built from `language`. Fails when a mode was forced that cannot
    /// run on lines.
    pub fn new(scanner: &Scanner, language: &Language, rules: LineRules) -> Result<LineScanner> {
        if matches!(scanner.mode(), Mode::Reverse | Mode::Dual) {
            let message =
                "lines are read forward, so the modes reverse and dual cannot run on them";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(LineScanner { judge: Judge::new(scanner, language, rules) })
    }

    /// Scans a slice or a file on every thread. `sink` is called from any of them, in the order of
    /// the input, and its first error ends the scan.
    pub fn scan_source<E: From<Error> + Send>(
        &self,
        source: Source<'_>,
        request: LineRequest<'_>,
        sink: impl FnMut(Selected<'_>) -> Result<(), E> + Send,
    ) -> Result<Tally, E> {
        let scanner = self.judge.scanner();
        let block_size = scanner.block_size() as u64;
        let blocks = source.len().div_ceil(block_size);
        let threads = blocks.clamp(1, scanner.threads() as u64) as usize;
        let mut splicer = Splicer::new(&self.judge, Some(source), request, sink);
        let reporting = AtomicBool::new(splicer.is_reporting());

        let cut = |(buffer, scratch): &mut (Vec<u8>, Scratch), index: u64, piece: &mut Piece| {
            let range = index * block_size..source.len().min((index + 1) * block_size);
            let block = source.read(range, buffer)?;
            request.progress.inspect(|progress| progress(block.len() as u64));
            let reporting = reporting.load(Ordering::Relaxed);
            piece.cut(&self.judge, scratch, block, reporting, request.numbers);
            Ok(())
        };
        let splice = |piece: io::Result<&mut Piece>| {
            let flow = splicer.splice(piece.map_err(Error::from)?, None);
            reporting.store(splicer.is_reporting(), Ordering::Relaxed);
            flow
        };
        if request.stop_after != Some(0) {
            ordered::run(scanner, threads, blocks, cut, splice)?;
        }
        splicer.finish(threads)
    }

    /// Scans what `reader` gives, on this thread. Each line reaches `sink` before the reader is
    /// asked for more. A line is held in memory only while it may have to be handed over.
    pub fn scan_reader<E: From<Error>>(
        &self,
        mut reader: impl Read,
        request: LineRequest<'_>,
        sink: impl FnMut(Selected<'_>) -> Result<(), E>,
    ) -> Result<Tally, E> {
        let mut splicer = Splicer::new(&self.judge, None, request, sink);
        let mut buffer: Vec<u8> = vec![0; self.judge.scanner().block_size()];
        let (mut piece, mut scratch) = (Piece::default(), Scratch::default());
        let mut flow = splicer.flow();
        while flow == ControlFlow::Continue(()) {
            let block = match reader.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => &buffer[..count],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::from(error).into()),
            };
            request.progress.inspect(|progress| progress(block.len() as u64));
            piece.cut(&self.judge, &mut scratch, block, splicer.is_reporting(), request.numbers);
            flow = splicer.splice(&mut piece, Some(block))?;
        }
        splicer.finish(1)
    }

    /// Lines for `--stats`: the plan and why, and the sizes.
    pub fn stats(&self) -> impl fmt::Display + '_ {
        &self.judge
    }
}
