//! The text of a sheet.

use crate::format::options::Style;

/// Tables and remarks, with a blank line between each and the next.
#[derive(Clone, Debug)]
pub struct Page {
    pub style: Style,
    text: String,
}

impl Page {
    pub fn new(style: Style) -> Page {
        Page { style, text: String::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn add_rows(&mut self, title: &str, rows: &[Vec<String>]) {
        self.add(&self.style.lay_out(Some(title), rows));
    }

    pub fn add_remarks(&mut self, remarks: &[String]) {
        let lines: Vec<String> =
            remarks.iter().map(|line| self.style.escape(line) + "\n").collect();
        match self.style {
            Style::Text | Style::Csv => self.add(&lines.concat()),
            Style::Markdown | Style::Latex => self.add(&lines.join("\n")),
        }
    }

    fn add(&mut self, block: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.push_str(block);
    }
}

pub fn row_of(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|&cell| cell.to_owned()).collect()
}
