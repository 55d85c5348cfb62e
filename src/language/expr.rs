//! The tree of a language: patterns, automata and lists under a few operators.

use std::fmt;
use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::list::{List, ListBuilder, Listed};
use super::{glob, pattern, textbook};
use crate::automaton::Machine;
use crate::{Error, ErrorKind, Result};

/// How deep unions, intersections and the like may lie within one another.
const DEPTH_LIMIT: usize = 200;

/// How many parts a language may have. One that is used twice counts twice.
const PARTS_LIMIT: usize = 4_000_000;

/// How many bytes the literals of one list may have.
const LIST_LIMIT: usize = 1 << 30;

/// A list of no more literals and bytes than these is taken as so many patterns.
const SHORT_LIST: (usize, usize) = (64, 64 << 10);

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
    /// The greatest [weight](List::weight) of its lists.
    list_weight: usize,
}

/// The outermost form of a [`Language`].
#[derive(Clone, Debug)]
pub enum Expr {
    Pattern(Hir),
    Machine(Machine),
    Literals(Arc<List>),
    Union(Vec<Language>),
    And(Language, Language),
    AndNot(Language, Language),
    /// Any bytes, a word of the language, and any bytes. Assertions see those bytes.
    Anywhere(Language),
    /// The words of the language where they stand between characters that are not those of a word.
    WholeWords(Language),
    /// The words that are in the language once each CR LF is replaced by LF.
    Crlf(Language),
}

impl Expr {
    fn operands(&self) -> Vec<&Language> {
        match self {
            Expr::Pattern(_) | Expr::Machine(_) | Expr::Literals(_) => Vec::new(),
            Expr::Union(parts) => parts.iter().collect(),
            Expr::And(left, right) | Expr::AndNot(left, right) => vec![left, right],
            Expr::Anywhere(inner) | Expr::WholeWords(inner) | Expr::Crlf(inner) => vec![inner],
        }
    }
}

impl Language {
    /// The words that a pattern in the `regex` crate's syntax matches as a whole.
    ///
    /// `(?-u)` gives bytes. `^`, `$`, `(?m)` and word boundaries work.
    ///
    /// # Errors
    /// When the pattern is malformed, passes a limit, or has a back-reference or look-around. The
    /// message shows the place.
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
    ///
    /// # Errors
    /// When a class in brackets is malformed, or the pattern passes a limit.
    pub fn glob(glob: &str) -> Result<Language> {
        let options = glob::Options { ignore_case: false, line_ends: true };
        Ok(Language::from_expr(Expr::Pattern(glob::parse(glob, options)?)))
    }

    /// The words of an expression in textbook notation: `+` is union, `ε` or `λ` the empty word,
    /// and `∅` no word.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// assert!(Scanner::new(&Language::textbook("(0+1)*1")?)?.accepts(b"0101"));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the expression is malformed or passes a limit. The message shows the place.
    pub fn textbook(expression: &str) -> Result<Language> {
        Ok(Language::from_expr(Expr::Pattern(textbook::parse(expression, false)?)))
    }

    /// The language of one word.
    pub fn literal(word: impl AsRef<[u8]>) -> Language {
        Language::from_expr(Expr::Pattern(Hir::literal(word.as_ref())))
    }

