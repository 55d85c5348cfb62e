//! The rules of one field, and the judge that holds a value to them.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::descriptor::{Node, Value, quoted};
use super::pattern::Pattern;
use super::value::{Bound, Kind, Logical, Why};
use crate::preset::Cause;

/// A message lists up to this many allowed values.
const LISTED: usize = 8;

/// Among up to this many allowed values, a message looks for the one that was meant.
const SEARCHED: usize = 500;

/// The texts that stand for no value.
#[derive(Debug)]
pub(super) struct Missing {
    pub words: IndexSet<String, FxBuildHasher>,
    longest: usize,
}

impl Missing {
    pub fn new(words: impl IntoIterator<Item = String>) -> Missing {
        let words: IndexSet<String, FxBuildHasher> = words.into_iter().collect();
        Missing { longest: words.iter().map(String::len).max().unwrap_or(0), words }
    }

    #[inline]
    pub fn contains(&self, text: &str) -> bool {
        text.len() <= self.longest && self.words.contains(text)
    }
}

/// The values of an `enum`, or of `categories`.
#[derive(Debug, Default)]
pub(super) struct Choices {
    pub keys: IndexSet<Vec<u8>, FxBuildHasher>,
    /// Each as the schema has it.
    pub written: Vec<String>,
}

impl Choices {
    fn contains(&self, value: &Logical<'_>) -> bool {
        if let Logical::Text(text) = value {
            return self.keys.contains(text.as_bytes());
        }
        let mut key = Vec::new();
        value.write_key(&mut key);
        self.keys.contains(&key)
    }
}

/// Everything that decides whether a value is sound. Fields that are alike share one.
#[derive(Debug)]
pub(super) struct Rules {
    /// The properties from which the rest was read.
    pub source: Node,
    pub type_name: &'static str,
    pub kind: Kind,
    pub missing: Arc<Missing>,
    pub is_required: bool,
    pub bounds: Vec<Bound>,
    pub min_length: usize,
    pub max_length: Option<usize>,
    pub pattern: Option<Pattern>,
    pub choices: Option<Choices>,
    /// The rules for each item of an array.
    pub items: Option<Box<Rules>>,
    /// What the schema asks for and the judge does not look at.
    pub unchecked: Vec<String>,
}

