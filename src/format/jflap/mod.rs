//! JFLAP's XML: a finite automaton, or a regular expression.

mod labels;
mod write;

use roxmltree::{Document, Node};

pub use write::write;

use super::draft::{Draft, Others};
use super::{MAX_DEPTH, ReadOptions, at_line, shown};
use crate::automaton::StateId;
use crate::{Error, Result};

const OTHER_TYPES: [(&str, &str); 7] = [
    ("pda", "a pushdown automaton"),
    ("turing", "a Turing machine"),
    ("turingbb", "a Turing machine"),
    ("grammar", "a grammar"),
    ("mealy", "a Mealy machine"),
    ("moore", "a Moore machine"),
    ("lsystem", "an L-system"),
];

pub fn recognises(text: &str) -> bool {
    let after = text.trim_start().strip_prefix('<');
    after.is_some_and(|tag| tag.starts_with(|c: char| c.is_alphabetic() || "?!".contains(c)))
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let file = File { text, xml: text.trim_start() };
    file.check_shape()?;
    let document = Document::parse(file.xml).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                file.line(file.xml.trim_end().len())
            }
            _ => file.line(0) - 1 + error.pos().row as usize,
        };
        at_line(line, format!("the XML is malformed: {error}"))
    })?;
    let root = document.root_element();
    if !root.has_tag_name("structure") {
        let name = shown(root.tag_name().name());
        return Err(file.error(root, format!("this is not a JFLAP file: its root is {name}")));
    }
    let kind = file.child(root, "type")?;
    match content(kind).trim() {
        "fa" => file.automaton(children(root, "automaton").next().unwrap_or(root), options),
        "re" => {
            let expression = file.child(root, "expression")?;
            let mut draft = Draft::new(Others::OfState);
            let machine = labels::expression(content(expression).trim());
            let machine = machine.map_err(|error| file.error(expression, error.to_string()))?;
            let states = draft.add_machine(&machine, "")?;
            draft.add_start(states[machine.nfa.starts()[0].index()]);
            let finals = machine.nfa.states().filter(|&state| machine.nfa.is_final(state));
            finals.for_each(|state| draft.add_final(states[state.index()]));
            Ok(draft)
        }
        name => {
            let what = OTHER_TYPES.iter().find(|other| other.0 == name);
            let what = what.map_or(String::new(), |other| format!(", {}", other.1));
            let cause =
                format!("the type is {}{what}; only `fa` and `re` can be read", shown(name));
            Err(file.error(kind, cause))
        }
    }
}

struct File<'a> {
    text: &'a str,
    /// The text without the blank lines before it, which XML forbids.
    xml: &'a str,
}

impl File<'_> {
    fn automaton(&self, automaton: Node<'_, '_>, options: &ReadOptions) -> Result<Draft> {
        let mut draft = Draft::new(Others::OfState);
        let mut start: Option<StateId> = None;
        for node in children(automaton, "state") {
            let id = node.attribute("id").map(str::trim);
            let id = id.ok_or_else(|| self.error(node, "a state has no `id`".to_owned()))?;
            if draft.find(id).is_some() {
                return Err(self.error(node, format!("a second state has the id {}", shown(id))));
            }
            let name = node.attribute("name").filter(|name| !name.trim().is_empty());
            let state = draft.state(id, &name.map_or_else(|| format!("q{id}"), String::from))?;
            if children(node, "final").next().is_some() {
                draft.add_final(state);
            }
            let is_initial = children(node, "initial").next().is_some();
            if is_initial && start.replace(state).is_some() && options.start.is_none() {
                let cause = "a second state is initial; choose one with `--start NAME`";
                return Err(self.error(node, cause.to_owned()));
            }
        }
        start.into_iter().for_each(|state| draft.add_start(state));

        let (mut line, mut counted) = (self.line(0), 0);
        for node in children(automaton, "transition") {
            let end = |name: &str| {
                let end = self.child(node, name)?;
                let id = content(end);
                let cause = || format!("no state has the id {}", shown(id.trim()));
                draft.find(id.trim()).ok_or_else(|| self.error(end, cause()))
            };
            let (from, to) = (end("from")?, end("to")?);
            let read = children(node, "read").next();
            let offset = read.unwrap_or(node).range().start;
            line += self.xml[counted..offset].matches('\n').count();
            counted = offset;
            let text = read.map(content).unwrap_or_default();
            labels::Transition { line, from, to, text: &text }
                .add_to(&mut draft, options.labels)?;
        }
        Ok(draft)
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

    fn child<'d, 'i>(&self, parent: Node<'d, 'i>, name: &str) -> Result<Node<'d, 'i>> {
        let missing = || format!("`<{}>` has no `<{name}>`", parent.tag_name().name());
        children(parent, name).next().ok_or_else(|| self.error(parent, missing()))
    }

    fn line(&self, offset: usize) -> usize {
        self.text[..self.text.len() - self.xml.len() + offset].matches('\n').count() + 1
    }

    fn error(&self, node: Node<'_, '_>, cause: String) -> Error {
        at_line(self.line(node.range().start), cause)
    }
}

fn children<'d, 'i>(parent: Node<'d, 'i>, name: &str) -> impl Iterator<Item = Node<'d, 'i>> {
    parent.children().filter(move |child| child.has_tag_name(name))
}

fn content(element: Node<'_, '_>) -> String {
    element.children().filter(Node::is_text).filter_map(|text| text.text()).collect()
}
