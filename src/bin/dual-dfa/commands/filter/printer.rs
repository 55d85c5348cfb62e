//! What `filter` prints, in grep's forms.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use dual_dfa::input::Source;
use dual_dfa::lines::Lines;

use super::failure::Failure;
use crate::input;

/// Smaller writes cost more. A larger text is not copied.
const BUFFER_SIZE: usize = 64 << 10;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The output", about = None, long_about = None)]
pub struct PrinterArgs {
    /// Print each match on a line of its own; implies --contains
    #[arg(short = 'o', long)]
    pub only_matching: bool,
    /// Print each line's number
    #[arg(short = 'n', long)]
    pub line_number: bool,
    /// Print the offset of the first byte of each line, or of each match
    #[arg(short = 'b', long)]
    byte_offset: bool,
    /// Print N lines after each selected one
    #[arg(short = 'A', long, value_name = "N")]
    after_context: Option<u64>,
    /// Print N lines before each selected one
    #[arg(short = 'B', long, value_name = "N")]
    before_context: Option<u64>,
    /// Print N lines before and after each selected one
    #[arg(short = 'C', long, value_name = "N")]
    context: Option<u64>,
    /// Print TEXT where context is broken off
    #[arg(long, value_name = "TEXT", default_value = "--", allow_hyphen_values = true)]
    #[arg(overrides_with = "no_group_separator", hide_short_help = true)]
    group_separator: OsString,
    /// Print nothing there
    #[arg(long, hide_short_help = true)]
    no_group_separator: bool,
    /// Print the file's name, even when there is only one
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Do not print the file's name, even when there are several
    #[arg(long)]
    no_filename: bool,
    /// Call standard input NAME
    #[arg(long, value_name = "NAME")]
    label: Option<OsString>,
    /// Follow a file's name by NUL
    #[arg(short = 'Z', long)]
    null: bool,
    /// When to colour matches, names and numbers
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: clap::ColorChoice,
}

impl PrinterArgs {
    /// The lines before and after a selected one, if any were asked for.
    pub fn context(&self) -> Option<(u64, u64)> {
        match (self.before_context.or(self.context), self.after_context.or(self.context)) {
            (None, None) => None,
            (before, after) => Some((before.unwrap_or(0), after.unwrap_or(0))),
        }
    }
}

/// How all the inputs of a run are printed.
pub struct Layout<'a> {
    args: &'a PrinterArgs,
    terminator: u8,
    shows_name: bool,
    pub is_terminal: bool,
    pub is_coloured: bool,
    name: Paint,
    number: Paint,
    matched: Paint,
    /// Whether any input has had a line printed, so that a separator is due.
    has_begun: AtomicBool,
}

/// What stands before a text and after it.
struct Paint([Vec<u8>; 2]);

impl Paint {
    #[inline]
    fn write(&self, text: &[u8], buffer: &mut Vec<u8>) {
        match &self.0 {
            [on, _] if on.is_empty() => buffer.extend_from_slice(text),
            [on, off] => [on, text, off].iter().for_each(|part| buffer.extend_from_slice(part)),
        }
    }
}

impl<'a> Layout<'a> {
    pub fn new(args: &'a PrinterArgs, has_several_inputs: bool, null_data: bool) -> Layout<'a> {
        let is_coloured = match args.color {
            clap::ColorChoice::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            choice => choice == clap::ColorChoice::Always,
        };
        let paint = |style: Style| {
            let style = if is_coloured { style } else { Style::new() };
            Paint([format!("{style}").into(), format!("{style:#}").into()])
        };
        Layout {
            args,
            terminator: if null_data { 0 } else { b'\n' },
            shows_name: args.with_filename || has_several_inputs && !args.no_filename,
            is_terminal: io::stdout().is_terminal(),
            is_coloured,
            name: paint(AnsiColor::Magenta.on_default()),
            number: paint(AnsiColor::Green.on_default()),
            matched: paint(AnsiColor::Red.on_default().bold()),
            has_begun: AtomicBool::new(false),
        }
    }

    /// The printer for the input at `path`.
    pub fn printer<W: Write>(&self, path: &Path, out: W) -> Printer<'_, W> {
        let label: &OsStr = match &self.args.label {
            _ if path != "-" => path.as_os_str(),
            Some(label) => label,
            None => "(standard input)".as_ref(),
        };
        // Another program gets the name as it is, but a terminal might act on it.
        let shown = self.is_terminal.then(|| input::name(label.as_ref()));
        let label = shown.as_ref().map_or(label, |shown| shown.as_ref());
        let mut name = Vec::new();
        self.name.write(label.as_encoded_bytes(), &mut name);
        Printer { layout: self, out, buffer: Vec::new(), name, end: None, scratch: Vec::new() }
    }
}

/// Where something is, and whether it is context.
#[derive(Clone, Copy)]
pub struct Place {
    pub number: Option<u64>,
    pub offset: u64,
    pub is_context: bool,
}

pub struct Printer<'a, W> {
    layout: &'a Layout<'a>,
    out: W,
    buffer: Vec<u8>,
    name: Vec<u8>,
    /// Where the last lines ended.
    end: Option<u64>,
    /// For reading a line that is still in its file.
    scratch: Vec<u8>,
}

