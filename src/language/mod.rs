//! A language as the user described it, before any automaton is built.

pub mod glob;
pub mod pattern;
pub mod textbook;

use std::fmt;
use std::sync::Arc;

use regex_syntax::hir::Hir;

use crate::automaton::Machine;
use crate::{Error, ErrorKind, Result};

/// How deep unions, intersections and the like may lie within one another.
const DEPTH_LIMIT: usize = 200;

/// How many parts a language may have. One that is used twice counts twice.
const PARTS_LIMIT: usize = 4_000_000;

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
#[derive(Clone)]
pub struct Language(Arc<Node>);

/// An expression with what is known of its whole tree, so that no walk is needed to refuse it.
struct Node {
    expr: Expr,
    depth: usize,
    parts: usize,
    has_product: bool,
}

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

impl Expr {
    fn operands(&self) -> Vec<&Language> {
        match self {
            Expr::Pattern(_) | Expr::Machine(_) => Vec::new(),
            Expr::Union(parts) => parts.iter().collect(),
            Expr::And(left, right) | Expr::AndNot(left, right) => vec![left, right],
            Expr::Anywhere(inner) | Expr::Crlf(inner) => vec![inner],
        }
    }
}

impl Language {
    /// The words that a pattern in the `regex` crate's syntax matches as a whole.
    ///
    /// `(?-u)` gives bytes. `^`, `$`, `(?m)` and ASCII word boundaries work. Back-references,
    /// look-around and Unicode word boundaries are errors that show the place.
    pub fn pattern(pattern: &str) -> Result<Language> {
        Ok(Language::from_expr(Expr::Pattern(pattern::parse(pattern, false)?)))
    }

    /// The words that a shell pattern, such as `dfa??.*`, matches.
    ///
    /// `*`, `?`, `[a-z]`, `[!a-z]`, `{a,b}` and `**/` work. A `/` is an ordinary character.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let scanner = Scanner::new(&Language::glob("dfa??.{c,h}")?)?;
    /// assert!(scanner.accepts(b"dfa01.c"));
    /// assert!(!scanner.accepts(b"dfa1.c"));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    pub fn glob(glob: &str) -> Result<Language> {
        let options = glob::Options { ignore_case: false, line_ends: true };
        Ok(Language::from_expr(Expr::Pattern(glob::parse(glob, options)?)))
    }

    /// The language of one word.
    pub fn literal(word: impl AsRef<[u8]>) -> Language {
        Language::from_expr(Expr::Pattern(Hir::literal(word.as_ref())))
    }

    /// The words of any of `languages`; no word at all when there are none.
    ///
    /// Give a long list in one call: combinations may lie at most 200 deep within one another.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let any_word = Language::union(["error", "panic"].map(Language::literal)).anywhere();
    /// assert!(Scanner::new(&any_word)?.accepts(b"no error here"));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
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
        let operands = expr.operands();
        let nodes = || operands.iter().map(|operand| &operand.0);
        let depth = nodes().map(|node| node.depth + 1).max().unwrap_or(0);
        let parts = nodes().map(|node| node.parts).fold(1, usize::saturating_add);
        let has_product = match expr {
            Expr::Union(_) => nodes().any(|node| node.has_product),
            Expr::And(..) | Expr::AndNot(..) | Expr::Crlf(_) => true,
            Expr::Pattern(_) | Expr::Machine(_) | Expr::Anywhere(_) => false,
        };
        // What passes a limit can only be refused. Letting its tree go keeps every walk over a
        // language short and shallow, dropping and printing too.
        let is_refused = depth > DEPTH_LIMIT || parts > PARTS_LIMIT;
        let expr = if is_refused { Expr::Union(Vec::new()) } else { expr };
        Language(Arc::new(Node { expr, depth, parts, has_product }))
    }

    #[doc(hidden)]
    pub fn expr(&self) -> &Expr {
        &self.0.expr
    }

    /// Whether the language is more than one NFA.
    pub(crate) fn has_product(&self) -> bool {
        self.0.has_product
    }

    /// Must pass before [`expr`](Language::expr) is trusted.
    pub(crate) fn check_limits(&self) -> Result<()> {
        let limit = match *self.0 {
            Node { depth, .. } if depth > DEPTH_LIMIT => {
                format!("depth limit of {DEPTH_LIMIT} combinations within one another")
            }
            Node { parts, .. } if parts > PARTS_LIMIT => format!("parts limit of {PARTS_LIMIT}"),
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Limit, format!("the language passes the {limit}")))
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Language").field(self.expr()).finish()
    }
}
