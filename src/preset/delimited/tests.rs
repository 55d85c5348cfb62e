//! The judge, the prover, the splitter and the language of a table, against each other.

use super::*;
use crate::Scanner;
use crate::automaton::ByteDfa;
use crate::preset::format::Frame;
use crate::preset::trial::Trial;

const GRAMMARS: [&str; 10] = [
    "",
    "skip=1",
    "header=no,quote=none",
    "escape=backslash",
    "escape=backslash,quote=none,eol=cr",
    "comment=#,skip=1",
    "spaces=skip,blank=skip",
    "delimiter=space,spaces=skip,comment=#",
    "eol=cr,blank=skip,text=ascii",
    "text=utf8,comment=#,escape=backslash",
];

const PIECES: [&[u8]; 16] = [
    b"a",
    b"a",
    b",",
    b",",
    b"\"",
    b"\"\"",
    b"\n",
    b"\n",
    b"\r",
    b"\r\n",
    b"\\",
    b"#",
    b" ",
    b"\xC3\xA9",
    b"\xC3",
    b"\0",
];

fn formats() -> impl Iterator<Item = (String, Delimited)> {
    GRAMMARS.into_iter().flat_map(|settings| {
        [1, 2].map(|columns| {
            let spec = format!("columns={columns},{settings}");
            let mut delimited = Delimited::parse(Dialect::Csv, &spec).unwrap();
            delimited.known.has_delimiter = true;
            (spec, delimited)
        })
    })
}

/// A text on which `dfa` mostly stays alive.
fn walk(dfa: &ByteDfa, rng: &mut fastrand::Rng, steps: usize, slips: usize) -> Vec<u8> {
    let (mut text, mut state) = (Vec::new(), dfa.start());
    for _ in 0..steps {
        let piece = rng.choice(PIECES).unwrap();
        if !dfa.is_dead(dfa.run(state, piece)) || rng.usize(..100) < slips {
            state = dfa.run(state, piece);
            text.extend(piece);
        }
    }
    text
}

#[test]
fn the_language_and_the_judge_agree() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (spec, delimited) in formats() {
        let scanner = Scanner::new(&delimited.language().unwrap()).unwrap();
        let (dfa, format) = (scanner.obverse().unwrap(), delimited.format().unwrap());
        let mut accepted = 0;
        for _ in 0..3000 {
            let steps = rng.usize(..16);
            let text = walk(dfa, &mut rng, steps, 10);
            let is_word = dfa.is_final(dfa.run(dfa.start(), &text));
            let trial = Trial::of_head(&*format, &text, true);
            assert_eq!(trial.bad == 0, is_word, "{spec} on {}", text.escape_ascii());
            accepted += usize::from(is_word);
        }
        assert!((100..2900).contains(&accepted), "{spec}: {accepted}");
    }
}

#[test]
fn a_frame_or_a_preamble_holds_however_the_text_goes_on() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (spec, delimited) in formats() {
        let format = delimited.format().unwrap();
        for _ in 0..300 {
            let text: Vec<u8> =
                (0..10).flat_map(|_| rng.choice(PIECES).unwrap()).copied().collect();
            let (frame, preamble) = (format.frame(&text, true), format.preamble(&text, true));
            for head in (1..=text.len()).map(|len| &text[..len]) {
                let (early, shown) = (format.frame(head, false), text.escape_ascii());
                assert!(early == frame || early == Frame::Unknown, "{spec} on {shown}");
                let early = format.preamble(head, false);
                assert!(early.is_none() || early == preamble, "{spec} on {shown}");
            }
        }
    }
}

#[test]
fn what_the_prover_passes_is_sound_and_is_split_as_it_is_read() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (spec, delimited) in formats() {
        let (format, grammar) = (delimited.format().unwrap(), delimited.known.grammar);
        let (dfa, columns) = (format.prover().unwrap(), delimited.known.columns.unwrap());
        for _ in 0..60 {
            let text = walk(&dfa, &mut rng, 300, 0);
            let (mut ends, mut doubted, mut fields) = (Vec::new(), Vec::new(), Vec::new());
            format.split(&text, &mut ends);
            let text = &text[..ends.last().map_or(0, |&end| end as usize)];
            format.screen(text, &ends, &mut doubted);
            let (mut start, shown) = (0, text.escape_ascii());
            for (index, end) in ends.iter().map(|&end| end as usize).enumerate() {
                let frame = format.frame(&text[start..], false);
                assert_eq!(frame, Frame::Sound(end - start), "{spec} on {shown}");
                let mut faults = Vec::new();
                format.judge(&text[start..end], &mut faults);
                assert_eq!(faults.is_empty(), !doubted.contains(&index), "{spec} on {shown}");
                grammar.read(&text[start..], |field| {
                    fields.push(start + field.start..start + field.end)
                });
                start = end;
            }
            let mut cells = Cells::default();
            cells.find(&grammar, text, columns);
            let cell = |index: usize| cells.field(&grammar, text, index / columns, index % columns);
            assert_eq!(
                Vec::from_iter((0..cells.rows() * columns).map(cell)),
                fields,
                "{spec} on {shown}"
            );
        }
    }
}

#[test]
fn every_long_field_is_found_wherever_it_lies() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..400 {
        let most = rng.choice([3, 20, 70, 150]).unwrap();
        let lengths: Vec<usize> = (0..rng.usize(1..4)).map(|_| rng.usize(..most)).collect();
        let (mut text, mut long) = (Vec::new(), Vec::new());
        for (column, &length) in (0..12).flat_map(|_| lengths.iter().enumerate()) {
            let (len, start) = (
                rng.choice([0, length, length + 1, rng.clone().usize(..most)]).unwrap(),
                text.len(),
            );
            text.extend(
                if rng.bool() { "x".repeat(len) } else { format!("\"{}\"", ",".repeat(len)) }
                    .bytes(),
            );
            long.extend((len > length).then_some((column, start..text.len())));
            text.extend(
                if column + 1 < lengths.len() { "," } else { rng.choice(["\n", "\r\n"]).unwrap() }
                    .bytes(),
            );
        }
        let (mut found, shortest) = (Vec::new(), *lengths.iter().min().unwrap());
        Grammar::CSV.split_and_measure(
            &text,
            &mut Vec::new(),
            (&lengths, shortest),
            |column, place| found.push((column, place)),
        );
        assert_eq!(found, long, "{lengths:?} on {}", text.escape_ascii());
    }
}
