//! The head: it reads the tail's columns from left to right, once, and cuts the tokens.
//!
//! Where a token ends cannot be predicted, so the head does not branch on it. It first labels
//! every byte of a tile, and then finds the boundaries among the labels as the bits of a word.

use std::io;
use std::sync::Arc;

use super::obverse::Label;
use super::settings::Settings;
use super::tables::Tables;
use super::tail::{Block, Tail};
use super::token::{Progress, Token};
use crate::input::Source;
use crate::matches::lanes::{self, START, STRETCH, TILE};

pub struct Head<'a> {
    tables: &'a Tables,
    tail: Tail<'a>,
    block: Block,
    /// How many of the block's columns have been read.
    done: usize,
    state: u32,
    /// For each byte of a tile, the label of the token that ends before it.
    labels: Vec<Label>,
    /// How many bytes have been read.
    position: u64,
    token_start: u64,
}

impl<'a> Head<'a> {
    pub fn new(tables: &'a Arc<Tables>, source: Source<'a>, settings: &Settings) -> Head<'a> {
        Head {
            tables,
            tail: Tail::new(tables, source, settings),
            block: Block::default(),
            done: 0,
            state: START,
            labels: Vec::new(),
            position: 0,
            token_start: 0,
        }
    }

    /// Appends the tokens that end in the next tile.
    pub fn advance(&mut self, batch: &mut Vec<Token>) -> io::Result<Progress> {
        if self.done == self.block.columns.len() {
            if !self.tail.next_block(&mut self.block)? {
                return Ok(self.finish(batch));
            }
            self.done = 0;
        }
        let columns = &self.block.columns[self.done..];
        let columns = &columns[..columns.len().min(TILE)];
        self.done += columns.len();
        self.labels.resize(columns.len(), Label::NONE);
        let step = self.tables.head_step();
        self.state = lanes::run::<false, _, _>(step, self.state, START, columns, &mut self.labels);
        Ok(self.cut(batch))
    }

    fn finish(&mut self, batch: &mut Vec<Token>) -> Progress {
        if self.position == 0 {
            return Progress::End;
        }
        self.labels = vec![self.tables.last_label(self.state)];
        match self.cut(batch) {
            Progress::More => Progress::End,
            unmatched => unmatched,
        }
    }

    /// Turns the labels into tokens.
    fn cut(&mut self, batch: &mut Vec<Token>) -> Progress {
        let (mut start, mut offset) = (self.token_start, self.position);
        self.position += self.labels.len() as u64;
        self.labels.resize(self.labels.len().next_multiple_of(STRETCH), Label::NONE);
        let mut tokens = [Token { rule: 0, start: 0, end: 0 }; STRETCH];
        for labels in self.labels.as_chunks::<STRETCH>().0 {
            let (mut left, mut kept) = (lanes::marks(labels, |label| label != Label::NONE), 0);
            while left != 0 {
                let at = left.trailing_zeros();
                let (label, end) = (labels[at as usize], offset + u64::from(at));
                if label == Label::UNMATCHED {
                    batch.extend_from_slice(&tokens[..kept]);
                    return Progress::Unmatched(start);
                }
                // Whether a token is skipped cannot be predicted, so it is written in any case.
                tokens[kept % STRETCH] = Token { rule: label.rule(), start, end };
                kept += usize::from(label != Label::SKIPPED);
                (start, left) = (end, left & (left - 1));
            }
            batch.extend_from_slice(&tokens[..kept]);
            offset += STRETCH as u64;
        }
        self.token_start = start;
        Progress::More
    }
}
