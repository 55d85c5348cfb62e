//! A language as the user described it, before any automaton is built.

use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::{glob, pattern};
use crate::Result;
use crate::automaton::Machine;

/// The description of a regular language over bytes. A [`Scanner`](crate::Scanner) compiles it.
///
/// ```
/// use dual_dfa::{Language, Scanner};
///
/// let names = Language::pattern("[a-z]+")?.and_not(Language::literal("main"));
/// let scanner = Scanner::new(&names)?;
/// assert!(scanner.accepts(b"maim"));
/// assert!(!scanner.accepts(b"main"));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Language(Arc<Expr>);

/// The outermost form of a [`Language`].
#[derive(Clone, Debug)]
pub enum Expr {
    Pattern(Hir),
    Machine(Machine),
    Union(Vec<Language>),
    And(Language, Language),
    AndNot(Language, Language),
    /// Any bytes, a word of the language, and any bytes. Assertions see those bytes.
    Anywhere(Language),
    /// The words that are in the language once each CR LF is replaced by LF.
    Crlf(Language),
}

impl Language {
    /// The words that a pattern in the `regex` crate's syntax matches as a whole.
    ///
    /// `(?-u)` gives bytes. `^`, `$`, `(?m)` and ASCII word boundaries work.
    pub fn pattern(pattern: &str) -> Result<Language> {
        Ok(Language::from_expr(Expr::Pattern(pattern::parse(pattern, false)?)))
    }

    /// The words that a shell pattern, such as `dfa??.*`, matches.
    pub fn glob(glob: &str) -> Result<Language> {
        Ok(Language::from_expr(Expr::Pattern(glob::parse(glob, false)?)))
    }

    /// The language of one word.
    pub fn literal(word: impl AsRef<[u8]>) -> Language {
        Language::from_expr(Expr::Pattern(Hir::literal(word.as_ref())))
    }

    /// The words of any of `languages`; no word at all when there are none.
    pub fn union(languages: impl IntoIterator<Item = Language>) -> Language {
        match <[Language; 1]>::try_from(Vec::from_iter(languages)) {
            Ok([only]) => only,
            Err(languages) => Language::from_expr(Expr::Union(languages)),
        }
    }

    /// The words of both languages.
    pub fn and(self, other: Language) -> Language {
        Language::from_expr(Expr::And(self, other))
    }

    /// The words of this language that are not words of `other`.
    pub fn and_not(self, other: Language) -> Language {
        Language::from_expr(Expr::AndNot(self, other))
    }

    /// The words that contain a word of this language, among any bytes.
    pub fn anywhere(self) -> Language {
        Language::from_expr(Expr::Anywhere(self))
    }

    #[doc(hidden)]
    pub fn from_expr(expr: Expr) -> Language {
        Language(Arc::new(expr))
    }

    #[doc(hidden)]
    pub fn expr(&self) -> &Expr {
        &self.0
    }
}
