//! Every scan mode, streams and state maps, against their definitions.

#![no_main]

use dual_dfa::{Mode, Scanner};
use dual_dfa_fuzz::{Automaton, KERNELS, SIZE_LIMIT, Table, Text};

const MODES: [Mode; 5] = [Mode::Auto, Mode::Forward, Mode::Reverse, Mode::Dual, Mode::Speculative];
/// A check that runs the plain loop from every state is skipped beyond this many steps.
const MOST_STEPS: usize = 1 << 20;

#[derive(arbitrary::Arbitrary, Debug)]
struct Case {
    automaton: Automaton,
    kernel: u8,
    threads: u8,
    /// The text has about this many blocks.
    blocks: u8,
    cut: u32,
    text: Text,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let dfa = case.automaton.build(8);
    let (language, text) = (dfa.language(), case.text.build(&dfa));
    let builder = Scanner::builder()
        .size_limit(SIZE_LIMIT)
        .kernel(KERNELS[usize::from(case.kernel) % KERNELS.len()])
        .threads(1 + usize::from(case.threads % 6))
        .block_size(1 + text.len() / (1 + usize::from(case.blocks % 40)));
    let is_accepted = dfa.finals[dfa.run(0, &text)];
    let offset = (!is_accepted).then(|| sound_prefix(&dfa, &text) as u64);

    let mut suffixes: Vec<u64> = Vec::new();
    for mode in MODES {
        // A forced mode or kernel that cannot run is refused.
        let Ok(scanner) = builder.clone().mode(mode).build(&language) else { continue };
        let verdict = scanner.scan(&text);
        assert_eq!((verdict.is_accepted(), verdict.offset()), (is_accepted, offset), "{mode:?}");
        assert_eq!(scanner.accepts(&text), is_accepted, "{mode:?}");
        suffixes.extend(verdict.valid_suffix());
        if mode == Mode::Auto {
            let verdict = scanner.scan_reader(&text[..]).expect("a slice can be read");
            assert_eq!((verdict.is_accepted(), verdict.offset()), (is_accepted, offset), "reader");
            check_state_maps(&scanner, &text, case.cut as usize % (text.len() + 1));
        }
    }
    suffixes.dedup();
    assert!(suffixes.len() <= 1, "the modes differ on the valid suffix: {suffixes:?}");
    if let Some(&suffix) = suffixes.first() {
        check_suffix(&dfa, &text, suffix as usize);
    }
});

/// The states that `is_in` holds, given those that it holds so far, until there are no more.
fn least_set(dfa: &Table, is_in: impl Fn(usize, &[bool]) -> bool) -> Vec<bool> {
    let mut set = vec![false; dfa.rows.len()];
    loop {
        let before = set.clone();
        for state in dfa.states().chain(dfa.states().rev()) {
            set[state] = set[state] || is_in(state, &set);
        }
        if set == before {
            return set;
        }
    }
}

/// The length of the longest prefix with which some accepted word begins.
fn sound_prefix(dfa: &Table, text: &[u8]) -> usize {
    let is_live = least_set(dfa, |state, is_live| {
        dfa.finals[state] || dfa.rows[state].iter().any(|&next| is_live[next])
    });
    let mut state = 0;
    let stays_live = |&&byte: &&u8| {
        state = dfa.next(state, byte);
        is_live[state]
    };
    text.iter().take_while(stays_live).count()
}

/// Some accepted word ends with the last `length` bytes, and none with more of them.
fn check_suffix(dfa: &Table, text: &[u8], length: usize) {
    if length * dfa.rows.len() > MOST_STEPS {
        return;
    }
    let is_reached = least_set(dfa, |state, is_reached| {
        let leads_here =
            |from: usize| is_reached[from] && dfa.rows[from].contains(&state);
        state == 0 || dfa.states().any(leads_here)
    });
    let ends_a_word = |length: usize| {
        let suffix = &text[text.len() - length..];
        dfa.states().any(|state| is_reached[state] && dfa.finals[dfa.run(state, suffix)])
    };
    assert!(length == 0 || ends_a_word(length), "a suffix of {length} is not valid");
    assert!(length == text.len() || !ends_a_word(length + 1), "a suffix of {length} is too short");
}

fn check_state_maps(scanner: &Scanner, text: &[u8], cut: usize) {
    let Ok(dfa) = scanner.obverse() else { return };
    let map = |chunk: &[u8]| scanner.state_map(chunk).expect("there is an obverse DFA");
    let whole = map(text);
    assert_eq!(map(&text[..cut]).then(&map(&text[cut..])).expect("one language"), whole);
    for state in dfa.states().take(MOST_STEPS / (text.len() + 1)) {
        assert_eq!(whole.apply(state), dfa.run(state, text));
    }
}
