//! Data packages.

use std::fs;

use dual_dfa::check::{Cause, Checker, Criteria};
use dual_dfa::schema::{Descriptor, Package, Resource};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::run;

/// A package in a folder of its own, beside which lies `outside.csv`.
fn package(resources: Value, files: &[(&str, &str)]) -> (TempDir, dual_dfa::Result<Package>) {
    let root = TempDir::new().unwrap();
    let folder = root.path().join("package");
    fs::create_dir_all(folder.join("data")).unwrap();
    fs::write(root.path().join("outside.csv"), "n\n1\n").unwrap();
    fs::write(folder.join("datapackage.json"), json!({ "resources": resources }).to_string())
        .unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let package = Package::open(folder.join("datapackage.json"));
    (root, package)
}

fn schema() -> Value {
    json!({"fields": [{"name": "n", "type": "integer"}, {"name": "s"}], "uniqueKeys": [["n"]]})
}

fn causes(resource: &Resource) -> Vec<(u64, Cause)> {
    let criteria = Criteria::table(resource.schema().unwrap().clone(), resource.preset()).unwrap();
    run(&Checker::new(criteria).unwrap(), resource.input().unwrap()).causes()
}

#[test]
fn each_resource_has_its_own_schema_and_dialect() {
    let dialect = json!({"delimiter": "~", "quoteChar": "'", "commentChar": "#", "header": false,
                         "skipInitialSpace": true, "nullSequence": "\\N", "lineTerminator": "\r"});
    let resources = json!([
        {"path": "data/a.txt", "schema": "schema.json", "dialect": dialect, "encoding": "latin1"},
        {"path": "b.tsv", "schema": schema(), "dialect": {"headerRows": [2]}},
        {"data": "n,s\nx,y", "format": "csv", "schema": schema()},
        {"path": ["c.csv", "d.csv", "e.csv"], "schema": schema()},
    ]);
    let files = [
        ("schema.json", &schema().to_string()[..]),
        ("data/a.txt", "#\r1~ 'a~b'\r\\N~c\rx~d\r"),
        ("b.tsv", "Title\nn\ts\n1\ta,b\n"),
        ("c.csv", "n,s\n1,a"),
        ("d.csv", "n,s\r\n2,b\n"),
        ("e.csv", "1,c\n"),
    ];
    let (_root, package) = package(resources, &files);
    let package = package.unwrap();
    let found: Vec<Vec<(u64, Cause)>> = package.resources().iter().map(causes).collect();
    assert_eq!(
        found,
        [vec![(3, Cause::Type)], vec![], vec![(2, Cause::Type)], vec![(4, Cause::Duplicate)]]
    );
    assert_eq!(package.resources()[0].encoding(), Some("windows-1252".parse().unwrap()));
    assert_eq!(package.unchecked(), [""; 0]);
}

#[test]
fn what_is_left_out_is_named() {
    let resources = json!([
        {"name": "far", "path": "https://example.invalid/a.csv"},
        {"name": "map", "path": "a.geojson"},
        {"name": "rows", "data": [[1]]},
        {"name": "wide", "path": "a.csv", "dialect": {"delimiter": "||"}},
        {"name": "near", "path": "a.csv", "schema": "https://example.invalid/a.json", "hash": "00"},
    ]);
    let package = package(resources, &[]).1.unwrap();
    assert!(
        matches!(package.resources(), [only] if only.name() == "near" && only.schema().is_none())
    );
    let named = ["address", "geojson", "not CSV", "||", "its schema lies at an address", "hash"];
    assert_eq!(package.unchecked().len(), named.len());
    package
        .unchecked()
        .iter()
        .zip(named)
        .for_each(|(note, word)| assert!(note.contains(word), "{note}"));
}

#[test]
fn a_package_with_nothing_to_check_is_an_error() {
    let error = package(json!([{"path": "https://example.invalid/a.csv"}]), &[]).1.unwrap_err();
    assert!(error.to_string().contains("no local CSV file"), "{error}");
}

#[test]
fn no_path_leaves_the_folder() {
    for path in [
        "../outside.csv",
        "data/../../outside.csv",
        "/outside.csv",
        r"..\outside.csv",
        "C:outside.csv",
        "file:///outside.csv",
    ] {
        for key in ["path", "schema", "dialect"] {
            let mut resource = json!({"path": "a.csv"});
            resource[key] = path.into();
            let error = package(json!([resource]), &[]).1.unwrap_err();
            assert!(error.to_string().contains("leads out of the package's folder"), "{error}");
        }
    }
}

#[cfg(unix)]
#[test]
fn no_link_leaves_the_folder() {
    let (root, package) = package(json!([{"path": "up/outside.csv"}]), &[]);
    std::os::unix::fs::symlink("..", root.path().join("package/up")).unwrap();
    let error = package.unwrap().resources()[0].input().unwrap_err();
    assert!(error.to_string().contains("leads out of the package's folder"), "{error}");
}

#[test]
fn a_schema_that_lists_examples_is_no_package() {
    let folder = TempDir::new().unwrap();
    let (path, mut schema) = (folder.path().join("schema.json"), schema());
    schema["resources"] = json!([{"path": "example.csv"}]);
    fs::write(&path, schema.to_string()).unwrap();
    assert!(matches!(Descriptor::open(path), Ok(Descriptor::Schema(_))));
    assert!(matches!(
        Descriptor::open("examples/data/datapackage.json"),
        Ok(Descriptor::Package(_))
    ));
}
