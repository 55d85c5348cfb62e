//! A long list of literals, and the search for them.
//!
//! An automaton for a million UUIDs would have thirty million states. This keeps the bytes and
//! little more. At each place in the text the next few bytes are hashed, and a bit table that fits
//! the cache says whether any literal begins so. Only then is the list itself looked at: the
//! literals of one hash lie together in order, so a binary search finds the longest.
//!
//! A short literal has few bytes to hash, so the list is split into groups by length. And no place
//! is hashed from which a byte that no literal has lies nearer than the shortest is long.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use regex_syntax::hir::{Class, Hir};

use super::fold::{Folded, cases};

/// The most bytes that are hashed.
const KEY: usize = 16;

/// Literals, none of them empty, that take less than 4 GiB.
pub struct List {
    text: Vec<u8>,
    /// The one with the longest literals first.
    groups: Vec<Group>,
    ignores_case: bool,
    shortest: usize,
    longest: usize,
    has_byte: [bool; 256],
    /// All literals in order. Only a head that reads a word piece by piece needs them so.
    sorted: OnceLock<Vec<Entry>>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// The high half of the hash of the literal's key.
    tag: u32,
    start: u32,
    len: u32,
}

impl Entry {
    #[inline]
    fn of<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.start as usize..][..self.len as usize]
    }
}

/// The literals of 1 byte, of 2 to 3, of 4 to 7, of 8 to 15, or of more.
struct Group {
    /// How many bytes are hashed, and a mask for them.
    key_len: usize,
    mask: u128,
    /// Three bits of one word for each key. The length is a power of two.
    bits: Vec<u64>,
    /// In order of tag and bytes.
    entries: Vec<Entry>,
    /// Where the entries begin, for each of equally wide ranges of tags, and where they end.
    buckets: Vec<u32>,
}

/// A list that is still growing.
#[derive(Default)]
pub struct ListBuilder {
    text: Vec<u8>,
    entries: Vec<Entry>,
    folded: Option<Folded>,
}

impl ListBuilder {
    pub fn new(ignore_case: bool) -> ListBuilder {
        ListBuilder { folded: ignore_case.then(Folded::default), ..ListBuilder::default() }
    }

    /// The caller keeps to the limits of a [`List`].
    pub fn push(&mut self, literal: &[u8]) {
        self.folded.iter_mut().for_each(|folded| folded.fill(literal));
        let literal = self.folded.as_ref().map_or(literal, |folded| &folded.text);
        self.entries.push(Entry {
            tag: 0,
            start: self.text.len() as u32,
            len: literal.len() as u32,
        });
        self.text.extend_from_slice(literal);
    }

    pub fn build(self) -> List {
        let ListBuilder { text, entries, folded } = self;
        let longest = entries.iter().map(|entry| entry.len as usize).max().unwrap_or(0);
        let shortest = entries.iter().map(|entry| entry.len as usize).min().unwrap_or(1);
        let mut has_byte = [false; 256];
        text.iter().for_each(|&byte| has_byte[usize::from(byte)] = true);
        let mut by_length: [Vec<Entry>; KEY.ilog2() as usize + 1] = Default::default();
        for entry in entries {
            by_length[entry.len.ilog2().min(KEY.ilog2()) as usize].push(entry);
        }
        let groups = by_length.into_iter().rev().filter_map(|all| Group::new(&text, all)).collect();
        let (ignores_case, sorted) = (folded.is_some(), OnceLock::new());
        List { text, groups, ignores_case, shortest, longest, has_byte, sorted }
    }
}

impl List {
    pub fn ignores_case(&self) -> bool {
        self.ignores_case
    }

    pub fn is_ascii(&self) -> bool {
        !self.has_byte[0x80..].contains(&true)
    }

    /// The number of different literals.
    pub fn count(&self) -> usize {
        self.groups.iter().map(|group| group.entries.len()).sum()
    }

    /// A measure of what its automaton would cost: its bytes, and more when case is ignored.
    pub fn weight(&self) -> usize {
        self.text.len().saturating_mul(if self.ignores_case { 4 } else { 1 })
    }

