//! Patterns, from the command line and from files.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, bail};
use dual_dfa::Language;
use dual_dfa::construct::{language::Expr, pattern, textbook};

use crate::messages;

/// The most that a pattern file may hold.
const FILE_LIMIT: u64 = 16 << 20;

/// How patterns are to be read.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    pub ignore_case: bool,
    pub fixed_strings: bool,
    pub textbook: bool,
}

impl Syntax {
    pub fn parse_argument(self, pattern: &OsStr) -> anyhow::Result<Language> {
        match pattern.to_str() {
            Some(text) => self.parse(text),
            None if self.fixed_strings && !self.ignore_case => {
                Ok(Language::literal(pattern.as_encoded_bytes()))
            }
            None => bail!(r"the pattern is not UTF-8: write other bytes as in (?-u:\xE9)"),
        }
    }

    /// The union of the file's lines, or its one pattern if it begins with `(?x)`.
    pub fn parse_file(self, path: &Path) -> anyhow::Result<Language> {
        let text = read_text(path).with_context(|| path.display().to_string())?;
        let lines = text.lines().zip(1_usize..).filter(|(line, _)| !line.trim().is_empty());
        let each = lines.map(|(line, number)| {
            self.parse(line).with_context(|| format!("{}:{number}", path.display()))
        });
        Ok(Language::union(each.collect::<anyhow::Result<Vec<Language>>>()?))
    }

    fn parse(self, text: &str) -> anyhow::Result<Language> {
        let hir = if self.fixed_strings {
            pattern::parse(&regex_syntax::escape(text), self.ignore_case)?
        } else if self.textbook {
            textbook::parse(text, self.ignore_case)?
        } else {
            pattern::parse(text, self.ignore_case)?
        };
        Ok(Language::from_expr(Expr::Pattern(hir)))
    }
}

fn read_text(path: &Path) -> anyhow::Result<String> {
    let file: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes: Vec<u8> = Vec::new();
    file.take(FILE_LIMIT + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > FILE_LIMIT {
        bail!("the file passes the pattern-file limit of {} MiB", FILE_LIMIT >> 20);
    }
    if bytes.is_empty() {
        messages::warning(format_args!("{} has no pattern, so it matches nothing", path.display()));
    }
    let decoded = dual_dfa::format::decode(&bytes)?;
    if let Some(warning) = decoded.warning {
        messages::warning(format_args!("{}: {warning}", path.display()));
    }
    Ok(decoded.text)
}
