//! The line filter against the `regex` crate on one line at a time.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

use dual_dfa::input::{Conventions, Input};
use dual_dfa::lines::{LineFilter, LineFilterBuilder, Lines, Tally};
use dual_dfa::{Error, ErrorKind, Language, Mode, Scanner, ScannerBuilder};
use fastrand::Rng;
use regex::bytes::Regex;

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
    r"\bab\B",
    "(?m)^b",
    "abb|bab",
    "a+bb[ab]?a",
    "(?i)AB",
    "(abb)?a",
    "(abb){0,2}|b",
    "[ab]*a[ab]{3}",
    "a(b|\x00)+a",
];

/// A line's number and offset, its bytes, and whether it is context.
type Found = (Option<u64>, u64, Vec<u8>, bool);

/// What a sink was given: each line, all their text, and the offsets of the b's.
#[derive(Debug, Default, PartialEq)]
struct Report {
    lines: Vec<Found>,
    text: Vec<u8>,
    matches: Vec<u64>,
}

impl Report {
    fn take(&mut self, lines: Lines<'_>) -> Result<(), Error> {
        self.text.extend(lines.text().read(0..lines.text().len(), &mut Vec::new())?);
        self.matches.extend(lines.matches().map(|at| lines.offset() + at.start as u64));
        for line in lines.iter() {
            let bytes = line.bytes()?.into_owned();
            self.lines.push((line.number(), line.offset(), bytes, lines.is_context()));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
struct Choices {
    null_data: bool,
    exact: bool,
    crlf: bool,
    invert: bool,
    numbers: bool,
    finds: bool,
    max_count: Option<u64>,
    context: (u64, u64),
}

impl Choices {
    fn random(rng: &mut Rng) -> Choices {
        let null_data = rng.u8(..3) == 0;
        Choices {
            null_data,
            exact: rng.bool(),
            crlf: !null_data && rng.u8(..3) == 0,
            invert: rng.bool(),
            numbers: rng.bool(),
            finds: rng.u8(..3) == 0,
            max_count: (rng.u8(..4) == 0).then(|| rng.u64(..6)),
            context: if rng.bool() { (0, 0) } else { (rng.u64(..4), rng.u64(..4)) },
        }
    }

    fn builder(self) -> LineFilterBuilder {
        let Choices { exact, crlf, context: (before, after), .. } = self;
        let mut conventions = Conventions::default();
        (conventions.exact, conventions.crlf) = (exact, crlf);
        let builder = LineFilter::builder().conventions(conventions).null_data(self.null_data);
        let builder = builder.invert(self.invert).line_numbers(self.numbers).context(before, after);
        let builder = if self.finds { builder.find(&Language::literal("b")) } else { builder };
        self.max_count.into_iter().fold(builder, LineFilterBuilder::max_count)
    }

    /// The definition. Returns the report, the number of selected lines and the number of lines.
    fn naive(self, whole: &Regex, text: &[u8]) -> (Report, u64, u64) {
        let terminator = if self.null_data { 0 } else { b'\n' };
        let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == terminator).collect();
        let bare = |index: usize| lines[index].strip_suffix(&[terminator]).unwrap_or(lines[index]);
        let is_selected = |&index: &usize| {
            let shorter = lines[index].strip_suffix(b"\r\n").unwrap_or(bare(index));
            let accepted = match self {
                Choices { crlf: true, .. } => whole.is_match(shorter),
                _ if self.exact || self.null_data => whole.is_match(bare(index)),
                _ => whole.is_match(bare(index)) || whole.is_match(shorter),
            };
            accepted != self.invert
        };
        let most = self.max_count.map_or(usize::MAX, |most| most as usize);
        let selected: Vec<usize> = (0..lines.len()).filter(is_selected).take(most).collect();
        let (mut report, mut offset, (before, after)) = (Report::default(), 0, self.context);
        for (index, line) in lines.iter().enumerate() {
            let has = |index: usize| selected.binary_search(&index).is_ok();
            if (index.saturating_sub(after as usize)..=index + before as usize).any(has) {
                let number = self.numbers.then_some(index as u64 + 1);
                report.lines.push((number, offset, bare(index).to_vec(), !has(index)));
                report.text.extend(*line);
                let places = (offset..).zip(*line).filter(|&(_, &byte)| byte == b'b');
                let has_matches = self.finds && has(index) != self.invert;
                report.matches.extend(places.map(|(at, _)| at).filter(|_| has_matches));
            }
            offset += line.len() as u64;
        }
        (report, selected.len() as u64, lines.len() as u64)
    }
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

    /// Checks random choices on slices and on readers.
    fn check(&self, scanner: ScannerBuilder, texts: &[Vec<u8>], rng: &mut Rng) {
        let choices = Choices::random(rng);
        let filter = choices.builder().scanner(scanner).build(&self.language).unwrap();
        for (text, is_reader) in texts.iter().flat_map(|text| [(text, false), (text, true)]) {
            let (expected, selected, lines) = choices.naive(&self.whole, text);
            let shown = text[..text.len().min(200)].escape_ascii();
            let case = format!("{:?} {choices:?} on {shown}", self.whole);
            let compare = |tally: Tally| {
                assert_eq!(tally.selected(), selected, "{case}");
                if choices.max_count != Some(selected) {
                    assert_eq!(tally.lines(), choices.numbers.then_some(lines), "{case}");
                    assert_eq!(tally.bytes(), text.len() as u64, "{case}");
                }
            };
            let mut input = || match is_reader {
                true => Input::from_reader(Trickle(text, rng.fork())),
                false => Input::from_bytes(text),
            };
            let mut report = Report::default();
            compare(filter.for_each(&mut input(), |found| report.take(found)).unwrap());
            assert!(report == expected, "the reports differ for {case}");
            compare(filter.count(&mut input()).unwrap());
        }
    }
}

fn plain(pattern: &str, anywhere: bool, scanner: ScannerBuilder) -> LineFilter {
    LineFilter::builder().scanner(scanner).build(&Case::new(pattern, anywhere).language).unwrap()
}

fn random_text(rng: &mut Rng, parts: &[&str], count: usize) -> Vec<u8> {
    (0..count).flat_map(|_| parts[rng.usize(..parts.len())].bytes()).collect()
}

fn check_short_texts(builder: &ScannerBuilder, rounds: usize) {
    let mut rng = Rng::with_seed(1);
    for (pattern, anywhere) in PATTERNS.iter().flat_map(|&p| [(p, false), (p, true)]) {
        let case = Case::new(pattern, anywhere);
        for _ in 0..if pattern.starts_with(r"\b") { 1 } else { rounds } {
            let block_size = [1, 2, 3, 7, 16, 64][rng.usize(..6)];
            let builder = builder.clone().threads(rng.usize(1..4)).block_size(block_size);
            let texts = [4, 20, 100].map(|most| {
                let parts = ["a", "a", "b", "b", "ab", "\r", "\n", "\r\n", "\0", "\r\0", "é"];
                let count = rng.usize(..most);
                random_text(&mut rng, &parts, count)
            });
            case.check(builder, &texts, &mut rng);
        }
    }
}

#[test]
fn tiny_blocks_on_many_threads_agree_with_a_loop_over_the_lines() {
    check_short_texts(&Scanner::builder(), 8);
}

#[test]
fn so_does_a_filter_that_has_no_dfa() {
    let builder = Scanner::builder().size_limit(1);
    assert!(plain("a", false, builder.clone()).stats().to_string().contains("line by line"));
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
        for block_size in [3000, 40_000, 256 << 10] {
            let scanner = Scanner::builder().threads(3).block_size(block_size);
            case.check(scanner, std::slice::from_ref(&text), &mut rng);
        }
    }
}

#[test]
fn lines_too_long_to_be_held_agree() {
    let (mut rng, long) = (Rng::with_seed(4), "a".repeat((1 << 20) + 70_000));
    let text = format!("b\n{long}b\r\nab\n{long}\r").into_bytes();
    for pattern in ["a*b", "a*b", "ab?", "a*\r"] {
        let scanner = Scanner::builder().block_size(60_000);
        Case::new(pattern, false).check(scanner, std::slice::from_ref(&text), &mut rng);
    }
}

/// The sets of `a.{n}b` are as many as the text allows, so the cache gives way to machine words.
#[test]
fn patterns_whose_dfa_is_huge_agree() {
    let mut rng = Rng::with_seed(5);
    let mut parts = ["a", "b", "c", "ab"].repeat(40);
    parts.extend(["\n", "\n", "é"]);
    let text = random_text(&mut rng, &parts, 40_000);
    for pattern in ["a.{30}bc$", "a(bc|[abc]){40}ca[ab]*ccc", "[ab][abc]{70}(ab)+cc"] {
        let Case { language, whole } = Case::new(pattern, true);
        let expected =
            text.split(|&byte| byte == b'\n').filter(|line| whole.is_match(line)).count();
        let tally = LineFilter::new(&language).unwrap().count(&mut Input::from_bytes(&text));
        assert_eq!(tally.unwrap().selected(), expected as u64, "{pattern}");
        assert!(expected > 0, "{pattern}");
    }
}

#[test]
fn lines_of_ascii_and_others_agree_when_they_are_judged_apart() {
    let mut rng = Rng::with_seed(6);
    for (pattern, anywhere) in [(r"\bab?\b", true), (r"\w{3} ?\W?", false), (r"\Ba\>.", true)] {
        let case = Case::new(pattern, anywhere);
        let stats = LineFilter::new(&case.language).unwrap().stats().to_string();
        assert!(stats.contains("not ASCII: one by one"), "{stats}");
        let texts = [1, 8, 400].map(|plain| {
            let mut parts = ["a", "b", " ", "\n", "\r\n", "\0"].repeat(plain);
            parts.extend(["é", "€"]);
            random_text(&mut rng, &parts, 2000)
        });
        (0..2).for_each(|_| case.check(Scanner::builder().block_size(700), &texts, &mut rng));
    }
}

#[test]
fn a_larger_dfa_is_built_once_the_input_is_worth_it() {
    let filter = plain("(?-u)[ab]*a[ab]{12}", false, Scanner::builder().size_limit(2 << 20));
    assert!(filter.stats().to_string().contains("line by line"));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&b"abbbbbbbbbbbb\nb\n".repeat(100_000)).unwrap();
    file.as_file().set_len(1 << 30).unwrap();
    let (mut input, mut seen) = (Input::open(file.path()).unwrap(), 0);
    let stopped = filter.for_each(&mut input, |lines| {
        seen += lines.iter().count();
        if seen < 100_000 { Ok(()) } else { Err(Error::from(io::Error::other("enough"))) }
    });
    assert_eq!((stopped.unwrap_err().to_string(), seen), ("enough".into(), 100_000));
    assert!(!filter.stats().to_string().contains("line by line"));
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
        let scanner = Scanner::builder().threads(1).block_size(128);
        let scanner = if rng.bool() { scanner.size_limit(1) } else { scanner };
        let filter = LineFilter::builder().scanner(scanner).build(&language).unwrap();
        let tally = filter.count(&mut Input::from_bytes(text.as_bytes()));
        let expected = text.lines().filter(accepts).count() as u64;
        assert_eq!(tally.unwrap().selected(), expected, "{:?} {:?}", left.whole, right.whole);
    }
}

