//! What an input is held to.

use std::sync::Arc;

use crate::preset::Preset;
use crate::preset::format::Format;
use crate::schema::Schema;
use crate::schema::table::{Bound, Table};
use crate::{Language, Result};

/// What an input is held to: a [`Language`], a [`Preset`], a [`Schema`], or a combination.
///
/// It says more than a language does. A preset may leave settings open, to be learnt from each
/// input, and a format may have rules that no automaton can check, such as unique keys.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::check::{Checker, Criteria};
/// use dual_dfa::preset::Preset;
///
/// let tilde = Language::literal("~").anywhere();
/// let criteria = Criteria::from("csv".parse::<Preset>()?).and_not(tilde);
/// assert!(criteria.learns());
///
/// let checker = Checker::new(criteria)?;
/// assert!(checker.check_slice(b"a;b\n1;2\n")?.is_accepted());
/// assert!(!checker.check_slice(b"a;b\n1;~\n")?.is_accepted());
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Criteria {
    base: Base,
    /// What is done to the base's language, in order.
    steps: Vec<Step>,
}

#[derive(Clone, Debug)]
enum Base {
    Language(Language),
    Preset(Preset),
    Table(Table),
    /// A table whose header has been read.
    Bound(Bound),
    Union(Vec<Criteria>),
}

#[derive(Clone, Debug)]
enum Step {
    And(Language),
    AndNot(Language),
    Anywhere,
}

impl From<Language> for Criteria {
    fn from(language: Language) -> Criteria {
        Criteria::of(Base::Language(language))
    }
}

impl From<Preset> for Criteria {
    fn from(preset: Preset) -> Criteria {
        Criteria::of(Base::Preset(preset))
    }
}

/// CSV under the schema, with the delimiter that its header shows.
impl From<Schema> for Criteria {
    fn from(schema: Schema) -> Criteria {
        let table = "csv".parse().and_then(|csv| Criteria::table(schema, &csv));
        table.expect("plain csv suits every schema")
    }
}

impl Criteria {
    /// Tables that are written in `dialect`, which is csv or tsv, and meet `schema`.
    ///
    /// ```
    /// use dual_dfa::check::{Cause, Checker, Criteria};
    /// use dual_dfa::schema::Schema;
    ///
    /// let schema = Schema::parse(r#"{"fields": [{"name": "due", "type": "date"}]}"#)?;
    /// let checker = Checker::new(Criteria::table(schema, &"tsv".parse()?)?)?;
    /// let report = checker.check_slice(b"due\n2023-02-29\n")?;
    /// assert_eq!(report.faults()[0].cause(), Cause::Type);
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When `dialect` is another preset, or has a number of columns that the schema rules out.
    pub fn table(schema: Schema, dialect: &Preset) -> Result<Criteria> {
        Ok(Criteria::of(Base::Table(Table::new(schema, dialect)?)))
    }

    fn of(base: Base) -> Criteria {
        Criteria { base, steps: Vec::new() }
    }

    /// Met by an input that meets any of `members`.
    pub fn union(members: impl IntoIterator<Item = Criteria>) -> Criteria {
        match <[Criteria; 1]>::try_from(Vec::from_iter(members)) {
            Ok([only]) => only,
            Err(members) => Criteria::of(Base::Union(members)),
        }
    }

    /// Met only by a word of `language` too. Where records are checked, and always beside a
    /// schema, it applies to each record.
    pub fn and(self, language: Language) -> Criteria {
        self.then(Step::And(language))
    }

    /// Met by no word of `language`. Where records are checked, and always beside a
    /// schema, it applies to each record.
    pub fn and_not(self, language: Language) -> Criteria {
        self.then(Step::AndNot(language))
    }

    /// Met by any input that holds a word, as with [`Language::anywhere`].
    pub fn anywhere(self) -> Criteria {
        self.then(Step::Anywhere)
    }

    fn then(mut self, step: Step) -> Criteria {
        self.steps.push(step);
        self
    }

    /// Whether something is left open, to be taken from each input's start.
    pub fn learns(&self) -> bool {
        self.any(&|base| match base {
            Base::Preset(preset) => preset.learns(),
            Base::Table(_) => true,
            _ => false,
        })
    }

    /// Whether more of an input than its first bytes, `head`, could change what is learnt.
    pub fn wants_more(&self, head: &[u8]) -> bool {
        self.any(&|base| match base {
            Base::Preset(preset) => preset.wants_more(head),
            Base::Table(table) => table.wants_more(head),
            _ => false,
        })
    }

    /// The same with nothing left open. `head` is a whole input, or enough of its start.
    ///
    /// # Errors
    /// When the input's first record passes a limit.
    pub fn learn(&self, head: &[u8]) -> Result<Criteria> {
        let base = match &self.base {
            Base::Preset(preset) => Base::Preset(preset.learn(head)?),
            Base::Table(table) => Base::Bound(table.learn(head)?),
            Base::Union(all) => {
                Base::Union(all.iter().map(|one| one.learn(head)).collect::<Result<_>>()?)
            }
            fixed => fixed.clone(),
        };
        Ok(Criteria { base, steps: self.steps.clone() })
    }

