//! Naming a language: patterns, globs, presets and their limits.

mod delimited;
mod globs;
mod limits;
mod patterns;
mod presets;
#[cfg(feature = "cli")]
mod program;

use dual_dfa::{ByteDfa, Language, Scanner};

fn dfa_of(language: &Language) -> ByteDfa {
    Scanner::new(language).unwrap().obverse().unwrap().clone()
}

fn accepts(dfa: &ByteDfa, word: impl AsRef<[u8]>) -> bool {
    dfa.is_final(dfa.run(dfa.start(), word.as_ref()))
}

/// Every sequence of at most `longest` pieces.
fn words(pieces: &[impl AsRef<[u8]>], longest: usize) -> Vec<Vec<u8>> {
    let mut all: Vec<Vec<u8>> = vec![Vec::new()];
    let mut shorter = 0;
    for _ in 0..longest {
        let count = all.len();
        for index in shorter..count {
            for piece in pieces {
                all.push([&all[index], piece.as_ref()].concat());
            }
        }
        shorter = count;
    }
    all
}
