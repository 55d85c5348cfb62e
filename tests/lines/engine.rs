//! The line scanner against the `regex` crate on one line at a time.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

use dual_dfa::input::Source;
use dual_dfa::lines::{FinalCr, LineRequest, LineRules, LineScanner, Selected, Tally};
use dual_dfa::{Error, ErrorKind, Language, Mode, Scanner, ScannerBuilder};
use fastrand::Rng;
use regex::bytes::Regex;

const PLAIN: LineRules = LineRules { terminator: b'\n', final_cr: FinalCr::Kept, invert: false };
const ALL: LineRequest<'static> =
    LineRequest { report: u64::MAX, stop_after: None, numbers: true, progress: None };

const PATTERNS: &[&str] = &[
    "",
    "a",
    "a*",
    "[ab]+",
    "(ab)*",
    "(..)*",
    ".{3}",
    "a\r",
    "a\r|b",
    "\r",
    "a\nb",
    "\n",
    "[^a]*",
    "(?s).*",
    "[a&&b]",
    "^a",
    "b$",
    "^$",
    r"(?-u:\b)ab",
    "(?m)^b",
    "abb|bab",
    "a+bb[ab]?a",
    "(?i)AB",
    "(abb)?a",
    "(abb){0,2}|b",
    "[ab]*a[ab]{3}",
    "a(b|\x00)+a",
];

/// A line's number, offset and bytes.
type Found = (Option<u64>, u64, Vec<u8>);

/// What a sink was given: each line, and the text that `filter` would print.
#[derive(Debug, Default, PartialEq)]
struct Report {
    lines: Vec<Found>,
    text: Vec<u8>,
}

impl Report {
    fn take(&mut self, selected: Selected<'_>) -> Result<(), Error> {
        let bytes =
            |text: Source<'_>| text.read(0..text.len(), &mut Vec::new()).map(<[u8]>::to_vec);
        self.text.extend(bytes(selected.text)?);
        for line in selected.lines() {
            self.lines.push((line.number, line.offset, bytes(line.text)?));
        }
        Ok(())
    }
}

/// The definition. Returns the report, the number of selected lines and the number of lines.
fn naive(
    whole: &Regex,
    rules: LineRules,
    request: LineRequest<'_>,
    text: &[u8],
) -> (Report, u64, Option<u64>) {
    let (mut report, mut selected, mut lines, mut offset) = (Report::default(), 0, 0, 0);
    let is_enough = |selected: u64| Some(selected) == request.stop_after;
    for full in text.split_inclusive(|&byte| byte == rules.terminator) {
        if is_enough(selected) {
            break;
        }
        let line = full.strip_suffix(&[rules.terminator]).unwrap_or(full);
        let shorter = full.strip_suffix(&[b'\r', rules.terminator]).unwrap_or(line);
        let accepted = match rules.final_cr {
            FinalCr::Kept => whole.is_match(line),
            FinalCr::Optional => whole.is_match(line) || whole.is_match(shorter),
            FinalCr::Dropped => whole.is_match(shorter),
        };
        lines += 1;
        if accepted != rules.invert {
            if selected < request.report {
                report.lines.push((request.numbers.then_some(lines), offset, line.to_vec()));
                report.text.extend(full);
            }
            selected += 1;
        }
        offset += full.len() as u64;
    }
    (report, selected, request.numbers.then_some(lines))
}

/// Gives a text in reads of random lengths, some of them interrupted.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.usize(0..=buffer.len()) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            count => self.0.read(&mut buffer[..count]),
        }
    }
}

struct Case {
    language: Language,
    whole: Regex,
}

impl Case {
    fn new(pattern: &str, anywhere: bool) -> Case {
        let language = Language::pattern(pattern).unwrap();
        let whole = if anywhere { pattern.to_owned() } else { format!("^(?:{pattern})$") };
        let language = if anywhere { language.anywhere() } else { language };
        Case { language, whole: Regex::new(&whole).unwrap() }
    }

    fn compile(&self, builder: ScannerBuilder, rules: LineRules) -> LineScanner {
        LineScanner::new(&builder.build(&self.language).unwrap(), &self.language, rules).unwrap()
    }

