//! The access logs of web servers: one request a line, laid out as the server was told to.

mod apache;
mod config;
mod judge;
mod layout;
mod messages;
mod nginx;

use std::sync::{Arc, OnceLock};

use self::judge::Judge;
use self::layout::{HOST, Layout};
use super::fault::Fault;
use super::format::{Evidence, Format, Frame};
use super::line::{content, first_line, warn_if_empty};
use super::spec::bad_spec;
use super::tabulate::compile;
use super::trial::Trial;
use crate::automaton::ByteDfa;
use crate::{Language, Result};

/// The settings that are tried on a log that is rejected, with what each means.
const USUAL: [(&str, &str); 4] = [
    ("", "the lines are in the common or the combined format"),
    ("format=vhost", "each line has a virtual host in front"),
    (
        r#"format=%h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-Agent}i" %D"#,
        "each line ends in a number",
    ),
    (
        concat!(
            r#"format=$remote_addr - $remote_user [$time_local] "$request" $status "#,
            r#"$body_bytes_sent "$http_referer" "$http_user_agent" $request_time"#
        ),
        "each line ends in a duration",
    ),
];

#[derive(Clone, Debug)]
pub(super) struct AccessLog {
    /// The value of `format`. Without one, both the common and the combined format pass.
    format: Option<String>,
    layout: Arc<Layout>,
    judge: Arc<OnceLock<Judge>>,
}

impl PartialEq for AccessLog {
    fn eq(&self, other: &AccessLog) -> bool {
        self.format == other.format
    }
}

impl Eq for AccessLog {}

impl Default for AccessLog {
    fn default() -> AccessLog {
        let layout = Arc::new(Layout::default().common_or_combined().clone());
        AccessLog { format: None, layout, judge: Arc::default() }
    }
}

impl AccessLog {
    /// The format runs to the end of `settings`, commas and all.
    pub fn parse(settings: &str) -> Result<AccessLog> {
        if settings.is_empty() {
            return Ok(AccessLog::default());
        }
        let Some(format) = settings.trim_start().strip_prefix("format=") else {
            let known = "access-log takes format=common, combined, vhost, or a server's own string";
            return Err(bad_spec(format!("unknown setting `{settings}`: {known}")));
        };
        let mut layout = Layout::default();
        match &*format.to_ascii_lowercase() {
            "common" => _ = layout.common(),
            "combined" => _ = layout.combined(),
            "vhost" | "vhost_combined" | "vhost_common" => {
                layout.field("virtual host", HOST).text(" ").common_or_combined();
            }
            _ => layout = config::layout(format)?,
        }
        let (format, layout) = (Some(format.to_owned()), Arc::new(layout));
        Ok(AccessLog { format, layout, judge: Arc::default() })
    }

    pub fn settings(&self) -> String {
        self.format.as_ref().map_or_else(String::new, |format| format!("format={format}"))
    }

    pub fn describe(&self) -> String {
        match &self.format {
            None => "an access log".to_owned(),
            Some(name) if !name.contains(['%', '$']) => {
                format!("an access log in the {name} format")
            }
            Some(_) => match self.layout.fields().count() {
                1 => "an access log with 1 field".to_owned(),
                count => format!("an access log with {count} fields"),
            },
        }
    }

    /// Exactly the inputs with no bad record.
    pub fn language(&self) -> Result<Language> {
        let lines = format!(r"(?-u)({}(\r?\n|\z))*(\r?\n)*", self.layout.pattern());
        Language::pattern(&lines)
    }

    fn fault(&self, line: &[u8]) -> Option<Fault> {
        self.judge.get_or_init(|| Judge::new(&self.layout)).fault(&self.layout, line)
    }
}

impl Format for AccessLog {
    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        match first_line(text, is_last) {
            Some(len) if content(&text[..len]).is_empty() && self.fault(b"").is_some() => {
                Frame::Blank(len)
            }
            Some(len) => Frame::Sound(len),
            None => Frame::Unknown,
        }
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        faults.extend(self.fault(content(record)));
    }

    fn prover(&self) -> Option<ByteDfa> {
        compile(&format!(r"(?-u)({}\r?\n)*", self.layout.pattern()))
    }

    fn prover_pays_from(&self) -> u64 {
        128 << 10
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let specimens = evidence.specimens.iter().flat_map(|specimen| &specimen.text);
        let specimens: Vec<u8> = specimens.copied().collect();
        let own = Trial::of_head(self, evidence.head, evidence.is_whole);
        let has_requests = memchr::memmem::find(evidence.head, b" HTTP/").is_some();
        let helps = |(settings, _): &(&str, &str)| {
            let other = AccessLog::parse(settings).expect("the usual settings are sound");
            let trial = Trial::of_records(&other, &specimens, true);
            trial.sound > trial.bad
                && Trial::of_head(&other, evidence.head, evidence.is_whole).beats(own)
        };
        let advice = match USUAL.into_iter().find(helps) {
            Some(("", meaning)) => format!("{meaning}: read them with access-log and no setting"),
            Some((settings, meaning)) if settings.contains(' ') => {
                format!("{meaning}: read them with 'access-log:{settings}'")
            }
            Some((settings, meaning)) => format!("{meaning}: read them with access-log:{settings}"),
            None if own.sound == 0 && own.bad > 1 && self.format.is_none() && has_requests => {
                "no line at the start is in the common or the combined format; `format` takes the \
                 server's own LogFormat or log_format string"
                    .to_owned()
            }
            None => return Vec::new(),
        };
        vec![advice]
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        warn_if_empty(evidence)
    }
}
