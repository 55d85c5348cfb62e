//! The patterns of schemas, rewritten in the syntax of Rust's `regex`.
//!
//! The standard asks for XML Schema's syntax, while authors test theirs with Python or JavaScript.
//! The three differ from Rust's mostly in which characters are plain, so all are read.

use std::fmt::Write;

use regex_syntax::ast::ClassAsciiKind;

/// XML's name characters: those that may begin a name (`\i`), and the rest (`\c` has both).
const NAME_START: &str = concat!(
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F",
    r"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}",
);
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

/// The blocks of Unicode that `\p{IsName}` may name. Other names are taken for scripts.
const BLOCKS: [(&str, u32, u32); 14] = [
    ("BasicLatin", 0, 0x7F),
    ("Latin-1Supplement", 0x80, 0xFF),
    ("LatinExtended-A", 0x100, 0x17F),
    ("LatinExtended-B", 0x180, 0x24F),
    ("Greek", 0x370, 0x3FF),
    ("Cyrillic", 0x400, 0x4FF),
    ("Hebrew", 0x590, 0x5FF),
    ("Arabic", 0x600, 0x6FF),
    ("LatinExtendedAdditional", 0x1E00, 0x1EFF),
    ("GeneralPunctuation", 0x2000, 0x206F),
    ("CurrencySymbols", 0x20A0, 0x20CF),
    ("Hiragana", 0x3040, 0x309F),
    ("Katakana", 0x30A0, 0x30FF),
    ("CJKUnifiedIdeographs", 0x4E00, 0x9FFF),
];

/// Classes may be subtracted from one another this deep.
const SUBTRACTION_LIMIT: usize = 8;

/// One pattern of several that a value must match as a whole, or must not.
pub(super) struct Clause {
    pub pattern: String,
    pub must_match: bool,
}

/// The pattern itself, and then a clause for each look-ahead at its start.
pub(super) fn translate(pattern: &str) -> Vec<Clause> {
    let mut reader = Reader { rest: pattern, out: String::new() };
    reader.take("^");
    let mut aheads = Vec::new();
    while let Some(must_match) = [false, true]
        .into_iter()
        .find(|&is_positive| reader.take(if is_positive { "(?=" } else { "(?!" }))
    {
        reader.group();
        let pattern = format!("(?:{}(?s:.*)", std::mem::take(&mut reader.out));
        aheads.push(Clause { pattern, must_match });
    }
    // Before alternatives a look-ahead holds for the first alone, and the parser refuses it.
    if reader.group() || aheads.is_empty() || !reader.rest.is_empty() {
        aheads.clear();
        reader = Reader { rest: pattern, out: String::new() };
        while !reader.rest.is_empty() {
            reader.group();
        }
    }
    aheads.insert(0, Clause { pattern: reader.out, must_match: true });
    aheads
}

struct Reader<'a> {
    rest: &'a str,
    out: String,
}

