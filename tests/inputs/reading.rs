//! Cursors, interrupted reads and encodings, through the library.

use std::io::{Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use dual_dfa::input::{Encoding, Input, Opening};

use crate::packing::{Trickle, gzip, lines, text_of};

/// On Windows each read at an offset moves the cursor. Here another handle does.
#[test]
fn nothing_relies_on_the_cursor_and_it_ends_behind_the_input() {
    for (count, is_packed) in [(0, false), (3, false), (9000, false), (3, true), (9000, true)] {
        let text = lines(count);
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(b"title\n").unwrap();
        file.write_all(&if is_packed { gzip(&text) } else { text.clone() }).unwrap();
        let end = file.stream_position().unwrap();

        file.seek(SeekFrom::Start(6)).unwrap();
        drop(Input::from_file(file.try_clone().unwrap()).unwrap());
        assert_eq!(file.stream_position().unwrap(), end);

        file.seek(SeekFrom::Start(6)).unwrap();
        let mut input = Input::from_file(file.try_clone().unwrap()).unwrap();
        assert!(text.starts_with(input.peek(|head| head.len() > 2).unwrap()));
        let mut read = Vec::new();
        for place in [end, 0, end / 2] {
            file.seek(SeekFrom::Start(place)).unwrap();
            input.by_ref().take(text.len() as u64 / 2 + 1).read_to_end(&mut read).unwrap();
        }
        assert!(read == text, "{count} lines");
    }
}

#[test]
fn a_mark_is_skipped_however_it_arrives() {
    let cases: [(&[u8], Option<&str>); 5] = [
        (b"\xEF\xBB\xBFok", None),
        (b"\xFE\xFF\0o\0k", None),
        (b"\xFE\xFF\0o\0k", Some("utf-16le")),
        (b"\x84\x31\x95\x33ok", Some("gb18030")),
        (b"ok", Some("gb18030")),
    ];
    for (bytes, name) in cases {
        for bytes in [bytes.to_vec(), gzip(bytes)] {
            let forced = name.map(|name| name.parse::<Encoding>().unwrap());
            let mut input = Input::from_reader(Trickle::new(&bytes, 1));
            let opening = Opening::of(input.peek(Opening::is_known).unwrap(), forced);
            input.decode(opening).unwrap();
            assert_eq!(text_of(input).unwrap(), b"ok", "{name:?}");
        }
    }
}

#[test]
fn progress_counts_the_inputs_own_bytes_and_a_flag_stops_it() {
    let (archive, read) = (gzip(&lines(20_000)), AtomicU64::new(0));
    let count = |bytes: u64| _ = read.fetch_add(bytes, Ordering::Relaxed);
    Input::from_bytes(&archive).on_progress(count).finish().unwrap();
    assert_eq!(read.into_inner(), archive.len() as u64);

    let flag = Arc::new(AtomicBool::new(false));
    let mut input = Input::from_reader(std::io::repeat(b'a')).stop_when(flag.clone());
    input.read_exact(&mut [0; 9]).unwrap();
    flag.store(true, Ordering::Relaxed);
    assert!(text_of(input).unwrap_err().contains("stopped"));
}
