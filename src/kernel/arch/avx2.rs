//! x86-64 with AVX2: 32 lanes a vector, and 16 table entries an instruction.
//!
//! A byte shuffle gives zero for a negative index. So a table is kept as pages of 16 entries,
//! each the exclusive or with the page before, and a lookup folds together the pages at or below
//! the index. A page that repeats the one before it costs nothing.
//!
//! A table that is zero but for a few ASCII bytes, as the classes of CSV are, has a cheaper form:
//! the low four bits of an index pick the one byte that it may be, and a comparison does the rest.

use std::arch::x86_64::*;

use super::vectors::{NibbleSet, Vectors, padded};

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// The pages for indices below 128 and for the others, or else the exceptions.
#[derive(Debug, Default)]
pub struct Table {
    low: Vec<Page>,
    high: Vec<Page>,
    exceptions: Vec<Exceptions>,
}

/// Up to 16 indices that differ in their low four bits, and their entries.
#[derive(Debug)]
struct Exceptions {
    indices: __m256i,
    entries: __m256i,
}

#[derive(Debug)]
struct Page {
    first: __m256i,
    difference: __m256i,
}

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Avx2(()))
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

    /// `None` when an entry past 127 is not zero.
    fn exceptions(self, entries: &[u8]) -> Option<Vec<Exceptions>> {
        let mut layers: Vec<[[u8; 16]; 2]> = Vec::new();
        for (index, &entry) in entries.iter().enumerate().filter(|&(_, &entry)| entry != 0) {
            let (place, index) = (index % 16, i8::try_from(index).ok()?);
            let free = layers.iter().position(|[_, entries]| entries[place] == 0);
            let layer = free.unwrap_or(layers.len());
            layers.resize(layers.len().max(layer + 1), [[0; 16]; 2]);
            (layers[layer][0][place], layers[layer][1][place]) = (index as u8, entry);
        }
        let load = |[indices, entries]: &[[u8; 16]; 2]| Exceptions {
            indices: self.twice(indices),
            entries: self.twice(entries),
        };
        Some(layers.iter().map(load).collect())
    }

    /// Bit `i` is set where byte `i` of the first 32 is `needle`.
    #[inline(always)]
    pub fn equal(self, bytes: &[u8], needle: u8) -> u32 {
        // SAFETY: `self` proves the instructions.
        unsafe {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(self.load(bytes), self.splat(needle))) as u32
        }
    }

    #[inline(always)]
    fn outside_half(self, set: &NibbleSet, bytes: &[u8]) -> u32 {
        let (bytes, nibble) = (self.load(bytes), self.splat(15));
        // SAFETY: `self` proves the instructions.
        unsafe {
            let low = _mm256_shuffle_epi8(self.twice(&set.low), _mm256_and_si256(bytes, nibble));
            let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble);
            let common = _mm256_and_si256(low, _mm256_shuffle_epi8(self.twice(&set.high), high));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(common, self.splat(0))) as u32
        }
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
        #[target_feature(enable = "avx2,bmi1,lzcnt,popcnt")]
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
        let paged = Table { low: self.pages(low), high: self.pages(high), ..Table::default() };
        let sparse =
            self.exceptions(entries).map(|exceptions| Table { exceptions, ..Table::default() });
        sparse
            .filter(|sparse| Self::lookup_instructions(sparse) < Self::lookup_instructions(&paged))
            .unwrap_or(paged)
    }

    fn lookup_instructions(table: &Table) -> usize {
        3 * (table.low.len() + table.high.len()) + 5 * table.exceptions.len()
    }

    #[inline(always)]
    fn lookup<const N: usize>(self, table: &Table, mut indices: [__m256i; N]) -> [__m256i; N] {
        let mut found = [self.splat(0); N];
        for layer in &table.exceptions {
            for (found, index) in found.iter_mut().zip(indices) {
                // SAFETY: `self` proves the instructions.
                unsafe {
                    let is_it = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(layer.indices, index), index);
                    let entry = _mm256_and_si256(_mm256_shuffle_epi8(layer.entries, index), is_it);
                    *found = _mm256_or_si256(*found, entry);
                }
            }
        }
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
        assert!(N == 1);
        // SAFETY: `self` proves the instructions.
        map[0] = unsafe { _mm256_shuffle_epi8(self.twice(row), map[0]) };
        map
    }

    #[inline(always)]
    fn outside(self, set: &NibbleSet, bytes: &[u8; 64]) -> u64 {
        u64::from(self.outside_half(set, bytes))
            | u64::from(self.outside_half(set, &bytes[32..])) << 32
    }
}
