//! The lexer beside logos. Every run's tokens are checked.
//!
//! `cargo run --release --example lexer_benchmark -- [memory | speed | quadratic]`

mod digest;
mod peer;
mod texts;

use std::fs::File;
use std::io::{Write, stdout};
use std::process::Command;
use std::time::Instant;

use digest::Digest;
use dual_dfa::lexer::Lexer;
use texts::{C, JSON, MINIFIED_JSON, QUADRATIC, Workload};
use wait4::Wait4;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const RUNS: usize = 5;
const MIB: usize = 1 << 20;

fn main() -> Result {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        // A child is charged for the peak of its parent, so the memory is measured first.
        [] => memory().and_then(|()| speed()).and_then(|()| quadratic()),
        ["memory"] => memory(),
        ["speed"] => speed(),
        ["quadratic"] => quadratic(),
        ["child", rules, path, count] => {
            let (lexer, file) = (Lexer::from_rules(rules)?, File::open(path)?);
            assert_eq!(Digest::of(lexer.tokenize_file(&file)?).tokens, count.parse::<u64>()?);
            Ok(())
        }
        _ => Err("usage: lexer_benchmark [memory | speed | quadratic]".into()),
    }
}

fn memory() -> Result {
    writeln!(
        stdout(),
        "A file of 1 GiB, in a process of its own\n{:<14}{:>10}{:>10}",
        "",
        "peak MiB",
        "seconds"
    )?;
    for Workload { name, rules, text, logos } in [JSON, C, QUADRATIC] {
        // Logos counts the tokens of a piece, which is short for its sake.
        let piece = text(if name == QUADRATIC.name { 16 << 10 } else { MIB / 4 });
        let copies = (1024 * MIB).div_ceil(piece.len());
        let mut file = tempfile::NamedTempFile::new()?;
        (0..copies).try_for_each(|_| file.write_all(piece.as_bytes()))?;
        let count = logos(&piece).tokens * copies as u64;

        let began = Instant::now();
        let mut child = Command::new(std::env::current_exe()?);
        let used = child
            .args(["child", rules])
            .arg(file.path())
            .arg(count.to_string())
            .spawn()?
            .wait4()?;
        assert!(used.status.success(), "the tokens of the file were miscounted");
        let peak = used.rusage.maxrss as f64 / MIB as f64;
        writeln!(stdout(), "{name:<14}{peak:>10.1}{:>10.2}", began.elapsed().as_secs_f64())?;
    }
    Ok(())
}

fn speed() -> Result {
    writeln!(stdout(), "\n64 MiB in memory: MB/s, median of {RUNS} runs, and the ratio to logos")?;
    writeln!(
        stdout(),
        "{:<14}{:>8}{:>16}{:>16}{:>16}",
        "",
        "logos",
        "two threads",
        "one thread",
        "as a pipe"
    )?;
    for Workload { name, rules, text, logos } in [JSON, MINIFIED_JSON, C] {
        let text = text(64 * MIB);
        let (two, one) = (lexer(rules, 2)?, lexer(rules, 1)?);
        let seconds = medians(
            logos(&text),
            [
                &|| logos(&text),
                &|| Digest::of(two.tokenize(text.as_bytes())),
                &|| Digest::of(one.tokenize(text.as_bytes())),
                &|| Digest::of(one.tokenize_reader(text.as_bytes())),
            ],
        );
        let [peer, ours @ ..] = seconds.map(|seconds| text.len() as f64 / seconds / 1e6);
        let ours = ours.map(|speed| format!("{speed:>9.0}{:>6.2}x", speed / peer)).concat();
        writeln!(stdout(), "{name:<14}{peer:>8.0}{ours}")?;
    }
    Ok(())
}

fn quadratic() -> Result {
    writeln!(
        stdout(),
        "\nThe rules {} over a run of a's: seconds, median of {RUNS} runs",
        QUADRATIC.name
    )?;
    writeln!(stdout(), "{:>12}{:>12}{:>12}{:>12}", "bytes", "logos", "two threads", "as a pipe")?;
    let lexer = lexer(QUADRATIC.rules, 2)?;
    for len in [5_000, 50_000, 5_000_000, 50_000_000] {
        let text = (QUADRATIC.text)(len);
        let mut expected = Digest::default();
        (0..len as u64).for_each(|at| expected.add(1, at, at + 1));
        let peer = match len {
            ..=50_000 => format!("{:.5}", medians(expected, [&|| (QUADRATIC.logos)(&text)])[0]),
            _ => "not run".to_owned(),
        };
        let [two, pipe] = medians(
            expected,
            [&|| Digest::of(lexer.tokenize(text.as_bytes())), &|| {
                Digest::of(lexer.tokenize_reader(text.as_bytes()))
            }],
        );
        writeln!(stdout(), "{len:>12}{peer:>12}{two:>12.5}{pipe:>12.5}")?;
    }
    Ok(())
}

fn lexer(rules: &str, threads: usize) -> dual_dfa::Result<Lexer> {
    Lexer::builder().threads(threads).build_from_rules(rules)
}

/// The median seconds of each lexer. They take turns, so that a change of load hits all alike.
fn medians<const N: usize>(expected: Digest, lexers: [&dyn Fn() -> Digest; N]) -> [f64; N] {
    let time = |lexer: &dyn Fn() -> Digest| {
        let began = Instant::now();
        assert_eq!(lexer(), expected, "the lexers disagree");
        began.elapsed().as_secs_f64()
    };
    let rounds = [(); RUNS].map(|()| lexers.map(time));
    std::array::from_fn(|lexer| {
        let mut seconds = rounds.map(|round| round[lexer]);
        seconds.sort_by(f64::total_cmp);
        seconds[RUNS / 2]
    })
}
