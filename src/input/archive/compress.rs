//! Writing archives.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use flate2::{Compress, FlushCompress};
use libdeflater::{CompressionLvl, Crc};

use crate::input::kind::Archive;
use crate::{Error, ErrorKind, Result, threads};

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// gzip with one member, which every reader takes.
    Gzip,
    /// bgzip, with its empty last block.
    Bgzip,
    /// Zstandard with one frame and its checksum.
    Zstd,
}

impl Compression {
    /// The format that a name ending in `.gz`, `.bgz` or `.zst` asks for.
    ///
    /// # Errors
    /// When the name is that of an archive that can only be read.
    pub fn of_name(path: impl AsRef<Path>) -> Result<Option<Compression>> {
        let path = path.as_ref();
        let is_bgzip = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("bgz"));
        match Archive::of_name(path) {
            None => Ok(None),
            Some(Archive::Gzip) if is_bgzip => Ok(Some(Compression::Bgzip)),
            Some(Archive::Gzip) => Ok(Some(Compression::Gzip)),
            Some(Archive::Zstd) => Ok(Some(Compression::Zstd)),
            Some(other) => {
                let message = format!("{other} is not written; end the name in .gz, .bgz or .zst");
                Err(Error::new(ErrorKind::Unsupported, message))
            }
        }
    }
}

/// Compresses what is written to it: gzip and bgzip on every core. The archive is the same for any
/// number of cores. Without [`finish`](Self::finish) it is left cut short.
///
/// ```
/// use std::io::{Read, Write};
/// use dual_dfa::input::{Compression, Compressor, Input};
///
/// let mut compressor = Compressor::new(Vec::new(), Compression::Bgzip)?;
/// compressor.write_all(b"ACGT\n")?;
///
/// let mut text = String::new();
/// Input::from_vec(compressor.finish()?).read_to_string(&mut text)?;
/// assert_eq!(text, "ACGT\n");
/// # Ok::<(), dual_dfa::Error>(())
/// ```
pub struct Compressor<W: Write>(Repr<W>);

enum Repr<W: Write> {
    Deflate(Pieces<W>),
    Zstd(zstd::Encoder<'static, W>),
}

/// The level of `gzip` and `bgzip` is 6, which takes twice as long for a few percent.
const DEFLATE_LEVEL: u8 = 3;

const GZIP_HEADER: &[u8] = b"\x1F\x8B\x08\0\0\0\0\0\0\xFF";

/// A bgzip header, up to the member's length.
const BGZIP_HEADER: &[u8] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0";

/// A last deflate block that holds nothing.
const EMPTY_BLOCK: &[u8] = b"\x03\0";

impl<W: Write> Compressor<W> {
    /// Begins an archive in `writer`.
    ///
    /// # Errors
    /// When `writer` fails.
    pub fn new(mut writer: W, format: Compression) -> Result<Compressor<W>> {
        if format == Compression::Zstd {
            let mut encoder = zstd::Encoder::new(writer, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            return Ok(Compressor(Repr::Zstd(encoder)));
        }
        let is_bgzip = format == Compression::Bgzip;
        writer.write_all(if is_bgzip { &[] } else { GZIP_HEADER })?;
        let pieces = Pieces { writer, is_bgzip, text: Vec::new(), checksum: Crc::new(), length: 0 };
        Ok(Compressor(Repr::Deflate(pieces)))
    }

    /// Ends the archive, and gives the writer back.
    ///
    /// # Errors
    /// When the writer fails.
    pub fn finish(self) -> Result<W> {
        let mut pieces = match self.0 {
            Repr::Zstd(encoder) => return Ok(encoder.finish()?),
            Repr::Deflate(pieces) => pieces,
        };
        pieces.write_out()?;
        let end = match pieces.is_bgzip {
            true => bgzip_member(EMPTY_BLOCK, &[]),
            false => [EMPTY_BLOCK, &trailer(pieces.checksum.sum(), pieces.length)].concat(),
        };
        pieces.writer.write_all(&end)?;
        Ok(pieces.writer)
    }
}

/// Flushing flushes the writer, but holds back what is not yet compressed.
impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Repr::Zstd(encoder) => encoder.write(bytes),
            Repr::Deflate(pieces) => pieces.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.0 {
            Repr::Zstd(encoder) => encoder.get_mut().flush(),
            Repr::Deflate(pieces) => pieces.writer.flush(),
        }
    }
}

impl<W: Write> fmt::Debug for Compressor<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").finish_non_exhaustive()
    }
}

/// Gathers text, and deflates its pieces side by side, each without the others.
struct Pieces<W> {
    writer: W,
    is_bgzip: bool,
    text: Vec<u8>,
    /// Of all the text. gzip keeps only the low bits of the length.
    checksum: Crc,
    length: u32,
}

impl<W: Write> Pieces<W> {
    fn piece_size(&self) -> usize {
        // A bgzip member must fit in 64 KiB even when its text does not shrink.
        if self.is_bgzip { 0xFF00 } else { 256 << 10 }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let batch = self.piece_size() * 8 * threads::resolve(0).min(16);
        if self.text.len() == batch {
            self.write_out()?;
        }
        let count = bytes.len().min(batch - self.text.len());
        self.text.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn write_out(&mut self) -> io::Result<()> {
        let pieces: Vec<_> =
            self.text.chunks(self.piece_size()).map(|text| (text, OnceLock::new())).collect();
        let pack = if self.is_bgzip { as_bgzip_member } else { as_deflate_blocks };
        let next = AtomicUsize::new(0);
        threads::run(threads::resolve(0).min(pieces.len()), |_, _| {
            while let Some((text, packed)) = pieces.get(next.fetch_add(1, Ordering::Relaxed)) {
                packed.get_or_init(|| pack(text));
            }
        });
        for (text, packed) in pieces {
            self.writer.write_all(&packed.into_inner().expect("each piece was packed")?)?;
            self.checksum.update(text);
            self.length = self.length.wrapping_add(text.len() as u32);
        }
        self.text.clear();
        Ok(())
    }
}

/// Blocks that end on a byte, and of which none is the last, so that more can follow.
fn as_deflate_blocks(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut deflater = Compress::new(flate2::Compression::new(DEFLATE_LEVEL.into()), false);
    let mut packed = Vec::with_capacity(text.len() + text.len() / 4 + 1024);
    deflater.compress_vec(text, &mut packed, FlushCompress::Sync)?;
    assert!(packed.len() < packed.capacity(), "deflate adds at most a bit to a byte");
    Ok(packed)
}

fn as_bgzip_member(text: &[u8]) -> io::Result<Vec<u8>> {
    let level = CompressionLvl::new(DEFLATE_LEVEL.into()).expect("the level is a valid one");
    let mut packed = vec![0; (64 << 10) - bgzip_member(&[], &[]).len()];
    let count = libdeflater::Compressor::new(level).deflate_compress(text, &mut packed);
    Ok(bgzip_member(&packed[..count.map_err(io::Error::other)?], text))
}

fn bgzip_member(packed: &[u8], text: &[u8]) -> Vec<u8> {
    let trailer = trailer(libdeflater::crc32(text), text.len() as u32);
    let last = (BGZIP_HEADER.len() + 2 + packed.len() + trailer.len() - 1) as u16;
    [BGZIP_HEADER, &last.to_le_bytes(), packed, &trailer].concat()
}

fn trailer(checksum: u32, length: u32) -> [u8; 8] {
    (u64::from(length) << 32 | u64::from(checksum)).to_le_bytes()
}
