//! The peers that are written in Rust. Each runs in a process of its own, as dual-dfa does.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::thread;

use filebuffer::FileBuffer;
use regex::bytes::RegexBuilder;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::util::{start, syntax};
use regex_automata::{Input, nfa::thompson};

use crate::Result;

const BLOCK: usize = 256 << 10;
/// No match of a workload's unanchored search is longer than this.
const LONGEST_MATCH: usize = 64;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Access {
    Map,
    Blocks,
}

#[derive(Debug, clap::Subcommand)]
pub enum RustPeer {
    /// Merely reads the file, an equal part on each thread.
    Read {
        threads: u64,
        file: PathBuf,
    },
    /// In blocks, the pattern has to be anchored at the end.
    Dense {
        access: Access,
        pattern: PathBuf,
        file: PathBuf,
    },
    /// In blocks, the pattern must not be anchored.
    Regex {
        access: Access,
        pattern: PathBuf,
        file: PathBuf,
    },
    Table {
        automaton: PathBuf,
        file: PathBuf,
    },
    Simdutf8 {
        access: Access,
        file: PathBuf,
    },
    Csv {
        file: PathBuf,
    },
    /// Prints each match that the `regex` crate finds.
    Matches {
        pattern: String,
        file: PathBuf,
    },
}

impl RustPeer {
    pub fn run(&self) -> Result<bool> {
        match self {
            RustPeer::Read { threads, file } => read(*threads, file).map(|()| true),
            RustPeer::Dense { access, pattern, file } => {
                dense(*access, &fs::read_to_string(pattern)?, file)
            }
            RustPeer::Regex { access, pattern, file } => {
                regex(*access, &fs::read_to_string(pattern)?, file)
            }
            RustPeer::Table { automaton, file } => table(&fs::read_to_string(automaton)?, file),
            RustPeer::Simdutf8 { access, file } => utf8(*access, file),
            RustPeer::Csv { file } => csv(file),
            RustPeer::Matches { pattern, file } => matches(pattern, file),
        }
    }
}

fn read(threads: u64, path: &Path) -> Result<()> {
    let length = fs::metadata(path)?.len();
    let share = length.div_ceil(threads).next_multiple_of(BLOCK as u64);
    let part = |index: u64| {
        each_block_in(path, index * share..length.min((index + 1) * share), |_| true).map(drop)
    };
    Ok(thread::scope(|scope| {
        let others = Vec::from_iter((1..threads).map(|index| scope.spawn(move || part(index))));
        part(0)?;
        others.into_iter().try_for_each(|other| other.join().expect("a reader does not panic"))
    })?)
}

pub fn dense_dfa(pattern: &str) -> Result<dense::DFA<Vec<u32>>> {
    let mut builder = dense::Builder::new();
    builder.syntax(syntax::Config::new().utf8(false)).thompson(thompson::Config::new().utf8(false));
    Ok(builder.build(pattern)?)
}

fn dense(access: Access, pattern: &str, path: &Path) -> Result<bool> {
    let dfa = dense_dfa(pattern)?;
    if let Access::Map = access {
        let text = FileBuffer::open(path)?;
        return Ok(dfa.try_search_fwd(&Input::new(&text[..]).earliest(true))?.is_some());
    }
    let mut state = dfa.start_state(&start::Config::new())?;
    each_block(path, |block| {
        state = block.iter().fold(state, |state, &byte| dfa.next_state(state, byte));
        !dfa.is_dead_state(state)
    })?;
    Ok(dfa.is_match_state(dfa.next_eoi_state(state)))
}

fn regex(access: Access, pattern: &str, path: &Path) -> Result<bool> {
    let regex = RegexBuilder::new(pattern).size_limit(1 << 30).dfa_size_limit(1 << 30).build()?;
    if let Access::Map = access {
        return Ok(regex.is_match(&FileBuffer::open(path)?));
    }
    let mut seam: Vec<u8> = Vec::new();
    let is_absent = each_block(path, |block| {
        seam.extend(&block[..block.len().min(LONGEST_MATCH)]);
        let is_found = regex.is_match(&seam) || regex.is_match(block);
        seam = block[block.len().saturating_sub(LONGEST_MATCH)..].to_vec();
        !is_found
    })?;
    Ok(!is_absent)
}

