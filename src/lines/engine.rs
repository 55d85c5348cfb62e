//! The choice between the two ways to judge lines.
//!
//! With a whole DFA, many lines run at once, several times faster than one by one. But building a
//! large DFA, or finding that it does not fit, takes as long as reading a hundred megabytes. So only
//! a small one is built at the start. A larger one is tried when the input proves to be worth it.

use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::ascii;
use super::head::Head;
use super::judge::{self, Judge};
use super::rules::{FinalCr, LineRules};
use super::singly::Singly;
use crate::construct::compile::{Formula, LONG_LIST};
use crate::{Error, ErrorKind, Kernel, Language, Mode, Result, Scanner, ScannerBuilder};

/// The size limit of the first try, which takes a few milliseconds.
const FIRST_LIMIT: usize = 256 << 10;
/// A try may take a byte of memory for so many bytes that are yet to be read one line at a time.
const BYTES_PER_BYTE: u64 = 40;
/// Each try has at least so many times the limit of the last.
const GROWTH: usize = 4;
/// How much is read before it is taken to show what the rest is like.
const SAMPLE: u64 = 1 << 20;

#[derive(Debug)]
pub struct Engine {
    pub rules: LineRules,
    lanes: OnceLock<Lanes>,
    /// Until then, lanes that are right for the lines of ASCII.
    ascii_lanes: OnceLock<Lanes>,
    /// Present unless the lanes are there from the start.
    singly: Option<Singly>,
    /// Present while a DFA may yet be tried.
    prospect: Mutex<Option<Prospect>>,
}

#[derive(Debug)]
struct Lanes {
    judge: Judge,
    scanner: Scanner,
}

#[derive(Debug)]
struct Prospect {
    language: Language,
    /// The language for lines of ASCII, while its DFA has not been had.
    ascii: Option<Language>,
    builder: ScannerBuilder,
    tried: usize,
    /// The bytes of all inputs so far, and those of them that were read one line at a time.
    bytes: u64,
    read_singly: u64,
}

/// What one thread keeps from text to text.
#[derive(Default)]
pub struct Scratch {
    judge: judge::Scratch,
    ends: Vec<u32>,
    not_ascii: Vec<Range<usize>>,
    /// How many bytes of the last text a whole DFA might have read faster.
    pub read_singly: usize,
}

impl Engine {
    /// Builds no more than the inputs turn out to be worth, unless `builder` forces a choice.
    pub fn new(language: &Language, builder: &ScannerBuilder, rules: LineRules) -> Result<Engine> {
        check_mode(builder.mode)?;
        if builder.kernel != Kernel::Auto || builder.mode == Mode::Speculative {
            return Engine::of_scanner(&builder.build(language)?, language, rules);
        }
        let mut tried = FIRST_LIMIT;
        let mut engine = if language.list_weight() > LONG_LIST {
            let formula = Formula::keeping_lists(language, builder.size_limit, LONG_LIST)?;
            // A DFA takes at least a row for each byte of a list.
            tried = language.list_weight().saturating_mul(16);
            Engine::one_by_one(&formula, language, rules)
        } else if ascii::has_word_boundary(language) {
            Engine::one_by_one(&Formula::new(language, builder.size_limit)?, language, rules)
        } else {
            let first = builder.clone().size_limit(tried.min(builder.size_limit)).build(language);
            Engine::of_scanner(&first.or_else(|_| builder.build(language))?, language, rules)?
        };
        if engine.singly.is_some() && tried < builder.size_limit {
            let ascii = ascii::simplified(language).filter(|_| tried == FIRST_LIMIT);
            let (language, builder) = (language.clone(), builder.clone());
            let mut prospect =
                Prospect { language, ascii, builder, tried, bytes: 0, read_singly: 0 };
            engine.try_ascii(&mut prospect);
            engine.prospect = Mutex::new(Some(prospect));
        }
        Ok(engine)
    }

    /// `scanner` must have been built from `language`.
    pub fn of_scanner(scanner: &Scanner, language: &Language, rules: LineRules) -> Result<Engine> {
        check_mode(scanner.mode())?;
        Ok(match Lanes::new(scanner, language, rules) {
            Some(lanes) => {
                let (ascii_lanes, prospect) = Default::default();
                Engine { rules, lanes: lanes.into(), ascii_lanes, singly: None, prospect }
            }
            None => Engine::one_by_one(scanner.formula(), language, rules),
        })
    }

    fn one_by_one(formula: &Formula, language: &Language, rules: LineRules) -> Engine {
        let singly = Some(Singly::new(formula, language, rules));
        let (lanes, ascii_lanes, prospect) = Default::default();
        Engine { rules, lanes, ascii_lanes, singly, prospect }
    }

