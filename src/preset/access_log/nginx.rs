//! nginx's `log_format` strings.

use super::layout::{HOST, Layout, NAME, NUMBER, STATUS, Shape, TEXT, TIME, WORD, shape};
use crate::Result;
use crate::preset::spec::bad_spec;

const SECONDS: Shape = shape(r"\d+\.\d{3}", "seconds with three decimals");
const ISO_TIME: Shape = shape(
    r"\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3]):[0-5]\d:[0-5]\d[+-]\d\d:\d\d",
    "a time such as 2024-10-09T13:55:36-07:00",
);

/// There is a value for each server that was tried.
const UPSTREAM: Shape =
    shape(r"(\d+(\.\d+)?|-)((,|\x20:)\x20(\d+(\.\d+)?|-))*", "a number, a list of numbers, or `-`");

/// The parameter `escape`: how a variable's value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Escape {
    Default,
    Json,
    None,
}

fn is_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn has_variable(format: &str) -> bool {
    format.split('$').skip(1).any(|after| after.starts_with(|c| is_name(c) || c == '{'))
}

pub(super) fn layout(format: &str, escape: Escape) -> Result<Layout> {
    let (mut layout, mut rest) = (Layout::default(), format);
    while let Some((text, after)) = rest.split_once('$') {
        let variable = match after.strip_prefix('{') {
            Some(braced) => braced.split_once('}'),
            None => Some(after.split_at(after.find(|c| !is_name(c)).unwrap_or(after.len()))),
        };
        let is_sound = |(name, _): &(&str, &str)| !name.is_empty() && name.chars().all(is_name);
        let Some((name, after)) = variable.filter(is_sound) else {
            return Err(bad_spec(format!("no variable's name follows the `$` of `${after}`")));
        };
        layout.text(text).field(name, shape_of(&name.to_ascii_lowercase(), escape));
        rest = after;
    }
    layout.text(rest);
    Ok(layout)
}

fn shape_of(variable: &str, escape: Escape) -> Shape {
    // A variable that has no value is written as `-` by default, and otherwise not at all.
    let optional = |shape: Shape| if escape == Escape::Default { shape } else { shape.or_empty() };
    match variable {
        "remote_addr" | "server_addr" | "realip_remote_addr" => HOST,
        "remote_user" => optional(NAME),
        "time_local" => TIME,
        "time_iso8601" => ISO_TIME,
        "status" => STATUS,
        "msec" | "request_time" => SECONDS,
        "body_bytes_sent"
        | "bytes_sent"
        | "request_length"
        | "connection"
        | "connection_requests"
        | "pid" => NUMBER,
        "remote_port" | "server_port" => NUMBER.or_empty(),
        "pipe" => shape("[p.]", "`p` or `.`"),
        "upstream_status"
        | "upstream_response_time"
        | "upstream_connect_time"
        | "upstream_header_time"
        | "upstream_response_length"
        | "upstream_bytes_received"
        | "upstream_bytes_sent" => optional(UPSTREAM),
        "host"
        | "server_name"
        | "scheme"
        | "request_method"
        | "server_protocol"
        | "request_id"
        | "ssl_protocol"
        | "ssl_cipher"
        | "upstream_cache_status"
        | "gzip_ratio" => WORD.or_empty(),
        _ if escape == Escape::None => shape(r"[^\r\n]*", "text"),
        _ => TEXT,
    }
}
