//! The default forms of dates and times, which are XML Schema's.

use super::calendar::{DAY, Moment, checked_day, checked_time, day_number};
use super::why::Why;

pub(crate) fn year(text: &str) -> Result<Moment<'static>, Why> {
    let year = number(text.as_bytes()).filter(|_| text.len() == 4).ok_or("expected YYYY")?;
    Ok(Moment::of_day(day_number(year, 1, 1)))
}

pub(crate) fn year_month(text: &str) -> Result<Moment<'static>, Why> {
    let parts = match text.as_bytes() {
        [year @ .., b'-', m, n] if year.len() == 4 => number(year).zip(number(&[*m, *n])),
        _ => None,
    };
    let (year, month) = parts.ok_or("expected YYYY-MM")?;
    checked_day(1, month, 1)?;
    Ok(Moment::of_day(day_number(year, month, 1)))
}

pub(crate) fn date(text: &str) -> Result<Moment<'static>, Why> {
    let [year, month, day] = date_parts(text).ok_or("expected YYYY-MM-DD")?;
    checked_day(year, month, day).map(Moment::of_day)
}

pub(crate) fn time(text: &str) -> Result<Moment<'_>, Why> {
    let clock = Clock::read(text).ok_or("expected hh:mm:ss")?;
    Ok(Moment::new(clock.seconds()? % DAY, clock.fraction, clock.zone()?))
}

pub(crate) fn date_time(text: &str) -> Result<Moment<'_>, Why> {
    let parts = text
        .split_at_checked(10)
        .and_then(|(date, time)| Some((date_parts(date)?, Clock::read(time.strip_prefix('T')?)?)));
    let ([year, month, day], clock) = parts.ok_or(
        "expected YYYY-MM-DDThh:mm:ss, and perhaps a fraction and a zone such as Z or +01:00",
    )?;
    let seconds = checked_day(year, month, day)? * DAY + clock.seconds()?;
    Ok(Moment::new(seconds, clock.fraction, clock.zone()?))
}

/// The value of a few digits.
pub(super) fn number(digits: &[u8]) -> Option<u32> {
    let add =
        |sum: u32, digit: &u8| sum.checked_mul(10)?.checked_add((*digit as char).to_digit(10)?);
    digits.iter().try_fold(0, add)
}

fn date_parts(text: &str) -> Option<[u32; 3]> {
    let &[a, b, c, d, b'-', e, f, b'-', g, h] = text.as_bytes() else { return None };
    Some([number(&[a, b, c, d])?, number(&[e, f])?, number(&[g, h])?])
}

/// A time of day in the right form, whose numbers may yet be too large.
struct Clock<'a> {
    parts: [u32; 3],
    fraction: &'a str,
    /// The sign, the hours and the minutes.
    zone: Option<(i64, u32, u32)>,
}

impl<'a> Clock<'a> {
    fn read(text: &'a str) -> Option<Clock<'a>> {
        let (clock, rest) = text.split_at_checked(8)?;
        let &[a, b, b':', c, d, b':', e, f] = clock.as_bytes() else { return None };
        let parts = [number(&[a, b])?, number(&[c, d])?, number(&[e, f])?];
        let (fraction, rest) = match rest.strip_prefix('.') {
            Some(rest) => match rest.bytes().take_while(u8::is_ascii_digit).count() {
                0 => return None,
                digits => rest.split_at(digits),
            },
            None => ("", rest),
        };
        let zone = match *rest.as_bytes() {
            [] => None,
            [b'Z'] => Some((1, 0, 0)),
            [sign @ (b'+' | b'-'), a, b, b':', c, d] => {
                Some((if sign == b'+' { 1 } else { -1 }, number(&[a, b])?, number(&[c, d])?))
            }
            _ => return None,
        };
        Some(Clock { parts, fraction, zone })
    }

    /// 24:00:00 is the end of the day.
    fn seconds(&self) -> Result<i64, Why> {
        match self.parts {
            [24, 0, 0] if self.fraction.bytes().all(|digit| digit == b'0') => Ok(DAY),
            [hour, minute, second] => checked_time(hour, minute, second),
        }
    }

    fn zone(&self) -> Result<Option<i64>, Why> {
        match self.zone {
            None => Ok(None),
            Some((_, _, minutes @ 60..)) => Err(format!("there is no minute {minutes}").into()),
            Some((_, 15.., _) | (_, 14, 1..)) => Err("a zone is at most 14:00 from UTC".into()),
            Some((sign, hours, minutes)) => Ok(Some(sign * i64::from(hours * 3600 + minutes * 60))),
        }
    }
}
