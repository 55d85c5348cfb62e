//! Tables as people type and save them.

use dual_dfa::workbench::{FileFormat, ReadOptions, Style};

use crate::{assert_reads, read, write};

#[test]
fn one_automaton_in_many_hands() {
    for file in [
        "a b\n->p q X\n*q X q",
        "   a  b\n→ p  * q  -\n* q  ∅  * q\n",
        "My first table\nδ a b\n*q {} q\n>p q {}",
        "State transition table\n\nState a b\nr r p\n-> p q -\n\n q* - q\n\n* marks a final state",
        "\ta\tb\n->p\tq\n*q\t\tq",
        "\t\ta\t\tb\n->p\t\tq\t\t-\n*q\t\t-\t\tq",
        "sep=;\nTitle;;\n;;\nZustand;a;b;\n'->p;q;;\n;;;\n*q;;q;\n;;;",
        ",,a,b\n->,p,q,\n*,q,,q",
        ",state,a,b\n*,q,,q\n->,p,q,",
        "\"\",\"a\",\"b\"\n\"->p\",\"q\",\"\"\n\"*q\",\"\",\"q\"",
        "# Title\n\n| | `a` | `b` |\n|:-:|---|---|\n| → p | q | - |\n| \\*q | - | **q** |\n\nText.",
        "| obverse | a | b |\n|---|---|---|\n| start p | q | X |\n| final q | X | q |",
        "    | a b\n----+----\n->p | q -\n *q | - q",
        "┌─────┬───┬───┐\n│     │ a │ b │\n├─────┼───┼───┤\n│ → p │ q │   │\n│ ← q │   │ q │\n└─────┴───┴───┘",
        "State | Input |\n | a | b\n->p | q | -\n*q | - | q",
        "a b ε\n->p {q} - -\nq - {q, r} {r}\n*r - - -",
        ",a,b,λ\n->p,q,,\nq,,{q,r},r\n*r,,,",
        "a b\n->{p,q} {r, s} -\n*{s,r} - {r,s}",
        "a b\n->p X -\n*X - X",
        "a b\n->0 1 -\n*1 - 1",
        "The reverse follows\nstate a b\n->p q X\n*q X q\n\nReverse DFA, 2\nstate a b\n->q p q\n*p X X",
    ] {
        assert_reads(file, &ReadOptions::new(), "ab*", &[]);
    }
}

#[test]
fn symbols_that_look_like_something_else() {
    for (file, pattern) in [
        ("0 1\n0 0 0\n->1 0 2\n*2 2 0", "10*"),
        ("A title here\nδ 0 1\n0 0 0\n->1 0 2\n*2 2 0", "10*"),
        ("+ - *\n->p q q p\n*q - - -", r"\**[+-]"),
        ("state { } , |\n->p q q q q\n*q - - - -", "[{},|]"),
        ("state,\",\",\" \"\n->p,q,p\n*q,,", " *,"),
        ("a-c 5c other\n->p p q -\n*q - - q", "[a-c]*5c[^a-c]*"),
        ("q r\n->p q -\n*q - q", "qr*"),
    ] {
        assert_reads(file, &ReadOptions::new(), pattern, &[]);
    }
}

#[test]
fn what_is_in_doubt_or_left_out_is_said() {
    let options = ReadOptions::new();
    assert_reads("a b\n->p q\n*q q", &options, "b+", &["line 1: `a` heads the states"]);
    let file = "a b\n->p q -\n*q - q\n\nAnother\na b\n->*r r r";
    assert_reads(file, &options, "ab*", &["line 7: this is after the first table"]);
    assert_eq!(read("a\n->p p").warnings(), ["no state is final, so no word is accepted"]);
}

#[test]
fn a_pair_is_one_name() {
    for file in [
        "a b\n->(p,q) (q,r) -\n*(q,r) - (q,r)",
        "state,a,b\n->(p,q),(q,r),\n*(q,r),,(q,r)",
        "a b\n->(p,q) {(q,r)} -\n*(q,r) - {(q,r)}",
    ] {
        assert_reads(file, &ReadOptions::new(), "ab*", &[]);
        let table = write(&read(file), FileFormat::Table(Style::Text));
        assert_eq!(table, "state     a      b\n-> (p,q)  (q,r)  X\n * (q,r)  X      (q,r)\n");
    }
}

#[test]
fn sets_are_sorted_as_people_sort() {
    let nfa = read("a\n->q10 {q10,q2,Q3}\nQ3 -\n*q2 -");
    assert!(write(&nfa, FileFormat::Table(Style::Text)).contains("{q2,Q3,q10}"));
    assert_eq!(nfa.determinized().unwrap().state_names(), ["{q10}", "{q2,Q3,q10}"]);
}
