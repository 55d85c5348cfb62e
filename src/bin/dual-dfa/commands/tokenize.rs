//! `dual-dfa tokenize`.

use std::cell::RefCell;
use std::io::{self, BufWriter, Read, StdoutLock, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use dual_dfa::check::escape;
use dual_dfa::input::{Decompress, Encoding, Input, Opening};
use dual_dfa::lexer::{Lexer, LexerBuilder, Token, TokenError, Tokens};
use serde_json::{Map, Value, json};

use crate::input::{self, InputArgs, TextArgs};
use crate::language::parse_size;
use crate::{Status, messages};

/// The most that a rules file may hold.
const RULES_LIMIT: usize = 128 << 20;
/// The most bytes of a token that are in memory at a time.
const PIECE: u64 = 64 << 10;
/// The most bytes that a message quotes of text that no rule matches.
const QUOTED: u64 = 24;

/// Cut a file into its longest-match tokens, in linear time
///
/// Each token is a line with its start, its end, the name of its rule and its text, separated by
/// tabs. The longest match wins, then the earlier rule. The status is 1 when some text matches
/// no rule.
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa tokenize json.rules data.json")]
pub struct Args {
    /// A file with a name and a pattern on each line, and # comments; names that start with _ are
    /// left out of the output
    rules: PathBuf,
    /// The file to read; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Print one JSON object for each token
    #[arg(long)]
    json: bool,
    /// Print only the number of tokens; with --json, that of each name too
    #[arg(short, long)]
    count: bool,
    /// With 1, the tail has no thread of its own; 0 means one for each core
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// The memory that each automaton may take [default: 16M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    size_limit: Option<usize>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    text: TextArgs,
}

type Output = RefCell<BufWriter<StdoutLock<'static>>>;

pub fn run(args: Args) -> anyhow::Result<Status> {
    if args.rules == Path::new("-") && args.file == Path::new("-") {
        bail!("the rules and the input cannot both be standard input");
    }
    let rules_name = input::name(&args.rules);
    let lexer = compile(&args).context(rules_name.clone())?;
    lexer.warnings().iter().for_each(|text| messages::warning(format!("{rules_name}: {text}")));

    let name = input::name(&args.file);
    let (mut input, opening) = open(&args, &lexer).context(name.clone())?;
    let output: Output = RefCell::new(BufWriter::with_capacity(64 << 10, io::stdout().lock()));
    let mut job = Job::new(&args, &lexer, &output, &name, opening);
    let unmatched = match input.source().context(name.clone())? {
        Some(source) => job.consume(lexer.tokenize_source(source)),
        None => job.consume(lexer.tokenize_reader(Flushing { input: &mut input, output: &output })),
    };
    output.borrow_mut().flush()?;
    let Some(unmatched) = unmatched? else {
        job.write_counts()?;
        return Ok(Status::Yes);
    };
    input.finish().context(name)?;
    messages::error(&anyhow::Error::msg(unmatched));
    Ok(Status::No)
}

fn compile(args: &Args) -> anyhow::Result<Lexer> {
    let mut rules: Vec<u8> = Vec::new();
    let file = input::open(&args.rules, &args.input)?;
    if file.take(RULES_LIMIT as u64 + 1).read_to_end(&mut rules)? > RULES_LIMIT {
        bail!("too large for a rules file, which comes before the input");
    }
    let builder = Lexer::builder().threads(args.threads).conventions(args.text.conventions(false));
    let builder = args.size_limit.into_iter().fold(builder, LexerBuilder::size_limit);
    builder.build_from_rules(rules).map_err(|error| match error.to_string() {
        message if message.contains("size limit") => {
            anyhow!("{message}; raise it with --size-limit")
        }
        _ => error.into(),
    })
}

fn open(args: &Args, lexer: &Lexer) -> anyhow::Result<(Input<'static>, Opening)> {
    let mut input = input::open(&args.file, &args.input)?;
    if args.text.conventions(false).exact && !args.input.no_decompress {
        input = input.decompress(Decompress::ByName);
    }
    let opening = lexer.opening(input.peek(Opening::is_known)?);
    input.decode(opening)?;
    Ok((input, opening))
}

/// An input that lets the tokens so far go out before it waits for more.
struct Flushing<'a> {
    input: &'a mut Input<'static>,
    output: &'a Output,
}

impl Read for Flushing<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // What could not be written stays in the buffer, and fails again where it is reported.
        let _ = self.output.borrow_mut().flush();
        self.input.read(buffer)
    }
}

/// What becomes of the tokens of one input.
struct Job<'a> {
    args: &'a Args,
    lexer: &'a Lexer,
    output: &'a Output,
    name: &'a str,
    /// The length of a skipped mark, so that offsets count in the file unless it is decoded.
    shift: u64,
    /// For each rule, its name as it is printed.
    names: Vec<String>,
    counts: Vec<u64>,
}