fn matches(pattern: &str, path: &Path) -> Result<bool> {
    let mut out = io::BufWriter::with_capacity(BLOCK, io::stdout().lock());
    let mut is_found = false;
    for found in RegexBuilder::new(pattern).build()?.find_iter(&FileBuffer::open(path)?) {
        out.write_all(found.as_bytes())?;
        out.write_all(b"\n")?;
        is_found = true;
    }
    out.flush()?;
    Ok(is_found)
}

/// The plain loop, laid out as the dense DFA is: byte classes, and states that are row offsets.
/// Row 0 is the dead state, and class 0 holds the bytes that no arc reads.
fn table(att: &str, path: &Path) -> Result<bool> {
    let mut classes = [0u8; 256];
    let mut width = 1;
    let (mut arcs, mut finals): (Vec<[usize; 3]>, Vec<usize>) = Default::default();
    for line in att.lines() {
        let [state, target, letter] = Vec::from_iter(line.split('\t'))[..] else {
            finals.push(line.parse::<usize>()? + 1);
            continue;
        };
        let class = &mut classes[usize::from(letter.as_bytes()[0])];
        if *class == 0 {
            *class = width as u8;
            width += 1;
        }
        arcs.push([state.parse::<usize>()? + 1, usize::from(*class), target.parse::<usize>()? + 1]);
    }
    let rows = arcs.iter().map(|&[state, _, target]| state.max(target) + 1).max().unwrap_or(2);
    let mut next = vec![0u32; rows * width];
    for [state, class, target] in arcs {
        next[state * width + class] = (target * width) as u32;
    }

    let mut state = width;
    each_block(path, |block| {
        let step = |state: usize, &byte: &u8| state + usize::from(classes[usize::from(byte)]);
        state = block.iter().fold(state, |state, byte| next[step(state, byte)] as usize);
        state != 0
    })?;
    Ok(finals.contains(&(state / width)))
}

fn utf8(access: Access, path: &Path) -> Result<bool> {
    let is_valid = |bytes: &[u8]| simdutf8::basic::from_utf8(bytes).is_ok();
    if let Access::Map = access {
        return Ok(is_valid(&FileBuffer::open(path)?));
    }
    // The last character of a block may be cut, so it waits for the start of the next.
    let mut seam: Vec<u8> = Vec::new();
    let begins_character = |byte: &u8| byte & 0xC0 != 0x80;
    let are_blocks_valid = each_block(path, |block| {
        let first = block.iter().position(begins_character).unwrap_or(block.len());
        let last = block.iter().rposition(begins_character).unwrap_or(block.len());
        seam.extend(&block[..first]);
        let is_sound = is_valid(&seam) && is_valid(&block[first..last]);
        seam = block[last..].to_vec();
        is_sound
    })?;
    Ok(are_blocks_valid && is_valid(&seam))
}

/// The crate checks only that the records are equally long: it takes any quoting.
fn csv(path: &Path) -> Result<bool> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).buffer_capacity(BLOCK).from_path(path)?;
    let mut record = csv::ByteRecord::new();
    loop {
        match reader.read_byte_record(&mut record) {
            Ok(true) => {}
            Ok(false) => return Ok(true),
            Err(error) if error.is_io_error() => return Err(error.into()),
            Err(_) => return Ok(false),
        }
    }
}

fn each_block(path: &Path, go_on: impl FnMut(&[u8]) -> bool) -> io::Result<bool> {
    each_block_in(path, 0..fs::metadata(path)?.len(), go_on)
}

/// Reads `range` into an aligned buffer, block by block. False if `go_on` stopped it.
fn each_block_in(
    path: &Path,
    range: Range<u64>,
    mut go_on: impl FnMut(&[u8]) -> bool,
) -> io::Result<bool> {
    let file = File::open(path)?;
    let mut buffer = vec![0; BLOCK + 64];
    let skip = buffer.as_ptr().align_offset(64);
    for offset in range.clone().step_by(BLOCK) {
        let block = &mut buffer[skip..][..(range.end - offset).min(BLOCK as u64) as usize];
        read_exact_at(&file, block, offset)?;
        if !go_on(block) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(unix)]
fn read_exact_at(file: &File, block: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, block, offset)
}

#[cfg(not(unix))]
fn read_exact_at(mut file: &File, block: &mut [u8], offset: u64) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, block)
}
