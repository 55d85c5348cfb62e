//! Where given bytes are, as a bit for each byte.

use super::instructions::Kernel;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, vectors::Vectors};

/// Calls `each` for every 64 bytes, in order, with their offset and one mask for each of `needles`.
/// Bit `i` is set where byte `offset + i` is that needle; bits past the end are clear. It stops
/// when `each` returns false.
///
/// Mark the closure `#[inline(always)]`: it is then compiled with the vector instructions, and
/// with those that count and find bits.
#[inline(always)]
pub(crate) fn for_each_mask<const N: usize>(
    kernel: Kernel,
    bytes: &[u8],
    needles: [u8; N],
    mut each: impl FnMut(usize, [u64; N]) -> bool,
) {
    #[cfg(target_arch = "x86_64")]
    if kernel != Kernel::Portable
        && let Some(avx2) = Avx2::detect()
    {
        return avx2.enter(
            #[inline(always)]
            || {
                walk(
                    bytes,
                    needles,
                    each,
                    #[inline(always)]
                    |chunk, needle| {
                        u64::from(avx2.equal(chunk, needle))
                            | u64::from(avx2.equal(&chunk[32..], needle)) << 32
                    },
                )
            },
        );
    }
    #[cfg(target_arch = "aarch64")]
    if kernel != Kernel::Portable
        && let Some(neon) = super::neon::Neon::detect()
    {
        return walk(bytes, needles, each, |chunk, needle| neon.equal(chunk, needle));
    }
    let _ = kernel;
    walk(bytes, needles, &mut each, |chunk, needle| {
        // The compiler compares many bytes at once, and a product gathers eight results.
        let equal = chunk.map(|byte| u8::from(byte == needle));
        equal.as_chunks().0.iter().rfold(0, |bits, &eight| {
            bits << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    });
}

/// The two lowest bits of each byte, side by side.
#[inline(always)]
pub fn low_bit_pairs(bytes: &[u8; 8]) -> u16 {
    let bits = u64::from_le_bytes(*bytes) & 0x0303_0303_0303_0303;
    let bits = (bits | bits >> 6) & 0x000F_000F_000F_000F;
    (bits.wrapping_mul(0x0001_0010_0100_1000) >> 48) as u16
}

#[inline(always)]
fn walk<const N: usize>(
    bytes: &[u8],
    needles: [u8; N],
    mut each: impl FnMut(usize, [u64; N]) -> bool,
    mask: impl Fn(&[u8; 64], u8) -> u64,
) {
    let (chunks, rest) = bytes.as_chunks::<64>();
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    for index in 0..bytes.len().div_ceil(64) {
        let (chunk, valid) =
            chunks.get(index).map_or((&last, (1 << rest.len()) - 1), |chunk| (chunk, u64::MAX));
        let mut masks = [0; N];
        for n in 0..N {
            masks[n] = mask(chunk, needles[n]) & valid;
        }
        if !each(64 * index, masks) {
            return;
        }
    }
}
