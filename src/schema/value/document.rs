//! The JSON in a cell, as a value.

use super::number::read_plain;
use crate::schema::descriptor::{Node, Value};

/// The entries of an object in the order of their keys. Of equal keys the last counts.
fn distinct(entries: &[(String, Node)]) -> Vec<&(String, Node)> {
    let mut sorted: Vec<&(String, Node)> = entries.iter().rev().collect();
    sorted.sort_by(|a, b| a.0.cmp(&b.0));
    sorted.dedup_by(|a, b| a.0 == b.0);
    sorted
}

/// The number of items of an array, or of keys of an object.
pub(super) fn length(node: &Node) -> usize {
    node.as_list().map_or_else(|| distinct(node.as_map().unwrap_or_default()).len(), <[Node]>::len)
}

/// Appends bytes that ignore spacing, the order of keys, escapes and the spelling of numbers.
pub(super) fn write_key(node: &Node, out: &mut Vec<u8>) {
    // UTF-8 never holds the byte that ends each value.
    const END: u8 = 0xFF;
    match &node.value {
        Value::Null => out.push(b'n'),
        Value::Bool(truth) => out.push(if *truth { b't' } else { b'f' }),
        Value::Number(digits) => match read_plain(digits) {
            Some(number) => number.write_key(out),
            None => out.extend(digits.bytes()),
        },
        Value::Text(text) => out.extend(b"\"".iter().chain(text.as_bytes())),
        Value::List(items) => {
            out.push(b'[');
            items.iter().for_each(|item| write_key(item, out));
        }
        Value::Map(entries) => {
            out.push(b'{');
            for (key, value) in distinct(entries) {
                out.extend(b":".iter().chain(key.as_bytes()).chain(&[END]));
                write_key(value, out);
            }
        }
    }
    out.push(END);
}
