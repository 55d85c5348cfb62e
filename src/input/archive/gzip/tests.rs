//! The guesses, made at fixed moments. Whole archives are tested through the public API.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::input::Archive;
use crate::input::archive::Members;
use crate::input::flow::{Chores, Feed, Load};
use crate::input::raw::Raw;

fn gzip(text: &[u8], level: u32) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// Words of 64 letters, some of which come again.
fn words(length: usize) -> Vec<u8> {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), vec![b'a'; 64]);
    while text.len() < length {
        text.extend(std::iter::repeat_with(|| random.u8(48..112)).take(60));
        let from = text.len() - random.usize(20..text.len().min(32_000));
        text.extend_from_within(from..from + random.usize(3..20));
    }
    text
}

/// The text, and how many guesses were right, when every guess is made as soon as it can be.
fn with_every_guess(archive: &[u8]) -> (io::Result<Vec<u8>>, usize) {
    let mut members = Members::new(Archive::Gzip, Raw::memory(archive.into()));
    let guesses = members.guesses.clone();
    guesses.expect(2);
    let (mut text, mut load) = (Vec::new(), Load::default());
    loop {
        load.clear();
        let fetched = members.fetch(&mut load, 50_000);
        text.extend_from_slice(load.text.bytes());
        if !matches!(fetched, Ok(true)) {
            return (fetched.map(|_| text), guesses.hits());
        }
        while guesses.are_waiting() {
            guesses.do_one();
        }
    }
}

#[test]
fn right_guesses_are_taken_over_and_hide_no_damage() {
    let text = words(2_300_000);
    let halves = text.split_at(1_300_000);
    let mut archive = [gzip(halves.0, 2), gzip(halves.1, 2)].concat();
    let (decoded, hits) = with_every_guess(&archive);
    assert!(decoded.unwrap() == text && hits >= 2, "{hits} guesses were right");

    let cut = with_every_guess(&archive[..1_500_000]).0.unwrap_err();
    assert!(cut.to_string().contains("cut short"), "{cut}");
    archive[1_400_000] ^= 4;
    assert!(with_every_guess(&archive).0.is_err());
}

#[test]
fn the_blocks_of_an_archive_within_an_archive_mislead_no_guess() {
    let inner = gzip(&words(2_000_000), 2);
    let (decoded, hits) = with_every_guess(&gzip(&inner, 0));
    assert!(decoded.unwrap() == inner);
    assert_eq!(hits, 0);
}
