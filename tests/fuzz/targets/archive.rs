//! Archives: the gzip decoder takes what zlib-rs takes, and no damage gives another text.

#![no_main]

use std::io::{self, Read, Write};

use dual_dfa::input::{Compression, Compressor, Input};
use flate2::{Decompress, FlushDecompress, Status};

/// No more text than this is read, since a few bytes can stand for gigabytes.
const MOST: usize = 1 << 20;

#[derive(arbitrary::Arbitrary, Debug)]
enum Case<'a> {
    /// Any bytes behind a signature.
    Any { signature: u8, step: u8, bytes: &'a [u8] },
    /// A deflate stream, which is given the trailer that fits it.
    Deflate { step: u8, stream: &'a [u8] },
    /// A sound archive, then cut, and with one byte changed.
    Damaged { format: u8, step: u8, at: u16, change: u8, text: &'a [u8] },
}

const GZIP_HEADER: &[u8] = b"\x1F\x8B\x08\0\0\0\0\0\0\xFF";

const SIGNATURES: [&[u8]; 6] = [
    b"",
    GZIP_HEADER,
    b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0",
    b"\x28\xB5\x2F\xFD",
    b"\xFD7zXZ\0\0\0\xFF\x12\xD9\x41",
    b"BZh11AY&SY",
];

/// Gives at most so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let most = self.1.min(into.len());
        self.0.read(&mut into[..most])
    }
}

/// The text from a slice, and from a slow reader.
fn texts(archive: &[u8], step: u8) -> [Option<Vec<u8>>; 2] {
    let slowly = Input::from_reader(Trickle(archive, 1 + usize::from(step)));
    [Input::from_bytes(archive), slowly].map(|input| {
        let mut text = Vec::new();
        input.take(MOST as u64).read_to_end(&mut text).ok().map(|_| text)
    })
}

fn check_stream(stream: &[u8], step: u8) {
    let (mut oracle, mut text) = (Decompress::new(false), Vec::with_capacity(MOST));
    let status = oracle.decompress_vec(stream, &mut text, FlushDecompress::Finish);
    let mut checksum = flate2::Crc::new();
    checksum.update(&text);
    let trailer = [checksum.sum(), checksum.amount()].map(u32::to_le_bytes);
    let (used, expected) = match status {
        _ if text.len() >= MOST / 2 => return,
        Ok(Status::StreamEnd) => (oracle.total_in() as usize, Some(text)),
        // The stream is only cut, so the trailer would be read as more of it.
        Ok(_) => return,
        Err(_) => (stream.len(), None),
    };
    let archive = [GZIP_HEADER, &stream[..used], trailer.as_flattened()].concat();
    assert_eq!(texts(&archive, step), [expected.clone(), expected]);
}

libfuzzer_sys::fuzz_target!(|case: Case| match case {
    Case::Any { signature, step, bytes } => {
        let archive = [SIGNATURES[usize::from(signature) % SIGNATURES.len()], bytes].concat();
        if let [Some(whole), Some(slowly)] = texts(&archive, step) {
            assert_eq!(whole, slowly);
        }
    }
    Case::Deflate { step, stream } => check_stream(stream, step),
    Case::Damaged { format, step, at, change, text } => {
        let formats = [Compression::Gzip, Compression::Bgzip, Compression::Zstd];
        let mut compressor = Compressor::new(Vec::new(), formats[usize::from(format % 3)]).unwrap();
        compressor.write_all(text).unwrap();
        let mut archive = compressor.finish().unwrap();
        assert_eq!(texts(&archive, step), [Some(text.to_vec()), Some(text.to_vec())]);

        // With less than its signature, it is no archive.
        let at = 4 + usize::from(at) % (archive.len() - 4);
        assert_eq!(texts(&archive[..at], step), [None, None]);
        archive[at] ^= change;
        assert!(texts(&archive, step).iter().flatten().all(|given| given == text));
    }
});
