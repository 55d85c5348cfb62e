//! Decompressing. An archive that is cut or corrupt gives an error, never a shorter text.
//!
//! An archive is a row of *members* (zstd says frames; xz and bzip2, streams), each of which can
//! be decoded without the others. Where a member's length can be seen without decoding it, whole
//! members are handed on, for any thread to unpack. Any other member is decoded here, in order.

mod bgzip;
mod codec;
mod compress;
mod frames;
mod gzip;
mod packed;

use std::io;
use std::sync::Arc;

use self::codec::Codec;
pub use self::compress::{Compression, Compressor};
use self::gzip::Guesses;
use self::packed::{Decoded, Packed, corrupt, cut_short};
use super::flow::{Chores, Feed, Load};
use super::kind::Archive;
use super::raw::Raw;

pub(super) struct Members<'a> {
    archive: Archive,
    packed: Packed<'a>,
    /// Kept from one member to the next, for its memory.
    codec: Option<Codec>,
    guesses: Arc<Guesses>,
    is_within_member: bool,
    /// Whether more must follow. bgzip ends its files with an empty member, so one of them that
    /// was cut between two members is found out too.
    owes_more: bool,
    /// Whether the member that is being decoded is bgzip's.
    is_bgzip: bool,
    is_first: bool,
}

impl<'a> Members<'a> {
    pub fn new(archive: Archive, raw: Raw<'a>) -> Members<'a> {
        Members {
            archive,
            packed: Packed::new(raw),
            codec: None,
            guesses: Arc::default(),
            is_within_member: false,
            owes_more: true,
            is_bgzip: false,
            is_first: true,
        }
    }

    /// Whether the archive ends here, between two members. Tapes and some archivers add zeros,
    /// which `gzip -t` and `bzip2 -t` take.
    fn has_ended(&mut self) -> io::Result<bool> {
        let may_be_padded = !self.is_first && self.archive != Archive::Zstd;
        let mut is_padded = false;
        loop {
            let bytes = self.packed.at_least(1)?;
            match bytes.iter().take_while(|&&byte| byte == 0 && may_be_padded).count() {
                0 if bytes.is_empty() && self.owes_more => return Err(cut_short(self.archive)),
                0 if bytes.is_empty() => return Ok(true),
                0 if is_padded => return Err(corrupt(self.archive, "zeros between its members")),
                0 => return Ok(false),
                zeros => self.packed.consume(zeros),
            }
            is_padded = true;
        }
    }

    /// The length of the next member and the most text that it can give, if it is to go whole.
    fn measure(&mut self) -> io::Result<Option<(usize, usize)>> {
        match self.archive {
            Archive::Gzip => {
                let header = bgzip::Header::of(&mut self.packed)?;
                self.is_bgzip = header.is_some();
                header.map_or(Ok(None), |header| header.measure(&mut self.packed))
            }
            Archive::Zstd => frames::measure(&mut self.packed),
            Archive::Xz | Archive::Bzip2 => Ok(None),
        }
    }

    /// Decodes what is at hand of the member, to fill `load` up to `size`.
    fn decode(&mut self, load: &mut Load, size: usize) -> io::Result<()> {
        let codec = self.codec.as_mut().expect("a member was begun");
        let before = load.text.len();
        let decoded = codec.decode(&mut self.packed, &mut load.text, size - before)?;
        self.owes_more |= self.is_bgzip && load.text.len() > before;
        self.is_within_member = decoded != Decoded::All;
        if decoded == Decoded::Starved {
            if self.packed.has_ended() {
                return Err(cut_short(self.archive));
            } else if load.text.is_empty() || self.packed.is_ready() {
                self.packed.read_more()?;
            } else {
                load.most = size;
            }
        }
        Ok(())
    }
}

impl Feed for Members<'_> {
    fn fetch(&mut self, load: &mut Load, size: usize) -> io::Result<bool> {
        while load.text.len().max(load.most) < size && load.packed.len() < size {
            if self.is_within_member {
                self.decode(load, size)?;
                continue;
            }
            if load.weight() > 0 && self.packed.bytes().is_empty() && !self.packed.is_ready() {
                break;
            } else if self.has_ended()? {
                return Ok(false);
            }
            self.is_first = false;
            match self.measure()? {
                Some(_) if !load.text.is_empty() => break,
                Some((length, most)) => {
                    load.packed.extend(&self.packed.bytes()[..length]);
                    self.packed.consume(length);
                    load.most += most;
                    load.unpack = Some(if self.is_bgzip { bgzip::unpack } else { frames::unpack });
                    self.owes_more = self.is_bgzip && most > 0;
                }
                None if load.unpack.is_some() => break,
                None => {
                    let (last, packed) = (self.codec.take(), &mut self.packed);
                    self.codec = Some(Codec::begin(self.archive, last, packed, &self.guesses)?);
                    (self.is_within_member, self.owes_more) = (true, false);
                }
            }
        }
        Ok(true)
    }

    /// An archive is read to its end in any case.
    fn may_run_ahead(&self) -> bool {
        true
    }

    fn is_ready(&self) -> bool {
        self.packed.is_ready()
    }

    fn chores(&self) -> Option<Arc<dyn Chores>> {
        (self.archive == Archive::Gzip).then(|| self.guesses.clone() as _)
    }
}
