//! `dual-dfa summarize`: the state map of one piece of an input.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use dual_dfa::input::{Decompress, Input, Source};
use dual_dfa::summary::{Summarizer, Summary};
use dual_dfa::{Mode, ScannerBuilder};

use crate::engine::EngineArgs;
use crate::input::{self, InputArgs, name};
use crate::language::{LanguageArgs, Named};
use crate::{Status, messages};

const NAME_IT_IN_FULL: &str =
    "name it in full, as `dual-dfa summarize --learn -p PRESET FILE` prints it";

/// Print the state map of one piece of an input, for `join`
///
/// The piece is read as by `scan --exact`: nothing is decoded, and no line end is dropped.
/// Standard input, a pipe or an archive must hold the bytes of --range and no others.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  dual-dfa summarize -p utf8 big.txt --range ..1000000 > a.json\n  \
                   dual-dfa summarize -p utf8 big.txt --range 1000000.. > b.json\n  \
                   dual-dfa join -p utf8 a.json b.json"
)]
pub struct Args {
    /// The pattern, unless an option names the language; then the file, or - for standard input
    #[arg(value_name = "PATTERN|FILE")]
    operands: Vec<OsString>,
    /// The piece's bytes, counted in the whole input; either end may be left out
    #[arg(long, value_name = "START..END", value_parser = parse_range)]
    range: Option<Bounds>,
    /// The whole input's length, when the file or pipe is only a part of it
    #[arg(long, value_name = "BYTES")]
    length: Option<u64>,
    /// Where the file begins in the whole input, when it is one of several parts
    #[arg(long, value_name = "BYTES", requires = "length")]
    offset: Option<u64>,
    /// Only print each preset in full, with what it learns from the input's first record
    #[arg(long, conflicts_with_all = ["range", "length"])]
    learn: bool,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Debug, Default)]
struct Bounds {
    start: Option<u64>,
    end: Option<u64>,
}

impl Bounds {
    /// With the missing ends taken from `all`.
    fn or(self, all: &Range<u64>) -> Range<u64> {
        self.start.unwrap_or(all.start)..self.end.unwrap_or(all.end)
    }
}

fn parse_range(text: &str) -> Result<Bounds> {
    let (start, end) = text.split_once("..").context("write it as START..END, such as 0..4096")?;
    let bound = |text: &str| {
        let number = (!text.is_empty()).then(|| text.parse::<u64>()).transpose();
        number.with_context(|| format!("{text:?} is not a number of bytes"))
    };
    let bounds = Bounds { start: bound(start)?, end: bound(end)? };
    ensure!(bounds.start <= bounds.end || bounds.end.is_none(), "it ends before it starts");
    Ok(bounds)
}

pub fn run(mut args: Args) -> Result<Status> {
    let named = args.language.resolve(&mut args.operands)?;
    ensure!(args.operands.len() <= 1, "summarize takes one file; run it once for each");
    let path = PathBuf::from(args.operands.pop().unwrap_or_else(|| "-".into()));
    let mut input = open_piece(&path, &args.input).with_context(|| name(&path))?;
    let line = if args.learn {
        ensure!(named.presets().next().is_some(), "--learn needs a preset");
        learnt(&named, head(&named, &mut input).with_context(|| name(&path))?)?.join("\n")
    } else {
        ensure!(
            matches!(args.engine.mode(), Mode::Auto | Mode::Speculative),
            "a state map is always speculative: leave out --mode"
        );
        let summarizer = summarizer(&named, args.engine.builder(named.size_limit))?;
        if args.holds_the_start(&path, &mut input).with_context(|| name(&path))? {
            if let Some(note) = input.note() {
                messages::warning(format_args!("{}: {note}", name(&path)));
            }
            if named.learns() {
                args.confirm_shape(&named, &summarizer, &mut input).with_context(|| name(&path))?;
            }
        }
        let began = Instant::now();
        let summary = args.summarize(&summarizer, &path, input).with_context(|| name(&path))?;
        if args.engine.stats {
            let Range { start, end } = summary.range();
            let (bytes, seconds) = (end - start, began.elapsed().as_secs_f64());
            let speed = bytes as f64 / seconds / 1e9;
            writeln!(io::stderr(), "state map: {bytes} bytes in {seconds:.3} s, {speed:.2} GB/s")?;
        }
        summary.to_string()
    };
    // One write, so that the lines of runs that append to one file are not mixed.
    io::stdout().write_all((line + "\n").as_bytes())?;
    Ok(Status::Yes)
}