impl<W: Write> Printer<'_, W> {
    pub fn name(&mut self) {
        self.name_before(b'\n');
    }

    pub fn count(&mut self, count: u64) {
        if self.layout.shows_name {
            self.name_before(b':');
        }
        self.buffer.extend_from_slice(decimal(count, &mut [0; 20]));
        self.buffer.push(b'\n');
    }

    /// Prints whole lines, with their matches coloured.
    pub fn lines(&mut self, lines: Lines<'_>) -> Result<(), Failure> {
        let Layout { args, shows_name, terminator, .. } = *self.layout;
        let (first, text) = (place_of(&lines), lines.text());
        self.separate(first.offset..first.offset + text.len());
        let mut matches = lines.matches().peekable();
        if !shows_name && !args.byte_offset && first.number.is_none() && matches.peek().is_none() {
            self.text(text)?;
            self.buffer.extend((!lines.is_terminated()).then_some(terminator));
            return Ok(());
        }
        for line in lines.iter() {
            self.begin(Place { number: line.number(), offset: line.offset(), ..first });
            let mut done = line.offset() - first.offset;
            let end = done + line.text().len();
            while let Some(at) = matches.next_if(|at| (at.start as u64) < end) {
                self.text(text.part(done..at.start as u64))?;
                done = at.end as u64;
                self.matched(&text.as_slice().unwrap_or_default()[at])?;
            }
            self.text(text.part(done..end))?;
            self.buffer.push(terminator);
        }
        Ok(())
    }

    /// Prints only these parts of the lines, each on a line of its own.
    pub fn parts(
        &mut self,
        lines: Lines<'_>,
        parts: impl Iterator<Item = Range<usize>>,
    ) -> Result<(), Failure> {
        let (first, terminator) = (place_of(&lines), self.layout.terminator);
        self.separate(first.offset..first.offset + lines.text().len());
        let text = lines.text().as_slice().unwrap_or_default();
        let (mut number, mut counted) = (first.number, 0);
        for at in parts {
            if let Some(number) = &mut number {
                *number += memchr::memchr_iter(terminator, &text[counted..at.start]).count() as u64;
                counted = at.end;
            }
            self.begin(Place { number, offset: first.offset + at.start as u64, ..first });
            self.matched(&text[at])?;
            self.buffer.push(terminator);
        }
        Ok(())
    }

    /// Prints the separator, if the bytes at `range` do not follow the last that were printed.
    #[inline]
    pub fn separate(&mut self, range: Range<u64>) {
        let Layout { args, has_begun, .. } = self.layout;
        if args.context().is_some()
            && self.end.replace(range.end) != Some(range.start)
            && has_begun.swap(true, Ordering::Relaxed)
            && !args.no_group_separator
        {
            self.buffer.extend_from_slice(args.group_separator.as_encoded_bytes());
            self.buffer.push(b'\n');
        }
    }

    /// Prints what goes before a line.
    #[inline]
    pub fn begin(&mut self, place: Place) {
        let separator = if place.is_context { b'-' } else { b':' };
        if self.layout.shows_name {
            self.name_before(separator);
        }
        if let Some(number) = place.number {
            self.number_before(number, separator);
        }
        if self.layout.args.byte_offset {
            self.number_before(place.offset, separator);
        }
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        if self.buffer.len() + bytes.len() > BUFFER_SIZE {
            self.spill()?;
            if bytes.len() > BUFFER_SIZE / 4 {
                return self.out.write_all(bytes).map_err(Failure::Output);
            }
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    /// Lets all that was printed go out.
    pub fn flush(&mut self) -> Result<(), Failure> {
        self.spill()?;
        self.out.flush().map_err(Failure::Output)
    }

    fn spill(&mut self) -> Result<(), Failure> {
        let written = self.out.write_all(&self.buffer);
        self.buffer.clear();
        written.map_err(Failure::Output)
    }

    fn number_before(&mut self, number: u64, separator: u8) {
        self.layout.number.write(decimal(number, &mut [0; 20]), &mut self.buffer);
        self.buffer.push(separator);
    }

    fn name_before(&mut self, separator: u8) {
        self.buffer.extend_from_slice(&self.name);
        self.buffer.push(if self.layout.args.null { 0 } else { separator });
    }

    #[inline]
    fn matched(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let [on, off] = &self.layout.matched.0;
        match self.layout.is_coloured {
            true => [on, bytes, off].into_iter().try_for_each(|part| self.bytes(part)),
            false => self.bytes(bytes),
        }
    }

    #[inline]
    fn text(&mut self, text: Source<'_>) -> Result<(), Failure> {
        const STEP: u64 = 4 * BUFFER_SIZE as u64;
        if let Some(bytes) = text.as_slice() {
            return self.bytes(bytes);
        }
        self.spill()?;
        for start in (0..text.len()).step_by(STEP as usize) {
            let bytes = text.read(start..text.len().min(start + STEP), &mut self.scratch);
            self.out.write_all(bytes.map_err(Failure::input)?).map_err(Failure::Output)?;
        }
        Ok(())
    }
}

fn place_of(lines: &Lines<'_>) -> Place {
    Place { number: lines.number(), offset: lines.offset(), is_context: lines.is_context() }
}

/// The digits of `number`, without the cost of `write!`, which would be paid for every line.
fn decimal(mut number: u64, digits: &mut [u8; 20]) -> &[u8] {
    let mut start = digits.len();
    loop {
        start -= 1;
        digits[start] = b'0' + (number % 10) as u8;
        number /= 10;
        if number == 0 {
            return &digits[start..];
        }
    }
}