    /// The nearest regular language. [`unchecked`](Self::unchecked) says what it leaves out.
    ///
    /// # Errors
    /// When a setting that it needs is left open, or a limit is passed.
    pub fn language(&self) -> Result<Language> {
        let base = match &self.base {
            Base::Language(language) => language.clone(),
            Base::Preset(preset) => preset.language()?,
            Base::Table(table) => table.language()?.0,
            Base::Bound(bound) => bound.language()?.0,
            Base::Union(all) => union_of(all, Criteria::language)?,
        };
        Ok(self.after_steps(base))
    }

    /// As [`language`](Self::language), for one line or record, with nothing above it.
    ///
    /// # Errors
    /// As [`language`](Self::language).
    pub fn record_language(&self) -> Result<Language> {
        let base = match &self.base {
            Base::Language(language) => language.clone(),
            Base::Preset(preset) => preset.clone().for_one_line().language()?,
            Base::Table(table) => table.learn(&[])?.record_language()?,
            Base::Bound(bound) => bound.record_language()?,
            Base::Union(all) => union_of(all, Criteria::record_language)?,
        };
        Ok(self.after_steps(base))
    }

    /// What [`language`](Self::language) does not check, a sentence for each thing.
    pub fn unchecked(&self) -> Vec<String> {
        match &self.base {
            Base::Language(_) => Vec::new(),
            Base::Preset(preset) => {
                preset.unchecked().iter().map(|what| format!("not checked: {what}")).collect()
            }
            Base::Table(table) => table.language().map(|(_, rest)| rest).unwrap_or_default(),
            Base::Bound(bound) => bound.language().map(|(_, rest)| rest).unwrap_or_default(),
            Base::Union(all) => all.iter().flat_map(Criteria::unchecked).collect(),
        }
    }

    /// Whether it is about an input's very bytes, as the presets `utf8` and `ascii` are, so that
    /// no convention for text applies.
    pub fn is_exact(&self) -> bool {
        self.any(&|base| matches!(base, Base::Preset(preset) if preset.is_exact()))
    }

    /// What an accepted input is, if that is one format and no more.
    pub(super) fn describe(&self) -> Option<String> {
        match &self.base {
            Base::Preset(preset) if self.steps.is_empty() => Some(preset.describe()),
            Base::Bound(bound) if self.steps.is_empty() => Some(bound.describe()),
            _ => None,
        }
    }

    /// What was learnt. Two results of `learn` are the same if these are.
    pub(super) fn learnt(&self) -> Vec<Learnt> {
        match &self.base {
            Base::Language(_) | Base::Table(_) => Vec::new(),
            Base::Preset(preset) => vec![Learnt::Preset(preset.clone())],
            Base::Bound(bound) => vec![Learnt::Table(bound.key())],
            Base::Union(all) => all.iter().flat_map(Criteria::learnt).collect(),
        }
    }

    /// Whether it is one kind of CSV or TSV, and no more.
    pub(super) fn is_table(&self) -> bool {
        self.steps.is_empty()
            && match &self.base {
                Base::Preset(preset) => preset.delimited().is_some(),
                base => matches!(base, Base::Table(_) | Base::Bound(_)),
            }
    }

    /// The same before any language was added to it or taken from it.
    pub(super) fn base(&self) -> Criteria {
        Criteria::of(self.base.clone())
    }

    /// Whether the words of a whole input and of one line are the same.
    pub(super) fn is_plain(&self) -> bool {
        !self.any(&|base| !matches!(base, Base::Language(_)))
    }

    /// The format of its records, unless they are just lines.
    pub(super) fn layout(&self) -> Result<Option<Layout>> {
        if self.steps.iter().any(|step| matches!(step, Step::Anywhere)) {
            return Ok(None);
        }
        let everything = || Language::literal("").anywhere();
        let narrowing = (!self.steps.is_empty()).then(|| self.after_steps(everything()));
        Ok(match &self.base {
            Base::Preset(preset) => preset.format()?.map(|format| Layout {
                format,
                narrowing,
                is_regular: !preset.needs_engine(),
                spans_lines: preset.spans_lines(),
                is_typed: false,
            }),
            Base::Bound(bound) => Some(Layout {
                format: bound.format(),
                narrowing,
                is_regular: false,
                spans_lines: true,
                is_typed: true,
            }),
            _ => None,
        })
    }

    fn after_steps(&self, base: Language) -> Language {
        self.steps.iter().fold(base, |language, step| match step {
            Step::And(other) => language.and(other.clone()),
            Step::AndNot(other) => language.and_not(other.clone()),
            Step::Anywhere => language.anywhere(),
        })
    }

    fn any(&self, holds: &dyn Fn(&Base) -> bool) -> bool {
        match &self.base {
            Base::Union(all) => all.iter().any(|one| one.any(holds)),
            base => holds(base),
        }
    }
}

fn union_of(all: &[Criteria], language: fn(&Criteria) -> Result<Language>) -> Result<Language> {
    Ok(Language::union(all.iter().map(language).collect::<Result<Vec<Language>>>()?))
}

/// One part of some criteria, with its settings.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Learnt {
    Preset(Preset),
    Table(String),
}

/// How an input is made of records.
#[derive(Debug)]
pub(super) struct Layout {
    pub format: Arc<dyn Format>,
    /// A language of which each record must be a word besides.
    pub narrowing: Option<Language>,
    /// Whether the criteria's language says all that the format does, its preamble aside.
    pub is_regular: bool,
    pub spans_lines: bool,
    /// Whether it comes from a schema.
    pub is_typed: bool,
}
