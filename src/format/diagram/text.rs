//! Names and labels: broken into lines, and measured without a font.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::geometry::Point;

pub const FONT_SIZE: f64 = 16.0;
pub const LINE_HEIGHT: f64 = 17.0;
/// The part of a line's height that letters leave empty.
const LEADING: f64 = 3.0;

/// Text beyond this many characters is cut off, and shows in full as a tooltip.
const MAX_CHARS: usize = 96;

/// Lines of text, centred on one another.
#[derive(Clone, Debug)]
pub struct Text {
    pub lines: Vec<String>,
    pub size: Point,
    /// The whole text, when the lines show only its beginning.
    pub whole: Option<String>,
}

impl Text {
    /// A state's name, in a serif font and in a block about as high as it is wide.
    pub fn name(name: &str) -> Text {
        let columns = (name.width().min(MAX_CHARS) * 3).isqrt().max(10);
        // Where there is no Times, the font that stands in for it is wider.
        Text::new(name, columns, |c| serif_width(c) * 1.15)
    }

    /// An arc's label, in a monospaced font.
    pub fn label(label: &str) -> Text {
        Text::new(label, 18, |c| if c.width() == Some(2) { 1.05 } else { 0.61 })
    }

    /// The heading of a panel.
    pub fn title(title: &str) -> Text {
        Text::new(title, MAX_CHARS, |c| serif_width(c) * 1.15)
    }

    fn new(text: &str, columns: usize, ems: impl Fn(char) -> f64) -> Text {
        let is_cut = text.chars().count() > MAX_CHARS;
        let shown: String = text.chars().take(MAX_CHARS).chain(is_cut.then_some('…')).collect();
        let mut lines: Vec<String> = Vec::new();
        for piece in shown.split_inclusive([',', ' ']) {
            match lines.last_mut() {
                Some(line) if line.width() + piece.trim_end().width() <= columns => {
                    line.push_str(piece);
                }
                _ if piece.width() <= 2 * columns => lines.push(piece.to_owned()),
                _ => {
                    let chars: Vec<char> = piece.chars().collect();
                    lines.extend(chars.chunks(columns).map(String::from_iter));
                }
            }
        }
        lines.iter_mut().for_each(|line| line.truncate(line.trim_end().len()));
        let widths = lines.iter().map(|line| line.chars().map(&ems).sum::<f64>() * FONT_SIZE);
        let size =
            Point::new(widths.fold(0.0, f64::max), lines.len() as f64 * LINE_HEIGHT - LEADING);
        Text { lines, size, whole: is_cut.then(|| text.to_owned()) }
    }
}

/// No less than the width, in ems, that a character has in Times.
fn serif_width(c: char) -> f64 {
    match c {
        ',' | '.' | ' ' | ':' | ';' | 'i' | 'j' | 'l' | 't' => 0.3,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 0.95,
        'S' => 0.57,
        'a'..='z' | '0'..='9' | '{' | '}' | '(' | ')' | '_' | '-' => 0.51,
        _ if c.is_ascii() => 0.75,
        _ => 0.55 * c.width().unwrap_or(1) as f64 + 0.2,
    }
}
