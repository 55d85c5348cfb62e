//! A transition table, laid out as text, Markdown, CSV or LaTeX.

use unicode_width::UnicodeWidthStr;

use super::label::{self, EPSILON};
use super::latex;
use super::options::Style;
use super::table::syntax::{self, CORNER, NUMBER};
use super::text::visible;
use crate::automaton::{Machine, StateId, Symbol};
use crate::construct::named::set_name;

/// A machine's table: a row for each state in order, and `X` where there is no arc.
///
/// It reads back in every style. So does a file of several, with blank lines between them and
/// any remarks after a blank line: the first table is the one that counts.
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a> {
    machine: &'a Machine,
    is_numbered: bool,
}

impl<'a> Grid<'a> {
    pub fn new(machine: &'a Machine) -> Grid<'a> {
        Grid { machine, is_numbered: false }
    }

    /// Adds a first column that numbers the rows from 1.
    pub fn numbered(self) -> Grid<'a> {
        Grid { is_numbered: true, ..self }
    }

    pub fn render(&self, style: Style) -> String {
        style.lay_out(None, &self.rows(style))
    }

    /// The header, then the states.
    pub fn rows(&self, style: Style) -> Vec<Vec<String>> {
        let (machine, nfa) = (self.machine, &self.machine.nfa);
        let has_sets = !machine.is_deterministic();
        let names = machine.unique_names();
        let names: Vec<String> = names.iter().map(|n| syntax::spell_name(n, has_sets)).collect();
        let dead = if names.iter().any(|name| name == "X") { "{}" } else { "X" };
        let cell = |targets: &Vec<StateId>| match targets[..] {
            [] => dead.to_owned(),
            [only] if !has_sets => names[only.index()].clone(),
            _ => set_name(targets.iter().map(|target| &*names[target.index()]).collect()),
        };

        let mut headings = label::headings(&machine.symbols);
        if nfa.states().any(|state| !nfa.epsilons(state).is_empty()) {
            headings.push(EPSILON.to_owned());
        } else if headings.is_empty() {
            headings.push(label::spell(&Symbol::of_range('\0', char::MAX)));
        }
        let mut order: Vec<usize> = (0..headings.len()).collect();
        order
            .sort_by_key(|&column| (headings[column] == EPSILON, headings[column] == label::OTHER));

        let is_both = nfa.starts().iter().any(|&start| nfa.is_final(start));
        let mut header = vec![NUMBER.to_owned(), CORNER.to_owned()];
        header.extend(order.iter().map(|&column| style.heading(&headings[column])));
        let mut rows = vec![header];
        for state in nfa.states() {
            let mut targets: Vec<Vec<StateId>> = vec![Vec::new(); machine.symbols.len()];
            machine.cells(state).into_iter().for_each(|(column, to)| targets[column].push(to));
            targets.push(machine.epsilons(state));
            let marks = style.marks(nfa.starts().contains(&state), nfa.is_final(state), is_both);
            let mut row = vec![(state.index() + 1).to_string(), marks + &names[state.index()]];
            row.extend(order.iter().map(|&column| cell(&targets[column])));
            rows.push(row);
        }
        if !self.is_numbered {
            rows.iter_mut().for_each(|row| drop(row.remove(0)));
        }
        rows
    }
}

impl Style {
    /// Lays out any rows of equal length, the first being the header. Every cell stays text.
    pub(crate) fn lay_out(self, title: Option<&str>, rows: &[Vec<String>]) -> String {
        let escape_row = |row: &Vec<String>| row.iter().map(|cell| self.escape(cell)).collect();
        let rows: Vec<Vec<String>> = rows.iter().map(escape_row).collect();
        let columns = rows.first().map_or(0, Vec::len);
        let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        // One very long cell must not pad every row.
        let widths: Vec<usize> = (0..columns).map(|column| width(column).min(80)).collect();
        let line = |row: &Vec<String>| {
            let pad = |(cell, width): (&String, &usize)| {
                cell.clone() + &" ".repeat(width.saturating_sub(cell.width()))
            };
            let padded: Vec<String> = row.iter().zip(&widths).map(pad).collect();
            match self {
                Style::Text => padded.join("  ").trim_end().to_owned() + "\n",
                Style::Markdown => format!("| {} |\n", padded.join(" | ")),
                Style::Csv => row.join(",") + "\n",
                Style::Latex => format!("  {} \\\\\n", padded.join(" & ")),
            }
        };
        let header = rows.first().map(line).unwrap_or_default();
        let body: String = rows.iter().skip(1).map(line).collect();
        let title =
            title.map(|title| self.escape(title)).map_or(String::new(), |title| match self {
                Style::Text | Style::Csv => format!("{title}\n"),
                Style::Markdown => format!("### {title}\n\n"),
                Style::Latex => format!("\\paragraph{{{title}}}\n"),
            });
        match self {
            Style::Text | Style::Csv => format!("{title}{header}{body}"),
            Style::Markdown => {
                let rule: String = widths.iter().map(|w| "-".repeat(w + 2) + "|").collect();
                format!("{title}{header}|{rule}\n{body}")
            }
            Style::Latex => format!(
                "{title}\\begin{{tabular}}{{l|{}}}\n{header}  \\hline\n{body}\\end{{tabular}}\n",
                "l".repeat(columns.saturating_sub(1))
            ),
        }
    }

    /// `text` as one cell or one line of remarks, with nothing in it that the style would act on.
    pub(crate) fn escape(self, text: &str) -> String {
        let text = visible(text);
        match self {
            Style::Text => text,
            Style::Markdown => {
                let escape = |c: char| match c {
                    '\\' | '|' | '*' | '_' | '`' | '[' | '<' | '&' | '~' | '$' => format!("\\{c}"),
                    c => c.into(),
                };
                text.chars().map(escape).collect()
            }
            Style::Csv => {
                let is_formula = text.trim_start().starts_with(syntax::FORMULA_SIGNS);
                let text = if is_formula { format!("'{text}") } else { text };
                let needs_quotes = text.contains(['"', ',', ';']);
                if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
            }
            Style::Latex => latex::escape(&text),
        }
    }

    /// A spreadsheet takes `+` for a formula and `1-9` for a date, but neither in brackets.
    fn heading(self, label: &str) -> String {
        let is_range = matches!(label.as_bytes(), [b'0'..=b'9', b'-', b'0'..=b'9']);
        let is_at_risk = is_range || label.starts_with(syntax::FORMULA_SIGNS);
        if self == Style::Csv && is_at_risk { format!("[{label}]") } else { label.to_owned() }
    }

    /// What stands before a row's name. `is_wide` leaves room for both marks.
    fn marks(self, is_start: bool, is_final: bool, is_wide: bool) -> String {
        let arrow = match self {
            Style::Text => "->",
            Style::Csv => ">",
            Style::Markdown | Style::Latex => "→",
        };
        let marks = [if is_start { arrow } else { "" }, if is_final { "*" } else { "" }].concat();
        match self {
            Style::Text => format!("{marks:>width$} ", width = 2 + usize::from(is_wide)),
            _ if marks.is_empty() => marks,
            _ => marks + " ",
        }
    }
}
