//! Noticing that an input is in the format of another preset.

use super::access_log::AccessLog;
use super::delimited::foreign::what_is;
use super::fasta::Fasta;
use super::fastq::Fastq;
use super::fault::Cause;
use super::format::{Evidence, Format};
use super::jsonl::Jsonl;
use super::trial::Trial;

/// Says what the input is, if it is plainly not in `format`.
pub(crate) fn what_it_is(format: &dyn Format, evidence: &Evidence<'_>) -> Option<String> {
    let foreign = || {
        let is_said = evidence.tally.iter().any(|count| count.cause == Cause::Header);
        let kind = what_is(evidence.head).filter(|&kind| kind != "JSON" && !is_said)?;
        let trial = Trial::of_head(format, evidence.head, evidence.is_whole);
        (trial.sound == 0).then(|| format!("the input looks like {kind}"))
    };
    other_preset(format, evidence).or_else(foreign).or_else(|| old_line_ends(format, evidence))
}

fn old_line_ends(format: &dyn Format, evidence: &Evidence<'_>) -> Option<String> {
    if evidence.head.contains(&b'\n') {
        return None;
    }
    let converted = evidence.head.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte });
    let trial = |text: &[u8]| Trial::of_head(format, text, evidence.is_whole);
    let helps = trial(&converted.collect::<Vec<u8>>()).beats(trial(evidence.head));
    helps.then(|| r"the lines end in CR alone: convert them, as with tr '\r' '\n'".to_owned())
}

/// Names the preset that reads the input's start, where `format` reads less of it.
fn other_preset(format: &dyn Format, evidence: &Evidence<'_>) -> Option<String> {
    let trial = |format: &dyn Format| Trial::of_head(format, evidence.head, evidence.is_whole);
    let (name, title, other): (_, _, Box<dyn Format>) = match evidence.head.trim_ascii().first()? {
        b'>' => ("fasta", "FASTA", Box::new(Fasta)),
        b'@' => ("fastq", "FASTQ", Box::new(Fastq::default())),
        b'{' | b'[' => ("jsonl", "JSON Lines", Box::new(Jsonl::default())),
        _ if memchr::memmem::find(evidence.head, b"] \"").is_some() => {
            ("access-log", "an access log", Box::new(AccessLog::default()))
        }
        _ => return None,
    };
    let (own, other) = (trial(format), trial(&*other));
    let is_better = other.beats(own) && other.bad == 0;
    is_better.then(|| format!("the input looks like {title}: check it with the preset {name}"))
}
