//! Warnings for a pattern that is sound, but unlikely to be what its author meant.

use std::ffi::OsStr;
use std::path::Path;

use crate::messages;

/// Warns if an operand that is taken as a pattern is the name of a file. `is_alone` says that no
/// other operand follows it.
pub fn warn_of_file(operand: &OsStr, is_alone: bool) {
    let (path, name) = (Path::new(operand), operand.display());
    let has_extension = |known: &[&str]| {
        path.extension()
            .is_some_and(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
    };
    // In `filter main *.c`, a file called `main` is a coincidence.
    let is_likely = is_alone || path.extension().is_some();
    let cure = if !path.is_file() || !is_likely {
        // `.*\.jff` is a pattern, but `key.jff` is a file that is somewhere else.
        let is_plain = !name.to_string().contains(['\\', '*', '+', '?', '[', '(', '|', '^', '$']);
        if is_alone && is_plain && has_extension(&["jff", "jflap"]) {
            messages::warning(format_args!(
                "`{name}` is taken as a pattern; an automaton file needs -a before it, and there \
                 is no such file here"
            ));
        }
        return;
    } else if has_extension(&["jff", "jflap", "att", "dot", "gv"]) {
        format!("to read the automaton in it, write `-a {name}`")
    } else {
        format!(
            "if it is an automaton, write `-a {name}`; if it is the input, the language is \
             missing: put a pattern or a preset such as `-p csv` before it"
        )
    };
    messages::warning(format_args!(
        "`{name}` is a file, but is taken as a pattern (-e says that you mean it): {cure}"
    ));
}

/// Warns if a pattern looks like the other notation.
pub fn warn_of_notation(pattern: &OsStr, is_textbook: bool) {
    let Some(pattern) = pattern.to_str() else { return };
    let slips = if is_textbook { in_textbook(pattern) } else { Vec::from_iter(in_regex(pattern)) };
    slips.into_iter().for_each(messages::warning);
}

fn in_regex(pattern: &str) -> Option<&'static str> {
    let is_textbook = |c: char| c.is_ascii_alphanumeric() || "()+*| ελ∅∪".contains(c);
    if !pattern.chars().all(is_textbook) {
        return None;
    }
    if pattern.contains(['∅', '∪']) || pattern.contains(['ε', 'λ']) && pattern.contains(['+', '|'])
    {
        return Some(
            "ε, λ, ∅ and ∪ are plain characters here; for textbook notation, add --textbook",
        );
    }
    // A union stands between two expressions, so one `+` that does not clears them all.
    let is_between = |at: usize| {
        pattern[at + 1..].trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '(')
    };
    let is_in_group =
        |at: usize| pattern[..at].matches('(').count() > pattern[..at].matches(')').count();
    let pluses = || pattern.match_indices('+').map(|(at, _)| at);
    let is_binary = !pattern.contains(|c: char| c.is_alphanumeric() && c > '1');
    let is_telling = is_binary
        || ["*+", " + ", ")+("].iter().any(|sign| pattern.contains(sign))
        || pattern.contains(")*") && pluses().take(100).any(is_in_group)
        || pattern.contains("(0+1)")
        || pattern.contains("(a+b)");
    let is_union = pattern.contains('+') && !pattern.contains('|') && pluses().all(is_between);
    (is_union && is_telling).then_some(
        "`+` means one or more here; if it is meant as union, add --textbook or write `|`",
    )
}

fn in_textbook(pattern: &str) -> Vec<&'static str> {
    // An escaped character is a symbol on purpose.
    let (mut bare, mut chars) = (String::new(), pattern.chars());
    while let Some(c) = chars.next() {
        bare.push(if c == '\\' && chars.next().is_some() { '_' } else { c });
    }
    let mut ends = bare.trim().chars();
    (_, _) = (ends.next(), ends.next_back());
    let inner = ends.as_str();
    let has_other_capital = bare.contains(|c: char| c.is_uppercase() && !"UΛØ".contains(c));
    let has_word = |word: &str| bare.split(|c: char| !c.is_alphabetic()).any(|own| own == word);
    let slips = [
        (
            bare.contains(" U ")
                || bare.contains(" u ")
                || !has_other_capital && inner.contains('U'),
            "`U` is a symbol in textbook notation; union is `+`, `|` or `∪`",
        ),
        (
            bare.contains('.'),
            "`.` is a symbol in textbook notation (`\\.` says that you mean it); concatenation is \
             `ab` or `a·b`, and any symbol is a union such as `(a+b)`",
        ),
        (
            inner.contains(','),
            "`,` is a symbol in textbook notation (`\\,` says that you mean it); union is `+`",
        ),
        (
            ["eps", "epsilon", "lambda"].into_iter().any(has_word)
                || ["$+", "+$", "!+", "+!"].iter().any(|sign| bare.contains(sign)),
            "the empty word is `ε`, `λ` or `()` in textbook notation; `eps`, `$` and `!` are symbols",
        ),
    ];
    slips.into_iter().filter(|slip| slip.0).map(|slip| slip.1).collect()
}