#[test]
fn a_line_is_handed_over_before_more_is_read() {
    struct Slow<'a>(u64, &'a AtomicU64);
    impl Read for Slow<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            assert_eq!(self.1.load(Ordering::SeqCst), self.0.min(5) * 2);
            self.0 += 1;
            (if self.0 <= 5 { &b"a\nb\na\n"[..] } else { b"" }).read(buffer)
        }
    }
    let seen = AtomicU64::new(0);
    let count = |found: Lines<'_>| {
        seen.fetch_add(found.iter().count() as u64, Ordering::SeqCst);
        Ok::<_, Error>(())
    };
    let filter = plain("a", false, Scanner::builder());
    let tally = filter.for_each(&mut Input::from_reader(Slow(0, &seen)), count);
    assert_eq!(tally.unwrap().selected(), 10);
}

#[test]
fn an_endless_line_ends_the_run_once_it_is_sure_to_be_selected() {
    let filter = LineFilter::builder().max_count(1).build(&Language::literal("yy").anywhere());
    let tally = filter.unwrap().count(&mut Input::from_reader(io::repeat(b'y'))).unwrap();
    assert_eq!(tally.selected(), 1);
}

#[test]
fn a_file_that_shrinks_gives_its_first_lines_and_then_an_error() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&b"a\n".repeat(500_000)).unwrap();
    let mut input = Input::open(file.path()).unwrap();
    file.as_file().set_len(100_000).unwrap();
    let filter = plain("a", false, Scanner::builder().threads(4).block_size(1000));
    let mut report = Report::default();
    let error = filter.for_each(&mut input, |found| report.take(found)).unwrap_err();
    assert_eq!((error.kind(), report.lines.len()), (ErrorKind::Io, 50_000));
}

