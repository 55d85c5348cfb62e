//! A language with its files read, which may still have something to learn from the input.

use dual_dfa::Language;
use dual_dfa::preset::Preset;

/// One member of the union.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Language(Language),
    Preset(Preset),
}

/// The language that the options name, with its files read and its warnings printed.
#[derive(Clone, Debug)]
pub struct Named {
    pub(super) parts: Vec<Part>,
    pub(super) contains: bool,
    pub(super) required: Vec<Language>,
    pub(super) excluded: Vec<Language>,
    pub(super) by_lines: bool,
    pub size_limit: usize,
}

/// The language for one input.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub language: Language,
    /// Whether a preset rules the text conventions out.
    pub exact: bool,
    /// The preset with all its settings, when the language is just that.
    pub preset: Option<Preset>,
}

impl Named {
    /// The language, when there is no input to learn from. An error for a preset that must learn.
    pub fn language(&self) -> anyhow::Result<Language> {
        Ok(self.resolve(|preset| Ok(preset.clone()))?.language)
    }

    /// Says whether each line is a word of its own, which then has no lines above it to skip.
    pub fn by_lines(self, by_lines: bool) -> Named {
        Named { by_lines, ..self }
    }

    /// Whether the language depends on the input's first bytes.
    pub fn learns(&self) -> bool {
        self.presets().any(Preset::learns)
    }

    /// Whether to read on, if the input has more than `head`, before calling `for_input`.
    pub fn wants_more(&self, head: &[u8]) -> bool {
        self.presets().any(|preset| preset.wants_more(head))
    }

    /// The language for the input that begins with `head`.
    pub fn for_input(&self, head: &[u8]) -> anyhow::Result<Resolved> {
        self.resolve(|preset| preset.learn(head))
    }

    /// The presets, in command-line order.
    pub fn presets(&self) -> impl Iterator<Item = &Preset> {
        self.parts.iter().filter_map(|part| match part {
            Part::Preset(preset) => Some(preset),
            Part::Language(_) => None,
        })
    }

    /// The union, the patterns of --and and those of --not, before --contains is applied. `None`
    /// with a preset or a schema.
    pub fn operands(&self) -> Option<(Language, &[Language], &[Language])> {
        let members = self.parts.iter().map(|part| match part {
            Part::Language(language) => Some(language.clone()),
            _ => None,
        });
        let union = Language::union(members.collect::<Option<Vec<Language>>>()?);
        Some((union, &self.required, &self.excluded))
    }

    /// The union alone, for the input that begins with `head`.
    pub fn union_for(&self, head: &[u8]) -> anyhow::Result<Language> {
        let bare =
            Named { contains: false, required: Vec::new(), excluded: Vec::new(), ..self.clone() };
        Ok(bare.for_input(head)?.language)
    }

    fn resolve(
        &self,
        settle: impl Fn(&Preset) -> dual_dfa::Result<Preset>,
    ) -> anyhow::Result<Resolved> {
        let mut settled: Option<Preset> = None;
        let members = self.parts.iter().map(|part| match part {
            Part::Language(language) => Ok(language.clone()),
            Part::Preset(preset) => {
                let preset = settle(preset)?;
                settled
                    .insert(if self.by_lines { preset.for_one_line() } else { preset })
                    .language()
            }
        });
        let union = Language::union(members.collect::<dual_dfa::Result<Vec<Language>>>()?);

        // As in `grep A | grep B | grep -v C`, each pattern is looked for on its own.
        let widen = |part: &Language| match self.contains {
            true => part.clone().anywhere(),
            false => part.clone(),
        };
        let mut language = self.required.iter().map(widen).fold(widen(&union), Language::and);
        if !self.excluded.is_empty() {
            language = language.and_not(widen(&Language::union(self.excluded.clone())));
        }
        let exact = self.presets().any(Preset::is_exact);
        let count = self.parts.len() + self.required.len() + self.excluded.len();
        Ok(Resolved { language, exact, preset: settled.filter(|_| count == 1 && !self.contains) })
    }
}
