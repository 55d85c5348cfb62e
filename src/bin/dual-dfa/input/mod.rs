//! The inputs that a command is given, and the files that it writes.

mod bar;
mod driver;
mod identity;
mod options;
mod output;
mod turns;
mod walk;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use dual_dfa::check::escape;
use dual_dfa::input::{Decompress, Input};

pub use driver::Driver;
pub use options::{InputArgs, TextArgs};
pub use output::OutputFile;
pub use turns::Out;
pub use walk::{Files, WalkArgs};

/// The paths to read: standard input when none is given.
pub fn paths(given: Vec<OsString>) -> Vec<PathBuf> {
    if given.is_empty() { vec!["-".into()] } else { given.into_iter().map(PathBuf::from).collect() }
}

/// What to call `path` in a message.
pub fn name(path: &Path) -> String {
    if is_stdin(path) {
        "(standard input)".into()
    } else {
        escape(path.as_os_str().as_encoded_bytes())
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens `path`, or standard input for `-`. Errors do not name the path.
pub fn open(path: &Path, args: &InputArgs) -> anyhow::Result<Input<'static>> {
    match if is_stdin(path) { Input::stdin() } else { Input::open(path) } {
        Ok(input) if args.no_decompress => Ok(input.decompress(Decompress::Never)),
        Ok(input) => Ok(input),
        Err(_) if !is_stdin(path) && path.is_dir() => {
            anyhow::bail!("is a directory; scan and filter read the files in it with -r")
        }
        Err(error) => Err(error.into()),
    }
}
