//! The gzip decoder, against zlib-rs.

use std::io::{Read, Write};

use fastrand::Rng;
use flate2::write::GzEncoder;
use flate2::{Compression, GzBuilder};
use libdeflater::{CompressionLvl, Compressor};

use crate::packing::{gzip_with, unpack};

/// Runs of letters, some of them very rare, and copies of every length from every distance.
fn text(random: &mut Rng, length: usize) -> Vec<u8> {
    let (mut text, spread) = (vec![0], random.u32(1..=8));
    while text.len() < length {
        let (count, near) = (random.usize(1..1 << 9) >> random.u32(..8), 1 << random.u32(..16));
        let distance = 1 + random.usize(..text.len().min(near));
        let kind = random.u8(..3);
        for _ in 0..count {
            text.push(match kind {
                0 => text[text.len() - distance],
                1 => random.u32(..).leading_zeros() as u8,
                _ => random.u8(..) >> (8 - spread),
            });
        }
    }
    text
}

#[test]
fn what_two_encoders_write_at_any_level_is_read() {
    let mut random = Rng::with_seed(1);
    for round in 0..60 {
        let text = text(&mut random, [9, 300, 5000, 40_000, 300_000][round % 5] / (1 + round / 10));
        let mut encoder = GzEncoder::new(Vec::new(), Compression::new(random.u32(..=6)));
        for part in text.chunks(1 + text.len() / random.usize(1..9)) {
            encoder.write_all(part).and_then(|()| encoder.flush()).unwrap();
        }
        assert!(unpack(&encoder.finish().unwrap()).unwrap() == text, "round {round}");

        let mut other = Compressor::new(CompressionLvl::new(random.i32(0..=9)).unwrap());
        let mut archive = vec![0; other.gzip_compress_bound(text.len())];
        let length = other.gzip_compress(&text, &mut archive).unwrap();
        assert!(unpack(&archive[..length]).unwrap() == text, "round {round}");
    }
}

#[test]
fn every_period_repeats_for_every_length() {
    let mut random = Rng::with_seed(2);
    let mut text = Vec::new();
    for period in 1..70 {
        for length in [3, 31, 32, 33, 63, 64, 65, 257, 258, 259, 600] {
            let unit = Vec::from_iter(std::iter::repeat_with(|| random.u8(..)).take(period));
            text.extend(unit.iter().cycle().take(period + length));
        }
    }
    assert!(unpack(&gzip_with(GzBuilder::new(), 6, &text)).unwrap() == text);
}

/// The trailer is made to fit what zlib-rs reads, so that no checksum hides a difference.
#[test]
fn a_damaged_stream_is_taken_exactly_when_zlib_takes_it() {
    let (mut random, mut taken) = (Rng::with_seed(3), 0);
    for round in 0..1500 {
        let whole = gzip_with(GzBuilder::new(), 1 + round % 2 * 5, &text(&mut random, 400));
        let mut body = whole[10..whole.len() - 8].to_vec();
        let at = random.usize(..body.len()) >> random.u32(..4);
        body[at] ^= 1 << random.u32(..8);

        let mut inflater = flate2::Decompress::new(false);
        let mut text = Vec::with_capacity(1 << 20);
        let status = inflater.decompress_vec(&body, &mut text, flate2::FlushDecompress::Finish);
        let is_sound = matches!(status, Ok(flate2::Status::StreamEnd));
        body.truncate(if is_sound { inflater.total_in() as usize } else { body.len() });
        let trailer = [libdeflater::crc32(&text), text.len() as u32].map(u32::to_le_bytes);
        let archive = [&whole[..10], &body, trailer.as_flattened()].concat();

        let mut expected = Vec::new();
        let read = flate2::read::GzDecoder::new(&archive[..]).read_to_end(&mut expected);
        assert_eq!(unpack(&archive).ok(), read.ok().map(|_| expected), "round {round}");
        taken += usize::from(is_sound);
    }
    assert!((300..1200).contains(&taken), "{taken} were sound");
}
