//! What a format of records must say of itself, so that one engine can check them all.
//!
//! A format is told twice. In plain code, [`frame`](Format::frame) says where a record ends and
//! [`judge`](Format::judge) what is wrong with it; these two define the format. For speed, an
//! automaton, the [`prover`](Format::prover), passes sound records so that the plain code need not
//! see them. It may refuse sound records too, which are then merely slower. It must never pass one
//! that the plain code would refuse or end elsewhere, unless [`screen`](Format::screen) takes that
//! one back.

use std::any::Any;
use std::fmt::Debug;
use std::ops::Range;

use super::fault::{Cause, Fault};
use crate::automaton::ByteDfa;
use crate::kernel::{Kernel, push_line_ends};

/// The most bytes in a record, unless its format says otherwise.
pub(crate) const RECORD_LIMIT: usize = 64 << 20;

/// What begins at a line's start. A length includes the line end, and is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// A record whose end is certain, whatever its content.
    Sound(usize),
    /// A record whose end cannot be told, as after a stray quote. It is taken to end before the
    /// first later line at which the format [resumes](Format::resumes).
    Broken,
    /// Lines that are no record and no fault, such as a comment.
    Skipped(usize),
    /// One blank line. It is skipped if only blank lines follow, and otherwise a bad record.
    Blank(usize),
    /// The text ends too soon to tell. Never the answer for the input's last text.
    Unknown,
}

/// What stands before the first ordinary record, and goes to every output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Preamble {
    /// Its length, with the header.
    pub len: usize,
    /// Where the header begins, if there is one. It reaches to `len`, and is record 1.
    pub header: Option<usize>,
    /// What is wrong with it, at places that count from the start of the text. They are reported
    /// as record 1.
    pub faults: Vec<Fault>,
    /// Whether they make it pointless to read on, as when the input is of another kind.
    pub is_fatal: bool,
    /// The names of the fields, for the later faults that have a field and no name.
    pub names: Vec<String>,
}

/// What a [`Span`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A record without a fault.
    Sound,
    /// A record with a sound frame and a fault.
    Faulty,
    /// A record with a broken frame, or a blank line that is a fault.
    Broken,
    /// No record.
    Skipped,
}

/// A record's place in a text, with its line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
    pub kind: Kind,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// What [`Format::keys`] hands to its own [`Ledger`].
pub(crate) type Keys = Box<dyn Any + Send>;

/// Remembers the keys of one input's records.
pub(crate) trait Ledger: Send {
    /// Enters the records of `spans[from..]`; `keys` were made of all `spans`. The first of them
    /// has the number `number`, and each span that is not skipped takes the next. For each repeat,
    /// pushes its index in `spans` and a fault, in order of index. An error ends the check.
    fn enter(
        &mut self,
        keys: &Keys,
        text: &[u8],
        spans: &[Span],
        from: usize,
        number: u64,
        repeats: &mut Vec<(usize, Fault)>,
    ) -> crate::Result<()>;
}

/// Judges one record as it comes, without holding it.
pub(crate) trait PieceJudge: Send {
    /// Reads on. If the record ends within `piece`, or the input does, says after how many bytes.
    /// A fault's place counts from the record's start; it is 0, or lies in this piece.
    /// Its message may be left empty until the record ends. No piece but the last ends within a
    /// CR LF or a UTF-8 character.
    fn feed(&mut self, piece: &[u8], is_last: bool, faults: &mut Vec<Fault>) -> Option<usize>;

    /// Whether it stopped at a line that breaks the frame, so that the record may go on.
    fn is_broken(&self) -> bool {
        false
    }
}

/// How many faults have one field and one cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub field: Option<usize>,
    pub name: Option<String>,
    pub cause: Cause,
    pub faults: u64,
    pub first_line: u64,
}

/// A bad record that was kept to advise from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Specimen {
    /// Its first 64 KiB.
    pub text: Vec<u8>,
    pub faults: Vec<Fault>,
}

/// What is known of an input once it is checked, or the check was stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence<'a> {
    /// Its first 64 KiB, with the preamble.
    pub head: &'a [u8],
    /// Whether `head` is all of it.
    pub is_whole: bool,
    /// The number of records that were read, with the header.
    pub records: u64,
    pub bad: u64,
    /// The largest count first.
    pub tally: &'a [Count],
    /// The first bad records of each count, at most 16 of each and 256 in all.
    pub specimens: &'a [Specimen],
}

