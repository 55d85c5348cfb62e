//! Apache's `LogFormat` strings.

use std::fmt::Write;

use super::layout::{HOST, Layout, NAME, NUMBER, SIZE, STATUS, Shape, TEXT, TIME, WORD, shape};
use crate::Result;
use crate::preset::spec::bad_spec;

pub(super) fn layout(format: &str) -> Result<Layout> {
    let (mut layout, mut rest) = (Layout::default(), format);
    while let Some((text, after)) = rest.split_once('%') {
        rest = directive(layout.text(text), after)?;
    }
    layout.text(rest);
    Ok(layout)
}

/// Adds the directive whose `%` stands before `text`, and returns what follows it.
fn directive<'t>(layout: &mut Layout, text: &'t str) -> Result<&'t str> {
    if let Some(rest) = text.strip_prefix('%') {
        layout.text("%");
        return Ok(rest);
    }
    // A list of statuses makes the field conditional, and `<` or `>` chooses among redirects.
    let is_modifier = |c: char| c.is_ascii_digit() || "!,<>".contains(c);
    let (mut rest, mut argument) = (text.trim_start_matches(is_modifier), "");
    let is_conditional = text[..text.len() - rest.len()].contains(|c: char| c.is_ascii_digit());
    if let Some(braced) = rest.strip_prefix('{') {
        let unclosed = || bad_spec(format!("the brace in `%{text}` is never closed"));
        (argument, rest) = braced.split_once('}').ok_or_else(unclosed)?;
        rest = rest.trim_start_matches(['<', '>']);
    }
    let letters = rest.chars().take(if rest.starts_with('^') { 3 } else { 1 });
    let (letters, rest) = rest.split_at(letters.map(char::len_utf8).sum());
    let written = format!("%{}", &text[..text.len() - rest.len()]);
    let named = |name: &'t str| if argument.is_empty() { name } else { argument };

    let time_format = ["begin:", "end:"].iter().find_map(|when| argument.strip_prefix(when));
    let time_format = time_format.unwrap_or(argument);
    let (name, shape) = match letters {
        "t" if matches!(time_format, "" | "begin" | "end") => {
            if !is_conditional {
                layout.text("[").field("time", TIME).text("]");
                return Ok(rest);
            }
            ("time", Shape { pattern: format!(r"\[{}\]", TIME.pattern).into(), ..TIME })
        }
        "t" => ("time", time(time_format)?),
        "h" | "a" => ("host", HOST),
        "A" => ("local address", HOST),
        "v" | "V" => ("virtual host", HOST),
        "l" => ("identity", NAME),
        "u" => ("user", NAME),
        "r" => ("request", TEXT),
        "m" => ("method", WORD),
        "H" => ("protocol", WORD),
        "U" => ("path", TEXT),
        "f" => ("file", TEXT),
        "R" => ("handler", TEXT),
        "L" => ("log id", WORD),
        "q" => ("query", Shape { pattern: format!(r"(\?{})?", TEXT.pattern).into(), ..TEXT }),
        "s" => ("status", STATUS),
        "b" | "B" | "O" => ("size", SIZE),
        "I" => ("bytes received", SIZE),
        "S" => ("bytes transferred", SIZE),
        "D" | "T" => ("duration", NUMBER),
        "^FB" => ("time to the first byte", SIZE),
        "k" => ("keep-alive count", NUMBER),
        "p" => ("port", NUMBER),
        "P" if argument == "hextid" => ("thread", shape("[0-9a-fA-F]+", "a hexadecimal number")),
        "P" => ("process", NUMBER),
        "X" => ("connection status", shape("[X+-]", "`X`, `+` or `-`")),
        "i" | "o" | "e" | "n" | "C" | "x" | "c" | "^ti" | "^to" => (named(letters), TEXT),
        _ => {
            let remark = "a percent sign itself is written %%";
            return Err(bad_spec(format!("`{written}` is no directive of LogFormat; {remark}")));
        }
    };
    layout.field(name, if is_conditional { shape.or_dash() } else { shape });
    Ok(rest)
}

/// What `%{format}t` writes: a count, or what `strftime` makes of it in the C locale.
fn time(format: &str) -> Result<Shape> {
    let pattern = match format {
        "sec" | "msec" | "usec" => return Ok(NUMBER),
        "msec_frac" => return Ok(shape(r"\d{3}", "three digits")),
        "usec_frac" => return Ok(shape(r"\d{6}", "six digits")),
        _ => strftime(format)?,
    };
    Ok(Shape { pattern: pattern.into(), words: format!("a time of the form {format}").into() })
}

pub(super) fn strftime(format: &str) -> Result<String> {
    let (mut pattern, mut bytes) = (String::new(), format.bytes());
    while let Some(byte) = bytes.next() {
        if byte != b'%' {
            write!(pattern, r"\x{byte:02X}").expect("a string takes any text");
            continue;
        }
        pattern += &match bytes.next().unwrap_or(b' ') {
            b'F' => strftime("%Y-%m-%d")?,
            b'D' | b'x' => strftime("%m/%d/%y")?,
            b'T' | b'X' => strftime("%H:%M:%S")?,
            b'R' => strftime("%H:%M")?,
            b'r' => strftime("%I:%M:%S %p")?,
            b'c' => strftime("%a %b %e %T %Y")?,
            letter => conversion(letter).map(str::to_owned).ok_or_else(|| {
                let letter = letter.escape_ascii();
                bad_spec(format!("`%{letter}` in the time format `{format}` is not supported"))
            })?,
        };
    }
    Ok(pattern)
}

fn conversion(letter: u8) -> Option<&'static str> {
    Some(match letter {
        b'Y' | b'G' => r"\d{4}",
        b'y' | b'g' | b'C' | b'U' | b'V' | b'W' => r"\d\d",
        b'j' => r"[0-3]\d\d",
        b'm' | b'I' => "(0[1-9]|1[0-2])",
        b'l' => r"(\x20[1-9]|1[0-2])",
        b'd' => r"(0[1-9]|[12]\d|3[01])",
        b'e' => r"(\x20[1-9]|[12]\d|3[01])",
        b'H' => r"([01]\d|2[0-3])",
        b'k' => r"([\x201]\d|2[0-3])",
        b'M' => r"[0-5]\d",
        b'S' => r"([0-5]\d|60)",
        b's' => r"\d+",
        b'u' => "[1-7]",
        b'w' => "[0-6]",
        b'b' | b'h' => "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)",
        b'a' => "(Mon|Tue|Wed|Thu|Fri|Sat|Sun)",
        b'A' | b'B' => "[A-Z][a-z]+",
        b'p' => "[AP]M",
        b'z' => r"[+-]\d{4}",
        b'Z' => r"([A-Za-z]+|[+-]\d+)",
        b't' => r"\t",
        b'%' => "%",
        _ => return None,
    })
}
