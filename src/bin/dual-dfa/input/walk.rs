//! Which files a command reads: those named, and with -r those in the folders named.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use clap::{ArgMatches, Command, FromArgMatches};
use globset::{GlobBuilder, GlobMatcher};
use walkdir::{DirEntry, WalkDir};

use super::identity::Identity;
use super::{is_stdin, name, output};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The input", about = None, long_about = None)]
struct Flags {
    /// Read all the files under each folder, or under the current one
    #[arg(short = 'r', long)]
    recursive: bool,
    /// As -r, and follow the symbolic links in the folders too
    #[arg(short = 'R', long)]
    dereference_recursive: bool,
    /// Read only the files whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// Skip the files whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Skip the folders whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    exclude_dir: Vec<String>,
}

/// grep's options for folders.
#[derive(Clone, Debug, Default)]
pub struct WalkArgs {
    flags: Flags,
    /// The globs of --include (true) and --exclude, in the order given, since the last one wins.
    globs: Vec<(bool, String)>,
}

impl FromArgMatches for WalkArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<WalkArgs, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let mut globs = Vec::new();
        for (id, given) in [("include", &flags.include), ("exclude", &flags.exclude)] {
            let places = matches.indices_of(id).into_iter().flatten();
            globs.extend(places.zip(given).map(|(at, glob)| (at, (id == "include", glob.clone()))));
        }
        globs.sort();
        Ok(WalkArgs { flags, globs: globs.into_iter().map(|(_, glob)| glob).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        WalkArgs::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl clap::Args for WalkArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

/// The inputs of a run, in order: as given, and sorted within a folder.
#[derive(Clone, Debug)]
pub struct Files {
    operands: Vec<PathBuf>,
    /// Whether no operand was given with -r. The files are then named without `./`.
    is_here: bool,
    is_recursive: bool,
    follows_links: bool,
    globs: Vec<(bool, GlobMatcher)>,
    folder_globs: Vec<GlobMatcher>,
}

/// One step of the walk.
pub(super) enum Entry {
    /// It was named, and may be anything.
    Named(PathBuf),
    /// A regular file in a folder.
    Found(PathBuf),
    Unreadable(PathBuf, anyhow::Error),
    /// A link to a folder that the walk is in.
    Loop(PathBuf),
}

impl Files {
    /// With no operand, standard input is read; with -r, the current folder.
    pub fn new(operands: Vec<OsString>, args: &WalkArgs) -> anyhow::Result<Files> {
        let Flags { recursive, dereference_recursive, exclude_dir, .. } = &args.flags;
        let is_recursive = *recursive || *dereference_recursive;
        let is_here = is_recursive && operands.is_empty();
        let globs = args.globs.iter().map(|(includes, glob)| Ok((*includes, matcher(glob)?)));
        let folder_globs = exclude_dir.iter().map(|glob| matcher(glob.trim_end_matches('/')));
        Ok(Files {
            operands: if is_here { vec![".".into()] } else { super::paths(operands) },
            is_here,
            is_recursive,
            follows_links: *dereference_recursive,
            globs: globs.collect::<anyhow::Result<_>>()?,
            folder_globs: folder_globs.collect::<anyhow::Result<_>>()?,
        })
    }

    /// Whether there may be more than one, so that each is to be named.
    pub fn are_several(&self) -> bool {
        self.operands.len() > 1 || self.operands.iter().any(|path| self.descends_into(path))
    }

    /// Fails if `output` is one of them, under any name.
    pub fn refuse_as_output(&self, output: &Path) -> anyhow::Result<()> {
        let Some(written) = Identity::of_output(output) else { return Ok(()) };
        for entry in self.entries() {
            if let Entry::Named(path) | Entry::Found(path) = entry {
                ensure!(
                    Identity::of_input(&path).as_ref() != Some(&written),
                    "{} is also an input; write to another file",
                    if is_stdin(output) { "standard output".into() } else { name(output) }
                );
            }
        }
        Ok(())
    }

    /// The bytes of all of them, unless one is a pipe.
    pub(super) fn total_size(&self) -> Option<u64> {
        let size = |entry: Entry| match entry {
            Entry::Named(path) if is_stdin(&path) => None,
            Entry::Named(path) | Entry::Found(path) => match fs::metadata(path) {
                Ok(metadata) if metadata.is_file() => Some(metadata.len()),
                Ok(metadata) if !metadata.is_dir() => None,
                _ => Some(0),
            },
            Entry::Unreadable(..) | Entry::Loop(_) => Some(0),
        };
        self.entries().map(size).sum()
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> + Send {
        self.operands.iter().flat_map(|path| {
            let descends = self.descends_into(path);
            let is_read = !descends && (is_stdin(path) || self.takes(&endings(path)));
            let is_walked = descends && (self.is_here || self.enters(&endings(path)));
            let named = is_read.then(|| Entry::Named(path.clone()));
            named.into_iter().chain(is_walked.then(|| self.walk(path)).into_iter().flatten())
        })
    }

    fn descends_into(&self, path: &Path) -> bool {
        self.is_recursive && !is_stdin(path) && path.is_dir()
    }

    /// As in grep, FIFOs, sockets and devices in a folder are skipped, and so are links unless they
    /// are followed. So is what this run is writing.
    fn walk<'a>(&'a self, root: &'a Path) -> impl Iterator<Item = Entry> + Send {
        let stdout = Identity::of_output(Path::new("-"));
        let shown = |path: &Path| match path.strip_prefix(".") {
            Ok(rest) if self.is_here && rest != Path::new("") => rest.to_owned(),
            _ => path.to_owned(),
        };
        let is_entered = |entry: &DirEntry| {
            let is_inner_folder = entry.depth() > 0 && entry.file_type().is_dir();
            !is_inner_folder || self.enters(&[entry.file_name().as_ref()])
        };
        // The paths in one folder differ only in their names, and are quicker to come by.
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let walk = WalkDir::new(root).follow_links(self.follows_links).sort_by(by_name);
        walk.into_iter().filter_entry(is_entered).filter_map(move |entry| match entry {
            Ok(entry) => {
                let is_read = entry.file_type().is_file()
                    && self.takes(&[entry.file_name().as_ref()])
                    && (stdout.is_none() || Identity::of_input(entry.path()) != stdout)
                    && !output::is_unfinished(entry.file_name());
                is_read.then(|| Entry::Found(shown(entry.path())))
            }
            Err(error) => {
                let path = shown(error.path().unwrap_or(root));
                let is_skipped = error.depth() > 0
                    && !path.is_dir()
                    && path.file_name().is_some_and(|name| !self.takes(&[name.as_ref()]));
                match error.into_io_error() {
                    None => Some(Entry::Loop(path)),
                    Some(_) if is_skipped => None,
                    Some(error) => Some(Entry::Unreadable(path, error.into())),
                }
            }
        })
    }

    /// The last glob that matches one of a file's `names` decides. If none does, the file is read
    /// unless the first glob is one of --include.
    fn takes(&self, names: &[&Path]) -> bool {
        let matches = |(_, glob): &&(bool, GlobMatcher)| names.iter().any(|n| glob.is_match(n));
        match self.globs.iter().rfind(matches) {
            Some(&(includes, _)) => includes,
            None => self.globs.first().is_none_or(|&(includes, _)| !includes),
        }
    }

    fn enters(&self, names: &[&Path]) -> bool {
        !self.folder_globs.iter().any(|glob| names.iter().any(|name| glob.is_match(name)))
    }
}

/// A path that was named matches a glob whole, or from behind any slash.
fn endings(path: &Path) -> Vec<&Path> {
    let mut parts = path.components();
    let rests = std::iter::from_fn(|| {
        let rest = parts.as_path();
        parts.next().map(|_| rest)
    });
    rests.collect()
}

fn matcher(glob: &str) -> anyhow::Result<GlobMatcher> {
    let built = GlobBuilder::new(glob).backslash_escape(true).allow_unclosed_class(true).build();
    let built = built.map_err(|error| anyhow!("{}", error.kind()));
    Ok(built.with_context(|| format!("the glob {}", name(glob.as_ref())))?.compile_matcher())
}
