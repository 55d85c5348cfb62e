//! The formats of a string.

use super::why::Why;
use crate::schema::descriptor::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextFormat {
    Any,
    Email,
    Uri,
    Base64,
    Uuid,
}

impl TextFormat {
    pub fn check(self, text: &str) -> Result<(), Why> {
        match self {
            TextFormat::Any => Ok(()),
            TextFormat::Email => email(text),
            TextFormat::Uri => uri(text),
            TextFormat::Base64 => base64(text),
            TextFormat::Uuid => uuid(text),
        }
    }
}

/// Fails at the first character that is not allowed.
fn only(text: &str, is_allowed: impl Fn(char) -> bool) -> Result<(), Why> {
    match text.chars().find(|&c| !is_allowed(c)) {
        None => Ok(()),
        Some(' ') => Err("it holds a space".into()),
        Some(c) => Err(format!("it holds {}", quoted(c.encode_utf8(&mut [0; 4]))).into()),
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), Why> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn email(text: &str) -> Result<(), Why> {
    let (name, domain) = text.split_once('@').ok_or("it has no @")?;
    require(!domain.contains('@'), "it has a second @")?;
    require(!name.is_empty(), "nothing stands before the @")?;
    require(name.chars().count() <= 64, "more than 64 characters stand before the @")?;
    let is_latin = |c: char| matches!(c, '\u{a1}'..='\u{24f}');
    if let Some(inside) = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        only(inside, |c| is_latin(c) || (c.is_ascii_graphic() && c != '"' && c != '\\'))?;
    } else {
        only(name, |c| {
            c.is_ascii_alphanumeric() || is_latin(c) || ".!#$%&'*+/=?^_`{}|~-".contains(c)
        })?;
        require(!name.split('.').any(str::is_empty), "a dot is out of place before the @")?;
    }

    only(domain, |c| c.is_alphanumeric() || c == '.' || c == '-')?;
    require(domain.chars().count() <= 253, "its domain has more than 253 characters")?;
    let (_, top) = domain.rsplit_once('.').ok_or("its domain has no dot")?;
    for label in domain.split('.') {
        require(!label.is_empty(), "a dot is out of place in its domain")?;
        require(label.trim_matches('-') == label, "a hyphen is out of place in its domain")?;
        require(label.chars().count() <= 63, "a part of its domain has more than 63 characters")?;
    }
    let is_top = top.chars().nth(1).is_some() && top.ends_with(char::is_alphabetic);
    require(is_top, "its domain does not end in a name such as .org")
}

/// RFC 3986's scheme and characters. Those beyond ASCII are let in, as RFC 3987 lets them.
fn uri(text: &str) -> Result<(), Why> {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+.-".contains(&byte))
    };
    let parts = text.split_once(':').filter(|(scheme, _)| is_scheme(scheme));
    let (_, rest) = parts.ok_or("it does not begin with a scheme such as https:")?;
    only(rest, |c| !c.is_ascii() || (c.is_ascii_graphic() && !"\"<>\\^`{|}".contains(c)))?;
    require(rest.matches('#').nth(1).is_none(), "it has a second #")?;
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    require(rest.split('%').skip(1).all(is_escape), "a % lacks its two hexadecimal digits")
}

/// Line ends may stand anywhere, as in MIME.
fn base64(text: &str) -> Result<(), Why> {
    only(text, |c| c.is_ascii_alphanumeric() || matches!(c, '+' | '/' | '=' | '\r' | '\n'))?;
    let symbols = || text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    require(symbols().count() % 4 == 0, "its length is not a multiple of 4")?;
    let mut padding = symbols().skip_while(|&byte| byte != b'=');
    let is_padding = padding.by_ref().take(2).all(|byte| byte == b'=') && padding.next().is_none();
    require(is_padding, "an = stands before its end")
}

fn uuid(text: &str) -> Result<(), Why> {
    let in_braces = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let digits = in_braces.or(text.strip_prefix("urn:uuid:")).unwrap_or(text).as_bytes();
    let is_hex =
        |digits: &[u8]| digits.iter().fold(true, |all, byte| all & byte.is_ascii_hexdigit());
    let is_uuid = match digits.len() {
        32 => is_hex(digits),
        36 => {
            [8, 13, 18, 23].iter().all(|&at| digits[at] == b'-')
                && [0..8, 9..13, 14..18, 19..23, 24..36].into_iter().all(|at| is_hex(&digits[at]))
        }
        _ => false,
    };
    require(is_uuid, "expected hexadecimal digits in groups of 8, 4, 4, 4 and 12")
}
