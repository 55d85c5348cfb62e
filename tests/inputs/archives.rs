//! Archives, through the library: what is one, and what is a damaged one.

use std::io::{Read, Write};

use dual_dfa::ErrorKind;
use dual_dfa::input::{Archive, Compression, Decompress, Input};
use flate2::GzBuilder;

use crate::packing::*;

#[test]
fn every_format_is_known_by_its_content_with_any_number_of_members() {
    let text = lines(6000);
    for (name, pack) in FORMATS {
        assert_eq!(unpack(&pack(b"")).unwrap(), b"", "{name}");
        assert_eq!(unpack(&pack(b"a")).unwrap(), b"a", "{name}");
        assert!(unpack(&pack(&text)).unwrap() == text, "{name}");
        let members = [pack(b""), in_members(pack, &text, 40_001), pack(b"")].concat();
        assert!(unpack(&members).unwrap() == text, "{name}");
    }
}

#[test]
fn members_of_two_kinds_may_follow_each_other() {
    let text = lines(9000);
    let skipped = b"\x53\x2A\x4D\x18\x03\0\0\0abc".to_vec();
    let gzips = [gzip(&text), bgzip(&text), gzip(&text)].concat();
    let frames = [skipped.clone(), zstd(&text), sized_zstd(&text), skipped, zstd(&text)].concat();
    for archive in [gzips, frames] {
        assert!(unpack(&archive).unwrap() == text.repeat(3));
    }
}

#[test]
fn an_archive_that_is_cut_anywhere_is_an_error() {
    for (name, pack) in FORMATS {
        let archive = pack(&lines(8));
        // Less than this cannot be told from text, unless the file's name says so.
        let known = match name {
            "gzip" | "bgzip" => 2,
            "xz" => 6,
            "bzip2" => 15,
            _ => 4,
        };
        for length in known..archive.len() {
            let error = unpack(&archive[..length]).expect_err(name);
            assert!(error.contains("archive"), "{name} at {length}: {error}");
        }
        for length in 1..archive.len() {
            assert!(unpack(&[&archive[..], &archive[..length]].concat()).is_err(), "{name}");
        }
    }
}

#[test]
fn no_flipped_bit_gives_another_text() {
    let text = lines(8);
    for (name, pack) in FORMATS {
        let archive = pack(&text);
        for at in 15..archive.len() {
            let mut damaged = archive.clone();
            damaged[at] ^= 1 << (at % 8);
            assert!(unpack(&damaged).ok().is_none_or(|given| given == text), "{name} at {at}");
        }
    }
}

#[test]
fn a_failure_is_never_followed_by_an_end() {
    let archive = gzip(&lines(100));
    let mut input = Input::from_bytes(&archive[..archive.len() - 3]);
    let mut text = Vec::new();
    assert!(input.read_to_end(&mut text).is_err());
    assert_eq!(text, lines(100));
    assert!(input.read(&mut [0; 9]).is_err() && input.finish().is_err());
}

#[test]
fn zeros_may_follow_the_last_member_and_nothing_else() {
    for (name, pack) in FORMATS {
        let padded = [pack(b"text"), vec![0; 10_240]].concat();
        assert_eq!(unpack(&padded).is_ok(), !name.contains("zstd"), "{name}");
        assert!(unpack(&[&padded[..], b"x"].concat()).is_err(), "{name}");
        assert!(unpack(&[&pack(b"text")[..], b"and more text"].concat()).is_err(), "{name}");
    }
}

#[test]
fn bgzip_needs_its_end_block_wherever_its_subfield_stands() {
    let end = bgzip(b"");
    for before in [&b""[..], b"XY\x03\0abc"] {
        let member = |length: u16| {
            let extra = [before, b"BC\x02\0", &length.to_le_bytes()].concat();
            gzip_with(GzBuilder::new().extra(extra), 6, b"text")
        };
        let block = member(member(0).len() as u16 - 1);
        assert!(unpack(&block).unwrap_err().contains("cut short"));
        assert!(unpack(&[&block[..], &[0; 99]].concat()).is_err());
        assert_eq!(unpack(&[&block[..], &end].concat()).unwrap(), b"text");
    }
}

#[test]
fn no_length_in_a_bgzip_header_hides_a_block() {
    let archive = [bgzip(b"first"), bgzip(b"second")].concat();
    // The lengths of the extra field, of its subfield, and of the block.
    for at in [10, 14, 16] {
        for length in 0..=u8::MAX {
            let mut damaged = archive.clone();
            damaged[at] = length;
            let given = unpack(&damaged).ok();
            assert!(given.is_none_or(|text| text == b"firstsecond"), "{length} at {at}");
        }
    }
}

