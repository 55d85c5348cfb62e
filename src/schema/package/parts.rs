//! Reading the files of one resource as one text.

use std::io::{self, Read};
use std::path::PathBuf;
use std::vec;

use crate::input::line_end::final_line_end;
use crate::input::{Encoding, Input};

/// The most bytes of a header that is recognised in a later file.
const HEADER_LIMIT: usize = 16 << 20;

/// The files may be pieces of a table that was cut anywhere, or tables with the same header.
pub(super) struct Parts {
    paths: vec::IntoIter<PathBuf>,
    current: Option<Input<'static>>,
    has_header: bool,
    /// The first file's first line, without its byte-order mark and its line end.
    header: Option<Vec<u8>>,
    /// Whether the text so far ends within a line.
    is_in_line: bool,
}

impl Parts {
    pub fn new(paths: Vec<PathBuf>, has_header: bool) -> Parts {
        Parts {
            paths: paths.into_iter(),
            current: None,
            has_header,
            header: None,
            is_in_line: false,
        }
    }

    fn open(&mut self, path: PathBuf) -> crate::Result<Input<'static>> {
        let mut input = Input::open(path)?;
        if !self.has_header {
            return Ok(input);
        }
        let head = input.peek(|head| head.len() >= HEADER_LIMIT || head.contains(&b'\n'))?;
        let line = head.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let text = &line[..line.len() - final_line_end(line)];
        let names = text.strip_prefix(Encoding::UTF_8.mark()).unwrap_or(text);
        match &self.header {
            None => self.header = Some(names.to_vec()),
            Some(header) if header == names => {
                // The header's line end stands in for one that the last file lacked.
                let repeated = if self.is_in_line { text.len() } else { line.len() };
                input.read_exact(&mut vec![0; repeated])?;
            }
            Some(_) => {}
        }
        Ok(input)
    }
}

impl Read for Parts {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while !into.is_empty() {
            let count = self.current.as_mut().map_or(Ok(0), |input| input.read(into))?;
            if count > 0 {
                self.is_in_line = into[count - 1] != b'\n';
                return Ok(count);
            }
            let Some(path) = self.paths.next() else { break };
            self.current = Some(self.open(path).map_err(io::Error::other)?);
        }
        Ok(0)
    }
}