/// The first rule that a value breaks. Putting it in words is a separate step, which costs more.
pub(super) enum Breach<'a> {
    Required,
    Type(Why),
    Bound {
        bound: &'a Bound,
        is_comparable: bool,
    },
    Length(usize),
    Pattern(&'a Pattern),
    Choices(&'a Choices),
    /// An item of an array: its number, and what is wrong with it.
    Item(usize, (Cause, String)),
}

impl Rules {
    pub fn limits_length(&self) -> bool {
        self.min_length > 0 || self.max_length.is_some()
    }

    pub fn judge<'a>(&'a self, text: &str) -> Result<(), Breach<'a>> {
        if self.missing.contains(text) {
            return if self.is_required { Err(Breach::Required) } else { Ok(()) };
        }
        if let Kind::Json(_) = self.kind
            && self.choices.is_none()
            && self.items.is_none()
            && !self.limits_length()
        {
            return self.kind.check(text).map_err(Breach::Type);
        }
        let value = self.kind.read(text).map_err(Breach::Type)?;
        if let Some(bound) = self.bounds.iter().find(|bound| !bound.admits(&value)) {
            let is_comparable = value.compare(&bound.value).is_some();
            return Err(Breach::Bound { bound, is_comparable });
        }
        if self.limits_length() {
            let length = value.length();
            if length < self.min_length || self.max_length.is_some_and(|most| length > most) {
                return Err(Breach::Length(length));
            }
        }
        if let Some(pattern) = self.pattern.as_ref().filter(|pattern| !pattern.matches(text)) {
            return Err(Breach::Pattern(pattern));
        }
        if let Some(choices) = self.choices.as_ref().filter(|choices| !choices.contains(&value)) {
            return Err(Breach::Choices(choices));
        }
        if let (Some(rules), Logical::Json(array)) = (&self.items, &value) {
            for (item, number) in array.as_list().unwrap_or_default().iter().zip(1..) {
                rules.judge_item(item).map_err(|fault| Breach::Item(number, fault))?;
            }
        }
        Ok(())
    }

    /// Judges a value of JSON as the text that it holds or that it is written with.
    fn judge_item(&self, item: &Node) -> Result<(), (Cause, String)> {
        let text = item.as_written().map_or_else(|| item.to_json(), str::to_owned);
        match item.value {
            Value::Null if self.is_required => Err(self.explain("", Breach::Required)),
            Value::Null => Ok(()),
            _ if self.type_name == "string" && item.as_str().is_none() => {
                Err((Cause::Type, format!("{} is not a string", shown(&text))))
            }
            _ => self.judge(&text).map_err(|breach| self.explain(&text, breach)),
        }
    }

    /// The breach in words, which begin with the value and leave out the field's name.
    pub fn explain(&self, text: &str, breach: Breach<'_>) -> (Cause, String) {
        let value = quoted(text);
        let broken = match breach {
            Breach::Required if text.is_empty() => {
                return (Cause::Required, "a value is required".to_owned());
            }
            Breach::Required => {
                let message = format!("a value is required, and {value} stands for a missing one");
                return (Cause::Required, message);
            }
            Breach::Type(why) => {
                let why = match &self.kind {
                    Kind::Boolean(words) if (1..=LISTED).contains(&words.len()) => {
                        format!("expected {}", either(words.keys().map(|word| quoted(word)))).into()
                    }
                    _ => why,
                };
                return (Cause::Type, format!("{value} {}", self.kind.denial(why)));
            }
            Breach::Item(number, (cause, message)) => {
                let cause = if cause == Cause::Type { cause } else { Cause::Constraint };
                return (cause, format!("in item {number} of {value}, {message}"));
            }
            Breach::Bound { bound, is_comparable } => self.beyond(bound, is_comparable),
            Breach::Length(length) => self.wrong_length(length),
            Breach::Pattern(pattern) => {
                format!("does not match the pattern {}", quoted(pattern.written()))
            }
            Breach::Choices(choices) => self.not_among(choices, text),
        };
        (Cause::Constraint, format!("{value} {broken}"))
    }

    fn beyond(&self, bound: &Bound, is_comparable: bool) -> String {
        let [less, more] = match self.kind {
            Kind::Moment(..) => ["before", "after"],
            Kind::Duration => ["shorter than", "longer than"],
            _ => ["below", "above"],
        };
        let (name, inside, outside) =
            if bound.is_upper { ("maximum", less, more) } else { ("minimum", more, less) };
        let limit = shown(&bound.written);
        match (is_comparable, bound.is_exclusive) {
            (false, _) => format!("cannot be compared with the {name} {limit}"),
            (true, true) => format!("is not {inside} the exclusive {name} {limit}"),
            (true, false) => format!("is {outside} the {name} {limit}"),
        }
    }

    fn wrong_length(&self, length: usize) -> String {
        let unit = match self.type_name {
            "array" | "list" => "item",
            "object" | "geojson" => "key",
            _ => "character",
        };
        let count = format!("{length} {unit}{}", if length == 1 { "" } else { "s" });
        match self.max_length.filter(|&most| length > most) {
            Some(most) => format!("has {count}; the maximum is {most}"),
            None => format!("has {count}; the minimum is {}", self.min_length),
        }
    }

    fn not_among(&self, Choices { written, .. }: &Choices, text: &str) -> String {
        let is_text = matches!(self.kind, Kind::Text(_));
        let show = |word: &String| if is_text { quoted(word) } else { shown(word) };
        let denial = match written.len() {
            1 => format!("is not {}", show(&written[0])),
            2..=LISTED => format!("is not one of {}", either(written.iter().map(show))),
            count => format!("is not one of the {count} allowed values"),
        };
        fn folded(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase)
        }
        let searched = if is_text && written.len() <= SEARCHED { &written[..] } else { &[] };
        match searched.iter().find(|word| folded(word).eq(folded(text))) {
            Some(meant) => {
                format!("{denial}; it differs from {} only in case or spaces", quoted(meant))
            }
            None => denial,
        }
    }
}

/// A value of the schema, in quotes only if it needs them.
pub(super) fn shown(text: &str) -> String {
    let is_plain = (1..=60).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_graphic());
    if is_plain { text.to_owned() } else { quoted(text) }
}

/// Such as `a, b or c`.
pub(super) fn either(words: impl IntoIterator<Item = impl Into<String>>) -> String {
    let mut words: Vec<String> = words.into_iter().map(Into::into).collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
}
