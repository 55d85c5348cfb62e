//! A longest-match lexer that takes linear time on every input.
//!
//! A lexer that backs up takes quadratic time on rules such as `a*b` and `a` over a long run of
//! a's. This one has two heads. The tail reads from right to left and tells the head, at each
//! position, which of its states can still reach the end of a token. So the head never backs up.
//!
//! ```
//! use dual_dfa::lexer::Lexer;
//!
//! let lexer = Lexer::new([("if", "if"), ("name", "[a-z]+"), ("_blank", " +")])?;
//! let text = "if iffy";
//! let mut found = Vec::new();
//! for token in lexer.tokenize(text.as_bytes()) {
//!     let token = token?;
//!     found.push((lexer.name(token.rule), &text[token.range()]));
//! }
//! assert_eq!(found, [("if", "if"), ("name", "iffy")]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod head;
mod lone_head;
mod obverse;
mod rules;
mod settings;
mod tables;
mod tail;
mod text;
mod token;
mod tokens;

use std::fs::File;
use std::io::Read;
use std::sync::{Arc, OnceLock};

use self::obverse::Obverse;
use self::rules::Rule;
use self::settings::Settings;
use self::tables::Tables;
use self::text::Text;
pub use self::token::{Token, TokenError};
pub use self::tokens::Tokens;
use crate::Result;
use crate::construct::budget::Budget;
use crate::input::{Conventions, Opening, Source, decode_text};

/// How a [`Lexer`] is built and run.
///
/// ```
/// use dual_dfa::lexer::Lexer;
///
/// let lexer = Lexer::builder().threads(1).size_limit(1 << 20).build([("digit", "[0-9]")])?;
/// assert_eq!(lexer.tokenize(b"2718").count(), 4);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LexerBuilder(Settings);

impl LexerBuilder {
    /// With 1, the head and the tail take turns on the calling thread. With more, the tail of a
    /// long input has a thread of its own. The default, 0, means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self(Settings { threads, ..self.0 })
    }

    /// The bytes that each automaton may take; 16 MiB by default. When only the reverse DFA does
    /// not fit, the head works alone, as in [`Lexer::tokenize_reader`].
    pub fn size_limit(self, size_limit: usize) -> Self {
        Self(Settings { size_limit, ..self.0 })
    }

    /// The bytes that are read at a time, at least 1; 260 KiB by default. It never changes a result.
    pub fn block_size(self, block_size: usize) -> Self {
        Self(Settings { block_size: block_size.max(1), ..self.0 })
    }

    /// How CR LF is read, and what [`Lexer::opening`] says. By default every byte is taken as it
    /// is; `Conventions::default()` reads CR LF as LF if no rule has a use for CR.
    pub fn conventions(self, conventions: Conventions) -> Self {
        Self(Settings { conventions, ..self.0 })
    }

    /// As [`Lexer::new`], with these settings.
    ///
    /// # Errors
    /// As [`Lexer::new`].
    pub fn build(
        &self,
        rules: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Lexer> {
        let rules = rules.into_iter();
        let rules = rules.map(|(name, pattern)| Rule::new(name.as_ref(), pattern.as_ref(), None));
        self.compile(rules.collect::<Result<_>>()?, Vec::new())
    }

    /// As [`Lexer::from_rules`], with these settings.
    ///
    /// # Errors
    /// As [`Lexer::from_rules`].
    pub fn build_from_rules(&self, file: impl AsRef<[u8]>) -> Result<Lexer> {
        let text = decode_text(file.as_ref())?;
        self.compile(rules::parse(text.as_str())?, Vec::from_iter(text.warning().map(String::from)))
    }

    fn compile(&self, rules: Vec<Rule>, mut warnings: Vec<String>) -> Result<Lexer> {
        let obverse = Obverse::new(&rules, &self.0, &mut warnings)?;
        let settings = self.0;
        Ok(Lexer(Arc::new(Compiled {
            settings,
            rules,
            warnings,
            obverse,
            tables: OnceLock::new(),
        })))
    }
}

/// Compiled rules. The longest match wins, then the earlier rule. Clones are cheap.
///
/// Rules are numbered from 0. Several may have one name, and the tokens of a rule whose name
/// starts with `_` are skipped.
#[derive(Clone, Debug)]
pub struct Lexer(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    settings: Settings,
    rules: Vec<Rule>,
    warnings: Vec<String>,
    obverse: Obverse,
    /// Built on first use; `None` when they do not fit the size limit.
    tables: OnceLock<Option<Arc<Tables>>>,
}

impl Lexer {
    /// The default settings.
    pub fn builder() -> LexerBuilder {
        LexerBuilder(Settings::default())
    }

