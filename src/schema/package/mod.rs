//! Data packages: descriptors that name their own tables, each with its schema and dialect.

mod dialect;
mod folder;
mod parts;
mod read;

use std::path::{Path, PathBuf};

use self::folder::Folder;
use self::read::Reader;
use super::Schema;
use super::descriptor::{self, Node, quoted};
use crate::input::{Encoding, Input};
use crate::preset::Preset;
use crate::{ErrorKind, Result};

/// The most resources of a package.
const RESOURCE_LIMIT: usize = 100_000;

/// What a file of JSON or YAML describes.
#[derive(Clone, Debug)]
pub enum Descriptor {
    /// The columns of a table.
    Schema(Schema),
    /// Some tables, or a single one, with the files that hold them.
    Package(Package),
}

impl Descriptor {
    /// Reads a Table Schema or a data package, whichever the file is.
    ///
    /// # Errors
    /// As [`Schema::open`] and [`Package::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Descriptor> {
        let path = path.as_ref();
        let node = descriptor::open(path)?;
        // A schema may list example files as its resources.
        match resources_of(&node).filter(|_| node.get("fields").is_none()) {
            Some(_) => Package::read(&node, path).map(Descriptor::Package),
            None => Schema::from_node(&node).map(Descriptor::Schema),
        }
        .map_err(|error| descriptor::in_file(path, error))
    }
}

/// The local CSV and TSV files of a [data package](https://datapackage.org/standard/data-package/).
///
/// No address is ever fetched, and no file outside the package's folder is opened.
///
/// ```
/// use dual_dfa::schema::Package;
///
/// let package = Package::open("examples/data/datapackage.json")?;
/// let deliveries = &package.resources()[0];
/// assert_eq!(deliveries.name(), "deliveries");
/// assert!(deliveries.paths()[0].ends_with("deliveries.csv"));
/// assert_eq!(deliveries.schema().unwrap().fields()[0].name(), "id");
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Package {
    resources: Vec<Resource>,
    unchecked: Vec<String>,
}

/// One table of a [`Package`].
#[derive(Clone, Debug)]
pub struct Resource {
    name: String,
    paths: Vec<PathBuf>,
    /// The text, if it stands in the descriptor.
    inline: String,
    folder: Folder,
    schema: Option<Schema>,
    preset: Preset,
    has_header: bool,
    encoding: Option<Encoding>,
}

impl Package {
    /// Reads a package's descriptor, or that of a single resource, and the files of schemas and
    /// dialects that it names.
    ///
    /// # Errors
    /// When one of these cannot be read or has a mistake, when a path leads out of the descriptor's
    /// folder, and when no resource is a local table. The message begins with the descriptor's
    /// name and the place in it.
    pub fn open(path: impl AsRef<Path>) -> Result<Package> {
        let path = path.as_ref();
        Package::read(&descriptor::open(path)?, path)
            .map_err(|error| descriptor::in_file(path, error))
    }

    /// The tables that can be checked, in order. There is at least one.
    pub fn resources(&self) -> &[Resource] {
        &self.resources
    }

    /// A sentence for each resource that is left out, and for each property of the others that is
    /// not followed. What a schema leaves unchecked is [its own](Schema::unchecked) to say.
    pub fn unchecked(&self) -> &[String] {
        &self.unchecked
    }

    fn read(root: &Node, path: &Path) -> Result<Package> {
        let nodes = resources_of(root).ok_or_else(|| {
            root.mistake(
                r#"this is not a data package, which is an object with a list "resources""#,
            )
        })?;
        if nodes.len() > RESOURCE_LIMIT {
            let message = format!("the package passes the limit of {RESOURCE_LIMIT} resources");
            return Err(root.error(ErrorKind::Limit, message));
        }
        let mut reader = Reader::new(Folder::of(path));
        let mut package = Package { resources: Vec::new(), unchecked: Vec::new() };
        for (node, number) in nodes.iter().zip(1..) {
            let name = node.get("name").and_then(Node::as_written);
            let name = name.map_or_else(|| format!("{number}"), str::to_owned);
            let label = format!("resource {}", quoted(&name));
            let resource =
                reader.resource(node, name).map_err(|error| descriptor::within(&label, error))?;
            package.unchecked.extend(reader.notes.drain(..).map(|note| format!("{label}: {note}")));
            package.resources.extend(resource);
        }
        if package.resources.is_empty() {
            let why = package.unchecked.first().map_or(String::new(), |first| format!("; {first}"));
            let message = format!("the package has no local CSV file to check{why}");
            return Err(root.error(ErrorKind::Unsupported, message));
        }
        Ok(package)
    }
}

impl Resource {
    /// Its name, or else its number in the package.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its files, each joined to the descriptor's folder. There is none if its text stands in the
    /// descriptor.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Its schema, unless it has none or that lies at an address.
    pub fn schema(&self) -> Option<&Schema> {
        self.schema.as_ref()
    }

    /// Its dialect.
    pub fn preset(&self) -> &Preset {
        &self.preset
    }

    /// Its encoding, if the package names one.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// Opens its text. Several files are one text, in which a header that each repeats stands once.
    ///
    /// # Errors
    /// When a file cannot be opened, is no regular file, or is a link that leads out of the
    /// package's folder.
    pub fn input(&self) -> Result<Input<'static>> {
        let paths = self.paths.iter().map(|path| self.folder.resolve(path));
        let paths = paths.collect::<Result<Vec<PathBuf>>>()?;
        match &paths[..] {
            [] => Ok(Input::from_vec(self.inline.clone().into_bytes())),
            [only] => Input::open(only),
            _ => Ok(Input::from_reader(parts::Parts::new(paths, self.has_header))),
        }
    }
}

/// The resources of a package, or the one that `root` is itself.
fn resources_of(root: &Node) -> Option<&[Node]> {
    let is_resource =
        root.get("path").is_some() && (root.get("schema").is_some() || root.get("name").is_some());
    let listed = root.get("resources").and_then(Node::as_list);
    listed.or(is_resource.then_some(std::slice::from_ref(root)))
}
