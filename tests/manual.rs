//! The commands shown in the README and in `docs/` print what is shown there.

#![cfg(all(feature = "cli", unix))]

use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dual-dfa");

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// Each `$ command` of the `console` blocks, with the lines that follow it.
fn sessions(page: &str) -> Vec<(&str, String)> {
    let mut runs: Vec<(&str, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => runs.push((command, String::new())),
                None => runs.last_mut().unwrap().1 += &format!("{line}\n"),
            }
        }
    }
    runs
}

#[test]
fn every_command_shown_prints_what_is_shown() {
    let folder = Path::new(PROGRAM).parent().unwrap();
    let search_path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for (path, page) in pages() {
        let scratch = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root().join("examples"), scratch.path().join("examples"))
            .unwrap();
        for (command, shown) in sessions(&page) {
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(format!("exec 2>&1; {command}")).current_dir(&scratch);
            let output = shell.env("PATH", &search_path).env("NO_COLOR", "1").output().unwrap();
            assert_eq!(
                String::from_utf8_lossy(&output.stdout),
                shown,
                "{}: {command}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count > 30);
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        for link in page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_local = !link.contains("://")
                && link.chars().all(|c| c.is_alphanumeric() || "./-_".contains(c));
            assert!(
                !is_local || path.parent().unwrap().join(link).exists(),
                "{}: {link}",
                path.display()
            );
        }
    }
}

fn output(args: &[&str]) -> String {
    let output = Command::new(PROGRAM).args(args).output().unwrap();
    assert!(output.status.success(), "{args:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_command_has_an_example_a_manual_section_and_a_line_in_the_reference() {
    let (help, man) = (output(&["--help"]), output(&["man"]));
    let reference = std::fs::read_to_string(root().join("docs/reference.md")).unwrap();
    let completions = output(&["completions", "bash"]);
    assert!(help.starts_with("Example"));
    let listed = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.contains(&"scan"));
    for command in commands {
        for flag in ["-h", "--help"] {
            assert!(output(&[command, flag]).starts_with("Example"), "{command} {flag}");
        }
        assert!(man.contains(&format!("DFA {}", command.to_uppercase())), "{command}");
        assert!(reference.contains(&format!("| `{command}")), "{command}");
        assert!(completions.contains(command), "{command}");
    }
}
