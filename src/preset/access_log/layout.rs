//! What a line of a log is made of: fixed bytes and fields.

use std::borrow::Cow;

/// What a field may hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    /// A pattern over bytes, with no white space of its own.
    pub pattern: Cow<'static, str>,
    /// The same for people, as in "the status is not ...".
    pub words: Cow<'static, str>,
}

pub(super) const fn shape(pattern: &'static str, words: &'static str) -> Shape {
    Shape { pattern: Cow::Borrowed(pattern), words: Cow::Borrowed(words) }
}

pub(super) const HOST: Shape = shape("[!-~]+", "a name or an address");
pub(super) const NAME: Shape = shape(r"[!-~\x80-\xFF]+", "a name or `-`");
pub(super) const WORD: Shape = shape(r#"([^"\\\x00-\x20]|\\[^\x00-\x1F])+"#, "one word");
pub(super) const TEXT: Shape = shape(
    r#"([^"\\\x00-\x1F]|\\[^\x00-\x1F])*"#,
    "text in which quotes and control characters are escaped",
);
pub(super) const STATUS: Shape = shape(r"\d{3}", "three digits");
pub(super) const NUMBER: Shape = shape(r"\d+", "a whole number");
pub(super) const SIZE: Shape = shape(r"(\d+|-)", "a whole number or `-`");
pub(super) const TIME: Shape = shape(
    concat!(
        r"(0[1-9]|[12]\d|3[01])/(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)/\d{4}",
        r":([01]\d|2[0-3]):[0-5]\d:[0-5]\d\x20[+-]\d{4}"
    ),
    "a time such as 09/Oct/2024:13:55:36 -0700",
);

impl Shape {
    /// The same, or the `-` that a server writes for a value that it does not have.
    pub fn or_dash(self) -> Shape {
        let (pattern, words) = (format!("({}|-)", self.pattern), format!("{}, or `-`", self.words));
        Shape { pattern: pattern.into(), words: words.into() }
    }

    pub fn or_empty(self) -> Shape {
        Shape { pattern: format!("({})?", self.pattern).into(), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Field {
    /// From 1.
    pub number: usize,
    pub name: String,
    pub shape: Shape,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Byte(u8),
    Field(Field),
}

/// The items of a line, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    pub items: Vec<Item>,
    /// Two indexes before which the line may end. The items from the second on may be repeated.
    pub early_ends: Option<[usize; 2]>,
}

impl Layout {
    pub fn text(&mut self, text: &str) -> &mut Layout {
        self.items.extend(text.bytes().map(Item::Byte));
        self
    }

    pub fn field(&mut self, name: &str, shape: Shape) -> &mut Layout {
        let number = self.fields().next_back().map_or(1, |last| last.number + 1);
        self.items.push(Item::Field(Field { number, name: name.to_owned(), shape }));
        self
    }

    pub fn fields(&self) -> impl DoubleEndedIterator<Item = &Field> {
        fields_of(&self.items)
    }

    /// Adds the Common Log Format.
    pub fn common(&mut self) -> &mut Layout {
        self.field("host", HOST).text(" ").field("identity", NAME).text(" ").field("user", NAME);
        self.text(" [").field("time", TIME).text("]").quoted("request");
        self.text(" ").field("status", STATUS).text(" ").field("size", SIZE)
    }

    /// Adds the Combined Log Format.
    pub fn combined(&mut self) -> &mut Layout {
        self.common().quoted("referer").quoted("agent")
    }

    /// Adds either format. The combined one may have more quoted fields.
    pub fn common_or_combined(&mut self) -> &mut Layout {
        let common = self.common().items.len();
        let combined = self.quoted("referer").quoted("agent").items.len();
        self.early_ends = Some([common, combined]);
        self.quoted("further field")
    }

    fn quoted(&mut self, name: &str) -> &mut Layout {
        self.text(" \"").field(name, TEXT).text("\"")
    }

    /// Whether the line may end before the item `index`.
    pub fn may_end(&self, index: usize) -> bool {
        index == self.items.len() || self.early_ends.is_some_and(|ends| ends.contains(&index))
    }

    /// The pattern of one line, without its line end.
    pub fn pattern(&self) -> String {
        let of = |items: &[Item]| -> String {
            let of_item = |item: &Item| match item {
                Item::Byte(byte) => format!(r"\x{byte:02X}"),
                Item::Field(field) => field.shape.pattern.to_string(),
            };
            items.iter().map(of_item).collect()
        };
        let items = &self.items[..];
        let Some([first, second]) = self.early_ends else { return of(items) };
        format!(
            "{}({}({})*)?",
            of(&items[..first]),
            of(&items[first..second]),
            of(&items[second..])
        )
    }
}

pub(super) fn fields_of(items: &[Item]) -> impl DoubleEndedIterator<Item = &Field> {
    items.iter().filter_map(|item| match item {
        Item::Field(field) => Some(field),
        Item::Byte(_) => None,
    })
}
