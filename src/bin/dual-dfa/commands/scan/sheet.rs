//! `--format csv`: one row for each fault, for a spreadsheet.

use dual_dfa::check::{BadRecord, escape};

pub const TITLES: &str = "path,record,line,column,field,name,cause,value,message\n";

/// The rows of one record of the input `name`.
pub fn rows(name: &str, record: &BadRecord<'_>) -> String {
    let rows = record.faults().iter().map(|fault| {
        let cells = [
            cell(name),
            record.number().to_string(),
            fault.line().to_string(),
            fault.column().to_string(),
            fault.field().map(|field| field.to_string()).unwrap_or_default(),
            cell(fault.name().unwrap_or_default()),
            fault.cause().to_string(),
            cell(fault.value().unwrap_or_default()),
            cell(fault.message()),
        ];
        cells.join(",") + "\n"
    });
    rows.collect()
}

/// `text` as a cell that stays text: an apostrophe goes before what could begin a formula.
fn cell(text: &str) -> String {
    let text = escape(text.as_bytes());
    let begins_formula =
        text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let text = if begins_formula { format!("'{text}") } else { text };
    // In many countries a spreadsheet cuts cells at semicolons.
    match text.contains([',', ';', '"']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}