    /// Compiles pairs of a name and a pattern in the `regex` crate's syntax.
    ///
    /// A pattern may not match the empty word. Nor may it hold an assertion (`^`, `$`, `\b`) or
    /// a lazy repetition (`*?`), since a token is decided by its own text and is as long as can be.
    ///
    /// ```
    /// use dual_dfa::lexer::Lexer;
    ///
    /// assert!(Lexer::new([("number", "[0-9]+")]).is_ok());
    /// assert!(Lexer::new([("number", "[0-9]*")]).is_err());
    /// ```
    ///
    /// # Errors
    /// When there is no rule, a pattern is malformed or unfit, or the DFA passes the size limit.
    pub fn new(
        rules: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Lexer> {
        Lexer::builder().build(rules)
    }

    /// Compiles the contents of a rules file: a name, blanks and a pattern on each line.
    ///
    /// A `#` begins a comment at the start of a line, or after a whole pattern and a blank.
    ///
    /// ```
    /// use dual_dfa::lexer::Lexer;
    ///
    /// let lexer = Lexer::from_rules("number  [0-9]+  # no sign\n_blank  [ ]+")?;
    /// assert_eq!(lexer.tokenize(b"3 14 159").count(), 3);
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Lexer::new`], and when the file is not text or a line is no rule. The message has the
    /// line's number.
    pub fn from_rules(file: impl AsRef<[u8]>) -> Result<Lexer> {
        Lexer::builder().build_from_rules(file)
    }

    /// The number of rules, with those that are skipped.
    pub fn rule_count(&self) -> usize {
        self.0.rules.len()
    }

    /// The name of a rule.
    ///
    /// # Panics
    /// When there is no such rule.
    pub fn name(&self, rule: usize) -> &str {
        &self.0.rules[rule].name
    }

    /// A message for each rule that can never win, and one if the encoding of a rules file had to
    /// be guessed.
    ///
    /// ```
    /// use dual_dfa::lexer::Lexer;
    ///
    /// let lexer = Lexer::new([("name", "[a-z]+"), ("if", "if")])?;
    /// assert!(lexer.warnings()[0].starts_with("rule `if` can never win"));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The tokens of `text`. The [module's example](self) shows its use.
    pub fn tokenize<'a>(&'a self, text: &'a [u8]) -> Tokens<'a> {
        self.tokenize_source(Source::slice(text))
    }

    /// The tokens of the whole of `file`, in a few megabytes of memory. What is not a regular
    /// file is read as by [`Lexer::tokenize_reader`].
    ///
    /// ```
    /// use dual_dfa::lexer::Lexer;
    ///
    /// let lexer = Lexer::new([("word", r"\S+"), ("_blank", r"\s+")])?;
    /// let file = std::fs::File::open("Cargo.toml")?;
    /// let mut tokens = lexer.tokenize_file(&file)?;
    /// let first = tokens.next().expect("the file has a word")?;
    /// assert!(!tokens.text(first.start..first.end)?.contains(&b' '));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// When the file is a directory, or its size cannot be found out.
    pub fn tokenize_file<'a>(&'a self, file: &'a File) -> Result<Tokens<'a>> {
        Ok(match Source::file(file)? {
            Some(source) => self.tokenize_source(source),
            None => self.tokenize_reader(file),
        })
    }

    /// The tokens of all that `reader` gives, each once the byte that settles it has come.
    ///
    /// A reader has no end for the tail to start from, so the head works alone. It backs up, but
    /// remembers where it has failed, and so still takes linear time. It is two to three times slower,
    /// and holds the text from a token's start to that byte.
    ///
    /// ```
    /// use dual_dfa::lexer::Lexer;
    ///
    /// let lexer = Lexer::new([("ab", "a*b"), ("a", "a")])?;
    /// let mut endless = lexer.tokenize_reader(std::io::repeat(b'b'));
    /// assert_eq!(endless.nth(9).expect("a tenth token")?.range(), 9..10);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tokenize_reader<'a>(&'a self, reader: impl Read + 'a) -> Tokens<'a> {
        Tokens::by_lone_head(&self.0.obverse, Text::of_reader(reader, self.0.settings.block_size))
    }

    /// The tokens of a slice or of a part of a file, such as
    /// [`Input::source`](crate::input::Input::source) gives.
    pub fn tokenize_source<'a>(&'a self, source: Source<'a>) -> Tokens<'a> {
        let Compiled { settings, obverse, .. } = &*self.0;
        let text = Text::of_source(source, settings.block_size);
        match self.tables() {
            Some(tables) => Tokens::by_two_heads(head::Head::new(tables, source, settings), text),
            None => Tokens::by_lone_head(obverse, text),
        }
    }

    /// What the conventions skip and decode, in an input that begins with `first`.
    pub fn opening(&self, first: &[u8]) -> Opening {
        let Compiled { settings, obverse, .. } = &*self.0;
        settings.conventions.opening(first, |marked| obverse.may_begin_with(marked.mark()))
    }

    /// Whether the tail's tables fit the size limit. If not, the head works alone on every input.
    pub fn has_tail(&self) -> bool {
        self.tables().is_some()
    }

    fn tables(&self) -> Option<&Arc<Tables>> {
        let Compiled { settings, obverse, tables, .. } = &*self.0;
        let build = || Tables::new(obverse, Budget::new(settings.size_limit)).ok().map(Arc::new);
        tables.get_or_init(build).as_ref()
    }
}
