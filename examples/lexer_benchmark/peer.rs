//! The sample rules again, for logos. A variant's number is that of its rule.

use logos::Logos;

use super::digest::Digest;

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\r\n]+")]
enum Json {
    #[token("{")]
    BeginObject,
    #[token("}")]
    EndObject,
    #[token("[")]
    BeginArray,
    #[token("]")]
    EndArray,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
}

#[derive(Logos, Clone, Copy)]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
#[logos(skip r"([ \t\r\n\f]|\\\r?\n)+")]
enum C {
    #[regex("auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for")]
    #[regex("goto|if|inline|int|long|register|return|short|signed|sizeof|static|struct|switch")]
    #[regex("typedef|union|unsigned|void|volatile|while")]
    Keyword,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("(0[xX][0-9a-fA-F]+|[0-9]+)[uUlL]*")]
    Integer,
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fFlL]?|[0-9]+[eE][+-]?[0-9]+[fFlL]?")]
    Real,
    #[regex(r#""([^"\\\n]|\\\r?\n|\\.)*""#)]
    String,
    #[regex(r"'([^'\\\n]|\\.)+'")]
    Character,
    #[regex(r"[-+*/%&|^!=<>]=?|<<=?|>>=?|\+\+|--|&&|\|\||->|[~?.]")]
    Operator,
    #[regex(r"[(){}\[\],;:]|\.\.\.|##?")]
    Punctuation,
}

#[derive(Logos, Clone, Copy)]
enum Quadratic {
    #[regex("a*b")]
    Ab,
    #[token("a")]
    A,
}

pub fn json(text: &str) -> Digest {
    digest(text, |token: Json| token as usize)
}

pub fn c(text: &str) -> Digest {
    digest(text, |token: C| token as usize)
}

pub fn quadratic(text: &str) -> Digest {
    digest(text, |token: Quadratic| token as usize)
}

fn digest<'a, T>(text: &'a str, rule: impl Fn(T) -> usize) -> Digest
where
    T: Logos<'a, Source = str, Extras = (), Error = ()>,
{
    let mut digest = Digest::default();
    for (token, span) in T::lexer(text).spanned() {
        digest.add(
            rule(token.expect("logos matches the text")),
            span.start as u64,
            span.end as u64,
        );
    }
    digest
}