    /// Checks a random request on a slice and on a reader.
    fn check(&self, lines: &LineScanner, rules: LineRules, text: &[u8], rng: &mut Rng) {
        let request = LineRequest {
            report: [0, rng.u64(1..6), u64::MAX, u64::MAX][rng.usize(..4)],
            stop_after: (rng.u8(..4) == 0).then(|| rng.u64(..6)),
            numbers: rng.bool(),
            progress: None,
        };
        let (expected, selected, line_count) = naive(&self.whole, rules, request, text);
        let compare = |report: Report, tally: Tally| {
            let shown = text[..text.len().min(200)].escape_ascii();
            let case = format!("{:?} {rules:?} on {shown}", self.whole);
            assert!(report == expected, "the reports differ for {case}");
            assert_eq!(tally.selected, selected, "{case}");
            if request.stop_after != Some(selected) {
                assert_eq!((tally.lines, tally.bytes), (line_count, text.len() as u64), "{case}");
            }
        };
        let mut report = Report::default();
        let tally = lines.scan_source(Source::slice(text), request, |found| report.take(found));
        compare(report, tally.unwrap());
        let mut report = Report::default();
        let tally =
            lines.scan_reader(Trickle(text, rng.fork()), request, |found| report.take(found));
        compare(report, tally.unwrap());
    }
}

fn random_rules(rng: &mut Rng) -> LineRules {
    LineRules {
        terminator: [b'\n', b'\n', 0][rng.usize(..3)],
        final_cr: [FinalCr::Kept, FinalCr::Optional, FinalCr::Dropped][rng.usize(..3)],
        invert: rng.bool(),
    }
}

fn random_text(rng: &mut Rng, parts: &[&str], count: usize) -> Vec<u8> {
    (0..count).flat_map(|_| parts[rng.usize(..parts.len())].bytes()).collect()
}

fn check_short_texts(builder: &ScannerBuilder, rounds: usize) {
    let mut rng = Rng::with_seed(1);
    for (pattern, anywhere) in PATTERNS.iter().flat_map(|&p| [(p, false), (p, true)]) {
        let case = Case::new(pattern, anywhere);
        for _ in 0..rounds {
            let rules = random_rules(&mut rng);
            let block_size = [1, 2, 3, 7, 16, 64][rng.usize(..6)];
            let builder = builder.clone().threads(rng.usize(1..6)).block_size(block_size);
            let lines = case.compile(builder, rules);
            for most in [4, 20, 100] {
                let parts = ["a", "a", "b", "b", "ab", "\r", "\n", "\r\n", "\0", "\r\0", "é"];
                let count = rng.usize(..most);
                case.check(&lines, rules, &random_text(&mut rng, &parts, count), &mut rng);
            }
        }
    }
}

#[test]
fn tiny_blocks_on_many_threads_agree_with_a_loop_over_the_lines() {
    check_short_texts(&Scanner::builder(), 10);
}

#[test]
fn so_does_a_scanner_that_has_no_dfa() {
    let builder = Scanner::builder().size_limit(1);
    assert!(builder.build(&Language::literal("a")).unwrap().obverse().is_err());
    check_short_texts(&builder, 3);
}

/// Long enough for the lanes, with stretches where the literal is rare and where it is common.
#[test]
fn long_texts_agree_as_the_prefilter_comes_and_goes() {
    let mut rng = Rng::with_seed(2);
    let mut text: Vec<u8> = Vec::new();
    for needles in [1, 30, 0, 1] {
        let mut parts = ["hay ", "stack", "needl", "\n", "\r\n", "\0"].repeat(40);
        parts.extend(["needle"].repeat(needles));
        text.extend(random_text(&mut rng, &parts, 12_000));
        text.extend(random_text(&mut rng, &["hay "], 2_000));
    }
    for (pattern, anywhere) in
        [("needle", true), (".*needle(hay )?", false), ("[a-z ]*", false), ("(?s).*", false)]
    {
        let case = Case::new(pattern, anywhere);
        for block_size in [3000, 3000, 40_000, 40_000, 256 << 10] {
            let rules = random_rules(&mut rng);
            let lines = case.compile(Scanner::builder().threads(3).block_size(block_size), rules);
            case.check(&lines, rules, &text, &mut rng);
        }
    }
}

