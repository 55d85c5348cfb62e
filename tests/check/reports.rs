//! Verdicts and reports against the oracle, for files and pipes and every plan.

use std::collections::HashMap;

use dual_dfa::check::{Checker, Found, Rejection, Report};
use dual_dfa::input::{Conventions, Input};
use dual_dfa::{Language, Mode, Scanner, ScannerBuilder};
use fastrand::Rng;
use regex::Regex;

use crate::Trickle;
use crate::oracle::{Oracle, Place};

/// Between them, they have and lack a use for each of a final LF, a CR and a mark.
const PATTERNS: [&str; 10] = [
    r"[ab]*",
    r"([ab]+\n)*",
    r"([abé€]*\n)*[a😀]",
    r"([aé]|\n|€b)*",
    r"(a*\r\n)*",
    r"([ab]\r?\n?)*b",
    r"(..\n)*",
    r"\x{feff}?([ab]|\na)*",
    r"[ab\n]*a[ab\n]{2}",
    r"(a|\r|b\n)*",
];

const PIECES: [&str; 11] = ["a", "b", "\n", "\r\n", "\r", "é", "è", "€", "😀", "\u{feff}", "x"];

fn compile(language: &Language, builder: ScannerBuilder, conventions: Conventions) -> Checker {
    Checker::builder().scanner(builder).conventions(conventions).build(language.clone()).unwrap()
}

fn plain(pattern: &str) -> Checker {
    Checker::new(Language::pattern(pattern).unwrap()).unwrap()
}

fn file(text: &Checker, input: &[u8]) -> Report {
    text.check_slice(input).unwrap()
}

fn pipe(text: &Checker, input: &[u8], step: usize) -> Report {
    text.check_reader(Trickle(input, step)).unwrap()
}

/// Asks for nothing but the verdict.
fn quick(text: &Checker, input: Input<'_>) -> bool {
    text.open(input).unwrap().verdict().unwrap().is_accepted()
}

/// On a file and on a pipe.
fn quick_verdicts(text: &Checker, input: &[u8]) -> [bool; 2] {
    [Input::from_bytes(input), Input::from_reader(Trickle(input, 3))].map(|it| quick(text, it))
}

fn place(fault: &Rejection) -> Place {
    let found = fault.found().map(|found| match found {
        Found::Character(character) => *character,
        Found::Bytes(bytes) => panic!("{bytes:?} were found in UTF-8"),
    });
    Place { offset: fault.offset(), line: fault.line(), column: fault.column(), found }
}

/// The lines that show the fault's own, and the caret under it.
fn excerpt(fault: &Rejection) -> [String; 2] {
    let text = fault.display("in").to_string();
    [1, 2].map(|at| text.lines().nth(at).unwrap().split_once("| ").unwrap().1.to_owned())
}

/// Mostly the start of a word, saved in one way or another, with a slip here and there.
fn random_input(oracle: &Oracle, rng: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(0..24) {
        let fits = |piece: &&str| oracle.begins_a_word((text.clone() + piece).as_bytes());
        let fitting: Vec<&str> = PIECES.into_iter().filter(fits).collect();
        let slips = fitting.is_empty() || rng.u8(..20) == 0;
        text += rng.choice(if slips { &PIECES[..] } else { &fitting }).unwrap();
    }
    let text = if rng.bool() { text.replace('\n', "\r\n") } else { text };
    [["", "", "", "\u{feff}"][rng.usize(..4)], &text, ["", "\n", "\r\n"][rng.usize(..3)]].concat()
}

