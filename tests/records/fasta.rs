use dual_dfa::check::Cause::{Required, Syntax};

use crate::{assert_faults, check};

#[test]
fn a_record_reaches_to_the_next_title() {
    let checked = check("fasta", "\n>a\nAC\n\nGT\n>b\nA1\nC\n>c\n>d\nA");
    assert_eq!(checked.bad, [11..19, 19..22]);
    assert_eq!(checked.good, b"\n>a\nAC\n\nGT\n>d\nA");
}

#[test]
fn causes_are_in_the_terms_of_fasta() {
    assert_faults(
        "fasta",
        &[
            (b"ACGT\n\nAC\n>a\nA\n", (1, 1), Syntax, "a title begins with `>`"),
            (b">\nA\n", (1, 2), Syntax, "title is empty"),
            (b">a\n\n>b\nA\n", (1, 1), Required, "no sequence"),
            (b">a\nAC GT\n1\n", (2, 3), Syntax, "a space in the sequence"),
            (b">a\nAC>b\nGT\n", (2, 3), Syntax, "middle of a line"),
            (b">a\n;note\nGT\n", (2, 1), Syntax, "comment"),
            (b">a\rAC\r", (1, 3), Syntax, "a CR with no LF"),
        ],
    );
}
