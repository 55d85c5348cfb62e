//! An automaton with its names, and what can be made of it.

use super::alphabet;
use super::comparison::{Comparison, Grader};
use super::words::{Counts, Words};
use crate::automaton::{Machine, StateId, Symbol};
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT};
use crate::construct::compile::Formula;
use crate::construct::named::{DEAD, EMPTY_SET, NamedDfa, new_name};
use crate::construct::obverse::{Obverse, too_large};
use crate::construct::raise::raise_unambiguously;
use crate::format::diagram::{self, Panel};
use crate::format::limits::{MAX_ARCS, MAX_FILE_SIZE, too_many_arcs};
use crate::format::options::{FileFormat, ReadOptions};
use crate::format::text::shown;
use crate::format::{self, Reading, Written, label};
use crate::language::Expr;
use crate::{Language, Result};

/// A DFA or an NFA as people see it: its states have names, and its arcs read characters.
///
/// Missing arcs lead to a dead state, which is neither shown nor counted unless the automaton is
/// [`completed`](Automaton::completed). Each DFA that is built from it must fit its *size limit*:
/// 16 MiB, unless it came from [`of_within`](Automaton::of_within).
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::workbench::{Automaton, FileFormat};
///
/// let obverse = Automaton::of(&Language::pattern("01*|10*")?)?;
/// let reverse = obverse.reversed()?;
/// assert_eq!((obverse.state_count(), reverse.state_count()), (3, 6));
///
/// let file = reverse.write(FileFormat::Jflap)?;
/// assert_eq!(Automaton::read(file.text())?.state_names()[0], "{S2,S3}");
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) machine: Machine,
    pub(super) size_limit: usize,
    warnings: Vec<String>,
    /// Whether it is the minimal DFA of a pattern, whose states nobody has chosen or named.
    is_of_pattern: bool,
}

impl Automaton {
    /// The largest file that is read or written, in bytes.
    pub const MAX_FILE_SIZE: usize = MAX_FILE_SIZE;

    /// Reads the content of a file: JFLAP's XML, AT&T text, Graphviz DOT, automata-lib's JSON or
    /// a transition table. The content tells the format.
    ///
    /// # Errors
    /// When the file is malformed, marks no start state, holds another kind of machine or passes
    /// a limit. The message names the line and the cause.
    pub fn read(file: impl AsRef<[u8]>) -> Result<Automaton> {
        Automaton::read_with(file, &ReadOptions::new())
    }

