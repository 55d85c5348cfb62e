//! Verdicts and reports against the oracle, for files and pipes and every plan.

use std::collections::HashMap;
use std::io::{self, Read};

use dual_dfa::check::report::{Fault, Found, Position, Report};
use dual_dfa::check::text::{Job, TextScanner};
use dual_dfa::input::Conventions;
use dual_dfa::input::Source;
use dual_dfa::scan::Request;
use dual_dfa::{Language, Mode, Scanner, ScannerBuilder};
use fastrand::Rng;
use regex::Regex;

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

/// Gives at most so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.1);
        self.0.read(&mut buffer[..most])
    }
}

fn compile(language: &Language, builder: ScannerBuilder, conventions: Conventions) -> TextScanner {
    TextScanner::new(language, &builder, conventions).unwrap()
}

fn plain(pattern: &str) -> TextScanner {
    compile(&Language::pattern(pattern).unwrap(), Scanner::builder(), Conventions::default())
}

fn file(text: &TextScanner, input: &[u8]) -> Report {
    text.scan_source(Source::slice(input), Job::default()).unwrap()
}

fn pipe(text: &TextScanner, input: &[u8], step: usize) -> Report {
    text.scan_reader(Trickle(input, step), Job { to_end: true, ..Job::default() }).unwrap()
}

/// Asks for nothing but the verdict.
fn quick() -> Job<'static> {
    Job { request: Request { verdict_only: true, progress: None }, ..Job::default() }
}

/// On a file and on a pipe.
fn quick_verdicts(text: &TextScanner, input: &[u8]) -> [bool; 2] {
    [text.scan_source(Source::slice(input), quick()), text.scan_reader(Trickle(input, 3), quick())]
        .map(|report| report.unwrap().verdict.is_accepted())
}

