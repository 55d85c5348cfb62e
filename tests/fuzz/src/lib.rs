//! What the fuzz targets share.

mod automaton;
mod table;
mod text;

pub use automaton::Automaton;
pub use table::Table;
pub use text::Text;

use dual_dfa::Kernel;

/// A size limit at which a construction gives up quickly, even under the sanitizer.
pub const SIZE_LIMIT: usize = 256 << 10;

pub const KERNELS: [Kernel; 5] =
    [Kernel::Auto, Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon];

/// An input in two parts: before its first NUL, and after it.
pub fn split_at_nul(input: &[u8]) -> (&[u8], &[u8]) {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

/// Whether `source` has a number of three digits. Repeats that long are slow rather than wrong.
pub fn has_large_number(source: &[u8]) -> bool {
    source.windows(3).any(|three| three.iter().all(u8::is_ascii_digit))
}
