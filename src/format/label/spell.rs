//! From a symbol to its label.

use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::meant::meant;
use super::parse::{Label, parse};
use super::signs::{ANY, EPSILON_LETTERS, OTHER, SPACE, complement};
use crate::automaton::Symbol;
use crate::format::text::{escape, is_visible};

/// A class with more ranges than this is compared with the named classes.
const FEW_RANGES: usize = 8;

static NAMED_CLASSES: LazyLock<Vec<(String, ClassUnicode)>> = LazyLock::new(|| {
    let properties = "L Lu Ll M N P S Alphabetic Uppercase Lowercase Latin Greek Cyrillic Han";
    let properties = properties.split(' ').map(|name| format!(r"\p{{{name}}}"));
    let names = [r"\w", r"\d", r"\s"].map(String::from).into_iter().chain(properties);
    let with_class = |name: String| match parse(&name) {
        Ok(Label::Symbol(Symbol::Chars(class))) => Some((name, class)),
        _ => None,
    };
    names.filter_map(with_class).collect()
});

/// The label that `parse` reads back as `symbol`.
pub fn spell(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Chars(class) => match joined(class).ranges() {
            [only] if only.start() == only.end() => match character(only.start()) {
                // A bare `$` could be meant as ε, and would be read back with a warning.
                alone if meant(&alone).is_some() => quote(&alone),
                alone => alone,
            },
            _ if complement(class.iter().copied()).ranges().is_empty() => ANY.to_owned(),
            [only] if only.start().is_alphanumeric() && only.end().is_alphanumeric() => {
                format!("{}-{}", character(only.start()), character(only.end()))
            }
            _ => bracketed(class),
        },
        Symbol::Bytes(class) => {
            let ranges = class.iter().map(|range| match (range.start(), range.end()) {
                (first, last) if first == last => format!(r"\x{first:02X}"),
                (first, last) => format!(r"\x{first:02X}-\x{last:02X}"),
            });
            let ranges: String = ranges.collect();
            if class.ranges().len() == 1 { ranges } else { format!("[{ranges}]") }
        }
        Symbol::Text(text) => {
            let is_plain = text.chars().all(|c| c == '_' || c.is_alphanumeric() && is_visible(c))
                && meant(text).is_none()
                && matches!(parse(text), Ok(Label::Symbol(read)) if read == *symbol);
            if is_plain { text.clone() } else { quote(text) }
        }
    }
}

/// The label of each of these disjoint symbols, with `other` for the one that takes the rest.
pub fn headings(symbols: &[Symbol]) -> Vec<String> {
    let other = other_among(symbols);
    let heading = |(at, symbol)| if Some(at) == other { OTHER.to_owned() } else { spell(symbol) };
    symbols.iter().enumerate().map(heading).collect()
}

/// Which of two or more classes is exactly what the others leave, and most of Unicode.
pub(super) fn other_among(symbols: &[Symbol]) -> Option<usize> {
    let classes = symbols.iter().enumerate().filter_map(|(at, symbol)| match symbol {
        Symbol::Chars(class) => Some((at, class)),
        _ => None,
    });
    let (at, last) = classes.clone().find(|(_, class)| reaches_the_end(class))?;
    let others: Vec<_> = classes
        .filter(|other| other.0 != at)
        .flat_map(|(_, class)| class.iter().copied())
        .collect();
    (!others.is_empty() && joined(&complement(others)) == joined(last)).then_some(at)
}

/// `text` between double quotes, with nothing in it that separates cells or labels.
pub fn quote(text: &str) -> String {
    quote_except(text, &[])
}

/// The same for a state's name. The reader of tables looks for no comma or brace between quotes.
pub fn quote_name(name: &str) -> String {
    quote_except(name, &[',', '{', '}', 'ε', 'λ'])
}

fn quote_except(text: &str, plain: &[char]) -> String {
    let inner = text.chars().map(|c| match c {
        c if plain.contains(&c) => c.into(),
        '"' | ',' | ';' | '|' | '{' | '}' | '─'..='╿' => escape(c),
        c => character(c),
    });
    format!("\"{}\"", inner.collect::<String>())
}

fn character(c: char) -> String {
    match c {
        ' ' => SPACE.into(),
        '\\' => r"\\".into(),
        c if is_visible(c) && c != SPACE && !EPSILON_LETTERS.contains(&c) => c.into(),
        c => escape(c),
    }
}

fn reaches_the_end(class: &ClassUnicode) -> bool {
    class.ranges().last().is_some_and(|range| range.end() == char::MAX)
}

/// The same class, with the ranges on either side of the surrogates made one if they touch.
fn joined(class: &ClassUnicode) -> ClassUnicode {
    let mut class = class.clone();
    let bridge = ClassUnicodeRange::new('\u{D7FF}', '\u{E000}');
    if class
        .ranges()
        .windows(2)
        .any(|two| (two[0].end(), two[1].start()) == (bridge.start(), bridge.end()))
    {
        class.push(bridge);
    }
    class
}

/// A class that is not all of Unicode, as a name or in brackets.
pub fn bracketed(class: &ClassUnicode) -> String {
    let class = &joined(class);
    if reaches_the_end(class) {
        return format!("[^{}]", shortest_members(&joined(&complement(class.iter().copied())), 2));
    }
    let members = shortest_members(class, 2);
    if NAMED_CLASSES.iter().any(|named| named.0 == members) {
        members
    } else {
        format!("[{members}]")
    }
}

/// The ranges, or a named class with some added and taken away, nested `depth` deep at most.
fn shortest_members(class: &ClassUnicode, depth: usize) -> String {
    let mut best = members(class);
    if depth == 0 || class.ranges().len() <= FEW_RANGES {
        return best;
    }
    let part = |class: &ClassUnicode| match shortest_members(class, depth - 1) {
        members if members.contains("--") && members != self::members(class) => {
            format!("[{members}]")
        }
        members => members,
    };
    for (name, named) in NAMED_CLASSES.iter() {
        let (mut added, mut removed) = (class.clone(), named.clone());
        added.difference(named);
        removed.difference(class);
        if added.ranges().len() + removed.ranges().len() < class.ranges().len() {
            let minus = if removed.ranges().is_empty() { "" } else { "--" };
            let spelling = format!("{name}{}{minus}{}", part(&added), part(&removed));
            best = std::cmp::min_by_key(best, spelling, String::len);
        }
    }
    best
}

/// What stands between the brackets.
fn members(class: &ClassUnicode) -> String {
    let member = |c: char| match c {
        '[' | ']' | '^' | '-' | '&' | '~' => format!(r"\{c}"),
        c => character(c),
    };
    let ranges = class.iter().map(|range| match range.len() {
        1 => member(range.start()),
        2 => member(range.start()) + &member(range.end()),
        _ => format!("{}-{}", member(range.start()), member(range.end())),
    });
    ranges.collect()
}
