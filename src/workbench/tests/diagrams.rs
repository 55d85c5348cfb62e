//! Diagrams, measured from the SVG text alone.

use std::f64::consts::TAU;

use proptest::prelude::*;
use roxmltree::{Document, Node};

use super::{machine, machines, seeded};
use crate::automaton::Machine;
use crate::format::diagram::{Panel, svg};
use crate::format::label::edges;
use crate::{ErrorKind, Result};

fn picture(machine: &Machine) -> Result<String> {
    svg(&[Panel { title: None, machine }])
}

fn number(node: Node<'_, '_>, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

/// Points along a path that is one line or one circular arc.
fn points(path: Node<'_, '_>) -> Vec<(f64, f64)> {
    let fields = path.attribute("d").unwrap().split(['M', 'L', 'A', ' ']);
    let numbers: Vec<f64> = fields.filter_map(|field| field.parse().ok()).collect();
    let along = (0..=400).map(|step| f64::from(step) / 400.0);
    match numbers[..] {
        [x0, y0, x1, y1] => along.map(|t| (x0 + (x1 - x0) * t, y0 + (y1 - y0) * t)).collect(),
        [x0, y0, r, _, _, is_large, is_clockwise, x1, y1] => {
            let (dx, dy) = ((x1 - x0) / 2.0, (y1 - y0) / 2.0);
            let side = if is_large == is_clockwise { -1.0 } else { 1.0 };
            let k = side * (r * r / (dx * dx + dy * dy) - 1.0).max(0.0).sqrt();
            let (cx, cy) = (x0 + dx - k * dy, y0 + dy + k * dx);
            let (first, last) = ((y0 - cy).atan2(x0 - cx), (y1 - cy).atan2(x1 - cx));
            let sweep = (last - first).rem_euclid(TAU) - (1.0 - is_clockwise) * TAU;
            let at = |angle: f64| (cx + r * angle.cos(), cy + r * angle.sin());
            along.map(|t| at(first + sweep * t)).collect()
        }
        _ => panic!("unknown path {numbers:?}"),
    }
}

/// Everything is drawn, no label touches anything, and no arc enters a state.
fn assert_legible(machine: &Machine) {
    let text = picture(machine).unwrap();
    let document = Document::parse(&text).unwrap();
    let all = |tag: &'static str| document.descendants().filter(move |node| node.has_tag_name(tag));
    let ink: Vec<(f64, f64)> = all("path").flat_map(points).collect();
    let circles = all("circle").map(|node| ["cx", "cy", "r"].map(|name| number(node, name)));
    let circles: Vec<[f64; 3]> = circles.collect();
    // The left, top, right and bottom of each label, in a monospaced font of 16 pixels.
    let labels = all("text").filter(|node| node.attribute("class") == Some("label")).map(|node| {
        let (x, y) = (number(node, "x"), number(node, "y"));
        let half = 4.8 * node.text().unwrap().chars().count() as f64;
        [x - half, y - 11.5, x + half, y + 2.0]
    });
    let labels: Vec<[f64; 4]> = labels.collect();

    let nfa = &machine.nfa;
    let finals = nfa.states().filter(|&state| nfa.is_final(state)).count();
    assert_eq!(circles.len(), nfa.state_count() + finals);
    assert_eq!(all("polygon").count(), edges(machine).len() + nfa.starts().len());
    assert!(labels.len() >= edges(machine).len());
    for (at, &[left, top, right, bottom]) in labels.iter().enumerate() {
        let gap = |x: f64, y: f64| (x - x.clamp(left, right)).hypot(y - y.clamp(top, bottom));
        assert!(ink.iter().all(|&(x, y)| gap(x, y) > 0.0), "a label on an arc in {text}");
        assert!(circles.iter().all(|&[x, y, r]| gap(x, y) > r), "a label on a state in {text}");
        let is_apart = |&[l, t, r, b]: &[f64; 4]| r < left || right < l || b < top || bottom < t;
        assert!(labels[..at].iter().all(is_apart), "a label on a label in {text}");
    }
    for &[cx, cy, r] in &circles {
        let is_outside = |&(x, y): &(f64, f64)| (x - cx).hypot(y - cy) > r - 0.5;
        assert!(ink.iter().all(is_outside), "an arc through a state in {text}");
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn nothing_overlaps(machine in machines(8, &["a", "b", "0", "quarter", ""])) {
        assert_legible(&machine);
    }
}

#[test]
fn nothing_overlaps_when_every_state_leads_to_every_other() {
    let arcs: Vec<_> = (0..36).map(|pair| (pair / 6, "a", pair % 6)).collect();
    assert_legible(&machine(&[true; 6], &arcs));
}

#[test]
fn arcs_keep_apart_where_they_can() {
    // The states at each distance from the start, set in columns, make two of these cross.
    let targets = [[1, 2], [3, 4], [4, 3], [3, 5], [0, 4], [6, 2], [3, 4]];
    let arcs =
        (0..7).flat_map(|from| [(from, "0", targets[from][0]), (from, "1", targets[from][1])]);
    let text = picture(&machine(&[false; 7], &Vec::from_iter(arcs))).unwrap();
    let document = Document::parse(&text).unwrap();
    let paths = document.descendants().filter(|node| node.has_tag_name("path"));
    let paths = Vec::from_iter(paths.map(|path| points(path)[40..360].to_vec()));
    for (at, path) in paths.iter().enumerate() {
        let touches = |&(x, y): &(f64, f64)| path.iter().any(|&(a, b)| (x - a).hypot(y - b) < 2.0);
        assert!(!paths[..at].iter().flatten().any(touches), "{text}");
    }
}

#[test]
fn names_and_labels_stay_text() {
    let mut machine = machine(&[false, true], &[(0, "<", 1), (1, "&", 0)]);
    machine.names = vec!["<b>&amp;".into(), "\0\u{FFFF}".into()];
    let text = svg(&[Panel { title: Some("]]></svg>"), machine: &machine }]).unwrap();
    let document = Document::parse(&text).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    let texts: Vec<&str> = texts.filter_map(|node| node.text()).collect();
    assert_eq!(texts, ["]]></svg>", "<b>&amp;", r"\x00\u{FFFF}", "<", "&"]);
}

#[test]
fn a_large_automaton_is_refused_by_name() {
    let chain = |states: usize| {
        machine(&vec![false; states], &Vec::from_iter((1..states).map(|to| (to - 1, "a", to))))
    };
    assert!(picture(&chain(128)).is_ok());
    let error = picture(&chain(129)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("129 states, and a diagram holds 128"), "{error}");

    let arcs: Vec<_> = (0..21 * 21).map(|pair| (pair / 21, "a", pair % 21)).collect();
    let error = picture(&machine(&[false; 21], &arcs)).unwrap_err();
    assert!(error.to_string().contains("441 arrows"), "{error}");
}
