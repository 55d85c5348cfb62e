//! How integers and numbers are written.

use super::decimal::Decimal;
use super::why::Why;

/// The most digits of an exponent, after its leading zeros.
pub(crate) const EXPONENT_DIGITS: usize = 18;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Notation {
    pub is_integer: bool,
    /// Never empty. Neither it nor `group` holds a digit.
    pub point: String,
    /// Empty when digits are not grouped.
    pub group: String,
    /// When false, text such as `€` or `%` may stand before and after the number.
    pub is_bare: bool,
}

impl Notation {
    pub fn plain(is_integer: bool) -> Notation {
        Notation { is_integer, point: ".".to_owned(), group: String::new(), is_bare: true }
    }

    /// The number, or `None` for NaN.
    pub fn read<'a>(&self, text: &'a str) -> Result<Option<Decimal<'a>>, Why> {
        let text = text.trim_ascii();
        let number = if self.is_bare { text } else { self.without_affixes(text) };
        match finite(number.as_bytes(), self.point.as_bytes(), self.group.as_bytes()) {
            Ok((_, false)) if self.is_integer => Err(Why::default()),
            Ok((number, _)) => Ok(Some(number)),
            Err(why) if self.is_integer => Err(why),
            Err(why) => special(text).ok_or(why),
        }
    }

    /// From the first digit or minus sign to the last digit. A point before the first digit is
    /// part of the number, as in `$.50`, unless it ends a word, as in `Rs.50`.
    fn without_affixes<'a>(&self, text: &'a str) -> &'a str {
        let text = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        let start = text.find(|c: char| c.is_ascii_digit() || c == '-').unwrap_or(0);
        match text[..start].strip_suffix(&self.point) {
            Some(before) if !before.ends_with(char::is_alphabetic) => &text[before.len()..],
            _ => &text[start..],
        }
    }
}

/// A number with a decimal point and no grouping, as in JSON.
pub(crate) fn read_plain(text: &str) -> Option<Decimal<'_>> {
    finite(text.as_bytes(), b".", b"").ok().map(|(number, _)| number)
}

fn special(text: &str) -> Option<Option<Decimal<'static>>> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    if is("inf") || is("+inf") || is("-inf") {
        return Some(Some(Decimal::infinity(is("-inf"))));
    }
    is("nan").then_some(None)
}

/// The number, and whether it was written with digits alone, with no point or exponent.
fn finite<'a>(text: &'a [u8], point: &[u8], group: &[u8]) -> Result<(Decimal<'a>, bool), Why> {
    let (is_negative, text) = signed(text);
    let (whole, after_whole) = digits(text, group);
    let (fraction, rest) = match after(after_whole, point) {
        Some(rest) => digits(rest, group),
        None => (0, after_whole),
    };
    let exponent = match rest {
        _ if whole + fraction == 0 => return Err(Why::default()),
        [] => 0,
        [b'e' | b'E', exponent @ ..] => read_exponent(exponent)?,
        _ => return Err(Why::default()),
    };
    let number = Decimal::new(is_negative, &text[..text.len() - rest.len()], whole + exponent);
    Ok((number, after_whole.is_empty()))
}

fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// What follows `mark`, if the text begins with it and it is not empty.
fn after<'a>(text: &'a [u8], mark: &[u8]) -> Option<&'a [u8]> {
    match (text, mark) {
        ([first, rest @ ..], [only]) => (first == only).then_some(rest),
        (_, []) => None,
        _ => text.strip_prefix(mark),
    }
}

/// Counts the leading digits, with `group` allowed between two of them, and returns the rest.
fn digits<'a>(mut text: &'a [u8], group: &[u8]) -> (i64, &'a [u8]) {
    let mut count = 0;
    loop {
        let run = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        count += run as i64;
        text = &text[run..];
        match after(text, group) {
            Some(rest @ [b'0'..=b'9', ..]) if run > 0 => text = rest,
            _ => return (count, text),
        }
    }
}

fn read_exponent(text: &[u8]) -> Result<i64, Why> {
    let (is_negative, digits) = signed(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(Why::default());
    }
    if digits.iter().skip_while(|&&digit| digit == b'0').count() > EXPONENT_DIGITS {
        return Err(format!("its exponent passes the limit of {EXPONENT_DIGITS} digits").into());
    }
    let size = digits.iter().fold(0, |size, digit| size * 10 + i64::from(digit - b'0'));
    Ok(if is_negative { -size } else { size })
}
