//! Parsing patterns, within limits, with errors that show the place and say what to write.

mod advice;
mod place;
mod survey;

use regex_syntax::ast::{self, Ast, Span};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

pub use self::place::point_at;
use self::survey::survey;
use crate::{Error, ErrorKind, Result};

/// How deep groups, repeats, sequences and alternatives may lie within one another.
const NESTING_LIMIT: u32 = 250;

/// The memory that parsing may take, by estimate, for all the patterns of one [`Parser`].
const PARSE_LIMIT: usize = 384 << 20;

/// What one node of a parsed pattern takes. Each byte of a pattern may become one.
const NODE_BYTES: usize = 192;

/// What the least pattern takes as a language of its own.
const PATTERN_BYTES: usize = 320;

/// Parses one pattern in Rust `regex` syntax.
pub fn parse(pattern: &str, ignore_case: bool) -> Result<Hir> {
    Parser::new(ignore_case).parse(pattern)
}

/// Parses any number of patterns under one limit.
#[derive(Clone, Debug)]
pub struct Parser {
    ignore_case: bool,
    allowance: usize,
    warning: Option<String>,
}

impl Parser {
    pub fn new(ignore_case: bool) -> Parser {
        Parser { ignore_case, allowance: PARSE_LIMIT, warning: None }
    }

    /// Parses Rust `regex` syntax.
    pub fn parse(&mut self, pattern: &str) -> Result<Hir> {
        // A long list of words is common, and has no need of the full parser.
        let is_plain = |text: &str| !text.contains(|c| r"\.+*?()|[]{}^$".contains(c));
        if is_plain(pattern) {
            return self.literal(pattern);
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
        let any_case = |c: char| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
            class.case_fold_simple();
            Hir::class(Class::Unicode(class))
        };
        Ok(Hir::concat(text.chars().map(any_case).collect()))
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