    /// As [`read`](Automaton::read), with choices for a file that can mean two things.
    ///
    /// # Errors
    /// As for `read`, and when the file's format has no use for an option.
    pub fn read_with(file: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Automaton> {
        let Reading { machine, warnings } = format::read(file.as_ref(), options)?;
        Ok(Automaton { machine, size_limit: DEFAULT_SIZE_LIMIT, warnings, is_of_pattern: false })
    }

    /// The minimal DFA of a language, with the states S1, S2 and so on. A language that is one
    /// automaton and no more gives that automaton as it is.
    ///
    /// # Errors
    /// When the language passes a limit, or its DFA does not fit the size limit.
    pub fn of(language: &Language) -> Result<Automaton> {
        Automaton::of_within(language, DEFAULT_SIZE_LIMIT)
    }

    /// As [`of`](Automaton::of), with a size limit in bytes, which also holds for all that is
    /// made of the result.
    ///
    /// # Errors
    /// As for `of`.
    pub fn of_within(language: &Language, size_limit: usize) -> Result<Automaton> {
        let (machine, is_of_pattern) = match language.expr() {
            Expr::Machine(machine) => (machine.clone(), false),
            _ => (Obverse::new(language, size_limit)?.named.to_machine(), true),
        };
        Ok(Automaton { machine, size_limit, warnings: Vec::new(), is_of_pattern })
    }

    /// What may be a surprise in the step that made this automaton, such as a label in its file
    /// that was read as text but looks like a range. Each is a sentence for people.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The words that it accepts, to scan for or to combine with others.
    pub fn language(&self) -> Language {
        Language::from_expr(Expr::Machine(self.machine.clone()))
    }

    /// The number of its states.
    pub fn state_count(&self) -> usize {
        self.machine.names.len()
    }

    /// The name of each state. A file may give two states one name.
    pub fn state_names(&self) -> &[String] {
        &self.machine.names
    }

    /// Whether it has one start state, no ε-arc, and never two arcs from a state on one symbol.
    pub fn is_deterministic(&self) -> bool {
        self.machine.is_deterministic()
    }

    /// The automaton as the text of a file, a picture, a pattern or a program.
    ///
    /// # Errors
    /// When the format cannot hold one of its symbols, or the result would pass a limit.
    pub fn write(&self, format: FileFormat) -> Result<Written> {
        format::write(&self.machine, format, self.size_limit)
    }

    /// The subset construction of an NFA, not minimized, with states such as `{p,q}`. A DFA stays
    /// as it is.
    ///
    /// # Errors
    /// When the DFA does not fit the size limit.
    pub fn determinized(&self) -> Result<Automaton> {
        if self.is_deterministic() {
            return Ok(Automaton { warnings: Vec::new(), ..self.clone() });
        }
        let Obverse { named, subsets, .. } = self.to_obverse()?;
        Ok(self.with(&subsets.unwrap_or(named)))
    }

    /// The DFA of whose states the sets of [`reversed`](Automaton::reversed) are made: a DFA
    /// without its inaccessible states, or an NFA's subsets under the names S1, S2 and so on.
    ///
    /// # Errors
    /// When the DFA does not fit the size limit.
    pub fn obverse(&self) -> Result<Automaton> {
        Ok(self.with(&self.to_obverse()?.named))
    }

    /// The reverse DFA: the minimal DFA of the words written backward. Each state is the set of
    /// [`obverse`](Automaton::obverse) states from which the suffix read so far is accepted.
    ///
    /// # Errors
    /// When either DFA does not fit the size limit.
    pub fn reversed(&self) -> Result<Automaton> {
        Ok(self.with(&self.to_obverse()?.named.reversed(self.size_limit)?))
    }

    /// The minimal DFA, by partition refinement. A merged state has the name of its first member.
    ///
    /// # Errors
    /// When the DFA of an NFA does not fit the size limit.
    pub fn minimized(&self) -> Result<Automaton> {
        let obverse = self.to_obverse()?;
        let minimal = obverse.named.minimized().with_shared_columns();
        // Where the numbers are ours, they may as well have no gaps.
        let is_numbered = obverse.subsets.is_some() || self.is_of_pattern;
        Ok(self.with(&if is_numbered { minimal.renumbered("S") } else { minimal }))
    }

    /// A DFA with an arc from each state on each symbol. If one was missing, there is a new state:
    /// `∅` among sets, and otherwise `dead`. An NFA is [`determinized`](Automaton::determinized).
    ///
    /// # Errors
    /// When the DFA does not fit the size limit, or has more arcs than a file may.
    pub fn completed(&self) -> Result<Automaton> {
        let mut dfa = self.determinized()?;
        let (machine, mut dead) = (&mut dfa.machine, None);
        let width = machine.symbols.len();
        if machine.names.len().saturating_mul(width) > MAX_ARCS {
            return Err(too_many_arcs());
        }
        // The empty language has nothing but a dead state already.
        if machine.names.len() == 1 && !machine.nfa.is_final(StateId::new(0)) {
            dead = Some(StateId::new(0));
        }
        let mut state = 0;
        while state < machine.names.len() {
            let mut is_missing = vec![true; width];
            let from = StateId::new(state);
            machine.nfa.arcs(from).iter().for_each(|arc| is_missing[arc.columns()].fill(false));
            for column in (0..width).filter(|&column| is_missing[column]) {
                let dead = *dead.get_or_insert_with(|| {
                    let names = machine.names.iter().map(String::as_str);
                    let are_sets = names.clone().all(|name| name.starts_with('{'));
                    let name = new_name(if are_sets { EMPTY_SET } else { DEAD }, names);
                    machine.names.push(name);
                    machine.nfa.add_state()
                });
                machine.nfa.add_arc(from, column..=column, dead);
            }
            state += 1;
        }
        Ok(dfa)
    }

    /// The same automaton over just these symbols, written as in `01`, `a-z0-9`, `{a, b}` or
    /// `nickel,dime`. Until then, its alphabet is the symbols of its file or pattern. Arcs on any
    /// other symbol are dropped, with a [warning](Automaton::warnings).
    ///
    /// # Errors
    /// When `symbols` is empty or malformed.
    pub fn with_alphabet(&self, symbols: &str) -> Result<Automaton> {
        let (machine, lost) = alphabet::restrict(&self.machine, &alphabet::parse(symbols)?);
        let mut over = Automaton { machine, warnings: Vec::new(), ..*self };
        if self.is_of_pattern {
            over = over.minimized()?;
        }
        over.warnings.extend(lost.map(|symbol| {
            let symbol = shown(&label::spell(&symbol));
            format!("{symbol} is not in the alphabet, so the words with it are left out")
        }));
        Ok(over)
    }

    /// The minimal DFA of the words over its alphabet that it rejects.
    ///
    /// # Errors
    /// When that DFA does not fit the size limit.
    pub fn complement(&self) -> Result<Automaton> {
        let all = Language::from_expr(Expr::Machine(alphabet::all_words(&self.machine.symbols)));
        let rest = Automaton::of_within(&all.and_not(self.language()), self.size_limit)?;
        if !self.machine.symbols.iter().all(|symbol| matches!(symbol, Symbol::Chars(_))) {
            return Ok(rest);
        }
        // A character that no rejected word has is still in the alphabet.
        Ok(Automaton {
            machine: alphabet::restrict(&rest.machine, &self.machine.symbols).0,
            ..rest
        })
    }

    /// How its language is related to that of `other`.
    ///
    /// # Errors
    /// When a DFA of either, or of their difference, does not fit the size limit.
    pub fn compare(&self, other: &Automaton) -> Result<Comparison> {
        Grader::within(&other.language(), self.size_limit)?.grade(&self.language())
    }

    /// Its words, the shortest first.
    ///
    /// # Errors
    /// When its DFA does not fit the size limit.
    pub fn words(&self) -> Result<Words> {
        Ok(Words::new(&self.with_one_path_a_word()?))
    }

    /// The number of its words of each length.
    ///
    /// # Errors
    /// When its DFA does not fit the size limit.
    pub fn counts(&self) -> Result<Counts> {
        Ok(Counts::new(&self.with_one_path_a_word()?))
    }

    /// Even a DFA has two paths for `ab` if that is a symbol beside `a` and `b`.
    fn with_one_path_a_word(&self) -> Result<Machine> {
        let budget = Budget::new(self.size_limit);
        let dfa = Formula::new(&self.language(), self.size_limit)?.determinize(budget);
        dfa.and_then(|dfa| raise_unambiguously(&dfa, budget)).map_err(too_large)
    }

    pub(super) fn to_obverse(&self) -> Result<Obverse> {
        Obverse::of_machine(&self.machine, self.size_limit)
    }

    fn with(&self, dfa: &NamedDfa) -> Automaton {
        Automaton { machine: dfa.to_machine(), warnings: Vec::new(), ..*self }
    }
}

/// One SVG picture of several automata, each under its title.
///
/// # Errors
/// When one has more than 128 states or 400 arrows, or is too dense to draw clearly.
pub fn draw_side_by_side(automata: &[(&str, &Automaton)]) -> Result<String> {
    let panels = automata
        .iter()
        .map(|(title, automaton)| Panel { title: Some(title), machine: &automaton.machine });
    diagram::svg(&Vec::from_iter(panels))
}
