//! What `filter` prints, in grep's forms.

use std::ffi::OsStr;
use std::io::{self, BufWriter, Stdout, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use dual_dfa::input::Source;
use dual_dfa::lines::Selected;
use dual_dfa::scan::BLOCK_SIZE;

use super::Failure;

/// Smaller writes cost more. The lines of a whole block are larger, and are not copied.
const BUFFER_SIZE: usize = 64 << 10;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The output", about = None, long_about = None)]
pub struct PrinterArgs {
    /// Print each line's number
    #[arg(short = 'n', long)]
    pub line_number: bool,
    /// Print the offset of each line's first byte
    #[arg(short = 'b', long)]
    byte_offset: bool,
    /// Print the file's name, even when there is only one
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Do not print the file's name, even when there are several
    #[arg(long)]
    no_filename: bool,
    /// Follow a file's name by NUL
    #[arg(short = 'Z', long)]
    null: bool,
    /// When to colour names and numbers
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: clap::ColorChoice,
}

pub struct Printer {
    out: BufWriter<Stdout>,
    terminator: u8,
    shows_name: bool,
    shows_offset: bool,
    null_after_name: bool,
    name_style: Style,
    /// What stands before a number and after it, colon included.
    around_number: [Vec<u8>; 2],
    /// The current input's name, styled.
    name: Vec<u8>,
    /// What each of its lines, or its count, begins with.
    prefix: Vec<u8>,
    /// For reading a line that is still in its file.
    buffer: Vec<u8>,
}

impl Printer {
    pub fn new(args: &PrinterArgs, has_several_inputs: bool, terminator: u8) -> Printer {
        let is_coloured = match args.color {
            clap::ColorChoice::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            choice => choice == clap::ColorChoice::Always,
        };
        let style =
            |colour: AnsiColor| if is_coloured { colour.on_default() } else { Style::new() };
        let number_style = style(AnsiColor::Green);
        Printer {
            out: BufWriter::with_capacity(BUFFER_SIZE, io::stdout()),
            terminator,
            shows_name: args.with_filename || has_several_inputs && !args.no_filename,
            shows_offset: args.byte_offset,
            null_after_name: args.null,
            name_style: style(AnsiColor::Magenta),
            around_number: [format!("{number_style}").into(), format!("{number_style:#}:").into()],
            name: Vec::new(),
            prefix: Vec::new(),
            buffer: Vec::new(),
        }
    }

    /// Turns to the input called `name`.
    pub fn begin(&mut self, name: &OsStr) {
        let (on, off) = (format!("{}", self.name_style), format!("{:#}", self.name_style));
        self.name = [on.as_bytes(), name.as_encoded_bytes(), off.as_bytes()].concat();
        self.prefix = if self.shows_name { self.name_before(b':') } else { Vec::new() };
    }

    pub fn name(&mut self) -> io::Result<()> {
        self.out.write_all(&self.name_before(b'\n'))?;
        self.flush()
    }

    pub fn count(&mut self, count: u64) -> io::Result<()> {
        self.out.write_all(&self.prefix)?;
        writeln!(self.out, "{count}")?;
        self.flush()
    }

    /// `skipped` bytes of the input come before those that were scanned.
    pub fn lines(&mut self, selected: Selected<'_>, skipped: u64) -> Result<(), Failure> {
        if !self.shows_name && !self.shows_offset && !selected.is_numbered() {
            self.text(selected.text)?;
            return if selected.terminated { Ok(()) } else { self.end_line() };
        }
        for line in selected.lines() {
            let offset = self.shows_offset.then_some(skipped + line.offset);
            self.begin_line([line.number, offset]).map_err(Failure::output)?;
            self.text(line.text)?;
            self.end_line()?;
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn name_before(&self, separator: u8) -> Vec<u8> {
        [&self.name[..], &[if self.null_after_name { 0 } else { separator }]].concat()
    }

    fn begin_line(&mut self, numbers: [Option<u64>; 2]) -> io::Result<()> {
        self.out.write_all(&self.prefix)?;
        for number in numbers.into_iter().flatten() {
            self.out.write_all(&self.around_number[0])?;
            self.out.write_all(decimal(number, &mut [0; 20]))?;
            self.out.write_all(&self.around_number[1])?;
        }
        Ok(())
    }

    fn text(&mut self, text: Source<'_>) -> Result<(), Failure> {
        let mut done: u64 = 0;
        while done < text.len() {
            let end = text.len().min(done + BLOCK_SIZE as u64);
            let bytes = text.read(done..end, &mut self.buffer).map_err(Failure::input)?;
            self.out.write_all(bytes).map_err(Failure::output)?;
            done = end;
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Failure> {
        self.out.write_all(&[self.terminator]).map_err(Failure::output)
    }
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
