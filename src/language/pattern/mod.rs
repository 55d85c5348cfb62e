//! Parsing patterns, within limits, with errors that show the place and say what to write.

mod advice;
mod place;
mod survey;

use std::borrow::Cow;

use regex_syntax::ast::{self, Ast, Span};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

pub use self::place::point_at;
use self::survey::survey;
use super::list::in_any_case;
use crate::{Error, ErrorKind, Result};

/// How deep groups, repeats, sequences and alternatives may lie within one another.
const NESTING_LIMIT: u32 = 250;

/// The memory that parsing may take, by estimate, for all the patterns of one [`Parser`].
const PARSE_LIMIT: usize = 384 << 20;

/// What one node of a parsed pattern takes. Each byte of a pattern may become one.
const NODE_BYTES: usize = 192;

/// What the least pattern takes as a language of its own.
const PATTERN_BYTES: usize = 320;

/// What a literal of a list takes beside its bytes.
const LITERAL_BYTES: usize = 32;

/// The one word that `pattern` matches, if that is plain to see. Long lists of words are common,
/// and have no need of the full parser.
pub fn plain_text(pattern: &str) -> Option<Cow<'_, str>> {
    let is_special =
        |byte: u8| matches!(byte, b'$' | b'('..=b'+' | b'.' | b'?' | b'['..=b'^' | b'{'..=b'}');
    if !pattern.bytes().any(is_special) {
        return Some(pattern.into());
    }
    let (mut text, mut chars) = (String::new(), pattern.chars());
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => chars.next().filter(|&c| regex_syntax::is_escapeable_character(c))?,
            _ if u8::try_from(c).is_ok_and(is_special) => return None,
            _ => c,
        });
    }
    Some(text.into())
}

/// Parses one pattern in Rust `regex` syntax.
pub fn parse(pattern: &str, ignore_case: bool) -> Result<Hir> {
    Parser::new(ignore_case).parse(pattern)
}

/// Parses any number of patterns under one limit.
#[derive(Clone, Debug)]
pub struct Parser {
    pub ignore_case: bool,
    allowance: usize,
    warning: Option<String>,
}

impl Parser {
    pub fn new(ignore_case: bool) -> Parser {
        Parser { ignore_case, allowance: PARSE_LIMIT, warning: None }
    }

    /// Parses Rust `regex` syntax.
    pub fn parse(&mut self, pattern: &str) -> Result<Hir> {
        if let Some(text) = plain_text(pattern) {
            return self.literal(&text);
        }
        self.spend_on_text(pattern)?;
        let mut parser = ast::parse::ParserBuilder::new().nest_limit(NESTING_LIMIT).build();
        let ast: Ast = parser.parse(pattern).map_err(|error| advice::on_syntax(&error))?;
        let survey = survey(pattern, &ast, self.ignore_case)?;
        self.spend(survey.cost)?;
        self.warning = survey.warning;
        let mut translator =
            TranslatorBuilder::new().utf8(false).case_insensitive(self.ignore_case).build();
        translator.translate(pattern, &ast).map_err(|error| advice::on_meaning(&error))
    }

    /// The pattern that matches just `text`.
    pub fn literal(&mut self, text: &str) -> Result<Hir> {
        if !self.ignore_case {
            self.spend(PATTERN_BYTES + text.len())?;
            return Ok(Hir::literal(text.as_bytes()));
        }
        self.spend_on_text(text)?;
        Ok(in_any_case(text))
    }

    /// Counts a literal of a list toward the limit.
    pub fn spend_on_literal(&mut self, literal: &str) -> Result<()> {
        self.spend(LITERAL_BYTES + literal.len())
    }

    /// Counts a pattern toward the limit before it is parsed, here or elsewhere.
    pub fn spend_on_text(&mut self, pattern: &str) -> Result<()> {
        self.spend(NODE_BYTES.saturating_mul(pattern.len()).saturating_add(PATTERN_BYTES))
    }

    /// What the last pattern's author is unlikely to have meant, if anything.
    pub fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.allowance = self.allowance.checked_sub(bytes).ok_or_else(|| {
            let message = format!(
                "the patterns pass the parse limit of {} MiB: they are too long, or have too \
                 many Unicode classes; (?-u) makes classes small",
                PARSE_LIMIT >> 20
            );
            Error::new(ErrorKind::Limit, message)
        })?;
        Ok(())
    }
}

/// A remark on a part of a pattern, with that part shown and what to do about it.
fn remark(pattern: &str, span: &Span, what: &str, help: Option<&str>) -> String {
    point_at(pattern, span.start.offset..span.end.offset, what, help)
}
