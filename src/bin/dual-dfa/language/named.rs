//! A language with its files read, which may still have something to learn from the input.

use std::sync::Once;

use dual_dfa::Language;
use dual_dfa::check::{Checker, CheckerBuilder, Criteria};
use dual_dfa::input::{Conventions, Encoding};
use dual_dfa::preset::Preset;
use dual_dfa::schema::{Package, Resource};

use crate::engine::EngineArgs;
use crate::messages;

/// One member of the union.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Language(Language),
    Preset(Preset),
    /// A schema with its dialect.
    Table(Criteria),
    /// Each of its resources has criteria of its own, in this dialect if one is given.
    Package(Package, Option<Preset>),
}

/// The language that the options name, with its files read and its warnings printed.
#[derive(Clone, Debug)]
pub struct Named {
    pub(super) parts: Vec<Part>,
    pub(super) contains: bool,
    pub(super) required: Vec<Language>,
    pub(super) excluded: Vec<Language>,
    /// Whether each line is a word of its own, which then has no lines above it to skip.
    pub(super) by_lines: bool,
    pub size_limit: usize,
}

impl Named {
    /// All that an input is held to.
    pub fn criteria(&self) -> Criteria {
        let union = Criteria::union(self.parts.iter().map(Part::criteria));
        // As in `grep A | grep B | grep -v C`, each pattern is looked for on its own.
        let widen = |language: Language| if self.contains { language.anywhere() } else { language };
        let union = if self.contains { union.anywhere() } else { union };
        let criteria = self.required.iter().cloned().map(widen).fold(union, Criteria::and);
        match self.excluded.is_empty() {
            true => criteria,
            false => criteria.and_not(widen(Language::union(self.excluded.clone()))),
        }
    }

    /// What builds a checker with these options.
    pub fn checker(&self, engine: &EngineArgs, conventions: Conventions) -> CheckerBuilder {
        Checker::builder().scanner(engine.builder(self.size_limit)).conventions(conventions)
    }

    /// The language, when there is no input to learn from. An error for a preset that must learn.
    /// It warns, once in a run, of what that language leaves unchecked.
    pub fn language(&self) -> anyhow::Result<Language> {
        static WARNING: Once = Once::new();
        let criteria = self.criteria();
        let (language, unchecked) = (self.language_of(&criteria)?, criteria.unchecked());
        WARNING.call_once(|| unchecked.iter().for_each(messages::warning));
        Ok(language)
    }

    /// Whether the language depends on the input's first bytes.
    pub fn learns(&self) -> bool {
        self.parts.iter().any(|part| part.criteria().learns())
    }

    /// Whether to read on, if the input has more than `head`, before calling `for_input`.
    pub fn wants_more(&self, head: &[u8]) -> bool {
        self.parts.iter().any(|part| part.criteria().wants_more(head))
    }

    /// The language for the input that begins with `head`.
    pub fn for_input(&self, head: &[u8]) -> anyhow::Result<Language> {
        Ok(self.language_of(&self.criteria().learn(head)?)?)
    }

    /// The presets, in command-line order.
    pub fn presets(&self) -> impl Iterator<Item = &Preset> {
        self.parts.iter().filter_map(|part| match part {
            Part::Preset(preset) => Some(preset),
            _ => None,
        })
    }

    pub fn has_schema(&self) -> bool {
        matches!(self.parts[..], [Part::Table(_) | Part::Package(..)])
    }

    /// The data package, for a command that [takes one](super::LanguageArgs::with_packages).
    pub fn package(&self) -> Option<&Package> {
        match &self.parts[..] {
            [Part::Package(package, _)] => Some(package),
            _ => None,
        }
    }

    /// The language of one table of that package.
    pub fn for_resource(&self, resource: &Resource) -> anyhow::Result<Named> {
        let dialect = match &self.parts[..] {
            [Part::Package(_, dialect)] => dialect.as_ref(),
            _ => None,
        };
        Ok(Named { parts: vec![Part::of_resource(resource, dialect)?], ..self.clone() })
    }

    /// Whether a preset has settings, given or to be learnt.
    pub fn has_settings(&self) -> bool {
        self.learns()
            || self.has_schema()
            || self.presets().any(|preset| preset.to_string().contains(':'))
    }

    /// Warns a user who seems to think that a table's encoding is being checked.
    pub fn warn_of_unchecked_text(&self, encoding: Option<Encoding>) {
        let specs: Vec<String> = self.presets().map(Preset::to_string).collect();
        let is_table = |spec: &&String| spec.starts_with("csv") || spec.starts_with("tsv");
        let Some(table) = specs.iter().filter(is_table).find(|spec| !spec.contains("text=")) else {
            return;
        };
        let (mistake, text) = match specs.iter().find(|spec| *spec == "utf8" || *spec == "ascii") {
            Some(text) => (format!("an input passes if it is {} or {text}", &table[..3]), &**text),
            None if encoding == Some(Encoding::UTF_8) => {
                ("--encoding utf-8 only skips a byte-order mark".to_owned(), "utf8")
            }
            None => return,
        };
        let joint = if table.contains(':') { ',' } else { ':' };
        messages::warning(format_args!(
            "{mistake}; to check the encoding too, use -p {table}{joint}text={text}"
        ));
    }

    fn language_of(&self, criteria: &Criteria) -> dual_dfa::Result<Language> {
        if self.by_lines { criteria.record_language() } else { criteria.language() }
    }
}

impl Part {
    pub(super) fn of_resource(
        resource: &Resource,
        dialect: Option<&Preset>,
    ) -> anyhow::Result<Part> {
        let dialect = dialect.unwrap_or(resource.preset());
        Ok(match resource.schema() {
            Some(schema) => Part::Table(Criteria::table(schema.clone(), dialect)?),
            None => Part::Preset(dialect.clone()),
        })
    }

    fn criteria(&self) -> Criteria {
        match self {
            Part::Language(language) => language.clone().into(),
            Part::Preset(preset) => preset.clone().into(),
            Part::Table(criteria) => criteria.clone(),
            Part::Package(..) => Criteria::union([]),
        }
    }
}
