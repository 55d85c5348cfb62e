//! A log format as people copy it from a server's configuration: bare, in its quotes, or as the
//! whole directive.

use super::layout::{Item, Layout};
use super::nginx::Escape;
use super::{apache, nginx};
use crate::preset::spec::bad_spec;
use crate::{Error, ErrorKind, Result};

/// The most bytes in a format.
const FORMAT_LIMIT: usize = 8 << 10;

pub(super) fn layout(written: &str) -> Result<Layout> {
    if written.len() > FORMAT_LIMIT {
        let message = format!("the log format passes the format limit of {FORMAT_LIMIT} bytes");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let trimmed = written.trim();
    let (directive, rest) = trimmed.split_once(char::is_whitespace).unwrap_or(("", ""));
    let (mut escape, mut is_nginx) = (None, nginx::has_variable(written));
    let format = if directive.eq_ignore_ascii_case("LogFormat") {
        is_nginx = false;
        words(rest)?.into_iter().next().unwrap_or_default()
    } else if directive == "log_format" {
        let mut words = words(rest)?.into_iter().skip(1).peekable();
        escape = words.next_if(|word| word.starts_with("escape="));
        words.collect()
    } else if trimmed.starts_with('\'') && trimmed.ends_with(['\'', ';'])
        || trimmed.starts_with('"') && trimmed.contains("\\\"") && words(trimmed)?.len() == 1
    {
        words(trimmed)?.concat()
    } else {
        unescape(written, None)?.0
    };

    let escape = match escape.as_deref() {
        None if format.starts_with('{') => Escape::Json,
        None | Some("escape=default") => Escape::Default,
        Some("escape=json") => Escape::Json,
        Some("escape=none") => Escape::None,
        Some(other) => return Err(bad_spec(format!("`{other}` is not default, json or none"))),
    };
    if format.contains(['\r', '\n']) {
        return Err(bad_spec("the log format holds a line end, but a record is one line".into()));
    }
    let layout = if is_nginx { nginx::layout(&format, escape)? } else { apache::layout(&format)? };
    if layout.items.iter().all(|item| matches!(item, Item::Byte(_))) {
        return Err(bad_spec(format!(
            "`{written}` is no log format: give common, combined, vhost, an Apache LogFormat \
             string such as %h %t, or an nginx log_format string such as $remote_addr $status"
        )));
    }
    Ok(layout)
}

/// The arguments of a directive, without their quotes.
fn words(text: &str) -> Result<Vec<String>> {
    let (mut words, mut rest) = (Vec::new(), text.trim_end_matches(';').trim());
    while let Some(first) = rest.chars().next() {
        let (word, after) = if matches!(first, '"' | '\'') {
            unescape(&rest[1..], Some(first))?
        } else {
            let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            (word.to_owned(), after)
        };
        words.push(word);
        // Apache goes on in the next line after a backslash.
        rest = after.trim_start_matches(|c: char| c.is_whitespace() || c == '\\');
    }
    Ok(words)
}

/// Reads up to the closing `quote`, or to the end, and returns what follows too.
fn unescape(text: &str, quote: Option<char>) -> Result<(String, &str)> {
    let (mut word, mut chars) = (String::new(), text.chars());
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next() {
                Some('t') => word.push('\t'),
                Some('n') => word.push('\n'),
                Some('\n') => {}
                Some(c @ ('"' | '\'' | '\\')) => word.push(c),
                other => word.extend(['\\'].into_iter().chain(other)),
            },
            _ if Some(c) == quote => return Ok((word, chars.as_str())),
            _ => word.push(c),
        }
    }
    match quote {
        Some(quote) => Err(bad_spec(format!("a {quote} in the log format is never closed"))),
        None => Ok((word, "")),
    }
}
