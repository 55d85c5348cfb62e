//! What is wrong with a line, in JSON's terms.

use super::grammar::{Inside, Spot, WORDS};
use crate::preset::fault::Cause;
use crate::preset::line::name_first;

/// The word within which `WORDS[next]` lies.
fn word(next: u8) -> String {
    let start = WORDS[..usize::from(next)].iter().rposition(|&byte| byte == b' ');
    let letters = WORDS[start.map_or(0, |space| space + 1)..].iter();
    letters.take_while(|&&byte| byte != b' ').map(|&byte| char::from(byte)).collect()
}

fn expected(spot: Spot, inside: Inside) -> String {
    let words = match (spot, inside) {
        (Spot::Value, _) => "a value",
        (Spot::FirstValue, _) => "a value or `]`",
        (Spot::Key, _) => "a key in double quotes",
        (Spot::FirstKey, _) => "a key in double quotes or `}`",
        (Spot::Colon, _) => "`:` after the key",
        (Spot::Text { .. }, _) => "the rest of the string",
        (Spot::Escape { .. }, _) => "one of `\"\\/bfnrtu` after the backslash",
        (Spot::Hex { .. }, _) => "four hexadecimal digits after `\\u`",
        (Spot::Minus, _) => "a digit after the minus sign",
        (Spot::Point, _) => "a digit after the decimal point",
        (Spot::E | Spot::ExponentSign, _) => "a digit in the exponent",
        (Spot::Word(next), _) => return format!("the word `{}`", word(next)),
        (_, Inside::Array) => "`,` or `]` after a value in an array",
        (_, Inside::Object) => "`,` or `}` after a value in an object",
        _ => "the end of the line after the value",
    };
    words.to_owned()
}

/// The first byte of `text` may not come at `spot`.
pub(super) fn unexpected(spot: Spot, inside: Inside, text: &[u8]) -> (Cause, String) {
    use Spot::*;
    let found = name_first(text);
    let remark = match (spot, inside, text[0]) {
        (Text { .. }, ..) => {
            return (Cause::Syntax, format!("{found} in a string, where it must be escaped"));
        }
        (Zero, _, b'0'..=b'9') => return (Cause::Syntax, "a number has a leading zero".into()),
        (Key, _, b'}') | (Value, Inside::Array, b']') => {
            return (Cause::Syntax, format!("a comma stands before the closing {found}"));
        }
        (Value | FirstValue | Key | FirstKey, _, b'\'') => "strings take double quotes",
        (Value | FirstValue, _, b'N') => "JSON has no NaN or None, only null",
        (Value | FirstValue | Minus, _, b'I' | b'i') => "JSON has no infinity",
        (Value | FirstValue, _, b'T' | b'F') => "true and false are in lower case",
        (Value | FirstValue, _, b'+' | b'.') => "a number begins with a digit or a minus sign",
        (Value | FirstValue | Key | FirstKey | AfterValue, _, b'/' | b'#') => {
            "JSON has no comments"
        }
        (Escape { .. }, ..) => "a backslash itself is written `\\\\`",
        (_, Inside::Nothing, b',') if spot.ends_value() => "no comma stands between lines",
        (AfterValue, Inside::Nothing, b'{' | b'[' | b'"') => "each value needs a line of its own",
        _ => "",
    };
    let colon = if remark.is_empty() { "" } else { ": " };
    (Cause::Syntax, format!("expected {}, found {found}{colon}{remark}", expected(spot, inside)))
}

/// The line ends at `spot`, with `depth` brackets open.
pub(super) fn at_line_end(spot: Spot, inside: Inside, depth: usize) -> (Cause, String) {
    let innermost = if inside == Inside::Object { "an object" } else { "an array" };
    match (spot, depth) {
        (Spot::Text { .. } | Spot::Escape { .. } | Spot::Hex { .. }, _) => {
            (Cause::Quote, "the line ends within a string".to_owned())
        }
        (Spot::Value, 0) => (Cause::Blank, "the line holds no value".to_owned()),
        (_, 0) => (Cause::Syntax, format!("the line ends before {}", expected(spot, inside))),
        (_, 1) => (Cause::Syntax, format!("the line ends within {innermost}")),
        _ => (Cause::Syntax, format!("the line ends within {innermost}, {depth} levels deep")),
    }
}
