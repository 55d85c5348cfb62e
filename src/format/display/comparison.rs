//! How two languages are related.

use super::quoted;
use crate::construct::shortest::shortest_word;
use crate::format::label;
use crate::{Language, Result};

/// A shortest word that only the first language has, and one that only the second has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub only_in: [Option<Vec<u8>>; 2],
}

impl Comparison {
    pub fn new(first: &Language, second: &Language, size_limit: usize) -> Result<Comparison> {
        let difference =
            |a: &Language, b: &Language| shortest_word(&a.clone().and_not(b.clone()), size_limit);
        Ok(Comparison { only_in: [difference(first, second)?, difference(second, first)?] })
    }

    pub fn is_equal(&self) -> bool {
        self.only_in == [None, None]
    }

    /// The relation, then a line for each difference. `names` says how the user gave each language.
    pub fn describe(&self, names: [&str; 2]) -> String {
        let mut text = String::from(match &self.only_in {
            [None, None] => "equal: the two languages have the same words\n",
            [None, Some(_)] => {
                "subset: the second language has every word of the first, and more\n"
            }
            [Some(_), None] => {
                "superset: the first language has every word of the second, and more\n"
            }
            [Some(_), Some(_)] => "neither: each language has words that the other lacks\n",
        });
        for ((word, name), which) in self.only_in.iter().zip(names).zip(["first", "second"]) {
            let Some(word) = word else { continue };
            let gloss = if word.is_empty() { " (ε, the empty word)" } else { "" };
            let (name, word) = (label::visible(name), quoted(word));
            text += &format!("only in the {which}, {name}: {word}{gloss}\n");
        }
        text
    }
}