/// A prefilter that asks for a literal which some word lacks would lose lines silently.
#[test]
fn the_prefilter_loses_no_line_of_a_random_language() {
    fn pattern(rng: &mut Rng, depth: u32) -> String {
        if depth == 0 {
            return ["a", "b", "ab", "bab", "[ab]", "", "^", "$", "."][rng.usize(..9)].to_owned();
        }
        let (left, right) = (pattern(rng, depth - 1), pattern(rng, depth - 1));
        match rng.u8(..6) {
            0 => format!("({left}|{right})"),
            1 => format!("({left}){}{right}", ["*", "+", "?", "{2}"][rng.usize(..4)]),
            _ => left + &right,
        }
    }
    let mut rng = Rng::with_seed(3);
    let words =
        (1..256u32).map(|bits| format!("{bits:b}\n")[1..].replace('0', "a").replace('1', "b"));
    let text: String = words.collect();
    for _ in 0..150 {
        let [left, right] = [2, 1].map(|depth| Case::new(&pattern(&mut rng, depth), rng.bool()));
        let (a, b) = (left.language, right.language);
        let (language, operator): (Language, fn(bool, bool) -> bool) = match rng.u8(..4) {
            0 => (Language::union([a, b]), |a, b| a || b),
            1 => (a.and(b), |a, b| a && b),
            2 => (a.and_not(b), |a, b| a && !b),
            _ => (a, |a, _| a),
        };
        let accepts = |line: &&str| {
            operator(left.whole.is_match(line.as_bytes()), right.whole.is_match(line.as_bytes()))
        };
        // Blocks so short that the search is never given up.
        let scanner = Scanner::builder().threads(1).block_size(128).build(&language).unwrap();
        let lines = LineScanner::new(&scanner, &language, PLAIN).unwrap();
        let tally = lines.scan_source(Source::slice(text.as_bytes()), ALL, |_| Ok::<_, Error>(()));
        let expected = text.lines().filter(accepts).count() as u64;
        assert_eq!(tally.unwrap().selected, expected, "{:?} {:?}", left.whole, right.whole);
    }
}

#[test]
fn a_line_is_handed_over_before_more_is_read() {
    struct Slow<'a>(u64, &'a Cell<u64>);
    impl Read for Slow<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            assert_eq!(self.1.get(), self.0 * 2);
            self.0 += 1;
            (if self.0 <= 5 { &b"a\nb\na\n"[..] } else { b"" }).read(buffer)
        }
    }
    let seen = Cell::new(0);
    let count = |found: Selected<'_>| {
        seen.set(seen.get() + found.lines().count() as u64);
        Ok::<_, Error>(())
    };
    let lines = Case::new("a", false).compile(Scanner::builder(), PLAIN);
    assert_eq!(lines.scan_reader(Slow(0, &seen), ALL, count).unwrap().selected, 10);
}

#[test]
fn an_endless_line_ends_the_scan_once_it_is_sure_to_be_selected() {
    let lines = Case::new("yy", true).compile(Scanner::builder().block_size(100), PLAIN);
    let request = LineRequest { stop_after: Some(1), ..LineRequest::default() };
    let tally = lines.scan_reader(io::repeat(b'y'), request, |_| Ok::<_, Error>(())).unwrap();
    assert_eq!((tally.selected, tally.bytes), (1, 100));
}

#[test]
fn threads_do_not_run_far_ahead_of_a_sink_that_fails() {
    let text = b"a\n".repeat(10_000);
    let lines = Case::new("a", false).compile(Scanner::builder().threads(4).block_size(10), PLAIN);
    let read = AtomicU64::new(0);
    let progress = |bytes: u64| _ = read.fetch_add(bytes, Ordering::Relaxed);
    let request = LineRequest { progress: Some(&progress), ..ALL };
    let error = lines.scan_source(Source::slice(&text), request, |_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        Err(Error::from(io::Error::other("full")))
    });
    assert_eq!(error.unwrap_err().to_string(), "full");
    assert!((10..=300).contains(&read.into_inner()));
}

#[test]
fn a_file_that_shrinks_gives_its_first_lines_and_then_an_error() {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&b"a\n".repeat(100)).unwrap();
    let source = Source::file(&file).unwrap().unwrap();
    file.set_len(100).unwrap();
    let lines = Case::new("a", false).compile(Scanner::builder().threads(4).block_size(10), PLAIN);
    let mut report = Report::default();
    let error = lines.scan_source(source, ALL, |found| report.take(found)).unwrap_err();
    assert_eq!((error.kind(), report.lines.len()), (ErrorKind::Io, 50));
}

#[test]
fn modes_with_a_tail_are_refused() {
    let language = Language::literal("a");
    for mode in [Mode::Reverse, Mode::Dual] {
        let scanner = Scanner::builder().mode(mode).build(&language).unwrap();
        let error = LineScanner::new(&scanner, &language, PLAIN).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
    }
}