impl<'a> Job<'a> {
    fn new(
        args: &'a Args,
        lexer: &'a Lexer,
        output: &'a Output,
        name: &'a str,
        opening: Opening,
    ) -> Job<'a> {
        let shift = if opening.decode.is_some() { 0 } else { opening.skip as u64 };
        let spelled =
            |name: &str| if args.json { json!(name).to_string() } else { name.to_owned() };
        let names = (0..lexer.rule_count()).map(|rule| spelled(lexer.name(rule))).collect();
        Job { args, lexer, output, name, shift, names, counts: vec![0; lexer.rule_count()] }
    }

    /// Prints or counts the tokens. Returns the message about text that no rule matches, if any.
    fn consume(&mut self, mut tokens: Tokens<'_>) -> anyhow::Result<Option<String>> {
        while let Some(token) = tokens.next() {
            match token {
                Ok(token) if self.args.count => self.counts[token.rule] += 1,
                Ok(token) => self.write_token(token, &mut tokens)?,
                Err(TokenError::Unmatched { offset, line, column, .. }) => {
                    let rest =
                        tokens.text(offset..offset + QUOTED).context(self.name.to_owned())?;
                    let is_final_line_end = matches!(rest, b"\n" | b"\r\n");
                    if is_final_line_end && !self.args.text.conventions(false).exact {
                        break;
                    }
                    let (name, complaint) = (self.name, complaint(rest));
                    return Ok(Some(format!("{name}:{line}:{column}: {complaint}")));
                }
                Err(error) => return Err(error).context(self.name.to_owned()),
            }
        }
        Ok(None)
    }

    fn write_token(&self, token: Token, tokens: &mut Tokens<'_>) -> anyhow::Result<()> {
        let (start, end) = (token.start + self.shift, token.end + self.shift);
        let (name, is_json) = (&self.names[token.rule], self.args.json);
        // The text of a token has been read, so asking for it does not flush the output.
        let output = &mut *self.output.borrow_mut();
        let [before_start, before_end, before_name, before_text, after_text] = match is_json {
            true => [r#"{"start":"#, r#","end":"#, r#","name":"#, r#","text":""#, "\"}\n"],
            false => ["", "\t", "\t", "\t", "\n"],
        };
        for (before, offset) in [(before_start, start), (before_end, end)] {
            output.write_all(before.as_bytes())?;
            // This prints a number much faster than `write!` does.
            serde_json::to_writer(&mut *output, &offset).map_err(io::Error::from)?;
        }
        for text in [before_name, name, before_text] {
            output.write_all(text.as_bytes())?;
        }
        let mut from = token.start;
        while from < token.end {
            let to = token.end.min(from + PIECE);
            let piece = tokens.text(from..to).with_context(|| self.name.to_owned())?;
            let piece = if to < token.end { whole_characters(piece) } else { piece };
            if is_json { write_json_text(output, piece) } else { write_escaped(output, piece) }?;
            from += piece.len() as u64;
        }
        Ok(output.write_all(after_text.as_bytes())?)
    }

    fn write_counts(&self) -> io::Result<()> {
        let (output, total) = (&mut *self.output.borrow_mut(), self.counts.iter().sum::<u64>());
        if self.args.count && self.args.json {
            let mut names: Map<String, Value> = Map::new();
            let counts = self.counts.iter().enumerate().map(|(rule, n)| (self.lexer.name(rule), n));
            for (name, count) in counts.filter(|(name, _)| !name.starts_with('_')) {
                let so_far = names.get(name).and_then(Value::as_u64).unwrap_or(0);
                names.insert(name.to_owned(), json!(so_far + count));
            }
            writeln!(output, "{}", json!({ "tokens": total, "names": names }))?;
        } else if self.args.count {
            writeln!(output, "{total}")?;
        }
        output.flush()
    }
}

/// What to say of the text that begins with `rest`, and which flag might explain it.
fn complaint(rest: &[u8]) -> String {
    let line = rest.split_inclusive(|&byte| byte == b'\n').next().unwrap_or(rest);
    let is_cut = line.len() as u64 == QUOTED;
    let (shown, more) = if is_cut { (whole_characters(line), "...") } else { (line, "") };
    let hint = if line.starts_with(b"\r\n") {
        "; --crlf reads each CR LF as LF"
    } else if Encoding::of_mark(line).is_some() {
        "; that is a byte-order mark, which --encoding skips"
    } else if shown.contains(&0) || str::from_utf8(shown).is_err() {
        "; if the input is not UTF-8, name its encoding with --encoding"
    } else {
        ""
    };
    format!("no rule matches `{}{more}`{hint}", escape(shown))
}

/// All but the last character, which may go on in the bytes that follow.
fn whole_characters(bytes: &[u8]) -> &[u8] {
    let last = bytes.iter().rev().take(4).position(|&byte| byte & 0xC0 != 0x80);
    &bytes[..bytes.len() - last.map_or(0, |from_end| from_end + 1)]
}

/// Writes text on one line, with a backslash before whatever is not plain.
fn write_escaped(output: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    for chunk in bytes.utf8_chunks() {
        let mut rest = chunk.valid();
        while let Some((at, c)) = rest.char_indices().find(|&(_, c)| c.is_control() || c == '\\') {
            let (plain, special) = rest.as_bytes()[..at + c.len_utf8()].split_at(at);
            output.write_all(plain)?;
            match c {
                '\t' | '\n' | '\r' | '\\' => write!(output, "{}", c.escape_default())?,
                _ => output.write_all(escape(special).as_bytes())?,
            }
            rest = &rest[at + c.len_utf8()..];
        }
        output.write_all(rest.as_bytes())?;
        if !chunk.invalid().is_empty() {
            output.write_all(escape(chunk.invalid()).as_bytes())?;
        }
    }
    Ok(())
}

/// Writes what goes between the quotes of a JSON string. What is not UTF-8 becomes U+FFFD.
fn write_json_text(output: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    if bytes.iter().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')) {
        return output.write_all(bytes);
    }
    let line = messages::json_line(&String::from_utf8_lossy(bytes).into());
    output.write_all(&line.as_bytes()[1..line.len() - "\"\n".len()])
}
