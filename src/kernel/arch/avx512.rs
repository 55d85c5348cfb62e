//! x86-64 with AVX-512 VBMI: the instructions themselves. What is done with them is in `wide`.

use std::arch::x86_64::*;

use super::wide::WideOps;

/// A value of it proves that the processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Avx512> {
        let is_present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("lzcnt");
        is_present.then_some(Avx512(()))
    }
}

impl WideOps for Avx512 {
    type Vector = __m512i;

    const NAME: &'static str = "avx512";

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,lzcnt")]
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
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn min(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_min_epu8(a, b) }
    }

    #[inline(always)]
    fn shift_words_by_4(self, a: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_srli_epi16::<4>(a) }
    }

    #[inline(always)]
    fn weigh_words(self, a: __m512i, [low, high]: [u8; 2]) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_maddubs_epi16(a, _mm512_set1_epi16(i16::from_le_bytes([low, high]))) }
    }

    #[inline(always)]
    fn equal(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(a, b) }
    }

    #[inline(always)]
    fn top_bits(self, a: __m512i) -> u64 {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_movepi8_mask(a) }
    }

    #[inline(always)]
    fn blend(self, mask: u64, clear: __m512i, set: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_mask_blend_epi8(mask, clear, set) }
    }

    #[inline(always)]
    fn among_16(self, table: &[u8; 16], index: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions, and the table has 16 bytes.
        unsafe {
            _mm512_shuffle_epi8(
                _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast())),
                index,
            )
        }
    }

    #[inline(always)]
    fn among_64(self, table: __m512i, index: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_permutexvar_epi8(index, table) }
    }

    #[inline(always)]
    fn among_128(self, low: __m512i, high: __m512i, index: __m512i) -> __m512i {
        // SAFETY: `self` proves the instructions.
        unsafe { _mm512_permutex2var_epi8(low, index, high) }
    }
}
