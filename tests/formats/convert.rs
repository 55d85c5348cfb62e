//! `dual-dfa convert`, and the options of `-a`.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::tempdir;

use crate::{assert_language, jflap_arc, read};

/// The exit status, the output and the messages.
fn run(folder: &Path, args: &[&str]) -> (i32, String, String) {
    let program = env!("CARGO_BIN_EXE_dual-dfa");
    let output = Command::new(program).args(args).current_dir(folder).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn output(folder: &Path, args: &[&str]) -> String {
    let (status, output, messages) = run(folder, args);
    assert_eq!((status, messages.as_str()), (0, ""), "{args:?}");
    output
}

fn examples() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/automata"))
}

#[test]
fn the_worked_example_and_its_reverse() {
    let att = output(examples(), &["convert", "01*|10*", "--to", "att"]);
    assert_eq!(att, fs::read_to_string(examples().join("dual.att")).unwrap().replace('\r', ""));
    let reverse = output(examples(), &["convert", "-a", "dual.txt", "--reverse", "--to", "json"]);
    let reverse = read(reverse);
    assert_eq!(reverse.state_names(), ["{S2,S3}", "{S1,S3}", "{S1,S2}", "{S3}", "{S1}", "{S2}"]);
    assert_language(&reverse, "1*0|0*1");
    let svg = output(examples(), &["convert", "-a", "dual.txt", "--both", "--to", "svg"]);
    assert!([">S1<", ">{S2,S3}<", ">Reverse<"].iter().all(|text| svg.contains(text)), "{svg}");
}

#[test]
fn an_nfa_stays_an_nfa() {
    let table = output(examples(), &["convert", "-a", "ends-in-main.dot", "--to", "table"]);
    assert!(table.contains("{s0,s1}") && !read(table).is_deterministic());
}

#[test]
fn what_the_workbench_prints_reads_back() {
    for (language, pattern) in [
        (&["-a", "dual.txt"][..], "01*|10*"),
        (&["-a", "contains-main.dot"], "(?s).*main.*"),
        (&["[a&&b]"], "[a&&b]"),
        (&[""], ""),
        (&["a+"], "a+"),
        (&["[,|]\"; -"], "[,|]\"; -"),
    ] {
        for command in ["table", "minimize"] {
            for style in ["text", "markdown", "csv", "latex"] {
                let text = output(examples(), &[&[command, "--format", style], language].concat());
                let reading = read(&text);
                assert_language(&reading, pattern);
                assert!(
                    reading.warnings().iter().all(|w| w.starts_with("no state is final")),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn the_extension_gives_the_format() {
    let folder = tempdir().unwrap();
    for (name, format) in [("a.JFF", "jff"), ("a.gv", "dot"), ("a.txt", "table"), ("a.rs", "rust")]
    {
        assert_eq!(output(folder.path(), &["convert", "ab*", "-o", name]), "");
        let expected = output(folder.path(), &["convert", "ab*", "--to", format]);
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), expected);
    }
    for args in [
        &["convert", "a"][..],
        &["convert", "a", "-o", "a.png"],
        &["convert", "a", "--both", "--to", "c"],
    ] {
        let (status, _, messages) = run(folder.path(), args);
        assert!(status == 2 && messages.contains("give `--to"), "{messages}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn a_refusal_leaves_the_old_file() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in"), "0 1 a[b-c]\n1").unwrap();
    fs::write(folder.path().join("out.jff"), "old").unwrap();
    let (status, _, messages) = run(folder.path(), &["convert", "-a", "in", "-o", "out.jff"]);
    assert!(
        status == 2 && messages.contains("JFLAP cannot hold the symbol `a[b-c]`"),
        "{messages}"
    );
    assert_eq!(fs::read_to_string(folder.path().join("out.jff")).unwrap(), "old");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_and_a_good_one_keeps_links_and_modes() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link.att"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" convert 'a{999}' -o link.att";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_dual-dfa")]).current_dir(folder.path());
    assert_eq!(shell.output().unwrap().status.code(), Some(2));
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);

    output(folder.path(), &["convert", "", "-o", "link.att"]);
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "0\n");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn warnings_and_errors_name_the_file_and_the_option() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("m"), jflap_arc("<read>0,1</read>").replace("<initial/>", ""))
        .unwrap();
    let convert = |more: &[&str]| {
        run(folder.path(), &[&["convert", "-a", "m", "--to", "att"], more].concat())
    };
    let (status, _, messages) = convert(&[]);
    assert!(status == 2 && messages.contains("m: no state is marked as the start"), "{messages}");
    let (status, _, messages) = convert(&["--start", "q2"]);
    assert!(status == 0 && messages.contains("m: line 4: as in JFLAP"), "{messages}");
    let expected = (0, "0\t1\t0\t0\n0\t1\t1\t1\n1\n".to_owned(), String::new());
    assert_eq!(convert(&["--start", "q2", "--labels", "intended"]), expected);
    let (status, _, messages) = run(folder.path(), &["convert", "(?s).", "--to", "json"]);
    assert!(status == 0 && messages.contains("automata-lib cannot express"), "{messages}");
}
