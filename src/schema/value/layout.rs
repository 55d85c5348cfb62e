//! A `strptime` pattern such as `%d/%m/%Y`, taken apart.

use std::ops::RangeInclusive;

use crate::schema::descriptor::quoted;

/// The most bytes of a pattern.
const LENGTH_LIMIT: usize = 256;

/// A part of a date or a time that is written as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Year,
    ShortYear,
    Month,
    Day,
    DayOfYear,
    Hour,
    /// The hour on a clock of twelve.
    ShortHour,
    Minute,
    Second,
    IsoYear,
    IsoWeek,
    WeekFromSunday,
    WeekFromMonday,
    /// Sunday is 0.
    Weekday,
    /// Sunday is 7.
    IsoWeekday,
}

impl Part {
    pub const COUNT: usize = Part::IsoWeekday as usize + 1;

    /// How many digits it may have, and which values.
    pub fn form(self) -> (RangeInclusive<usize>, RangeInclusive<u32>) {
        match self {
            Part::Year | Part::IsoYear => (4..=4, 0..=9999),
            Part::ShortYear => (2..=2, 0..=99),
            Part::Month | Part::ShortHour => (1..=2, 1..=12),
            Part::Day => (1..=2, 1..=31),
            Part::DayOfYear => (1..=3, 1..=366),
            Part::Hour => (1..=2, 0..=23),
            Part::Minute => (1..=2, 0..=59),
            // `strptime` reads leap seconds, and only then refuses them.
            Part::Second => (1..=2, 0..=61),
            Part::IsoWeek => (1..=2, 1..=53),
            Part::WeekFromSunday | Part::WeekFromMonday => (1..=2, 0..=53),
            Part::Weekday => (1..=1, 0..=6),
            Part::IsoWeekday => (1..=1, 1..=7),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    /// A character, in either case if it is an ASCII letter.
    Literal(char),
    /// One or more characters of white space.
    Space,
    Number(Part),
    MonthName {
        is_short: bool,
    },
    DayName {
        is_short: bool,
    },
    /// `AM` or `PM`.
    Half,
    /// One to six digits of a second.
    Fraction,
    /// `Z`, `+0100`, `+01:00` or `+01:00:00`.
    Offset,
    /// `UTC` or `GMT`.
    ZoneName,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub pattern: String,
    pub items: Vec<Item>,
}

impl Layout {
    /// The error says what is wrong with the pattern.
    pub fn new(pattern: &str) -> Result<Layout, String> {
        if pattern.len() > LENGTH_LIMIT {
            return Err(format!("passes the limit of {LENGTH_LIMIT} bytes"));
        }
        let mut layout = Layout { pattern: pattern.to_owned(), items: Vec::new() };
        layout.add(pattern)?;
        if layout.items.iter().all(|item| matches!(item, Item::Literal(_) | Item::Space)) {
            let example = quoted(&guess_at(pattern));
            return Err(format!("is not a strptime pattern, such as {example}"));
        }
        let has_week = layout.has(Part::IsoWeek);
        if has_week != layout.has(Part::IsoYear) || (has_week && !layout.has_weekday()) {
            return Err("needs all of %G, %V and a weekday, or neither %G nor %V".to_owned());
        }
        Ok(layout)
    }

    pub fn has(&self, part: Part) -> bool {
        self.items.contains(&Item::Number(part))
    }

    fn has_weekday(&self) -> bool {
        let is_name = |item: &Item| matches!(item, Item::DayName { .. });
        self.has(Part::Weekday) || self.has(Part::IsoWeekday) || self.items.iter().any(is_name)
    }

    fn add(&mut self, pattern: &str) -> Result<(), String> {
        let mut chars = pattern.chars();
        while let Some(c) = chars.next() {
            let mut letter = None;
            let item = match c {
                '%' => {
                    // `%-d` and `%:z` say how to write; either way is read.
                    letter = chars.find(|flag| !matches!(flag, '-' | ':'));
                    let letter = letter.ok_or("ends in a lone %")?;
                    if let Some(longer) = shorthand(letter) {
                        self.add(longer)?;
                        continue;
                    }
                    let unknown =
                        || format!("has the unknown directive %{}", letter.escape_debug());
                    directive(letter).ok_or_else(unknown)?
                }
                _ if c.is_whitespace() => Item::Space,
                _ => Item::Literal(c),
            };
            match (item, letter) {
                (Item::Space, _) if self.items.last() == Some(&Item::Space) => {}
                (Item::Space | Item::Literal(_), _) => self.items.push(item),
                (_, Some(letter)) if self.items.contains(&item) => {
                    return Err(format!("has %{letter} twice; %m is the month, and %M the minute"));
                }
                _ => self.items.push(item),
            }
        }
        Ok(())
    }
}

fn shorthand(letter: char) -> Option<&'static str> {
    Some(match letter {
        'c' => "%a %b %d %H:%M:%S %Y",
        'D' | 'x' => "%m/%d/%y",
        'F' => "%Y-%m-%d",
        'r' => "%I:%M:%S %p",
        'R' => "%H:%M",
        'T' | 'X' => "%H:%M:%S",
        _ => return None,
    })
}

fn directive(letter: char) -> Option<Item> {
    Some(match letter {
        '%' => Item::Literal('%'),
        'n' | 't' => Item::Space,
        'a' | 'A' => Item::DayName { is_short: letter == 'a' },
        'b' | 'h' | 'B' => Item::MonthName { is_short: letter != 'B' },
        'f' => Item::Fraction,
        'p' => Item::Half,
        'z' => Item::Offset,
        'Z' => Item::ZoneName,
        'Y' => Item::Number(Part::Year),
        'y' => Item::Number(Part::ShortYear),
        'm' => Item::Number(Part::Month),
        'd' | 'e' => Item::Number(Part::Day),
        'j' => Item::Number(Part::DayOfYear),
        'H' => Item::Number(Part::Hour),
        'I' => Item::Number(Part::ShortHour),
        'M' => Item::Number(Part::Minute),
        'S' => Item::Number(Part::Second),
        'G' => Item::Number(Part::IsoYear),
        'V' => Item::Number(Part::IsoWeek),
        'U' => Item::Number(Part::WeekFromSunday),
        'W' => Item::Number(Part::WeekFromMonday),
        'w' => Item::Number(Part::Weekday),
        'u' => Item::Number(Part::IsoWeekday),
        _ => return None,
    })
}

/// The pattern that is probably meant by one such as `DD/MM/YYYY`.
fn guess_at(pattern: &str) -> String {
    let words = [("yyyy", "%Y"), ("yy", "%y"), ("dd", "%d"), ("hh", "%H"), (":mm", ":%M")];
    let words = words.into_iter().chain([("mmm", "%b"), ("mm", "%m"), ("ss", "%S")]);
    let guess = words.fold(pattern.to_owned(), |text, (word, directive)| {
        text.replace(word, directive).replace(&word.to_uppercase(), directive)
    });
    if guess == pattern { "%d/%m/%Y".to_owned() } else { guess }
}
