//! Each fixed preset against its specification, written again without automata.

use dual_dfa::preset::{Preset, catalogue};
use dual_dfa::{ByteDfa, Language};

use crate::{accepts, dfa_of, words};

fn preset(spec: &str) -> ByteDfa {
    dfa_of(&Language::preset(spec).unwrap())
}

fn assert_agrees(spec: &str, words: &[Vec<u8>], oracle: impl Fn(&[u8]) -> bool) {
    let dfa = preset(spec);
    let mut verdicts = [0; 2];
    for word in words {
        assert_eq!(accepts(&dfa, word), oracle(word), "{spec} on {}", word.escape_ascii());
        verdicts[usize::from(oracle(word))] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{spec}: {verdicts:?}");
}

/// The text between line ends; `None` if a CR has no LF.
fn lines(text: &[u8]) -> Option<Vec<String>> {
    let text = String::from_utf8_lossy(text).replace("\r\n", "\n");
    (!text.contains('\r')).then(|| text.split('\n').map(str::to_owned).collect())
}

fn is_sequence(line: &str) -> bool {
    line.chars().all(|c| c.is_ascii_alphabetic() || "*.-".contains(c))
}

#[test]
fn utf8_and_ascii_agree_with_the_standard_library() {
    // Both sides of every boundary in the definition of UTF-8.
    let edges = b"\0\x7F\x80\x8F\x90\x9F\xA0\xBF\xC0\xC1\xC2\xDF\xE0\xE1\xEC\xED\xEE\xEF\xF0\xF1\xF3\xF4\xF5";
    let bytes: Vec<[u8; 1]> = (0..=255).map(|byte| [byte]).collect();
    let pairs = words(&bytes, 2);
    assert_agrees("ascii", &pairs, <[u8]>::is_ascii);
    assert_agrees("utf8", &pairs, |word| str::from_utf8(word).is_ok());
    assert_agrees("utf8", &words(&edges.map(|b| [b]), 4), |word| str::from_utf8(word).is_ok());
}

#[test]
fn base64_is_groups_of_four_on_any_lines() {
    let is_base64 = |word: &[u8], extra: &str, may_omit_padding: bool| {
        let Some(text) = lines(word).map(|lines| lines.concat()) else { return false };
        let data = text.trim_end_matches('=');
        let padding = text.len() - data.len();
        data.chars().all(|c| c.is_ascii_alphanumeric() || extra.contains(c))
            && data.len() % 4 != 1
            && (padding == (4 - data.len() % 4) % 4 || (padding == 0 && may_omit_padding))
    };
    let mut words = words(&["Z", "a0", "=", "\n", "\r"], 6);
    words.extend((0..=255).map(|byte| vec![b'A', byte, b'A', b'A']));
    assert_agrees("base64", &words, |word| is_base64(word, "+/", false));
    assert_agrees("base64url", &words, |word| is_base64(word, "-_", true));
}

#[test]
fn fasta_is_titles_with_sequences() {
    assert_agrees("fasta", &words(&[">", "Ac*", "1", "\n", "\r"], 7), |word| {
        let Some(mut lines) = lines(word) else { return false };
        lines.retain(|line| !line.is_empty());
        let is_title = |at: usize| lines.get(at).is_some_and(|line| line.starts_with('>'));
        (0..lines.len()).all(|at| match is_title(at) {
            true => lines[at].len() > 1 && at + 1 < lines.len() && !is_title(at + 1),
            false => at > 0 && is_sequence(&lines[at]),
        })
    });
}

#[test]
fn fastq_is_records_of_four_lines() {
    let record = "@r 1\nACGN\n+\n@+I~";
    let pieces = [record, "@r\n", "A\n", "+\r\n", "@", " ", "\n"];
    assert_agrees("fastq", &words(&pieces, 5), |word| {
        let Some(lines) = lines(word) else { return false };
        let mut rest = &lines[..];
        while let [title, read, plus, quality, tail @ ..] = rest
            && title.len() > 1
            && title.starts_with('@')
            && is_sequence(read)
            && plus.starts_with('+')
            && quality.bytes().all(|byte| byte.is_ascii_graphic())
            && read.is_empty() == quality.is_empty()
        {
            rest = tail;
        }
        rest.iter().all(String::is_empty)
    });
}

#[test]
fn access_logs_as_servers_write_them() {
    let dfa = preset("access-log");
    let common = r#"192.0.2.7 - ada [09/Oct/2024:13:55:36 -0700] "GET /a.gif HTTP/1.0" 200 2326"#;
    for (from, to) in [
        ("192.0.2.7", "2001:db8::ff00:42%eth0"),
        ("192.0.2.7", "host-1.example.org"),
        ("ada", r#""""#),
        ("09/Oct", "31/Dec"),
        ("GET /a.gif HTTP/1.0", "-"),
        ("GET /a.gif HTTP/1.0", r"\x16\x03\x01"),
        ("GET /a.gif HTTP/1.0", r#"GET /?q=\"é\"\\ HTTP/2.0"#),
        ("2326", "-"),
        ("2326", r#"0 "-" "Agent/1.0 (\"x\"; y)""#),
        ("2326", r#"0 "" "-" "198.51.100.1, 198.51.100.2""#),
    ] {
        let line = common.replace(from, to);
        for end in ["", "\n", "\r\n", "\n\r\n"] {
            assert!(accepts(&dfa, format!("{line}\r\n{common}\n{line}{end}")), "{line}");
        }
    }
    for (from, to) in [
        ("- ada", "ada"),
        ("192", "\x00\x00192"),
        ("09/", "32/"),
        ("09/", "00/"),
        ("Oct", "Okt"),
        (":13:", ":24:"),
        (":55:", ":60:"),
        (" -0700", ""),
        ("a.gif", "\"a\""),
        ("1.0\"", "1.0\\\""),
        ("200", "20"),
        (" 2326", ""),
        ("2326", r#"0 "only a referer""#),
        ("2326", r#"0 "-" "cut sho"#),
        ("2326", "2326\n"),
        ("2326", common),
    ] {
        let line = common.replace(from, to);
        assert!(!accepts(&dfa, format!("{common}\n{line}\n{common}\n")), "{line}");
    }
}

#[test]
fn the_automata_stay_small() {
    let size = |spec: &'static str| {
        let dfa = preset(spec);
        let column = |byte| Vec::from_iter(dfa.states().map(|state| dfa.next(state, byte)));
        let columns = std::collections::HashSet::<_>::from_iter((0..=255).map(column));
        (spec, dfa.state_count(), columns.len())
    };
    let sizes = [
        ("utf8", 9, 12),
        ("ascii", 2, 2),
        ("csv:columns=8", 41, 10),
        ("tsv:columns=8", 18, 9),
        ("base64", 13, 5),
        ("fasta", 10, 5),
        ("fastq", 21, 7),
        ("access-log", 77, 43),
    ];
    assert_eq!(sizes.map(|(spec, ..)| size(spec)), sizes);
}

#[test]
fn no_text_format_begins_with_a_utf16_mark() {
    for entry in catalogue() {
        let preset = entry.name().parse::<Preset>().unwrap().learn(b"a,b\tc\n").unwrap();
        let dfa = dfa_of(&preset.language().unwrap());
        for mark in [b"\xFF\xFE", b"\xFE\xFF"] {
            assert!(dfa.is_dead(dfa.run(dfa.start(), mark)), "{preset}");
        }
    }
}

#[test]
fn specs_parse_back_or_say_what_is_wrong() {
    for (spec, shown) in [
        ("UTF-8", "utf8"),
        ("csv:delimiter=;,columns=8", "csv:columns=8,delimiter=semicolon"),
        ("csv:delimiter=,,columns=1,skip=0", "csv:columns=1,delimiter=comma"),
        (r"csv:delimiter=\t,skip=0", "csv:delimiter=tab,skip=0"),
        ("csv:delimiter==", "csv:delimiter=="),
        ("csv:delimiter=\x1F", "csv:delimiter=0x1F"),
        ("tsv:columns=3,skip=2", "tsv:columns=3,skip=2"),
    ] {
        assert_eq!(spec.parse::<Preset>().unwrap().to_string(), shown);
        assert_eq!(shown.parse::<Preset>().unwrap().to_string(), shown);
    }
    for (spec, cause) in [
        ("json", "the presets are utf8, ascii, csv"),
        ("utf8:strict", "takes no settings"),
        ("csv", "csv:columns=8"),
        ("csv:8", "csv takes columns=N"),
        ("tsv:delimiter=comma", "tsv takes"),
        ("csv:columns=0", "from 1 up"),
        ("csv:columns=2,columns=3", "twice"),
        ("csv:columns=99999999999999999999999", "columns limit"),
        ("csv:delimiter=\"", "cannot be the delimiter"),
    ] {
        let error = Language::preset(spec).unwrap_err().to_string();
        assert!(error.contains(cause), "{spec}: {error}");
    }
}
