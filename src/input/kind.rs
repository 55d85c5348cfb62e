//! Telling from its first bytes, and from its name, how an input is packed.

use std::fmt;
use std::path::Path;

/// Which inputs are decompressed. Each takes fewer than the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Decompress {
    /// Every archive, whatever its name. A file whose name promises an archive must be one, and a
    /// compressed container such as zip is an error.
    #[default]
    ByContent,
    /// Only files named `.gz`, `.bgz` or `.zst`.
    ByName,
    /// None.
    Never,
}

/// A format of compressed text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Archive {
    /// gzip, with any number of members. That includes bgzip.
    Gzip,
    /// Zstandard, with any number of frames.
    Zstd,
    /// xz, with any number of streams.
    Xz,
    /// bzip2, with any number of streams.
    Bzip2,
}

impl fmt::Display for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Archive::Gzip => "gzip",
            Archive::Zstd => "zstd",
            Archive::Xz => "xz",
            Archive::Bzip2 => "bzip2",
        })
    }
}

impl Archive {
    /// The format that a file's name promises.
    pub(super) fn of_name(path: &Path) -> Option<Archive> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" | "bgz" => Some(Archive::Gzip),
            "zst" => Some(Archive::Zstd),
            "xz" => Some(Archive::Xz),
            "bz2" => Some(Archive::Bzip2),
            _ => None,
        }
    }
}

/// What an input is, if it is no plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Archive(Archive),
    /// Compressed in a way that is not read: what it is, and a command that gives its text.
    Foreign(&'static str, &'static str),
    /// Some of its text may stand in it as it is, between other things: what it is, and advice.
    Container(&'static str, &'static str),
}

const TAR: Kind = Kind::Container("a tar archive", "`tar -xOf` gives only the files in it");
const EXPORT: &str = "export its tables as CSV";

/// How the other containers begin. Each has a byte that no text has there.
const CONTAINERS: [(&[u8], Kind); 8] = [
    (b"\xD0\xCF\x11\xE0", Kind::Container("an Office document", EXPORT)),
    (b"PAR1\x15", Kind::Container("a Parquet file", EXPORT)),
    (b"ARROW1\0\0", Kind::Container("an Arrow file", EXPORT)),
    (b"Obj\x01", Kind::Container("an Avro file", "export its records as text")),
    (b"SQLite format 3\0", Kind::Container("an SQLite database", EXPORT)),
    (b"BAM\x01", Kind::Container("a BAM file", "`samtools view` gives its text")),
    (b"CRAM\x03", Kind::Container("a CRAM file", "`samtools view` gives its text")),
    (b"BCF\x02", Kind::Container("a BCF file", "`bcftools view` gives its text")),
];

const ZIP: Kind = Kind::Foreign("a zip archive", "unzip -p");
const BZIP2: Kind = Kind::Archive(Archive::Bzip2);

/// How each kind begins. `?` stands for any byte.
const SIGNATURES: [(&[u8], Kind); 15] = [
    (b"\x1F\x8B", Kind::Archive(Archive::Gzip)),
    (b"\x28\xB5\x2F\xFD", Kind::Archive(Archive::Zstd)),
    // A frame to be skipped, with which pzstd begins.
    (b"?\x2A\x4D\x18", Kind::Archive(Archive::Zstd)),
    (b"\xFD7zXZ\0", Kind::Archive(Archive::Xz)),
    // The first block's mark, its checksum, and the top of a number below 900,000.
    (b"BZh?1AY&SY?????", BZIP2),
    // The end mark, when there is no block.
    (b"BZh?\x17\x72\x45\x38\x50\x90", BZIP2),
    (b"PK\x03\x04", ZIP),
    (b"PK\x05\x06", ZIP),
    (b"7z\xBC\xAF\x27\x1C", Kind::Foreign("a 7z archive", "7z e -so")),
    (b"Rar!\x1A\x07", Kind::Foreign("a RAR archive", "unrar p -inul")),
    (b"\x04\x22\x4D\x18", Kind::Foreign("an LZ4 archive", "lz4 -dc")),
    (b"\x1F\x9D", Kind::Foreign("a compress (.Z) archive", "gzip -dc")),
    (b"LZIP\x01", Kind::Foreign("an lzip archive", "lzip -dc")),
    (b"\x89LZO\0", Kind::Foreign("an lzop archive", "lzop -dc")),
    (b"\x5D\0\0??\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF", Kind::Foreign("an LZMA archive", "xz -dc")),
];

