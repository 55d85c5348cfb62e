//! Decompressing. An archive that is cut or corrupt gives an error, never a shorter text.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

/// The compressed bytes that one read takes.
const CHUNK: usize = 128 << 10;

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Gzip,
    Zstd,
}

impl Format {
    /// The format that a file's name promises.
    pub fn of(path: &Path) -> Option<Format> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" | "bgz" => Some(Format::Gzip),
            "zst" => Some(Format::Zstd),
            _ => None,
        }
    }

    pub fn open(self, file: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
        let mut file = BufReader::with_capacity(CHUNK, file);
        if file.fill_buf()?.is_empty() {
            return Err(self.blame(io::ErrorKind::UnexpectedEof.into()));
        }
        Ok(match self {
            Format::Gzip => Box::new(Blamed(self, Members::new(file))),
            Format::Zstd => Box::new(Blamed(self, zstd::Decoder::with_buffer(file)?)),
        })
    }

    fn blame(self, error: io::Error) -> io::Error {
        let name = match self {
            Format::Gzip => "gzip",
            Format::Zstd => "zstd",
        };
        let message = match error.kind() {
            _ if error.raw_os_error().is_some() => return error,
            io::ErrorKind::UnexpectedEof => format!("the {name} archive is cut short"),
            // The crate gives the library's text and no code.
            _ if error.to_string().contains("Frame requires too much memory") => {
                "the zstd archive passes the window limit of 128 MiB; pipe it through \
                 `zstd -dc --long=31`"
                    .to_owned()
            }
            _ => format!(
                "not a sound {name} archive ({error}); --no-decompress reads the file as it is"
            ),
        };
        io::Error::new(io::ErrorKind::InvalidData, message)
    }
}

/// A decompressor whose errors say that the archive is at fault.
struct Blamed<R>(Format, R);

impl<R: Read> Read for Blamed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| self.0.blame(error))
    }
}

/// The members of a gzip file, one after another. bgzip ends its files with an empty member, so
/// one of them that was cut between two members is found out too.
struct Members<R> {
    member: Option<GzDecoder<R>>,
    is_empty: bool,
}

impl<R: BufRead> Members<R> {
    fn new(file: R) -> Members<R> {
        Members { member: Some(GzDecoder::new(file)), is_empty: true }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.is_empty &= count == 0;
                return Ok(count);
            }
            let extra = member.header().and_then(|header| header.extra());
            let is_bgzip = extra.is_some_and(|extra| extra.starts_with(b"BC"));
            let is_last = member.get_mut().fill_buf()?.is_empty();
            if is_last && is_bgzip && !self.is_empty {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if let Some(member) = self.member.take().filter(|_| !is_last) {
                *self = Members::new(member.into_inner());
            }
        }
        Ok(0)
    }
}