fn place(fault: &Fault) -> Place {
    let found = fault.found.as_ref().map(|found| match found {
        Found::Character(character) => *character,
        Found::Bytes(bytes) => panic!("{bytes:?} were found in UTF-8"),
    });
    Place { offset: fault.offset, line: fault.line, column: fault.column, found }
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
            let conventions = Conventions { exact, crlf, encoding: None };
            let text = compile(&language, Scanner::builder().threads(1), conventions);
            for _ in 0..80 {
                let input = random_input(&oracle, &mut rng);
                let case = format!("{pattern} on {input:?} with {conventions:?}");
                let wanted = oracle.judge(&input, exact, crlf);
                let bytes = input.as_bytes();
                assert_eq!(quick_verdicts(&text, bytes), [wanted.is_none(); 2], "{case}");
                let reports = [file(&text, bytes), pipe(&text, bytes, rng.usize(1..20))];
                for report in &reports {
                    let found = report.fault.as_ref().map(place);
                    assert_eq!(found.as_ref(), wanted.as_ref().map(|it| &it.place), "{case}");
                    assert_eq!(report.verdict.is_accepted(), wanted.is_none(), "{case}");
                    assert_eq!(report.bytes, Some(bytes.len() as u64), "{case}");
                }
                let (Some(wanted), [Some(of_file), Some(of_pipe)]) =
                    (wanted, reports.map(|report| report.fault))
                else {
                    accepted += 1;
                    continue;
                };
                rejected += 1;
                assert_eq!(of_file.valid_suffix, Some(wanted.valid_suffix), "{case}");
                assert_eq!(of_file.expected, of_pipe.expected, "{case}");
                assert_eq!(of_file.excerpt, of_pipe.excerpt, "{case}");
                assert_eq!(
                    of_file.expected.end,
                    oracle.accepts(wanted.prefix.as_bytes()),
                    "{case}"
                );
                let class = classes.entry(of_file.expected.pattern().to_owned());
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
                let verdict = text.scan_source(Source::slice(input.as_bytes()), quick());
                assert_eq!(verdict.unwrap().verdict.is_accepted(), wanted.is_none(), "{case}");
                let fault = file(&text, input.as_bytes()).fault;
                assert_eq!(
                    fault.map(|fault| (place(&fault), fault.valid_suffix)),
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
        assert!(lazy.scanner().obverse().is_err());
        for _ in 0..20 {
            let input = random_input(&oracle, &mut rng);
            let wanted = oracle.judge(&input, false, false).is_none();
            assert_eq!(quick_verdicts(&lazy, input.as_bytes()), [wanted; 2], "{text} {input:?}");
            assert_eq!(file(&lazy, input.as_bytes()).fault.is_none(), wanted, "{text} {input:?}");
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
    assert_eq!(file(&text, mixed.as_bytes()).notes, ["CR LF was read as LF"]);
    // The tail alone meets it here.
    let fault = file(&text, format!("x{mixed}").as_bytes()).fault.unwrap();
    assert_eq!((fault.offset, fault.valid_suffix), (0, Some(mixed.len() as u64)));
}

#[test]
fn input_that_needs_no_convention_is_read_once() {
    use std::sync::atomic::{AtomicU64, Ordering};
    let lines = "aaaaaaa\n".repeat(2000);
    for (input, verdict_only) in [
        (lines.clone(), false),
        (lines.replace('\n', "\r\n"), false),
        (format!("{lines}x\n{lines}"), true),
    ] {
        let read = AtomicU64::new(0);
        let progress = |bytes: u64| _ = read.fetch_add(bytes, Ordering::Relaxed);
        let job =
            Job { request: Request { verdict_only, progress: Some(&progress) }, ..Job::default() };
        plain(r"(a+\n)*").scan_source(Source::slice(input.as_bytes()), job).unwrap();
        assert!((1..=input.len() as u64).contains(&read.into_inner()));
    }
}

#[test]
fn offsets_in_utf16_are_those_of_the_file() {
    let text = plain(r"([aé😀]+\n)*");
    let sound = "\u{feff}".to_owned() + &"aé😀\r\n".repeat(50) + "😀a";
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let encode = |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(order).collect() };
        assert!(file(&text, &encode(&format!("{sound}\r\n"))).verdict.is_accepted());
        let input = encode(&format!("{sound}😁\r\n"));
        let offset = encode(&sound).len() as u64;
        for report in [file(&text, &input), pipe(&text, &input, 1), pipe(&text, &input, 7)] {
            let wanted = Place { offset, line: 51, column: 3, found: Some('😁') };
            assert_eq!(report.bytes, Some(input.len() as u64));
            assert_eq!(place(&report.fault.unwrap()), wanted);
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
        let scanner = builder.build(&Language::literal("")).unwrap();
        let position = Position::after(Source::slice(&bytes), &scanner).unwrap();
        assert_eq!(position.lines, text.matches('\n').count() as u64);
        assert_eq!(position.characters, last.chars().count() as u64);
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
        assert_eq!(file(&plain(pattern), b"").fault.unwrap().expected.pattern(), class);
    }
}

#[test]
fn an_excerpt_is_clipped_escaped_and_aligned() {
    let excerpt = |input: &[u8]| file(&plain(r"(?-u)[^x]*"), input).fault.unwrap().excerpt;
    let wide = excerpt("one\n日本e\u{301}\t\x1b[0m\u{202e}x\r\nthree".as_bytes());
    assert_eq!(wide.before, "日本e\u{301}\\t\\x1B[0m\\u{202e}");
    assert_eq!((wide.at.as_str(), wide.after.as_str()), ("x", ""));
    assert_eq!(wide.carets(), " ".repeat(22) + "^");

    let long = excerpt(["é".repeat(5000), "x".into(), "😀".repeat(5000)].concat().as_bytes());
    assert_eq!(long.before, "…".to_owned() + &"é".repeat(48));
    assert_eq!(long.after, "😀".repeat(12) + "…");
    // A byte of Latin-1 just before the fault is not taken for the start of a character.
    let latin = excerpt(b"caf\xE9x");
    assert_eq!((latin.before.as_str(), latin.at.as_str()), (r"caf\xE9", "x"));
}
