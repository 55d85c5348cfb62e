//! Reading a date or a time by a [`Layout`], as Python's `strptime` does.
//!
//! Each number takes as many digits as it can, and gives some back only if the rest of the pattern
//! then fails. The first reading of the whole pattern counts, even if its date does not exist.

use super::calendar::{DAY, MONTHS, WEEKDAYS, checked_day, checked_time, is_leap};
use super::iso::number;
use super::layout::{Item, Layout, Part};
use super::why::Why;
use crate::schema::descriptor::quoted;

/// The year of a pattern that has none. It is a leap year, so that `29/02` is a date.
pub(crate) const DEFAULT_YEAR: u32 = 1904;

/// What a text says, by a pattern.
pub(crate) struct Reading<'a> {
    pub day: i64,
    pub seconds: i64,
    pub fraction: &'a str,
    pub zone: Option<i64>,
}

/// The year that two digits stand for.
pub(crate) fn long_year(short: u32) -> u32 {
    short + if short <= 68 { 2000 } else { 1900 }
}

pub(crate) fn read<'a>(layout: &Layout, text: &'a str) -> Result<Reading<'a>, Why> {
    let mut found = Found::default();
    if found.take(&layout.items, text) != Some("") {
        return Err(format!("expected the format {}", quoted(&layout.pattern)).into());
    }
    if found.zone.is_some_and(|zone| zone.abs() >= DAY) {
        return Err("a zone is less than a day from UTC".into());
    }
    let (day, seconds) = (found.day()?, found.seconds()?);
    Ok(Reading { day, seconds, fraction: found.fraction, zone: found.zone })
}

#[derive(Default)]
struct Found<'a> {
    parts: [Option<u32>; Part::COUNT],
    is_afternoon: bool,
    fraction: &'a str,
    zone: Option<i64>,
}

impl<'a> Found<'a> {
    /// Reads `items` from the start of `text`, and returns what is left of it.
    fn take(&mut self, items: &[Item], text: &'a str) -> Option<&'a str> {
        let Some((&item, items)) = items.split_first() else { return Some(text) };
        let rest = match item {
            Item::Literal(c) => {
                let mut chars = text.chars();
                chars.next().filter(|found| found.eq_ignore_ascii_case(&c))?;
                chars.as_str()
            }
            Item::Space => Some(text.trim_start()).filter(|rest| rest.len() < text.len())?,
            Item::Number(part) => return self.take_number(part, items, text),
            Item::MonthName { is_short } => self.take_name(Part::Month, &MONTHS, is_short, text)?,
            Item::DayName { is_short } => {
                self.take_name(Part::IsoWeekday, &WEEKDAYS, is_short, text)?
            }
            Item::Half => {
                self.is_afternoon = after_word(text, "PM").is_some();
                after_word(text, "AM").or(after_word(text, "PM"))?
            }
            Item::ZoneName => after_word(text, "UTC").or(after_word(text, "GMT"))?,
            Item::Fraction => {
                let digits = text.bytes().take(6).take_while(u8::is_ascii_digit).count();
                return (1..=digits).rev().find_map(|digits| {
                    self.fraction = &text[..digits];
                    self.take(items, &text[digits..])
                });
            }
            Item::Offset => {
                return offsets(text).into_iter().flatten().find_map(|(zone, length)| {
                    self.zone = Some(zone);
                    self.take(items, &text[length..])
                });
            }
        };
        self.take(items, rest)
    }

    fn take_number(&mut self, part: Part, items: &[Item], text: &'a str) -> Option<&'a str> {
        let (mut widths, values) = part.form();
        let mut text = text;
        if let (Part::Day, Some(rest)) = (part, text.strip_prefix(' ')) {
            (text, widths) = (rest, 1..=1);
        }
        widths.rev().find_map(|width| {
            let value = number(text.as_bytes().get(..width)?).filter(|n| values.contains(n))?;
            match part {
                Part::ShortYear => self.parts[Part::Year as usize] = Some(long_year(value)),
                Part::Weekday => self.parts[Part::IsoWeekday as usize] = Some((value + 6) % 7 + 1),
                _ => self.parts[part as usize] = Some(value),
            }
            self.take(items, &text[width..])
        })
    }

    fn take_name(
        &mut self,
        part: Part,
        names: &[&str],
        is_short: bool,
        text: &'a str,
    ) -> Option<&'a str> {
        names.iter().zip(1..).find_map(|(name, value)| {
            let rest = after_word(text, if is_short { &name[..3] } else { name })?;
            self.parts[part as usize] = Some(value);
            Some(rest)
        })
    }

    fn part(&self, part: Part) -> Option<u32> {
        self.parts[part as usize]
    }

    fn day(&self) -> Result<i64, Why> {
        let year = self.part(Part::Year).or(self.part(Part::IsoYear)).unwrap_or(DEFAULT_YEAR);
        if let Some(day) = self.part(Part::DayOfYear) {
            if day == 366 && !is_leap(year) {
                return Err(format!("{year} has 365 days").into());
            }
            return Ok(checked_day(year, 1, 1)? + i64::from(day) - 1);
        }
        if let Some(weekday) = self.part(Part::IsoWeekday).map(|day| i64::from(day) - 1) {
            // Day numbers start on a Monday. Week 1 is the one that holds the given day of January.
            let weeks = [(Part::IsoWeek, 4, 0), (Part::WeekFromMonday, 7, 0)];
            for (part, day, shift) in weeks.into_iter().chain([(Part::WeekFromSunday, 7, 1)]) {
                let Some(week) = self.part(part) else { continue };
                let first = (checked_day(year, 1, day)? + shift) / 7 * 7 - shift;
                let start = first + (i64::from(week) - 1) * 7;
                if part == Part::IsoWeek && start + 3 > checked_day(year, 12, 31)? {
                    return Err(format!("{year} has 52 weeks").into());
                }
                return Ok(start + (weekday + shift) % 7);
            }
        }
        checked_day(year, self.part(Part::Month).unwrap_or(1), self.part(Part::Day).unwrap_or(1))
    }

    fn seconds(&self) -> Result<i64, Why> {
        let half = if self.is_afternoon { 12 } else { 0 };
        let hour =
            self.part(Part::ShortHour).map(|hour| hour % 12 + half).or(self.part(Part::Hour));
        let [minute, second] =
            [Part::Minute, Part::Second].map(|part| self.part(part).unwrap_or(0));
        checked_time(hour.unwrap_or(0), minute, second)
    }
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

/// The ways to read an offset from UTC, the longest first: its seconds and its length.
fn offsets(text: &str) -> [Option<(i64, usize)>; 2] {
    let text = text.as_bytes();
    let sign = match text.first() {
        Some(b'Z') => return [Some((0, 1)), None],
        Some(b'+') => 1,
        Some(b'-') => -1,
        _ => return [None, None],
    };
    let colon = usize::from(text.get(3) == Some(&b':'));
    let pair = |at: usize| number(text.get(at..at + 2)?).map(i64::from);
    let sixtieths =
        |at: usize| pair(at + colon).filter(|&n| n < 60 && (colon == 0 || text[at] == b':'));
    let short = pair(1).zip(sixtieths(3)).map(|(h, m)| (sign * (h * 3600 + m * 60), 5 + colon));
    let long = short.and_then(|(zone, end)| Some((zone + sign * sixtieths(end)?, end + 2 + colon)));
    [long, short]
}
