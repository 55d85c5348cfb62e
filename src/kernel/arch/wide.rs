//! Vectors of 64 bytes, as AVX-512 has them: 64 lanes a vector, and 128 table entries an
//! instruction.
//!
//! The logic here is written over [`WideOps`], each of whose methods is one instruction. So the
//! tests can run it on any processor, with plain arrays in place of the registers.

use std::fmt::Debug;

use super::vectors::{NibbleSet, Vectors, padded};

/// The instructions. Those without a comment are as in [`Vectors`]. A *word* is two bytes.
pub trait WideOps: Copy + Debug + Send + Sync + 'static {
    type Vector: Copy + Debug + Send + Sync;

    const NAME: &'static str;

    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat(self, byte: u8) -> Self::Vector;
    fn load(self, bytes: &[u8]) -> Self::Vector;
    fn store(self, vector: Self::Vector, bytes: &mut [u8]);
    /// # Safety
    /// As for [`Vectors::gather`].
    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> Self::Vector;
    fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bit by bit.
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Of bytes without sign.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// To the right.
    fn shift_words_by_4(self, a: Self::Vector) -> Self::Vector;
    /// Each word becomes the sum of its bytes times their weights, which are less than 64.
    fn weigh_words(self, a: Self::Vector, weights: [u8; 2]) -> Self::Vector;
    /// A bit for each byte.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u64;
    /// A bit for each byte.
    fn top_bits(self, a: Self::Vector) -> u64;
    /// Each byte from `clear` or from `set`, as its bit of `mask` is.
    fn blend(self, mask: u64, clear: Self::Vector, set: Self::Vector) -> Self::Vector;
    /// The entry for each index, which is less than 16.
    fn among_16(self, table: &[u8; 16], index: Self::Vector) -> Self::Vector;
    /// The entry for the low six bits of each index.
    fn among_64(self, table: Self::Vector, index: Self::Vector) -> Self::Vector;
    /// The entry for the low seven bits of each index.
    fn among_128(self, low: Self::Vector, high: Self::Vector, index: Self::Vector) -> Self::Vector;
}

#[derive(Clone, Copy, Debug)]
pub struct Wide<O>(pub O);

#[derive(Debug)]
pub struct Table<V> {
    quarters: [V; 4],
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

impl<O: WideOps> Wide<O> {
    #[inline(always)]
    fn among_256(self, [a, b, c, d]: [O::Vector; 4], index: O::Vector) -> O::Vector {
        let (low, high) = (self.0.among_128(a, b, index), self.0.among_128(c, d, index));
        self.0.blend(self.0.top_bits(index), low, high)
    }
}

impl<O: WideOps> Vectors for Wide<O> {
    type Vector = O::Vector;
    type Table = Table<O::Vector>;

    const NAME: &'static str = O::NAME;
    const BYTES: usize = 64;
    const ROW_BYTES: usize = 64;
    const CYCLES: f32 = 0.3;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.enter(work)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> O::Vector {
        self.0.splat(byte)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> O::Vector {
        self.0.load(bytes)
    }

    #[inline(always)]
    fn store(self, vector: O::Vector, bytes: &mut [u8]) {
        self.0.store(vector, bytes);
    }

    #[inline(always)]
    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> O::Vector {
        // SAFETY: the caller vouches for the pointers.
        unsafe { self.0.gather(part) }
    }

    #[inline(always)]
    fn zip(self, a: O::Vector, b: O::Vector) -> (O::Vector, O::Vector) {
        self.0.zip(a, b)
    }

    #[inline(always)]
    fn add(self, a: O::Vector, b: O::Vector) -> O::Vector {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn pair(self, a: O::Vector, b: O::Vector, base: u8) -> O::Vector {
        let (a, b) = (self.0.weigh_words(a, [1, base]), self.0.weigh_words(b, [1, base]));
        let evens: [u8; 64] = std::array::from_fn(|at| 2 * at as u8);
        self.0.among_128(a, b, self.load(&evens))
    }

    #[inline(always)]
    fn if_equal(
        self,
        a: O::Vector,
        b: O::Vector,
        then: O::Vector,
        otherwise: O::Vector,
    ) -> O::Vector {
        self.0.blend(self.0.equal(a, b), otherwise, then)
    }

    #[inline(always)]
    fn outside(self, set: &NibbleSet, bytes: &[u8; 64]) -> u64 {
        let (ops, bytes, nibble) = (self.0, self.load(bytes), self.splat(15));
        let low = ops.among_16(&set.low, ops.and(bytes, nibble));
        let high = ops.among_16(&set.high, ops.and(ops.shift_words_by_4(bytes), nibble));
        ops.equal(ops.and(low, high), self.splat(0))
    }

    fn table(self, entries: &[u8]) -> Self::Table {
        let all = padded(entries);
        let reach = match entries.len() {
            ..=128 => Reach::Short,
            _ if entries[128..].iter().all(|&entry| entry == entries[127]) => Reach::Clamped,
            _ => Reach::Long,
        };
        Table { quarters: [0, 64, 128, 192].map(|at| self.load(&all[at..])), reach }
    }

    fn lookup_instructions(table: &Self::Table) -> usize {
        match table.reach {
            Reach::Short => 2,
            Reach::Clamped => 3,
            Reach::Long => 5,
        }
    }

    #[inline(always)]
    fn lookup<const N: usize>(
        self,
        table: &Self::Table,
        mut indices: [O::Vector; N],
    ) -> [O::Vector; N] {
        match table.reach {
            Reach::Short => return self.lookup_short(table, indices),
            Reach::Clamped => {
                for index in &mut indices {
                    *index = self.0.min(*index, self.splat(127));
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
        table: &Self::Table,
        mut indices: [O::Vector; N],
    ) -> [O::Vector; N] {
        for index in &mut indices {
            *index = self.0.among_128(table.quarters[0], table.quarters[1], *index);
        }
        indices
    }

    #[inline(always)]
    fn permute<const N: usize>(self, row: &[u8], mut map: [O::Vector; N]) -> [O::Vector; N] {
        let mut quarters = [self.splat(0); 4];
        for quarter in 0..N {
            quarters[quarter] = self.load(&row[64 * quarter..]);
        }
        for index in &mut map {
            *index = match N {
                1 => self.0.among_64(quarters[0], *index),
                2 => self.0.among_128(quarters[0], quarters[1], *index),
                _ => self.among_256(quarters, *index),
            };
        }
        map
    }
}
