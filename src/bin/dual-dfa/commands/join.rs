//! `dual-dfa join`: the verdict from the summaries of all pieces.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use dual_dfa::input::{Input, Source};
use dual_dfa::summary::{Joined, Summary};
use dual_dfa::{ErrorKind, Scanner};
use serde_json::json;

use super::summarize::{open_piece, summarizer};
use crate::Status;
use crate::input::{self, InputArgs, name};
use crate::language::LanguageArgs;

/// Give the verdict on an input from the summaries of its pieces
///
/// The summaries may come in any order, and twice. The verdict is that of `scan --exact` on the
/// whole. A rejection names the piece to look in; with --input or --piece, that piece is scanned
/// again for the exact offset.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa join -p utf8 a.json b.json --input big.txt")]
pub struct Args {
    /// The pattern, unless an option names the language; then files of summaries, one a line
    #[arg(value_name = "PATTERN|SUMMARY")]
    operands: Vec<OsString>,
    /// Find the first error's offset in FILE, which is the whole input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Find it in FILE (- for standard input), which is only the piece to look in
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    piece: Option<PathBuf>,
    /// Print the verdict as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    reading: InputArgs,
}

pub fn run(mut args: Args) -> Result<Status> {
    let named = args.language.resolve(&mut args.operands)?;
    let summarizer = summarizer(&named, Scanner::builder().size_limit(named.size_limit))?;
    let paths = input::paths(args.operands);
    let again = args.input.as_ref().or(args.piece.as_ref());
    let open = |path: &Path| open_piece(path, &args.reading).with_context(|| name(path));
    ensure!(
        !again.is_some_and(|path| path == Path::new("-") && paths.contains(path)),
        "standard input cannot hold both the summaries and the bytes"
    );

    let mut summaries: Vec<Summary> = Vec::new();
    for path in &paths {
        let file = input::open(path, &args.reading).with_context(|| name(path))?;
        summaries.extend(summarizer.read(file).map_err(|error| match error.kind() {
            ErrorKind::Io | ErrorKind::Unsupported => anyhow!("{}: {error}", name(path)),
            _ => anyhow!("{}, {error}", name(path)),
        })?);
    }
    let joined = summarizer.join(&summaries)?;
    let offset = match (&args.input, &args.piece) {
        (Some(path), _) => locate_in_whole(&joined, open(path)?).with_context(|| name(path))?,
        (_, Some(path)) => joined.locate(open(path)?).with_context(|| name(path))?,
        _ => joined.stops_early().then_some(joined.bytes()),
    };
    let line = if args.json { as_json(&joined, offset) } else { as_text(&joined, offset) };
    match writeln!(io::stdout(), "{line}") {
        // A rejection stays one, whether or not anybody reads about it.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Status::of(joined.is_accepted())),
    }
}

fn locate_in_whole(joined: &Joined, mut whole: Input<'_>) -> Result<Option<u64>> {
    let piece = joined.piece().unwrap_or_default();
    let Some(source) = whole.source()? else {
        io::copy(&mut whole.by_ref().take(piece.start), &mut io::sink())?;
        return Ok(joined.locate(whole.take(piece.end - piece.start))?);
    };
    let (found, wanted) = (source.len(), joined.bytes());
    ensure!(found == wanted, "it has {found} bytes, but the summaries are of {wanted}");
    Ok(joined.locate(SourceReader(source.part(piece)))?)
}

/// Reads what is left of a source.
struct SourceReader<'a>(Source<'a>);

impl Read for SourceReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.len().min(buffer.len() as u64);
        let copied = self.0.read(0..count, &mut Vec::new())?.read(buffer)?;
        self.0 = self.0.part(count..self.0.len());
        Ok(copied)
    }
}

fn as_json(joined: &Joined, offset: Option<u64>) -> String {
    let error = joined
        .piece()
        .map(|piece| json!({"offset": offset, "piece": {"start": piece.start, "end": piece.end}}));
    json!({"accepted": joined.is_accepted(), "bytes": joined.bytes(), "error": error}).to_string()
}

fn as_text(joined: &Joined, offset: Option<u64>) -> String {
    match (joined.piece(), offset) {
        (None, _) => "accepted".to_owned(),
        (Some(piece), None) => format!("rejected: the first error is in the piece {piece:?}"),
        (Some(piece), Some(offset)) => {
            let fault = if joined.stops_early() {
                "the input stops too early,"
            } else {
                "the first error is"
            };
            format!("rejected: {fault} at offset {offset}, in the piece {piece:?}")
        }
    }
}
