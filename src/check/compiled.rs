//! Criteria with nothing left to learn, and the automata for them, each built on first use.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::Criteria;
use super::criteria::Layout;
use super::narrowed::Narrowed;
use super::records::{Engine, Lines};
use super::text::{Device, FIND_GPU, TextScanner};
use crate::input::Conventions;
use crate::input::pipeline::Pace;
use crate::lines::{FinalCr, LineRules, LineScanner};
use crate::preset::format::Format;
use crate::{Mode, Result, Scanner, ScannerBuilder, threads};

/// The choices of a [`CheckerBuilder`](super::CheckerBuilder).
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub scanner: ScannerBuilder,
    pub conventions: Conventions,
    pub uses_gpu: bool,
}

#[derive(Debug)]
pub(super) struct Compiled {
    pub criteria: Criteria,
    pub settings: Settings,
    pub layout: Option<Layout>,
    pub description: Option<String>,
    whole: Once<TextScanner>,
    record: Once<TextScanner>,
    narrowing: Once<Scanner>,
    base: Once<Arc<Compiled>>,
    lines: Once<LineScanner>,
    engine: Once<Engine>,
    device: Once<Box<dyn Device>>,
}

impl Compiled {
    pub fn new(criteria: Criteria, settings: &Settings) -> Result<Compiled> {
        Ok(Compiled {
            layout: criteria.layout()?,
            description: criteria.describe(),
            criteria,
            settings: settings.clone(),
            whole: Once::new(),
            record: Once::new(),
            narrowing: Once::new(),
            base: Once::new(),
            lines: Once::new(),
            engine: Once::new(),
            device: Once::new(),
        })
    }

    /// Builds what every input will need, so that a failure is not blamed on the first.
    pub fn prepare(&self) -> Result<()> {
        if self.layout.is_none() || self.is_told_how_to_scan() {
            self.whole()?;
        }
        self.device().map(drop)
    }

    /// Whether the user has chosen a mode or a device, which only one automaton can follow.
    pub fn is_told_how_to_scan(&self) -> bool {
        self.settings.uses_gpu || self.settings.scanner.mode != Mode::Auto
    }

    /// The scanner of a whole input.
    pub fn whole(&self) -> Result<&TextScanner> {
        let Settings { scanner, conventions, .. } = &self.settings;
        self.whole.get(|| TextScanner::new(&self.criteria.language()?, scanner, *conventions))
    }

    /// The scanner of one line or record.
    pub fn record(&self) -> Result<&TextScanner> {
        if self.criteria.is_plain() {
            return self.whole();
        }
        let Settings { scanner, conventions, .. } = &self.settings;
        let build = || TextScanner::new(&self.criteria.record_language()?, scanner, *conventions);
        self.record.get(build)
    }

    /// What a format's records must be words of besides.
    pub fn narrowing(&self) -> Result<Option<&Scanner>> {
        let language = self.layout.as_ref().and_then(|layout| layout.narrowing.as_ref());
        let builder = self.settings.scanner.clone().threads(1).mode(Mode::Auto);
        language.map(|language| self.narrowing.get(|| builder.build(language))).transpose()
    }

    /// The format alone, without that.
    pub fn base(&self) -> Result<Arc<Compiled>> {
        let build = || Compiled::new(self.criteria.base(), &self.settings).map(Arc::new);
        self.base.get(build).cloned()
    }

    /// Finds the lines that are no words.
    pub fn lines(&self) -> Result<&LineScanner> {
        self.lines.get(|| {
            let rules = LineRules { terminator: b'\n', final_cr: self.final_cr(), invert: true };
            let text = self.record()?;
            LineScanner::new(text.scanner(), text.language(), rules)
        })
    }

    /// Goes through the records, which are lines if there is no format.
    pub fn engine(&self) -> Result<&Engine> {
        self.engine.get(|| {
            let format: Arc<dyn Format> = match (&self.layout, self.narrowing()?) {
                (Some(layout), None) => layout.format.clone(),
                (Some(layout), Some(scanner)) => {
                    Arc::new(Narrowed::new(layout.format.clone(), scanner.clone()))
                }
                (None, _) => {
                    Arc::new(Lines::new(self.record()?.scanner().clone(), self.final_cr()))
                }
            };
            let ScannerBuilder { threads, kernel, block_size, mode, .. } = self.settings.scanner;
            let threads = if mode == Mode::Forward { 1 } else { threads::resolve(threads) };
            Ok(Engine::new(format, kernel, Pace { threads, block_size }))
        })
    }

    /// The GPU, if one was asked for.
    pub fn device(&self) -> Result<Option<&dyn Device>> {
        let Some(find) = FIND_GPU.filter(|_| self.settings.uses_gpu) else { return Ok(None) };
        Ok(Some(&**self.device.get(|| find(self.whole()?.scanner()))?))
    }

    fn final_cr(&self) -> FinalCr {
        FinalCr::of(self.settings.conventions)
    }
}

/// A value that one thread builds, while any others that need it wait.
#[derive(Debug)]
struct Once<T> {
    value: OnceLock<T>,
    building: Mutex<()>,
}

impl<T> Once<T> {
    fn new() -> Once<T> {
        Once { value: OnceLock::new(), building: Mutex::new(()) }
    }

    fn get(&self, build: impl FnOnce() -> Result<T>) -> Result<&T> {
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        let _alone = self.building.lock().unwrap_or_else(PoisonError::into_inner);
        match self.value.get() {
            Some(value) => Ok(value),
            None => build().map(|value| self.value.get_or_init(|| value)),
        }
    }
}
