//! The obverse and reverse tables, and the steps of a double reversal.

use unicode_width::UnicodeWidthStr;

use super::page::{Page, row_of};
use crate::Result;
use crate::construct::double_reversal::DoubleReversal;
use crate::construct::named::{EMPTY_SET, NamedDfa, name_order};
use crate::construct::obverse::Obverse;
use crate::format::grid::Grid;
use crate::format::table::syntax::{NUMBER, spell_name};
use crate::format::text::counted;

/// When a set's name is wider than this, the cells hold numbers and the sets are listed apart.
const MAX_CELL_WIDTH: usize = 40;

/// What each reversal does.
const STEPS: [&str; 2] = [
    "Step 1: start from the final states, and follow the arcs of M backward. Each set reached is a state.",
    "Step 2: do the same to that table. States of M that accept the same suffixes now fall together.",
];

/// Adds the obverse table and the reverse one. The first stays when the second does not fit.
pub fn both(
    page: &mut Page,
    obverse: &Obverse,
    is_complete: bool,
    size_limit: usize,
) -> Result<()> {
    add_obverse(page, "Obverse DFA", obverse);
    let reverse = obverse.named.reversed(size_limit)?;
    let reverse = if is_complete { reverse.with_dead_state(EMPTY_SET) } else { reverse };
    add_sets(page, "Reverse DFA", &reverse, None);
    Ok(())
}

/// Adds the obverse, its reverse, the reverse of that, the merged states and the check.
pub fn double_reversal(page: &mut Page, obverse: &Obverse, steps: &DoubleReversal, explains: bool) {
    add_obverse(page, "Obverse DFA M", obverse);
    let tables = [
        ("Reverse of M, renumbered", &steps.reverse, Some("")),
        ("Reversed again", &steps.again, None),
    ];
    for ((title, sets, numbering), step) in tables.into_iter().zip(STEPS) {
        if explains {
            page.add_remarks(&[step.to_owned()]);
        }
        add_sets(page, title, sets, numbering);
    }

    let (minimal, mut remarks) = (&steps.again, Vec::new());
    // The states go by the names that they have in the table above.
    let shown = if fits_in_cells(minimal) { minimal } else { &minimal.renumbered("") };
    let mut rows = vec![row_of(&["states of M", "became"])];
    for (state, members) in minimal.dfa.states().zip(&steps.merged) {
        let members: Vec<&str> = members.iter().filter_map(|&q| obverse.named.name(q)).collect();
        // The dead state counts as a member, though it has no name.
        if members.len() + usize::from(shown.name(state).is_none()) > 1 {
            rows.push(row_of(&[&listed(members), shown.name(state).unwrap_or("X")]));
        }
    }
    if rows.len() > 1 {
        page.add_rows("Merged states", &rows);
    } else {
        remarks.push("No states were merged: M was already minimal.".to_owned());
    }
    let size = counted(minimal.rows().count(), "state");
    remarks.push(format!("Checked: isomorphic to what partition refinement gives ({size})."));
    page.add_remarks(&remarks);
}

fn listed(mut names: Vec<&str>) -> String {
    names.sort_by(|a, b| name_order(a, b));
    names.join(", ")
}

fn add_obverse(page: &mut Page, title: &str, obverse: &Obverse) {
    match &obverse.subsets {
        Some(sets) => add_sets(page, &format!("{title}, by subset construction"), sets, Some("S")),
        None => add_dfa(page, title, &obverse.named, None),
    }
    if !obverse.dropped.is_empty() {
        let dropped = listed(obverse.dropped.iter().map(String::as_str).collect());
        page.add_remarks(&[format!("Inaccessible, so dropped: {dropped}")]);
    }
}

/// With `numbering`, a first column calls the rows that and 1, 2, 3.
fn add_sets(page: &mut Page, title: &str, sets: &NamedDfa, numbering: Option<&str>) {
    if fits_in_cells(sets) {
        return add_dfa(page, title, sets, numbering);
    }
    let numbered = sets.renumbered(numbering.unwrap_or_default());
    add_dfa(page, title, &numbered, None);
    let mut rows = vec![row_of(&[NUMBER, "set"])];
    let pairs = numbered.rows().zip(sets.rows());
    rows.extend(pairs.map(|((_, number), (_, set))| row_of(&[number, set])));
    page.add_rows("Its states as sets", &rows);
}

fn add_dfa(page: &mut Page, title: &str, dfa: &NamedDfa, numbering: Option<&str>) {
    let machine = dfa.to_machine();
    let grid = Grid::new(&machine);
    let mut rows = if numbering.is_some() { grid.numbered() } else { grid }.rows(page.style);
    rows[1..].iter_mut().for_each(|row| row[0].insert_str(0, numbering.unwrap_or_default()));
    page.add_rows(&format!("{title}: {}", counted(machine.names.len(), "state")), &rows);
}

/// Whether each name can stand in a cell as it is.
fn fits_in_cells(dfa: &NamedDfa) -> bool {
    dfa.rows().all(|(_, name)| name.width() <= MAX_CELL_WIDTH && spell_name(name, false) == name)
}
