//! `dual-dfa minimize`.

use std::ffi::OsString;

use anyhow::anyhow;
use dual_dfa::workbench::{Automaton, Relation, Sheet};

use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{
    AlphabetArgs, OutputArgs, SheetArgs, is_over_size_limit, only_language, print, with_advice,
};

/// 01*+10*, spelled so that it means the same with and without `--textbook`.
const EXAMPLE_PATTERN: &str = "01*|10*";

/// A DFA for it with two states too many.
const EXAMPLE_DFA: &str = "
        0  1
  -> A  B  C
   * B  -  D
   * C  E  -
   * D  -  D
   * E  E  -";

const INTRODUCTION: &str = "\
The language is 01*+10*: a 0 and then any 1s, or a 1 and then any 0s.
M is a DFA for it with more states than it needs.";

const WHAT_NEXT: &str = "\
Try next:
  dual-dfa minimize -a FILE                    the same steps for your own automaton
  dual-dfa minimize -a FILE -o small.jff       only the result, as a file
  dual-dfa trace --textbook '01*+10*' 0111     both DFAs at work on a word";

/// Minimize a DFA by reversing it twice, step by step
///
/// Shows the obverse (the ordinary DFA), its reverse with the sets numbered, the reverse of that,
/// and which states were merged, then checks the result against partition refinement. With no
/// language it explains the steps on a DFA for 01*+10*. With --to or -o it writes only the minimal
/// DFA, found by partition refinement, which is quick at any size.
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
    /// Keep the dead state, as a state
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    alphabet: AlphabetArgs,
    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let is_example = !args.language.is_given() && args.operand.is_none();
    let operand = args.operand.or(is_example.then(|| EXAMPLE_PATTERN.into()));
    let named = only_language(&args.output.language(&args.language), operand)?;
    let automaton = args.alphabet.automaton(&named)?;
    if args.output.is_given() {
        let format = args.output.format(args.language.textbook())?;
        let complete = |dfa: Automaton| if args.complete { dfa.completed() } else { Ok(dfa) };
        args.output
            .write(&automaton.minimized().and_then(complete).map_err(with_advice)?, format)?;
        return Ok(Status::Yes);
    }
    let mut sheet = args.sheet.sheet().complete(args.complete);
    let example = is_example.then(|| Automaton::read(EXAMPLE_DFA)).transpose()?;
    match example {
        // An option such as --not can make another language of the example.
        Some(example) if example.compare(&automaton)?.relation() == Relation::Equal => {
            sheet = sheet.explained(true);
            sheet.add_remarks(INTRODUCTION);
            add_steps(&mut sheet, &args.alphabet.apply(example)?)?;
            sheet.add_remarks(WHAT_NEXT);
        }
        _ => add_steps(&mut sheet, &automaton)?,
    }
    print(sheet.text())?;
    Ok(Status::Yes)
}

fn add_steps(sheet: &mut Sheet, automaton: &Automaton) -> anyhow::Result<()> {
    sheet.add_double_reversal(automaton).map_err(|error| {
        if !is_over_size_limit(&error) || automaton.obverse().is_err() {
            return with_advice(error);
        }
        anyhow!(
            "{error}; add `--to table` to minimize by partition refinement, which needs no \
             reverse, or raise the limit with --size-limit"
        )
    })
}
