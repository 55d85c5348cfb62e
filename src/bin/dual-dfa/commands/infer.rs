//! `infer`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use dual_dfa::infer::Inferrer;
use dual_dfa::input::Encoding;
use dual_dfa::preset::Preset;

use crate::input::{self, InputArgs};
use crate::{Status, messages};

/// Print a Table Schema under which a CSV or TSV file is accepted
///
/// It reads every value, and finds each column's narrowest type, the format of its dates and
/// numbers, the missing values, the required columns and short enumerations.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa infer export.csv > export.schema.json")]
pub struct Args {
    /// The table; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Its dialect, such as tsv or csv:skip=1
    #[arg(short, long, value_name = "SPEC", default_value = "csv")]
    preset: Preset,
    /// Decode it from NAME, such as utf-16le or windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// Use N threads; 0 means one for each core
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let mut inferrer = Inferrer::new().preset(args.preset).threads(args.threads);
    if let Some(encoding) = args.encoding {
        inferrer = inferrer.encoding(encoding);
    }
    let infer = || anyhow::Ok(inferrer.infer(input::open(&args.file, &InputArgs::default())?)?);
    let name = input::name(&args.file);
    let inference = infer().with_context(|| name.clone())?;
    writeln!(io::stdout(), "{}", inference.schema().to_json().trim_end())?;
    for note in inference.notes() {
        messages::warning(format_args!("{name}: {note}"));
    }
    Ok(Status::Yes)
}
