//! Joining the fields' automata into one for the record, and checking on the side what they miss.

use rustc_hash::FxHashMap;

use super::typed::Typed;
use crate::automaton::ByteDfa;
use crate::preset::delimited::{Cells, any_value, one_value};
use crate::schema::descriptor::quoted;
use crate::schema::{Field, Values};
use crate::{Error, ErrorKind, Language, Result};

/// The most states for the values of one field, and of all. Quotes double them.
const FIELD_STATES: usize = 2_000;
const RECORD_STATES: usize = 50_000;

/// The same for a language, which has no judge to fall back on.
const WHOLE_FIELD_STATES: usize = 10_000;
const WHOLE_RECORD_STATES: usize = 200_000;

/// What the prover leaves to a side check.
#[derive(Debug, Default)]
pub(super) struct Watches {
    /// The columns that have no automaton. Each of their values is judged.
    judged: Vec<usize>,
    /// For each column, the bytes up to which a value is surely not too long.
    lengths: Vec<usize>,
    /// The least of those.
    shortest: usize,
}

impl Typed {
    /// What `build` makes of each column's field. Fields with the same rules are built once. Where
    /// the automata would have more than `budget` states in all, the largest are left out.
    fn automata(
        &self,
        budget: usize,
        build: impl Fn(&Field) -> Option<Values>,
    ) -> FxHashMap<usize, Values> {
        let mut uses: FxHashMap<usize, (&Field, usize, usize)> = FxHashMap::default();
        for (column, field) in (0..self.columns.len()).filter_map(|at| Some((at, self.field(at)?)))
        {
            uses.entry(field.rules_id()).or_insert((field, column, 0)).2 += 1;
        }
        let mut uses: Vec<(&Field, usize, usize)> = uses.into_values().collect();
        uses.sort_by_key(|&(_, column, _)| column);
        let (mut built, mut made) = (Vec::new(), 0);
        for (field, _, times) in uses {
            // Building far more than can be used only takes time.
            if made <= 4 * budget
                && let Some(values) = build(field)
            {
                made += values.dfa.state_count();
                built.push((field.rules_id(), values, times));
            }
        }
        built.sort_by_key(|(_, values, _)| values.dfa.state_count());
        let mut left = budget;
        let fits = |(id, values, times): (usize, Values, usize)| {
            left = left.checked_sub(values.dfa.state_count() * times)?;
            Some((id, values))
        };
        built.into_iter().filter_map(fits).collect()
    }

    pub(super) fn build_prover(&self) -> ByteDfa {
        let built = self.automata(RECORD_STATES, |field| field.automaton(FIELD_STATES));
        let (any, mut watches) = (any_value(), Watches::default());
        let mut fields: Vec<&ByteDfa> = Vec::new();
        for column in 0..self.columns.len() {
            let values = self.field(column).and_then(|field| built.get(&field.rules_id()));
            if values.is_none() && self.field(column).is_some() {
                watches.judged.push(column);
            }
            watches.lengths.push(values.and_then(|values| values.max_length).unwrap_or(usize::MAX));
            fields.push(values.map_or(&any, |values| &values.dfa));
        }
        watches.shortest = watches.lengths.iter().copied().min().unwrap_or(usize::MAX);
        self.watches.get_or_init(|| watches);
        self.judge.grammar.prover(&fields)
    }

    /// Finds the proved records, and pushes the index of each in which a value fails that the
    /// prover cannot see.
    pub(super) fn split_and_watch(
        &self,
        text: &[u8],
        ends: &mut Vec<u32>,
        doubted: &mut Vec<usize>,
    ) {
        let Watches { judged, lengths, shortest } =
            self.watches.get().expect("the prover is built");
        let (grammar, mut scratch) = (&self.judge.grammar, Vec::new());
        let mut fails = |column: usize, field: &[u8]| {
            let value = grammar.value(field, &mut scratch);
            let accepts = |value| self.field(column).is_none_or(|field| field.accepts(value));
            !str::from_utf8(value).is_ok_and(accepts)
        };
        if *shortest < text.len() {
            let mut starts: Vec<usize> = Vec::new();
            grammar.split_and_measure(text, ends, (lengths, *shortest), |column, place| {
                starts.extend(fails(column, &text[place.clone()]).then_some(place.start));
            });
            doubted
                .extend(starts.iter().map(|&at| ends.partition_point(|&end| end as usize <= at)));
        } else {
            grammar.split(text, ends);
        }
        let text = &text[..ends.last().map_or(0, |&end| end as usize)];
        if !judged.is_empty() {
            let mut cells = Cells::default();
            cells.find(grammar, text, self.columns.len());
            for row in 0..cells.rows() {
                let place = |column: usize| cells.field(grammar, text, row, column);
                if judged.iter().any(|&column| fails(column, &text[place(column)])) {
                    doubted.push(row);
                }
            }
        }
    }

    fn whole_automata(&self) -> FxHashMap<usize, Values> {
        self.automata(WHOLE_RECORD_STATES, |field| field.whole_automaton(WHOLE_FIELD_STATES))
    }

    /// Whole files, and a sentence for each way in which that is not what the judge takes.
    pub(super) fn file_language(&self) -> Result<(Language, Vec<String>)> {
        let (built, any) = (self.whole_automata(), any_value());
        let (mut fields, mut names): (Vec<&ByteDfa>, Vec<ByteDfa>) = (Vec::new(), Vec::new());
        let (mut open, mut strict): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        for column in 0..self.columns.len() {
            let field = self.field(column);
            let values = field.and_then(|field| built.get(&field.rules_id()));
            match (field, values) {
                (Some(field), None) => open.push(quoted(field.name())),
                (Some(field), Some(values)) if !values.is_exact => {
                    strict.push(quoted(field.name()))
                }
                _ => {}
            }
            fields.push(values.map_or(&any, |values| &values.dfa));
            names.push(field.map_or_else(any_value, |field| one_value(field.name().as_bytes())));
        }
        if names.iter().map(ByteDfa::state_count).sum::<usize>() > WHOLE_RECORD_STATES {
            let message = format!(
                "the names pass the limit of {WHOLE_RECORD_STATES} bytes for one automaton"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let mut left_out = self.table.schema.unchecked().to_vec();
        if !self.table.schema.keys().is_empty() {
            left_out.push("unique values and keys are not checked: no automaton can".to_owned());
        }
        if !open.is_empty() {
            left_out.push(format!(
                "the values of {} are not checked: the automaton would be too large",
                open.join(", ")
            ));
        }
        if !strict.is_empty() {
            left_out.push(format!(
                "in {}, the automaton takes only the usual forms of a value, so it may reject a sound one",
                strict.join(", ")
            ));
        }
        let names: Vec<&ByteDfa> = names.iter().collect();
        let header = self.judge.fixed.has_header.then_some(&names[..]);
        Ok((self.judge.grammar.file(self.judge.fixed.lines_to_skip(), header, &fields), left_out))
    }

    pub(super) fn record_language(&self) -> Language {
        let exact = |field: &Field| field.automaton(FIELD_STATES).filter(|values| values.is_exact);
        let (built, any) = (self.automata(RECORD_STATES, exact), any_value());
        let values = |column| built.get(&self.field(column)?.rules_id()).map(|values| &values.dfa);
        let fields: Vec<&ByteDfa> =
            (0..self.columns.len()).map(|column| values(column).unwrap_or(&any)).collect();
        self.judge.grammar.record(&fields)
    }
}
