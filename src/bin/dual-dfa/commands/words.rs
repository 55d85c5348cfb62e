//! `dual-dfa words`.

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use anyhow::Context;
use dual_dfa::workbench::{Automaton, Count};

use crate::language::LanguageArgs;
use crate::workbench::{AlphabetArgs, only_language, with_advice};
use crate::{Status, messages};

/// How far an infinite language is listed, and counted, when no option says.
const USUAL_WORDS: usize = 100;
const USUAL_MAX_LENGTH: usize = 20;

/// List the words of a language, or count them
///
/// The words come one a line, the shortest first and then in character order. The empty word is an
/// empty line. Without -n or --max-length, a finite language is listed whole; an infinite one stops
/// after 100 words, or with --count after length 20.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa words --textbook '(0+1)*11' -n 5\n  \
    dual-dfa words -a answer.jff --count --max-length 8")]
pub struct Args {
    /// The language, unless an option names it
    #[arg(value_name = "PATTERN")]
    operand: Option<OsString>,
    /// Print at most N lines
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<usize>,
    /// Stop after the words of N characters
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Take the words over the alphabet that are not in the language
    #[arg(long)]
    rejected: bool,
    /// Print each length, a tab, and the exact number of words of that length
    #[arg(short = 'c', long)]
    count: bool,
    /// End each word with NUL, and escape nothing in it
    #[arg(short = 'z', long, conflicts_with = "count")]
    null: bool,
    #[command(flatten)]
    alphabet: AlphabetArgs,
    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let named = only_language(&args.language, args.operand.take())?;
    let mut automaton = args.alphabet.automaton(&named)?;
    if args.rejected {
        automaton = automaton.complement().map_err(with_advice)?;
    }
    let words = automaton.words().map_err(with_advice)?;
    let is_cut = args.limit.is_none() && args.max_length.is_none() && !words.is_finite();
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if args.count {
        args.max_length = args.max_length.or(is_cut.then_some(USUAL_MAX_LENGTH));
        write_counts(&mut out, &automaton, &args)?
    } else {
        let limit = args.limit.unwrap_or(if is_cut { USUAL_WORDS } else { usize::MAX });
        let words = words.up_to(args.max_length.unwrap_or(usize::MAX)).take(limit);
        write_words(&mut out, words, args.null)
    };
    written.and_then(|()| out.flush()).context("cannot write to standard output")?;
    if is_cut {
        messages::warning("there are infinitely many words; -n or --max-length says how far to go");
    }
    Ok(Status::Yes)
}

fn write_counts(
    out: &mut impl Write,
    automaton: &Automaton,
    args: &Args,
) -> anyhow::Result<io::Result<()>> {
    // Each length that was asked for has its line, even past the longest word.
    let zeros = std::iter::repeat(Count::default()).take_while(|_| args.max_length.is_some());
    let counts = automaton.counts().map_err(with_advice)?.chain(zeros);
    let lines = (0..=args.max_length.unwrap_or(usize::MAX)).zip(counts);
    let mut lines = lines.take(args.limit.unwrap_or(usize::MAX));
    Ok(lines.try_for_each(|(length, count)| writeln!(out, "{length}\t{count}")))
}

fn write_words(
    out: &mut impl Write,
    words: impl Iterator<Item = Vec<u8>>,
    is_raw: bool,
) -> io::Result<()> {
    let mut has_warned = false;
    for word in words {
        if is_raw || str::from_utf8(&word).is_ok_and(|word| !word.contains(char::is_control)) {
            out.write_all(&word)?;
        } else {
            if !std::mem::replace(&mut has_warned, true) {
                messages::warning(
                    "words with control characters or stray bytes are shown with escapes; -z \
                     prints them as they are, and --alphabet leaves them out",
                );
            }
            write_escaped(out, &word)?;
        }
        out.write_all(if is_raw { b"\0" } else { b"\n" })?;
    }
    Ok(())
}

fn write_escaped(out: &mut impl Write, word: &[u8]) -> io::Result<()> {
    for chunk in word.utf8_chunks() {
        for c in chunk.valid().chars() {
            match u8::try_from(c) {
                Ok(byte @ (..0x20 | b'\\' | 0x7F)) => write!(out, "{}", byte.escape_ascii())?,
                _ if c.is_control() => write!(out, "{}", c.escape_unicode())?,
                _ => write!(out, "{c}")?,
            }
        }
        write!(out, "{}", chunk.invalid().escape_ascii())?;
    }
    Ok(())
}
