//! A scalar step that the compiler does not find by itself.

/// `cursor`, with its lowest byte replaced by the byte that lies `8 * key` bytes past it. On x86-64
/// that is one instruction.
///
/// # Safety
/// That byte must be readable through `cursor`.
#[inline(always)]
pub unsafe fn step_in_column(mut cursor: *const u8, key: usize) -> *const u8 {
    // SAFETY: the caller vouches for the one byte that is read.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(
            "mov {cursor:l}, byte ptr [{cursor} + 8 * {key}]",
            cursor = inout(reg) cursor,
            key = in(reg) key,
            options(pure, readonly, nostack, preserves_flags),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        // SAFETY: as above.
        let next = unsafe { cursor.add(8 * key).read() };
        cursor = cursor.map_addr(|address| address & !0xFF | usize::from(next));
    }
    cursor
}
