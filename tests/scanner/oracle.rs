//! The definitions, worked out the slow way.

use dual_dfa::{ByteDfa, Kernel, Language, Mode, Scanner, ScannerBuilder, StateId, Verdict};

pub const MODES: [Mode; 5] =
    [Mode::Auto, Mode::Forward, Mode::Reverse, Mode::Dual, Mode::Speculative];

pub fn kernels() -> impl Iterator<Item = Kernel> {
    [Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon]
        .into_iter()
        .filter(|kernel| kernel.is_available())
}

/// Every mode with 1, 2, 3 and 7 threads.
pub fn builders(block_size: usize) -> impl Iterator<Item = ScannerBuilder> {
    let builder =
        move |mode, threads| Scanner::builder().mode(mode).threads(threads).block_size(block_size);
    MODES.into_iter().flat_map(move |mode| [1, 2, 3, 7].map(|threads| builder(mode, threads)))
}

pub fn pattern(pattern: &str) -> Language {
    Language::pattern(pattern).unwrap()
}

/// `None` for an accepted word; otherwise the offset and the valid suffix.
pub type Damage = Option<(u64, Option<u64>)>;

pub fn damage(verdict: &Verdict) -> Damage {
    assert_eq!(verdict.is_accepted(), verdict.offset().is_none());
    Some((verdict.offset()?, verdict.valid_suffix()))
}

/// Needs a DFA whose every state is accessible, and in which only a dead state leads to no word.
pub fn expected(dfa: &ByteDfa, word: &[u8]) -> Damage {
    if dfa.is_final(dfa.run(dfa.start(), word)) {
        return None;
    }
    let mut state = dfa.start();
    let prefix = word.iter().take_while(|&&byte| {
        state = dfa.next(state, byte);
        !dfa.is_dead(state)
    });
    let mut accepts_from: Vec<bool> = dfa.states().map(|state| dfa.is_final(state)).collect();
    let suffix = word.iter().rev().take_while(|&&byte| {
        accepts_from = dfa
            .states()
            .map(|state: StateId| accepts_from[dfa.next(state, byte).index()])
            .collect();
        accepts_from.contains(&true)
    });
    Some((prefix.count() as u64, Some(suffix.count() as u64)))
}

/// Checks each way of asking about `word`.
pub fn check(scanner: &Scanner, word: &[u8], expected: Damage) {
    let verdict = scanner.scan(word);
    let context =
        || format!("{scanner:?} on {:?}", String::from_utf8_lossy(&word[..word.len().min(200)]));
    assert_eq!(damage(&verdict), expected, "{}", context());
    assert_eq!(verdict.bytes(), Some(word.len() as u64));
    assert_eq!(scanner.accepts(word), expected.is_none(), "{}", context());
}
