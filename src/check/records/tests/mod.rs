//! The engine against its oracle, and each format's automata against its judge.

mod limited;
mod oracle;
mod samples;

use std::io::{self, Read};
use std::sync::Arc;

use fastrand::Rng;

use self::limited::Limited;
use self::oracle::{expected, found};
use self::samples::samples;
use super::Engine;
use crate::input::pipeline::Pace;
use crate::input::{Decompress, Input};
use crate::preset::format::{Format, Frame};
use crate::preset::{Cause, Fault, Preset};
use crate::{Kernel, Scanner};

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1.usize(1..90));
        self.0.read(&mut buffer[..len])
    }
}

fn inputs<'a>(text: &'a [u8], rng: &mut Rng) -> [Input<'a>; 2] {
    let both = [Input::from_bytes(text), Input::from_reader(Trickle(text, rng.fork()))];
    both.map(|input| input.decompress(Decompress::Never))
}

/// With a kernel other than the automatic one, the prover is built at once.
fn engine(format: &Arc<dyn Format>, kernel: Kernel, threads: usize, block_size: usize) -> Engine {
    Engine::new(format.clone(), kernel, Pace { threads, block_size })
}

#[test]
fn reports_depend_on_the_text_alone() {
    let rng = &mut Rng::with_seed(1);
    for sample in samples() {
        let format = &sample.format;
        let engines = [
            engine(format, Kernel::Auto, 1, 1 << 20),
            engine(format, Kernel::Auto, 1, 3),
            engine(format, Kernel::Auto, 2, 61),
            engine(format, Kernel::Portable, 3, 200),
            engine(format, Kernel::Portable, 1, 1500),
        ];
        let mut verdicts = [0; 2];
        for _ in 0..40 {
            let text = sample.text(rng, 25);
            let (right, mut first) = (expected(&**format, &text), None);
            verdicts[usize::from(right.bad.is_empty())] += 1;
            for (engine, input) in
                engines.iter().map(|engine| (engine, rng.usize(..2))).collect::<Vec<_>>()
            {
                let input = inputs(&text, rng).into_iter().nth(input).unwrap();
                let (outcome, columns, totals) = found(engine, input, &text);
                assert_eq!(outcome, right, "{} on {}", sample.spec, text.escape_ascii());
                let rest = (columns, totals);
                assert_eq!(first.get_or_insert_with(|| rest.clone()), &rest, "{}", sample.spec);
            }
        }
        assert!(verdicts.iter().all(|&count| count > 2), "{}: {verdicts:?}", sample.spec);
    }
}

#[test]
fn records_over_the_limit_are_judged_piece_by_piece() {
    let rng = &mut Rng::with_seed(2);
    for sample in samples() {
        let limited: Arc<dyn Format> = Arc::new(Limited(sample.format.clone(), 20));
        let engines = [1, 7, 20].map(|size| engine(&limited, Kernel::Auto, 1, size));
        for _ in 0..40 {
            let text = sample.text(rng, 6);
            let context = format!("{} on {}", sample.spec, text.escape_ascii());
            let reference = found(&engines[2], Input::from_bytes(&text), &text);
            for engine in &engines[..2] {
                for input in inputs(&text, rng) {
                    assert_eq!(found(engine, input, &text), reference, "{context}");
                }
            }
            let right = expected(&*sample.format, &text);
            if sample.format.piece_judge().is_none() {
                assert!(right.bad.is_empty() || !reference.0.bad.is_empty(), "{context}");
            } else if sample.spec.starts_with("fastq") && !right.bad.is_empty() {
                // A judge that sees pieces cannot look ahead, so a bad record may end elsewhere.
                assert!(!reference.0.bad.is_empty(), "{context}");
            } else {
                assert_eq!(reference.0, right, "{context}");
            }
        }
    }
}

