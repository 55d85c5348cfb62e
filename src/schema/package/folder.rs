//! Keeping a package's paths inside its folder. A package may come from a stranger, and a report
//! quotes the files that it names.

use std::io;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::schema::descriptor::{Node, quoted};

pub(super) enum Location {
    Local(PathBuf),
    Address,
}

/// The folder of a descriptor, as the user named it.
#[derive(Clone, Debug)]
pub(super) struct Folder(PathBuf);

impl Folder {
    pub fn of(descriptor: &Path) -> Folder {
        Folder(descriptor.parent().unwrap_or(Path::new("")).to_owned())
    }

    /// What a path in the descriptor names. The rules of every system apply on each, so that a
    /// package means the same everywhere.
    pub fn locate(&self, node: &Node) -> Result<Location> {
        let text = node.as_str().filter(|text| !text.is_empty());
        let text =
            text.ok_or_else(|| node.mistake("a path must be a text such as \"data/sales.csv\""))?;
        let scheme =
            text.split_once("://").map(|(scheme, _)| scheme).filter(|scheme| scheme.len() > 1);
        if scheme.is_some_and(|scheme| {
            !scheme.eq_ignore_ascii_case("file") && !scheme.contains(['/', '\\'])
        }) {
            return Ok(Location::Address);
        }
        let mut parts = text.split(['/', '\\']);
        let has_drive = matches!(text.as_bytes(), [_, b':', ..]);
        let is_rooted = text.starts_with(['/', '\\']) || text.starts_with("~/") || has_drive;
        if is_rooted || scheme.is_some() || parts.any(|part| part.trim_end() == "..") {
            let path = quoted(text);
            return Err(node.mistake(format!("the path {path} leads out of the package's folder")));
        }
        Ok(Location::Local(self.0.join(text.trim_start_matches("./"))))
    }

    /// The file that `path` is, once links are followed.
    pub fn resolve(&self, path: &Path) -> Result<PathBuf> {
        let refuse =
            |message: &str| Err(io::Error::new(io::ErrorKind::InvalidInput, message).into());
        let real = path.canonicalize()?;
        if !real.starts_with(Path::new(".").join(&self.0).canonicalize()?) {
            return refuse("it is a link that leads out of the package's folder");
        } else if !real.is_file() {
            return refuse("it is not a regular file");
        }
        Ok(real)
    }
}