#[test]
fn every_part_of_a_gzip_header_is_read() {
    let builder = GzBuilder::new().extra(*b"AB\x01\0c").filename("name").comment("comment");
    let plain = gzip_with(builder, 6, b"text");
    assert_eq!(unpack(&plain).unwrap(), b"text");

    let (header, body) = plain.split_at(10 + 7 + 5 + 8);
    let (mut header, mut checksum) = (header.to_vec(), flate2::Crc::new());
    header[3] |= 2;
    checksum.update(&header);
    let with = |sum: u32| unpack(&[&header, &sum.to_le_bytes()[..2], body].concat());
    assert_eq!(with(checksum.sum()).unwrap(), b"text");
    assert!(with(checksum.sum() ^ 1).unwrap_err().contains("header"));
}

#[test]
fn text_that_begins_like_an_archive_is_text() {
    let texts = ["BZh", "BZh9", "BZh91AY&SY is how it begins\n", "PK", "LZIP,x\n", "PAR1,b\n", "("];
    for text in texts {
        assert_eq!(unpack(text.as_bytes()).unwrap(), text.as_bytes());
        let mut input = Input::from_bytes(text.as_bytes());
        assert_eq!((input.archive().unwrap(), input.note()), (None, None), "{text}");
    }
}

#[test]
fn a_container_is_named() {
    let error = Input::from_bytes(b"PK\x03\x04\x14\0").archive().unwrap_err();
    assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("zip archive"));

    let mut tar = vec![0; 1024];
    tar[..5].copy_from_slice(b"a.csv");
    tar[257..263].copy_from_slice(b"ustar\0");
    let cases = [
        (tar.clone(), "a tar archive"),
        (gzip(&tar), "a tar archive"),
        (bgzip(b"BAM\x01"), "a BAM file"),
        (b"PAR1\x15\x04".to_vec(), "a Parquet file"),
        (gzip(&xz(b"text")), "an xz archive"),
    ];
    for (bytes, name) in cases {
        let mut input = Input::from_vec(bytes);
        input.archive().unwrap();
        assert!(input.note().unwrap().contains(name), "{name}");
    }
}

#[test]
fn the_caller_may_keep_the_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let open = |name: &str, bytes: &[u8], which: Decompress| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Input::open(folder.path().join(name)).unwrap().decompress(which)
    };
    let archive = gzip(b"text");
    assert_eq!(open("a", &archive, Decompress::ByContent).archive().unwrap(), Some(Archive::Gzip));
    assert_eq!(text_of(open("a.GZ", &archive, Decompress::ByName)).unwrap(), b"text");
    assert_eq!(text_of(open("a.gz.1", &archive, Decompress::ByName)).unwrap(), archive);
    assert_eq!(text_of(open("a.gz", &archive, Decompress::Never)).unwrap(), archive);
    for name in ["a.gz", "a.zst", "a.xz", "a.bz2"] {
        assert!(text_of(open(name, b"", Decompress::ByContent)).unwrap_err().contains("cut short"));
        assert!(text_of(open(name, &[0; 99], Decompress::ByContent)).is_err(), "{name}");
    }
}

#[test]
fn a_decoder_that_would_pass_its_limit_is_refused() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    encoder.write_all(b"ab").unwrap();
    assert!(unpack(&encoder.finish().unwrap()).unwrap_err().contains("limit of 128 MiB"));

    // The block's header follows the stream's. Its fifth byte is the size of the dictionary.
    let (mut archive, mut checksum) = (xz(b"ab"), flate2::Crc::new());
    archive[16] = 36;
    checksum.update(&archive[12..20]);
    archive[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    assert!(unpack(&archive).unwrap_err().contains("limit of 512 MiB"));
}

#[test]
fn what_is_written_is_read_by_other_decoders() {
    let mut random = fastrand::Rng::with_seed(3);
    let noise = Vec::from_iter(std::iter::repeat_with(|| random.u8(..)).take(300_000));
    for text in [Vec::new(), lines(20_000), noise] {
        let mut read = Vec::new();
        let one_member = compress(Compression::Gzip, &text);
        flate2::read::GzDecoder::new(&one_member[..]).read_to_end(&mut read).unwrap();
        flate2::read::MultiGzDecoder::new(&bgzip(&text)[..]).read_to_end(&mut read).unwrap();
        read.extend(zstd::decode_all(&zstd(&text)[..]).unwrap());
        assert!(read == text.repeat(3));
    }
    assert_eq!(Compression::of_name("a.csv.BGZ").unwrap(), Some(Compression::Bgzip));
    assert_eq!(Compression::of_name("a.csv").unwrap(), None);
    assert!(Compression::of_name("a.xz").is_err());
}
