//! The automata of dates and times.
//!
//! A *span* gives each part of a moment a range, such as any year, April, and the days 1 to 30.
//! Put into a layout, it is a pattern. The dates that exist are a few spans. So are the moments up
//! to a bound: an earlier year; or the same year and an earlier month; and so on.

use super::tables::{Tables, any_of, digits_between, literal};
use crate::automaton::ByteDfa;
use crate::schema::value::calendar::{DAY, MONTHS, Moment, WEEKDAYS, date_of, day_number};
use crate::schema::value::layout::{Item, Layout, Part};
use crate::schema::value::strptime::DEFAULT_YEAR;
use crate::schema::value::{Bound, Logical, Period};

const YEAR: usize = 0;
const MONTH: usize = 1;
const DAY_OF_MONTH: usize = 2;
const HOUR: usize = 3;
const MINUTE: usize = 4;
const SECOND: usize = 5;

/// The last two digits of a leap year that ends no century, and the first two of one that does.
const FOURS: &str = "(?:0[48]|[2468][048]|[13579][26])";

#[derive(Clone, Copy)]
struct Span {
    /// The least and the greatest year, month, day, hour, minute and second.
    parts: [(u32, u32); 6],
    /// Which years it keeps, of those that a layout can write.
    is_leap_only: bool,
    /// Whether the fraction of a second must be zero.
    is_whole_second: bool,
    /// Whether the zone, if there is one, must be UTC.
    is_utc: bool,
}

impl Span {
    const ALL: Span = Span {
        parts: [(0, 9999), (1, 12), (1, 31), (0, 23), (0, 59), (0, 59)],
        is_leap_only: false,
        is_whole_second: false,
        is_utc: false,
    };

    fn with(mut self, part: usize, least: u32, most: u32) -> Span {
        self.parts[part] = (self.parts[part].0.max(least), self.parts[part].1.min(most));
        self
    }
}

/// A period in a layout.
struct Form {
    period: Period,
    items: Vec<Item>,
    /// The default form has fixed widths, and its own fraction and zone.
    is_default: bool,
}

/// The moments within `bounds`, and whether the automaton has all of them.
pub(super) fn automaton(
    tables: Tables,
    period: Period,
    layout: Option<&Layout>,
    bounds: &[Bound],
) -> Option<(ByteDfa, bool)> {
    let form = Form::new(period, layout)?;
    let has_clock = matches!(period, Period::Time | Period::DateTime);
    let mut existing = form.pattern(form.existing());
    if form.is_default && has_clock && bounds.is_empty() {
        existing = format!("{existing}|{}", form.midnight()?);
    }
    let mut dfa = tables.pattern(&existing)?;
    for bound in bounds {
        let Logical::Moment(limit) = &bound.value else { return None };
        let within = form.within(limit, bound.is_upper, bound.is_exclusive);
        dfa = tables.both(&dfa, &tables.pattern(&form.pattern(within))?)?;
    }
    Some((dfa, form.is_default && (bounds.is_empty() || !has_clock)))
}

impl Form {
    /// `None` for a layout that counts weeks, says one thing twice, or can be read in two ways.
    fn new(period: Period, layout: Option<&Layout>) -> Option<Form> {
        let default = match period {
            Period::Date => "%Y-%m-%d",
            Period::Time => "%H:%M:%S",
            Period::DateTime => "%Y-%m-%dT%H:%M:%S",
            Period::Year => "%Y",
            Period::YearMonth => "%Y-%m",
        };
        let items = layout.cloned().or_else(|| Layout::new(default).ok())?.items;
        let mut is_given = [false; 6];
        for (at, item) in items.iter().enumerate() {
            let is_unclear = match item {
                Item::Literal(c) => c.is_ascii_digit(),
                Item::Offset => items
                    .get(at + 1)
                    .is_some_and(|&next| begins_with_digit(next) || next == Item::Literal(':')),
                Item::Number(_) | Item::MonthName { .. } if parts_of(*item).is_empty() => true,
                _ => parts_of(*item).iter().any(|&p| std::mem::replace(&mut is_given[p], true)),
            };
            if is_unclear {
                return None;
            }
        }
        Some(Form { period, items, is_default: layout.is_none() })
    }

    fn has(&self, part: usize) -> bool {
        self.items.iter().any(|&item| parts_of(item).contains(&part))
    }

    fn counts_days(&self) -> bool {
        self.items.contains(&Item::Number(Part::DayOfYear))
    }

