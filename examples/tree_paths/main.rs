//! Message paths in a parse tree: which nodes can send to which, when the labels on the way must
//! match a pattern?
//!
//! `cargo run --example tree_paths -- [TREE PATTERN]`

mod paths;
mod tree;

use std::error::Error;
use std::io::{Write, stdout};
use std::process::ExitCode;

use dual_dfa::Scanner;
use tree::Tree;

/// A program in which a name is declared (d) and used (u). A block (B) holds statements (S), and
/// a statement may be an `if` (I), which holds a block.
const TREE: &str = "B( S(d) S(u) S(I(B( S(d) S(u) ))) S(I(B( S(u) ))) )";
/// A declaration reaches the uses in its own block and in the blocks within it.
const PATTERN: &str = "dSB(SIB)*Su";

fn main() -> ExitCode {
    let args = std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned());
    let outcome = match &args.collect::<Vec<String>>()[..] {
        [] => run(TREE, PATTERN),
        [tree, pattern] => run(tree, pattern),
        _ => Err(format!("usage: tree_paths [TREE PATTERN], as in '{TREE}' '{PATTERN}'").into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(written: &str, pattern: &str) -> Result<(), Box<dyn Error>> {
    let (tree, scanner) = (Tree::parse(written)?, Scanner::from_pattern(pattern)?);
    let pairs = paths::by_joining(&tree, scanner.obverse()?, scanner.reverse()?);
    writeln!(
        stdout(),
        "tree     {written}\npattern  {pattern}\nNodes are numbered from 0, as written.\n"
    )?;
    writeln!(stdout(), "sender  receiver  path")?;
    for &(sender, receiver) in &pairs {
        writeln!(
            stdout(),
            "{sender:>6}  {receiver:>8}  {}",
            tree.path(sender, receiver).escape_ascii()
        )?;
    }
    if pairs != paths::by_walking(&tree, |path| scanner.accepts(path)) {
        return Err("walking the path of every pair gives other pairs".into());
    }
    writeln!(
        stdout(),
        "\nWalking all {} paths finds the same {}.",
        tree.labels.len().pow(2),
        pairs.len()
    )?;
    Ok(())
}
