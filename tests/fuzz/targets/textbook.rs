//! Textbook notation: compared with the Pike VM on a plain translation, and with the expression
//! that state elimination makes of its DFA.

#![no_main]

use dual_dfa::workbench::{Automaton, FileFormat, Grader, Relation};
use dual_dfa::{Language, Scanner};
use dual_dfa_fuzz::{SIZE_LIMIT, has_large_number, split_at_nul};
use regex_automata::nfa::thompson::pikevm::PikeVM;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (source, text) = split_at_nul(input);
    let expression = String::from_utf8_lossy(source);
    let Ok(language) = Language::textbook(&expression) else { return };
    // Counts within counts are slow rather than wrong.
    if has_large_number(source) || expression.matches('^').count() > 2 {
        return;
    }
    if let Some(oracle) = translated(&expression).and_then(|regex| PikeVM::new(&regex).ok()) {
        let scanner = Scanner::builder().size_limit(SIZE_LIMIT).build(&language);
        let (scanner, mut cache) = (scanner.expect("it is small"), oracle.create_cache());
        for word in (0..=text.len().min(24)).map(|length| &text[..length]) {
            assert_eq!(scanner.accepts(word), oracle.is_match(&mut cache, word), "{word:?}");
        }
    }
    let written = Automaton::of_within(&language, SIZE_LIMIT);
    let Ok(written) = written.and_then(|dfa| dfa.write(FileFormat::Textbook)) else { return };
    let back = Language::textbook(written.text()).expect("what is written is read");
    if let Ok(comparison) = Grader::within(&language, SIZE_LIMIT).and_then(|key| key.grade(&back)) {
        assert_eq!(comparison.relation(), Relation::Equal, "{}", written.text());
    }
});

/// The expression in `regex` syntax, if it has only the commonest signs.
fn translated(expression: &str) -> Option<String> {
    let parts = expression.chars().map(|c| match c {
        '+' | '|' | '∪' => Some("|".to_owned()),
        '(' => Some("(?:".to_owned()),
        '⁺' => Some("{1,}".to_owned()),
        'ε' | 'λ' => Some("(?:)".to_owned()),
        '∅' => Some(r"[^\s\S]".to_owned()),
        ' ' | '·' => Some(String::new()),
        '.' | '$' => Some(format!("\\{c}")),
        _ => (c.is_ascii_alphanumeric() || ")*".contains(c)).then(|| c.to_string()),
    });
    Some(format!("^(?:{})$", parts.collect::<Option<String>>()?))
}
