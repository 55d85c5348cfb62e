//! Why no line was selected.
//!
//! People bring habits from grep. Each likely slip is mended in turn, and the start of the input is
//! searched again. A hint is given only if that finds a line.

use std::io::Read;
use std::path::PathBuf;

use dual_dfa::input::Input;
use dual_dfa::{Language, Syntax};

use super::args::Args;
use crate::input;
use crate::language::{Named, Reach, Typed};

/// How much is kept of all inputs that cannot be opened again, and how much is read of all others.
pub const SAMPLE: usize = 4 << 20;
const SECOND_LOOK: u64 = 64 << 20;

/// How many inputs are looked at again.
const MOST_INPUTS: usize = 1000;

const CONTAINS: &str = "the pattern must match the whole line; add --contains to look within lines";

/// The inputs in which nothing was selected.
#[derive(Default)]
pub struct Evidence {
    samples: Vec<Vec<u8>>,
    files: Vec<PathBuf>,
}

impl Evidence {
    pub fn add(&mut self, path: PathBuf, sample: Vec<u8>) {
        if path != *"-" && path.is_file() {
            self.files.extend((self.files.len() < MOST_INPUTS).then_some(path));
        } else if self.samples.iter().map(Vec::len).sum::<usize>() < SAMPLE {
            self.samples.push(sample);
        }
    }

    /// A sentence on the slip that explains why nothing was selected, if one does.
    pub fn hint(&self, args: &Args, named: &Named, typed: &Typed) -> Option<String> {
        let finds = |sought: &Language, reach: Reach| {
            self.has_word(args, named, &named.narrowed(sought.clone(), reach)).unwrap_or(false)
        };
        let may_widen = args.reach() == Reach::Whole && !args.line_regexp && typed.has_patterns;
        if let Some((mended, slip)) = mend(typed) {
            if finds(&mended, args.reach()) {
                return Some(slip);
            } else if may_widen && finds(&mended, Reach::Anywhere) {
                return Some(format!("{slip}. And {CONTAINS}"));
            }
        }
        (may_widen && finds(&named.sought(&[]).ok()?, Reach::Anywhere)).then(|| CONTAINS.into())
    }

    fn has_word(&self, args: &Args, named: &Named, language: &Language) -> anyhow::Result<bool> {
        let builder = args.builder(named.size_limit, false).max_count(1);
        if !self.samples.is_empty() {
            // A sample is decoded already.
            let mut conventions = args.text.conventions(false);
            conventions.encoding = None;
            let filter = builder.clone().conventions(conventions).build(language)?;
            for sample in &self.samples {
                if filter.count(&mut Input::from_bytes(sample))?.selected() > 0 {
                    return Ok(true);
                }
            }
        }
        if self.files.is_empty() {
            return Ok(false);
        }
        let (filter, mut left) = (builder.build(language)?, SECOND_LOOK);
        for path in &self.files {
            let mut start = input::open(path, &args.input)?.take(left);
            if filter.count(&mut Input::from_reader(&mut start))?.selected() > 0 {
                return Ok(true);
            }
            left = start.limit();
        }
        Ok(false)
    }
}

/// The typed patterns as grep would have read them, if that is different, and what to say of that.
fn mend(typed: &Typed) -> Option<(Language, String)> {
    let line_end = if typed.lines_hold_lf { '\0' } else { '\n' };
    let mut slips: Vec<String> = Vec::new();
    let mut patterns = typed.patterns.clone();
    if patterns.iter().any(|text| text.contains(line_end) || text.ends_with('\r')) {
        let lines = patterns.iter().flat_map(|text| text.split([line_end, '\r']));
        patterns = lines.filter(|line| !line.is_empty()).map(String::from).collect();
        let slip = "the pattern holds a line end, which no line does; give each line with its own \
                    -e, or all in a file with -f";
        slips.push(slip.into());
    }
    if typed.syntax == Syntax::Regex {
        let mut first: Option<char> = None;
        patterns = patterns.iter().map(|text| without_backslashes(text, &mut first)).collect();
        slips.extend(first.map(|sign| {
            format!(r"`\{sign}` is the character itself, as in `grep -E`; write `{sign}` with no \")
        }));
    }
    if slips.is_empty() {
        return None;
    }
    let mut parser = typed.parser();
    let mended: Option<Vec<Language>> =
        patterns.iter().map(|text| parser.parse(text).ok()).collect();
    Some((Language::union(mended?), slips.join(". And ")))
}

/// Makes operators of the signs that are such after a backslash in grep's basic syntax.
fn without_backslashes(pattern: &str, first: &mut Option<char>) -> String {
    let (mut mended, mut characters) = (String::new(), pattern.chars());
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            Some(sign @ ('|' | '(' | ')' | '{' | '}' | '+' | '?')) => {
                mended.push(sign);
                *first = if sign == '|' { Some(sign) } else { first.or(Some(sign)) };
            }
            escaped => mended.extend(std::iter::once(character).chain(escaped)),
        }
    }
    mended
}