    /// The length of the longest literal.
    pub fn longest(&self) -> usize {
        self.longest
    }

    pub fn literals(&self) -> impl Iterator<Item = &[u8]> {
        self.entries().map(|entry| entry.of(&self.text))
    }

    /// Each literal as a pattern.
    pub fn patterns(&self) -> Vec<Hir> {
        let pattern = |literal: &[u8]| match str::from_utf8(literal) {
            Ok(text) if self.ignores_case => in_any_case(text),
            _ => Hir::literal(literal),
        };
        self.literals().map(pattern).collect()
    }

    /// `text` as the methods below want it: in the case of the literals.
    pub fn spelled<'t>(&self, text: &'t [u8], folded: &'t mut Folded) -> &'t [u8] {
        if !self.ignores_case {
            return text;
        }
        folded.fill(text);
        &folded.text
    }

    pub fn contains(&self, word: &[u8]) -> bool {
        let Some(group) = self.groups.iter().find(|group| group.key_len <= word.len()) else {
            return false;
        };
        let hash = group.hash(key(word));
        let find = || group.bucket(hash).binary_search_by(|e| order(e, &self.text, hash, word));
        group.may_have(hash) && find().is_ok()
    }

    /// The leftmost literal from `from` on, and of those the longest, for which both its start and
    /// its whole range fit.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        from: usize,
        may_begin: impl Fn(usize) -> bool,
        fits: impl Fn(Range<usize>) -> bool,
    ) -> Option<Range<usize>> {
        // From `start` up to `known`, the text has only bytes that the literals have.
        let (mut start, mut known) = (from, from);
        while let Some(unknown) = text.get(known..start + self.shortest) {
            let foreign = unknown.iter().rposition(|&byte| !self.has_byte[usize::from(byte)]);
            let first = std::mem::replace(&mut known, start + self.shortest);
            if let Some(at) = foreign {
                start = first + at + 1;
                continue;
            }
            let key = key(&text[start..]);
            for group in &self.groups {
                let hash = group.hash(key);
                if group.may_have(hash) && may_begin(start) {
                    let fits = |len: usize| fits(start..start + len);
                    if let Some(len) = group.longest(&self.text, hash, &text[start..], fits) {
                        return Some(start..start + len);
                    }
                }
            }
            start += 1;
        }
        None
    }

    /// How many bytes lie in no beginning and in no end that two literals share. An automaton needs
    /// a state for each.
    pub fn unshared_bytes(&self) -> usize {
        let mut all = Vec::from_iter(self.literals().map(|literal| (literal, literal.len())));
        let mut take_off = |order: fn(&[u8], &[u8]) -> Ordering,
                            shared: fn(&[u8], &[u8]) -> usize| {
            all.sort_unstable_by(|a, b| order(a.0, b.0));
            let mut with_last: usize = 0;
            for index in 0..all.len() {
                let with_next = all.get(index + 1).map_or(0, |next| shared(all[index].0, next.0));
                all[index].1 = all[index].1.saturating_sub(with_last.max(with_next) + 1);
                with_last = with_next;
            }
        };
        take_off(<[u8]>::cmp, |a, b| a.iter().zip(b).take_while(|(a, b)| a == b).count());
        take_off(
            |a, b| a.iter().rev().cmp(b.iter().rev()),
            |a, b| a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count(),
        );
        all.iter().map(|(_, unshared)| unshared).sum()
    }

    /// The first literal, in order, that is not less than `bound`.
    pub fn at_least(&self, bound: &[u8]) -> Option<&[u8]> {
        let sorted = self.sorted.get_or_init(|| {
            let mut all: Vec<Entry> = self.entries().copied().collect();
            all.sort_unstable_by_key(|entry| entry.of(&self.text));
            all
        });
        let index = sorted.partition_point(|entry| entry.of(&self.text) < bound);
        Some(sorted.get(index)?.of(&self.text))
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.groups.iter().flat_map(|group| &group.entries)
    }
}

