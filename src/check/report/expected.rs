//! The characters that may come next, written as a class of the pattern syntax.
//!
//! The automaton reads bytes, so the characters are found by walking the tree of UTF-8 from the
//! head. Equal states have equal subtrees, which keeps the walk to some hundreds of steps.

use std::rc::Rc;
use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::head::{Head, State};

/// Classes that are too long to spell out, each before those that it holds.
const NAMED: [&str; 6] = [r"\w", r"\p{L}", r"\p{Lu}", r"\p{Ll}", r"\d", r"\s"];

/// A class of no more ranges than this is spelled out.
const FEW_RANGES: usize = 8;

/// A lazy scan has states without number, and only so many are remembered.
const REMEMBERED: usize = 1 << 10;

/// What may stand at a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected {
    /// A pattern for the characters, or bytes, that may come next; `None` when there are none.
    pub class: Option<Arc<str>>,
    /// Whether the input may end here.
    pub end: bool,
    /// Whether the language reads characters here, and takes some beyond ASCII.
    pub is_unicode: bool,
}

/// What was found out about the states of one scanner.
#[derive(Debug, Default)]
pub struct Expectations(FxHashMap<State, Expected>);

impl Expectations {
    pub fn at(&mut self, head: &Head) -> Expected {
        if self.0.len() == REMEMBERED {
            self.0.clear();
        }
        self.0.entry(head.state()).or_insert_with(|| Expected::at(head)).clone()
    }
}

impl Expected {
    /// The class; or else `$` for the end, or a class with no member for the empty language.
    pub fn pattern(&self) -> &str {
        self.class.as_deref().unwrap_or(if self.end { "$" } else { r"[^\s\S]" })
    }

    fn at(head: &Head) -> Expected {
        let steps: Vec<(u8, Head)> =
            (0..=255).filter_map(|byte| Some((byte, head.step(byte)?))).collect();
        let mut seen: FxHashSet<State> = FxHashSet::default();
        let mut is_within = |next: &Head| !seen.insert(next.state()) || next.is_within_character();
        let reads_characters = steps
            .iter()
            .all(|(byte, next)| byte.is_ascii() || (0xC2..=0xF4).contains(byte) && is_within(next));
        let class = (!steps.is_empty()).then(|| match reads_characters {
            true => write_characters(&characters(&steps)),
            false => write_bytes(steps.iter().map(|&(byte, _)| byte)),
        });
        let is_unicode = reads_characters && steps.iter().any(|(byte, _)| !byte.is_ascii());
        Expected { class: class.map(Arc::from), end: head.is_accepted(), is_unicode }
    }
}

/// Ascending ranges of numbers, first and last.
type Ranges = Rc<Vec<(u32, u32)>>;

fn characters(steps: &[(u8, Head)]) -> ClassUnicode {
    let mut known: FxHashMap<(State, u32), Ranges> = FxHashMap::default();
    let mut ranges: Vec<ClassUnicodeRange> = Vec::new();
    for (byte, head) in steps {
        let (bits, more, least) = match byte {
            0..0x80 => (*byte, 0, 0),
            0x80..0xE0 => (byte & 0x1F, 1, 0x80),
            0xE0..0xF0 => (byte & 0x0F, 2, 0x800),
            0xF0.. => (byte & 0x07, 3, 0x1_0000),
        };
        let base = u32::from(bits) << (6 * more);
        for &(first, last) in endings(head, more, &mut known).iter() {
            // The ends are moved inward past overlong forms, surrogates and too great numbers.
            let mut members = ((base + first).max(least)..=(base + last).min(char::MAX.into()))
                .filter_map(char::from_u32);
            if let Some(mut first) = members.next() {
                // The characters on either side of the surrogates are neighbours.
                let is_neighbour = |last: &mut ClassUnicodeRange| (last.end()..first).count() == 1;
                let last = members.next_back().unwrap_or(first);
                first = ranges.pop_if(is_neighbour).map_or(first, |range| range.start());
                ranges.push(ClassUnicodeRange::new(first, last));
            }
        }
    }
    ClassUnicode::new(ranges)
}

/// The values that the last `more` bytes of a character may hold after `head`.
fn endings(head: &Head, more: u32, known: &mut FxHashMap<(State, u32), Ranges>) -> Ranges {
    let Some(fewer) = more.checked_sub(1) else { return Rc::new(vec![(0, 0)]) };
    let key = (head.state(), more);
    if let Some(ranges) = known.get(&key) {
        return ranges.clone();
    }
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    for bits in 0..64u8 {
        let Some(next) = head.step(0x80 | bits) else { continue };
        let base = u32::from(bits) << (6 * fewer);
        for &(first, last) in endings(&next, fewer, known).iter() {
            match ranges.last_mut() {
                Some((_, end)) if *end + 1 == base + first => *end = base + last,
                _ => ranges.push((base + first, base + last)),
            }
        }
    }
    let ranges = Rc::new(ranges);
    known.insert(key, ranges.clone());
    ranges
}

/// The shorter of the class and its negated complement.
fn write_characters(class: &ClassUnicode) -> String {
    let mut complement = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    complement.difference(class);
    shorter(members_with_names(class), members_with_names(&complement))
}

fn write_bytes(bytes: impl Iterator<Item = u8>) -> String {
    let range = |first: u8, last: u8| ClassUnicodeRange::new(first.into(), last.into());
    let class = ClassUnicode::new(bytes.map(|byte| range(byte, byte)));
    let mut complement = ClassUnicode::new([range(0, 255)]);
    complement.difference(&class);
    let write = |class: &ClassUnicode| members(class, |byte| format!("\\x{byte:02X}"));
    // When every byte beyond ASCII may come, so may every character.
    if complement.is_ascii() {
        return negated(&write(&complement));
    }
    format!("(?-u:{})", shorter(write(&class), write(&complement)))
}

fn shorter(members: String, others: String) -> String {
    if others.len() < members.len() { negated(&others) } else { format!("[{members}]") }
}

fn negated(others: &str) -> String {
    if others.is_empty() { r"[\s\S]".into() } else { format!("[^{others}]") }
}

fn members_with_names(class: &ClassUnicode) -> String {
    let (mut names, mut rest) = (String::new(), class.clone());
    for name in NAMED {
        if rest.ranges().len() <= FEW_RANGES {
            break;
        }
        let hir = regex_syntax::parse(name).expect("a named class parses");
        let HirKind::Class(Class::Unicode(named)) = hir.kind() else { continue };
        let (mut missing, mut smaller) = (named.clone(), rest.clone());
        missing.difference(class);
        smaller.difference(named);
        if missing.ranges().is_empty() && smaller.ranges().len() < rest.ranges().len() {
            names += name;
            rest = smaller;
        }
    }
    names
        + &members(&rest, |number| match char::from_u32(number) {
            Some(character) if character.escape_debug().len() == 1 => character.into(),
            _ => format!("\\u{{{number:x}}}"),
        })
}

/// What stands between the brackets. `beyond_ascii` writes the members that are.
fn members(class: &ClassUnicode, beyond_ascii: impl Fn(u32) -> String) -> String {
    let write = |character: char| match character {
        '\\' | '[' | ']' | '^' | '-' => format!("\\{character}"),
        '\0'..='\x7F' => super::escape(&[character as u8]),
        _ => beyond_ascii(character.into()),
    };
    let write_range = |range: &ClassUnicodeRange| match range.len() {
        1 => write(range.start()),
        2 => write(range.start()) + &write(range.end()),
        _ => format!("{}-{}", write(range.start()), write(range.end())),
    };
    class.iter().map(write_range).collect()
}
