//! The options that say how an input is read.

use dual_dfa::input::{Conventions, Encoding};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The input", about = None, long_about = None)]
pub struct InputArgs {
    /// Read an archive's own bytes, not the text in it
    #[arg(long)]
    pub no_decompress: bool,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The input", about = None, long_about = None)]
pub struct TextArgs {
    /// Take every byte as it is: a final line end, a byte-order mark and CR LF too
    #[arg(long)]
    exact: bool,
    /// Read each CR LF as LF, even if the language has a use for CR
    #[arg(long)]
    crlf: bool,
    /// Decode the input from NAME, such as utf-16le or windows-1252, and skip its byte-order mark
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,
}

fn encoding(name: &str) -> dual_dfa::Result<Encoding> {
    if let Some(warning) = Encoding::warning_for(name) {
        crate::messages::warning(warning);
    }
    name.parse()
}

impl TextArgs {
    /// `is_exact` says whether the language is one that takes every byte as it is.
    pub fn conventions(&self, is_exact: bool) -> Conventions {
        let mut conventions = Conventions::default();
        conventions.exact = self.exact || is_exact;
        (conventions.crlf, conventions.encoding) = (self.crlf, self.encoding);
        conventions
    }
}
