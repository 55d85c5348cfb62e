//! An XML file, with errors that name their lines.

use std::cell::Cell;

use roxmltree::{Document, Node};

use crate::format::limits::MAX_DEPTH;
use crate::format::text::at_line;
use crate::{Error, Result};

pub struct File<'a> {
    text: &'a str,
    /// The text without the blank lines before it, which XML forbids.
    xml: &'a str,
    /// An offset in `text` and its line. Lines are asked for in order, so counting goes on there.
    counted: Cell<(usize, usize)>,
}

impl<'a> File<'a> {
    pub fn new(text: &'a str) -> File<'a> {
        File { text, xml: text.trim_start(), counted: Cell::new((0, 1)) }
    }

    pub fn parse(&self) -> Result<Document<'a>> {
        self.check_shape()?;
        Document::parse(self.xml).map_err(|error| {
            let line = match error {
                roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                    self.line(self.xml.trim_end().len())
                }
                _ => self.line(0) - 1 + error.pos().row as usize,
            };
            at_line(line, format!("the XML is malformed: {error}"))
        })
    }

    /// The XML parser recurses on nesting and compares all pairs of attributes, so both are bounded.
    fn check_shape(&self) -> Result<()> {
        let (mut rest, mut depth) = (self.xml, 0_usize);
        while let Some((_, tag)) = rest.split_once('<') {
            let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
            if let Some((open, close)) = skipped.iter().find(|ends| tag.starts_with(ends.0)) {
                rest = tag[open.len()..].split_once(close).map_or("", |(_, after)| after);
                continue;
            }
            let (mut quote, mut attributes) = (None, 0);
            let is_end = |c: char| {
                match quote {
                    Some(open) if open == c => quote = None,
                    None if c == '"' || c == '\'' => {
                        (quote, attributes) = (Some(c), attributes + 1)
                    }
                    _ => {}
                }
                quote.is_none() && c == '>'
            };
            let (inside, after) = tag.split_once(is_end).unwrap_or((tag, ""));
            if inside.starts_with('/') {
                depth = depth.saturating_sub(1);
            } else if !inside.ends_with('/') {
                depth += 1;
            }
            if depth > MAX_DEPTH || attributes > MAX_DEPTH {
                let cause =
                    format!("the XML has more than {MAX_DEPTH} levels, or attributes in a tag");
                return Err(at_line(self.line(self.xml.len() - tag.len()), cause));
            }
            rest = after;
        }
        Ok(())
    }

    pub fn child<'d, 'i>(&self, parent: Node<'d, 'i>, name: &str) -> Result<Node<'d, 'i>> {
        let missing = || format!("`<{}>` has no `<{name}>`", parent.tag_name().name());
        children(parent, name).next().ok_or_else(|| self.error(parent, missing()))
    }

    fn line(&self, offset: usize) -> usize {
        let offset = self.text.len() - self.xml.len() + offset;
        let (from, line) = Some(self.counted.get()).filter(|old| old.0 <= offset).unwrap_or((0, 1));
        self.counted.set((offset, line + self.text[from..offset].matches('\n').count()));
        self.counted.get().1
    }

    pub fn line_of(&self, node: Node<'_, '_>) -> usize {
        self.line(node.range().start)
    }

    pub fn error(&self, node: Node<'_, '_>, cause: String) -> Error {
        at_line(self.line_of(node), cause)
    }
}

pub fn children<'d, 'i>(parent: Node<'d, 'i>, name: &str) -> impl Iterator<Item = Node<'d, 'i>> {
    parent.children().filter(move |child| child.has_tag_name(name))
}

pub fn content(element: Node<'_, '_>) -> String {
    element.children().filter(Node::is_text).filter_map(|text| text.text()).collect()
}

/// The text of the first child of this name, which is empty if there is none.
pub fn content_of(parent: Node<'_, '_>, name: &str) -> String {
    children(parent, name).next().map(content).unwrap_or_default()
}
