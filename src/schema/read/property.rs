//! Properties that must be of one JSON type. `name` is the property's, for the error.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::schema::descriptor::{Node, quoted};
use crate::schema::rules::either;

pub(super) fn text<'a>(node: &'a Node, name: &str) -> Result<&'a str> {
    node.as_written().ok_or_else(|| node.mistake(format!("{name:?} must be a string")))
}

pub(super) fn list<'a>(node: &'a Node, name: &str) -> Result<&'a [Node]> {
    node.as_list().ok_or_else(|| node.mistake(format!("{name:?} must be a list")))
}

/// A list of strings, each of which may be the `value` of an object.
pub(super) fn words(node: &Node, name: &str) -> Result<Vec<String>> {
    let word = |item: &Node| match unlabelled(item).as_written() {
        Some(word) => Ok(word.to_owned()),
        None => Err(item.mistake(format!("{name:?} must list strings"))),
    };
    list(node, name)?.iter().map(word).collect()
}

/// The value in `{"value": 1, "label": "one"}`, or else the node itself.
pub(super) fn unlabelled(node: &Node) -> &Node {
    node.entry("value").unwrap_or(node)
}

/// The entries of an object, each key once. Of two that differ, one would be lost in silence.
pub(super) fn distinct<'a>(
    entries: impl IntoIterator<Item = &'a (String, Node)>,
) -> Result<Vec<&'a (String, Node)>> {
    let (mut kept, mut seen) = (Vec::new(), FxHashMap::default());
    for entry @ (key, node) in entries {
        match seen.insert(key, node) {
            None => kept.push(entry),
            Some(earlier) if earlier.to_key() == node.to_key() => {}
            Some(_) => return Err(node.mistake(format!("{} is given twice", quoted(key)))),
        }
    }
    Ok(kept)
}

/// The truth value that `owner` has under `name`, if any.
pub(super) fn flag(owner: &Node, name: &str) -> Result<Option<bool>> {
    let Some(node) = owner.get(name) else { return Ok(None) };
    let mistake = || node.mistake(format!("{name:?} must be true or false, without quotes"));
    node.as_bool().map(Some).ok_or_else(mistake)
}

/// The count that `owner` has under `name`, if any.
pub(super) fn count(owner: &Node, name: &str) -> Result<Option<usize>> {
    let Some(node) = owner.get(name) else { return Ok(None) };
    match node.as_u64().or_else(|| node.as_str()?.parse().ok()) {
        Some(count) => Ok(Some(usize::try_from(count).unwrap_or(usize::MAX))),
        None => Err(node.mistake(format!("{name:?} must be a whole number, 0 or more"))),
    }
}

/// What the word in `node` stands for.
pub(super) fn among<T: Copy>(node: &Node, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let word = text(node, name)?;
    let found = choices.iter().find(|(choice, _)| *choice == word);
    found.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let choices = either(choices.iter().map(|&(choice, _)| choice));
        node.mistake(format!("{name:?} must be {choices}, not {}", quoted(word)))
    })
}

/// The word of `known` that `word` is a slip for: it differs in case, in `_` and `-`, or by one
/// letter that is wrong, added, left out or swapped with its neighbour.
pub(super) fn meant<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |word: &str| -> Vec<char> {
        word.chars().filter(|c| !"_- ".contains(*c)).flat_map(char::to_lowercase).collect()
    };
    let typed = letters(word);
    // Most words are told apart by their length.
    known.into_iter().filter(|known| known.chars().count() + 1 >= typed.len()).find(|known| {
        let known = letters(known);
        let same = typed.iter().zip(&known).take_while(|(a, b)| a == b).count();
        let (a, b) = (&typed[same..], &known[same..]);
        let same = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
        match (&a[..a.len() - same], &b[..b.len() - same]) {
            ([], []) => true,
            _ if known.len() < 4 => false,
            ([] | [_], [] | [_]) => true,
            ([a, b], [c, d]) => (a, b) == (d, c),
            _ => false,
        }
    })
}

/// The end of a message that names what was meant, if anything was.
pub(super) fn suggestion(meant: Option<&str>) -> String {
    meant.map(|word| format!("; did you mean {}?", quoted(word))).unwrap_or_default()
}