#[test]
fn lines_that_are_left_out_and_not_utf8_are_counted() {
    let text = b"caf\xE9\nok\n\xC3\xA9\n\xFF\n".repeat(50);
    for (pattern, expected) in [(".*", 100), (r"(?-u:caf\xE9)|\w+", 50), (r"[a-z]+\d\s", 0)] {
        for block_size in [3, 50, 5000] {
            let filter = plain(pattern, false, Scanner::builder().block_size(block_size));
            let tally = filter.count(&mut Input::from_bytes(&text)).unwrap();
            assert_eq!(tally.not_utf8(), expected, "{pattern}");
        }
    }
}

#[test]
fn modes_with_a_tail_are_refused() {
    for mode in [Mode::Reverse, Mode::Dual] {
        let builder = LineFilter::builder().scanner(Scanner::builder().mode(mode));
        let error = builder.build(&Language::literal("a")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn a_line_too_long_to_be_held_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(800 << 20).unwrap();
    let nul = Language::literal("\0");
    let filter = LineFilter::builder().find(&nul).build(&nul.clone().anywhere()).unwrap();
    let outcome = filter.for_each(&mut Input::open(file.path()).unwrap(), |_| Ok::<_, Error>(()));
    assert!(outcome.unwrap_err().to_string().contains("line limit of 768 MiB"));
}
