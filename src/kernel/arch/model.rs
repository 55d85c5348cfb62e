//! AVX-512's instructions on plain arrays, so that its kernels are tested on every processor.

use std::array::from_fn;

use super::wide::WideOps;

type Bytes = [u8; 64];

#[derive(Clone, Copy, Debug)]
pub struct Model;

fn bits(is_set: impl Fn(usize) -> bool) -> u64 {
    (0..64).rfold(0, |bits, at| bits << 1 | u64::from(is_set(at)))
}

fn words(a: Bytes, change: impl Fn([u8; 2]) -> u16) -> Bytes {
    from_fn(|at| change([a[at & !1], a[at | 1]]).to_le_bytes()[at % 2])
}

impl WideOps for Model {
    type Vector = Bytes;

    const NAME: &'static str = "modelled-avx512";

    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn splat(self, byte: u8) -> Bytes {
        [byte; 64]
    }

    fn load(self, bytes: &[u8]) -> Bytes {
        *bytes.first_chunk().unwrap()
    }

    fn store(self, vector: Bytes, bytes: &mut [u8]) {
        bytes[..64].copy_from_slice(&vector);
    }

    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> Bytes {
        // SAFETY: the caller vouches for 16 bytes at each pointer.
        self.load([0, 1, 2, 3].map(|n| unsafe { part(n).cast::<[u8; 16]>().read() }).as_flattened())
    }

    fn zip(self, a: Bytes, b: Bytes) -> (Bytes, Bytes) {
        let (mut low, mut high) = (a, b);
        for at in 0..64 {
            let (source, from) = (if at % 2 == 0 { &a } else { &b }, at / 16 * 16 + at % 16 / 2);
            (low[at], high[at]) = (source[from], source[from + 8]);
        }
        (low, high)
    }

    fn add(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at].wrapping_add(b[at]))
    }

    fn and(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] & b[at])
    }

    fn min(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at].min(b[at]))
    }

    fn shift_words_by_4(self, a: Bytes) -> Bytes {
        words(a, |word| u16::from_le_bytes(word) >> 4)
    }

    fn weigh_words(self, a: Bytes, weights: [u8; 2]) -> Bytes {
        assert!(weights.iter().all(|&weight| weight < 64));
        words(a, |word| (0..2).map(|at| u16::from(word[at]) * u16::from(weights[at])).sum())
    }

    fn equal(self, a: Bytes, b: Bytes) -> u64 {
        bits(|at| a[at] == b[at])
    }

    fn top_bits(self, a: Bytes) -> u64 {
        bits(|at| a[at] >= 128)
    }

    fn blend(self, mask: u64, clear: Bytes, set: Bytes) -> Bytes {
        from_fn(|at| if mask >> at & 1 == 1 { set[at] } else { clear[at] })
    }

    fn among_16(self, table: &[u8; 16], index: Bytes) -> Bytes {
        index.map(|index| table[usize::from(index)])
    }

    fn among_64(self, table: Bytes, index: Bytes) -> Bytes {
        index.map(|index| table[usize::from(index % 64)])
    }

    fn among_128(self, low: Bytes, high: Bytes, index: Bytes) -> Bytes {
        index.map(|index| if index & 64 == 0 { &low } else { &high }[usize::from(index % 64)])
    }
}
