//! Finding where a zstd frame ends without decoding it (RFC 8878, section 3.1).
//!
//! A frame is a header and a row of blocks. Each block says how long it is, and gives at most
//! 128 KiB of text.

use std::cell::RefCell;
use std::io;

use zstd::zstd_safe::DCtx;

use super::codec::{ZSTD_WINDOW_LOG, zstd_error};
use super::packed::{Packed, little_endian};
use crate::input::flow::Buffer;

/// A frame that may hold more text than this is decoded in order, in less memory.
const LARGEST: usize = 40 << 20;

const BLOCK_TEXT: usize = 128 << 10;

/// The length of the next frame and the most text that it can give, if it is all there and small
/// enough to be held. Whatever is amiss is left for the decoder to name.
pub(super) fn measure(packed: &mut Packed<'_>) -> io::Result<Option<(usize, usize)>> {
    // The writer of a pipe that does not know how long its frame will be may be in no hurry.
    let may_wait = packed.stored().is_none();
    if packed.offset() == 0 && !has_second(packed) {
        return Ok(None);
    }
    let mut failure = None;
    let mut number = |at: usize, length: usize| {
        let bytes = packed.at_least(at + length).map_err(|error| failure = Some(error)).ok()?;
        bytes.get(at..at + length).map(little_endian)
    };
    let measured = walk(&mut number, may_wait);
    failure.map_or(Ok(measured), Err)
}

/// Whether another frame may follow the first. One that is alone is better decoded in order, while
/// other threads scan its text.
fn has_second(packed: &Packed<'_>) -> bool {
    let (held, Some(rest)) = (packed.bytes(), packed.stored()) else { return true };
    let total = held.len() as u64 + rest.len();
    let mut number = |at: usize, length: usize| {
        let own = &held[at.min(held.len())..(at + length).min(held.len())];
        let mut bytes = [0; 8];
        bytes[..own.len()].copy_from_slice(own);
        let offset = at.saturating_sub(held.len()) as u64;
        let is_there = (at + length) as u64 <= total
            && rest.copy_to(offset, &mut bytes[own.len()..length]).is_ok();
        is_there.then(|| u64::from_le_bytes(bytes))
    };
    // A short frame is quickest decoded in one go.
    let is_whole = |(length, most)| (length as u64) < total || most <= 4 * BLOCK_TEXT;
    walk(&mut number, false).is_some_and(is_whole)
}

/// `number` gives the number that has so many bytes at an offset.
fn walk(
    number: &mut dyn FnMut(usize, usize) -> Option<u64>,
    needs_size: bool,
) -> Option<(usize, usize)> {
    let magic = number(0, 4)?;
    if magic & !0xF == 0x184D_2A50 {
        let length = 8 + number(4, 4).filter(|&length| length <= LARGEST as u64)? as usize;
        return number(length, 0).map(|_| (length, 0));
    } else if magic != 0xFD2F_B528 {
        return None;
    }
    let flags = number(4, 1)? as usize;
    let (has_window, has_checksum) = (flags & 0x20 == 0, flags & 4 != 0);
    if has_window && number(5, 1)? > u64::from(ZSTD_WINDOW_LOG - 10) << 3 {
        return None;
    }
    let size_at = 5 + usize::from(has_window) + [0, 1, 2, 4][flags & 3];
    let size_length = [usize::from(!has_window), 2, 4, 8][flags >> 6];
    let size = match size_length {
        0 if needs_size => return None,
        0 => None,
        2 => Some(number(size_at, 2)? as usize + 256),
        _ => Some(number(size_at, size_length).filter(|&size| size <= LARGEST as u64)? as usize),
    };

    let (mut at, mut most) = (size_at + size_length, 0);
    loop {
        let header = number(at, 3)? as usize;
        let (stored, text) = match (header >> 1 & 3, header >> 3) {
            (0, length) => (length, length),
            (1, length) => (1, length),
            (_, length) => (length, BLOCK_TEXT),
        };
        (at, most) = (at + 3 + stored, size.unwrap_or(most + text));
        if at.max(most) > LARGEST + LARGEST / 64 {
            return None;
        } else if header & 1 == 1 {
            let length = at + if has_checksum { 4 } else { 0 };
            return number(length, 0).map(|_| (length, most));
        }
    }
}

/// Adds the text of frames that were [measured](measure).
pub(super) fn unpack(mut frames: &[u8], text: &mut Buffer) -> io::Result<()> {
    thread_local!(static DECODER: RefCell<DCtx<'static>> = RefCell::new(DCtx::create()));
    while let Some((length, most)) =
        walk(&mut |at, length| frames.get(at..at + length).map(little_endian), false)
    {
        let (frame, rest) = frames.split_at(length);
        let count = DECODER.with_borrow_mut(|decoder| decoder.decompress(text.room(most), frame));
        text.add(count.map_err(zstd_error)?);
        frames = rest;
    }
    Ok(())
}
