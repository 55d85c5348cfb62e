//! The keys that were seen, each with the number of its record.
//!
//! Keys are kept whole, so two that differ are never taken for one. Most are numbers or short, and
//! then fit in the table itself. Numbers that ascend, as ids mostly do, need no table at all.

use std::collections::TryReserveError;
use std::hash::{BuildHasher, RandomState};

/// The table is in so many parts that growing one takes little extra memory.
const PART_BITS: u32 = 8;

/// The most digits of a number that is kept as one.
const DIGITS: usize = 18;

/// In `Tag::word`, the bit of a key that is not a number.
const NOT_NUMBER: u64 = 1 << 63;

/// What can be worked out of a key on any thread.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tag {
    /// A short key itself. For a long one it is `u64::MAX`.
    word: u64,
    /// Evenly spread. It differs for any two short keys.
    hash: u64,
}

impl Tag {
    /// `seed` is the same for all keys of a set, and cannot be foreseen.
    #[inline]
    pub fn of(key: &[u8], hasher: &RandomState, seed: u64) -> Tag {
        let is_number = matches!(key, [b'1'..=b'9', ..] | b"0")
            && key.len() <= DIGITS
            && key.iter().all(u8::is_ascii_digit);
        let word = match key.len() {
            _ if is_number => key.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0')),
            // The leading 1 keeps the length.
            0..=7 => NOT_NUMBER | key.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)),
            _ => return Tag { word: u64::MAX, hash: hasher.hash_one(key) },
        };
        // Each step can be undone.
        let hash = (word ^ seed).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Tag { word, hash: (hash ^ hash >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) }
    }

    pub fn is_long(self) -> bool {
        self.word == u64::MAX
    }
}

/// Consecutive numbers in consecutive records.
#[derive(Clone, Copy, Debug)]
struct Ascent {
    first: u64,
    last: u64,
    record: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u64,
    /// 0 if the slot is free. For a short key, twice its record and 1; for a long one, twice the
    /// place of its bytes.
    content: u64,
}

/// Open addressing, in the order of the hashes, so that growing copies from front to back.
#[derive(Debug, Default)]
struct Part {
    slots: Vec<Slot>,
    taken: usize,
}

impl Part {
    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash << PART_BITS) * self.slots.len() as u128) >> 64) as usize
    }

    /// The slot that `is_it` is true of, or else the free one at which the search ends.
    #[inline]
    fn find(&self, hash: u64, is_it: impl Fn(u64) -> bool) -> usize {
        let mut index = self.home(hash);
        loop {
            let slot = self.slots[index];
            if slot.content == 0 || slot.hash == hash && is_it(slot.content) {
                return index;
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<(), TryReserveError> {
        let (mut slots, size) = (Vec::new(), (2 * self.slots.len()).max(8));
        slots.try_reserve_exact(size)?;
        slots.resize(size, Slot::default());
        for slot in std::mem::replace(&mut self.slots, slots) {
            if slot.content != 0 {
                let index = self.find(slot.hash, |_| false);
                self.slots[index] = slot;
            }
        }
        Ok(())
    }
}

#[derive(Debug)]
pub(super) struct KeySet {
    /// Each number that was greater than all before it.
    ascents: Vec<Ascent>,
    parts: Vec<Part>,
    /// Each long key, behind eight bytes of its record and four of its length.
    long: Vec<u8>,
}

impl KeySet {
    pub fn new() -> KeySet {
        let parts = (0..1 << PART_BITS).map(|_| Part::default()).collect();
        KeySet { ascents: Vec::new(), parts, long: Vec::new() }
    }

    /// Reads the slots of keys that are about to be entered. The processor waits for all these
    /// reads at once, where entering would wait for one after another.
    pub fn prepare(&self, tags: impl Iterator<Item = Tag>) {
        let home = |tag: Tag| {
            let part = &self.parts[(tag.hash >> (64 - PART_BITS)) as usize];
            part.slots.get(part.home(tag.hash)).map_or(0, |slot| slot.content)
        };
        std::hint::black_box(tags.map(home).fold(0, |all, content| all ^ content));
    }

    /// Enters a key, unless an earlier record has it: then it returns that record. `key` is looked
    /// at only if it is long. Records ascend.
    #[inline]
    pub fn enter(
        &mut self,
        tag: Tag,
        key: &[u8],
        record: u64,
    ) -> Result<Option<u64>, TryReserveError> {
        if tag.word & NOT_NUMBER == 0 {
            let number = tag.word;
            match self.ascents.last_mut() {
                Some(run) if number <= run.last => {
                    let run = self.ascents[self.ascents.partition_point(|run| run.last < number)];
                    if run.first <= number {
                        return Ok(Some(run.record + (number - run.first)));
                    }
                }
                Some(run)
                    if number == run.last + 1 && record - run.record == number - run.first =>
                {
                    run.last = number;
                    return Ok(None);
                }
                _ => {
                    self.ascents.try_reserve(1)?;
                    self.ascents.push(Ascent { first: number, last: number, record });
                    return Ok(None);
                }
            }
        }
        let (part, long) =
            (&mut self.parts[(tag.hash >> (64 - PART_BITS)) as usize], &mut self.long);
        if 4 * part.taken >= 3 * part.slots.len() {
            part.grow()?;
        }
        let length = (key.len() as u32).to_le_bytes();
        let is_it = |content: u64| {
            let at = (content / 2) as usize;
            match content.is_multiple_of(2) {
                true => tag.is_long() && long[at - 4..at] == length && long[at..].starts_with(key),
                false => !tag.is_long(),
            }
        };
        let index = part.find(tag.hash, is_it);
        let content = match part.slots[index].content {
            0 if tag.is_long() => {
                long.try_reserve(12 + key.len())?;
                long.extend(record.to_le_bytes().into_iter().chain(length));
                long.extend_from_slice(key);
                2 * (long.len() - key.len()) as u64
            }
            0 => 2 * record + 1,
            content if tag.is_long() => {
                let record = long[(content / 2) as usize - 12..].first_chunk();
                return Ok(record.map(|&bytes| u64::from_le_bytes(bytes)));
            }
            content => return Ok(Some(content / 2)),
        };
        (part.slots[index], part.taken) = (Slot { hash: tag.hash, content }, part.taken + 1);
        Ok(None)
    }
}
