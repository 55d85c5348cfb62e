//! What is wrong with a line, in the terms of its fields.

use super::layout::{Field, Item, Layout, fields_of};
use crate::preset::fault::{Cause, Fault};
use crate::preset::line::name_first;

/// The line cannot go on at `at`, where the item `index` is due. The latest field began at `start`.
pub(super) fn explain(
    layout: &Layout,
    index: usize,
    line: &[u8],
    start: usize,
    at: usize,
) -> Fault {
    let (before, due) = layout.items.split_at(index);
    let found = name_first(&line[at..]);
    let in_field = |fault: Fault, field: &Field| fault.in_field(field.number, Some(&field.name));
    let is_quoted = |index: usize| {
        let is_quote = |index: usize| layout.items.get(index) == Some(&Item::Byte(b'"'));
        is_quote(index.wrapping_sub(1)) && is_quote(index + 1)
    };
    // The field that is being read, or may have ended just here.
    let present = match (before.last(), due.first()) {
        (_, Some(Item::Field(field))) => Some((index, field)),
        (Some(Item::Field(field)), _) => Some((index - 1, field)),
        _ => None,
    };

    let words = line.trim_ascii_end().len();
    if words == 0 {
        return Fault::new(Cause::Blank, 0, "the line holds only white space");
    } else if line.get(at) == Some(&b'\r') {
        return Fault::new(Cause::Syntax, at, "a CR with no LF, which ends no line");
    } else if (words..line.len()).contains(&at) && layout.may_end(index)
        || at == words + 1 && at == line.len() && layout.may_end(index.wrapping_sub(1))
    {
        return Fault::new(Cause::Syntax, words, "white space follows the last field");
    } else if at == line.len() {
        let missing = fields_of(due).next();
        return match (present, missing) {
            (Some((index, field)), _) if is_quoted(index) => {
                in_field(Fault::new(Cause::Quote, start - 1, "its quote is never closed"), field)
            }
            (Some((inner, field)), _) if inner == index && start < at => {
                let message = format!("the line ends before it is {}", field.shape.words);
                in_field(Fault::new(Cause::Type, at, message), field).with_value(&line[start..])
            }
            (_, Some(field)) => {
                let message =
                    format!("the line ends before field {}, {}", field.number, field.name);
                Fault::new(Cause::FieldCount, at, message)
            }
            _ => Fault::new(Cause::Syntax, at, format!("the line ends before {}", name_due(due))),
        };
    }
    if let Some((inner, field)) = present.filter(|_| !due.is_empty() || line[at] != b' ') {
        let end = match layout.items.get(inner + 1) {
            Some(&Item::Byte(end)) => end,
            _ => b' ',
        };
        let end = memchr::memchr(end, &line[at..]).map_or(line.len(), |len| at + len);
        let message = format!("expected {}, found {found}", field.shape.words);
        return in_field(Fault::new(Cause::Type, at, message), field).with_value(&line[start..end]);
    }
    if let [.., Item::Field(field), _] = before
        && is_quoted(index - 2)
        && line[at] != b' '
    {
        let message = "a quote in it is not escaped, or its closing quote is missing";
        return in_field(Fault::new(Cause::Quote, at, message), field);
    }
    match (fields_of(before).next_back(), fields_of(due).next()) {
        (Some(last), _) if due.is_empty() => {
            let message = format!("the line goes on after its last field, {}", last.name);
            Fault::new(Cause::FieldCount, at, message)
        }
        (_, Some(next)) => {
            let message = format!("expected {} before it, found {found}", name_due(due));
            in_field(Fault::new(Cause::Syntax, at, message), next)
        }
        _ => Fault::new(Cause::Syntax, at, format!("expected {}, found {found}", name_due(due))),
    }
}

/// The first of the fixed bytes that are due.
fn name_due(due: &[Item]) -> String {
    let bytes = due.iter().take(4).map_while(|item| match item {
        Item::Byte(byte) => Some(*byte),
        Item::Field(_) => None,
    });
    name_first(&bytes.collect::<Vec<u8>>())
}
