//! The peers that are C and C++ libraries. Each has a small program, compiled when it is needed.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::Peer;
use crate::Result;
use crate::measure::Job;

pub struct Native {
    source: &'static str,
    /// The name by which pkg-config knows the library.
    library: &'static str,
    debian_package: &'static str,
}

impl Native {
    pub const SIMDJSON: Native = Native {
        source: include_str!("simdjson.cc"),
        library: "simdjson",
        debian_package: "libsimdjson-dev",
    };

    pub fn of(peer: Peer) -> Option<Native> {
        let (source, library, debian_package) = match peer {
            Peer::Hyperscan => (include_str!("hyperscan.cc"), "libhs", "libhyperscan-dev"),
            Peer::Re2 => (include_str!("re2.cc"), "re2", "libre2-dev"),
            Peer::Pcre2 => (include_str!("pcre2.cc"), "libpcre2-8", "libpcre2-dev"),
            _ => return None,
        };
        Some(Native { source, library, debian_package })
    }

    /// Builds the program in `dir`, unless it is there already.
    pub fn compile(&self, dir: &Path) -> Result<Job> {
        let missing = || {
            format!("pkg-config does not find {} (Debian: {})", self.library, self.debian_package)
        };
        let flags = self.pkg_config(&["--cflags", "--libs"]).ok_or_else(missing)?;
        let header = include_str!("peer.h");
        let hash = crate::measure::hash([header, self.source, &flags].concat().as_bytes());
        let (source, program) = (dir.join("peer.cc"), dir.join(format!("peer-{hash:016x}")));
        if !program.exists() {
            fs::create_dir_all(dir)?;
            fs::write(dir.join("peer.h"), header)?;
            fs::write(&source, self.source)?;
            let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
            compiler.args(["-O2", "-o"]).args([&program, &source]);
            let status = compiler.args(flags.split_whitespace()).arg("-std=c++17").status();
            if !status.map_err(|error| format!("no C++ compiler ({error})"))?.success() {
                return Err("its program does not compile".into());
            }
        }
        Ok(Job::new(program))
    }

    /// RE2's is not known, because its pkg-config file says 0.0.0.
    pub fn version(&self) -> Option<String> {
        self.pkg_config(&["--modversion"]).filter(|version| version != "0.0.0")
    }

    fn pkg_config(&self, flags: &[&str]) -> Option<String> {
        let output = Command::new("pkg-config").args(flags).arg(self.library).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}
