//! x86-64 with AVX2: 32 lanes a vector, and 16 table entries an instruction.
//!
//! A byte shuffle gives zero for a negative index. So a table is kept as pages of 16 entries,
//! each the exclusive or with the page before, and a lookup folds together the pages at or below
//! the index. A page that repeats the one before it costs nothing.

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
pub struct Avx2(());

/// The pages for indices below 128, and for the others.
#[derive(Debug)]
pub struct Table {
    low: Vec<Page>,
    high: Vec<Page>,
}

#[derive(Debug)]
struct Page {
    first: __m256i,
    difference: __m256i,
}

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        is_x86_feature_detected!("avx2").then_some(Avx2(()))
    }

    /// The first 16 of `bytes`, in both parts.
    #[inline(always)]
    fn twice(self, bytes: &[u8]) -> __m256i {
        // SAFETY: `self` proves the instructions, and the slice has 16 bytes.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes[..16].as_ptr().cast())) }
    }

    fn pages(self, half: &[u8]) -> Vec<Page> {
        let page = |first: usize| {
            let before = |at: usize| at.checked_sub(16).map_or(0, |at| half[at]);
            let difference: Vec<u8> =
                (first..half.len().min(first + 16)).map(|at| half[at] ^ before(at)).collect();
            let page = Page {
                first: self.splat(first as u8),
                difference: self.twice(&padded(&difference)),
            };
            difference.iter().any(|&bits| bits != 0).then_some(page)
        };
        (0..half.len()).step_by(16).filter_map(page).collect()
    }

    #[inline(always)]
    fn fold<const N: usize>(self, pages: &[Page], indices: [__m256i; N], found: &mut [__m256i; N]) {
        for page in pages {
            for (found, index) in found.iter_mut().zip(indices) {
                // SAFETY: `self` proves the instructions.
                unsafe {
                    let within = _mm256_subs_epi8(index, page.first);
                    *found = _mm256_xor_si256(*found, _mm256_shuffle_epi8(page.difference, within));
                }
            }
        }
    }
}

impl VectorKernels for Avx2 {
    fn lanes(&self, packing: &Packing<Vec<u8>>) -> Arc<dyn Lanes> {
        Arc::new(VectorLanes::<_, 4>::new(*self, packing))
    }

    fn pairer(&self, classes: &ByteClasses) -> Box<dyn Pairer> {
        Box::new(VectorPairer::new(*self, classes))
    }

    fn shuffle(&self, dfa: &ByteDfa, direction: Direction) -> Option<Arc<dyn Method>> {
        Shuffle::<_, 1, 6>::method(*self, dfa, direction)
    }
}

impl Vectors for Avx2 {
    type Vector = __m256i;
    type Table = Table;

    const NAME: &'static str = "avx2";
    const BYTES: usize = 32;
    const ROW_BYTES: usize = 16;
    const CYCLES: f32 = 0.36;
    const KEY_INSTRUCTIONS: usize = 28;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves the instructions.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        // SAFETY: `self` proves the instructions, and the slice has 32 bytes.
        unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m256i, bytes: &mut [u8]) {
        // SAFETY: `self` proves the instructions, and the slice has 32 bytes.
        unsafe { _mm256_storeu_si256(bytes[..32].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> __m256i {
        // SAFETY: `self` proves the instructions, and the caller vouches for the pointers.
        unsafe { _mm256_loadu2_m128i(part(1).cast(), part(0).cast()) }
    }

    #[inline(always)]
    fn zip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `self` proves the instructions.
        unsafe { (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_add_epi8(a, b) }
    }

    #[inline(always)]
    fn pair(self, a: __m256i, b: __m256i, base: u8) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let weights = _mm256_set1_epi16(i16::from_le_bytes([1, base]));
            let (a, b) = (_mm256_maddubs_epi16(a, weights), _mm256_maddubs_epi16(b, weights));
            _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(a, b))
        }
    }

    #[inline(always)]
    fn if_equal(self, a: __m256i, b: __m256i, then: __m256i, otherwise: __m256i) -> __m256i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm256_blendv_epi8(otherwise, then, _mm256_cmpeq_epi8(a, b)) }
    }

    fn table(self, entries: &[u8]) -> Table {
        let (low, high) = entries.split_at(entries.len().min(128));
        Table { low: self.pages(low), high: self.pages(high) }
    }

    fn lookup_instructions(table: &Table) -> usize {
        3 * (table.low.len() + table.high.len())
    }

    #[inline(always)]
    fn lookup<const N: usize>(self, table: &Table, mut indices: [__m256i; N]) -> [__m256i; N] {
        let mut found = [self.splat(0); N];
        self.fold(&table.low, indices, &mut found);
        if !table.high.is_empty() {
            for index in &mut indices {
                *index = self.add(*index, self.splat(128));
            }
            self.fold(&table.high, indices, &mut found);
        }
        found
    }

    #[inline(always)]
    fn lookup_short<const N: usize>(
        self,
        table: &Table,
        mut indices: [__m256i; N],
    ) -> [__m256i; N] {
        for index in &mut indices {
            // SAFETY: `self` proves the instructions.
            *index = unsafe { _mm256_and_si256(*index, self.splat(127)) };
        }
        self.lookup(table, indices)
    }

    #[inline(always)]
    fn permute<const N: usize>(self, row: &[u8], mut map: [__m256i; N]) -> [__m256i; N] {
        const { assert!(N == 1) };
        // SAFETY: `self` proves the instructions.
        map[0] = unsafe { _mm256_shuffle_epi8(self.twice(row), map[0]) };
        map
    }
}
