//! How two languages are related.

use std::fmt;

use crate::automaton::ByteDfa;
use crate::construct::budget::{Budget, DEFAULT_SIZE_LIMIT, OverBudget};
use crate::construct::classes::merge_columns;
use crate::construct::compile::Formula;
use crate::construct::obverse::{numbered, too_large};
use crate::construct::shortest::shortest_word;
use crate::construct::{minimize::minimize, product::product_bytes, raise::raise};
use crate::format::text::{quoted, visible};
use crate::{Language, Result};

/// What one language is to another. It is displayed as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// They have the same words.
    Equal,
    /// The second has every word of the first, and more.
    Subset,
    /// The first has every word of the second, and more.
    Superset,
    /// Each has words that the other lacks.
    Neither,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Relation::Equal => "equal",
            Relation::Subset => "subset",
            Relation::Superset => "superset",
            Relation::Neither => "neither",
        })
    }
}

/// How two languages are related, with a shortest word for each difference. Of the words with the
/// fewest characters, it has one that is easy to read.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::workbench::{Comparison, Relation};
///
/// let comparison = Comparison::of(&Language::pattern("(ab)*")?, &Language::pattern("a*b*")?)?;
/// assert_eq!(comparison.relation(), Relation::Neither);
/// assert_eq!(comparison.only_in_first(), Some(&b"abab"[..]));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    only_in: [Option<Vec<u8>>; 2],
}

impl Comparison {
    /// Compares two languages. [`Grader::within`] does so under another size limit.
    ///
    /// # Errors
    /// When a DFA of either, or of their difference, does not fit 16 MiB.
    pub fn of(first: &Language, second: &Language) -> Result<Comparison> {
        Grader::new(second)?.grade(first)
    }

    /// What the first language is to the second.
    pub fn relation(&self) -> Relation {
        match self.only_in {
            [None, None] => Relation::Equal,
            [None, Some(_)] => Relation::Subset,
            [Some(_), None] => Relation::Superset,
            [Some(_), Some(_)] => Relation::Neither,
        }
    }

    /// A shortest word of the first language that the second lacks.
    pub fn only_in_first(&self) -> Option<&[u8]> {
        self.only_in[0].as_deref()
    }

    /// A shortest word of the second language that the first lacks.
    pub fn only_in_second(&self) -> Option<&[u8]> {
        self.only_in[1].as_deref()
    }

    /// For people: the relation, then a line for each difference. `names` are what they call the
    /// two languages.
    pub fn describe(&self, names: [&str; 2]) -> String {
        let meaning = match self.relation() {
            Relation::Equal => "the two languages have the same words",
            Relation::Subset => "the second language has every word of the first, and more",
            Relation::Superset => "the first language has every word of the second, and more",
            Relation::Neither => "each language has words that the other lacks",
        };
        let mut text = format!("{}: {meaning}\n", self.relation());
        for ((word, name), which) in self.only_in.iter().zip(names).zip(["first", "second"]) {
            let Some(word) = word else { continue };
            let gloss = if word.is_empty() { " (ε, the empty word)" } else { "" };
            let (name, word) = (visible(name), quoted(word));
            text += &format!("only in the {which}, {name}: {word}{gloss}\n");
        }
        text
    }
}

/// Compares any number of answers with one key, whose DFA is built once.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::workbench::{Automaton, Grader};
///
/// let grader = Grader::new(&Language::pattern("a*")?)?;
/// let answer = Automaton::read("0 1 a\n1 1 a\n1\n")?;
/// assert_eq!(grader.grade(&answer.language())?.only_in_second(), Some(&b""[..]));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grader {
    key: ByteDfa,
    size_limit: usize,
}

impl Grader {
    /// A grader whose DFAs may take 16 MiB each.
    ///
    /// # Errors
    /// When the key's DFA does not fit.
    pub fn new(key: &Language) -> Result<Grader> {
        Grader::within(key, DEFAULT_SIZE_LIMIT)
    }

    /// A grader whose DFAs may take `size_limit` bytes each.
    ///
    /// # Errors
    /// When the key's DFA does not fit.
    pub fn within(key: &Language, size_limit: usize) -> Result<Grader> {
        Ok(Grader { key: minimal_dfa(key, size_limit)?, size_limit })
    }

    /// Compares the answer, as the first language, with the key, as the second.
    ///
    /// # Errors
    /// When the DFA of the answer, or of a difference, does not fit.
    pub fn grade(&self, answer: &Language) -> Result<Comparison> {
        let answer = minimal_dfa(answer, self.size_limit)?;
        if answer == self.key {
            return Ok(Comparison { only_in: [None, None] });
        }
        let only_in = |first: &ByteDfa, second: &ByteDfa| {
            let word = shortest_difference(first, second, Budget::new(self.size_limit));
            word.map_err(|over| over.naming("the DFA of the difference"))
        };
        Ok(Comparison { only_in: [only_in(&answer, &self.key)?, only_in(&self.key, &answer)?] })
    }
}

fn minimal_dfa(language: &Language, size_limit: usize) -> Result<ByteDfa> {
    Formula::new(language, size_limit)?.determinize(Budget::new(size_limit)).map_err(too_large)
}

fn shortest_difference(
    first: &ByteDfa,
    second: &ByteDfa,
    budget: Budget,
) -> Result<Option<Vec<u8>>, OverBudget> {
    let both = product_bytes(first, second, |a, b| a && !b, budget)?;
    let difference = merge_columns(both.classes(), &minimize(both.dfa()).dfa);
    Ok(shortest_word(&numbered(&raise(&difference, budget)?, budget)?))
}
