//! Recognising what is often saved in place of a table: an error page, a pointer, a workbook.

use memchr::memmem;

/// How some binary files begin.
const SIGNATURES: [(&[u8], &str); 17] = [
    (b"PK\x03\x04", "a workbook or another zip archive"),
    (b"\xD0\xCF\x11\xE0", "a workbook or another Office document"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF document"),
    (b"PAR1\x15", "a Parquet file"),
    (b"ARROW1\0", "an Arrow file"),
    (b"Obj\x01", "an Avro file"),
    (b"SQLite format 3\0", "an SQLite database"),
    (b"\x89HDF\r\n", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x89PNG\r\n", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"\x7FELF", "a program"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x28\xB5\x2F\xFD", "a zstd archive"),
    (b"\xFD7zXZ\0", "an xz archive"),
    (
        b"version https://git-lfs.github.com/spec/",
        "a Git LFS pointer (`git lfs pull` gets the file)",
    ),
];

const HTML_OPENINGS: [&str; 7] =
    ["<!doctype html", "<html", "<head>", "<body", "<table", "<meta ", "<script"];

/// What a server says in place of a file, perhaps after the status code.
const REFUSALS: [&str; 9] = [
    "not found",
    "page not found",
    "forbidden",
    "unauthorized",
    "access denied",
    "too many requests",
    "internal server error",
    "bad gateway",
    "service unavailable",
];

/// What an input that begins with `head` is, if it is plainly no text of records: "an HTML page".
pub(crate) fn what_is(head: &[u8]) -> Option<&'static str> {
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    signed.map(|&(_, kind)| kind).or_else(|| binary(head)).or_else(|| text(head.trim_ascii()))
}

fn binary(head: &[u8]) -> Option<&'static str> {
    let zeros =
        |from: usize| head.iter().skip(from).step_by(2).take(4).filter(|&&b| b == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    // Some tables have one control character for a delimiter, and some two.
    let controls = head.iter().fold(0u32, |seen, &byte| match byte {
        1..=8 | 0x0E..=0x19 => seen | 1 << byte,
        _ => seen,
    });
    match (even, odd) {
        (0, 2..) => Some("UTF-16 with no byte-order mark (--encoding utf-16le decodes it)"),
        (2.., 0) => Some("UTF-16 with no byte-order mark (--encoding utf-16be decodes it)"),
        _ => (head.contains(&0) || controls.count_ones() > 3).then_some("binary data"),
    }
}

fn text(head: &[u8]) -> Option<&'static str> {
    let begins = |opening: &str| {
        head.get(..opening.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(opening.as_bytes()))
    };
    let holds = |part: &str| memmem::find(head, part.as_bytes()).is_some();
    if let Some(rest) = head.strip_prefix(b"<") {
        // A header such as `<DATE>,<OPEN>` closes no tag.
        let is_tag =
            rest.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'!');
        let is_markup = begins("<?xml") || begins("<!doctype") || is_tag && holds("</");
        let is_html = HTML_OPENINGS.into_iter().any(begins) || is_markup && holds("<html");
        return if is_html { Some("an HTML page") } else { is_markup.then_some("HTML or XML") };
    }
    let second = head.get(1..).and_then(|rest| rest.trim_ascii_start().first());
    if matches!((head.first()?, second?), (b'{', b'"' | b'}') | (b'[', b'{' | b'"' | b']')) {
        return Some("JSON");
    }
    let code = head.iter().take_while(|byte| b"0123456789: ".contains(byte)).count();
    let is_refusal =
        REFUSALS.iter().any(|words| head[code..].eq_ignore_ascii_case(words.as_bytes()));
    is_refusal.then_some("a server's error message")
}
