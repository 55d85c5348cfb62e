//! The second half of decoding: from literals and copies to text. It is quick, but goes in order.

use super::codes::Halt;
use super::parse::{PIECE, Recipe, Step};

/// How far back a copy can reach.
const REACH: usize = 32 << 10;

/// About the most text that one call makes.
const ROOM: usize = 96 << 10;

/// What the last step of a call may add to that: literals, the longest copy, and a spare piece.
const OVERRUN: usize = PIECE + 258 + PIECE;

/// The latest text of a member, and how much of a recipe has gone into it.
pub(super) struct Expander {
    text: Box<[u8; REACH + ROOM + OVERRUN]>,
    end: usize,
    /// The bytes of the member before `text`.
    dropped: u64,
    literals_done: usize,
    steps_done: usize,
    /// Whether a copy reached back to before the member's start.
    has_failed: bool,
}

impl Expander {
    pub fn new() -> Expander {
        let text = vec![0; REACH + ROOM + OVERRUN].try_into().expect("it has that length");
        Expander { text, end: 0, dropped: 0, literals_done: 0, steps_done: 0, has_failed: false }
    }

    pub fn begin_member(&mut self) {
        (self.end, self.dropped) = (0, 0);
    }

    /// The length of the member's text so far.
    pub fn length(&self) -> u64 {
        self.dropped + self.end as u64
    }

    pub fn begin_recipe(&mut self) {
        (self.literals_done, self.steps_done) = (0, 0);
    }

    pub fn has_finished(&self, recipe: &Recipe) -> bool {
        (self.literals_done, self.steps_done) == (recipe.literal_count, recipe.step_count)
    }

    /// The next part of the recipe's text: about `most` bytes, or fewer.
    pub fn expand(&mut self, recipe: &Recipe, most: usize) -> Result<&[u8], Halt> {
        if self.has_failed {
            return Err(Halt::Corrupt("a copy reaches back too far"));
        }
        if self.end >= REACH + ROOM {
            self.text.copy_within(self.end - REACH..self.end, 0);
            (self.dropped, self.end) = (self.length() - REACH as u64, REACH);
        }
        let (start, limit) = (self.end, (self.end + most).min(REACH + ROOM));
        self.take_steps(recipe, limit);
        // These are the literals behind the last step, or some of a long run before the next.
        let next = recipe.steps[..recipe.step_count].get(self.steps_done);
        let run_end = next.map_or(recipe.literal_count, |&next| Step::unpack(next).literals);
        let count = (run_end - self.literals_done).min(limit.saturating_sub(self.end));
        self.text[self.end..][..count]
            .copy_from_slice(&recipe.literals[self.literals_done..][..count]);
        (self.end, self.literals_done) = (self.end + count, self.literals_done + count);
        Ok(&self.text[start..self.end])
    }

    /// Takes whole steps until the text reaches `limit`. Most runs and copies are short, and moving
    /// a whole piece for each saves asking how short.
    #[inline(never)]
    fn take_steps(&mut self, recipe: &Recipe, limit: usize) {
        let (text, literals) = (&mut *self.text, &recipe.literals[..]);
        let (mut end, mut used, limit) = (self.end, self.literals_done, limit.min(REACH + ROOM));
        let mut steps = &recipe.steps[self.steps_done..recipe.step_count];
        while let [step, rest @ ..] = steps
            && end < limit
        {
            let Step { literals: run_end, length, distance } = Step::unpack(*step);
            let run = run_end - used;
            if run <= PIECE {
                text[end..end + PIECE].copy_from_slice(&literals[used..used + PIECE]);
            } else if end + run <= limit {
                text[end..end + run].copy_from_slice(&literals[used..run_end]);
            } else {
                break;
            }
            (end, used) = (end + run, run_end);
            let Some(from) = end.checked_sub(distance) else {
                self.has_failed = true;
                break;
            };
            text.copy_within(from..from + PIECE, end);
            if length > PIECE.min(distance) {
                copy_on(text, from, end, length);
            }
            (end, steps) = (end + length, rest);
        }
        (self.end, self.literals_done) = (end, used);
        self.steps_done = recipe.step_count - steps.len();
    }
}

/// Finishes a copy that is longer than a piece, or that overlaps itself and so repeats.
#[inline]
fn copy_on(text: &mut [u8], from: usize, to: usize, length: usize) {
    let (mut period, mut done) = (to - from, (to - from).min(PIECE));
    // A multiple of the period is a period too.
    while period < PIECE && done < length {
        period *= 2;
        text.copy_within(from..from + PIECE, to + done);
        done = period.min(done + PIECE);
    }
    while done < length {
        text.copy_within(to + done - period..to + done - period + PIECE, to + done);
        done += PIECE;
    }
}
