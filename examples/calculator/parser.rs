//! A recursive-descent parser with one token of lookahead.
//!
//! ```text
//! sum     = product { (plus | minus) product }
//! product = factor { (times | divide) factor }
//! factor  = minus factor | atom [ power factor ]
//! atom    = number | open sum close
//! ```

use dual_dfa::lexer::{Lexer, Token, Tokens};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Deeper nesting could overflow the stack.
const MAX_DEPTH: usize = 200;

pub fn evaluate(text: &str) -> Result<f64> {
    let lexer = Lexer::from_rules(include_str!("../rules/arithmetic.rules"))?;
    let mut tokens = lexer.tokenize(text.as_bytes());
    let next = tokens.next().transpose()?;
    let mut parser = Parser { lexer: &lexer, text, tokens, next };
    let value = parser.sum(0)?;
    if parser.next.is_some() { parser.expected("an operator") } else { Ok(value) }
}

struct Parser<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    tokens: Tokens<'a>,
    next: Option<Token>,
}

impl<'a> Parser<'a> {
    fn sum(&mut self, depth: usize) -> Result<f64> {
        let mut value = self.product(depth)?;
        loop {
            if self.take("plus")?.is_some() {
                value += self.product(depth)?;
            } else if self.take("minus")?.is_some() {
                value -= self.product(depth)?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<f64> {
        let mut value = self.factor(depth)?;
        loop {
            if self.take("times")?.is_some() {
                value *= self.factor(depth)?;
            } else if self.take("divide")?.is_some() {
                value /= self.factor(depth)?;
            } else {
                return Ok(value);
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Result<f64> {
        if depth > MAX_DEPTH {
            return Err(format!("the sum is nested more than {MAX_DEPTH} deep").into());
        }
        if self.take("minus")?.is_some() {
            return Ok(-self.factor(depth + 1)?);
        }
        let base = self.atom(depth)?;
        Ok(if self.take("power")?.is_some() { base.powf(self.factor(depth + 1)?) } else { base })
    }

    fn atom(&mut self, depth: usize) -> Result<f64> {
        if let Some(number) = self.take("number")? {
            return Ok(number.parse()?);
        }
        if self.take("open")?.is_none() {
            return self.expected("a number or `(`");
        }
        let value = self.sum(depth + 1)?;
        if self.take("close")?.is_none() { self.expected("`)`") } else { Ok(value) }
    }

    /// If the next token has this name, moves past it and returns its text.
    fn take(&mut self, name: &str) -> Result<Option<&'a str>> {
        let Some(token) = self.next.filter(|token| self.lexer.name(token.rule) == name) else {
            return Ok(None);
        };
        self.next = self.tokens.next().transpose()?;
        Ok(Some(&self.text[token.range()]))
    }

    fn expected(&self, what: &str) -> Result<f64> {
        let found = match self.next {
            Some(token) => format!("`{}` at byte {}", &self.text[token.range()], token.start),
            None => "the end".to_owned(),
        };
        Err(format!("expected {what}, found {found}").into())
    }
}
