//! Finding all line ends of a block at once.

use crate::Kernel;
use crate::kernel::for_each_mask;

/// Pushes the index behind each `line_end` in `text`.
pub(crate) fn push_line_ends(text: &[u8], line_end: u8, ends: &mut Vec<u32>) {
    const BATCH: usize = 192;
    let (mut batch, mut count) = ([0; BATCH + 64], 0);
    for_each_mask(
        Kernel::Auto,
        text,
        [line_end],
        #[inline(always)]
        |offset, [mut bits]| {
            // Two places are written whether they exist or not, which spares a branch that could
            // not be predicted.
            let mut slot = count;
            count += bits.count_ones() as usize;
            loop {
                for _ in 0..2 {
                    batch[slot % batch.len()] = offset as u32 + bits.trailing_zeros() + 1;
                    (bits, slot) = (bits & bits.wrapping_sub(1), slot + 1);
                }
                if bits == 0 {
                    break;
                }
            }
            if count >= BATCH {
                ends.extend_from_slice(&batch[..std::mem::take(&mut count)]);
            }
            true
        },
    );
    ends.extend_from_slice(&batch[..count]);
}
