//! `dual-dfa convert`.

use std::ffi::OsString;

use anyhow::ensure;
use dual_dfa::workbench::{Automaton, FileFormat, draw_side_by_side};

use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{AlphabetArgs, OutputArgs, only_language, with_advice};

/// Write a language's automaton as a file, a diagram, a pattern or a program
///
/// An automaton file is written as it is, with its own state names, so an NFA stays an NFA. Any
/// other language is written as its minimal DFA. The dead state is left out, unless --complete
/// keeps it.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa convert '(0011)*' -o blocks.jff\n  \
    dual-dfa convert -a answer.jff --to regex --textbook")]
pub struct Args {
    /// The pattern, unless an option names the language
    #[arg(value_name = "PATTERN")]
    operand: Option<OsString>,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the subset construction of an NFA file, not minimized
    #[arg(long)]
    dfa: bool,

    /// Write the reverse DFA, which reads a word from its end; its states are sets of states
    #[arg(long)]
    reverse: bool,

    /// Draw the obverse (the ordinary DFA) and the reverse DFA side by side (svg only)
    #[arg(long, conflicts_with = "reverse")]
    both: bool,

    /// Write a DFA that keeps the dead state, as a state
    #[arg(long)]
    complete: bool,

    #[command(flatten)]
    alphabet: AlphabetArgs,

    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let format = args.output.format(args.language.textbook())?;
    ensure!(!args.both || format == FileFormat::Svg, "`--both` draws a picture; give `--to svg`");
    let named = only_language(&args.output.language(&args.language), args.operand)?;
    let automaton = args.alphabet.automaton(&named)?;
    let finished = |made: dual_dfa::Result<Automaton>| {
        let complete = |made: Automaton| if args.complete { made.completed() } else { Ok(made) };
        made.and_then(complete).map_err(with_advice)
    };
    if args.both {
        let (obverse, reverse) = (finished(automaton.obverse())?, finished(automaton.reversed())?);
        args.output.emit(&draw_side_by_side(&[("Obverse", &obverse), ("Reverse", &reverse)])?)?;
        return Ok(Status::Yes);
    }
    let made = match (args.reverse, args.dfa) {
        (true, _) => automaton.reversed(),
        (_, true) => automaton.determinized(),
        _ => Ok(automaton),
    };
    args.output.write(&finished(made)?, format)?;
    Ok(Status::Yes)
}
