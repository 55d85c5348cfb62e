//! `dual-dfa compare`.

use std::ffi::OsString;

use anyhow::bail;
use dual_dfa::workbench::{Grader, Relation};

use crate::Status;
use crate::language::LanguageArgs;
use crate::workbench::{print, with_advice};

/// Say how two languages are related, with a shortest word for each difference
///
/// The first is equal to the second, a subset of it, a superset, or neither. Give each as a
/// pattern or with -e, -f, -a, -g or -p; modifiers apply to both. The exit status is 0 when they
/// are equal, and 1 when not.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa compare '(ab)*a' 'a(ba)*'\n  \
    dual-dfa compare --textbook '01*+10*' -a answer.jff")]
pub struct Args {
    // This comes first because it must see where the operands stand before clap takes them out.
    #[command(flatten)]
    language: LanguageArgs,
    /// The languages that no option names
    #[arg(value_name = "PATTERN", help_heading = None)]
    operands: Vec<OsString>,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let languages = args.language.resolve_each(args.operands)?;
    let [(first_name, first), (second_name, second)] = &languages[..] else {
        bail!("compare takes two languages, not {}", languages.len());
    };
    let grader = Grader::within(&second.language()?, second.size_limit).map_err(with_advice)?;
    let comparison = grader.grade(&first.language()?).map_err(with_advice)?;
    print(&comparison.describe([first_name, second_name]))?;
    Ok(Status::of(comparison.relation() == Relation::Equal))
}
