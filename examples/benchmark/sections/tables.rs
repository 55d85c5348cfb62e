//! Tables under a schema, beside DuckDB, Polars, qsv and frictionless.

use std::fs;
use std::io::Write;

use serde_json::{Value, json};

use crate::Result;
use crate::contest::{Contest, hold, require_answer, require_lines};
use crate::data::{self, Case, Files};
use crate::measure::Answer;
use crate::peers::tools::{python, qsv};
use crate::race::{Entry, Rival, Role, time};
use crate::report::{Page, milliseconds};
use crate::setup::Setup;
use crate::workload::Workload;
use crate::workload::everyday::{self, WRONG_SHAPE, WRONG_VALUE};

pub fn run(setup: &Setup) -> Result<Page> {
    let mib = setup.options.half_mib();
    let files = |workload: &Workload| Files::new(workload, &setup.dir, mib);
    let (orders, dirty) = (files(&everyday::orders())?, files(&everyday::dirty_orders())?);
    let schema: Value = serde_json::from_slice(&fs::read(&orders.language)?)?;
    let scan = |files: &Files| setup.ours("scan").args(["--schema"]).args([&files.language]);
    let tool = |name: &str, files: &Files| python(setup, name).args([&files.language]);
    let typed = |about: &str, files: &Files| -> Result<Contest> {
        let (ours, whole) = (scan(files).args(["-q"]), &files.cases.whole);
        require_answer(&ours, &files.cases.damaged)?;
        let counted = whole.counting(files.pieces());
        Ok(Contest::new(about, ours, whole)
            .against("DuckDB", tool("duckdb", files), &counted)
            .against("Polars", tool("polars", files), &counted))
    };

    let records = scan(&dirty).args(["--records", "--json"]);
    let bad = dirty.count(WRONG_VALUE) + dirty.count(WRONG_SHAPE);
    require_lines(&records, &dirty.cases.whole, bad)?;
    let keyed = with_distinct_ids(&orders)?;
    let by_key = setup.ours("scan").args(["-q", "--schema"]).args([keyed_schema(setup, &schema)?]);
    require_answer(&by_key, &with_a_duplicate(&orders)?)?;
    let (whole, (sample, rows)) = (&orders.cases.whole, orders.beginning(1 << 20)?);

    let contests = vec![
        typed("16 typed columns", &orders)?
            .against("qsv", qsv(setup, &schema)?, &whole.saying(true))
            .against("frictionless", tool("frictionless", &orders), &sample.counting(rows))
            .floor(6.0)
            .charted("CSV table: types and constraints"),
        Contest::new("every bad record, 1 in 1,000", records, &dirty.cases.whole.saying(false))
            .against("DuckDB", tool("duckdb-rejects", &dirty), &dirty.cases.whole.saying(true))
            .floor(4.0)
            .charted("Dirty CSV table: every bad record"),
        typed("every field quoted", &files(&everyday::quoted_orders())?)?.floor(4.0),
        typed("200 columns", &files(&everyday::wide_table())?)?.floor(4.0),
        Contest::new("with a primary key", by_key, &keyed)
            .against("DuckDB", tool("duckdb-key", &orders), &keyed.counting(orders.pieces()))
            .floor(2.0),
        Contest::new("`infer`", setup.ours("infer"), &whole.saying(true))
            .against("DuckDB", python(setup, "duckdb-sniff"), &whole.counting(16))
            .floor(1.0),
    ];
    let mut page = Page::titled(&format!("Typed tables, {mib} MiB each"));
    page.paragraph(
        "Ours is `scan --schema`. DuckDB and Polars check only the types. They and qsv have two \
         threads. The start of Python is left out, and frictionless reads only the first MiB.",
    );
    hold(setup, &mut page, contests)?;
    let ours = Rival::new("ours", Role::Required, scan(&orders).args(["-q"]));
    let small = time(&[Entry::new(&ours, &orders.cases.small)], &setup.options)?[0].cost.wall;
    page.paragraph(format!("A table of 1 KB takes {} ms.", milliseconds(small)));
    Ok(page)
}

fn keyed_schema(setup: &Setup, schema: &Value) -> Result<std::path::PathBuf> {
    let path = setup.dir.join("keyed.json");
    fs::write(&path, json!({"fields": schema["fields"], "primaryKey": ["id"]}).to_string())?;
    Ok(path)
}

fn with_distinct_ids(orders: &Files) -> Result<Case> {
    // Multiplying by a number that is prime to the modulus gives each id once, in no order.
    let ids = (0..orders.pieces()).map(|index| index * 61_803_399 % 10_000_000_000 + 1);
    renumbered(orders, "keyed.csv", ids)
}

fn with_a_duplicate(orders: &Files) -> Result<Case> {
    let case = renumbered(orders, "duplicate.csv", (1..1000).chain([500]))?;
    Ok(Case { answer: Answer::verdict(false), ..case })
}

/// A record for each of `ids`.
fn renumbered(orders: &Files, suffix: &str, ids: impl Iterator<Item = u64>) -> Result<Case> {
    let case = data::derive(&orders.cases.whole, suffix, |file| {
        let mut file = std::io::BufWriter::new(file);
        file.write_all(orders.opening)?;
        for (id, record) in ids.zip(orders.unit.pieces().cycle()) {
            write!(file, "{id}")?;
            file.write_all(&record[memchr::memchr(b',', record).unwrap_or(0)..])?;
        }
        file.flush()
    })?;
    Ok(Case { bytes: fs::metadata(&case.path)?.len(), ..case })
}