impl Group {
    fn new(text: &[u8], mut entries: Vec<Entry>) -> Option<Group> {
        let key_len = entries.iter().map(|entry| entry.len as usize).min()?.min(KEY);
        let mut group = Group {
            key_len,
            mask: u128::MAX >> (8 * (KEY - key_len)),
            bits: vec![0; (entries.len() / 4).max(1 << 10).next_power_of_two()],
            entries: Vec::new(),
            buckets: vec![0; entries.len() + 1],
        };
        for entry in &mut entries {
            let hash = group.hash(key(&text[entry.start as usize..]));
            let (index, bits) = group.place(hash);
            group.bits[index] |= bits;
            entry.tag = tag(hash);
        }
        entries.sort_unstable_by(|a, b| a.tag.cmp(&b.tag).then_with(|| a.of(text).cmp(b.of(text))));
        entries.dedup_by(|a, b| a.tag == b.tag && a.of(text) == b.of(text));
        for entry in &entries {
            let bucket = group.bucket_of(entry.tag);
            group.buckets[bucket + 1] += 1;
        }
        for index in 1..group.buckets.len() {
            group.buckets[index] += group.buckets[index - 1];
        }
        Some(Group { entries, ..group })
    }

    #[inline]
    fn hash(&self, key: u128) -> u64 {
        let key = key & self.mask;
        let low = (key as u64 ^ 0x9E37_79B9_7F4A_7C15).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let product = u128::from(low ^ (key >> 64) as u64) * 0xA076_1D64_78BD_642F;
        product as u64 ^ (product >> 64) as u64
    }

    #[inline]
    fn place(&self, hash: u64) -> (usize, u64) {
        let bits = 1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63);
        ((hash >> 18) as usize & (self.bits.len() - 1), bits)
    }

    #[inline]
    fn may_have(&self, hash: u64) -> bool {
        let (index, bits) = self.place(hash);
        self.bits[index] & bits == bits
    }

    fn bucket_of(&self, tag: u32) -> usize {
        ((u64::from(tag) * (self.buckets.len() as u64 - 1)) >> 32) as usize
    }

    fn bucket(&self, hash: u64) -> &[Entry] {
        let index = self.bucket_of(tag(hash));
        &self.entries[self.buckets[index] as usize..self.buckets[index + 1] as usize]
    }

    /// The greatest length that fits of a literal with which `rest` begins.
    #[inline(never)]
    fn longest(
        &self,
        text: &[u8],
        hash: u64,
        mut rest: &[u8],
        fits: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut entries = self.bucket(hash);
        while rest.len() >= self.key_len {
            // Any literal that begins `rest` also begins the last one that is not greater.
            let count = entries.partition_point(|entry| order(entry, text, hash, rest).is_le());
            let (last, before) = entries[..count].split_last()?;
            let literal = (last.tag == tag(hash)).then(|| last.of(text))?;
            let shared = literal.iter().zip(rest).take_while(|(a, b)| a == b).count();
            if shared == literal.len() && fits(shared) {
                return Some(shared);
            }
            (entries, rest) = (before, &rest[..shared]);
        }
        None
    }
}

#[inline]
fn order(entry: &Entry, text: &[u8], hash: u64, bytes: &[u8]) -> Ordering {
    entry.tag.cmp(&tag(hash)).then_with(|| entry.of(text).cmp(bytes))
}

fn tag(hash: u64) -> u32 {
    (hash >> 32) as u32
}

/// The first bytes of `text` as a number, with zeros for those that it lacks.
#[inline]
fn key(text: &[u8]) -> u128 {
    match text.first_chunk::<KEY>() {
        Some(&bytes) => u128::from_le_bytes(bytes),
        None => text.iter().rfold(0, |key, &byte| key << 8 | u128::from(byte)),
    }
}

/// The pattern that matches `text` whatever the case of its characters.
pub fn in_any_case(text: &str) -> Hir {
    Hir::concat(text.chars().map(|c| Hir::class(Class::Unicode(cases(c)))).collect())
}

impl fmt::Debug for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "List of {} literals", self.count())
    }
}
