//! The automata of integers and numbers.
//!
//! One pattern says how a number is written, and one for each bound says which digits keep within
//! it: for at most 125, those with fewer than three digits, `1[01]d`, `12[0-4]` and `125`.

use super::tables::{Tables, any_of, digits_between, literal};
use crate::automaton::ByteDfa;
use crate::schema::rules::Choices;
use crate::schema::value::decimal::Decimal;
use crate::schema::value::number::{EXPONENT_DIGITS, Notation, read_plain};
use crate::schema::value::{Bound, Logical};

/// A bound is followed to this many digits before its point, and as many after it.
const BOUND_DIGITS: usize = 24;

const SPACES: &str = r"[ \t\n\x0C\r]*";

/// The parts of a notation as patterns.
pub(super) struct Spelling {
    is_integer: bool,
    has_exponent: bool,
    /// What may stand before and after the number.
    before: String,
    after: &'static str,
    point: String,
    /// What may stand before a digit.
    group: String,
}

/// The numbers within `bounds` and among `choices`, and whether the automaton has all of them.
pub(super) fn automaton(
    tables: Tables,
    notation: &Notation,
    bounds: &[Bound],
    choices: Option<&Choices>,
) -> Option<(ByteDfa, bool)> {
    let spelling = Spelling::new(notation);
    let is_free = bounds.is_empty() && choices.is_none();
    let mut dfa = tables.pattern(&spelling.number(is_free))?;
    let mut is_exact = notation.is_bare && (notation.is_integer || is_free);
    for bound in bounds {
        let Logical::Number(limit) = &bound.value else { return None };
        is_exact &= limit.written_out(BOUND_DIGITS).is_some_and(|digits| !digits.is_cut);
        let within = spelling.within(limit, bound.is_upper, !bound.is_exclusive);
        dfa = tables.both(&dfa, &tables.pattern(&spelling.framed(&within))?)?;
    }
    if let Some(choices) = choices {
        if choices.written.len() > tables.most_states.saturating_mul(4) {
            return None;
        }
        let numbers = choices.keys.iter().map(|key| spelling.equal_to(&Decimal::from_key(key)?));
        let numbers: Vec<String> = numbers.flatten().collect();
        is_exact &= numbers.len() == choices.keys.len();
        dfa = tables.both(&dfa, &tables.pattern(&spelling.framed(&any_of(numbers)))?)?;
    }
    Some((dfa, is_exact))
}

/// A pattern for the numbers, in JSON's syntax and with no exponent, whose size is at most `most`.
pub(super) fn angle(most: &str) -> Option<String> {
    let sizes = Spelling::new(&Notation::plain(false)).below(&read_plain(most)?, true);
    Some(format!("-?{sizes}"))
}

impl Spelling {
    fn new(notation: &Notation) -> Spelling {
        let (before, after) = match notation.is_bare {
            true => (SPACES.to_owned(), SPACES),
            false => (format!(r"[^0-9\-\x{:02X}]*", notation.point.as_bytes()[0]), "[^0-9]*"),
        };
        let group = match notation.group.as_str() {
            "" => String::new(),
            group => format!("(?:{})?", literal(group)),
        };
        let point = literal(&notation.point);
        let (is_integer, has_exponent) =
            (notation.is_integer, notation.is_bare && !notation.is_integer);
        Spelling { is_integer, has_exponent, before, after, point, group }
    }

    fn framed(&self, number: &str) -> String {
        format!("{}{number}{}", self.before, self.after)
    }

    /// Every number. Only one that `is_free` of constraints has long exponents, NaN and INF.
    fn number(&self, is_free: bool) -> String {
        let Spelling { point, group, .. } = self;
        let digits = format!("[0-9](?:{group}[0-9])*");
        if self.is_integer {
            return self.framed(&format!("[+-]?{digits}"));
        }
        let size = format!("{digits}(?:{point}(?:{digits})?)?");
        // Amid other text, a point may end a word, as in `Rs.50`, and an E may be a letter.
        if !self.has_exponent {
            return self.framed(&format!("[+-]?{size}"));
        }
        let (exponent, words) = match is_free {
            true => (format!("0*[0-9]{{1,{EXPONENT_DIGITS}}}"), "|(?i:nan|[+-]?inf)"),
            false => ("[0-9]{1,3}".to_owned(), ""),
        };
        self.framed(&format!("(?:[+-]?(?:{size}|{point}{digits})(?:[eE][+-]?{exponent})?{words})"))
    }

