//! One byte for each character.
//!
//! In UTF-8, `\w` takes hundreds of states, and `\w{1,255}` far too many. But a pattern tells only
//! a few kinds of character apart. With a byte for each kind, its automaton is as small as if
//! there were only ASCII.

use indexmap::IndexSet;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The most classes with characters beyond ASCII that are sorted into kinds.
const CLASS_LIMIT: usize = 128;

/// The first character beyond ASCII, and the byte of the first kind.
const BEYOND_ASCII: u8 = 0x80;

type Ranges = Vec<(u32, u32)>;

/// ASCII stands for itself, and each other byte for one kind of character.
#[derive(Debug)]
pub(super) struct Alphabet {
    /// Runs of characters in order: the first of each, and the byte of its kind.
    runs: Vec<(u32, u8)>,
}

impl Alphabet {
    /// `None` if the patterns tell too many kinds apart, or look at the characters beside a place.
    pub fn new<'a>(patterns: impl IntoIterator<Item = &'a Hir>) -> Option<Alphabet> {
        let mut classes: IndexSet<Ranges, FxBuildHasher> = IndexSet::default();
        for pattern in patterns {
            if pattern.properties().look_set().contains_word_unicode() {
                return None;
            }
            collect(pattern, &mut classes)?;
        }
        // At each edge of a range, its class begins or ends to hold the characters.
        let mut edges: Vec<(u32, u128)> = vec![(BEYOND_ASCII.into(), 0)];
        for (index, ranges) in classes.iter().enumerate() {
            let ends = ranges.iter().flat_map(|&(first, last)| [first, last + 1]);
            edges.extend(ends.map(|edge| (edge, 1 << index)));
        }
        edges.sort_unstable();
        let (mut kinds, mut runs, mut holders) = (FxHashMap::default(), Vec::new(), 0);
        for here in edges.chunk_by(|a, b| a.0 == b.0) {
            holders = here.iter().fold(holders, |holders, (_, class)| holders ^ class);
            let next = kinds.len();
            let kind = *kinds.entry(holders).or_insert(next);
            runs.push((here[0].0, u8::try_from(usize::from(BEYOND_ASCII) + kind).ok()?));
        }
        Some(Alphabet { runs })
    }

    #[inline]
    pub fn byte_of(&self, c: char) -> u8 {
        if c.is_ascii() { c as u8 } else { self.runs[self.run_of(c.into())].1 }
    }

    fn run_of(&self, code: u32) -> usize {
        self.runs.partition_point(|&(first, _)| first <= code) - 1
    }

    /// The pattern over this alphabet's bytes.
    pub fn rewrite(&self, pattern: &Hir) -> Hir {
        replace_characters(pattern, &|class| {
            let mut holds = [false; 256];
            for range in class.ranges() {
                let (first, last) = (u32::from(range.start()), u32::from(range.end()));
                (first..=last.min(0x7F)).for_each(|code| holds[code as usize] = true);
                if last > 0x7F {
                    let runs = &self.runs[self.run_of(first.max(0x80))..=self.run_of(last)];
                    runs.iter().for_each(|&(_, byte)| holds[usize::from(byte)] = true);
                }
            }
            let bytes = (0..=255).filter(|&byte| holds[usize::from(byte)]);
            Hir::class(Class::Bytes(ClassBytes::new(bytes.map(|b| ClassBytesRange::new(b, b)))))
        })
    }
}

/// Adds the part beyond ASCII of each class and each character.
fn collect(pattern: &Hir, classes: &mut IndexSet<Ranges, FxBuildHasher>) -> Option<()> {
    match pattern.kind() {
        HirKind::Literal(literal) => {
            let chars = str::from_utf8(&literal.0).ok()?.chars().filter(|c| !c.is_ascii());
            classes.extend(chars.map(|c| vec![(c.into(), c.into())]));
        }
        HirKind::Class(Class::Unicode(class)) if !class.is_ascii() => {
            let beyond = class.iter().filter(|range| !range.end().is_ascii());
            let codes =
                beyond.map(|range| (u32::from(range.start()).max(0x80), range.end().into()));
            classes.insert(codes.collect());
        }
        other => other.subs().iter().try_for_each(|part| collect(part, classes))?,
    }
    (classes.len() <= CLASS_LIMIT).then_some(())
}

/// The pattern with each class, and each character beyond ASCII, replaced.
pub(super) fn replace_characters(pattern: &Hir, replace: &impl Fn(&ClassUnicode) -> Hir) -> Hir {
    let inner = |part: &Hir| replace_characters(part, replace);
    match pattern.kind() {
        HirKind::Literal(literal) if !literal.0.is_ascii() => {
            let one = |c| replace(&ClassUnicode::new([ClassUnicodeRange::new(c, c)]));
            Hir::concat(String::from_utf8_lossy(&literal.0).chars().map(one).collect())
        }
        HirKind::Class(Class::Unicode(class)) => replace(class),
        HirKind::Repetition(repetition) => {
            let sub = Box::new(inner(&repetition.sub));
            Hir::repetition(Repetition { sub, ..*repetition })
        }
        HirKind::Capture(capture) => inner(&capture.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(inner).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(inner).collect()),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) => {
            pattern.clone()
        }
    }
}
