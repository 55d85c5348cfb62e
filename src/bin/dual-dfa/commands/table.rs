//! `dual-dfa table`.

use std::ffi::OsString;

use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{SheetArgs, obverse, only_language, print, with_advice};

/// Print the obverse and the reverse transition table
///
/// `->` marks the start state, `*` a final state, and X is the dead state. Each state of the
/// reverse is a set of obverse states. A DFA file keeps its own states, an NFA file shows its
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
    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let named = only_language(&args.language, args.operand)?;
    let mut sheet = args.sheet.sheet(&named);
    let outcome = sheet.add_tables(&obverse(&named)?);
    print(sheet.text())?;
    outcome.map_err(with_advice)?;
    Ok(Status::Yes)
}
