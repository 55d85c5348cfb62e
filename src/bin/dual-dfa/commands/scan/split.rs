//! `--good` and `--bad`: the records of all inputs, parted into two files.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{bail, ensure};
use dual_dfa::check::Part;
use dual_dfa::input::{Encoding, Opening};
use dual_dfa::schema::Resource;

use super::Args;
use crate::input::{Files, OutputFile};
use crate::messages;

/// Writes to standard output.
type Print<'a> = &'a mut dyn FnMut(&[u8]);

pub struct Split {
    takes_stdout: bool,
    writes_files: bool,
    state: Mutex<State>,
}

struct State {
    good: Output,
    bad: Output,
    /// What stood above the first input's records. It is written only once.
    head: Option<Vec<u8>>,
    /// The encoding that was asked for.
    encoding: Option<Encoding>,
}

struct Output {
    target: Target,
    /// The last bytes that were written.
    last: Vec<u8>,
    /// The line end that an earlier input's last record lacks.
    owed: &'static [u8],
}

enum Target {
    Nowhere,
    Stdout,
    File(Box<OutputFile>),
}

impl Split {
    /// `None` if neither option is given.
    pub fn new(
        args: &Args,
        files: Option<&Files>,
        resources: &[Resource],
    ) -> anyhow::Result<Option<Split>> {
        let paths: Vec<&Path> = args.good.iter().chain(&args.bad).map(|it| it.as_path()).collect();
        match paths[..] {
            [] => return Ok(None),
            [good, bad] if OutputFile::are_one(good, bad) => {
                bail!("--good and --bad name one file")
            }
            _ => {}
        }
        for &path in &paths {
            files.map_or(Ok(()), |files| files.refuse_as_output(path))?;
            for read in args
                .language
                .paths()
                .chain(resources.iter().flat_map(|it| it.paths()).map(PathBuf::as_path))
            {
                let is_it = !is_stdout(read) && OutputFile::are_one(read, path);
                ensure!(!is_it, "{} is also an input; write to another file", read.display());
            }
        }
        let (good, bad) = (Output::new(args.good.as_deref())?, Output::new(args.bad.as_deref())?);
        let encoding = args.text.conventions(false).encoding;
        Ok(Some(Split {
            takes_stdout: paths.iter().any(|path| is_stdout(path)),
            writes_files: paths.iter().any(|path| !is_stdout(path)),
            state: Mutex::new(State { good, bad, head: None, encoding }),
        }))
    }

    pub fn takes_stdout(&self) -> bool {
        self.takes_stdout
    }

    pub fn writes_files(&self) -> bool {
        self.writes_files
    }

    pub fn write(&self, part: Part<'_>, print: Print<'_>) -> anyhow::Result<()> {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        match part {
            Part::Head(head) => state.begin_input(head, print),
            Part::SoundBytes(bytes) => state.good.write(bytes, print),
            Part::BadBytes(bytes) => state.bad.write(bytes, print),
            _ => Ok(()),
        }
    }

    /// Makes the files appear, if every input was read to its end.
    pub fn finish(self, is_whole: bool) -> anyhow::Result<()> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        let files = [state.good, state.bad].into_iter().filter_map(|output| match output.target {
            Target::File(file) => Some(*file),
            Target::Nowhere | Target::Stdout => None,
        });
        let mut files: Vec<OutputFile> = files.collect();
        if !is_whole && !files.is_empty() {
            messages::warning("no file was written, since an input was not read to its end");
            return Ok(());
        }
        files.iter_mut().try_for_each(OutputFile::finish)?;
        files.into_iter().try_for_each(OutputFile::commit)
    }
}

impl State {
    fn begin_input(&mut self, head: &[u8], print: Print<'_>) -> anyhow::Result<()> {
        let Some(first) = &self.head else {
            self.head = Some(head.to_vec());
            self.good.write(head, print)?;
            return self.bad.write(head, print);
        };
        let read = |head: &[u8]| {
            let opening = Opening::of(head, self.encoding);
            (opening.decode, opening.text(head).trim_ascii_end().to_vec())
        };
        let (encoding, text) = read(first);
        ensure!(
            read(head) == (encoding, text),
            "its header or encoding is not that of the first input, so its records cannot go to \
             the same file; give --good and --bad one such input at a time"
        );
        let ends: [&[u8]; 2] = match encoding {
            Some(it) if it == Encoding::UTF_16LE => [b"\n\0", b"\r\0"],
            Some(it) if it == Encoding::UTF_16BE => [b"\0\n", b"\0\r"],
            _ => [b"\n", b"\r"],
        };
        let is_only_a_mark = Opening::of(first, self.encoding).skip == first.len();
        for output in [&mut self.good, &mut self.bad] {
            let is_at_start = is_only_a_mark && output.last == *first;
            let has_ended = is_at_start || ends.iter().any(|end| output.last.ends_with(end));
            output.owed = if has_ended { b"" } else { ends[0] };
        }
        Ok(())
    }
}

impl Output {
    /// As many as the longest byte-order mark has.
    const KEPT: usize = 4;

    fn new(path: Option<&Path>) -> anyhow::Result<Output> {
        let target = match path {
            None => Target::Nowhere,
            Some(path) if is_stdout(path) => Target::Stdout,
            Some(path) => Target::File(Box::new(OutputFile::create(path)?)),
        };
        Ok(Output { target, last: Vec::new(), owed: b"" })
    }

    fn write(&mut self, bytes: &[u8], print: Print<'_>) -> anyhow::Result<()> {
        for part in [std::mem::take(&mut self.owed), bytes] {
            match &mut self.target {
                Target::Nowhere => {}
                Target::Stdout => print(part),
                Target::File(file) => file.write_all(part)?,
            }
            self.last.extend_from_slice(&part[part.len().saturating_sub(Self::KEPT)..]);
            self.last.drain(..self.last.len().saturating_sub(Self::KEPT));
        }
        Ok(())
    }
}

fn is_stdout(path: &Path) -> bool {
    path.as_os_str() == "-"
}