#[test]
fn reports_meet_their_definitions() {
    let mut rng = Rng::with_seed(1);
    let (mut accepted, mut rejected) = (0, 0);
    let mut classes: HashMap<String, Regex> = HashMap::new();
    for pattern in PATTERNS {
        let (oracle, language) = (Oracle::new(pattern), Language::pattern(pattern).unwrap());
        for (exact, crlf) in [(false, false), (true, false), (false, true)] {
            let mut conventions = Conventions::default();
            (conventions.exact, conventions.crlf) = (exact, crlf);
            let text = compile(&language, Scanner::builder().threads(1), conventions);
            for _ in 0..80 {
                let input = random_input(&oracle, &mut rng);
                let case = format!("{pattern} on {input:?} with {conventions:?}");
                let wanted = oracle.judge(&input, exact, crlf);
                let bytes = input.as_bytes();
                assert_eq!(quick_verdicts(&text, bytes), [wanted.is_none(); 2], "{case}");
                let reports = [file(&text, bytes), pipe(&text, bytes, rng.usize(1..20))];
                for report in &reports {
                    let found = report.rejection().map(place);
                    assert_eq!(found.as_ref(), wanted.as_ref().map(|it| &it.place), "{case}");
                    assert_eq!(report.is_accepted(), wanted.is_none(), "{case}");
                    assert!(report.bytes().is_none_or(|all| all == bytes.len() as u64), "{case}");
                }
                assert!(reports[0].bytes().is_some(), "{case}");
                let (Some(wanted), [Some(of_file), Some(of_pipe)]) =
                    (wanted, reports.each_ref().map(Report::rejection))
                else {
                    accepted += 1;
                    continue;
                };
                rejected += 1;
                assert_eq!(of_file.valid_suffix(), Some(wanted.valid_suffix), "{case}");
                assert_eq!(of_file.expected(), of_pipe.expected(), "{case}");
                // A pipe is not waited for to show the rest of the line.
                let ([_, caret], [_, same]) = (excerpt(of_file), excerpt(of_pipe));
                assert_eq!(caret, same, "{case}");
                let may_end = caret.ends_with("the end of the input");
                assert_eq!(may_end, oracle.accepts(wanted.prefix.as_bytes()), "{case}");
                let class = classes.entry(of_file.expected().unwrap().to_owned());
                let class =
                    class.or_insert_with_key(|key| Regex::new(&format!("^{key}$")).unwrap());
                for next in PIECES.into_iter().filter(|piece| piece.chars().count() == 1) {
                    let fits = oracle.begins_a_word((wanted.prefix.clone() + next).as_bytes());
                    assert_eq!(class.is_match(next), fits, "{case}: {next:?} and {class}");
                }
            }
        }
    }
    assert!(accepted > 300 && rejected > 300, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn a_report_is_the_same_for_every_plan() {
    let mut rng = Rng::with_seed(2);
    for pattern in &PATTERNS[..5] {
        let (oracle, language) = (Oracle::new(pattern), Language::pattern(pattern).unwrap());
        let inputs: Vec<String> = (0..40).map(|_| random_input(&oracle, &mut rng)).collect();
        for (mode, threads) in
            [(Mode::Forward, 1), (Mode::Reverse, 1), (Mode::Dual, 2), (Mode::Speculative, 4)]
        {
            let builder = Scanner::builder().mode(mode).threads(threads).block_size(1);
            let text = compile(&language, builder, Conventions::default());
            for input in &inputs {
                let case = format!("{pattern} on {input:?} in {mode:?}");
                let wanted = oracle.judge(input, false, false);
                let verdict = quick(&text, Input::from_bytes(input.as_bytes()));
                assert_eq!(verdict, wanted.is_none(), "{case}");
                let report = file(&text, input.as_bytes());
                assert_eq!(
                    report.rejection().map(|fault| (place(fault), fault.valid_suffix())),
                    wanted.map(|wanted| (wanted.place, Some(wanted.valid_suffix))),
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn the_conventions_need_no_dfa() {
    let mut rng = Rng::with_seed(3);
    let pattern = |pattern: &str| Language::pattern(pattern).unwrap();
    let difference = pattern(r"[ab\r\n]*").and_not(pattern(r"(?s).*\r.*|.*\n"));
    let languages = PATTERNS.map(|text| (text, pattern(text)));
    for (text, language) in languages.into_iter().chain([(r"([ab\n]*[ab])?", difference)]) {
        let oracle = Oracle::new(text);
        let lazy = compile(
            &language,
            Scanner::builder().size_limit(1).block_size(2),
            Conventions::default(),
        );
        assert!(Scanner::builder().size_limit(1).build(&language).unwrap().obverse().is_err());
        for _ in 0..20 {
            let input = random_input(&oracle, &mut rng);
            let wanted = oracle.judge(&input, false, false).is_none();
            assert_eq!(quick_verdicts(&lazy, input.as_bytes()), [wanted; 2], "{text} {input:?}");
            assert_eq!(
                file(&lazy, input.as_bytes()).rejection().is_none(),
                wanted,
                "{text} {input:?}"
            );
        }
    }
}

#[test]
fn a_search_matches_the_bytes_or_the_text() {
    let mut rng = Rng::with_seed(4);
    // Each with whether it has a use for a mark, a final LF and a CR.
    for (pattern, [mark, end, cr]) in [
        (r"ab", [false; 3]),
        (r"^a", [false; 3]),
        (r"a$", [false; 3]),
        (r"(?m)^a$", [false; 3]),
        (r"(?m)^$", [false; 3]),
        (r"a\nb", [false; 3]),
        (r"(?-u:\B)a\nb", [false; 3]),
        (r"b\n$", [false, true, false]),
        (r"(?m)a.$", [false, false, true]),
        (r"^\x{feff}?b$", [true, false, false]),
    ] {
        let search = Regex::new(pattern).unwrap();
        let language = Language::pattern(pattern).unwrap().anywhere();
        let scanner = compile(&language, Scanner::builder(), Conventions::default());
        for _ in 0..150 {
            let body: String = (0..rng.usize(..6)).map(|_| PIECES[rng.usize(..5)]).collect();
            let input: String = "\u{feff}".repeat(rng.usize(..2)) + &body;
            let mut text = input.strip_prefix('\u{feff}').filter(|_| !mark).unwrap_or(&input);
            if !end {
                text = text.strip_suffix("\r\n").or(text.strip_suffix('\n')).unwrap_or(text);
            }
            let text = if cr { text.to_owned() } else { text.replace("\r\n", "\n") };
            let wanted = search.is_match(&input) || search.is_match(&text);
            let verdicts = quick_verdicts(&scanner, input.as_bytes());
            assert_eq!(verdicts, [wanted; 2], "{pattern} on {input:?}");
        }
    }
}

#[test]
fn a_late_crlf_is_read_as_lf_too() {
    let text = plain(r"(a+\n)*");
    let lines = "aaaaaaa\n".repeat(2000);
    let mixed = format!("{lines}a\r\n{lines}");
    assert_eq!(quick_verdicts(&text, mixed.as_bytes()), [true; 2]);
    assert_eq!(file(&text, mixed.as_bytes()).notes(), ["CR LF was read as LF"]);
    // The tail alone meets it here.
    let fault = file(&text, format!("x{mixed}").as_bytes()).rejection().cloned().unwrap();
    assert_eq!((fault.offset(), fault.valid_suffix()), (0, Some(mixed.len() as u64)));
}

#[test]
fn input_that_needs_no_convention_is_read_once() {
    let lines = "aaaaaaa\n".repeat(2000);
    for (input, verdict_only) in [
        (lines.clone(), false),
        (lines.replace('\n', "\r\n"), false),
        (format!("{lines}x\n{lines}"), true),
    ] {
        let check = plain(r"(a+\n)*").open(Input::from_bytes(input.as_bytes())).unwrap();
        let report = if verdict_only { check.verdict() } else { check.first_fault() };
        assert!((1..=input.len() as u64).contains(&report.unwrap().bytes_scanned()));
    }
}

#[test]
fn offsets_in_utf16_are_those_of_the_file() {
    let text = plain(r"([aé😀]+\n)*");
    let sound = "\u{feff}".to_owned() + &"aé😀\r\n".repeat(50) + "😀a";
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let encode = |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(order).collect() };
        assert!(file(&text, &encode(&format!("{sound}\r\n"))).is_accepted());
        let input = encode(&format!("{sound}😁\r\n"));
        let offset = encode(&sound).len() as u64;
        for report in [file(&text, &input), pipe(&text, &input, 1), pipe(&text, &input, 7)] {
            let wanted = Place { offset, line: 51, column: 3, found: Some('😁') };
            assert_eq!(report.bytes(), Some(input.len() as u64));
            assert_eq!(place(report.rejection().unwrap()), wanted);
        }
    }
}

#[test]
fn positions_are_counted_alike_on_any_threads() {
    let mut rng = Rng::with_seed(5);
    let pieces: [&[u8]; 7] =
        [b"a", b"\xC3\xA9", b"\xE2\x82\xAC", b"\xF0\x9F\x98\x80", b"\xE9 ", b" \xA3", b"\n"];
    for round in 0..60 {
        let kinds = pieces.len() - round % 2;
        let bytes: Vec<u8> =
            (0..rng.usize(..400)).flat_map(|_| pieces[rng.usize(..kinds)]).copied().collect();
        let text = String::from_utf8_lossy(&bytes);
        let last = text.rsplit('\n').next().unwrap();
        let builder = Scanner::builder().threads(1 + round % 5).block_size(1);
        let checker =
            compile(&Language::pattern("(?-u)[^x]*").unwrap(), builder, Conventions::default());
        let report = file(&checker, &[&bytes, &b"x"[..]].concat());
        let fault = report.rejection().unwrap();
        assert_eq!(fault.line(), 1 + text.matches('\n').count() as u64);
        assert_eq!(fault.column(), 1 + last.chars().count() as u64);
    }
}

#[test]
fn expected_characters_are_written_briefly() {
    for (pattern, class) in [
        (r#"[\n",]"#, r#"[\n",]"#),
        (r"[0-9]|[01]", "[0-9]"),
        (r".", r"[^\n]"),
        (r"(?s).", r"[\s\S]"),
        (r"[\w.-]", r"[\w\-.]"),
        (r"\S", r"[^\s]"),
        (r"[α-ω\u{200b}\x00]", r"[\x00α-ω\u{200b}]"),
        (r"[\u{d000}-\u{e001}]", "[퀀-\\u{e001}]"),
        (r"(?-u)[^,]", "[^,]"),
        (r"(?-u)[a\xE9]", r"(?-u:[a\xE9])"),
        (r"(?-u)\xC3[\x00-\xFF]", r"(?-u:[\xC3])"),
    ] {
        assert_eq!(file(&plain(pattern), b"").rejection().unwrap().expected().unwrap(), class);
    }
}

#[test]
fn an_excerpt_is_clipped_escaped_and_aligned() {
    let excerpt = |input: &[u8]| excerpt(file(&plain(r"(?-u)[^x]*"), input).rejection().unwrap());
    let [line, caret] = excerpt("one\n日本e\u{301}\t\x1b[0m\u{202e}x\r\nthree".as_bytes());
    assert_eq!(line, "日本e\u{301}\\t\\x1B[0m\\u{202e}x");
    assert!(caret.starts_with(&(" ".repeat(22) + "^ found 'x'")), "{caret}");

    let [line, _] = excerpt(["é".repeat(5000), "x".into(), "😀".repeat(5000)].concat().as_bytes());
    assert_eq!(line, format!("…{}x{}…", "é".repeat(48), "😀".repeat(12)));
    // A byte of Latin-1 just before the fault is not taken for the start of a character.
    let [line, caret] = excerpt(b"caf\xE9x");
    assert_eq!((line.as_str(), caret.find('^')), (r"caf\xE9x", Some(7)));
}
