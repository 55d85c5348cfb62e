//! Finding all line ends of a block at once.

use crate::Kernel;
use crate::kernel::{for_each_batch, push_places};

/// Pushes the index behind each `line_end` in `text`.
pub(crate) fn push_line_ends(text: &[u8], line_end: u8, ends: &mut Vec<u32>) {
    for_each_batch(
        Kernel::Auto,
        text,
        [line_end],
        #[inline(always)]
        |offset, [line_ends]| push_places::<2>(offset + 1, line_ends, ends),
    );
}
