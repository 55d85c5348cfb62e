//! The obverse and reverse tables, and the steps of a double reversal.

use unicode_width::UnicodeWidthStr;

use super::{Sheet, counted, header};
use crate::Result;
use crate::automaton::StateId;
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

        let minimal = &steps.again;
        let mut rows = vec![header(&["minimal state", "states of M"])];
        let mut remarks: Vec<String> = Vec::new();
        let mut number = 0;
        for (state, members) in minimal.dfa.states().zip(&steps.merged) {
            let name = |&member: &StateId| obverse.named.name(member);
            let members: Vec<&str> = members.iter().filter_map(name).collect();
            let (count, members) = (members.len(), members.join(", "));
            let Some(set) = minimal.name(state) else {
                remarks
                    .extend((count > 0).then(|| format!("Merged into the dead state: {members}")));
                continue;
            };
            number += 1;
            remarks.extend((count > 1).then(|| format!("Merged: {members}")));
            let name = if fits_in_cells(minimal) { set.to_owned() } else { number.to_string() };
            rows.push(vec![name, members]);
        }
        self.add_rows("What each state of M became", &rows);
        if remarks.is_empty() {
            remarks.push("No states were merged: M was already minimal.".to_owned());
        }
        let size = counted(number, "state");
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
        let mut rows = vec![header(&[NUMBER, "set"])];
        let pairs = numbered.rows().zip(sets.rows());
        rows.extend(pairs.map(|((_, number), (_, set))| header(&[number, set])));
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