impl Args {
    /// Whether what is read begins with the whole input's first byte.
    fn holds_the_start(&self, path: &Path, input: &mut Input) -> Result<bool> {
        input.peek(|first| !first.is_empty())?;
        let is_just_the_piece = path == Path::new("-") || input.source()?.is_none();
        let start = self.range.and_then(|range| range.start).filter(|_| is_just_the_piece);
        Ok(self.offset.or(start).unwrap_or(0) == 0)
    }

    /// Every piece takes a preset's open settings at their defaults, where `scan` would learn
    /// them. No verdict is joined without the first piece, so it makes sure that the two agree.
    fn confirm_shape(&self, named: &Named, assumed: &Summarizer, input: &mut Input) -> Result<()> {
        let head = head(named, input)?;
        if named.wants_more(head) && self.length.is_some_and(|all| all > head.len() as u64) {
            messages::warning(format_args!(
                "the piece is too short to confirm the preset's delimiter; {NAME_IT_IN_FULL}"
            ));
            return Ok(());
        }
        let scanner = self.engine.builder(named.size_limit).build(&named.for_input(head)?);
        if Summarizer::new(&scanner?)?.fingerprint() == assumed.fingerprint() {
            return Ok(());
        }
        ensure!(
            !named.has_schema(),
            "only the first piece can see how this table is written; give every piece the -p that \
             `dual-dfa summarize --learn -p csv FILE` prints, and a schema whose fields are in the \
             order of the columns"
        );
        let presets = learnt(named, head)?.join(" -p ");
        bail!("only the first piece can see that this is -p {presets}; name it so for every piece")
    }

    fn summarize(&self, summarizer: &Summarizer, path: &Path, mut input: Input) -> Result<Summary> {
        if path != Path::new("-") {
            if let Some(source) = input.source()? {
                return self.summarize_part(summarizer, source);
            }
            if input.peek(|first| !first.is_empty())?.is_empty() {
                return self.summarize_part(summarizer, Source::slice(&[]));
            }
        }
        self.summarize_pipe(summarizer, input)
    }

    fn summarize_part(&self, summarizer: &Summarizer, part: Source<'_>) -> Result<Summary> {
        let offset = self.offset.unwrap_or(0);
        let length = self.length.unwrap_or(part.len());
        let Some(end) = offset.checked_add(part.len()).filter(|&end| end <= length) else {
            bail!("its {} bytes from offset {offset} pass the --length of {length}", part.len());
        };
        let held = offset..end;
        let range = self.range.unwrap_or_default().or(&held);
        ensure!(
            held.start <= range.start && range.start <= range.end && range.end <= held.end,
            "the range {range:?} is not within {held:?}, which the file holds; if it is a later \
             part of the input, give its --offset and the whole --length"
        );
        let piece = part.part(range.start - offset..range.end - offset);
        Ok(summarizer.summarize_source(piece, range.start, length)?)
    }

    fn summarize_pipe(&self, summarizer: &Summarizer, pipe: impl Read) -> Result<Summary> {
        ensure!(
            self.offset.is_none(),
            "it can only be read in order, so give its place with --range, not --offset"
        );
        let Some(length) = self.length else {
            ensure!(
                self.range.is_none(),
                "it can only be read in order, so it must hold just the piece, and the whole input's \
                 --length is needed"
            );
            return Ok(summarizer.summarize_whole(pipe)?);
        };
        Ok(summarizer.summarize(pipe, self.range.unwrap_or_default().or(&(0..length)), length)?)
    }
}

/// A piece may begin with any bytes, so only its name can say that it is an archive.
pub(super) fn open_piece(path: &Path, args: &InputArgs) -> Result<Input<'static>> {
    let which = if args.no_decompress { Decompress::Never } else { Decompress::ByName };
    Ok(input::open(path, args)?.decompress(which))
}

/// Never lets a preset learn, for each piece would learn a shape of its own.
pub(super) fn summarizer(named: &Named, builder: ScannerBuilder) -> Result<Summarizer> {
    let language = match named.language() {
        Err(_) if named.learns() => bail!(
            "the preset learns from the first record, which only the first piece has; \
             {NAME_IT_IN_FULL}"
        ),
        language => language?,
    };
    Ok(Summarizer::new(&builder.build(&language)?)?)
}

/// As much of the input's start as the presets learn from.
fn head<'a>(named: &Named, input: &'a mut Input) -> dual_dfa::Result<&'a [u8]> {
    input.peek(|head| !named.wants_more(head))
}

/// Each preset, with no setting left open.
fn learnt(named: &Named, head: &[u8]) -> Result<Vec<String>> {
    named.presets().map(|preset| Ok(preset.learn(head)?.to_string())).collect()
}
