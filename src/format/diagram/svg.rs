//! The SVG document. It is black on a white card, so it can be read on a dark page too.

use std::fmt::{self, Display, Formatter};

use super::geometry::{Circle, Curve, Point};
use super::graph::{Graph, Panel};
use super::route::Drawing;
use super::text::{FONT_SIZE, LINE_HEIGHT, Text};
use crate::Result;

const MARGIN: f64 = 20.0;
const PANEL_GAP: f64 = 56.0;
const TITLE_HEIGHT: f64 = 38.0;
const HEAD_LENGTH: f64 = 10.0;
const SERIF: &str = "'Times New Roman', Times, 'Liberation Serif', serif";
const MONOSPACE: &str = "Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/// An SVG document with the panels side by side.
pub fn svg(panels: &[Panel<'_>]) -> Result<String> {
    let graphs: Vec<Graph> = panels.iter().map(Graph::new).collect::<Result<_>>()?;
    let drawings: Vec<Drawing> = graphs.iter().map(Graph::draw).collect::<Result<_>>()?;
    Ok(Svg { graphs: &graphs, drawings: &drawings }.to_string())
}

struct Svg<'a> {
    graphs: &'a [Graph],
    drawings: &'a [Drawing],
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let bounds: Vec<_> = self.drawings.iter().map(Drawing::bounds).collect();
        let titles = self.graphs.iter().map(|graph| graph.title.as_ref());
        let widths: Vec<f64> = (titles.clone().zip(&bounds))
            .map(|(title, bounds)| bounds.size().x.max(title.map_or(0.0, |title| title.size.x)))
            .collect();
        let top = MARGIN + if titles.flatten().count() > 0 { TITLE_HEIGHT } else { 0.0 };
        let tallest = bounds.iter().map(|bounds| bounds.size().y).fold(0.0, f64::max);
        let gaps = PANEL_GAP * widths.len().saturating_sub(1) as f64;
        let width = (widths.iter().sum::<f64>() + gaps + 2.0 * MARGIN).ceil();
        let height = (top + tallest + MARGIN).ceil();

        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{SERIF}\" font-size=\"{FONT_SIZE}\" \
             text-anchor=\"middle\" stroke-width=\"1.3\">"
        )?;
        writeln!(f, r#"<rect width="{width}" height="{height}" rx="8" fill="white"/>"#)?;
        let mut left = MARGIN;
        for (panel, (graph, drawing)) in self.graphs.iter().zip(self.drawings).enumerate() {
            let middle = left + widths[panel] / 2.0;
            if let Some(title) = &graph.title {
                let centre = Point::new(middle, MARGIN + LINE_HEIGHT / 2.0);
                text(f, title, centre, r#"class="heading" font-weight="bold""#)?;
            }
            let shift = Point::new(middle, top + tallest / 2.0) - bounds[panel].centre();
            writeln!(f, r#"<g transform="translate({shift})">"#)?;
            automaton(f, graph, drawing)?;
            writeln!(f, "</g>")?;
            left += widths[panel] + PANEL_GAP;
        }
        writeln!(f, "</svg>")
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

fn automaton(f: &mut Formatter<'_>, graph: &Graph, drawing: &Drawing) -> fmt::Result {
    drawing.curves.iter().try_for_each(|&curve| arrow(f, curve))?;
    for (state, &Circle { centre, radius }) in graph.states.iter().zip(&drawing.states) {
        for radius in [Some(radius), state.is_final.then_some(radius - 4.0)].into_iter().flatten() {
            let Point { x, y } = centre;
            let paint = r#"fill="none" stroke="black""#;
            writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {paint}/>"#)?;
        }
        text(f, &state.name, centre, r#"class="name""#)?;
    }
    let attributes = format!(r#"class="label" font-family="{MONOSPACE}""#);
    let mut labels = graph.arcs.iter().zip(&drawing.labels);
    labels.try_for_each(|(arc, place)| text(f, &arc.label, place.rect.centre(), &attributes))
}

/// The line stops inside the head, so that the point stays sharp.
fn arrow(f: &mut Formatter<'_>, curve: Curve) -> fmt::Result {
    let back = |length: f64| 1.0 - length / curve.length();
    let (from, stop, tip) = (curve.from, back(HEAD_LENGTH / 2.0), curve.to);
    write!(f, r#"<path d="M{from} "#)?;
    match curve.radius().map(f64::abs) {
        Some(radius) => {
            let is_large = u8::from(curve.bend.abs() * stop > std::f64::consts::FRAC_PI_2);
            write!(f, "A{radius:.1} {radius:.1} 0 {is_large} {} ", u8::from(curve.bend > 0.0))?;
        }
        None => write!(f, "L")?,
    }
    writeln!(f, r#"{}" fill="none" stroke="black"/>"#, curve.at(stop))?;
    let shaft = (curve.at(back(HEAD_LENGTH)) - tip).angle();
    let [left, right] = [0.37, -0.37].map(|barb| tip + Point::toward(shaft + barb) * HEAD_LENGTH);
    writeln!(f, r#"<polygon points="{tip} {left} {right}"/>"#)
}

fn text(f: &mut Formatter<'_>, text: &Text, centre: Point, attributes: &str) -> fmt::Result {
    // Not every viewer can centre text vertically, so the baseline is worked out here.
    let first = centre.y - (text.lines.len() as f64 - 1.0) * LINE_HEIGHT / 2.0 + 0.3 * FONT_SIZE;
    for (row, line) in text.lines.iter().enumerate() {
        let (x, y) = (centre.x, first + row as f64 * LINE_HEIGHT);
        write!(f, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}"#, escaped(line))?;
        if let Some(whole) = &text.whole {
            write!(f, "<title>{}</title>", escaped(whole))?;
        }
        writeln!(f, "</text>")?;
    }
    Ok(())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