/// Whether `head` agrees with `signature` as far as both go.
fn agrees(head: &[u8], signature: &[u8], kind: Kind) -> bool {
    let fits = |(at, (&byte, &wanted)): (usize, (&u8, &u8))| match (wanted, at) {
        (b'?', 0) => byte & 0xF0 == 0x50,
        (b'?', 3) if kind == BZIP2 => (b'1'..=b'9').contains(&byte),
        (b'?', 14) => byte < 7,
        _ => wanted == b'?' || byte == wanted,
    };
    head.iter().zip(signature).enumerate().all(fits)
}

impl Kind {
    /// Whether `head` is enough to tell. A container is told only if enough came with it.
    pub fn is_known(head: &[u8]) -> bool {
        !SIGNATURES.iter().any(|&(all, kind)| head.len() < all.len() && agrees(head, all, kind))
    }

    /// `head` is [enough to tell](Self::is_known), or the whole input.
    pub fn of(head: &[u8]) -> Option<Kind> {
        let is_it = |&&(signature, kind): &&(&[u8], Kind)| {
            // An archive may be cut within a long signature.
            let is_whole = head.len() >= signature.len() || kind == BZIP2 && !is_text(head);
            is_whole && agrees(head, signature, kind)
        };
        let is_tar = matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) && head[99] == 0;
        let container = || CONTAINERS.iter().find(|(signature, _)| head.starts_with(signature));
        let found = SIGNATURES.iter().find(is_it).or_else(container);
        found.map(|&(_, kind)| kind).or(is_tar.then_some(TAR))
    }

    /// Whether a file that is named as `archive`, but does not begin as one, is a damaged one.
    pub fn is_owed(archive: Archive, head: &[u8]) -> bool {
        matches!(archive, Archive::Gzip | Archive::Zstd) || !Kind::is_known(head) || !is_text(head)
    }

    /// Whether a language was written for the bytes of this kind, which `head` begins with: it
    /// makes something else of them than of bytes that are nearly the same. A language that takes
    /// any bytes, or none of these, does not.
    pub fn is_meant<T: PartialEq>(self, head: &[u8], outcome: impl Fn(&[u8]) -> T) -> bool {
        let found = SIGNATURES.iter().find(|&&(all, kind)| kind == self && agrees(head, all, kind));
        let Some(&(signature, _)) = found else { return false };
        let head = &head[..head.len().min(signature.len().max(8))];
        let own = outcome(head);
        let matters = |at: usize| {
            let mut changed = head.to_vec();
            changed[at] ^= 1;
            outcome(&changed) != own
        };
        // A search for `B` or `(` is no question about an archive.
        let places = 0..head.len().min(signature.len());
        let is_binary = |&at: &usize| matches!(signature[at], 1..=8 | 0x18 | 0x80..);
        places.clone().filter(is_binary).any(matters) || places.take(2).all(matters)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Archive(Archive::Xz) => f.write_str("an xz archive"),
            Kind::Archive(archive) => write!(f, "a {archive} archive"),
            Kind::Foreign(name, _) | Kind::Container(name, _) => f.write_str(name),
        }
    }
}

fn is_text(head: &[u8]) -> bool {
    !head.iter().take(64).any(|byte| matches!(byte, 0..=8 | 0x0E..=0x1A | 0xF8..))
}
