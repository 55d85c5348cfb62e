//! `dual-dfa trace`.

use std::ffi::OsString;

use anyhow::bail;

use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{SheetArgs, automaton, print, with_advice};

/// Show both heads closing in on a word, and the join where they meet
///
/// The head runs the obverse (the ordinary DFA) from the left, and the tail runs the reverse DFA
/// from the right. The word is accepted when the head's state is a member of the tail's set. The
/// exit status is 0 when it is, and 1 when not.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  dual-dfa trace --textbook '01*+10*' 01111",
    override_usage = "dual-dfa trace [OPTIONS] [PATTERN] <WORD>"
)]
pub struct Args {
    /// The pattern, unless an option names the language, then the word; '' is the empty word
    #[arg(value_name = "WORD", allow_negative_numbers = true)]
    operands: Vec<OsString>,
    /// Let the heads meet after N symbols [default: in the middle]
    #[arg(long, value_name = "N")]
    cut: Option<usize>,
    /// Run the automaton file from the left instead, and show its set of states after each symbol
    #[arg(long, conflicts_with = "cut")]
    nfa: bool,
    #[command(flatten)]
    sheet: SheetArgs,
    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let named = args.language.resolve(&mut args.operands)?;
    let word = match &args.operands[..] {
        [word] => word.as_encoded_bytes(),
        [] => bail!("no word was given; the empty word is ''"),
        words => bail!("trace takes one word, but {} were given", words.len()),
    };
    let (mut sheet, automaton) = (args.sheet.sheet(), automaton(&named)?);
    let is_accepted = match args.nfa {
        true => sheet.add_nfa_trace(&automaton, word),
        false => sheet.add_trace(&automaton, word, args.cut),
    };
    let is_accepted = is_accepted.map_err(with_advice)?;
    print(sheet.text())?;
    Ok(Status::of(is_accepted))
}
