//! The instruction sets, one a file, behind the trait [`Vectors`].

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod instructions;
mod masks;
#[cfg(test)]
mod model;
#[cfg(target_arch = "aarch64")]
mod neon;
mod vectors;
#[cfg(any(target_arch = "x86_64", test))]
mod wide;

pub use instructions::{ForVectors, Instructions, Kernel};
pub(crate) use masks::{for_each_batch, low_bit_pairs, push_line_ends, push_places};
pub use vectors::{NibbleSet, Vectors};
