//! XML Schema's durations, such as `P1Y2M3DT4H5M6.7S`.

use std::cmp::Ordering;

use super::calendar::{DAY, day_number};
use super::why::Why;

/// The most digits of one number in a duration, after its leading zeros and before its point.
pub(crate) const DURATION_DIGITS: usize = 24;

/// Months and seconds are kept apart, since months differ in length.
#[derive(Clone, Debug)]
pub(crate) struct Duration {
    is_negative: bool,
    months: i128,
    seconds: i128,
    /// The digits of the fraction of a second, up to the last that is not 0.
    fraction: String,
}

impl Duration {
    pub fn read(text: &str) -> Result<Duration, Why> {
        const FORM: &str = "expected the form P1Y2M3DT4H5M6S, or some of its parts";
        let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P').ok_or(FORM)?;
        if body.is_empty() || body.ends_with('T') {
            return Err(FORM.into());
        }
        let (mut date, mut time) = body.split_once('T').unwrap_or((body, ""));
        let months = take(&mut date, "Y")? * 12 + take(&mut date, "M")?;
        let hours = take(&mut date, "D")? * 24 + take(&mut time, "H")?;
        let mut seconds = (hours * 60 + take(&mut time, "M")?) * 60;
        let mut fraction = "";
        if !time.is_empty() {
            let number = time.strip_suffix('S').ok_or(FORM)?;
            (time, fraction) = number.split_once('.').unwrap_or((number, "0"));
            let is_digits =
                |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
            if !is_digits(time) || !is_digits(fraction) {
                return Err(FORM.into());
            }
            seconds += take(&mut time, "")?;
        }
        if !date.is_empty() {
            return Err(FORM.into());
        }
        let fraction = fraction.trim_end_matches('0').to_owned();
        let is_negative = text.starts_with('-') && (months + seconds > 0 || !fraction.is_empty());
        Ok(Duration { is_negative, months, seconds, fraction })
    }

    /// One duration is the longer if it is so from each of four dates that XML Schema names. So a
    /// month is neither longer than 30 days, nor shorter, nor equal.
    pub fn compare(&self, other: &Duration) -> Option<Ordering> {
        if self.is_negative != other.is_negative {
            return Some(other.is_negative.cmp(&self.is_negative));
        }
        let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|start| {
            (self.length_from(start), &self.fraction)
                .cmp(&(other.length_from(start), &other.fraction))
        });
        let order = if self.is_negative { orders[0].reverse() } else { orders[0] };
        orders.iter().all(|&each| each == orders[0]).then_some(order)
    }

    /// The whole seconds that it lasts, forward or back from the start of a month.
    fn length_from(&self, (year, month): (u32, u32)) -> i128 {
        // The calendar repeats after 400 years.
        let (cycles, months) = (self.months / 4800, (self.months % 4800) as u32);
        let start = year * 12 + month - 1;
        let end = if self.is_negative { start - months } else { start + months };
        let days = (day_number(end / 12, end % 12 + 1, 1) - day_number(year, month, 1)).abs();
        (cycles * 146_097 + i128::from(days)) * i128::from(DAY) + self.seconds
    }

    pub fn write_key(&self, out: &mut Vec<u8>) {
        let Duration { is_negative, months, seconds, fraction } = self;
        out.extend(format!("{}{months}M{seconds}.{fraction}", u8::from(*is_negative)).bytes());
    }
}

/// Takes a number and its `unit` from the start of `text`. It is 0 if they do not stand there.
fn take(text: &mut &str, unit: &str) -> Result<i128, Why> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let Some(rest) = rest.strip_prefix(unit).filter(|_| !digits.is_empty()) else { return Ok(0) };
    if digits.trim_start_matches('0').len() > DURATION_DIGITS {
        return Err(format!("a number in it passes the limit of {DURATION_DIGITS} digits").into());
    }
    *text = rest;
    Ok(digits.bytes().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0')))
}