    /// The index of the terminator of each selected line of `text`, which has only whole lines.
    pub fn select<'s>(&self, text: &[u8], scratch: &'s mut Scratch) -> &'s [u32] {
        let way = self.way_for(text, scratch);
        Engine::select_by(way, text, scratch)
    }

    /// The number of selected lines in `text`.
    pub fn count(&self, text: &[u8], scratch: &mut Scratch) -> usize {
        match self.way_for(text, scratch) {
            (Way::Lanes(lanes), _) => lanes.judge.count(text, &mut scratch.judge),
            way => Engine::select_by(way, text, scratch).len(),
        }
    }

    /// The way to judge `text`; and with the way of single lines, lanes for all but those that it
    /// leaves in `scratch`, if that pays.
    fn way_for(&self, text: &[u8], scratch: &mut Scratch) -> (Way<'_>, Option<&Lanes>) {
        scratch.read_singly = 0;
        let (way, others) = (self.way(), &mut scratch.not_ascii);
        let ascii = self.ascii_lanes.get().filter(|_| matches!(way, Way::Singly(_)));
        match ascii.filter(|_| ascii::find_others(self.rules, text, others)) {
            Some(lanes) if others.is_empty() => (Way::Lanes(lanes), None),
            ascii => (way, ascii),
        }
    }

    fn select_by<'s>(
        way: (Way<'_>, Option<&Lanes>),
        text: &[u8],
        scratch: &'s mut Scratch,
    ) -> &'s [u32] {
        let Scratch { judge, ends, not_ascii, read_singly } = scratch;
        *read_singly = match way {
            (Way::Lanes(lanes), _) => return lanes.judge.select(text, judge),
            (Way::Singly(singly), None) => singly.select(text, ends),
            (Way::Singly(singly), Some(lanes)) => {
                singly.amend(text, lanes.judge.select(text, judge), not_ascii, ends)
            }
        };
        ends
    }

    /// The verdict on one line, which lacks its terminator.
    pub fn accepts(&self, line: &[u8], final_cr: FinalCr) -> bool {
        final_cr.accepts_line(line, |word| match self.way() {
            Way::Lanes(lanes) => lanes.scanner.accepts(word),
            Way::Singly(Singly { lazy, .. }) => lazy.with_caches(|kept| lazy.accepts(kept, word)),
        })
    }

    /// A head at the start of a line.
    pub fn head(&self) -> Head<'_> {
        match self.way() {
            Way::Lanes(lanes) => Head::Obverse(lanes.scanner.stream()),
            Way::Singly(Singly { lazy, .. }) => Head::Lazy(lazy, lazy.start()),
        }
    }

    /// Takes note of a block, and tries for a DFA if the `rest` of the input is worth that. Where
    /// the rest is short or unknown, more is expected the more there has been.
    pub fn learn_from(&self, bytes: usize, read_singly: usize, rest: u64) {
        let Ok(mut guard) = self.prospect.try_lock() else { return };
        let Some(prospect) = &mut *guard else { return };
        prospect.bytes += bytes as u64;
        prospect.read_singly += read_singly as u64;
        let share = prospect.read_singly as f64 / prospect.bytes.max(1) as f64;
        let expected = (share * rest.max(2 * prospect.bytes) as f64) as u64;
        let most = prospect.builder.size_limit;
        let limit = (expected / BYTES_PER_BYTE).min(most as u64) as usize;
        let is_due = limit >= prospect.tried.saturating_mul(GROWTH).min(most);
        if prospect.bytes < SAMPLE || read_singly == 0 || !is_due {
            return;
        }
        prospect.tried = limit;
        if self.try_ascii(prospect) {
            return;
        }
        // Where the simpler language does not fit, the whole one is unlikely to.
        let whole = prospect.ascii.is_none().then_some(&prospect.language);
        let lanes = whole.and_then(|whole| prospect.lanes(whole, self.rules));
        if lanes.is_some_and(|lanes| self.lanes.set(lanes).is_ok()) || limit == most {
            *guard = None;
        }
    }

    /// Whether it has just had the DFA for lines of ASCII.
    fn try_ascii(&self, prospect: &mut Prospect) -> bool {
        let lanes = prospect.ascii.as_ref().and_then(|ascii| prospect.lanes(ascii, self.rules));
        let is_had = lanes.is_some_and(|lanes| self.ascii_lanes.set(lanes).is_ok());
        if is_had {
            (prospect.ascii, prospect.tried) = (None, FIRST_LIMIT);
            (prospect.bytes, prospect.read_singly) = (0, 0);
        }
        is_had
    }

    fn way(&self) -> Way<'_> {
        match (self.lanes.get(), &self.singly) {
            (Some(lanes), _) => Way::Lanes(lanes),
            (None, singly) => Way::Singly(singly.as_ref().expect("there is one way or the other")),
        }
    }
}

impl Prospect {
    fn lanes(&self, language: &Language, rules: LineRules) -> Option<Lanes> {
        let scanner = self.builder.clone().size_limit(self.tried).build(language).ok()?;
        Lanes::new(&scanner, language, rules)
    }
}

enum Way<'e> {
    Lanes(&'e Lanes),
    Singly(&'e Singly),
}

impl Lanes {
    fn new(scanner: &Scanner, language: &Language, rules: LineRules) -> Option<Lanes> {
        scanner.obverse().ok()?;
        Some(Lanes { judge: Judge::new(scanner, language, rules), scanner: scanner.clone() })
    }
}

fn check_mode(mode: Mode) -> Result<()> {
    if matches!(mode, Mode::Reverse | Mode::Dual) {
        let message = "lines are read forward, so the modes reverse and dual cannot run on them";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(())
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let singly = match self.way() {
            Way::Lanes(lanes) => return write!(f, "{}", lanes.judge),
            Way::Singly(singly) => singly,
        };
        if let Some(lanes) = self.ascii_lanes.get() {
            return writeln!(f, "{}lines that are not ASCII: one by one", lanes.judge);
        }
        let why = match self.prospect.lock().is_ok_and(|prospect| prospect.is_some()) {
            _ if singly.lazy.has_lists() => "a long list is looked up by hashing",
            true => "the obverse DFA does not fit in the time that the input is worth",
            false => "the obverse DFA does not fit",
        };
        writeln!(f, "plan: line by line, since {why}")?;
        if singly.prefilter.is_some() {
            writeln!(f, "prefilter: every word holds a literal, which is searched for first")?;
        }
        Ok(())
    }
}