#[test]
fn no_prover_passes_what_its_judge_refuses() {
    let rng = &mut Rng::with_seed(3);
    for sample in samples() {
        let (format, mut passed) = (&*sample.format, 0);
        let Some(dfa) = format.prover() else { continue };
        let is_dead: Vec<bool> = dfa.states().map(|state| dfa.is_dead(state)).collect();
        let members = |class: usize| (0..=255).filter(|&b| dfa.classes().of(b) == class).collect();
        let classes: Vec<Vec<u8>> = (0..dfa.classes().count()).map(members).collect();
        for round in 0..300 {
            // Every other text is drawn from the automaton itself.
            let mut text = if round % 2 == 0 { sample.text(rng, 6) } else { Vec::new() };
            let mut state = dfa.start();
            let stays_alive = |&&byte: &&u8| {
                let next = dfa.next(state, byte);
                state = if is_dead[next.index()] { state } else { next };
                !is_dead[next.index()]
            };
            text.truncate(text.iter().take_while(stays_alive).count());
            for _ in 0..1500 {
                let class = &classes[rng.usize(..classes.len())];
                let byte = class[if rng.bool() { 0 } else { rng.usize(..class.len()) }];
                if !is_dead[dfa.next(state, byte).index()] && text.len() < 400 {
                    state = dfa.next(state, byte);
                    text.push(byte);
                }
            }
            let (mut ends, mut doubted, mut start) = (Vec::new(), Vec::new(), 0);
            format.sift(&text, &mut ends, &mut doubted);
            // What is proved holds whatever follows.
            text.extend(b"\xFF\n+\n");
            for (index, end) in ends.into_iter().map(|end| end as usize).enumerate() {
                if !doubted.contains(&index) {
                    let mut faults: Vec<Fault> = Vec::new();
                    format.judge(&text[start..end], &mut faults);
                    let judged = (format.frame(&text[start..], true), faults);
                    let sound = (Frame::Sound(end - start), Vec::new());
                    assert_eq!(
                        judged,
                        sound,
                        "{} on {}",
                        sample.spec,
                        text[start..].escape_ascii()
                    );
                    passed += 1;
                }
                start = end;
            }
        }
        assert!(passed > 200, "{}: {passed}", sample.spec);
    }
}

#[test]
fn a_language_differs_from_its_format_only_in_what_it_leaves_out() {
    let rng = &mut Rng::with_seed(4);
    for sample in samples() {
        let Ok(preset) = sample.spec.parse::<Preset>() else { continue };
        let scanner = Scanner::new(&preset.language().unwrap()).unwrap();
        for _ in 0..400 {
            let text = sample.text(rng, 3);
            let bad = expected(&*sample.format, &text).bad;
            let depths = text.iter().scan(0, |depth, byte| {
                *depth += i32::from(b"[{".contains(byte));
                Some(*depth)
            });
            let is_exact = preset.unchecked().is_empty()
                || sample.spec.starts_with("jsonl") && depths.max() <= Some(5);
            let (is_word, is_sound) = (scanner.accepts(&text), bad.is_empty());
            let agrees = is_word == is_sound || is_word && !is_exact;
            assert!(agrees, "{preset} on {}: {bad:?}", text.escape_ascii());
        }
    }
}

#[test]
fn long_broken_records_and_many_faults_cross_blocks() {
    let fastq = "fastq".parse::<Preset>().unwrap().format().unwrap().unwrap();
    let record = "@r\nA\n+\nI\n";
    let junk = format!("{}\n", "x".repeat(999)).repeat(1100);
    let text = [record, &junk, record, &"@r\nA\n+\nII\n".repeat(9000), record].concat();
    let reports = [(1, 1 << 22), (2, 5000)].map(|(threads, size)| {
        let engine = engine(&fastq, Kernel::Auto, threads, size);
        found(&engine, Input::from_bytes(text.as_bytes()), text.as_bytes())
    });
    assert!(reports[0] == reports[1]);
    let (outcome, _, totals) = &reports[0];
    assert_eq!(outcome.good, record.repeat(3).as_bytes());
    assert_eq!(outcome.bad[0].range, 9..9 + junk.len() as u64);
    let tally = totals.tally.iter().map(|count| (count.cause, count.faults, count.first_line));
    assert!(tally.eq([(Cause::Length, 9000, 1112), (Cause::Syntax, 1, 5)]));
}
