//! What the arcs that cross each other cost a drawing. A reader loses the thread at each crossing,
//! and cannot tell whose label stands beside it.

use super::geometry::{Curve, Point, Rect};

/// Costs, in pixels of length.
const FIRST_CROSSING: f64 = 1200.0;
const PER_CROSSED_LOOP: f64 = 1200.0;
/// A curve counts as straight pieces of at most this length.
const STEP: f64 = 24.0;

pub fn cost(curves: &[Curve]) -> f64 {
    let lines: Vec<Vec<Point>> = curves.iter().map(|&curve| pieces(curve)).collect();
    let bounds: Vec<Option<Rect>> = lines.iter().map(|line| bounds(line)).collect();
    let (mut crossings, mut crossed_loops): (f64, f64) = (0.0, 0.0);
    for (a, b) in (0..curves.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let are_near = bounds[a].zip(bounds[b]).is_some_and(|(a, b)| a.grown(1.0).overlaps(b));
        let cuts = |p: &[Point]| lines[b].windows(2).any(|q| cross(p, q));
        if are_near && lines[a].windows(2).any(cuts) {
            let has_loop = curves[a].is_loop() || curves[b].is_loop();
            *(if has_loop { &mut crossed_loops } else { &mut crossings }) += 1.0;
        }
    }
    // A picture with no crossing is worth a detour. Where there are many, one more hardly shows.
    FIRST_CROSSING * crossings.cbrt() + PER_CROSSED_LOOP * crossed_loops
}

fn pieces(curve: Curve) -> Vec<Point> {
    match curve.radius() {
        Some(_) => {
            curve.points(STEP.min(curve.length() / 8.0).max(curve.length() / 24.0)).collect()
        }
        None => vec![curve.from, curve.to],
    }
}

fn bounds(points: &[Point]) -> Option<Rect> {
    points.iter().map(|&point| Rect::around(point, Point::default())).reduce(Rect::union)
}

/// Whether two pieces, each given by its ends, cross.
fn cross(p: &[Point], q: &[Point]) -> bool {
    let straddles = |a: &[Point], b: &[Point]| {
        (a[1] - a[0]).cross(b[0] - a[0]) * (a[1] - a[0]).cross(b[1] - a[0]) <= 0.0
    };
    let is_parallel = (p[1] - p[0]).cross(q[1] - q[0]).abs() < 1e-6;
    !is_parallel && straddles(p, q) && straddles(q, p)
}
