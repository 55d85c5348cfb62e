//! One file for each command.

pub mod compare;
pub mod completions;
pub mod convert;
pub mod filter;
pub mod grade;
pub mod infer;
pub mod join;
pub mod man;
pub mod minimize;
pub mod presets;
pub mod scan;
pub mod summarize;
pub mod table;
pub mod tokenize;
pub mod trace;
pub mod words;

use crate::Status;

/// Each command's help text is the comment on its `Args`.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Scan(scan::Args),
    Filter(filter::Args),
    Infer(infer::Args),
    Presets(presets::Args),
    Table(table::Args),
    Minimize(minimize::Args),
    Trace(trace::Args),
    Convert(convert::Args),
    Compare(compare::Args),
    Words(words::Args),
    Grade(grade::Args),
    Tokenize(tokenize::Args),
    Summarize(summarize::Args),
    Join(join::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Scan(args) => scan::run(args),
            Command::Filter(args) => filter::run(args),
            Command::Infer(args) => infer::run(args),
            Command::Presets(args) => presets::run(args),
            Command::Table(args) => table::run(args),
            Command::Minimize(args) => minimize::run(args),
            Command::Trace(args) => trace::run(args),
            Command::Convert(args) => convert::run(args),
            Command::Compare(args) => compare::run(args),
            Command::Words(args) => words::run(args),
            Command::Grade(args) => grade::run(args),
            Command::Tokenize(args) => tokenize::run(args),
            Command::Summarize(args) => summarize::run(args),
            Command::Join(args) => join::run(args),
            Command::Completions(args) => completions::run(args),
            Command::Man(args) => man::run(args),
        }
    }
}
