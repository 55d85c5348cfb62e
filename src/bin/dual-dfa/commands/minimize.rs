//! `dual-dfa minimize`.

use std::ffi::OsString;

use anyhow::anyhow;
use dual_dfa::ErrorKind;

use super::convert::OutputArgs;
use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{SheetArgs, obverse, only_language, print};

/// 01*+10*, spelled so that it means the same with and without `--textbook`.
const WORKED_EXAMPLE: &str = "01*|10*";

/// Minimize a DFA by reversing it twice, step by step
///
/// Shows the DFA, its reverse with the sets numbered, the reverse of that, and which states were
/// merged, then checks the result against partition refinement. With no language it runs the
/// worked example, 01*+10*. With --to or -o it writes only the minimal DFA, found by partition
/// refinement, which is quick at any size.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  dual-dfa minimize\n  dual-dfa minimize -a big.jff -o small.jff"
)]
#[command(mut_arg("format", |format| format.conflicts_with_all(["to", "output"])))]
pub struct Args {
    /// The language, unless an option names it
    #[arg(value_name = "PATTERN")]
    operand: Option<OsString>,
    #[command(flatten)]
    sheet: SheetArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let example = (!args.language.is_given()).then(|| WORKED_EXAMPLE.into());
    let named = only_language(&args.language, args.operand.or(example))?;
    let obverse = obverse(&named)?;
    if args.output.is_given() {
        let minimal = obverse.named.minimized().with_shared_columns();
        // The numbers of an NFA's subsets are ours, so they may as well have no gaps.
        let minimal = if obverse.subsets.is_some() { minimal.renumbered("S") } else { minimal };
        args.output.write(&minimal.to_machine(), named.size_limit)?;
        return Ok(Status::Yes);
    }
    let mut sheet = args.sheet.sheet(&named);
    sheet.add_double_reversal(&obverse).map_err(|error| match error.kind() {
        ErrorKind::Limit => anyhow!(
            "{error}; add `--to table` to minimize by partition refinement, which needs no \
             reverse, or raise the limit with --size-limit"
        ),
        _ => error.into(),
    })?;
    print(sheet.text())?;
    Ok(Status::Yes)
}