    /// The dates that exist.
    fn existing(&self) -> Vec<Span> {
        let has_year_0 = matches!(self.period, Period::Year | Period::YearMonth);
        let all = Span::ALL.with(YEAR, u32::from(!has_year_0), 9999);
        let leap = Span { is_leap_only: true, ..all };
        if self.counts_days() {
            return vec![all, leap];
        }
        if !self.has(DAY_OF_MONTH) {
            return vec![all];
        }
        let months = |first, last, days| all.with(MONTH, first, last).with(DAY_OF_MONTH, 1, days);
        let long = [(1, 1), (3, 3), (5, 5), (7, 8), (10, 10), (12, 12)];
        let long = long.map(|(first, last)| months(first, last, 31));
        let leap_day = leap.with(MONTH, 2, 2).with(DAY_OF_MONTH, 29, 29);
        [months(2, 2, 28), months(3, 12, 30), leap_day].into_iter().chain(long).collect()
    }

    /// The default form's 24:00:00.
    fn midnight(&self) -> Option<String> {
        let date = match self.period {
            Period::Time => String::new(),
            _ => {
                let form = Form::new(Period::Date, None)?;
                form.pattern(form.existing()) + "T"
            }
        };
        Some(format!(r"{date}24:00:00(?:\.0+)?{}?", self.zone(false)))
    }

    /// The moments on the right side of a bound.
    fn within(&self, limit: &Moment<'_>, is_upper: bool, is_exclusive: bool) -> Vec<Span> {
        let inward = if is_upper { -1 } else { 1 };
        if !matches!(self.period, Period::Time | Period::DateTime) {
            let day = limit.seconds + inward * DAY * i64::from(is_exclusive);
            return self.up_to(if is_upper { day + DAY - 1 } else { day }, is_upper);
        }
        // All fractions of a second are taken, or none, or only the fraction zero.
        let is_second_within = !is_upper && !is_exclusive && !limit.has_fraction();
        let second = limit.seconds + inward * i64::from(!is_second_within);
        let mut in_utc = self.up_to(second, is_upper);
        if is_upper && (!is_exclusive || limit.has_fraction()) {
            let whole = self.up_to(limit.seconds, true).into_iter();
            in_utc.extend(whole.map(|span| Span { is_whole_second: true, ..span }));
        }
        // A moment more than a day from the bound is within it in every zone.
        let day = (second + inward * 2 * DAY).div_euclid(DAY) * DAY;
        let in_any_zone = self.up_to(if is_upper { day + DAY - 1 } else { day }, is_upper);
        in_utc.into_iter().map(|span| Span { is_utc: true, ..span }).chain(in_any_zone).collect()
    }

    /// The moments up to this second, or from it on.
    fn up_to(&self, second: i64, is_upper: bool) -> Vec<Span> {
        let (first, end) = match self.period {
            Period::Time => (0, DAY),
            _ => (day_number(0, 1, 1) * DAY, day_number(10_000, 1, 1) * DAY),
        };
        if !(first..end).contains(&second) {
            return if (second >= end) == is_upper { vec![Span::ALL] } else { Vec::new() };
        }
        let (year, month, day) = date_of(second.div_euclid(DAY));
        let clock = second.rem_euclid(DAY) as u32;
        let values = [year, month, day, clock / 3600, clock / 60 % 60, clock % 60];
        let (mut same, mut spans) = (Span::ALL, Vec::new());
        for part in if self.period == Period::Time { HOUR..=SECOND } else { YEAR..=SECOND } {
            let value = values[part];
            spans.extend(match is_upper {
                true => value.checked_sub(1).map(|less| same.with(part, 0, less)),
                false => Some(same.with(part, value + 1, u32::MAX)),
            });
            same = same.with(part, value, value);
        }
        spans.push(same);
        spans
    }

    fn pattern(&self, spans: Vec<Span>) -> String {
        // A clock of twelve hours has one half of the day at a time.
        let halves: &[(u32, u32)] = match self.items.contains(&Item::Number(Part::ShortHour)) {
            true if self.items.contains(&Item::Half) => &[(0, 11), (12, 23)],
            true => &[(0, 11)],
            false => &[(0, 23)],
        };
        let halved = |span: Span| halves.iter().map(move |&(from, to)| span.with(HOUR, from, to));
        any_of(spans.into_iter().flat_map(halved).filter_map(|span| self.span(span)))
    }

    /// `None` if the layout can write no moment of the span.
    fn span(&self, span: Span) -> Option<String> {
        let unwritten = [DEFAULT_YEAR, 1, 1, 0, 0, 0];
        for (part, (least, most)) in span.parts.into_iter().enumerate() {
            if least > most || !(self.has(part) || (least..=most).contains(&unwritten[part])) {
                return None;
            }
        }
        let mut pattern = String::new();
        for (at, &item) in self.items.iter().enumerate() {
            // A number may be shorter where no digit can follow it.
            let next = self.items.get(at + 1);
            let is_fixed = self.is_default || next.is_some_and(|&next| begins_with_digit(next));
            pattern += &self.item(item, span, is_fixed)?;
        }
        if self.is_default && self.has(SECOND) {
            let digits = if span.is_whole_second { "0" } else { "[0-9]" };
            pattern += &format!(r"(?:\.{digits}+)?{}?", self.zone(span.is_utc));
        }
        Some(pattern)
    }

