//! The presets, beside the specialists of each format.

use super::filter::LOG_LINE;
use crate::Result;
use crate::contest::{Contest, hold, require_answer, require_lines};
use crate::data::Files;
use crate::measure::Job;
use crate::peers::tools::{python, simdjson};
use crate::report::Page;
use crate::setup::Setup;
use crate::workload::Workload;
use crate::workload::everyday::{self, WRONG_SHAPE};

pub fn run(setup: &Setup) -> Result<Page> {
    let mib = setup.options.half_mib();
    let files = |workload: Workload| Files::new(&workload, &setup.dir, mib);
    let (orders, dirty) = (files(everyday::orders())?, files(everyday::dirty_orders())?);
    let (reads, events) = (files(everyday::reads())?, files(everyday::events())?);
    let (log, unclosed) = (files(everyday::access_log())?, files(everyday::unclosed_orders())?);
    let check = |preset: &str| setup.ours("scan").args(["-q", "-p", preset]);
    let contest = |about: &str, preset: &str, files: &Files| -> Result<Contest> {
        require_answer(&check(preset), &files.cases.damaged)?;
        Ok(Contest::new(about, check(preset), &files.cases.whole))
    };
    let records = setup.ours("scan").args(["--records", "--json", "-p", "csv"]);
    require_lines(&records, &dirty.cases.whole, dirty.count(WRONG_SHAPE))?;
    // No sound frame follows the first broken one, so all of them make one report.
    require_lines(&records, &unclosed.cases.sample, 1)?;
    let all_bad = |about: &str, preset: &str, files: &Files| {
        let tally = setup.ours("scan").args(["--records", "-p", preset]);
        Contest::new(about, tally.clone(), &files.cases.whole.saying(false)).against(
            "the same on one unit",
            tally,
            &files.cases.sample.saying(false),
        )
    };
    let ripgrep = Job::new("rg").args(["--no-config", "--no-unicode", "-qvxe", LOG_LINE]);
    let (table, values) = (&orders.cases.whole, events.cases.whole.counting(events.pieces()));

    let contests = vec![
        contest("`-p csv`", "csv", &orders)?
            .against("qsv", Job::new("qsv").args(["validate"]), &table.saying(true))
            .against("csv crate", setup.rust_peer("csv"), table)
            .charted("CSV table: quotes and field counts"),
        contest("`-p csv:text=utf8`", "csv:text=utf8", &orders)?
            .against("`-p csv`", check("csv"), table)
            .floor(0.7),
        Contest::new("`--records`, a dirty table", records, &dirty.cases.whole.saying(false))
            .against("`-p csv`, a sound one", check("csv"), table)
            .floor(0.7),
        all_bad("`--records`, a field too many in each", "csv:columns=15", &orders),
        all_bad("`--records`, an unclosed quote in each", "csv", &unclosed),
        contest("`-p fastq`", "fastq", &reads)?
            .against("seqkit", Job::new("seqkit").args(["stats"]), &reads.cases.whole.saying(true))
            .floor(5.0)
            .charted("FASTQ reads"),
        contest("`-p jsonl`", "jsonl", &events)?
            .against("pysimdjson", python(setup, "simdjson"), &values)
            .against("simdjson", simdjson(setup), &values)
            .floor(5.0)
            .charted("JSON Lines"),
        contest("`-p access-log`", "access-log", &log)?
            .against("ripgrep", ripgrep, &log.cases.whole.saying(false))
            .charted("Access log"),
    ];
    let mut page = Page::titled(&format!("Records, {mib} MiB each"));
    page.paragraph(
        "The others are `qsv validate`, `seqkit stats`, pysimdjson line by line, simdjson's \
         `parse_many`, and ripgrep looking for a line that does not fit a pattern.",
    );
    hold(setup, &mut page, contests)?;
    Ok(page)
}
