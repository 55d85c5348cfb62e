//! Textbook notation, where `+` is union. It is checked here and rewritten in `regex` syntax.

use regex_syntax::ast;
use regex_syntax::hir::Hir;

use super::pattern;
use crate::{Error, ErrorKind, Result};

/// Parses textbook notation.
///
/// `+`, `|` and `∪` are union; `*`, `⁺`, `^*`, `^+` and `^3` repeat; `ε` and `λ` are the empty word
/// and `∅` the empty language. Spaces and `·` are skipped, and `\` makes any character a symbol.
pub fn parse(text: &str, ignore_case: bool) -> Result<Hir> {
    parse_with(text, textbook_token, ignore_case)
}

/// Parses the expression of a JFLAP `re` file: `+`, `*`, parentheses, and `!` for the empty word.
pub fn parse_jflap(text: &str) -> Result<Hir> {
    parse_with(text, jflap_token, false)
}

/// Whether `c` needs a `\` before it to be a symbol, or to be seen as one.
pub fn needs_escape(c: char) -> bool {
    let is_itself = |atom: &str| matches!(symbol(c), Token::Atom(own) if own == atom);
    c == '.' || !matches!(textbook_token(c, &mut ""), Ok(Token::Atom(atom)) if is_itself(&atom))
}

fn parse_with(text: &str, tokenizer: Tokenizer, ignore_case: bool) -> Result<Hir> {
    let regex = rewrite(text, tokenizer, |_, _| {})?;
    pattern::parse(&regex, ignore_case).map_err(|error| {
        // An error of several lines quotes the rewritten text, which the user has never seen.
        let quotes = error.to_string().contains('\n');
        let Some(cause) = ast::parse::Parser::new().parse(&regex).err().filter(|_| quotes) else {
            return error;
        };
        let mut typed = 0;
        let _ = rewrite(text, tokenizer, |offset, rewritten| {
            typed = if rewritten <= cause.span().start.offset { offset } else { typed };
        });
        let what = match cause.kind() {
            ast::ErrorKind::NestLimitExceeded(limit) => {
                format!("the pattern passes the nesting limit of {limit} levels")
            }
            other => other.to_string(),
        };
        Error::new(error.kind(), point_at(text, typed, &what, None))
    })
}

fn point_at(text: &str, offset: usize, cause: &str, help: Option<&str>) -> String {
    let end = offset + text[offset..].chars().next().map_or(0, char::len_utf8);
    pattern::point_at(text, offset..end, cause, help)
}

enum Token {
    Skip,
    Open,
    Close,
    Union,
    /// A whole expression, in `regex` syntax.
    Atom(String),
    /// A postfix operator, in `regex` syntax.
    Repeat(String),
}

/// Makes a token of a character, and takes from the rest of the text what belongs to it.
type Tokenizer = fn(char, &mut &str) -> Result<Token, String>;

fn symbol(c: char) -> Token {
    Token::Atom(regex_syntax::escape(c.encode_utf8(&mut [0; 4])))
}

fn take_char(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}

fn common_token(c: char) -> Token {
    match c {
        '(' => Token::Open,
        ')' => Token::Close,
        '+' => Token::Union,
        '*' => Token::Repeat("*".into()),
        'ε' | 'ϵ' | 'ɛ' | 'λ' | 'Λ' => Token::Atom("(?:)".into()),
        '∅' | 'Ø' | 'ø' => Token::Atom("[a&&b]".into()),
        _ if c.is_whitespace() => Token::Skip,
        _ => symbol(c),
    }
}

fn jflap_token(c: char, _rest: &mut &str) -> Result<Token, String> {
    Ok(common_token(if c == '!' { 'ε' } else { c }))
}

fn textbook_token(c: char, rest: &mut &str) -> Result<Token, String> {
    Ok(match c {
        '|' | '∪' => Token::Union,
        '·' | '⋅' | '∘' => Token::Skip,
        '∗' => Token::Repeat("*".into()),
        '⁺' => Token::Repeat("+".into()),
        '^' => Token::Repeat(exponent(rest)?),
        '\\' => match take_char(rest) {
            Some(c) if c.is_ascii_alphanumeric() => {
                return Err(format!("`\\{c}` is regex syntax, not textbook notation"));
            }
            Some(c) => symbol(c),
            None => return Err("`\\` has no character after it".into()),
        },
        '?' | '[' | ']' | '{' | '}' | 'Σ' => {
            return Err(format!("`{c}` is not a textbook operator (the symbol is `\\{c}`)"));
        }
        _ => common_token(c),
    })
}

/// What follows a `^`. Digits are symbols too, so a count of several digits needs braces.
fn exponent(rest: &mut &str) -> Result<String, String> {
    let count = match take_char(rest) {
        Some(operator @ ('*' | '+')) => return Ok(operator.into()),
        Some('{') => rest.split_once('}').and_then(|(count, after)| {
            *rest = after;
            count.parse::<u32>().ok()
        }),
        Some(digit) if !rest.starts_with(|c: char| c.is_ascii_digit()) => digit.to_digit(10),
        _ => None,
    };
    let count =
        count.ok_or("`^` takes `*`, `+`, one digit, or a count in braces, as in `a^{12}`")?;
    Ok(format!("{{{count}}}"))
}

/// `note` is told where each token begins in `text`, and where in the result.
fn rewrite(text: &str, tokenizer: Tokenizer, mut note: impl FnMut(usize, usize)) -> Result<String> {
    const LONE_UNION: &str = "a union needs an expression on each side";
    const UNION_HELP: &str =
        "`+` is union: write `aa*` for one or more, and `ε` for the empty word";
    let fail = |offset: usize, cause: &str| {
        let help = (cause == LONE_UNION).then_some(UNION_HELP);
        Error::new(ErrorKind::Pattern, point_at(text, offset, cause, help))
    };
    let (mut regex, mut rest) = (String::new(), text);
    let mut open: Vec<usize> = Vec::new();
    let mut has_operand = false;
    // Where a union still waits for its right side.
    let mut waiting: Option<usize> = None;
    while let Some(c) = take_char(&mut rest) {
        let offset = text.len() - rest.len() - c.len_utf8();
        note(offset, regex.len());
        match tokenizer(c, &mut rest).map_err(|cause| fail(offset, &cause))? {
            Token::Skip => {}
            Token::Open => {
                open.push(offset);
                regex.push_str("(?:");
                (has_operand, waiting) = (false, None);
            }
            Token::Close => {
                open.pop().ok_or_else(|| fail(offset, "`)` closes nothing"))?;
                if let Some(union) = waiting {
                    return Err(fail(union, LONE_UNION));
                }
                regex.push(')');
                has_operand = true;
            }
            Token::Union if has_operand => {
                regex.push('|');
                (has_operand, waiting) = (false, Some(offset));
            }
            Token::Union => return Err(fail(offset, LONE_UNION)),
            Token::Atom(atom) => {
                regex.push_str(&atom);
                (has_operand, waiting) = (true, None);
            }
            Token::Repeat(operator) if has_operand => regex.push_str(&operator),
            Token::Repeat(_) => return Err(fail(offset, &format!("`{c}` has nothing to repeat"))),
        }
    }
    match (waiting, open.pop()) {
        (Some(union), _) => Err(fail(union, LONE_UNION)),
        (None, Some(offset)) => Err(fail(offset, "`(` is never closed")),
        (None, None) => Ok(regex),
    }
}
