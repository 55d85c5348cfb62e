//! The four decoders behind one call, with the limits of their memory.
//!
//! gzip needs under 1 MiB on one thread and bzip2 under 4 MiB, whatever the archive says.

use std::io;
use std::sync::Arc;

use liblzma::stream as xz;
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::gzip::{Guesses, Gzip};
use super::packed::{Decoded, Packed, corrupt, invalid};
use crate::input::flow::Buffer;
use crate::input::kind::Archive;

/// 128 MiB, which is also the limit of the `zstd` program unless it is told otherwise.
pub(super) const ZSTD_WINDOW_LOG: u32 = 27;

/// `xz -9` needs 65 MiB.
const XZ_MEMORY: u64 = 512 << 20;

/// A decoder within one member.
pub(super) enum Codec {
    Gzip(Box<Gzip>),
    Zstd(DCtx<'static>),
    Xz(xz::Stream),
    Bzip2(bzip2::Decompress),
}

impl Codec {
    /// Begins the next member. `last` has decoded the one before.
    pub fn begin(
        archive: Archive,
        last: Option<Codec>,
        packed: &mut Packed<'_>,
        guesses: &Arc<Guesses>,
    ) -> io::Result<Codec> {
        Ok(match (archive, last) {
            (Archive::Gzip, last) => {
                let mut gzip = match last {
                    Some(Codec::Gzip(last)) => last,
                    _ => Box::new(Gzip::new(guesses.clone())),
                };
                gzip.begin(packed)?;
                Codec::Gzip(gzip)
            }
            (Archive::Zstd, Some(last)) => last,
            (Archive::Zstd, None) => {
                let mut decoder = DCtx::create();
                let limit = DParameter::WindowLogMax(ZSTD_WINDOW_LOG);
                decoder.set_parameter(limit).map_err(zstd_error)?;
                Codec::Zstd(decoder)
            }
            (Archive::Xz, _) => {
                // It takes all the streams as one, with the padding that may stand between them.
                let decoder = xz::Stream::new_stream_decoder(XZ_MEMORY, xz::CONCATENATED);
                Codec::Xz(decoder.map_err(xz_error)?)
            }
            (Archive::Bzip2, _) => Codec::Bzip2(bzip2::Decompress::new(false)),
        })
    }

    /// Decodes some of the bytes at hand, and adds up to about `most` bytes to `text`.
    pub fn decode(
        &mut self,
        packed: &mut Packed<'_>,
        text: &mut Buffer,
        most: usize,
    ) -> io::Result<Decoded> {
        let bytes = packed.bytes();
        let (used, made, has_ended) = match self {
            Codec::Gzip(gzip) => return gzip.decode(packed, text, most),
            Codec::Zstd(decoder) => {
                let mut bytes = InBuffer::around(bytes);
                let mut room = OutBuffer::around(text.room(most));
                let wanted = decoder.decompress_stream(&mut room, &mut bytes).map_err(zstd_error);
                (bytes.pos() as u64, room.pos() as u64, wanted.map(|wanted| wanted == 0))
            }
            Codec::Xz(decoder) => {
                let (used, made) = (decoder.total_in(), decoder.total_out());
                let action = if packed.has_ended() { xz::Action::Finish } else { xz::Action::Run };
                let status = decoder.process(bytes, text.room(most), action).map_err(xz_error);
                let has_ended = status.map(|status| status == xz::Status::StreamEnd);
                (decoder.total_in() - used, decoder.total_out() - made, has_ended)
            }
            Codec::Bzip2(decoder) => {
                let (used, made) = (decoder.total_in(), decoder.total_out());
                let has_ended = match decoder.decompress(bytes, text.room(most)) {
                    Ok(status) => Ok(status == bzip2::Status::StreamEnd),
                    Err(bzip2::Error::DataMagic) => Err(corrupt(Archive::Bzip2, "a wrong header")),
                    Err(_) => Err(corrupt(Archive::Bzip2, "corrupt data")),
                };
                (decoder.total_in() - used, decoder.total_out() - made, has_ended)
            }
        };
        packed.consume(used as usize);
        text.add(made as usize);
        Ok(match has_ended? {
            true => Decoded::All,
            false if used + made == 0 => Decoded::Starved,
            false => Decoded::Some,
        })
    }
}

pub(super) fn zstd_error(code: zstd_safe::ErrorCode) -> io::Error {
    // The crate gives the library's text, and no name for the code.
    match zstd_safe::get_error_name(code) {
        why if why.contains("requires too much memory") => invalid(
            "the zstd archive passes the window limit of 128 MiB; pipe it through \
             `zstd -dc --long=31`",
        ),
        why => corrupt(Archive::Zstd, why),
    }
}

fn xz_error(error: xz::Error) -> io::Error {
    match error {
        xz::Error::MemLimit => {
            invalid("the xz archive passes the memory limit of 512 MiB; pipe it through `xz -dc`")
        }
        xz::Error::Mem => io::ErrorKind::OutOfMemory.into(),
        error => corrupt(Archive::Xz, error),
    }
}
