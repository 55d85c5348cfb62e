//! A lexer with two heads.