impl Reader<'_> {
    fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    /// Reads to the end, or through the `)` of a group that is open. Returns whether the group
    /// has alternatives of its own.
    fn group(&mut self) -> bool {
        let (mut depth, mut has_alternatives) = (0usize, false);
        while let Some(c) = self.next() {
            match c {
                '\\' => _ = self.escape(false),
                '[' => self.class(0),
                '{' => self.brace(),
                _ => self.out.push(c),
            }
            match c {
                '(' => depth += 1,
                ')' if depth == 0 => break,
                ')' => depth -= 1,
                '|' => has_alternatives |= depth == 0,
                _ => {}
            }
        }
        has_alternatives
    }

    /// A brace that begins no count is itself, and `{,3}` is `{0,3}`.
    fn brace(&mut self) {
        let counts = self.rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
        let is_count = counts.starts_with('}') && counts.len() < self.rest.len();
        self.out.push_str(match is_count {
            true if self.rest.starts_with(',') => "{0",
            true => "{",
            false => r"\{",
        });
    }

    /// Reads what follows a backslash. Returns whether it is a class, and not one character.
    fn escape(&mut self, is_in_class: bool) -> bool {
        let Some(c) = self.next() else {
            self.out.push('\\');
            return false;
        };
        let not = if c.is_ascii_uppercase() { "^" } else { "" };
        match c {
            'i' | 'I' => _ = write!(self.out, "[{not}{NAME_START}]"),
            'c' | 'C' => _ = write!(self.out, "[{not}{NAME_START}{NAME_REST}]"),
            'p' | 'P' | 'x' | 'u' if self.rest.starts_with('{') => {
                let end = self.rest.find('}').map_or(self.rest.len(), |at| at + 1);
                let (braces, rest) = self.rest.split_at(end);
                self.rest = rest;
                let name = braces.strip_prefix("{Is").and_then(|name| name.strip_suffix('}'));
                _ = match BLOCKS.iter().find(|block| Some(block.0) == name) {
                    Some((_, first, last)) => {
                        write!(self.out, r"[{not}\x{{{first:X}}}-\x{{{last:X}}}]")
                    }
                    None => write!(self.out, r"\{c}{braces}"),
                };
            }
            'Z' => self.out.push_str(r"\z"),
            'b' if is_in_class => self.out.push_str(r"\x08"),
            '<' | '>' => self.out.push(c),
            _ if !c.is_ascii() => self.out.push(c),
            _ => self.out.extend(['\\', c]),
        }
        "iIcCpPdDsSwW".contains(c)
    }

    /// Reads what follows a `[`, through its `]`.
    fn class(&mut self, depth: usize) {
        let start = self.out.len();
        self.out.push_str(if self.rest.starts_with('^') { "[^" } else { "[" });
        self.take("^");
        // Whether the last member is one character, which a hyphen would make a range of.
        let (mut may_range, mut ends_range, mut is_first) = (false, false, true);
        while let Some(c) = self.next() {
            let mut is_character = true;
            match c {
                ']' if !is_first => return self.out.push(']'),
                '-' if !is_first && depth < SUBTRACTION_LIMIT && self.is_at_subtraction() => {
                    self.take("[");
                    self.out.insert(start, '[');
                    self.out.push_str("]--");
                    self.class(depth + 1);
                }
                '-' if may_range && !self.rest.starts_with(']') && !self.is_at_class_escape() => {
                    self.out.push('-');
                    (may_range, ends_range) = (false, true);
                    continue;
                }
                '[' if self.posix_class() => is_character = false,
                '\\' => is_character = !self.escape(true),
                '[' | ']' | '-' | '&' | '~' | '^' => self.out.extend(['\\', c]),
                _ => self.out.push(c),
            }
            // The digits of `\u00FF` are a part of the member that its backslash began.
            if c == '\\' {
                self.hex_digits();
            }
            (may_range, ends_range, is_first) = (is_character && !ends_range, false, false);
        }
    }

    fn hex_digits(&mut self) {
        let count = match self.out.as_bytes() {
            [.., b'\\', b'x'] => 2,
            [.., b'\\', b'u'] => 4,
            [.., b'\\', b'U'] => 8,
            _ => 0,
        };
        let count = self.rest.bytes().take(count).take_while(u8::is_ascii_hexdigit).count();
        self.out.push_str(&self.rest[..count]);
        self.rest = &self.rest[count..];
    }

    /// XML Schema writes `[a-z-[aeiou]]`. Elsewhere `[+-[]` is a range, and `[a-z-[\]]` a list.
    fn is_at_subtraction(&self) -> bool {
        let Some(inside) = self.rest.strip_prefix('[') else { return false };
        let mut is_escaped = false;
        let end = inside.find(|c| {
            let is_end = c == ']' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        });
        end.is_some_and(|end| end > 0 && inside[end..].starts_with("]]"))
    }

    fn is_at_class_escape(&self) -> bool {
        matches!(self.rest.as_bytes(), [b'\\', letter, ..] if b"iIcCpPdDsSwW".contains(letter))
    }

    /// Reads the rest of a class such as `[:alpha:]`, if it stands here.
    fn posix_class(&mut self) -> bool {
        let inside = self.rest.strip_prefix(':').unwrap_or_default();
        let name = &inside[..inside.bytes().take_while(u8::is_ascii_lowercase).count()];
        let is_here = ClassAsciiKind::from_name(name).is_some() && self.take(&format!(":{name}:]"));
        if is_here {
            _ = write!(self.out, "[:{name}:]");
        }
        is_here
    }
}
