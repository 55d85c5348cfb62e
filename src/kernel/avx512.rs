//! x86-64 with AVX-512 VBMI: 64 lanes a vector, and 128 table entries an instruction.
//!
//! The register instructions below are safe because an `Avx512` exists only where the processor
//! has them.

use std::arch::x86_64::*;
use std::sync::Arc;

use super::instructions::VectorKernels;
use super::lanes::Lanes;
use super::packing::Packing;
use super::pairs::{Pairer, VectorPairer};
use super::shuffle::Shuffle;
use super::tables::Method;
use super::tape::Direction;
use super::vector::{Vectors, padded};
use super::vector_lanes::VectorLanes;
use crate::automaton::{ByteClasses, ByteDfa};

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

#[derive(Debug)]
pub struct Table {
    quarters: [__m512i; 4],
    reach: Reach,
}

/// Which entries of a table a lookup has to tell apart.
#[derive(Clone, Copy, Debug)]
enum Reach {
    /// There are 128 at most.
    Short,
    /// Those past 127 repeat that one, as the classes of most ASCII formats do.
    Clamped,
    Long,
}

impl Avx512 {
    pub fn detect() -> Option<Avx512> {
        let is_present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi");
        is_present.then_some(Avx512(()))
    }

    #[inline(always)]
    fn among_128(self, low: __m512i, high: __m512i, index: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_permutex2var_epi8(low, index, high) }
    }

    #[inline(always)]
    fn among_256(self, [a, b, c, d]: [__m512i; 4], index: __m512i) -> __m512i {
        let (low, high) = (self.among_128(a, b, index), self.among_128(c, d, index));
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), low, high) }
    }
}

impl VectorKernels for Avx512 {
    fn lanes(&self, packing: &Packing<Vec<u8>>) -> Arc<dyn Lanes> {
        Arc::new(VectorLanes::<_, 2>::new(*self, packing))
    }

    fn pairer(&self, classes: &ByteClasses) -> Box<dyn Pairer> {
        Box::new(VectorPairer::new(*self, classes))
    }

    fn shuffle(&self, dfa: &ByteDfa, direction: Direction) -> Option<Arc<dyn Method>> {
        Shuffle::<_, 1, 8>::method(*self, dfa, direction)
            .or_else(|| Shuffle::<_, 2, 6>::method(*self, dfa, direction))
            .or_else(|| Shuffle::<_, 4, 3>::method(*self, dfa, direction))
    }
}

impl Vectors for Avx512 {
    type Vector = __m512i;
    type Table = Table;

    const NAME: &'static str = "avx512";
    const BYTES: usize = 64;
    const ROW_BYTES: usize = 64;
    const CYCLES: f32 = 0.3;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves the instructions.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: `self` proves the instructions, and the slice has 64 bytes.
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m512i, bytes: &mut [u8]) {
        // SAFETY: `self` proves the instructions, and the slice has 64 bytes.
        unsafe { _mm512_storeu_si512(bytes[..64].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> __m512i {
        // SAFETY: `self` proves the instructions, and the caller vouches for the pointers.
        unsafe {
            let all = _mm512_castsi128_si512(_mm_loadu_si128(part(0).cast()));
            let all = _mm512_inserti32x4::<1>(all, _mm_loadu_si128(part(1).cast()));
            let all = _mm512_inserti32x4::<2>(all, _mm_loadu_si128(part(2).cast()));
            _mm512_inserti32x4::<3>(all, _mm_loadu_si128(part(3).cast()))
        }
    }

    #[inline(always)]
    fn zip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        // SAFETY: `self` proves the instructions.
        unsafe { (_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_add_epi8(a, b) }
    }

    #[inline(always)]
    fn pair(self, a: __m512i, b: __m512i, base: u8) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let weights = _mm512_set1_epi16(i16::from_le_bytes([1, base]));
            let (a, b) = (_mm512_maddubs_epi16(a, weights), _mm512_maddubs_epi16(b, weights));
            let evens: [u8; 64] = std::array::from_fn(|at| 2 * at as u8);
            self.among_128(a, b, self.load(&evens))
        }
    }

    #[inline(always)]
    fn if_equal(self, a: __m512i, b: __m512i, then: __m512i, otherwise: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), otherwise, then) }
    }

    fn table(self, entries: &[u8]) -> Table {
        let all = padded(entries);
        let reach = match entries.len() {
            ..=128 => Reach::Short,
            _ if entries[128..].iter().all(|&entry| entry == entries[127]) => Reach::Clamped,
            _ => Reach::Long,
        };
        Table { quarters: [0, 64, 128, 192].map(|at| self.load(&all[at..])), reach }
    }

    fn lookup_instructions(table: &Table) -> usize {
        match table.reach {
            Reach::Short => 2,
            Reach::Clamped => 3,
            Reach::Long => 5,
        }
    }

    #[inline(always)]
    fn lookup<const N: usize>(self, table: &Table, mut indices: [__m512i; N]) -> [__m512i; N] {
        match table.reach {
            Reach::Short => return self.lookup_short(table, indices),
            Reach::Clamped => {
                for index in &mut indices {
                    // SAFETY: `self` proves the instructions.
                    *index = unsafe { _mm512_min_epu8(*index, self.splat(127)) };
                }
                return self.lookup_short(table, indices);
            }
            Reach::Long => {}
        }
        for index in &mut indices {
            *index = self.among_256(table.quarters, *index);
        }
        indices
    }

    #[inline(always)]
    fn lookup_short<const N: usize>(
        self,
        table: &Table,
        mut indices: [__m512i; N],
    ) -> [__m512i; N] {
        for index in &mut indices {
            *index = self.among_128(table.quarters[0], table.quarters[1], *index);
        }
        indices
    }

    #[inline(always)]
    fn permute<const N: usize>(self, row: &[u8], mut map: [__m512i; N]) -> [__m512i; N] {
        let mut quarters = [self.splat(0); 4];
        for quarter in 0..N {
            quarters[quarter] = self.load(&row[64 * quarter..]);
        }
        for index in &mut map {
            *index = match N {
                // SAFETY: `self` proves the instructions.
                1 => unsafe { _mm512_permutexvar_epi8(*index, quarters[0]) },
                2 => self.among_128(quarters[0], quarters[1], *index),
                _ => self.among_256(quarters, *index),
            };
        }
        map
    }
}
