//! A run through the lines of one text, on all threads.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use super::engine::Engine;
use super::group::Lines;
use super::piece::{Piece, Scratch, Wanted};
use super::rules::{LineRequest, LineRules};
use super::splice::Splicer;
use super::tally::Tally;
use crate::input::Input;
use crate::input::pipeline::{Block, Pace};
use crate::matches::Finder;
use crate::{Error, Language, Result, Scanner};

/// Places within a block are counted in 32 bits.
const LARGEST_BLOCK: usize = 1 << 30;

/// A language, compiled for lines. It takes the text as it comes, with no regard to marks.
#[derive(Debug)]
pub struct LineScanner {
    pub(super) engine: Engine,
    pub(super) finder: Option<Finder>,
    pub(super) pace: Pace,
}

impl LineScanner {
    /// `scanner` must have been built from `language`. Fails when a mode was forced that cannot
    /// run on lines.
    pub fn new(scanner: &Scanner, language: &Language, rules: LineRules) -> Result<LineScanner> {
        let pace = Pace { threads: scanner.threads(), block_size: scanner.block_size() };
        Ok(LineScanner {
            engine: Engine::of_scanner(scanner, language, rules)?,
            finder: None,
            pace,
        })
    }

    /// `sink` is called from any thread, in the order of the input, and its first error ends the
    /// run.
    pub fn scan<E: From<Error> + Send>(
        &self,
        input: &mut Input<'_>,
        request: LineRequest,
        sink: impl FnMut(Lines<'_>) -> Result<(), E> + Send,
    ) -> Result<Tally, E> {
        let LineScanner { engine, finder, pace } = self;
        let mut splicer = Splicer::new(engine, finder.as_ref(), request, sink);
        let reporting = AtomicBool::new(splicer.is_reporting());
        let watching = AtomicBool::new(splicer.watches_utf8());

        let cut = |scratch: &mut Scratch, block: &[u8], piece: &mut Piece| {
            let is_reporting = reporting.load(Ordering::Relaxed);
            let wanted = Wanted {
                runs: is_reporting || request.stop_after.is_some(),
                numbers: request.numbers,
                not_utf8: watching.load(Ordering::Relaxed),
                matches: finder.as_ref().filter(|_| is_reporting && !engine.rules.invert),
            };
            piece.cut(engine, scratch, block, wanted);
        };
        let mut threads: usize = 1;
        if splicer.flow().is_continue() {
            let splice = |block: Block<'_>, piece: &mut Piece| {
                let flow = splicer.splice(block, piece)?;
                reporting.store(splicer.is_reporting(), Ordering::Relaxed);
                watching.store(splicer.watches_utf8(), Ordering::Relaxed);
                if flow.is_continue() {
                    let rest = block.source.map_or(0, |all| all.len() - block.offset);
                    engine.learn_from(block.bytes.len(), piece.read_singly, rest);
                }
                // The last line may have to be read again, which only a block allows.
                let end = block.offset + block.bytes.len() as u64;
                if block.source.is_some_and(|all| all.len() == end) {
                    splicer.end(block.source)?;
                }
                Ok::<_, E>(flow)
            };
            let pace = Pace { block_size: pace.block_size.min(LARGEST_BLOCK), ..*pace };
            threads = input.blocks(pace, cut, splice)?.threads;
        }
        splicer.end(None)?;
        Ok(splicer.into_tally(threads))
    }

    /// Lines for `--stats`: the plan and why, and the sizes.
    pub fn stats(&self) -> impl fmt::Display + '_ {
        &self.engine
    }
}
