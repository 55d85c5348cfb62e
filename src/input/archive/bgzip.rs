//! bgzip: gzip in members of at most 64 KiB, each of which says in its header how long it is.

use std::cell::RefCell;
use std::io;

use libdeflater::Decompressor;

use super::gzip::HAS_EXTRA;
use super::packed::{Packed, corrupt, little_endian};
use crate::input::flow::Buffer;
use crate::input::kind::Archive;

/// The most text in a member.
const MOST_TEXT: usize = 64 << 10;

/// A gzip header up to its extra field, and the checksum and size that end a member.
const FIXED: usize = 12;
const TRAILER: usize = 8;

/// The header of a member that has the subfield `BC`.
#[derive(Clone, Copy)]
pub(super) struct Header {
    length: usize,
    /// The length of the whole member.
    member: usize,
    /// Whether it ends with its extra field, as bgzip writes it.
    is_plain: bool,
}

impl Header {
    /// The header of the next member, if that is bgzip's.
    pub fn of(packed: &mut Packed<'_>) -> io::Result<Option<Header>> {
        let Some(length) = Header::length(packed.at_least(FIXED)?) else { return Ok(None) };
        Ok(Header::parse(packed.at_least(length)?))
    }

    fn length(bytes: &[u8]) -> Option<usize> {
        let fixed = bytes.get(..FIXED)?;
        let has_extra = fixed.starts_with(b"\x1F\x8B\x08") && fixed[3] & HAS_EXTRA != 0;
        has_extra.then(|| FIXED + little_endian(&fixed[10..]) as usize)
    }

    fn parse(bytes: &[u8]) -> Option<Header> {
        let length = Header::length(bytes)?;
        let mut subfields = bytes.get(FIXED..length)?;
        loop {
            let (name, rest) = subfields.split_at_checked(4)?;
            let (data, rest) = rest.split_at_checked(little_endian(&name[2..]) as usize)?;
            if name == b"BC\x02\0" {
                let member = little_endian(data) as usize + 1;
                return Some(Header { length, member, is_plain: bytes[3] == HAS_EXTRA });
            }
            subfields = rest;
        }
    }

    /// The lengths of the member and of its text, if it is all there and as bgzip writes it.
    pub fn measure(self, packed: &mut Packed<'_>) -> io::Result<Option<(usize, usize)>> {
        // A writer that leaves the length at zero still writes sound gzip.
        let has_length = self.member > 1;
        if has_length && self.member < self.length + TRAILER {
            // Read as plain gzip, such a header would hide the members that it reaches over.
            return Err(corrupt(Archive::Gzip, "a bgzip block is shorter than its header"));
        } else if !has_length || !self.is_plain {
            return Ok(None);
        }
        let member = packed.at_least(self.member)?.get(..self.member);
        let text = member.map(|member| little_endian(&member[self.member - 4..]) as usize);
        Ok(text.filter(|&text| text <= MOST_TEXT).map(|text| (self.member, text)))
    }
}

/// Adds the text of members that were [measured](Header::measure).
pub(super) fn unpack(mut members: &[u8], text: &mut Buffer) -> io::Result<()> {
    thread_local!(static INFLATER: RefCell<Decompressor> = RefCell::new(Decompressor::new()));
    while let Some(header) = Header::parse(members) {
        let (member, rest) = members.split_at(header.member);
        let (body, trailer) = member.split_at(header.member - TRAILER);
        let room = text.room(little_endian(&trailer[4..]) as usize);
        let inflate = |inflater: &mut Decompressor| {
            inflater.deflate_decompress(&body[header.length..], room).ok()
        };
        let Some(count) = INFLATER.with_borrow_mut(inflate).filter(|&count| count == room.len())
        else {
            return Err(corrupt(Archive::Gzip, "a bgzip block is corrupt"));
        };
        if u64::from(libdeflater::crc32(room)) != little_endian(&trailer[..4]) {
            return Err(corrupt(Archive::Gzip, "the checksum of a bgzip block is wrong"));
        }
        text.add(count);
        members = rest;
    }
    Ok(())
}
