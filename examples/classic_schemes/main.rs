//! The classic speculation schemes: their steps beside their formulas, and their speed on this
//! machine beside the scanner's.
//!
//! `cargo run --release --example classic_schemes`

mod schemes;
mod words;

use std::io::{self, Write, stdout};
use std::time::Instant;

use dual_dfa::{ByteDfa, Scanner};
use schemes::Scheme;

const COUNTED_SYMBOLS: usize = 1_000_000;
const TIMED_SYMBOLS: usize = 64_000_000;
const RUNS: usize = 5;

fn main() -> dual_dfa::Result<()> {
    for sample in words::SAMPLES {
        let scanner = Scanner::from_pattern(sample.pattern)?;
        let dfa = scanner.obverse()?;
        let (states, live) = (dfa.state_count(), schemes::live_states(dfa).count());
        writeln!(
            stdout(),
            "{}: M = {states} states, of which L = {live} are live\n",
            sample.pattern
        )?;
        print_steps(dfa, &(sample.word)(COUNTED_SYMBOLS))?;
        print_speeds(&scanner, dfa, &(sample.word)(TIMED_SYMBOLS))?;
    }
    Ok(())
}

fn print_steps(dfa: &ByteDfa, word: &[u8]) -> io::Result<()> {
    writeln!(
        stdout(),
        "Steps on the longest path, for N = {} symbols on P processors",
        word.len()
    )?;
    writeln!(
        stdout(),
        "{:>25}{:>22}{:>44}",
        "equal chunks",
        "optimistic threads",
        "balanced chunks"
    )?;
    let headings = [
        "counted",
        "MN/P+P",
        "counted",
        "<= LN/P+P",
        "counted",
        "MN/(M+P-1)",
        "speed-up",
        "1+(P-1)/M",
    ];
    writeln!(stdout(), "  P{}", headings.map(|heading| format!("{heading:>11}")).concat())?;
    for processors in [2, 4, 8, 16, 32, 64] {
        let counts = Scheme::ALL.map(|scheme| {
            let outcome = scheme.run(dfa, word, processors);
            assert!(outcome.accepted, "{scheme:?} rejects a word of the language");
            (outcome.steps as f64, scheme.formula(dfa, word.len(), processors))
        });
        let cells =
            counts.map(|(counted, formula)| format!("{counted:>11}{formula:>11.0}")).concat();
        let ([.., (counted, formula)], n) = (counts, word.len() as f64);
        writeln!(stdout(), "{processors:>3}{cells}{:>11.2}{:>11.2}", n / counted, n / formula)?;
    }
    Ok(())
}

fn print_speeds(scanner: &Scanner, dfa: &ByteDfa, word: &[u8]) -> io::Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    writeln!(
        stdout(),
        "\nSpeed on {cores} cores, for {} symbols, median of {RUNS} runs",
        word.len()
    )?;
    let plain = median_seconds(|| dfa.is_final(dfa.run(dfa.start(), word)));
    let print = |name: &str, seconds: f64| {
        let speed = word.len() as f64 / seconds / 1e9;
        writeln!(stdout(), "  {name:<22}{speed:>7.2} GB/s{:>8.2}x", plain / seconds)
    };
    print("plain loop", plain)?;
    let names = ["equal chunks", "optimistic threads", "balanced chunks"];
    for (name, scheme) in names.into_iter().zip(Scheme::ALL) {
        print(name, median_seconds(|| scheme.run(dfa, word, cores).accepted))?;
    }
    print("dual-dfa's scanner", median_seconds(|| scanner.accepts(word)))?;
    writeln!(stdout())
}

fn median_seconds(accepts: impl Fn() -> bool) -> f64 {
    let mut seconds = [(); RUNS].map(|()| {
        let began = Instant::now();
        assert!(accepts(), "a word of the language is rejected");
        began.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    seconds[RUNS / 2]
}
