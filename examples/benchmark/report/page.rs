//! Markdown that also reads well in a terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub struct Page {
    text: String,
    /// What it adds to the chart.
    pub groups: Vec<super::chart::Group>,
}

impl Page {
    pub fn titled(title: &str) -> Page {
        Page { text: format!("## {title}\n\n"), groups: Vec::new() }
    }

    pub fn paragraph(&mut self, text: impl fmt::Display) {
        self.text += &format!("{text}\n\n");
    }

    pub fn list(&mut self, items: &[String]) {
        if !items.is_empty() {
            self.paragraph(format!("- {}", items.join("\n- ")));
        }
    }

    /// The first column is aligned left and the others right. A short row is padded.
    pub fn table(
        &mut self,
        header: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        let header: Vec<String> = header.iter().map(|name| name.as_ref().to_owned()).collect();
        let columns = header.len();
        let mut rows: Vec<Vec<String>> = [header].into_iter().chain(rows).collect();
        rows.iter_mut().for_each(|row| row.resize(columns, String::new()));
        let width = |column: usize| rows.iter().map(|row| row[column].width()).fold(3, usize::max);
        let widths: Vec<usize> = (0..columns).map(width).collect();
        let rule = widths.iter().enumerate().map(|(column, &width)| match column {
            0 => "-".repeat(width),
            _ => "-".repeat(width - 1) + ":",
        });
        rows.insert(1, rule.collect());
        for row in rows {
            for (column, cell) in row.iter().enumerate() {
                let padding = " ".repeat(widths[column] - cell.width());
                self.text += &match column {
                    0 => format!("| {cell}{padding} |"),
                    _ => format!(" {padding}{cell} |"),
                };
            }
            self.text.push('\n');
        }
        self.text.push('\n');
    }
}

impl fmt::Display for Page {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
