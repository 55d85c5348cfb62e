//! Which lines of a file are its first table.

use rustc_hash::FxHashSet;

use super::cells::{Line, Separator};
use super::syntax::{self, CORNER, Marked, NUMBER, is_corner, is_dead, leading_marks};
use crate::Result;
use crate::format::limits::{MAX_ARCS, too_many_arcs};
use crate::format::text::{at_line, counted, shown};

#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    /// Never empty. The first cell is the state, with its marks.
    pub cells: Vec<String>,
}

/// A header and rows of the same width.
#[derive(Debug)]
pub struct Table {
    pub header: Row,
    pub rows: Vec<Row>,
    pub warnings: Vec<(&'static str, String)>,
}

/// A line that is surely a row: the first with a start mark, or else one with a final mark.
pub fn anchor(lines: &[Line]) -> Option<usize> {
    let marks = |at: &usize| leading_marks(&lines[*at].text);
    let rows = 1..lines.len();
    (rows.clone().find(|at| marks(at).is_start))
        .or_else(|| rows.clone().find(|at| lines[*at].follows_rule))
        .or_else(|| rows.clone().find(|at| marks(at).is_final))
        .or_else(|| rows.clone().next())
}

impl Table {
    pub fn find(lines: &[Line], anchor: usize, separator: Separator) -> Result<Table> {
        let first_cell = |line: &Line| separator.split(&line.text, true).into_iter().next();
        let is_numbered =
            lines[..anchor].iter().any(|l| first_cell(l).is_some_and(|c| c == NUMBER));
        // Empty columns, and columns of marks, can stand before the names.
        let margin = separator.split(&lines[anchor].text, false);
        let margin = margin.iter().take_while(|cell| Marked::of(cell).name.is_empty()).count();
        let row = |line: &Line, is_header: bool| {
            let mut cells = separator.split(&line.text, is_header);
            cells.drain(..cells.len().min(usize::from(is_numbered)));
            let name: String = cells.drain(..cells.len().min(margin + 1)).collect();
            cells.insert(0, name);
            Row { line: line.number, cells }
        };
        let mut rows: Vec<Row> = Vec::new();
        let mut cell_count = 0;
        for line in lines {
            let row = row(line, false);
            cell_count += row.cells.len();
            if cell_count > MAX_ARCS {
                return Err(too_many_arcs());
            }
            rows.push(row);
        }

        let top = header_position(&rows, anchor);
        let end = end_position(&rows, lines, top, anchor);
        let mut warnings: Vec<(&'static str, String)> = Vec::new();
        let is_row = |row: &&Row| {
            row.cells.len() == rows[anchor].cells.len() && Marked::of(&row.cells[0]).has_mark()
        };
        // Our own commands print the reverse table after the obverse, which is no surprise.
        if !lines[end..].iter().any(|line| line.text.to_lowercase().contains("reverse"))
            && let Some(Row { line, .. }) = rows[end..].iter().find(is_row)
        {
            warnings
                .push(("rest", format!("line {line}: this is after the first table, so ignored")));
        }
        let rows = rows.drain(top + 1..end).collect();
        let mut table = Table { header: row(&lines[top], true), rows, warnings };
        table.square(separator)?;
        Ok(table)
    }

    /// Gives the header its corner and every row the header's width.
    fn square(&mut self, separator: Separator) -> Result<()> {
        let filled =
            |row: &Row| row.cells.iter().rposition(|c| !c.is_empty()).map_or(1, |at| at + 1);
        let widest = self.rows.iter().map(filled).max().unwrap_or(1);
        let width = filled(&self.header);
        let header = &mut self.header.cells;
        header.truncate(width);
        let corner = header[0].clone();
        let is_named = is_corner(&corner) && corner.chars().count() != 1;
        // Editors remove tabs from the ends of lines.
        let may_be_short = separator == Separator::Delimiter('\t');
        // Where short rows are errors anyway, the majority decides which rows are blamed.
        let wider = self.rows.iter().filter(|row| row.cells.len() > width).count();
        let are_wider = wider * if may_be_short { 1 } else { 2 } >= self.rows.len();
        if !is_named && widest == width + 1 && are_wider {
            header.insert(0, String::new());
        } else if !is_corner(&corner) && corner.chars().count() == 1 {
            let (line, corner) = (self.header.line, shown(&corner));
            let warning = format!("line {line}: {corner} heads the states, so it is not a symbol");
            self.warnings.push(("corner", warning));
        }
        let width = header.len();
        if width == 1 {
            return Err(at_line(self.header.line, "the table has no column of symbols"));
        }
        for row in &mut self.rows {
            if row.cells.len() < width && !may_be_short || filled(row) > width {
                let cause = format!(
                    "the row has {} after its name, but the header on line {} has {}",
                    counted(filled(row) - 1, "cell"),
                    self.header.line,
                    counted(width - 1, "symbol")
                );
                return Err(at_line(row.line, cause));
            }
            row.cells.resize(width, String::new());
        }
        Ok(())
    }
}

impl Row {
    fn name(&self) -> &str {
        Marked::of(&self.cells[0]).name
    }

