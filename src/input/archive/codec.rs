//! The four decoders behind one call, with the limits of their memory.
//!
//! gzip needs under 1 MiB and bzip2 under 4 MiB, whatever the archive says.

use std::io;

use liblzma::stream as xz;
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::packed::{corrupt, invalid};
use crate::input::kind::Archive;

/// 128 MiB, which is also the limit of the `zstd` program unless it is told otherwise.
pub(super) const ZSTD_WINDOW_LOG: u32 = 27;

/// `xz -9` needs 65 MiB.
const XZ_MEMORY: u64 = 512 << 20;

/// A decoder within one member.
pub(super) enum Codec {
    Gzip(flate2::Decompress),
    Zstd(DCtx<'static>),
    Xz(xz::Stream),
    Bzip2(bzip2::Decompress),
}

/// What one call of a decoder did.
pub(super) struct Step {
    pub used: usize,
    pub made: usize,
    /// Whether the member has ended.
    pub outcome: io::Result<bool>,
}

impl Codec {
    /// `last` has decoded the member before.
    pub fn begin(archive: Archive, last: Option<Codec>) -> io::Result<Codec> {
        Ok(match (archive, last) {
            (Archive::Gzip, _) => Codec::Gzip(flate2::Decompress::new_gzip(15)),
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

    /// Decodes some of `packed` into `text`. `is_last` says that no more will come.
    pub fn step(&mut self, packed: &[u8], text: &mut [u8], is_last: bool) -> Step {
        let before = self.totals();
        let outcome = match self {
            Codec::Gzip(decoder) => {
                match decoder.decompress(packed, text, flate2::FlushDecompress::None) {
                    Ok(status) => Ok(status == flate2::Status::StreamEnd),
                    Err(error) => Err(corrupt(Archive::Gzip, error.message().unwrap_or("corrupt"))),
                }
            }
            Codec::Zstd(decoder) => {
                let (mut packed, mut text) = (InBuffer::around(packed), OutBuffer::around(text));
                let wanted = decoder.decompress_stream(&mut text, &mut packed);
                let outcome = wanted.map(|wanted| wanted == 0).map_err(zstd_error);
                return Step { used: packed.pos(), made: text.pos(), outcome };
            }
            Codec::Xz(decoder) => {
                let action = if is_last { xz::Action::Finish } else { xz::Action::Run };
                let status = decoder.process(packed, text, action).map_err(xz_error);
                status.map(|status| status == xz::Status::StreamEnd)
            }
            Codec::Bzip2(decoder) => match decoder.decompress(packed, text) {
                Ok(status) => Ok(status == bzip2::Status::StreamEnd),
                Err(bzip2::Error::DataMagic) => Err(corrupt(Archive::Bzip2, "a wrong header")),
                Err(_) => Err(corrupt(Archive::Bzip2, "corrupt data")),
            },
        };
        let after = self.totals();
        Step { used: (after.0 - before.0) as usize, made: (after.1 - before.1) as usize, outcome }
    }

    /// The bytes used and made so far, where the decoder counts them.
    fn totals(&self) -> (u64, u64) {
        match self {
            Codec::Gzip(decoder) => (decoder.total_in(), decoder.total_out()),
            Codec::Zstd(_) => (0, 0),
            Codec::Xz(decoder) => (decoder.total_in(), decoder.total_out()),
            Codec::Bzip2(decoder) => (decoder.total_in(), decoder.total_out()),
        }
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
