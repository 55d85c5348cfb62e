//! From a [Table Dialect](https://datapackage.org/standard/table-dialect/) to the settings of `csv`.

use crate::Result;
use crate::preset::Preset;
use crate::preset::delimited::{can_delimit, can_mark};
use crate::schema::descriptor::{Node, quoted};

pub(super) struct Dialect {
    pub preset: Preset,
    pub has_header: bool,
    /// One more text that stands for a missing value.
    pub null: Option<String>,
}

/// `None`, with a note, for a dialect that no setting reads.
pub(super) fn read(
    node: Option<&Node>,
    has_tabs: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Dialect>> {
    if let Some(node) = node.filter(|node| node.as_map().is_none()) {
        return Err(node.mistake(r#"a dialect must be an object such as {"delimiter": ";"}"#));
    }
    // The frictionless package keeps some properties under "csv".
    let get = |key: &str| node?.get(key).or_else(|| node?.get("csv")?.get(key));
    let text = |key: &str| {
        let mistake = |node: &Node| node.mistake(format!("{} must be a text", quoted(key)));
        get(key).map(|node| node.as_str().ok_or_else(|| mistake(node))).transpose()
    };
    let flag = |key: &str| {
        let mistake = |node: &Node| node.mistake(format!("{} must be true or false", quoted(key)));
        get(key).map(|node| node.as_bool().ok_or_else(|| mistake(node))).transpose()
    };
    let rows = |key: &str| {
        let numbers =
            |node: &Node| node.as_list()?.iter().map(Node::as_u64).collect::<Option<Vec<u64>>>();
        let mistake =
            |node: &Node| node.mistake(format!("{} must be a list of row numbers", quoted(key)));
        get(key).map(|node| numbers(node).ok_or_else(|| mistake(node))).transpose()
    };

    let (mut settings, mut unread) = (vec!["text=utf8".to_owned()], None);
    let marks = [
        ("delimiter", "delimiter"),
        ("quoteChar", "quote"),
        ("escapeChar", "escape"),
        ("commentChar", "comment"),
    ];
    for (key, setting) in marks {
        let is_delimiter = key == "delimiter";
        match text(key)?.or((is_delimiter && has_tabs).then_some("\t")).map(str::as_bytes) {
            None => {}
            Some([]) if !is_delimiter => settings.push(format!("{setting}=none")),
            // Some write this to say that a quote is doubled.
            Some(b"\"") if key == "escapeChar" => {}
            Some(&[byte]) if if is_delimiter { can_delimit(byte) } else { can_mark(byte) } => {
                settings.push(format!("{setting}=0x{byte:02X}"));
            }
            Some(_) => unread = Some(key),
        }
    }
    match text("lineTerminator")? {
        None | Some("\r\n" | "\n") => {}
        Some("\r") => settings.push("eol=cr".to_owned()),
        Some(_) => unread = Some("lineTerminator"),
    }
    let header_rows = rows("headerRows")?.unwrap_or(vec![1]);
    let has_header = flag("header")?.unwrap_or(true) && !header_rows.is_empty();
    let comments = rows("commentRows")?.unwrap_or_default();
    let leading = (1..).take_while(|row| comments.contains(row)).take(10_000).count() as u64;
    let skip = match header_rows[..] {
        [row] if has_header => leading.max(row.saturating_sub(1)),
        _ => leading,
    };
    if has_header && header_rows.len() > 1 {
        unread = Some("headerRows");
    } else if comments.iter().any(|&row| row > skip) {
        unread = Some("commentRows");
    }
    if let Some(key) = unread {
        let value = get(key).map_or(String::new(), Node::to_json);
        notes.push(format!("it is not checked: no setting of csv reads {}: {value}", quoted(key)));
        return Ok(None);
    }
    settings.extend((skip > 0).then(|| format!("skip={skip}")));
    settings.extend((!has_header).then(|| "header=no".to_owned()));
    settings.extend((flag("skipInitialSpace")? == Some(true)).then(|| "spaces=skip".to_owned()));
    settings.extend((flag("skipBlankRows")? == Some(true)).then(|| "blank=skip".to_owned()));
    if flag("doubleQuote")? == Some(false) {
        notes.push(r#""doubleQuote": false is not checked: two quotes are read as one"#.to_owned());
    }
    let preset =
        format!("csv:{}", settings.join(",")).parse::<Preset>().map_err(|error| match node {
            Some(node) => node.mistake(error),
            None => error,
        })?;
    Ok(Some(Dialect { preset, has_header, null: text("nullSequence")?.map(str::to_owned) }))
}
