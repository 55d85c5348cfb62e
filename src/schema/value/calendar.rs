//! The Gregorian calendar, and moments in it.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::why::Why;

pub(crate) const DAY: i64 = 86_400;

pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub(crate) const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

pub(crate) fn is_leap(year: u32) -> bool {
    year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))
}

pub(crate) fn days_in_month(year: u32, month: u32) -> u32 {
    match month {
        2 => 28 + u32::from(is_leap(year)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from 0001-01-01, a Monday, to a date that exists. The year 0 gives negative numbers.
pub(crate) fn day_number(year: u32, month: u32, day: u32) -> i64 {
    const BEFORE_MONTH: [u32; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let years = i64::from(year) - 1;
    let leap_days = years.div_euclid(4) - years.div_euclid(100) + years.div_euclid(400);
    let in_year = BEFORE_MONTH[month as usize - 1] + u32::from(month > 2 && is_leap(year)) + day;
    years * 365 + leap_days + i64::from(in_year) - 1
}

/// The year, month and day of a [`day_number`] from the year 0 on.
pub(crate) fn date_of(number: i64) -> (u32, u32, u32) {
    let mut year = (number.max(0) / 366) as u32;
    while day_number(year + 1, 1, 1) <= number {
        year += 1;
    }
    let month = (1..=12).rfind(|&month| day_number(year, month, 1) <= number).unwrap_or(1);
    (year, month, (number - day_number(year, month, 1)) as u32 + 1)
}

/// The [`day_number`] of a date, if it exists.
pub(crate) fn checked_day(year: u32, month: u32, day: u32) -> Result<i64, Why> {
    if year == 0 {
        Err("there is no year 0".into())
    } else if !(1..=12).contains(&month) {
        Err(format!("there is no month {month}").into())
    } else if day == 0 {
        Err("there is no day 0".into())
    } else if day > days_in_month(year, month) {
        let (name, days) = (MONTHS[month as usize - 1], days_in_month(year, month));
        Err(format!("{name} {year} has {days} days").into())
    } else {
        Ok(day_number(year, month, day))
    }
}

/// The seconds from midnight to a time of day, if it exists.
pub(crate) fn checked_time(hour: u32, minute: u32, second: u32) -> Result<i64, Why> {
    match (hour, minute, second) {
        (24.., _, _) => Err(format!("there is no hour {hour}").into()),
        (_, 60.., _) => Err(format!("there is no minute {minute}").into()),
        (_, _, 60..) => Err(format!("there is no second {second}").into()),
        _ => Ok(i64::from(hour * 3600 + minute * 60 + second)),
    }
}

/// A point in time. A date is its midnight, and a time of day lies on the calendar's first day.
#[derive(Clone, Debug)]
pub(crate) struct Moment<'a> {
    /// In UTC, which is also taken for a moment without a zone.
    pub seconds: i64,
    /// The digits of the fraction of a second, up to the last that is not 0.
    fraction: Cow<'a, str>,
    has_zone: bool,
}

impl<'a> Moment<'a> {
    /// `zone` is in seconds east of Greenwich.
    pub fn new(seconds: i64, fraction: &'a str, zone: Option<i64>) -> Moment<'a> {
        let fraction = Cow::Borrowed(fraction.trim_end_matches('0'));
        Moment { seconds: seconds - zone.unwrap_or(0), fraction, has_zone: zone.is_some() }
    }

    pub fn of_day(number: i64) -> Moment<'static> {
        Moment::new(number * DAY, "", None)
    }

    pub fn into_owned(self) -> Moment<'static> {
        Moment { fraction: Cow::Owned(self.fraction.into_owned()), ..self }
    }

    pub fn has_fraction(&self) -> bool {
        !self.fraction.is_empty()
    }

    pub fn compare(&self, other: &Moment<'_>) -> Ordering {
        self.seconds.cmp(&other.seconds).then_with(|| self.fraction.cmp(&other.fraction))
    }

    /// A moment with a zone never equals one without.
    pub fn write_key(&self, out: &mut Vec<u8>) {
        out.extend((self.seconds * 2 + i64::from(self.has_zone)).to_le_bytes());
        out.extend(self.fraction.bytes());
    }
}
