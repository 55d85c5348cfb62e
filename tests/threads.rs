//! A scan is safe to call from any thread or pool, and does without threads that do not start.

use std::sync::Mutex;

use dual_dfa::{Language, Scanner};
use rayon::prelude::*;

/// Long enough to be shared among threads.
fn long_word() -> Vec<u8> {
    vec![b'a'; 4 << 20]
}

#[test]
fn a_scan_inside_the_callers_pool_returns_while_it_holds_a_lock() {
    let scanner = Scanner::builder().threads(2).build(&Language::pattern("a*").unwrap()).unwrap();
    let (word, accepted) = (long_word(), Mutex::new(0));
    (0..16).into_par_iter().for_each(|_| {
        let mut accepted = accepted.lock().unwrap();
        *accepted += u32::from(scanner.accepts(&word));
    });
    assert_eq!(accepted.into_inner().unwrap(), 16);
}

#[cfg(all(feature = "cli", target_os = "linux", target_pointer_width = "64"))]
#[test]
fn the_program_goes_on_when_no_thread_starts() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut word = long_word();
    word[3 << 20] = b'b';
    std::fs::write(&file, word).unwrap();
    for (command, status, said) in [
        (&["scan", "--json"][..], 1, r#""offset":3145728"#),
        (&["scan", "--records", "--json"], 1, r#""offset":3145728"#),
        (&["filter", "-vc"], 0, "1"),
        (&["summarize"], 0, r#""length":4194304"#),
    ] {
        // No system has room for a stack of this size.
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_dual-dfa"))
            .env("RUST_MIN_STACK", (1_u64 << 60).to_string())
            .args(command)
            .args(["-j4", "a*"])
            .arg(file.path())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(status), "{command:?}: {output:?}");
        assert!(String::from_utf8_lossy(&output.stdout).contains(said), "{command:?}: {output:?}");
    }
}
