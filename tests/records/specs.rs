use dual_dfa::preset::Preset;
use dual_dfa::summary::Summarizer;
use dual_dfa::{Language, Scanner};

/// A stored summary holds its language's fingerprint, so these must never change.
#[test]
fn released_presets_keep_their_fingerprints() {
    for (spec, start) in [
        ("utf8", "6779d74b9cc89ff1"),
        ("ascii", "0c30261c38aeb274"),
        ("base64", "7da1803d7aa3b202"),
        ("base64url", "277194066afd258b"),
        ("fasta", "a3009305cb145e89"),
        ("fastq", "a0f012501a78b51d"),
        ("access-log", "bf8e962b566596fc"),
        ("csv:columns=3", "6fc0c59f8225811f"),
        ("csv:columns=1,delimiter=semicolon,skip=2", "5f1e7615cdecf973"),
        ("tsv:columns=4", "caa68fae38dfd0cc"),
    ] {
        let scanner = Scanner::new(&Language::preset(spec).unwrap()).unwrap();
        assert_eq!(&Summarizer::new(&scanner).unwrap().fingerprint()[..16], start, "{spec}");
    }
}

#[test]
fn specs_parse_back() {
    for (spec, shown) in [
        ("NDJSON", "jsonl"),
        ("jsonl:blank=skip", "jsonl:blank=skip"),
        ("fastq:wrapped=no", "fastq"),
        ("FASTQ:wrapped=YES", "fastq:wrapped=yes"),
        ("access_log:format=%h,%t", "access-log:format=%h,%t"),
    ] {
        assert_eq!(spec.parse::<Preset>().unwrap().to_string(), shown);
        assert_eq!(shown.parse::<Preset>().unwrap(), spec.parse::<Preset>().unwrap());
    }
}

#[test]
fn a_bad_spec_is_told_its_cause() {
    for (spec, cause) in [
        ("fasta:wrapped=yes", "takes no settings"),
        ("fastq:wrapped", "takes yes or no"),
        ("fastq:wrapped=yes,wrapped=no", "twice"),
        ("jsonl:depth=3", "jsonl takes blank=skip"),
        ("access-log:vhost", "takes format="),
        ("access-log:format=", "is no log format"),
        ("access-log:format=combine", "is no log format"),
        ("access-log:format=%h %y", "`%y` is no directive"),
        ("access-log:format=%h %", "`%` is no directive"),
        ("access-log:format=%{Referer", "never closed"),
        ("access-log:format=%{%Q}t", "`%Q` in the time format"),
        ("access-log:format=${status", "no variable's name"),
        (r"access-log:format=%h\n%t", "a record is one line"),
        (&format!("access-log:format={}", "%h ".repeat(3000)), "format limit"),
    ] {
        let error = spec.parse::<Preset>().unwrap_err().to_string();
        assert!(error.contains(cause), "{spec}: {error}");
    }
}
