//! The files that `--good` and `--bad` write.

use crate::packing::{gzip, lines, unpack};
use crate::program::Folder;

const TABLE: &[u8] = b"a,b\n1,2\n3\n4,5\n";

#[test]
fn an_output_is_compressed_by_its_name() {
    let folder = Folder::with(&[("in", &gzip(TABLE))]);
    let formats: [(&str, &[u8]); 4] = [
        ("csv", b"a,b"),
        ("gz", b"\x1F\x8B\x08\0"),
        ("bgz", b"\x1F\x8B\x08\x04"),
        ("zst", b"(\xB5"),
    ];
    for (end, signature) in formats {
        let run = folder.run(&format!("scan -p csv --good g.{end} --bad b.{end} in"));
        assert_eq!(run.status, 1, "{run:?}");
        let [good, bad] = ["g", "b"].map(|name| folder.read(&format!("{name}.{end}")));
        assert!(good.starts_with(signature) && bad.starts_with(signature), "{end}");
        assert_eq!(unpack(&good).unwrap(), b"a,b\n1,2\n4,5\n");
        assert_eq!(unpack(&bad).unwrap(), b"a,b\n3\n");
    }
    let run = folder.run("scan -p csv --good g.xz in");
    assert!(run.status == 2 && run.stderr.contains(".zst"), "{run:?}");
}

#[test]
fn a_failed_run_leaves_what_was_there() {
    let archive = gzip(&lines(30_000));
    let folder = Folder::with(&[("cut", &archive[..archive.len() - 9]), ("old", b"kept")]);
    assert_eq!(folder.run("scan -p csv --good old --bad new cut").status, 2);
    assert_eq!((folder.list().as_str(), &folder.read("old")[..]), ("cut old", &b"kept"[..]));
}

#[test]
fn an_output_is_never_an_input_or_the_other_output() {
    let folder = Folder::with(&[("d/in", TABLE)]);
    let clashes = ["--good d/in d/in", "--bad d/../d/in -r d", "--good x --bad ./x d/in"];
    for options in clashes {
        assert_eq!(folder.run(&format!("scan -p csv {options}")).status, 2, "{options}");
        assert_eq!((folder.list().as_str(), &folder.read("d/in")[..]), ("d", TABLE));
    }
}

#[test]
#[cfg(unix)]
fn a_link_stays_a_link_and_a_file_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("in", TABLE), ("old", b"")]);
    std::fs::set_permissions(folder.path("old"), PermissionsExt::from_mode(0o600)).unwrap();
    symlink("old", folder.path("link")).unwrap();
    assert_eq!(folder.run("scan -p csv --bad link --good /dev/null in").status, 1);
    assert!(folder.path("link").is_symlink() && folder.read("old") == b"a,b\n3\n");
    assert_eq!(folder.path("old").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_that_is_killed_leaves_no_half_of_a_file() {
    use std::io::Write;
    let folder = Folder::with(&[]);
    let mut command = folder.command("scan -p csv --good g.gz --bad b");
    let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    // This is more than the pipe holds, so the run has begun.
    child.stdin.as_mut().unwrap().write_all(&b"1,2\n".repeat(400_000)).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(!folder.path("g.gz").exists() && !folder.path("b").exists());
}
