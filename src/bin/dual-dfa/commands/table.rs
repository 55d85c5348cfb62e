//! `dual-dfa table`.

use std::ffi::OsString;

use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{AlphabetArgs, SheetArgs, only_language, print, with_advice};

/// Print the transition tables of a language's DFA (the obverse) and of its reverse
///
/// The obverse is the ordinary DFA, which reads a word from the left; the reverse reads it from the
/// right. `->` marks the start state, `*` a final state, and X is the dead state. Each state of
/// the reverse is a set of obverse states. A DFA file keeps its own states, an NFA file shows its
/// subset construction, and any other language has its minimal DFA. The output reads back with -a.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa table --textbook '01*+10*'")]
#[command(mut_arg("format", |format| format.alias("to")))]
pub struct Args {
    /// The language, unless an option names it
    #[arg(value_name = "PATTERN")]
    operand: Option<OsString>,
    #[command(flatten)]
    sheet: SheetArgs,
    /// Keep the dead state, as a state
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    alphabet: AlphabetArgs,
    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let named = only_language(&args.language, args.operand)?;
    let mut sheet = args.sheet.sheet().complete(args.complete);
    let outcome = sheet.add_tables(&args.alphabet.automaton(&named)?);
    print(sheet.text())?;
    outcome.map_err(with_advice)?;
    Ok(Status::Yes)
}