    // The patterns from here on take group marks anywhere, and numbers with no digit at all. They
    // are right on the words that `number` takes.

    fn digit(&self, least: u8, most: u8) -> String {
        format!("(?:{}[{}-{}])", self.group, char::from(least), char::from(most))
    }

    fn digits(&self, digits: &str) -> String {
        digits.chars().map(|digit| format!("{}{digit}", self.group)).collect()
    }

    fn any_fraction(&self) -> String {
        format!("(?:{}{}*)?", self.point, self.digit(b'0', b'9'))
    }

    fn any_size(&self) -> String {
        format!("{}*{}", self.digit(b'0', b'9'), self.any_fraction())
    }

    /// The digits of a size, with any zeros before and after them.
    fn size(&self, whole: &str, fraction: &str) -> String {
        let (zero, point) = (self.digit(b'0', b'0'), &self.point);
        let optional = if fraction.is_empty() { "?" } else { "" };
        let (whole, fraction) = (self.digits(whole), self.digits(fraction));
        format!("{zero}*{whole}(?:{point}{fraction}{zero}*){optional}")
    }

    fn equal_to(&self, number: &Decimal<'_>) -> Option<String> {
        let digits = number.written_out(BOUND_DIGITS).filter(|digits| !digits.is_cut)?;
        let sign = match (number.is_zero(), number.is_negative()) {
            (true, _) => "[+-]?",
            (_, true) => "-",
            _ => r"\+?",
        };
        Some(format!("{sign}{}", self.size(&digits.whole, &digits.fraction)))
    }

    /// The numbers on the right side of a bound.
    fn within(&self, limit: &Decimal<'_>, is_upper: bool, is_inclusive: bool) -> String {
        // `outward` is the sign of the numbers that pass the bound when they grow.
        let (outward, inward) = if is_upper { (r"\+?", "-") } else { ("-", r"\+?") };
        let exponents = |pattern: &str| match self.has_exponent {
            true => format!("(?:[eE]{pattern})?"),
            false => String::new(),
        };
        let any_exponent = exponents("[+-]?[0-9]+");
        if limit.is_zero() {
            let others = format!("{inward}{}", self.above(limit, is_inclusive));
            let zeros = is_inclusive.then(|| format!("{outward}{}", self.size("", "")));
            return any_of([others].into_iter().chain(zeros)) + &any_exponent;
        }
        // An exponent is taken where it moves the number away from the bound. A number with one
        // digit before its point, such as 2.5e3, is compared with the bound written in that way.
        let (mantissa, power) = (limit.with_point(1), limit.point().saturating_sub(1));
        let one_digit = format!("[1-9]{}", self.any_fraction());
        let scientific = |sign: &str, sizes: &str, least: i64, most: i64| {
            self.has_exponent.then(|| format!("{sign}{sizes}[eE]{}", powers(least, most)))
        };
        let parts = if limit.is_negative() == is_upper {
            let (sizes, growing) = (self.above(limit, is_inclusive), exponents(r"\+?[0-9]+"));
            vec![
                Some(format!("{inward}{sizes}{growing}")),
                scientific(inward, &self.above(&mantissa, is_inclusive), power, power),
                scientific(inward, &one_digit, limit.point(), i64::MAX),
            ]
        } else {
            let (sizes, shrinking) = (self.below(limit, is_inclusive), exponents("-[0-9]+"));
            vec![
                Some(format!("{inward}{}{any_exponent}", self.any_size())),
                Some(format!("{outward}{sizes}{shrinking}")),
                scientific(outward, &self.below(&mantissa, is_inclusive), power, power),
                scientific(outward, &one_digit, i64::MIN, power.saturating_sub(1)),
            ]
        };
        any_of(parts.into_iter().flatten())
    }

