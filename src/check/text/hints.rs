//! Line ends, marks and encodings that would explain a rejection.

use super::{Opening, Reading, TextScanner};
use crate::check::report::{Found, Head, Rejection, Site};
use crate::input::Encoding;

/// The first bytes of an input that tell how it was saved.
const TELLING: usize = 64;

impl TextScanner {
    /// What the way the input was saved explains. `first` is how the input itself begins.
    pub(super) fn encoding_hint(
        &self,
        site: &Site,
        rejection: &Rejection,
        reading: Reading,
        first: &[u8],
    ) -> Option<String> {
        self.about_opening(site, reading, first).or_else(|| about_encoding(rejection, reading))
    }

    /// What line ends explain, where the word is the whole input.
    pub(super) fn line_end_hint(&self, site: &Site) -> Option<String> {
        self.about_final_line_end(site).or_else(|| self.about_line_ends(site))
    }

    /// What its CR explains, where the word is a line.
    pub(super) fn final_cr_hint(&self, site: &Site) -> Option<String> {
        let is_word_before_cr = site.after == b"\r" && site.head(0).is_some_and(Head::is_accepted);
        is_word_before_cr.then(|| self.about_crlf())
    }

    /// A search that finds nothing can only fail at the end, which says little by itself.
    pub(super) fn missing_match(&self, rejection: &Rejection) -> Option<String> {
        (self.usage.is_search() && rejection.found.is_none()).then(|| "no match was found".into())
    }

    fn about_opening(&self, site: &Site, reading: Reading, first: &[u8]) -> Option<String> {
        let first = &first[..first.len().min(TELLING)];
        if first.starts_with(b"\xFF\xFE\0\0") || first.starts_with(b"\0\0\xFE\xFF") {
            return Some("the input looks like UTF-32, which --encoding cannot decode".into());
        }
        if reading.opening != Opening::default() {
            return None;
        }
        let decodes = |encoding: Encoding| {
            format!("--encoding {} decodes it", encoding.to_string().to_ascii_lowercase())
        };
        let is_zero_at = |parity: usize| {
            let is_zero = |(index, &byte): (usize, &u8)| (byte == 0) == (index % 2 == parity);
            first.len() >= 4 && first.iter().take(8).enumerate().all(is_zero)
        };
        Some(match Encoding::of_mark(first) {
            Some(marked) if marked.is_utf16() => {
                format!("the input begins with a UTF-16 byte-order mark; {}", decodes(marked))
            }
            Some(marked) => {
                let text = &first[marked.mark().len()..];
                let start = Head::new(self.plain.stream(), false);
                let sound = (marked.mark().len() + start.can_follow(text)) as u64;
                let is_word = start.after(text).is_some_and(|head| head.is_accepted());
                if sound <= site.offset && !(sound == site.offset && is_word) {
                    return None;
                }
                "the input begins with a UTF-8 byte-order mark; --encoding utf-8 skips it".into()
            }
            None => {
                let mut orders = [(1, Encoding::UTF_16LE), (0, Encoding::UTF_16BE)].into_iter();
                let (_, encoding) = orders.find(|&(parity, _)| is_zero_at(parity))?;
                format!(
                    "the input looks like UTF-16 with no byte-order mark; {}",
                    decodes(encoding)
                )
            }
        })
    }

    fn about_final_line_end(&self, site: &Site) -> Option<String> {
        let is_word_before = |back: usize| {
            let head = site.head(back).filter(|head| head.is_accepted());
            head.is_some_and(|_| {
                let rest = [&site.before[site.before.len() - back..], &site.after].concat();
                rest == b"\n" || rest == b"\r\n"
            })
        };
        if self.drops_line_end() {
            return None;
        }
        if (0..=2).any(is_word_before) {
            return Some(
                match self.conventions.exact {
                    true => "the input is a word but for its final line end, which --exact counts",
                    false => {
                        "the input is a word but for its final line end, which counts because some \
                     words end in one; --lines takes each line as a word"
                    }
                }
                .into(),
            );
        }
        let completes = |end: &[u8]| {
            site.head(0).and_then(|head| head.after(end)).is_some_and(|head| head.is_accepted())
        };
        let is_in_line = site.before.last().is_some_and(|&byte| byte != b'\n');
        (site.after.is_empty() && is_in_line && (completes(b"\n") || completes(b"\r\n")))
            .then(|| "the last line lacks its line end".into())
    }

    fn about_line_ends(&self, site: &Site) -> Option<String> {
        let allows = |back: usize, text: &[u8]| {
            site.head(back).is_some_and(|head| head.can_follow(text) == text.len())
        };
        // Whether the text from `back` bytes before the fault goes further without its CR.
        let is_better_without_cr = |back: usize| {
            let Some(start) = site.before.len().checked_sub(back) else { return false };
            let text = [&site.before[start..], &site.after].concat();
            text.starts_with(b"\r\n") && allows(back, &text[1..text.len().min(back.max(1) + 1)])
        };
        let is_unmatched = self.usage.is_padded() && site.after.is_empty();
        let has_crlf = || site.before.windows(2).any(|pair| pair == b"\r\n");
        let is_crlf = (0..=2).any(is_better_without_cr)
            || is_unmatched && self.usage.minds_crlf() && has_crlf();
        Some(match site.after.first() {
            _ if is_crlf && !self.conventions.crlf => self.about_crlf(),
            Some(b'\r') if allows(0, b"\n") => {
                "a CR alone is not a line end; --crlf covers only CR LF".into()
            }
            Some(b'\n') if allows(0, b"\r\n") && self.conventions.crlf => {
                "the language wants a CR here, but --crlf reads each CR LF as LF".into()
            }
            Some(b'\n') if allows(0, b"\r\n") => {
                "the language wants CR LF here, but the line ends in LF alone".into()
            }
            Some(b'\n')
                if site.head(0)?.is_accepted()
                    && site.offset == site.before.len() as u64
                    && !site.before.contains(&b'\n') =>
            {
                "the first line is a word, but the input is taken whole; --lines takes each line \
                 as a word"
                    .into()
            }
            _ => return None,
        })
    }

    fn about_crlf(&self) -> String {
        let why = match self.conventions.exact {
            true => "--exact takes as they are",
            false => "count as they are because some words hold a CR",
        };
        format!("the input has CR LF line ends, which {why}; --crlf reads each as LF")
    }
}

fn about_encoding(rejection: &Rejection, reading: Reading) -> Option<String> {
    let is_not_utf8 = matches!(rejection.found, Some(Found::Bytes(_)));
    let is_unicode = rejection.expected.as_ref().is_some_and(|expected| expected.is_unicode);
    (is_not_utf8 && is_unicode && reading.opening.decode.is_none()).then(|| {
        "the input is not UTF-8 here; if it is in another encoding, name that, as in \
             --encoding windows-1252"
            .into()
    })
}