/// A format with every setting fixed. Texts are ASCII-compatible, and have no byte-order mark.
///
/// `is_last` says that a text reaches to the end of the input. Without it, an answer other than
/// "unknown" must hold however the text goes on.
pub(crate) trait Format: Debug + Send + Sync {
    /// The byte with which a line ends.
    fn line_end(&self) -> u8 {
        b'\n'
    }

    /// A frame that is still unknown after this many bytes is broken. At most 1 GiB.
    fn record_limit(&self) -> usize {
        RECORD_LIMIT
    }

    /// Reads the input's start, which may be empty. `None` asks for more.
    fn preamble(&self, _text: &[u8], _is_last: bool) -> Option<Preamble> {
        Some(Preamble::default())
    }

    /// What begins `text`, which is not empty. It is asked at every line of a broken record, so
    /// it must give up at the first byte that breaks the frame.
    fn frame(&self, text: &[u8], is_last: bool) -> Frame;

    /// Whether a broken record ends before a line with this frame, which is not unknown.
    fn resumes(&self, frame: Frame) -> bool {
        frame != Frame::Broken
    }

    /// Pushes each fault of one record, which has its line end unless the input ends without one.
    /// It must find one in a broken record, of which it sees the first line and then whole lines
    /// up to 1 MiB. Blank lines and records over the limit are not brought here.
    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>);

    /// What is said of a blank line that is not at the input's end.
    fn blank_message(&self) -> String {
        "a blank line, where a record should be".to_owned()
    }

    /// A judge for a record that passes the limit, if such a record may be sound.
    fn piece_judge(&self) -> Option<Box<dyn PieceJudge>> {
        None
    }

    /// Where a record may well begin, in a block that was cut anywhere. It is only a guess.
    fn likely_start(&self, block: &[u8]) -> Option<usize> {
        memchr::memchr(self.line_end(), block).map(|end| end + 1)
    }

    /// An automaton that reads any number of sound records, each with its line end, and is dead
    /// as soon as it doubts one. Its final states do not matter. It is built at most once, and
    /// only after [`prover_pays_from`](Format::prover_pays_from) bytes.
    fn prover(&self) -> Option<ByteDfa>;

    /// The number of bytes that the judge reads in the time it takes to build the prover.
    fn prover_pays_from(&self) -> u64 {
        256 << 10
    }

    /// Pushes the end of each whole record of `text`, which the prover has read from its start
    /// state without dying. The text may stop within a record. This runs on every byte.
    fn split(&self, text: &[u8], ends: &mut Vec<u32>) {
        push_line_ends(Kernel::Auto, text, self.line_end(), 1, ends);
    }

    /// Checks what the prover cannot see, in the records that `split` has found in `text`. Pushes,
    /// in order, the index in `ends` of each that must be framed and judged after all.
    fn screen(&self, _text: &[u8], _ends: &[u32], _doubted: &mut Vec<usize>) {}

    /// `split` and then `screen`, for a format that does both in one pass. `ends` is empty.
    fn sift(&self, text: &[u8], ends: &mut Vec<u32>, doubted: &mut Vec<usize>) {
        self.split(text, ends);
        if let Some(&whole) = ends.last() {
            self.screen(&text[..whole as usize], ends, doubted);
        }
    }

    /// A ledger for one input, if records must differ in a key.
    fn ledger(&self) -> Option<Box<dyn Ledger>> {
        None
    }

    /// Prepares the keys of consecutive records for the ledger. It runs on every thread, in any
    /// order, and the first few spans may prove to be no records.
    fn keys(&self, _text: &[u8], _spans: &[Span]) -> Keys {
        Box::new(())
    }

    /// What would read the input better, each a sentence that names a setting which was tried.
    /// Asked only when a record is bad.
    fn advise(&self, _evidence: &Evidence<'_>) -> Vec<String> {
        Vec::new()
    }

    /// Whether it makes sense to say that a rejected input is in another format.
    fn is_preset(&self) -> bool {
        true
    }

    /// What the user should know whatever the verdict, such as that no line holds a tab.
    fn warnings(&self, _evidence: &Evidence<'_>) -> Vec<String> {
        Vec::new()
    }

    /// What was asked for and is not checked, such as "foreign keys".
    fn unchecked(&self) -> Vec<String> {
        Vec::new()
    }
}
