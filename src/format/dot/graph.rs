//! The nodes and arrows of a DOT file, with the few attributes that mean something here.

use std::iter::Peekable;
use std::rc::Rc;

use indexmap::IndexMap;

use super::tokens::{Token, Tokens, drawn};
use crate::format::limits::{MAX_ARCS, MAX_DEPTH, MAX_FILE_SIZE, too_many_arcs};
use crate::format::text::at_line;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Shape {
    #[default]
    Other,
    Double,
    Bare,
    Boxed,
}

/// How a node or an arrow is drawn.
#[derive(Clone, Debug, Default)]
pub struct Look {
    pub label: Option<Rc<str>>,
    shape: Shape,
    peripheries: Option<u32>,
    pub is_bold: bool,
    pub is_invisible: bool,
    pub is_root: bool,
}

impl Look {
    pub fn is_final(&self) -> bool {
        self.peripheries.map_or(self.shape == Shape::Double, |count| count >= 2)
    }

    /// Whether the node is a point, plain text, shapeless or invisible.
    pub fn is_faint(&self) -> bool {
        self.shape == Shape::Bare || self.is_invisible || self.peripheries == Some(0)
    }

    pub fn is_boxed(&self) -> bool {
        self.shape == Shape::Boxed
    }

    fn set(&mut self, key: &str, value: &str) {
        match key {
            "label" => self.label = (value != r"\N").then(|| drawn(value).into()),
            "peripheries" => self.peripheries = value.parse().ok(),
            "root" | "initial" => self.is_root = value.eq_ignore_ascii_case("true"),
            "style" => {
                (self.is_bold, self.is_invisible) =
                    (value.contains("bold"), value.contains("invis"))
            }
            "shape" => {
                self.shape = match value.to_lowercase().as_str() {
                    "doublecircle" | "doubleoctagon" => Shape::Double,
                    "point" | "none" | "plain" | "plaintext" => Shape::Bare,
                    "box" | "rect" | "rectangle" | "note" | "record" => Shape::Boxed,
                    _ => Shape::Other,
                }
            }
            _ => {}
        }
    }
}

/// An arrow between two nodes, which are known by their positions.
#[derive(Clone, Debug)]
pub struct Arrow {
    pub line: usize,
    pub from: usize,
    pub to: usize,
    pub look: Look,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub name: String,
    pub is_strict: bool,
    pub nodes: IndexMap<String, Look>,
    pub arrows: Vec<Arrow>,
}

impl Graph {
    pub fn parse(text: &str) -> Result<Graph> {
        let tokens = Tokens::new(text).peekable();
        let mut parser = Parser { tokens, line: 1, graph: Graph::default(), label_bytes: 0 };
        parser.graph.is_strict = parser.skip_word("strict");
        if parser.skip_word("graph") {
            return Err(at_line(
                parser.line,
                "the graph is undirected; an automaton is a `digraph`",
            ));
        }
        if !parser.skip_word("digraph") {
            return Err(parser.unexpected("`digraph`"));
        }
        parser.graph.name = parser.name()?.unwrap_or_default();
        parser.block(Defaults::default(), 0)?;
        if parser.skip_word("digraph") || parser.skip_word("strict") {
            return Err(at_line(parser.line, "a second graph begins; give one a file"));
        }
        parser.skip(';');
        match parser.tokens.peek() {
            Some(_) => Err(parser.unexpected("the end of the file")),
            None => Ok(parser.graph),
        }
    }
}

/// What `node [...]` and `edge [...]` have said so far in a block.
#[derive(Clone, Default)]
struct Defaults {
    node: Look,
    edge: Look,
}

struct Parser<'a> {
    tokens: Peekable<Tokens<'a>>,
    /// The line of the last token taken.
    line: usize,
    graph: Graph,
    /// One label can be given to any number of nodes and arrows, so its uses are counted.
    label_bytes: usize,
}

