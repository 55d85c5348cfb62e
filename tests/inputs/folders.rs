//! Folders, and many files side by side.

use crate::packing::{gzip, lines};
use crate::program::Folder;

fn tree() -> Folder {
    let names = ["z.csv", "d/b.log", "d/a.csv", "d/e/c.csv", "d/.hidden", "d/B.csv"];
    Folder::with(&names.map(|name| (name, &b"a\n"[..])))
}

fn listed(folder: &Folder, options: &str) -> String {
    let run = folder.run(&format!("filter -l a {options}"));
    assert!(run.status < 2, "{run:?}");
    run.stdout.trim_end().replace('\n', " ")
}

#[test]
fn files_come_as_given_and_sorted_within_a_folder() {
    let folder = tree();
    let all = "d/.hidden d/B.csv d/a.csv d/b.log d/e/c.csv";
    assert_eq!(listed(&folder, "-r z.csv d"), format!("z.csv {all}"));
    assert_eq!(listed(&folder, "-r"), format!("{all} z.csv"));
    let run = folder.run("filter a d");
    assert!(run.status == 2 && run.stderr.contains("-r"), "{run:?}");
}

#[test]
fn the_last_glob_that_matches_decides() {
    let cases = [
        ("-r --include *.csv", "d/B.csv d/a.csv d/e/c.csv z.csv"),
        ("-r --exclude *.csv", "d/.hidden d/b.log"),
        ("-r --include *.csv --exclude [a-c].*", "d/B.csv z.csv"),
        ("-r --exclude *.* --include a.*", "d/a.csv"),
        ("-r --exclude-dir e --include ?.csv d", "d/B.csv d/a.csv"),
        ("--exclude a.csv d/a.csv z.csv", "z.csv"),
    ];
    let folder = tree();
    for (options, expected) in cases {
        assert_eq!(listed(&folder, options), expected, "{options}");
    }
}

#[test]
fn many_files_are_reported_in_order_on_any_number_of_threads() {
    let (folder, mut expected) = (Folder::with(&[]), String::new());
    for number in 0..1200 {
        // A large file waits for its turn, and an archive does not.
        let count = if number % 500 == 7 { 45_000 } else { number % 9 };
        let name = format!("d/{number:04}{}", if number % 3 == 0 { ".gz" } else { "" });
        folder.write(&name, &if number % 3 == 0 { gzip(&lines(count)) } else { lines(count) });
        expected += &format!("{name}:{count}\n");
    }
    for threads in [1, 5] {
        assert!(folder.run(&format!("filter -rc -j{threads} .+ d")).stdout == expected);
    }
}

#[test]
fn scan_ends_with_a_count_and_learns_from_each_file() {
    let files: [(&str, &[u8]); 4] =
        [("d/1", b"a,b\n1,2\n"), ("d/2", b"a;b;c\n1;2;3\n"), ("d/3", b"a,b\n1\n"), ("d/4.gz", b"")];
    let folder = Folder::with(&files);
    let run = folder.run("scan -r -p csv d lost");
    assert!(run.status == 2 && run.stdout.starts_with("d/1: accepted"), "{run:?}");
    assert!(run.stdout.contains("3 columns") && run.stdout.contains("d/3:2:"), "{run:?}");
    let last = run.stderr.lines().last().unwrap();
    assert!(last.contains("2 accepted, 1 rejected, 2 unreadable"), "{last}");
    assert_eq!(folder.run("scan -p csv d/1").stderr, "");
}

#[test]
#[cfg(unix)]
fn links_and_fifos_cause_no_hang_and_lose_no_file() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with(&[("d/a", b"a\n"), ("d/z", b"a\n")]);
    symlink(".", folder.path("d/loop")).unwrap();
    symlink("a", folder.path("d/link")).unwrap();
    let made = std::process::Command::new("mkfifo").arg(folder.path("d/fifo")).status();
    assert!(made.unwrap().success());
    assert_eq!(listed(&folder, "-r d"), "d/a d/z");
    assert_eq!(listed(&folder, "-R d"), "d/a d/link d/z");
    assert!(folder.run("scan -R a d").stderr.contains("d/loop: the link is a loop"));

    symlink("lost", folder.path("d/broken")).unwrap();
    let run = folder.run("filter -lR a d");
    assert_eq!((run.status, run.stdout.as_str()), (2, "d/a\nd/link\nd/z\n"));
}

/// The full pipe holds the run up between the listing of the folder and the reading of its files.
#[test]
#[cfg(unix)]
fn a_file_that_vanishes_is_an_error_and_the_rest_are_read() {
    use std::io::Read;
    let folder = Folder::with(&[("d/a", &b"a\n".repeat(200_000)), ("d/b", b"a"), ("d/c", b"a")]);
    let mut child = folder.command("filter -r -j1 a d").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::fs::remove_file(folder.path("d/b")).unwrap();
    let run = crate::program::Run::from(child.wait_with_output().unwrap());
    assert!(run.status == 2 && run.stderr.contains("d/b") && run.stdout.ends_with("d/c:a\n"));
}

#[test]
#[cfg(unix)]
fn a_walk_does_not_read_its_own_output() {
    let folder = Folder::with(&[("a", &b"a\n".repeat(50_000))]);
    let output = std::fs::File::create(folder.path("z")).unwrap();
    let status = folder.command("filter -r --no-filename a").stdout(output).status();
    assert!(status.unwrap().success());
    assert!(folder.read("z") == folder.read("a"));
}