    /// The sizes below that of `limit`, which is not zero.
    fn below(&self, limit: &Decimal<'_>, is_inclusive: bool) -> String {
        let (any, zero) = (self.digit(b'0', b'9'), self.digit(b'0', b'0'));
        let any_fraction = self.any_fraction();
        let Some(digits) = limit.written_out(BOUND_DIGITS) else {
            return format!("{zero}*{any}{{0,{BOUND_DIGITS}}}{any_fraction}");
        };
        let (whole, fraction) = (digits.whole.as_str(), digits.fraction.as_str());
        let mut parts = Vec::new();
        if let Some(shorter) = whole.len().checked_sub(1) {
            parts.push(format!("{any}{{0,{shorter}}}{any_fraction}"));
        }
        for (at, digit) in whole.bytes().enumerate().filter(|&(_, digit)| digit > b'0') {
            let (same, less) = (self.digits(&whole[..at]), self.digit(b'0', digit - 1));
            parts.push(format!("{same}{less}{any}{{{}}}{any_fraction}", whole.len() - at - 1));
        }
        if !fraction.is_empty() {
            // From the last digit back: the fraction stops here, has a lesser digit, or goes on.
            let rest = fraction.bytes().rev().fold(any_of([]), |rest, digit| {
                let less = (digit > b'0').then(|| format!("{}{any}*", self.digit(b'0', digit - 1)));
                let same = format!("{}{rest}", self.digit(digit, digit));
                any_of([String::new(), same].into_iter().chain(less))
            });
            parts.push(format!("{}(?:{}{rest})?", self.digits(whole), self.point));
        }
        if is_inclusive || digits.is_cut {
            parts.push(self.size(whole, fraction));
        }
        format!("{zero}*{}", any_of(parts))
    }

    /// The sizes above that of `limit`.
    fn above(&self, limit: &Decimal<'_>, is_inclusive: bool) -> String {
        let Some(digits) = limit.written_out(BOUND_DIGITS) else { return any_of([]) };
        let (any, zero) = (self.digit(b'0', b'9'), self.digit(b'0', b'0'));
        let (not_zero, any_fraction) = (self.digit(b'1', b'9'), self.any_fraction());
        let (whole, fraction) = (digits.whole.as_str(), digits.fraction.as_str());
        let mut parts = vec![format!("{not_zero}{any}{{{},}}{any_fraction}", whole.len())];
        for (at, digit) in whole.bytes().enumerate().filter(|&(_, digit)| digit < b'9') {
            let (same, more) = (self.digits(&whole[..at]), self.digit(digit + 1, b'9'));
            parts.push(format!("{same}{more}{any}{{{}}}{any_fraction}", whole.len() - at - 1));
        }
        // From the last digit back: the fraction has a greater digit here, or goes on.
        let beyond = (!digits.is_cut).then(|| format!("{zero}*{not_zero}{any}*"));
        let rest = fraction.bytes().rev().fold(any_of(beyond), |rest, digit| {
            let more = (digit < b'9').then(|| format!("{}{any}*", self.digit(digit + 1, b'9')));
            any_of([format!("{}{rest}", self.digit(digit, digit))].into_iter().chain(more))
        });
        parts.push(format!("{}{}{rest}", self.digits(whole), self.point));
        if is_inclusive && !digits.is_cut {
            parts.push(self.size(whole, fraction));
        }
        format!("{zero}*{}", any_of(parts))
    }
}

/// A pattern for the exponents from `least` to `most` that have up to three digits.
fn powers(least: i64, most: i64) -> String {
    let sides = [(r"\+?", least, most), ("-", most.saturating_neg(), least.saturating_neg())];
    any_of(sides.into_iter().flat_map(|(sign, least, most)| {
        (1..=3).filter_map(move |width| {
            let (least, most) = (least.max(0), most.min(10i64.pow(width) - 1));
            let digits = || digits_between(least as u32, most as u32, width);
            (least <= most).then(|| format!("{sign}{}", digits()))
        })
    }))
}