    fn item(&self, item: Item, span: Span, is_fixed: bool) -> Option<String> {
        let number = |(least, most): (u32, u32), width: u32| {
            let widths = if is_fixed { width..=width } else { 1..=width };
            any_of(widths.filter_map(|width| {
                let most = most.min(10u32.pow(width) - 1);
                (least <= most).then(|| digits_between(least, most, width))
            }))
        };
        let names = |names: &[&str], is_short: bool| {
            let names = names.iter().map(|&name| if is_short { &name[..3] } else { name });
            format!("(?i:{})", names.collect::<Vec<&str>>().join("|"))
        };
        let [years, months, days, hours, minutes, seconds] = span.parts;
        Some(match item {
            Item::Literal(c) => literal(c.encode_utf8(&mut [0; 4])),
            Item::Space => " +".to_owned(),
            Item::Number(Part::Year) if span.is_leap_only => {
                format!("(?:[0-9]{{2}}{FOURS}|{FOURS}00)")
            }
            Item::Number(Part::Year) => digits_between(years.0, years.1, 4),
            Item::Number(Part::ShortYear) if span.is_leap_only => format!("(?:00|{FOURS})"),
            Item::Number(Part::ShortYear) => {
                any_of([(1969, 1999), (2000, 2068)].into_iter().filter_map(|(first, last)| {
                    let (least, most) = (years.0.max(first), years.1.min(last));
                    (least <= most).then(|| digits_between(least % 100, most % 100, 2))
                }))
            }
            Item::Number(Part::Month) => number(months, 2),
            Item::MonthName { is_short } => {
                names(&MONTHS[months.0 as usize - 1..months.1 as usize], is_short)
            }
            Item::Number(Part::Day) => number(days, 2),
            Item::Number(Part::DayOfYear) if span.is_leap_only => "366".to_owned(),
            Item::Number(Part::DayOfYear) => number(days_of_year(span)?, 3),
            Item::Number(Part::Hour) => number(hours, 2),
            Item::Number(Part::ShortHour) => {
                let (least, most) = (hours.0 % 12, hours.1 % 12);
                let twelve = (least == 0).then(|| "12".to_owned());
                any_of(twelve.into_iter().chain([number((least.max(1), most), 2)]))
            }
            Item::Half if !self.items.contains(&Item::Number(Part::ShortHour)) => {
                "(?i:[AP]M)".to_owned()
            }
            Item::Half => if hours.0 < 12 { "(?i:AM)" } else { "(?i:PM)" }.to_owned(),
            Item::Number(Part::Minute) => number(minutes, 2),
            Item::Number(Part::Second) => number(seconds, 2),
            Item::Number(_) => return None,
            Item::DayName { is_short } => names(&WEEKDAYS, is_short),
            Item::Fraction => {
                let digits = if span.is_whole_second { "0" } else { "[0-9]" };
                format!("{digits}{{{},6}}", if is_fixed { 6 } else { 1 })
            }
            Item::Offset => self.zone(span.is_utc).to_owned(),
            Item::ZoneName => "(?:UTC|GMT)".to_owned(),
        })
    }

    fn zone(&self, is_utc: bool) -> &'static str {
        match (self.is_default, is_utc) {
            (true, true) => "(?:Z|[+-]00:00)",
            (true, false) => "(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))",
            (false, true) => "(?:Z|[+-]00:?00)",
            (false, false) => "(?:Z|[+-](?:[01][0-9]|2[0-3]):?[0-5][0-9])",
        }
    }
}

/// The days of the year that lie in the span, be the year leap or not. `None` unless it has whole
/// months.
fn days_of_year(span: Span) -> Option<(u32, u32)> {
    let [_, (first, last), days, ..] = span.parts;
    let before = |year: u32, month: u32| match month {
        13 => 365,
        _ => (day_number(year, month, 1) - day_number(year, 1, 1)) as u32,
    };
    (days == (1, 31)).then(|| (before(4, first) + 1, before(1, last + 1)))
}

/// The parts of a moment that an item gives.
fn parts_of(item: Item) -> &'static [usize] {
    match item {
        Item::Number(Part::Year | Part::ShortYear) => &[YEAR],
        Item::Number(Part::Month) | Item::MonthName { .. } => &[MONTH],
        Item::Number(Part::Day) => &[DAY_OF_MONTH],
        Item::Number(Part::DayOfYear) => &[MONTH, DAY_OF_MONTH],
        Item::Number(Part::Hour | Part::ShortHour) => &[HOUR],
        Item::Number(Part::Minute) => &[MINUTE],
        Item::Number(Part::Second) => &[SECOND],
        _ => &[],
    }
}

fn begins_with_digit(item: Item) -> bool {
    matches!(item, Item::Number(_) | Item::Fraction)
}
