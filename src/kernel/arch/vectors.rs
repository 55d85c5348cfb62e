//! What the vector kernels need of an instruction set.

use std::fmt::Debug;

/// An instruction set. A value of it proves that the processor has it, so its methods are safe.
///
/// They are fast only inside [`enter`](Self::enter), in code that is always inlined.
pub trait Vectors: Copy + Debug + Send + Sync + 'static {
    /// A vector of bytes, made of 16-byte parts.
    type Vector: Copy;
    /// Up to 256 bytes, laid out for [`lookup`](Self::lookup).
    type Table: Debug + Send + Sync;

    const NAME: &'static str;
    const BYTES: usize;
    /// The entries that [`permute`](Self::permute) reads for each vector of a map.
    const ROW_BYTES: usize;
    /// Estimated cycles for one simple instruction, in a loop that has many.
    const CYCLES: f32;
    /// How many such instructions it is worth to turn a vector of classes into keys of state maps.
    const KEY_INSTRUCTIONS: usize = 8;

    /// Calls `work` where these instructions are enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, byte: u8) -> Self::Vector;

    /// The first `BYTES` of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Vector;

    fn store(self, vector: Self::Vector, bytes: &mut [u8]);

    /// Part `i` of the result is the 16 bytes at `part(i)`.
    ///
    /// # Safety
    /// Those bytes must be readable.
    unsafe fn gather(self, part: impl Fn(usize) -> *const u8) -> Self::Vector;

    /// Within each part, the bytes of `a` and `b` in turn: the low halves, and the high halves.
    fn zip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);

    /// Wraps round.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// One byte for each two of `a` and then of `b`: the first, plus the second times `base`.
    /// `base` is at most 16, and no byte reaches it.
    fn pair(self, a: Self::Vector, b: Self::Vector, base: u8) -> Self::Vector;

    /// `then` where `a` equals `b`, and `otherwise` elsewhere.
    fn if_equal(
        self,
        a: Self::Vector,
        b: Self::Vector,
        then: Self::Vector,
        otherwise: Self::Vector,
    ) -> Self::Vector;

    fn table(self, entries: &[u8]) -> Self::Table;

    /// How many simple instructions a lookup of one vector is worth.
    fn lookup_instructions(table: &Self::Table) -> usize;

    /// The entry for each byte. An index past the table gives any value.
    fn lookup<const N: usize>(
        self,
        table: &Self::Table,
        indices: [Self::Vector; N],
    ) -> [Self::Vector; N];

    /// As `lookup`, in a table of up to 128 entries. The top bit of an index does not count.
    fn lookup_short<const N: usize>(
        self,
        table: &Self::Table,
        indices: [Self::Vector; N],
    ) -> [Self::Vector; N];

    /// As `lookup`, in the first `N * ROW_BYTES` of `row`.
    fn permute<const N: usize>(self, row: &[u8], map: [Self::Vector; N]) -> [Self::Vector; N];

    /// Bit `i` is set where `bytes[i]` is not in `set`.
    fn outside(self, set: &NibbleSet, bytes: &[u8; 64]) -> u64;
}

/// A set of bytes that two lookups in 16 entries can test. It holds the bytes for which the
/// entries of the low and of the high four bits have a bit in common.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub struct NibbleSet {
    pub low: [u8; 16],
    pub high: [u8; 16],
}

impl NibbleSet {
    /// The bytes that `holds` takes, or some of them if they are too scattered: of the sixteen
    /// rows of the byte table, only eight may differ from each other and from the empty row.
    pub fn within(holds: impl Fn(u8) -> bool) -> NibbleSet {
        let (mut set, mut rows) = (NibbleSet::default(), Vec::<u16>::new());
        for high in 0..16 {
            let row = (0..16).rfold(0, |row, low| row << 1 | u16::from(holds(high << 4 | low)));
            if row != 0 && !rows.contains(&row) && rows.len() < 8 {
                rows.push(row);
            }
            if let Some(bit) = rows.iter().position(|&known| known == row) {
                set.high[usize::from(high)] = 1 << bit;
                (0..16).for_each(|low| set.low[low] |= ((row >> low & 1) as u8) << bit);
            }
        }
        set
    }
}

/// `entries`, and zeros after them.
pub fn padded(entries: &[u8]) -> [u8; 256] {
    let mut all = [0; 256];
    all[..entries.len()].copy_from_slice(entries);
    all
}
