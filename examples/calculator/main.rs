//! Feeds the lexer's tokens to an ordinary parser.
//!
//! `cargo run --example calculator -- '2 * (3 + 4) ** 2'`

mod parser;

use std::io::{Write, stdout};
use std::process::ExitCode;

fn main() -> ExitCode {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let words: Vec<String> = words.collect();
    let sum = if words.is_empty() { "2 * (3 + 4) ** 2".to_owned() } else { words.join(" ") };
    match parser::evaluate(&sum) {
        Ok(value) => {
            writeln!(stdout(), "{sum} = {value}").map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
