//! The text of a file, while it is written and afterwards.

use std::fmt::{Arguments, Write};

use super::limits::MAX_FILE_SIZE;
use super::text::shown;
use crate::{Error, ErrorKind, Result};

/// An automaton as the text of a file.
#[derive(Clone, Debug, Default)]
pub struct Written {
    pub(crate) text: String,
    pub(crate) warning: Option<String>,
}

impl Written {
    /// The whole file, with a line end after its last line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the format's own tools will not understand in the file, if anything.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Adds to the text, unless that makes a file too large to read back.
    pub(super) fn push(&mut self, text: Arguments<'_>) -> Result<()> {
        if self.text.write_fmt(text).is_err() || self.text.len() > MAX_FILE_SIZE {
            let message = format!("the file would be larger than {} MiB", MAX_FILE_SIZE >> 20);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }

    /// Notes that the format has no way to say what `label` says.
    pub(super) fn warn_of_own_label(&mut self, tools: &str, label: &str) {
        self.warning.get_or_insert_with(|| {
            format!(
                "{tools} cannot express labels such as {}: dual-dfa reads them back, but to \
                 {tools} they are plain text",
                shown(label)
            )
        });
    }
}