    fn targets(&self) -> impl Iterator<Item = &str> {
        self.cells[1..].iter().map(|cell| Marked::of(cell).name)
    }

    /// Every name that the cells after the first could mean.
    fn mentions(&self) -> impl Iterator<Item = &str> {
        self.targets().flat_map(|target| syntax::members(target).into_iter().chain([target]))
    }
}

/// Climbs from the anchor past everything that reads as a row.
fn header_position(rows: &[Row], anchor: usize) -> usize {
    let width = rows[anchor].cells.len();
    // `state` can also begin a title, or a header of two lines with `input` over all symbols.
    let is_header = |row: &Row| {
        let is_word = |cell: &String| ["", "input", "table", "transition"].contains(&cell.as_str());
        row.cells[0] == CORNER && !row.cells[1..].iter().any(is_word)
    };
    if let Some(at) = rows[..anchor].iter().rposition(is_header) {
        return at;
    }
    let names: FxHashSet<&str> = rows.iter().map(Row::name).filter(|n| !n.is_empty()).collect();
    let mentioned: FxHashSet<&str> = rows.iter().flat_map(Row::mentions).collect();
    let is_row = |at: usize| {
        let (row, above) = (&rows[at], &rows[at - 1]);
        let is_linked = !row.name().is_empty() && mentioned.contains(row.name());
        let fits = row.cells.len() == width || row.cells.len() == above.cells.len();
        let leads_to_rows = row.mentions().any(|name| names.contains(name))
            || row.targets().all(is_dead)
            || Marked::of(&row.cells[0]).has_mark();
        let is_repeated = rows[anchor].name() == row.name();
        let above_is_title = above.targets().all(str::is_empty) && width > 2;
        let is_plausible = is_linked && row.cells.len() + 1 != width
            || fits && !is_corner(row.name()) && leads_to_rows;
        is_plausible && !is_repeated && !above_is_title
    };
    let at = (1..anchor).rev().find(|&at| !is_row(at)).unwrap_or(0);
    // Under a full header, a line that names no state is a faulty row, not a second header.
    let is_full = |row: &Row| {
        let symbols: FxHashSet<&str> = row.targets().filter(|symbol| !symbol.is_empty()).collect();
        is_corner(row.name()) && width > 2 && symbols.len() + 1 == width
    };
    at - usize::from(at > 0 && is_dead(rows[at].name()) && is_full(&rows[at - 1]))
}

/// The table goes on over a blank line if a row follows, and stops where its header is repeated.
fn end_position(rows: &[Row], lines: &[Line], top: usize, anchor: usize) -> usize {
    let width = rows[anchor].cells.len();
    let (mut names, mut mentioned) = (FxHashSet::<&str>::default(), FxHashSet::<&str>::default());
    for (at, row) in rows.iter().enumerate().skip(top + 1) {
        let is_awaited = mentioned.contains(row.name()) && !names.contains(row.name());
        if at > anchor && (row.name().is_empty() || !is_awaited) {
            let is_known =
                |name: &str| is_dead(name) || mentioned.contains(name) || name == row.name();
            let is_row = row.cells.len() == width
                && (Marked::of(&row.cells[0]).has_mark() || row.targets().all(is_known))
                && !row.targets().all(str::is_empty);
            if row.cells == rows[top].cells || lines[at].follows_blank && !is_row {
                return at;
            }
        }
        names.insert(row.name());
        mentioned.extend(row.mentions());
    }
    rows.len()
}
