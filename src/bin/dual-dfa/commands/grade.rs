//! `dual-dfa grade`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};
use dual_dfa::workbench::{Comparison, Grader, ReadOptions, Relation};
use serde_json::json;
use walkdir::WalkDir;

use crate::language::{AutomatonFileArgs, LanguageArgs};
use crate::workbench::{print, with_advice};
use crate::{Status, messages};

/// Compare many automaton files with one language
///
/// Each file gets a row: how its language is related to the key, a shortest word that it lacks,
/// and one that it has too many. A file that cannot be read gets the relation `error`, and the
/// others are still graded. Options such as --labels apply to every file. The exit status is 0 when
/// all are equal to the key, and 1 when not.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  dual-dfa grade --textbook '(0+1)*11' submissions/\n  \
        dual-dfa grade -a key.jff submissions/ --format csv > marks.csv",
    override_usage = "dual-dfa grade [OPTIONS] [PATTERN] <PATH>..."
)]
pub struct Args {
    /// The pattern, unless an option names the language, then automaton files or folders of them
    #[arg(value_name = "PATH")]
    operands: Vec<OsString>,
    /// Print one JSON object for each file
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the rows
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    language: LanguageArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let named = args.language.with_other_automata().resolve(&mut args.operands)?;
    ensure!(!args.operands.is_empty(), "no file or folder to grade follows the language");
    let grader = Grader::within(&named.language()?, named.size_limit).map_err(with_advice)?;
    let options = args.language.automaton_file().options()?;
    let mut files: Vec<(PathBuf, anyhow::Result<()>)> = Vec::new();
    for operand in &args.operands {
        let before = files.len();
        files.extend(files_in(Path::new(operand)));
        ensure!(files.len() > before, "the folder {} holds no file", operand.display());
    }

    let format = if args.json { Format::Json } else { args.format };
    let width =
        files.iter().map(|(path, _)| shown(path).chars().count()).max().unwrap_or(0).min(60);
    if format == Format::Csv {
        print("path,relation,missing,extra,note\n")?;
    }
    let (count, mut equal, mut errors) = (files.len(), 0, 0);
    for (path, found) in files {
        let row = Row::new(path, found, &grader, &options);
        equal += usize::from(row.outcome.as_ref().is_ok_and(|c| c.relation() == Relation::Equal));
        errors += usize::from(row.outcome.is_err());
        print(&match format {
            Format::Text => row.text(width),
            Format::Csv => row.csv(),
            Format::Json => row.json(),
        })?;
    }
    if format == Format::Text {
        let errors = if errors > 0 { format!(", {errors} not graded") } else { String::new() };
        print(&format!("{equal} of {count} equal{errors}\n"))?;
    }
    Ok(Status::of(equal == count))
}

/// The path itself, or the files under it in the order of their names, but for hidden ones.
fn files_in(path: &Path) -> Vec<(PathBuf, anyhow::Result<()>)> {
    if !path.is_dir() {
        return vec![(path.to_owned(), Ok(()))];
    }
    let is_shown = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().as_encoded_bytes();
        // An archive made on a Mac has a folder of shadows of its files.
        entry.depth() == 0 || !name.starts_with(b".") && name != b"__MACOSX"
    };
    let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
    let files = walk.into_iter().filter_entry(is_shown).filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_dir() => None,
        Ok(entry) if entry.file_type().is_file() => Some((entry.into_path(), Ok(()))),
        Ok(entry) => Some((entry.into_path(), Err(anyhow!("this is not a regular file")))),
        Err(error) => Some((error.path().unwrap_or(path).to_owned(), Err(error.into()))),
    });
    files.collect()
}

struct Row {
    path: PathBuf,
    outcome: Result<Comparison, String>,
    warnings: Vec<String>,
}

impl Row {
    fn new(path: PathBuf, found: anyhow::Result<()>, key: &Grader, options: &ReadOptions) -> Row {
        let mut warnings: Vec<String> = Vec::new();
        let outcome =
            found.and_then(|()| AutomatonFileArgs::read(&path, options)).and_then(|automaton| {
                warnings = automaton.warnings().to_vec();
                key.grade(&automaton.language()).map_err(with_advice)
            });
        // The row names the file, so the cause is enough.
        Row { path, outcome: outcome.map_err(|error| error.root_cause().to_string()), warnings }
    }

    fn relation(&self) -> String {
        self.outcome.as_ref().map_or("error".to_owned(), |found| found.relation().to_string())
    }

    /// A word of the key that the file lacks, and one that it has too many.
    fn words(&self) -> [Option<String>; 2] {
        let Ok(found) = &self.outcome else { return [None, None] };
        [found.only_in_second(), found.only_in_first()].map(|word| word.map(text_of))
    }

    fn text(&self, width: usize) -> String {
        let words =
            ["missing", "extra"].into_iter().zip(self.words()).filter_map(|(what, word)| {
                let word = word?;
                Some(if word.is_empty() {
                    format!("{what} ε")
                } else {
                    format!("{what} {word:?}")
                })
            });
        let details = Vec::from_iter(words.chain(self.outcome.as_ref().err().map(|e| one_line(e))));
        let (path, relation) = (shown(&self.path), self.relation());
        let line = format!("{path:width$}  {relation:8}  {}", details.join(", "));
        let warnings =
            self.warnings.iter().map(|warning| format!("  note: {}\n", one_line(warning)));
        format!("{}\n{}", line.trim_end(), String::from_iter(warnings))
    }

    fn csv(&self) -> String {
        let word = |word: Option<String>| match word {
            Some(word) if word.is_empty() => "ε".to_owned(),
            word => word.unwrap_or_default(),
        };
        let [missing, extra] = self.words().map(word);
        let notes = self.outcome.as_ref().err().into_iter().chain(&self.warnings);
        let note = Vec::from_iter(notes.map(String::as_str)).join(". ");
        let cells = [shown(&self.path), self.relation(), missing, extra, note];
        cells.map(|cell| csv_cell(&one_line(&cell))).join(",") + "\n"
    }

    fn json(&self) -> String {
        let ([missing, extra], path) = (self.words(), self.path.to_string_lossy());
        let mut object =
            json!({"path": path, "relation": self.relation(), "missing": missing, "extra": extra});
        if let Err(message) = &self.outcome {
            object["error"] = json!(message);
        }
        if !self.warnings.is_empty() {
            object["warnings"] = json!(self.warnings);
        }
        messages::json_line(&object)
    }
}

/// Bytes that are not UTF-8 are written as `\xff`.
fn text_of(word: &[u8]) -> String {
    word.utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
        .collect()
}

fn shown(path: &Path) -> String {
    one_line(&text_of(path.as_os_str().as_encoded_bytes()))
}

/// With escapes for the characters that would end the line, or reorder it, or act on a terminal.
fn one_line(text: &str) -> String {
    let is_safe = |c: char| {
        !c.is_control() && !matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.chars()
        .map(|c| if is_safe(c) { c.into() } else { c.escape_default().to_string() })
        .collect()
}

/// An apostrophe keeps a spreadsheet from computing the cell.
fn csv_cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    match text.contains(['"', ',', ';']) || text.trim() != text {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}
