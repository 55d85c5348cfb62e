//! YAML, with its aliases and merge keys written out, within limits.

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput};

use super::json::is_number;
use super::node::{NESTING_LIMIT, NODE_LIMIT, Node, Place, Value};
use crate::{ErrorKind, Result};

/// The words that YAML 1.1, in which most schemas are written, reads as other than text.
const NULLS: [&str; 4] = ["~", "null", "Null", "NULL"];
const TRUTHS: [&str; 9] = ["true", "True", "TRUE", "yes", "Yes", "YES", "on", "On", "ON"];
const UNTRUTHS: [&str; 9] = ["false", "False", "FALSE", "no", "No", "NO", "off", "Off", "OFF"];

/// `size_limit` bounds the bytes of text in the tree.
pub(super) fn parse(text: &str, size_limit: usize) -> Result<Node> {
    // The parser takes a NUL for the end of its input.
    if let Some((before, _)) = text.split_once('\0') {
        let message = "the file holds a NUL, so it is neither JSON nor YAML in UTF-8";
        return Err(Place::START.after(before).error(ErrorKind::Format, message));
    }
    let events = Parser::new_from_str(text);
    let mut reader = Reader { events, anchors: FxHashMap::default(), nodes: 0, bytes: size_limit };
    let mut root: Option<Node> = None;
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => {
                return Ok(root.unwrap_or(Node::new(Value::Null, Place::START)));
            }
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, place) => match reader.node(event, place, 0)? {
                Node { value: Value::Null, .. } => {}
                node if root.is_none() => root = Some(node),
                node => return Err(node.mistake("a second YAML document begins here")),
            },
        }
    }
}

struct Reader<'a> {
    events: Parser<'a, StrInput<'a>>,
    anchors: FxHashMap<usize, Node>,
    nodes: usize,
    /// How much more text the tree may hold.
    bytes: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<(Event<'a>, Place)> {
        match self.events.next_event() {
            Some(Ok((event, span))) => Ok((event, place_of(&span.start))),
            Some(Err(error)) => Err(place_of(error.marker())
                .error(ErrorKind::Format, format!("not valid YAML: {}", error.info()))),
            None => Ok((Event::StreamEnd, Place::START)),
        }
    }

    /// The value that begins with `event`.
    fn node(&mut self, event: Event<'a>, place: Place, depth: usize) -> Result<Node> {
        self.charge(0, place, depth)?;
        let (node, anchor) = match event {
            Event::Alias(anchor) => {
                let Some(node) = self.anchors.get(&anchor).cloned() else {
                    return Err(place.error(ErrorKind::Format, "an alias stands within its anchor"));
                };
                self.charge_copy(&node, place, depth)?;
                return Ok(node);
            }
            Event::Scalar(text, style, anchor, tag) => {
                let is_text = style != ScalarStyle::Plain || tag.is_some_and(|t| t.suffix == "str");
                let node = match is_text {
                    true => Node::new(Value::Text(text.into_owned()), place),
                    false => plain(&text, place),
                };
                (node, anchor)
            }
            Event::SequenceStart(anchor, _) => {
                (Node::new(Value::List(self.members(depth + 1)?), place), anchor)
            }
            Event::MappingStart(anchor, _) => {
                (Node::new(Value::Map(entries(self.members(depth + 1)?)?), place), anchor)
            }
            _ => return Err(place.error(ErrorKind::Format, "not valid YAML: expected a value")),
        };
        if anchor != 0 {
            self.charge_copy(&node, place, depth)?;
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    /// The items of a list, or the keys and values of a map in turn.
    fn members(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut members = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd | Event::MappingEnd, _) => return Ok(members),
                (event, place) => members.push(self.node(event, place, depth)?),
            }
        }
    }

    fn charge_copy(&mut self, node: &Node, place: Place, depth: usize) -> Result<()> {
        self.charge(node.as_written().map_or(0, str::len), place, depth)?;
        for item in node.as_list().unwrap_or_default() {
            self.charge_copy(item, place, depth + 1)?;
        }
        for (key, value) in node.as_map().unwrap_or_default() {
            self.charge(key.len(), place, depth)?;
            self.charge_copy(value, place, depth + 1)?;
        }
        Ok(())
    }

    /// Counts one value toward the limits.
    fn charge(&mut self, bytes: usize, place: Place, depth: usize) -> Result<()> {
        self.nodes += 1;
        let limit = if depth > NESTING_LIMIT {
            format!("the limit of {NESTING_LIMIT} levels of nesting")
        } else if self.nodes > NODE_LIMIT {
            format!("the limit of {NODE_LIMIT} values, with its aliases written out")
        } else if bytes > self.bytes {
            "the size limit of a schema, with its aliases written out".to_owned()
        } else {
            self.bytes -= bytes;
            return Ok(());
        };
        Err(place.error(ErrorKind::Limit, format!("the YAML passes {limit}")))
    }
}

fn place_of(marker: &Marker) -> Place {
    Place { line: marker.line() as u32, column: marker.col() as u32 + 1 }
}

/// A scalar without quotes.
fn plain(text: &str, place: Place) -> Node {
    let among = |words: &[&'static str]| words.iter().copied().find(|&word| word == text);
    let (value, spelling) = match (among(&NULLS), among(&TRUTHS), among(&UNTRUTHS)) {
        (word @ Some(_), ..) => (Value::Null, word),
        (_, word @ Some(_), _) => (Value::Bool(true), word),
        (.., word @ Some(_)) => (Value::Bool(false), word),
        _ if text.is_empty() => (Value::Null, None),
        _ if is_number(text) => (Value::Number(text.to_owned()), None),
        _ => (Value::Text(text.to_owned()), None),
    };
    Node { value, place, spelling }
}

/// Pairs keys with values. The key `<<` brings in other maps' entries, where the map lacks them.
fn entries(members: Vec<Node>) -> Result<Vec<(String, Node)>> {
    let (mut entries, mut merged) = (Vec::with_capacity(members.len() / 2), Vec::new());
    let mut members = members.into_iter();
    while let (Some(key), Some(node)) = (members.next(), members.next()) {
        match (key.as_written(), node.value) {
            (Some("<<"), Value::List(maps)) => merged.extend(maps),
            (Some("<<"), value) => merged.push(Node { value, ..node }),
            (Some(name), value) => entries.push((name.to_owned(), Node { value, ..node })),
            (None, _) => return Err(key.mistake("a key must be text")),
        }
    }
    if !merged.is_empty() {
        let mut keys: FxHashSet<String> = entries.iter().map(|(key, _)| key.clone()).collect();
        for map in merged {
            let Value::Map(more) = map.value else {
                return Err(map.mistake("`<<` must be given a map, or a list of maps"));
            };
            entries.extend(more.into_iter().filter(|(key, _)| keys.insert(key.clone())));
        }
    }
    Ok(entries)
}
