//! AArch64: 16 lanes a vector, and 64 table entries an instruction.

use std::arch::aarch64::*;

use super::vectors::{NibbleSet, Vectors, padded};

#[derive(Clone, Copy, Debug)]
pub struct Neon(());

impl Neon {
    pub fn detect() -> Option<Neon> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Neon(()))
    }

    /// Bit `i` is set where byte `i` is `needle`.
    #[inline(always)]
    pub fn equal(self, bytes: &[u8; 64], needle: u8) -> u64 {
        // SAFETY: `self` proves the instructions.
        self.mask(bytes, |part| unsafe { vceqq_u8(part, self.splat(needle)) })
    }

    /// A bit for each byte that `test` turns into all ones.
    #[inline(always)]
    fn mask(self, bytes: &[u8; 64], test: impl Fn(uint8x16_t) -> uint8x16_t) -> u64 {
        let weights = self.load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        // SAFETY: `self` proves the instructions.
        unsafe {
            let bits = |at: usize| vandq_u8(test(self.load(&bytes[at..])), weights);
            let sums = vpaddq_u8(vpaddq_u8(bits(0), bits(16)), vpaddq_u8(bits(32), bits(48)));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)))
        }
    }
}

impl Vectors for Neon {
    type Vector = uint8x16_t;
    /// Pages of 64 entries. Those of zeros at the end are left out.
    type Table = Vec<uint8x16x4_t>;

    const NAME: &'static str = "neon";
    const BYTES: usize = 16;
    const ROW_BYTES: usize = 16;
    const CYCLES: f32 = 0.38;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "neon")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves the instructions.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        // SAFETY: `self` proves the instructions.
        unsafe { vdupq_n_u8(byte) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: `self` proves the instructions, and the slice has 16 bytes.
        unsafe { vld1q_u8(bytes[..16].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, vector: uint8x16_t, bytes: &mut [u8]) {
        // SAFETY: `self` proves the instructions, and the slice has 16 bytes.
        unsafe { vst1q_u8(bytes[..16].as_mut_ptr(), vector) }
    }

    #[inline(always)]
    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> uint8x16_t {
        // SAFETY: `self` proves the instructions, and the caller vouches for the pointer.
        unsafe { vld1q_u8(part(0)) }
    }

    #[inline(always)]
    fn zip(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        // SAFETY: `self` proves the instructions.
        unsafe { (vzip1q_u8(a, b), vzip2q_u8(a, b)) }
    }

    #[inline(always)]
    fn add(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves the instructions.
        unsafe { vaddq_u8(a, b) }
    }

    #[inline(always)]
    fn pair(self, a: uint8x16_t, b: uint8x16_t, base: u8) -> uint8x16_t {
        // SAFETY: `self` proves the instructions.
        unsafe { vmlaq_u8(vuzp1q_u8(a, b), vuzp2q_u8(a, b), self.splat(base)) }
    }

    #[inline(always)]
    fn if_equal(
        self,
        a: uint8x16_t,
        b: uint8x16_t,
        then: uint8x16_t,
        otherwise: uint8x16_t,
    ) -> uint8x16_t {
        // SAFETY: `self` proves the instructions.
        unsafe { vbslq_u8(vceqq_u8(a, b), then, otherwise) }
    }

    fn table(self, entries: &[u8]) -> Vec<uint8x16x4_t> {
        let used = entries.iter().rposition(|&entry| entry != 0).map_or(0, |last| last / 64 + 1);
        let page = |page: &[u8]| {
            let [a, b, c, d] = [0, 16, 32, 48].map(|at| self.load(&page[at..]));
            uint8x16x4_t(a, b, c, d)
        };
        padded(entries).chunks(64).take(used).map(page).collect()
    }

    fn lookup_instructions(table: &Vec<uint8x16x4_t>) -> usize {
        6 * table.len()
    }

    #[inline(always)]
    fn lookup<const N: usize>(
        self,
        table: &Vec<uint8x16x4_t>,
        mut indices: [uint8x16_t; N],
    ) -> [uint8x16_t; N] {
        let mut found = [self.splat(0); N];
        for &page in table {
            for (found, index) in found.iter_mut().zip(&mut indices) {
                // SAFETY: `self` proves the instructions. An index off the page changes nothing.
                *found = unsafe { vqtbx4q_u8(*found, page, *index) };
                *index = self.add(*index, self.splat(64u8.wrapping_neg()));
            }
        }
        found
    }

    #[inline(always)]
    fn lookup_short<const N: usize>(
        self,
        table: &Vec<uint8x16x4_t>,
        mut indices: [uint8x16_t; N],
    ) -> [uint8x16_t; N] {
        for index in &mut indices {
            // SAFETY: `self` proves the instructions.
            *index = unsafe { vandq_u8(*index, self.splat(127)) };
        }
        self.lookup(table, indices)
    }

    #[inline(always)]
    fn permute<const N: usize>(self, row: &[u8], mut map: [uint8x16_t; N]) -> [uint8x16_t; N] {
        assert!(N == 1);
        // SAFETY: `self` proves the instructions.
        map[0] = unsafe { vqtbl1q_u8(self.load(row), map[0]) };
        map
    }

    #[inline(always)]
    fn outside(self, set: &NibbleSet, bytes: &[u8; 64]) -> u64 {
        let (low, high) = (self.load(&set.low), self.load(&set.high));
        // SAFETY: `self` proves the instructions.
        !self.mask(bytes, |part| unsafe {
            let low = vqtbl1q_u8(low, vandq_u8(part, self.splat(15)));
            vtstq_u8(low, vqtbl1q_u8(high, vshrq_n_u8::<4>(part)))
        })
    }
}
