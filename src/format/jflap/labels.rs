//! What a label means to JFLAP, and what its author more likely meant.

use crate::Result;
use crate::automaton::{Machine, StateId, Symbol};
use crate::construct::budget::DEFAULT_SIZE_LIMIT;
use crate::construct::obverse::Obverse;
use crate::format::draft::Draft;
use crate::format::label::{self, Label};
use crate::format::options::Labels;
use crate::format::text::{at_line, shown};
use crate::language::textbook;
use crate::language::{Expr, Language};

pub struct Transition<'a> {
    pub line: usize,
    pub from: StateId,
    pub to: StateId,
    pub text: &'a str,
    /// Whether `[0-9]` is a range. Version 8 stores the symbols themselves.
    pub has_ranges: bool,
}

impl Transition<'_> {
    pub fn add_to(&self, draft: &mut Draft, labels: Labels) -> Result<()> {
        let label = match labels {
            Labels::Literal => Some(Label::literal(self.text)),
            Labels::Intended => return self.add_as_intended(draft),
            _ => {
                let label = match self.has_ranges {
                    true => as_jflap(self.text),
                    false => Some(Label::literal(self.text)),
                };
                self.warn_of_doubt(draft, label.as_ref());
                label
            }
        };
        label.iter().try_for_each(|label| draft.add_arc(self.from, label, self.to))
    }

    fn add_as_intended(&self, draft: &mut Draft) -> Result<()> {
        if self.has_ranges && is_range(self.text) {
            return self.add_to(draft, Labels::Usual);
        }
        for item in items(self.text) {
            if !is_expression(item) {
                let label = as_intended(item).map_err(|cause| at_line(self.line, cause))?;
                draft.add_arc(self.from, &label, self.to)?;
                continue;
            }
            let machine = expression(&item.replace(' ', "")).map_err(|e| at_line(self.line, e))?;
            let states = draft.add_machine(&machine, &format!("t{}.", draft.state_count()))?;
            draft.add_arc(self.from, &Label::Epsilon, states[machine.nfa.starts()[0].index()])?;
            for state in machine.nfa.states().filter(|&state| machine.nfa.is_final(state)) {
                draft.add_arc(states[state.index()], &Label::Epsilon, self.to)?;
            }
        }
        Ok(())
    }

    fn warn_of_doubt(&self, draft: &mut Draft, read: Option<&Label>) {
        let meant = match items(self.text)[..] {
            _ if self.has_ranges && is_range(self.text) => return,
            [only] if is_expression(only) => "a regular expression",
            [only] => match as_intended(only) {
                Ok(label) if Some(&label) == read => return,
                Ok(Label::Epsilon) => "the empty word",
                Ok(Label::Other) => "every other character",
                Ok(Label::Symbol(Symbol::Text(_))) => "a word without the spaces or quotes",
                _ if label::meant(only).is_some() && !only.starts_with('[') => "a range",
                _ if only.starts_with(['\\', '\'', '"']) => "one character",
                _ if only.trim().chars().count() == 1 => "one character",
                _ => "a whole class",
            },
            _ => "a list",
        };
        draft.warn(meant, || {
            let read = match read {
                Some(Label::Symbol(Symbol::Text(text))) => {
                    format!("{} characters in a row", text.chars().count())
                }
                Some(Label::Symbol(_)) if !self.text.contains('[') => "a symbol".to_owned(),
                Some(Label::Symbol(symbol)) => format!("only {}", label::spell(symbol)),
                _ => "no character at all".to_owned(),
            };
            format!(
                "line {}: as in JFLAP, the label {} is {read}; `--labels intended` reads it as {meant}",
                self.line,
                shown(self.text)
            )
        });
    }
}

/// JFLAP takes the first and third characters after a `[` as a range, and ignores the rest.
/// `None` is a range that runs backward, which nothing matches.
pub fn as_jflap(text: &str) -> Option<Label> {
    // What XML or JFLAP cannot hold, we write as `\x00-\x08` or `\u{1F600}`.
    if (text.starts_with(r"\x") || text.starts_with(r"\u{"))
        && let Ok(label) = label::parse(text)
    {
        return Some(label);
    }
    let mut range = text.split_once('[').map_or("", |(_, after)| after).chars();
    match (range.next(), range.nth(1)) {
        (Some(first), Some(last)) => {
            (first <= last).then(|| Label::Symbol(Symbol::of_range(first, last)))
        }
        _ => Some(Label::literal(text)),
    }
}

fn as_intended(item: &str) -> Result<Label, String> {
    if let Some(label) = label::meant(item) {
        return Ok(label);
    }
    label::parse(match item {
        "letter" | "Letter" => "[A-Za-z]",
        "digit" | "Digit" => "[0-9]",
        item => item,
    })
}

/// The minimal DFA of an expression in JFLAP's notation.
pub fn expression(text: &str) -> Result<Machine> {
    let language = Language::from_expr(Expr::Pattern(textbook::parse_jflap(text)?));
    Ok(Obverse::new(&language, DEFAULT_SIZE_LIMIT)?.named.to_machine())
}

fn is_range(text: &str) -> bool {
    matches!(text.chars().take(6).collect::<Vec<char>>()[..], ['[', a, '-', z, ']'] if a <= z)
}

fn items(text: &str) -> Vec<&str> {
    label::split_list(text, ',').into_iter().flat_map(|item| label::split_list(item, '|')).collect()
}

fn is_expression(item: &str) -> bool {
    item.contains(char::is_alphanumeric)
        && (item.contains('*') || item.trim_matches('+').contains('+'))
        && !item.starts_with(['[', '"', '\''])
}
