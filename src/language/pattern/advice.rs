//! What to write instead of what the parser refuses. Most such patterns are in another dialect.

use regex_syntax::{ast, hir};

use super::{NESTING_LIMIT, remark};
use crate::{Error, ErrorKind};

const BACK_REFERENCE: &str = "back-references are not supported";
const SPELL_OUT: &str = "no finite automaton remembers text of any length; \
                         spell out the cases, as in \"[^\"]*\"|'[^']*'";

/// Escapes and groups of other dialects, by how they begin: what each is, and its equivalent.
const FOREIGN: [(&str, &str, &str); 15] = [
    (r"\0", "octal escapes are not supported", r"write the code in hexadecimal, as in \x00"),
    (r"\k", BACK_REFERENCE, SPELL_OUT),
    (r"\g", BACK_REFERENCE, SPELL_OUT),
    ("(?P=", BACK_REFERENCE, SPELL_OUT),
    (r"\Z", r"\Z is not supported", r"write \z, or \n?\z"),
    (r"\h", r"\h is not supported", r"write [ \t]"),
    (r"\R", r"\R is not supported", r"write \r?\n"),
    (r"\N", r"\N is not supported", r"write [^\n]"),
    (r"\e", r"\e is not supported", r"write \x1B"),
    (r"\Q", r"\Q...\E is not supported", r"put \ before each special character, or use -F"),
    (r"\K", r"\K is not supported", "leave it out: only whole words are matched"),
    ("(?>", "atomic groups are not supported", "write a plain group: nothing backtracks here"),
    ("(?#", "comment groups are not supported", "begin with (?x), and write comments after #"),
    ("(?(", "conditionals are not supported", "write the two cases as alternatives, with |"),
    ("(?R)", "recursion is not supported", "nesting is not regular; spell out a fixed depth"),
];

pub fn on_syntax(error: &ast::Error) -> Error {
    use ast::ErrorKind::*;
    let (pattern, span, kind) = (error.pattern(), error.span(), error.kind());
    let (before, here) = pattern.split_at(span.start.offset);
    let refuse = |what: &str, help: Option<&str>| {
        Error::new(ErrorKind::Pattern, remark(pattern, span, what, help))
    };

    // The parser may stop at the start of a foreign group, or after its `(` or `(?`.
    let opening = ["(?", "("].into_iter().find(|opening| before.ends_with(opening));
    let construct = match kind {
        EscapeUnrecognized | UnsupportedBackreference => here,
        FlagUnrecognized => &pattern[before.len() - opening.map_or(0, str::len)..],
        _ => "",
    };
    if let Some((_, what, help)) = FOREIGN.iter().find(|(start, ..)| construct.starts_with(start)) {
        return refuse(what, Some(help));
    }
    let help = match kind {
        NestLimitExceeded(_) => {
            let what = format!("the pattern passes the nesting limit of {NESTING_LIMIT} levels");
            return Error::new(ErrorKind::Limit, remark(pattern, span, &what, None));
        }
        UnsupportedBackreference => return refuse(BACK_REFERENCE, Some(SPELL_OUT)),
        UnsupportedLookAround => {
            let help = match here[..span.end.offset - before.len()].ends_with('!') {
                true => {
                    "put what must not match in a pattern of its own: for (?!.*A)B, write \
                         B --not '.*A.*'; to rule out one character, write a class such as [^a]"
                }
                false => {
                    "put what must also match in a pattern of its own: for (?=.*A)B, write \
                          B --and '.*A.*'; or match the neighbouring text too"
                }
            };
            return refuse("look-around is not supported", Some(help));
        }
        RepetitionMissing if here.starts_with(['*', '?']) && before.is_empty() => {
            r"for any text write .*, for the character put \ before it, or give a shell pattern with -g"
        }
        RepetitionCountDecimalEmpty if here.starts_with(',') => "write the least count: {0,3}",
        RepetitionCountDecimalEmpty | RepetitionCountUnclosed => r"for a brace, write \{",
        RepetitionMissing | GroupUnclosed | GroupUnopened | ClassUnclosed => {
            r"for the character itself, put \ before it; -F takes a whole pattern as text"
        }
        EscapeUnrecognized | EscapeUnexpectedEof => r"for a backslash, write \\",
        ClassRangeInvalid | ClassRangeLiteral => r"for a hyphen, write \- or put it last",
        _ => return refuse(&kind.to_string(), None),
    };
    refuse(&kind.to_string(), Some(help))
}

pub fn on_meaning(error: &hir::Error) -> Error {
    let help = match error.kind() {
        hir::ErrorKind::UnicodeNotAllowed => {
            Some(r"under (?-u), write bytes such as \xE9, or put the class in (?u:...)")
        }
        _ => None,
    };
    let what = error.kind().to_string();
    Error::new(ErrorKind::Pattern, remark(error.pattern(), error.span(), &what, help))
}
