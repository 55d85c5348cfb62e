//! Decimal numbers of any size, compared digit by digit and so never rounded.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::io::Write;

/// A key writes out a whole number of up to this many digits.
pub(crate) const PLAIN_DIGITS: usize = 40;

/// The number 0.*digits* × 10^*point*, or an infinity. So 90 has the digits `9` and the point 2.
#[derive(Clone, Debug)]
pub(crate) struct Decimal<'a> {
    is_negative: bool,
    /// From the first digit that is not 0 to the last. Other bytes among them mean nothing, which
    /// lets a number borrow `1,234.5` as it stands.
    digits: Cow<'a, [u8]>,
    point: i64,
}

/// The digits of a number before its point, with no 0 first, and after it.
pub(crate) struct Digits {
    pub whole: String,
    pub fraction: String,
    /// Whether the number has further digits. If not, `fraction` does not end in 0.
    pub is_cut: bool,
}

impl<'a> Decimal<'a> {
    pub const ZERO: Decimal<'static> =
        Decimal { is_negative: false, digits: Cow::Borrowed(&[]), point: i64::MIN };

    /// The number 0.*digits* × 10^*point*, where `digits` may begin and end with anything.
    pub fn new(is_negative: bool, digits: &'a [u8], point: i64) -> Decimal<'a> {
        let counts = |byte: &u8| matches!(byte, b'1'..=b'9');
        let (Some(first), Some(last)) =
            (digits.iter().position(counts), digits.iter().rposition(counts))
        else {
            return Decimal::ZERO;
        };
        let zeros = digits[..first].iter().filter(|&&byte| byte == b'0').count();
        let digits = Cow::Borrowed(&digits[first..=last]);
        Decimal { is_negative, digits, point: point - zeros as i64 }
    }

    pub fn infinity(is_negative: bool) -> Decimal<'static> {
        Decimal { is_negative, digits: Cow::Borrowed(b"1"), point: i64::MAX }
    }

    pub fn into_owned(self) -> Decimal<'static> {
        Decimal { digits: Cow::Owned(self.digits().collect()), ..self }
    }

    pub fn negated(&self) -> Decimal<'a> {
        Decimal { is_negative: !self.is_negative && !self.is_zero(), ..self.clone() }
    }

    /// The same digits, which must not be those of zero, with the point at another place.
    pub fn with_point(&self, point: i64) -> Decimal<'a> {
        Decimal { point, ..self.clone() }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn is_negative(&self) -> bool {
        self.is_negative
    }

    /// The least `n` for which the number's size is below 10^`n`.
    pub fn point(&self) -> i64 {
        self.point
    }

    pub fn is_whole(&self) -> bool {
        self.is_zero() || (self.point != i64::MAX && self.digits().count() as i64 <= self.point)
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.digits.iter().copied().filter(u8::is_ascii_digit)
    }

    /// Its size with no exponent, and with at most `most` digits after the point. `None` if more
    /// than that stand before the point.
    pub fn written_out(&self, most: usize) -> Option<Digits> {
        if self.point > most as i64 {
            return None;
        }
        let zeros = self.point.min(0).unsigned_abs().min(most as u64) as usize;
        let mut digits = std::iter::repeat_n(b'0', zeros).chain(self.digits()).map(char::from);
        let whole = (0..self.point).map(|_| digits.next().unwrap_or('0')).collect();
        let fraction: String = digits.by_ref().take(most).collect();
        let is_cut = digits.next().is_some();
        let kept = if is_cut { &fraction } else { fraction.trim_end_matches('0') };
        Some(Digits { whole, fraction: kept.to_owned(), is_cut })
    }

    /// The number that [`write_key`](Decimal::write_key) wrote, unless the key is another's.
    pub fn from_key(key: &'a [u8]) -> Option<Decimal<'a>> {
        let key = str::from_utf8(key).ok()?;
        let size = key.strip_prefix('-').unwrap_or(key);
        let (digits, point) = match size.split_once('@') {
            Some((digits, point)) => (digits, point.parse().ok()?),
            None => (size, size.len() as i64),
        };
        let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| Decimal::new(key.starts_with('-'), digits.as_bytes(), point))
    }

    /// Appends bytes that are the same for equal numbers. A whole number is written as usual.
    pub fn write_key(&self, out: &mut Vec<u8>) {
        if self.is_zero() {
            return out.push(b'0');
        }
        if self.is_negative {
            out.push(b'-');
        }
        let start = out.len();
        out.extend(self.digits());
        if ((out.len() - start) as i64..=PLAIN_DIGITS as i64).contains(&self.point) {
            out.resize(start + self.point as usize, b'0');
        } else {
            _ = write!(out, "@{}", self.point);
        }
    }

    pub fn compare(&self, other: &Decimal<'_>) -> Ordering {
        let sizes = || self.point.cmp(&other.point).then_with(|| self.digits().cmp(other.digits()));
        match (self.is_negative, other.is_negative) {
            (false, false) => sizes(),
            (true, true) => sizes().reverse(),
            (mine, theirs) => theirs.cmp(&mine),
        }
    }
}
