//! The instruction sets, and the kernels that each one brings.

use std::fmt;
use std::sync::Arc;

use super::lanes::Lanes;
use super::packing::Packing;
use super::pairs::Pairer;
use super::tables::Method;
use super::tape::Direction;
use crate::automaton::{ByteClasses, ByteDfa};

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

/// The vector kernels of one instruction set, in the shapes that suit its registers.
pub(super) trait VectorKernels {
    fn lanes(&self, packing: &Packing<Vec<u8>>) -> Arc<dyn Lanes>;

    fn pairer(&self, classes: &ByteClasses) -> Box<dyn Pairer>;

    /// `None` when the automaton has too many states.
    fn shuffle(&self, dfa: &ByteDfa, direction: Direction) -> Option<Arc<dyn Method>>;
}

impl Kernel {
    /// Whether this processor has the instructions.
    pub fn is_available(self) -> bool {
        matches!(self, Kernel::Auto | Kernel::Portable) || self.vector_kernels().is_some()
    }

    /// The set that `Auto` stands for here.
    pub(super) fn resolved(self) -> Kernel {
        let best = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon]
            .into_iter()
            .find(|kernel| kernel.is_available());
        if self == Kernel::Auto { best.unwrap_or(Kernel::Portable) } else { self }
    }

    /// Calls `work` where the compiler may use AVX2, unless this set is the portable one. A search
    /// needs no more than that to outrun reading. `work` must be always inlined.
    #[inline(always)]
    pub(super) fn with_vectors<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self != Kernel::Portable
            && let Some(avx2) = super::avx2::Avx2::detect()
        {
            return super::vector::Vectors::enter(avx2, work);
        }
        work()
    }

    pub(super) fn vector_kernels(self) -> Option<Box<dyn VectorKernels>> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => Some(Box::new(super::avx512::Avx512::detect()?)),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => Some(Box::new(super::avx2::Avx2::detect()?)),
            #[cfg(target_arch = "aarch64")]
            Kernel::Neon => Some(Box::new(super::neon::Neon::detect()?)),
            _ => None,
        }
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
