//! Where given bytes are, as a bit for each byte.

use super::instructions::{Instructions, Kernel};
#[cfg(target_arch = "x86_64")]
use super::{vectors::Vectors, wide::WideOps};

/// The masks of a batch. Its bytes stay in the first-level cache while each needle is looked for.
const BATCH: usize = 64;

/// Calls `each` for every few KiB, in order, with their offset and the masks of each of `needles`.
/// Bit `i` of mask `n` is set where byte `offset + 64 * n + i` is that needle; bits past the end
/// are clear.
///
/// Mark the closure `#[inline(always)]`: it is then compiled with the vector instructions, and
/// with those that count and find bits.
#[inline(always)]
pub(crate) fn for_each_batch<const N: usize>(
    kernel: Kernel,
    bytes: &[u8],
    needles: [u8; N],
    mut each: impl FnMut(usize, [&mut [u64]; N]),
) {
    let (instructions, mut masks) = (Instructions::from(kernel), [[0; BATCH]; N]);
    for (index, bytes) in bytes.chunks(64 * BATCH).enumerate() {
        let mut masks = masks.each_mut().map(|masks| &mut masks[..bytes.len().div_ceil(64)]);
        for (masks, needle) in masks.iter_mut().zip(needles) {
            find(instructions, bytes, needle, masks);
        }
        instructions.with_vectors(
            #[inline(always)]
            || each(64 * BATCH * index, masks),
        );
    }
}

/// Pushes `first` plus the index of each bit that is set. Writing `N` places at a time, some in
/// vain, spares a branch that could not be predicted.
#[inline(always)]
pub(crate) fn push_places<const N: usize>(first: usize, masks: &[u64], places: &mut Vec<u32>) {
    let (known, count) = (places.len(), masks.iter().map(|bits| bits.count_ones()).sum::<u32>());
    places.resize(known + count as usize + N, 0);
    let (room, mut filled, mut first) = (&mut places[known..], 0, first as u32);
    for &mask in masks {
        let (mut bits, mut slot) = (mask, filled);
        loop {
            for place in &mut room[slot..slot + N] {
                *place = first + bits.trailing_zeros();
                bits &= bits.wrapping_sub(1);
            }
            slot += N;
            if bits == 0 {
                break;
            }
        }
        (filled, first) = (filled + mask.count_ones() as usize, first + 64);
    }
    places.truncate(known + filled);
}

/// Pushes `first` plus the index of each `line_end` in `text`.
pub(crate) fn push_line_ends(
    kernel: Kernel,
    text: &[u8],
    line_end: u8,
    first: usize,
    ends: &mut Vec<u32>,
) {
    for_each_batch(
        kernel,
        text,
        [line_end],
        #[inline(always)]
        |offset, [masks]| push_places::<2>(first + offset, masks, ends),
    );
}

/// The two lowest bits of each byte, side by side.
#[inline(always)]
pub fn low_bit_pairs(bytes: &[u8; 8]) -> u16 {
    let bits = u64::from_le_bytes(*bytes) & 0x0303_0303_0303_0303;
    let bits = (bits | bits >> 6) & 0x000F_000F_000F_000F;
    (bits.wrapping_mul(0x0001_0010_0100_1000) >> 48) as u16
}

fn find(instructions: Instructions, bytes: &[u8], needle: u8, masks: &mut [u64]) {
    let (chunks, rest) = bytes.as_chunks::<64>();
    if !rest.is_empty() {
        let mut last = [!needle; 64];
        last[..rest.len()].copy_from_slice(rest);
        find(instructions, &last, needle, &mut masks[chunks.len()..]);
    }
    let pairs = masks.iter_mut().zip(chunks);
    match instructions {
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx512(v) => v.enter(
            #[inline(always)]
            move || {
                for (mask, chunk) in pairs {
                    *mask = v.equal(v.load(chunk), v.splat(needle));
                }
            },
        ),
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2(v) => v.enter(
            #[inline(always)]
            move || {
                for (mask, chunk) in pairs {
                    let (low, high) = (v.equal(chunk, needle), v.equal(&chunk[32..], needle));
                    *mask = u64::from(low) | u64::from(high) << 32;
                }
            },
        ),
        #[cfg(target_arch = "aarch64")]
        Instructions::Neon(v) => pairs.for_each(|(mask, chunk)| *mask = v.equal(chunk, needle)),
        _ => pairs.for_each(|(mask, chunk)| {
            // The compiler compares many bytes at once, and a product gathers eight results.
            let equal = chunk.map(|byte| u8::from(byte == needle));
            *mask = equal.as_chunks().0.iter().rfold(0, |bits, &eight| {
                bits << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
            });
        }),
    }
}
