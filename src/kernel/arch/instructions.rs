//! The instruction sets, and which of them this processor has.

use std::fmt;

#[cfg(test)]
use super::model::Model;
#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
use super::vectors::Vectors;
#[cfg(any(target_arch = "x86_64", test))]
use super::wide::Wide;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

/// The instruction set that a scan may use. The choice never changes a verdict.
///
/// Within a set, scalar lanes still take the automata for which they are the faster.
///
/// ```
/// use dual_dfa::Kernel;
///
/// assert!(Kernel::Portable.is_available());
/// assert!(!(Kernel::Avx2.is_available() && Kernel::Neon.is_available()));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The best that this processor has.
    #[default]
    Auto,
    /// Scalar lanes, for any processor.
    Portable,
    /// x86-64 with AVX2.
    Avx2,
    /// x86-64 with AVX-512 VBMI.
    Avx512,
    /// AArch64.
    Neon,
}

impl Kernel {
    /// Whether this processor has the instructions.
    pub fn is_available(self) -> bool {
        matches!(self, Kernel::Auto | Kernel::Portable) || Instructions::from(self).has_vectors()
    }
}

/// An instruction set that this processor has been found to have.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    /// AVX-512's logic on plain arrays.
    #[cfg(test)]
    Model,
}

/// Something that is made in the same way for every set of vector instructions.
pub trait ForVectors {
    type Made;

    fn make<I: Vectors>(self, vectors: I) -> Self::Made;
}

/// A set that the processor lacks gives the portable one.
impl From<Kernel> for Instructions {
    fn from(kernel: Kernel) -> Instructions {
        let found = match kernel {
            Kernel::Auto => [Kernel::Avx512, Kernel::Avx2, Kernel::Neon]
                .into_iter()
                .map(Instructions::from)
                .find(|set| set.has_vectors()),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => Avx512::detect().map(Instructions::Avx512),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => Avx2::detect().map(Instructions::Avx2),
            #[cfg(target_arch = "aarch64")]
            Kernel::Neon => Neon::detect().map(Instructions::Neon),
            _ => None,
        };
        found.unwrap_or(Instructions::Portable)
    }
}

impl Instructions {
    pub fn has_vectors(self) -> bool {
        !matches!(self, Instructions::Portable)
    }

    /// `None` for the portable set.
    pub fn make<W: ForVectors>(self, what: W) -> Option<W::Made> {
        match self {
            Instructions::Portable => {
                drop(what);
                None
            }
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(avx2) => Some(what.make(avx2)),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(avx512) => Some(what.make(Wide(avx512))),
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon(neon) => Some(what.make(neon)),
            #[cfg(test)]
            Instructions::Model => Some(what.make(Wide(Model))),
        }
    }

    /// Calls `work` where the compiler may use AVX2, unless this set is the portable one. A search
    /// needs no more than that to outrun reading. `work` must be always inlined.
    #[inline(always)]
    pub fn with_vectors<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.has_vectors()
            && let Some(avx2) = Avx2::detect()
        {
            return avx2.enter(work);
        }
        work()
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kernel::Auto => "auto",
            Kernel::Portable => "portable",
            Kernel::Avx2 => "avx2",
            Kernel::Avx512 => "avx512",
            Kernel::Neon => "neon",
        })
    }
}
