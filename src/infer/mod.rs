//! Writing a Table Schema for a table that has none.
//!
//! Every value is looked at, so the table is accepted under the schema that is inferred from it.

mod column;
mod forms;
mod observer;
mod write;

use std::ops::ControlFlow;
use std::sync::Arc;

use self::observer::Observer;
use crate::check::records::{Ask, Engine, Event};
use crate::input::pipeline::Pace;
use crate::input::{Encoding, Input, Opening};
use crate::preset::Preset;
use crate::preset::delimited::{Dialect, Judge, Settings, Text};
use crate::schema::Schema;
use crate::{Error, ErrorKind, Kernel, Result, threads};

const BLOCK_SIZE: usize = 256 << 10;

/// Infers the [`Schema`] of a table: the narrowest type of each column, its format, the missing
/// values, which columns always have a value, and which have only a few.
///
/// ```
/// use dual_dfa::infer::Inferrer;
/// use dual_dfa::input::Input;
///
/// let table = b"zip;price;due\n01067;0,10;01/02/2024\n80331;12;NA\n";
/// let inference = Inferrer::new().infer(Input::from_bytes(table))?;
/// let types: Vec<&str> = inference.schema().fields().iter().map(|f| f.type_name()).collect();
/// assert_eq!(types, ["string", "number", "date"]);
/// assert!(inference.notes()[0].contains("day and month cannot be told apart"));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Inferrer {
    preset: Option<Preset>,
    encoding: Option<Encoding>,
    threads: usize,
}

/// A schema that holds for a table, and what a user should know of it.
#[derive(Clone, Debug)]
pub struct Inference {
    schema: Schema,
    notes: Vec<String>,
}

impl Inferrer {
    /// Reads CSV in UTF-8, or in UTF-16 with a byte-order mark, on all cores.
    pub fn new() -> Inferrer {
        Inferrer::default()
    }

    /// The table's dialect: `csv` or `tsv`, with any settings.
    #[must_use]
    pub fn preset(self, preset: Preset) -> Inferrer {
        Inferrer { preset: Some(preset), ..self }
    }

    /// The table's encoding.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Inferrer {
        Inferrer { encoding: Some(encoding), ..self }
    }

    /// The most threads to use. 0 means one for each core. The result is the same for any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Inferrer {
        Inferrer { threads, ..self }
    }

    /// Reads all of `input`, in constant memory.
    ///
    /// # Errors
    /// When it cannot be read; [`ErrorKind::Mismatch`] when the preset is not one of tables; and
    /// [`ErrorKind::Format`] when no schema would accept it, as when it is empty or a record has
    /// too many fields. The message then names the first such place.
    pub fn infer(&self, mut input: Input<'_>) -> Result<Inference> {
        let asked = self.settings()?;
        let opening = Opening::of(input.peek(Opening::is_known)?, self.encoding);
        input.decode(opening)?;
        let open = Settings { columns: None, ..asked };
        let head = input.peek(|head| !open.wants_more(head))?;
        let mut judge = Judge::new(asked, asked.learn(head)?);
        if judge.grammar.text == Text::Any {
            judge.grammar.text = Text::Utf8;
        }
        let names = names_of(&judge, head);

        let observer = Arc::new(Observer::new(judge));
        let pace = Pace { threads: threads::resolve(self.threads), block_size: BLOCK_SIZE };
        let ask = Ask { stop_after: Some(1), hurries: true, ..Ask::default() };
        let mut damage: Option<String> = None;
        let totals =
            Engine::new(observer.clone(), Kernel::Auto, pace).run(&mut input, ask, |event| {
                if let Event::Bad(record) = event {
                    let fault = &record.faults[0];
                    damage =
                        Some(format!("line {}, column {}: {fault}", fault.line(), fault.column()));
                }
                Ok::<_, Error>(ControlFlow::Continue(()))
            })?;
        let refuse = |message: String| Error::new(ErrorKind::Format, message);
        if let Some(damage) = damage {
            let advice: String = totals.advice.iter().flat_map(|advice| ["; ", advice]).collect();
            return Err(refuse(format!("no schema accepts this input: {damage}{advice}")));
        }
        let names = names.filter(|_| totals.records > 0);
        let names = names.ok_or_else(|| refuse("the input has no record to infer from".into()))?;

        let (schema, mut notes) = write::schema(&names, &observer.columns(), observer.judge())?;
        notes.extend(totals.warnings);
        if asked != Settings::new(Dialect::Csv) {
            notes.push(format!("a schema does not hold the dialect: give {asked} beside it"));
        }
        Ok(Inference { schema, notes })
    }

    fn settings(&self) -> Result<Settings> {
        let Some(preset) = &self.preset else { return Ok(Settings::new(Dialect::Csv)) };
        preset.delimited().map(|delimited| delimited.known()).ok_or_else(|| {
            Error::new(ErrorKind::Mismatch, format!("a schema describes csv or tsv, not {preset}"))
        })
    }
}

impl Inference {
    /// The schema. [`Schema::to_json`] gives its text.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// A sentence for each guess that the table left open, such as whether the day or the month
    /// comes first.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn names_of(judge: &Judge, head: &[u8]) -> Option<Vec<String>> {
    if !judge.fixed.has_header {
        return Some((1..=judge.columns).map(|number| format!("field{number}")).collect());
    }
    Some(judge.grammar.texts(&head[judge.header(head)?]))
}
