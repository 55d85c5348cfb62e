//! Reading the settings in a preset's spec.

use crate::{Error, ErrorKind, Result};

pub(super) fn bad_spec(message: String) -> Error {
    Error::new(ErrorKind::Pattern, message)
}

/// Reads the settings of a preset whose only one is `key`, which is `on` or, by default, `off`.
pub(super) fn switch(
    preset: &str,
    settings: &str,
    key: &str,
    [on, off]: [&str; 2],
) -> Result<bool> {
    let mut choice: Option<bool> = None;
    for setting in settings.split(',').filter(|setting| !setting.is_empty()) {
        let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
        let is = |word: &str| value.trim().eq_ignore_ascii_case(word);
        if name.trim() != key {
            return Err(bad_spec(format!(
                "unknown setting `{setting}`: {preset} takes {key}={on}"
            )));
        } else if !is(on) && !is(off) {
            return Err(bad_spec(format!("`{key}` takes {on} or {off}, as in {key}={on}")));
        } else if choice.replace(is(on)).is_some() {
            return Err(bad_spec(format!("the setting `{key}` is given twice")));
        }
    }
    Ok(choice == Some(true))
}
