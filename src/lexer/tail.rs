//! The tail: it reads each block from right to left, and stacks a column for each byte.
//! It starts each block from a [checkpoint](crate::matches::checkpoints).

use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::settings::Settings;
use super::tables::{Column, Tables};
use crate::input::Source;
use crate::matches::checkpoints::{Backward, Checkpoints};
use crate::matches::lanes::{self, START};
use crate::threads;

/// How many blocks the tail's thread may be ahead of the head.
const BLOCKS_AHEAD: usize = 4;
/// How many bytes at the start of a block are searched for a merge: a few, and then some more.
const PROBES: [u64; 2] = [1 << 8, 1 << 13];
/// The steps that one such search may take.
const PROBE_STEPS: usize = 1 << 16;

/// A block of the input on its way to the tail, and its columns on their way to the head.
#[derive(Default)]
pub struct Block {
    text: Vec<u8>,
    /// The tail's state at the end of the text.
    checkpoint: u32,
    pub columns: Vec<Column>,
}

impl Block {
    fn stack(&mut self, tables: &Tables) {
        let Block { text, checkpoint, columns } = self;
        columns.resize(text.len(), 0);
        lanes::run::<true, _, _>(tables.tail_step(), *checkpoint, *checkpoint, text, columns);
    }
}

pub struct Tail<'a> {
    blocks: Blocks<'a>,
    thread: Option<Worker>,
}

/// The tail's thread, which ends when this is dropped.
struct Worker {
    to_tail: Sender<Block>,
    from_tail: Receiver<Block>,
    under_way: usize,
}

impl<'a> Tail<'a> {
    pub fn new(tables: &'a Arc<Tables>, source: Source<'a>, settings: &Settings) -> Tail<'a> {
        let size = settings.block_size as u64;
        let is_worth_a_thread = source.len() > 2 * size && threads::resolve(settings.threads) > 1;
        let text = OnSource { tables, source, size, buffer: Vec::new() };
        Tail {
            blocks: Blocks { text, next: 0, checkpoints: Checkpoints::new() },
            thread: is_worth_a_thread.then(|| Worker::start(tables.clone())).flatten(),
        }
    }

    /// Replaces `block` by the next one. Returns false at the end of the input.
    pub fn next_block(&mut self, block: &mut Block) -> io::Result<bool> {
        if let Some(worker) = &mut self.thread {
            return worker.next_block(&mut self.blocks, block);
        }
        let is_read = self.blocks.read_next(block)?;
        if is_read {
            block.stack(self.blocks.text.tables);
        }
        Ok(is_read)
    }
}

impl Worker {
    /// `None` when the system has no thread to give.
    fn start(tables: Arc<Tables>) -> Option<Worker> {
        let ((to_tail, from_head), (to_head, from_tail)) = (channel::<Block>(), channel());
        let work = move || {
            from_head.into_iter().try_for_each(|mut block| {
                block.stack(&tables);
                to_head.send(block)
            })
        };
        thread::Builder::new().name("lexer tail".to_owned()).spawn(work).ok()?;
        Some(Worker { to_tail, from_tail, under_way: 0 })
    }

    fn next_block(&mut self, blocks: &mut Blocks<'_>, block: &mut Block) -> io::Result<bool> {
        let stopped = || io::Error::other("the tail's thread stopped");
        while self.under_way < BLOCKS_AHEAD && blocks.read_next(block)? {
            self.to_tail.send(std::mem::take(block)).map_err(|_| stopped())?;
            self.under_way += 1;
        }
        if self.under_way == 0 {
            return Ok(false);
        }
        *block = self.from_tail.recv().map_err(|_| stopped())?;
        self.under_way -= 1;
        Ok(true)
    }
}

/// The blocks of the input in order, each with its checkpoint.
struct Blocks<'a> {
    text: OnSource<'a>,
    next: u64,
    checkpoints: Checkpoints<u32>,
}

impl Blocks<'_> {
    fn read_next(&mut self, block: &mut Block) -> io::Result<bool> {
        let range = self.text.range(self.next, self.text.size);
        if range.is_empty() {
            return Ok(false);
        }
        block.checkpoint = self.checkpoints.at_end_of(self.next, &mut self.text)?;
        block.text.clear();
        block.text.extend_from_slice(self.text.source.read(range, &mut self.text.buffer)?);
        self.next += 1;
        Ok(true)
    }
}

/// The tail on one input, in blocks of `size` bytes.
struct OnSource<'a> {
    tables: &'a Tables,
    source: Source<'a>,
    size: u64,
    buffer: Vec<u8>,
}

impl Backward for OnSource<'_> {
    type State = u32;
    type Error = io::Error;

    fn certain_before(&mut self, block: u64) -> io::Result<Option<u32>> {
        for len in PROBES {
            let range = self.range(block, len.min(self.size));
            if range.is_empty() {
                return Ok(Some(START));
            }
            let text = self.source.read(range, &mut self.buffer)?;
            if let Some(state) = merged_state(self.tables, text) {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    fn run_back(&mut self, block: u64, state: u32) -> io::Result<u32> {
        let step = self.tables.tail_step();
        let step = move |state, byte| lanes::Step { next: step(state, byte).next, output: () };
        let text = self.source.read(self.range(block, self.size), &mut self.buffer)?;
        Ok(lanes::run::<true, _, _>(step, state, state, text, &mut vec![(); text.len()]))
    }
}

impl OnSource<'_> {
    /// The first `len` bytes of a block, or as many as there are.
    fn range(&self, block: u64, len: u64) -> Range<u64> {
        let start = (block * self.size).min(self.source.len());
        start..(start + len).min(self.source.len())
    }
}

/// The state in which `text` leaves the tail whatever state it starts in, if there is one.
fn merged_state(tables: &Tables, mut text: &[u8]) -> Option<u32> {
    let step = tables.tail_step();
    let mut steps_left = PROBE_STEPS.checked_sub(tables.tail_states().len())?;
    let mut states: Vec<u32> = tables.tail_states().collect();
    // Most runs merge in the first few bytes, so ever longer pieces go between two counts.
    let mut piece_len = 1;
    while !text.is_empty() {
        let (rest, piece) = text.split_at(text.len().saturating_sub(piece_len));
        steps_left = steps_left.checked_sub(states.len() * piece.len())?;
        for &byte in piece.iter().rev() {
            states.iter_mut().for_each(|state| *state = step(*state, byte).next);
        }
        states.sort_unstable();
        states.dedup();
        (text, piece_len) = (rest, 2 * piece_len);
    }
    (states.len() == 1).then(|| states[0])
}
