//! `infer`, and `scan` under what it prints.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The status, standard output and standard error.
fn program(folder: &Path, args: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dual-dfa"));
    let output = command.args(args.split(' ')).current_dir(folder).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn an_inferred_schema_accepts_its_table_and_rejects_a_worse_one() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    write("a.csv", b"Title\ncaf\xE9;due\n1;01/02/2024\n");
    write("b.csv", b"Title\ncaf\xE9;due\n1;31/02/2024\n");
    let options = "-p csv:skip=1 --encoding latin1";
    let (status, schema, warnings) = program(folder.path(), &format!("infer {options} a.csv"));
    assert!(status == 0 && warnings.contains("day and month"), "{warnings}");
    write("schema.json", schema.as_bytes());
    for (name, expected) in [("a.csv", 0), ("b.csv", 1)] {
        assert_eq!(
            program(folder.path(), &format!("scan --schema schema.json {options} {name}")).0,
            expected
        );
    }
    let (status, schema, error) = program(folder.path(), "infer --encoding latin1 a.csv");
    assert!(
        status == 2 && schema.is_empty() && error.contains("a.csv: no schema accepts"),
        "{error}"
    );
}
