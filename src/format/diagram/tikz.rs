//! The picture for LaTeX, in the words of TikZ's `automata` library, so that it is easy to edit.

use std::fmt::Write;

use super::geometry::{Circle, Curve};
use super::graph::{Graph, Panel};
use super::route::Spot;
use super::text::Text;
use crate::Result;
use crate::automaton::Machine;
use crate::format::latex;

/// At this scale a ten-point font takes about the room that the drawing kept for it.
const CM_PER_PIXEL: f64 = 0.022;
const SIDES: [&str; 4] = ["right", "above", "left", "below"];

/// A `tikzpicture`, after a comment that says what the preamble needs.
pub fn tikz(machine: &Machine) -> Result<String> {
    let graph = Graph::new(&Panel { title: None, machine })?;
    let drawing = graph.draw()?;
    let is_plain =
        |name: &String| !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric());
    let ids: Vec<String> = match machine.names.iter().all(is_plain) {
        true => machine.unique_names(),
        false => (0..graph.states.len()).map(|state| format!("s{state}")).collect(),
    };

    let mut tex = String::from(
        "% In the preamble: \\usepackage{tikz} \\usetikzlibrary{automata}\n\
         \\begin{tikzpicture}[auto, >=stealth, shorten >=1pt, initial text=, align=center]\n",
    );
    let origin = drawing.states.first().map(|state| state.centre).unwrap_or_default();
    let mut start_arrows = drawing.curves[graph.arcs.len()..].iter();
    for ((state, circle), id) in graph.states.iter().zip(&drawing.states).zip(&ids) {
        let mut options = String::from("state");
        if let Some(arrow) = state.is_start.then(|| start_arrows.next()).flatten() {
            options += ", initial";
            match SIDES[(degrees(*circle, *arrow) + 44) as usize / 90 % 4] {
                "left" => {}
                side => options += &format!(", initial where={side}"),
            }
        }
        options += if state.is_final { ", accepting" } else { "" };
        let at = (circle.centre - origin) * CM_PER_PIXEL;
        // Adding zero turns -0 into 0.
        let (x, y, name) = (at.x + 0.0, 0.0 - at.y, name(&state.name));
        let _ = writeln!(tex, "  \\node[{options}] ({id}) at ({x:.2}, {y:.2}) {{{name}}};");
    }
    for ((arc, &curve), spot) in graph.arcs.iter().zip(&drawing.curves).zip(&drawing.labels) {
        let (shape, place) = match arc.from == arc.to {
            true => (looping(drawing.states[arc.from], curve), String::new()),
            false => (bend(curve), place(spot)),
        };
        let (from, to, label) = (&ids[arc.from], &ids[arc.to], lines(&arc.label));
        let _ = writeln!(tex, "  \\path[->] ({from}) edge{shape} node{place} {{{label}}} ({to});");
    }
    Ok(tex + "\\end{tikzpicture}\n")
}

/// The side of `state` on which the middle of `curve` lies, from 0 to 359.
fn degrees(state: Circle, curve: Curve) -> i32 {
    ((curve.at(0.5) - state.centre).angle().to_degrees().round() as i32).rem_euclid(360)
}

fn looping(state: Circle, curve: Curve) -> String {
    match degrees(state, curve) {
        side if side % 90 == 0 => format!("[loop {}]", SIDES[side as usize / 90]),
        side => format!("[out={}, in={}, loop]", side + 15, side - 15),
    }
}

fn bend(curve: Curve) -> String {
    let (side, angle) = (if curve.bend > 0.0 { "left" } else { "right" }, curve.bend.abs());
    // TikZ's curves are circular at 45 degrees, and too flat beyond that.
    let looseness = 0.85 / (angle / 2.0).cos().powi(2);
    match angle.to_degrees().round() as i32 {
        0 => String::new(),
        degrees @ ..=45 => format!("[bend {side}={degrees}]"),
        degrees => format!("[bend {side}={degrees}, looseness={looseness:.1}]"),
    }
}

fn place(spot: &Spot) -> String {
    let along = ((spot.along - 0.5).abs() > 0.01).then(|| format!("pos={:.2}", spot.along));
    let options =
        Vec::from_iter((!spot.is_left).then(|| "swap".to_owned()).into_iter().chain(along));
    if options.is_empty() { String::new() } else { format!("[{}]", options.join(", ")) }
}

/// A letter and a number, such as `q0`, are set as in a book. Any other name is text.
fn name(text: &Text) -> String {
    if let [name] = &text.lines[..]
        && let Some(number) = name.strip_prefix(|c: char| c.is_ascii_alphabetic())
        && !number.is_empty()
        && number.bytes().all(|byte| byte.is_ascii_digit())
    {
        return format!("${}_{{{number}}}$", &name[..1]);
    }
    lines(text)
}

fn lines(text: &Text) -> String {
    Vec::from_iter(text.lines.iter().map(|line| latex::escape(line))).join(r"\\")
}
