//! The tools that people use for the everyday jobs.

use std::fs;

use serde_json::{Map, Value, json};

use super::native::Native;
use crate::Result;
use crate::measure::Job;
use crate::setup::Setup;

/// One of the peers in `tools.py`.
pub fn python(setup: &Setup, tool: &str) -> Job {
    Job::new(&setup.options.python).args(["-c", include_str!("tools.py"), tool])
}

/// If it cannot be compiled, the job says why.
pub fn simdjson(setup: &Setup) -> Job {
    let compiled = Native::SIMDJSON.compile(&setup.dir.join("simdjson"));
    compiled.unwrap_or_else(|why| Job::shell(r#"echo "$0" >&2; exit 2"#).args([why.to_string()]))
}

/// `qsv validate`, under the JSON Schema that is nearest to a Table Schema.
pub fn qsv(setup: &Setup, table_schema: &Value) -> Result<Job> {
    let mut properties = Map::new();
    for field in table_schema["fields"].as_array().ok_or("a schema has fields")? {
        let mut rules = field["constraints"].as_object().cloned().unwrap_or_default();
        let (kind, format) = match field["type"].as_str() {
            Some("date") => ("string", Some("date")),
            Some("datetime") => ("string", Some("date-time")),
            kind => (kind.unwrap_or("string"), field["format"].as_str()),
        };
        let kinds =
            if rules.remove("required").is_some() { json!(kind) } else { json!([kind, "null"]) };
        rules.insert("type".into(), kinds);
        rules.extend(format.map(|format| ("format".into(), json!(format))));
        properties.insert(field["name"].as_str().unwrap_or_default().into(), rules.into());
    }
    let draft = "https://json-schema.org/draft/2020-12/schema";
    let path = setup.dir.join("qsv.schema.json");
    let schema = json!({"$schema": draft, "type": "object", "properties": properties});
    fs::write(&path, schema.to_string())?;
    Ok(Job::shell(r#"exec qsv validate --jobs 2 "$1" "$0""#).args([path]))
}
