//! Where given bytes are, as a bit for each byte.

use super::instructions::Kernel;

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
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt")
    {
        use std::arch::x86_64::*;
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        fn enabled<const N: usize>(
            bytes: &[u8],
            needles: [u8; N],
            each: impl FnMut(usize, [u64; N]) -> bool,
        ) {
            walk(bytes, needles, each, |chunk, needle| {
                let half = |at: usize| {
                    // SAFETY: the chunk has 32 bytes from `at` on.
                    let half = unsafe { _mm256_loadu_si256(chunk[at..].as_ptr().cast()) };
                    let equal = _mm256_cmpeq_epi8(half, _mm256_set1_epi8(needle as i8));
                    u64::from(_mm256_movemask_epi8(equal) as u32)
                };
                half(0) | half(32) << 32
            });
        }
        // SAFETY: the processor has the instructions.
        return unsafe { enabled(bytes, needles, each) };
    }
    let _ = kernel;
    walk(bytes, needles, &mut each, |chunk, needle| {
        chunk.iter().rfold(0, |bits, &byte| bits << 1 | u64::from(byte == needle))
    });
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
