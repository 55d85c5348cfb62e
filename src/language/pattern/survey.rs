//! One walk over a pattern's syntax tree, while places are still known and before any Unicode
//! table is copied: what deserves a warning, and what it will cost.

use regex_syntax::ast::{
    self, Ast, ClassPerl, ClassPerlKind, ClassSetBinaryOp, ClassSetItem, Flag, Flags, Repetition,
    RepetitionKind, Span,
};

use super::remark;
use crate::{Error, Result};

/// What the ranges of `\w` or of a Unicode property take, and those of `\d` or `\s`.
const LARGE_CLASS_BYTES: usize = 8 << 10;
const SMALL_CLASS_BYTES: usize = 1 << 10;

/// Ignoring case visits each character of a class, and a visit counts as a byte.
const ALL_CHARS: usize = 0x11_0000;
const WORD_CHARS: usize = 150_000;

pub struct Survey {
    /// The memory that the pattern's classes will take.
    pub cost: usize,
    pub warning: Option<String>,
}

pub fn survey(pattern: &str, ast: &Ast, ignore_case: bool) -> Result<Survey> {
    let mode = Mode { is_unicode: true, ignore_case };
    let survey = Survey { cost: 0, warning: None };
    let outer_modes = Vec::new();
    ast::visit(ast, Walk { pattern, mode, outer_modes, class_chars: 0, class_items: 0, survey })
}

/// The flags that are in force.
#[derive(Clone, Copy)]
struct Mode {
    is_unicode: bool,
    ignore_case: bool,
}

struct Walk<'a> {
    pattern: &'a str,
    mode: Mode,
    outer_modes: Vec<Mode>,
    /// No fewer than the characters in the class that is being read.
    class_chars: usize,
    class_items: usize,
    survey: Survey,
}

impl Walk<'_> {
    fn set(&mut self, flags: &Flags) {
        let Mode { is_unicode, ignore_case } = self.mode;
        self.mode = Mode {
            is_unicode: flags.flag_state(Flag::Unicode).unwrap_or(is_unicode),
            ignore_case: flags.flag_state(Flag::CaseInsensitive).unwrap_or(ignore_case),
        };
    }

    fn add_to_class(&mut self, bytes: usize, chars: usize) {
        if self.mode.is_unicode {
            self.survey.cost = self.survey.cost.saturating_add(bytes);
            self.class_chars = ALL_CHARS.min(self.class_chars + chars);
        }
    }

    fn add_perl_class(&mut self, class: &ClassPerl) {
        let (bytes, chars) = match class.kind {
            ClassPerlKind::Word => (LARGE_CLASS_BYTES, WORD_CHARS),
            _ => (SMALL_CLASS_BYTES, SMALL_CLASS_BYTES),
        };
        self.add_to_class(bytes, if class.negated { ALL_CHARS } else { chars });
    }

    fn fold_class(&mut self) {
        self.add_to_class(if self.mode.ignore_case { self.class_chars } else { 0 }, 0);
    }

    fn text(&self, span: &Span) -> &str {
        &self.pattern[span.start.offset..span.end.offset]
    }

    fn warn(&mut self, span: &Span, what: &str, help: &str) {
        self.survey.warning.get_or_insert_with(|| remark(self.pattern, span, what, Some(help)));
    }

    fn check_repetition(&mut self, outer: &Repetition) {
        if let Ast::Repetition(inner) = &*outer.ast
            && outer.op.kind == RepetitionKind::OneOrMore
        {
            let span = Span::new(inner.op.span.start, outer.op.span.end);
            let what = format!("`{}` repeats a repeat", self.text(&span));
            let help = "for a union, write | or use --textbook; for a possessive repeat, leave \
                        out the +, as nothing backtracks here";
            self.warn(&span, &what, help);
        }
    }

    fn check_alternative(&mut self, alternative: &Ast) {
        if let Ast::Literal(literal) = alternative
            && matches!(self.text(&literal.span), "ε" | "λ" | "∅")
        {
            let what = format!("`{}` is an ordinary character here", literal.c);
            self.warn(&literal.span, &what, "for its textbook meaning, use --textbook");
        }
    }

    fn check_brackets(&mut self, span: &Span) {
        let text = self.text(span);
        let name = text.strip_prefix("[:").and_then(|rest| rest.strip_suffix(":]"));
        if name.and_then(ast::ClassAsciiKind::from_name).is_some() {
            let (what, help) = (format!("`{text}` lists characters"), format!("write [{text}]"));
            self.warn(span, &what, &help);
        }
    }
}

impl ast::Visitor for Walk<'_> {
    type Output = Survey;
    type Err = Error;

    fn finish(self) -> Result<Survey> {
        Ok(self.survey)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<()> {
        (self.class_chars, self.class_items) = (0, 0);
        match ast {
            Ast::Flags(flags) => self.set(&flags.flags),
            Ast::Group(group) => {
                self.outer_modes.push(self.mode);
                group.flags().into_iter().for_each(|flags| self.set(flags));
            }
            Ast::Repetition(repetition) => self.check_repetition(repetition),
            Ast::Alternation(all) => all.asts.iter().for_each(|ast| self.check_alternative(ast)),
            Ast::ClassBracketed(class) => self.check_brackets(&class.span),
            Ast::ClassPerl(class) => self.add_perl_class(class),
            Ast::ClassUnicode(_) => self.add_to_class(LARGE_CLASS_BYTES, ALL_CHARS / 2),
            Ast::Assertion(_) | Ast::Empty(_) | Ast::Literal(_) | Ast::Dot(_) | Ast::Concat(_) => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<()> {
        match ast {
            Ast::Group(_) => self.mode = self.outer_modes.pop().unwrap_or(self.mode),
            Ast::ClassBracketed(_) | Ast::ClassUnicode(_) => self.fold_class(),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_post(&mut self, item: &ClassSetItem) -> Result<()> {
        // Each item is put in its place among those before it.
        self.class_items += 1;
        self.add_to_class(self.class_items / 32, 0);
        match item {
            ClassSetItem::Range(range) => {
                self.add_to_class(0, (range.start.c..=range.end.c).size_hint().0);
            }
            ClassSetItem::Perl(class) => self.add_perl_class(class),
            ClassSetItem::Unicode(_) => self.add_to_class(LARGE_CLASS_BYTES, ALL_CHARS / 2),
            ClassSetItem::Ascii(class) if class.negated => self.add_to_class(0, ALL_CHARS),
            ClassSetItem::Bracketed(class) => {
                self.fold_class();
                self.add_to_class(0, if class.negated { ALL_CHARS } else { 0 });
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_binary_op_post(&mut self, _: &ClassSetBinaryOp) -> Result<()> {
        self.fold_class();
        Ok(())
    }
}
