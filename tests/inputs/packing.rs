//! Texts, and archives of them.

use std::io::{self, Read, Write};

use dual_dfa::input::{Compression, Compressor, Input};
use flate2::GzBuilder;

/// Numbered lines of random words, each with one comma.
pub fn lines(count: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    let line = |number: usize| {
        let word = String::from_iter((0..random.usize(1..40)).map(|_| random.lowercase()));
        format!("{number},{word}\n").into_bytes()
    };
    (0..count).flat_map(line).collect()
}

pub fn gzip_with(builder: GzBuilder, level: u32, text: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), flate2::Compression::new(level));
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn gzip(text: &[u8]) -> Vec<u8> {
    gzip_with(GzBuilder::new(), 2, text)
}

pub fn compress(format: Compression, text: &[u8]) -> Vec<u8> {
    let mut compressor = Compressor::new(Vec::new(), format).unwrap();
    compressor.write_all(text).unwrap();
    compressor.finish().unwrap()
}

pub fn bgzip(text: &[u8]) -> Vec<u8> {
    compress(Compression::Bgzip, text)
}

/// One frame that does not tell its length, with a checksum.
pub fn zstd(text: &[u8]) -> Vec<u8> {
    compress(Compression::Zstd, text)
}

/// One frame that tells its length, with a checksum.
pub fn sized_zstd(text: &[u8]) -> Vec<u8> {
    let mut compressor = zstd::bulk::Compressor::new(1).unwrap();
    compressor.include_checksum(true).unwrap();
    compressor.compress(text).unwrap()
}

pub fn xz(text: &[u8]) -> Vec<u8> {
    let mut encoder = liblzma::write::XzEncoder::new(Vec::new(), 0);
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub type Pack = fn(&[u8]) -> Vec<u8>;

pub const FORMATS: [(&str, Pack); 6] = [
    ("gzip", gzip),
    ("bgzip", bgzip),
    ("zstd", zstd),
    ("sized zstd", sized_zstd),
    ("xz", xz),
    ("bzip2", bzip2),
];

/// An archive with a member for each `size` bytes of text.
pub fn in_members(pack: Pack, text: &[u8], size: usize) -> Vec<u8> {
    text.chunks(size).flat_map(pack).collect()
}

/// Gives at most so many bytes at a time, and is interrupted before each.
pub struct Trickle<'a> {
    bytes: &'a [u8],
    most: usize,
    was_interrupted: bool,
}

impl Trickle<'_> {
    pub fn new(bytes: &[u8], most: usize) -> Trickle<'_> {
        Trickle { bytes, most, was_interrupted: false }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.was_interrupted = !self.was_interrupted;
        if self.was_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let most = self.most.min(into.len());
        self.bytes.read(&mut into[..most])
    }
}

/// All that `input` gives, or its error.
pub fn text_of(mut input: Input<'_>) -> Result<Vec<u8>, String> {
    let mut text = Vec::new();
    input.read_to_end(&mut text).map(|_| text).map_err(|error| error.to_string())
}

/// The text of `bytes`, which must be the same from a slice and from a slow reader.
pub fn unpack(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let whole = text_of(Input::from_bytes(bytes));
    let slowly = text_of(Input::from_reader(Trickle::new(bytes, 1 + bytes.len() / 300)));
    assert!(whole.as_ref().ok() == slowly.as_ref().ok(), "{:?} {:?}", whole.err(), slowly.err());
    whole
}
