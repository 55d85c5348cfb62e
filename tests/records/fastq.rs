use dual_dfa::check::Cause::{Blank, Length, Syntax};

use crate::{advice, assert_faults, check, check_with, checker};

/// The qualities begin with each character that also begins another kind of line, and the second
/// read is as long as the third title.
const RECORDS: [&str; 5] = [
    "@r1 a\nACGTA\n+\n@IIII\n",
    "@r2\nACG\n+r2\n+II\n",
    "@r3\nAC\n+\nII\n",
    "@r4\nACGTAC\n+\n@+IIII\n",
    "@r5\nA\n+\nI\n",
];

#[test]
fn a_cut_file_passes_only_where_a_record_ends() {
    for spec in ["fastq", "fastq:wrapped=yes"] {
        let (checker, text) = (checker(spec), RECORDS.concat());
        let ends: Vec<usize> = (0..=5).map(|count| RECORDS[..count].concat().len()).collect();
        for cut in 0..=text.len() {
            let is_sound = ends.contains(&cut) || ends.contains(&(cut + 1));
            let report = checker.check_slice(&text.as_bytes()[..cut]).unwrap();
            assert_eq!(report.is_accepted(), is_sound, "{spec} on {:?}", &text[..cut]);
        }
    }
}

#[test]
fn a_lost_line_costs_its_own_record() {
    let (checker, text) = (checker("fastq"), RECORDS.concat());
    for lost in 0..20 {
        let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
        lines.remove(lost);
        let mut others = RECORDS.to_vec();
        others.remove(lost / 4);
        let checked = check_with(&checker, lines.concat().as_bytes());
        assert_eq!(String::from_utf8(checked.good).unwrap(), others.concat(), "line {lost}");
        assert_eq!(checked.bad.len(), 1, "line {lost}");
    }
}

#[test]
fn two_faulty_records_in_a_row_are_two_reports() {
    assert_eq!(check("fastq", "@a\nAC\n+\nI\n@b\nA1\n+\nII\n@c\nA\n+\nI\n").bad, [0..10, 10..21]);
}

#[test]
fn causes_are_in_the_terms_of_fastq() {
    assert_faults(
        "fastq",
        &[
            (b"@r\nACGT\n+\nIII", (4, 4), Length, "4 bases but 3 qualities"),
            (b"@r\r\nA\r\n+\r\nIII\r\n", (4, 2), Length, "1 base but 3 qualities"),
            (b"@r1\nA\n+r2\nI\n", (3, 3), Syntax, "title after `+`"),
            (b"@r1\nA\n+r\nI\n", (3, 3), Syntax, "title after `+`"),
            (b"@r\nA\n+r1\nI\n", (3, 3), Syntax, "title after `+`"),
            (b"@\nA\n+\nI\n", (1, 2), Syntax, "title is empty"),
            (b"@r\nA1\n+\nII\n", (2, 2), Syntax, "'1' in the read"),
            (b"@r\nAC\n+\nI \n", (4, 2), Syntax, "a space among the qualities"),
            (b"@r\nAC\nII\n", (3, 1), Syntax, "expected the `+` line"),
            (b"@r\nAC\n+\n", (1, 1), Syntax, "stops before its qualities"),
            (b"@r\rA\r+\rI\r", (1, 3), Syntax, "a CR with no LF"),
            (b"@r\nA\n+\nI\n\n@s\nA\n+\nI\n", (5, 1), Blank, "blank line"),
        ],
    );
}

#[test]
fn lengths_are_compared_in_reads_too_long_to_hold() {
    let len = 17 << 20;
    let (read, qualities) = ("A".repeat(len), "I".repeat(len));
    let checked = check("fastq", format!("@r\n{read}\n+\n{qualities}I\n@s\nA\n+\nI\n"));
    assert_eq!(checked.good, b"@s\nA\n+\nI\n");
    let [fault] = &checked.faults[..] else { panic!("{:?}", checked.faults) };
    assert_eq!((fault.cause(), fault.line(), fault.column()), (Length, 4, len as u64 + 1));
}

#[test]
fn wrapping_is_advised_only_where_it_helps() {
    let wrapped = "@r\nACG\nT\n+\n@II\n+\n@s\nAC\nGT\n+s\nI\nIII\n";
    assert!(advice("fastq", wrapped).contains("fastq:wrapped=yes"));
    assert!(check("fastq:wrapped=yes", wrapped).report.is_accepted());
    assert_eq!(advice("fastq", "@r\nACGT\nACGT\n+\nIIII\n"), "");
    assert_faults("fastq:wrapped=yes", &[(b"@r\nAC\nG\n+\nII\nII\n", (6, 2), Length, "3 bases")]);
}

#[test]
fn another_kind_of_file_is_named() {
    assert!(advice("fastq", ">r\nACGT\n>s\nAC\n").contains("preset fasta"));
    assert!(advice("fasta", RECORDS.concat()).contains("preset fastq"));
    assert!(advice("fastq", "<!DOCTYPE html>\n<p>Gone</p>\n").contains("an HTML page"));
    assert_eq!(check("fastq", "").report.warnings(), ["the input holds no record"]);
}
