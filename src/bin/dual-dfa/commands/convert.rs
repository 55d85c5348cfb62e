//! `dual-dfa convert`.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use clap::ValueEnum;
use dual_dfa::automaton::Machine;
use dual_dfa::construct::obverse::file_machine;
use dual_dfa::format::diagram::{self, Panel};
use dual_dfa::format::grid::Style;
use dual_dfa::format::{self, Target};

use crate::language::LanguageArgs;
use crate::workbench::{obverse, only_language, print, with_advice};
use crate::{Status, messages};

/// Write a language's automaton as a file, a diagram or a program
///
/// An automaton file is written as it is, with its own state names, so an NFA stays an NFA. Any
/// other language is written as its minimal DFA. The dead state is left out.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa convert '(0011)*' -o blocks.jff")]
pub struct Args {
    /// The pattern, unless an option names the language
    #[arg(value_name = "PATTERN")]
    operand: Option<OsString>,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the reverse DFA, whose states are sets of obverse states
    #[arg(long)]
    reverse: bool,

    /// Draw the obverse and the reverse DFA side by side (svg only)
    #[arg(long, conflicts_with = "reverse")]
    both: bool,

    #[command(flatten)]
    language: LanguageArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let target = args.output.target()?;
    ensure!(!args.both || target == Target::Svg, "`--both` draws a picture; give `--to svg`");
    let named = only_language(&args.language, args.operand)?;
    let size_limit = named.size_limit;
    if let Some(machine) = file_machine(&named.language()?).filter(|_| !args.reverse && !args.both)
    {
        args.output.write(machine, size_limit)?;
        return Ok(Status::Yes);
    }
    let obverse = obverse(&named)?.named;
    let reverse = || anyhow::Ok(obverse.reversed(size_limit).map_err(with_advice)?.to_machine());
    if args.both {
        args.output.emit(&diagram::svg(&[
            Panel { title: Some("Obverse"), machine: &obverse.to_machine() },
            Panel { title: Some("Reverse"), machine: &reverse()? },
        ])?)?;
    } else {
        let machine = if args.reverse { reverse()? } else { obverse.to_machine() };
        args.output.write(&machine, size_limit)?;
    }
    Ok(Status::Yes)
}

/// Where an automaton is written, and in which format.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct OutputArgs {
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,

    /// Write to FILE, whose extension gives the format unless --to does
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Each format's name, or one of its aliases, is also its extension.
#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// AT&T text, for OpenFst, foma and HFST
    Att,
    /// Graphviz
    #[value(alias = "gv")]
    Dot,
    /// JFLAP
    #[value(alias = "jflap")]
    Jff,
    /// The arguments of automata-lib's DFA or NFA
    Json,
    /// A transition table as aligned text
    #[value(aliases = ["text", "txt"])]
    Table,
    /// A transition table in Markdown
    #[value(alias = "md")]
    Markdown,
    /// A transition table for a spreadsheet
    Csv,
    /// A transition table as a LaTeX tabular
    #[value(alias = "tex")]
    Latex,
    /// A state diagram
    Svg,
    /// A standalone matcher in C
    C,
    /// A standalone matcher in Rust
    #[value(alias = "rs")]
    Rust,
}

impl OutputArgs {
    pub fn is_given(&self) -> bool {
        self.to.is_some() || self.output.is_some()
    }

    /// `size_limit` bounds the DFA over bytes that a matcher needs.
    pub fn write(&self, machine: &Machine, size_limit: usize) -> anyhow::Result<()> {
        let target = self.target()?;
        let written = format::write(machine, target, size_limit).map_err(|error| match target {
            Target::C | Target::Rust => with_advice(error),
            _ => error.into(),
        })?;
        written.warning.into_iter().for_each(messages::warning);
        self.emit(&written.text)
    }

    fn target(&self) -> anyhow::Result<Target> {
        let extension = self.output.as_deref().and_then(Path::extension);
        let inferred = extension.and_then(|name| Format::from_str(name.to_str()?, true).ok());
        let Some(format) = self.to.or(inferred) else {
            let values = Format::value_variants().iter().filter_map(Format::to_possible_value);
            let names: Vec<String> = values.map(|value| value.get_name().to_owned()).collect();
            let cause = match &self.output {
                Some(path) => format!("the name {} tells no format", path.display()),
                None => "no format was given".to_owned(),
            };
            bail!("{cause}; give `--to` with one of {}", names.join(", "));
        };
        Ok(match format {
            Format::Att => Target::Att,
            Format::Dot => Target::Dot,
            Format::Jff => Target::Jflap,
            Format::Json => Target::Json,
            Format::Table => Target::Table(Style::Text),
            Format::Markdown => Target::Table(Style::Markdown),
            Format::Csv => Target::Table(Style::Csv),
            Format::Latex => Target::Table(Style::Latex),
            Format::Svg => Target::Svg,
            Format::C => Target::C,
            Format::Rust => Target::Rust,
        })
    }

    fn emit(&self, text: &str) -> anyhow::Result<()> {
        match self.output.as_deref().filter(|&path| path != Path::new("-")) {
            Some(path) => replace_file(path, text.as_bytes())
                .with_context(|| format!("cannot write {}", path.display())),
            None => print(text),
        }
    }
}

/// Writes a file beside `path` and renames it, so that `path` is never half written.
fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    let is_stream = streams.iter().any(|stream| path.starts_with(stream));
    // Opening what is there asks for permission to write it, and changes nothing.
    let old = match File::options().append(true).open(path) {
        Ok(mut file) if is_stream || !file.metadata()?.is_file() => {
            return file.write_all(contents);
        }
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    // A symbolic link stays one, and its target is replaced.
    let path = if old.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let folder = path.parent().unwrap_or(&path);
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(permissions) = old {
        new.as_file().set_permissions(permissions)?;
    }
    new.as_file_mut().write_all(contents)?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}
