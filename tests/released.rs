//! A program written against the first release. If this file stops compiling, a change has broken
//! somebody's code. Add to it with each release, and never change what is here.

#![allow(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::fs::File;
use std::hash::Hash;
use std::io::{self, Write};
use std::iter::FusedIterator;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use dual_dfa::lexer::{Lexer, LexerBuilder, Token, TokenError, Tokens};
use dual_dfa::summary::{Joined, Summarizer, Summary};
use dual_dfa::{ByteDfa, Error, ErrorKind, Kernel, Language, Mode, Result, ReverseDfa};
use dual_dfa::{Scanner, ScannerBuilder, StateId, StateMap, Stream, Verdict};

macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn holds<T: $($bounds)+>() {}
            $(holds::<$type>();)+
        };
    };
}

implements!(Scanner, Stream, Verdict, Summarizer, Joined => Send + Sync + Unpin + Clone + Debug);
implements!(
    Language, ScannerBuilder, ByteDfa, ReverseDfa, StateMap, StateId, Mode, Kernel, ErrorKind,
    Lexer, LexerBuilder, Token, Summary
    => Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
);
implements!(StateId, Mode, Kernel, ErrorKind, Token => Copy + Eq + Hash);
implements!(Error, TokenError => std::error::Error + Send + Sync + Unpin + 'static);
implements!(Mode, Kernel => Default + Display);
implements!(Error => From<io::Error>);
implements!(StateId => Ord);
implements!(ByteDfa => Eq + Hash);
implements!(StateMap => Eq);
implements!(ScannerBuilder => Default);
implements!(Stream => Write);
implements!(Summary => Eq + Display + FromStr<Err = Error>);
implements!(Tokens<'static> => FusedIterator<Item = Result<Token, TokenError>> + Debug + Unpin);

const _: fn(&str) -> Result<Language> = Language::pattern;
const _: fn(&str) -> Result<Language> = Language::glob;
const _: fn(&str) -> Result<Language> = Language::preset;
const _: fn(Vec<u8>) -> Result<Language> = Language::automaton;
const _: fn(String) -> Language = Language::literal;
const _: fn(Vec<Language>) -> Language = Language::union;
const _: fn(Language, Language) -> Language = Language::and;
const _: fn(Language, Language) -> Language = Language::and_not;
const _: fn(Language) -> Language = Language::anywhere;

const _: fn(&Language) -> Result<Scanner> = Scanner::new;
const _: fn(&str) -> Result<Scanner> = Scanner::from_pattern;
const _: fn() -> ScannerBuilder = Scanner::builder;
const _: fn(&Scanner, &[u8]) -> bool = Scanner::accepts;
const _: fn(&Scanner, &[u8]) -> Verdict = Scanner::scan;
const _: fn(&Scanner, String) -> Result<bool> = Scanner::accepts_file;
const _: fn(&Scanner, String) -> Result<Verdict> = Scanner::scan_file;
const _: fn(&Scanner, io::StdinLock<'static>) -> Result<Verdict> = Scanner::scan_reader;
const _: fn(&Scanner) -> Stream = Scanner::stream;
const _: fn(&Scanner) -> Result<&ByteDfa> = Scanner::obverse;
const _: fn(&Scanner) -> Result<&ReverseDfa> = Scanner::reverse;
const _: fn(&Scanner, &[u8]) -> Result<StateMap> = Scanner::state_map;

const _: fn(ScannerBuilder, usize) -> ScannerBuilder = ScannerBuilder::threads;
const _: fn(ScannerBuilder, Mode) -> ScannerBuilder = ScannerBuilder::mode;
const _: fn(ScannerBuilder, Kernel) -> ScannerBuilder = ScannerBuilder::kernel;
const _: fn(ScannerBuilder, usize) -> ScannerBuilder = ScannerBuilder::size_limit;
const _: fn(&ScannerBuilder, &Language) -> Result<Scanner> = ScannerBuilder::build;
const _: fn(Kernel) -> bool = Kernel::is_available;

const _: fn(&Verdict) -> bool = Verdict::is_accepted;
const _: [fn(&Verdict) -> Option<u64>; 3] =
    [Verdict::bytes, Verdict::offset, Verdict::valid_suffix];
const _: fn(&mut Stream, &[u8]) -> bool = Stream::feed;
const _: fn(&Stream) -> u64 = Stream::position;
const _: [fn(&Stream) -> bool; 2] = [Stream::is_accepted, Stream::is_decided];
const _: fn(&StateMap, StateId) -> StateId = StateMap::apply;
const _: fn(&StateMap, &StateMap) -> Result<StateMap> = StateMap::then;
const _: fn(&Error) -> ErrorKind = Error::kind;
const _: fn(&Error) -> Option<&io::Error> = Error::io_error;

const _: fn(StateId) -> usize = StateId::index;
const _: fn(&ByteDfa) -> usize = ByteDfa::state_count;
const _: fn(&ByteDfa) -> StateId = ByteDfa::start;
const _: fn(&ByteDfa, StateId, u8) -> StateId = ByteDfa::next;
const _: fn(&ByteDfa, StateId, &[u8]) -> StateId = ByteDfa::run;
const _: [fn(&ByteDfa, StateId) -> bool; 2] = [ByteDfa::is_final, ByteDfa::is_dead];
const _: fn(&ByteDfa) -> Box<dyn Iterator<Item = StateId>> = |dfa| Box::new(dfa.states().cycle());
const _: fn(&ReverseDfa) -> usize = ReverseDfa::state_count;
const _: fn(&ReverseDfa) -> StateId = ReverseDfa::start;
const _: fn(&ReverseDfa, StateId, u8) -> StateId = ReverseDfa::next;
const _: fn(&ReverseDfa, StateId, &[u8]) -> StateId = ReverseDfa::run;
const _: fn(&ReverseDfa, StateId) -> bool = ReverseDfa::is_dead;
const _: fn(&ReverseDfa, StateId, StateId) -> bool = ReverseDfa::joinable;

const _: fn() -> LexerBuilder = Lexer::builder;
const _: fn(Vec<(String, &'static str)>) -> Result<Lexer> = Lexer::new;
const _: fn(Vec<u8>) -> Result<Lexer> = Lexer::from_rules;
const _: fn(&Lexer) -> usize = Lexer::rule_count;
const _: fn(&Lexer, usize) -> &str = Lexer::name;
const _: fn(&Lexer) -> &[String] = Lexer::warnings;
const _: for<'a> fn(&'a Lexer, &'a [u8]) -> Tokens<'a> = Lexer::tokenize;
const _: for<'a> fn(&'a Lexer, &'a File) -> Result<Tokens<'a>> = Lexer::tokenize_file;
const _: fn(&'static Lexer, io::StdinLock<'static>) -> Tokens<'static> = Lexer::tokenize_reader;
const _: [fn(LexerBuilder, usize) -> LexerBuilder; 2] =
    [LexerBuilder::threads, LexerBuilder::size_limit];
const _: fn(&LexerBuilder, Vec<(String, &'static str)>) -> Result<Lexer> = LexerBuilder::build;
const _: fn(&LexerBuilder, Vec<u8>) -> Result<Lexer> = LexerBuilder::build_from_rules;
const _: for<'a> fn(&'a mut Tokens<'static>, Range<u64>) -> io::Result<&'a [u8]> = Tokens::text;
const _: fn(&Token) -> Range<usize> = Token::range;
const _: fn(Token) -> (usize, u64, u64) = |token| (token.rule, token.start, token.end);
const _: fn(TokenError) -> Option<io::Result<[u64; 3]>> = |error| match error {
    TokenError::Unmatched { offset, line, column, .. } => Some(Ok([offset, line, column])),
    TokenError::Io(error) => Some(Err(error)),
    _ => None,
};

const _: fn(&Scanner) -> Result<Summarizer> = Summarizer::new;
const _: fn(&Summarizer) -> &str = Summarizer::fingerprint;
const _: fn(&Summarizer, io::StdinLock<'static>, Range<u64>, u64) -> Result<Summary> =
    Summarizer::summarize;
const _: fn(&Summarizer, String, Range<u64>) -> Result<Summary> = Summarizer::summarize_file;
const _: fn(&Summarizer, &Summary) -> Result<()> = Summarizer::check;
const _: fn(&Summarizer, &'static [Summary]) -> Result<Joined> = Summarizer::join;
const _: fn(&Summary) -> &str = Summary::fingerprint;
const _: fn(&Summary) -> Range<u64> = Summary::range;
const _: fn(&Summary) -> u64 = Summary::input_length;
const _: [fn(&Joined) -> bool; 2] = [Joined::is_accepted, Joined::stops_early];
const _: fn(&Joined) -> u64 = Joined::bytes;
const _: fn(&Joined) -> Option<Range<u64>> = Joined::piece;
const _: fn(&Joined, io::StdinLock<'static>) -> Result<Option<u64>> = Joined::locate;

#[cfg(feature = "gpu")]
const _: () = {
    use dual_dfa::gpu::{GpuScanner, MAX_STATES};

    implements!(GpuScanner => Send + Sync + Clone + Debug);
    assert!(MAX_STATES >= 8192);
    const _: fn(&Scanner) -> Result<GpuScanner> = GpuScanner::new;
    const _: fn(&GpuScanner) -> &str = GpuScanner::adapter;
    const _: fn(&GpuScanner, &[u8]) -> Result<Verdict> = GpuScanner::scan;
    const _: fn(&GpuScanner, String) -> Result<Verdict> = GpuScanner::scan_file;
    const _: fn(&GpuScanner, io::StdinLock<'static>) -> Result<Verdict> = GpuScanner::scan_reader;
    const _: fn(&GpuScanner, &[u8]) -> Result<StateMap> = GpuScanner::state_map;
};

/// A user may cast these enums to numbers, so a new variant goes last.
#[test]
fn the_variants_keep_their_numbers() {
    use ErrorKind::{Format, Io, Limit, Mismatch, Pattern, Unsupported};
    let modes = [Mode::Auto, Mode::Forward, Mode::Reverse, Mode::Dual, Mode::Speculative];
    let kernels = [Kernel::Auto, Kernel::Portable, Kernel::Avx2, Kernel::Avx512, Kernel::Neon];
    let kinds = [Pattern, Format, Limit, Io, Unsupported, Mismatch];
    assert_eq!(modes.map(|mode| mode as u8), [0, 1, 2, 3, 4]);
    assert_eq!(kernels.map(|kernel| kernel as u8), [0, 1, 2, 3, 4]);
    assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2, 3, 4, 5]);
}
