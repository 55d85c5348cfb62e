//! The obverse and reverse tables, and the steps of a double reversal.

use unicode_width::UnicodeWidthStr;

use super::{Sheet, counted, row_of};
use crate::Result;
use crate::construct::double_reversal::DoubleReversal;
use crate::construct::named::NamedDfa;
use crate::construct::obverse::Obverse;
use crate::format::grid::Grid;
use crate::format::table::syntax::{NUMBER, spell_name};

/// When a set's name is wider than this, the cells hold numbers and the sets are listed apart.
const MAX_CELL_WIDTH: usize = 40;

impl Sheet {
    /// Adds the obverse table and the reverse one. The first stays when the second does not fit.
    pub fn add_tables(&mut self, obverse: &Obverse) -> Result<()> {
        self.add_obverse("Obverse DFA", obverse);
        let reverse = obverse.named.reversed(self.size_limit)?;
        self.add_sets("Reverse DFA", &reverse, None);
        Ok(())
    }

    /// Adds the obverse, its reverse, the reverse of that, the merged states and the check.
    pub fn add_double_reversal(&mut self, obverse: &Obverse) -> Result<()> {
        let steps = DoubleReversal::new(&obverse.named, self.size_limit)?;
        self.add_obverse("Obverse DFA M", obverse);
        self.add_sets("Reverse of M, renumbered", &steps.reverse, Some(""));
        self.add_sets("Reversed again", &steps.again, None);

        let (minimal, mut remarks) = (&steps.again, Vec::new());
        // The states go by the names that they have in the table above.
        let shown = if fits_in_cells(minimal) { minimal } else { &minimal.renumbered("") };
        let mut rows = vec![row_of(&["states of M", "became"])];
        for (state, members) in minimal.dfa.states().zip(&steps.merged) {
            let members: Vec<&str> =
                members.iter().filter_map(|&q| obverse.named.name(q)).collect();
            // The dead state counts as a member, though it has no name.
            if members.len() + usize::from(shown.name(state).is_none()) > 1 {
                rows.push(row_of(&[&members.join(", "), shown.name(state).unwrap_or("X")]));
            }
        }
        if rows.len() > 1 {
            self.add_rows("Merged states", &rows);
        } else {
            remarks.push("No states were merged: M was already minimal.".to_owned());
        }
        let size = counted(minimal.rows().count(), "state");
        remarks.push(format!("Checked: isomorphic to what partition refinement gives ({size})."));
        self.add_remarks(&remarks);
        Ok(())
    }

    fn add_obverse(&mut self, title: &str, obverse: &Obverse) {
        match &obverse.subsets {
            Some(sets) => {
                self.add_sets(&format!("{title}, by subset construction"), sets, Some("S"))
            }
            None => self.add_dfa(title, &obverse.named, None),
        }
        if !obverse.dropped.is_empty() {
            self.add_remarks(&[format!(
                "Inaccessible, so dropped: {}",
                obverse.dropped.join(", ")
            )]);
        }
    }

    /// With `numbering`, a first column calls the rows that and 1, 2, 3.
    fn add_sets(&mut self, title: &str, sets: &NamedDfa, numbering: Option<&str>) {
        if fits_in_cells(sets) {
            return self.add_dfa(title, sets, numbering);
        }
        let numbered = sets.renumbered(numbering.unwrap_or_default());
        self.add_dfa(title, &numbered, None);
        let mut rows = vec![row_of(&[NUMBER, "set"])];
        let pairs = numbered.rows().zip(sets.rows());
        rows.extend(pairs.map(|((_, number), (_, set))| row_of(&[number, set])));
        self.add_rows("Its states as sets", &rows);
    }

    fn add_dfa(&mut self, title: &str, dfa: &NamedDfa, numbering: Option<&str>) {
        let machine = dfa.to_machine();
        let grid = Grid::new(&machine);
        let mut rows = if numbering.is_some() { grid.numbered() } else { grid }.rows(self.style);
        rows[1..].iter_mut().for_each(|row| row[0].insert_str(0, numbering.unwrap_or_default()));
        self.add_rows(&format!("{title}: {}", counted(machine.names.len(), "state")), &rows);
    }
}

/// Whether each name can stand in a cell as it is.
fn fits_in_cells(dfa: &NamedDfa) -> bool {
    dfa.rows().all(|(_, name)| name.width() <= MAX_CELL_WIDTH && spell_name(name, false) == name)
}