    /// The language of a list of words, which may be millions. A list that is too long for an
    /// automaton is looked up by hashing, in some 20 bytes for each word beside its own.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let ids = Language::literals((0..1000).map(|number| format!("id-{number}")))?;
    /// assert!(Scanner::new(&ids)?.accepts(b"id-417"));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the words have more than 1 GiB in all.
    pub fn literals(words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Language> {
        let (mut list, mut bytes, mut has_empty) = (ListBuilder::new(false), 0_usize, false);
        for word in words {
            bytes = bytes.saturating_add(word.as_ref().len());
            match word.as_ref() {
                _ if bytes > LIST_LIMIT => {
                    let message =
                        format!("the words pass the list limit of {} GiB", LIST_LIMIT >> 30);
                    return Err(Error::new(ErrorKind::Limit, message));
                }
                [] => has_empty = true,
                word => list.push(word),
            }
        }
        let empty = has_empty.then(|| Language::literal(""));
        Ok(Language::union(Language::parts_of_list(list.build()).into_iter().chain(empty)))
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

    /// The same words, but [`anywhere`](Language::anywhere) and a search find them only where no
    /// letter, digit or `_` stands just before or just after, as grep's `-w` has it.
    ///
    /// ```
    /// use dual_dfa::{Language, Scanner};
    ///
    /// let scanner = Scanner::new(&Language::literal("caf").whole_words().anywhere())?;
    /// assert!(scanner.accepts(b"a caf, then"));
    /// assert!(!scanner.accepts("a café".as_bytes()));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    pub fn whole_words(self) -> Language {
        Language::from_expr(Expr::WholeWords(self))
    }

    /// Languages whose union is `list`.
    pub(super) fn parts_of_list(list: List) -> Vec<Language> {
        match list.count() <= SHORT_LIST.0 && list.weight() <= SHORT_LIST.1 {
            true => {
                list.patterns().into_iter().map(Expr::Pattern).map(Language::from_expr).collect()
            }
            false => vec![Language::from_expr(Expr::Literals(Arc::new(list)))],
        }
    }

    pub(crate) fn from_expr(expr: Expr) -> Language {
        let operands = expr.operands();
        let nodes = || operands.iter().map(|operand| &operand.0);
        let depth = nodes().map(|node| node.depth + 1).max().unwrap_or(0);
        let parts = nodes().map(|node| node.parts).fold(1, usize::saturating_add);
        let has_product = match expr {
            Expr::Union(_) => nodes().any(|node| node.has_product),
            Expr::And(..) | Expr::AndNot(..) | Expr::Crlf(_) => true,
            Expr::Pattern(_) | Expr::Machine(_) | Expr::Literals(_) => false,
            Expr::Anywhere(_) | Expr::WholeWords(_) => false,
        };
        let list_weight = match &expr {
            Expr::Literals(list) => list.weight(),
            _ => nodes().map(|node| node.list_weight).max().unwrap_or(0),
        };
        // What passes a limit can only be refused. Letting its tree go keeps every walk over a
        // language short and shallow, dropping and printing too.
        let is_refused = depth > DEPTH_LIMIT || parts > PARTS_LIMIT;
        let expr = if is_refused { Expr::Union(Vec::new()) } else { expr };
        Language(Arc::new(Node { expr, depth, parts, has_product, list_weight }))
    }

    pub(crate) fn expr(&self) -> &Expr {
        &self.0.expr
    }

    pub(crate) fn operands(&self) -> Vec<&Language> {
        self.expr().operands()
    }

    /// Whether the language is more than one NFA.
    pub(crate) fn has_product(&self) -> bool {
        self.0.has_product
    }

    /// The greatest [weight](List::weight) of its lists.
    pub(crate) fn list_weight(&self) -> usize {
        self.0.list_weight
    }

    /// The language as a union: of its lists that weigh more than `most`, and of a rest, if there
    /// is one. The lists under a product stay in the rest.
    pub(crate) fn split_off_lists(&self, most: usize) -> (Vec<Listed>, Option<Language>) {
        let whole = || (Vec::new(), Some(self.clone()));
        match self.expr() {
            _ if self.list_weight() <= most => whole(),
            Expr::Literals(list) => {
                (vec![Listed { list: list.clone(), anywhere: false, whole_words: false }], None)
            }
            Expr::Union(parts) => {
                let (lists, rests): (Vec<Vec<Listed>>, Vec<Option<Language>>) =
                    parts.iter().map(|part| part.split_off_lists(most)).unzip();
                let rests: Vec<Language> = rests.into_iter().flatten().collect();
                (lists.concat(), (!rests.is_empty()).then(|| Language::union(rests)))
            }
            Expr::Anywhere(inner) => {
                let (mut lists, rest) = inner.split_off_lists(most);
                lists.iter_mut().for_each(|listed| listed.anywhere = true);
                (lists, rest.map(Language::anywhere))
            }
            Expr::WholeWords(inner) => {
                let (mut lists, rest) = inner.split_off_lists(most);
                lists.iter_mut().for_each(|listed| listed.whole_words |= !listed.anywhere);
                (lists, rest.map(Language::whole_words))
            }
            _ => whole(),
        }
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