impl Parser<'_> {
    /// Reads `{ ... }` and returns the nodes in it.
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Result<Vec<usize>> {
        if depth > MAX_DEPTH {
            return Err(at_line(self.line, format!("subgraphs nest more than {MAX_DEPTH} deep")));
        }
        self.expect('{')?;
        let mut nodes: Vec<usize> = Vec::new();
        while !self.skip('}') {
            if self.skip_word("node") {
                self.attributes()?.iter().for_each(|(key, value)| defaults.node.set(key, value));
            } else if self.skip_word("edge") {
                self.attributes()?.iter().for_each(|(key, value)| defaults.edge.set(key, value));
            } else if self.skip_word("graph") {
                self.attributes()?;
            } else if !self.skip(';') {
                nodes.extend(self.statement(&defaults, depth)?);
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    /// Reads nodes, or a chain of arrows, with their attributes.
    fn statement(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<usize>> {
        let mut ends = vec![self.end(defaults, depth)?];
        while self.take(|token| *token == Token::Arrow).is_some() {
            ends.push(self.end(defaults, depth)?);
        }
        let (line, attributes) = (self.line, self.attributes()?);
        if let [nodes] = &ends[..] {
            let size: usize = attributes.iter().map(|(key, value)| key.len() + value.len()).sum();
            self.count_labels(size, nodes.len())?;
            for &node in nodes {
                attributes.iter().for_each(|(key, value)| self.graph.nodes[node].set(key, value));
            }
        }
        let mut look = defaults.edge.clone();
        attributes.iter().for_each(|(key, value)| look.set(key, value));
        for pair in ends.windows(2) {
            let count = pair[0].len().saturating_mul(pair[1].len());
            if count > MAX_ARCS - self.graph.arrows.len() {
                return Err(too_many_arcs());
            }
            self.count_labels(look.label.as_deref().map_or(0, str::len), count)?;
            for &from in &pair[0] {
                let arrow = |&to: &usize| Arrow { line, from, to, look: look.clone() };
                self.graph.arrows.extend(pair[1].iter().map(arrow));
            }
        }
        Ok(ends.concat())
    }

    /// Reads one end of an arrow: a subgraph, or a list of nodes. `key = value` has no nodes.
    fn end(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<usize>> {
        if self.skip_word("subgraph") {
            self.name()?;
        }
        if matches!(self.tokens.peek(), Some(Ok((_, Token::Sign('{'))))) {
            return self.block(defaults.clone(), depth + 1);
        }
        let mut nodes: Vec<usize> = Vec::new();
        while nodes.is_empty() || self.skip(',') {
            let id = self.expect_name("a node or `}`")?;
            if self.skip('=') {
                self.expect_name("a value")?;
                break;
            }
            while self.skip(':') {
                self.expect_name("a port")?;
            }
            self.count_labels(defaults.node.label.as_deref().map_or(0, str::len), 1)?;
            let entry = self.graph.nodes.entry(id);
            nodes.push(entry.index());
            entry.or_insert_with(|| defaults.node.clone());
        }
        Ok(nodes)
    }

    fn attributes(&mut self) -> Result<Vec<(String, String)>> {
        let mut attributes: Vec<(String, String)> = Vec::new();
        while self.skip('[') {
            while !self.skip(']') {
                let key = self.expect_name("an attribute or `]`")?;
                self.expect('=')?;
                attributes.push((key, self.expect_name("a value")?));
                let _ = self.skip(',') || self.skip(';');
            }
        }
        Ok(attributes)
    }

    fn count_labels(&mut self, length: usize, uses: usize) -> Result<()> {
        self.label_bytes = self.label_bytes.saturating_add(length.saturating_mul(uses));
        if self.label_bytes > MAX_FILE_SIZE {
            let cause = format!("the labels come to more than {} MiB", MAX_FILE_SIZE >> 20);
            return Err(at_line(self.line, cause));
        }
        Ok(())
    }

    /// A word, or strings joined by `+`.
    fn name(&mut self) -> Result<Option<String>> {
        let is_name = |token: &Token| matches!(token, Token::Word(_) | Token::Text(_));
        let mut name: Option<String> = None;
        while name.is_none() || self.skip('+') {
            match self.take(is_name) {
                Some(Token::Word(part) | Token::Text(part)) => {
                    name.get_or_insert_default().push_str(&part);
                }
                _ if name.is_some() => return Err(self.unexpected("a string")),
                _ => break,
            }
        }
        Ok(name)
    }

    fn expect_name(&mut self, what: &str) -> Result<String> {
        self.name()?.ok_or_else(|| self.unexpected(what))
    }

    fn expect(&mut self, sign: char) -> Result<()> {
        if self.skip(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    fn skip(&mut self, sign: char) -> bool {
        self.take(|token| *token == Token::Sign(sign)).is_some()
    }

    fn skip_word(&mut self, keyword: &str) -> bool {
        self.take(|token| token.is(keyword)).is_some()
    }

    fn take(&mut self, is_wanted: impl Fn(&Token) -> bool) -> Option<Token> {
        let next = self.tokens.next_if(|next| matches!(next, Ok((_, token)) if is_wanted(token)));
        let (line, token) = next?.ok()?;
        self.line = line;
        Some(token)
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        match self.tokens.next() {
            Some(Ok((line, token))) => {
                at_line(line, format!("expected {wanted}, found {}", token.shown()))
            }
            Some(Err(error)) => error,
            None => at_line(self.line, format!("expected {wanted}, but the file ends")),
        }
    }
}
