//! Improving an arrangement of a few states, by trying moves on a grid.
//!
//! The arcs count as straight lines here. A move is kept unless it makes the tangle worse by more
//! than a tolerance, which shrinks to nothing. The moves are pseudo-random but always the same.

use super::geometry::Point;
use super::graph::Graph;

const MOVES_PER_STATE: usize = 500;
const FIRST_TOLERANCE: f64 = 2.5;

/// Costs, in grid units of length.
const PER_CROSSING: f64 = 2.5;
const PER_STATE_IN_THE_WAY: f64 = 1.5;
const PER_STATE_BEFORE_START: f64 = 3.0;
const PER_SLANT: f64 = 0.15;

/// `places` with fewer crossings and shorter arcs. Start states keep to the left.
pub fn untangled(graph: &Graph, mut places: Vec<Point>) -> Vec<Point> {
    let links = graph.links();
    let count = places.len();
    let starts: Vec<usize> = (0..count).filter(|&state| graph.states[state].is_start).collect();
    let mut seed: u64 = 1;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let moves = MOVES_PER_STATE * count;
    for left in (0..moves).rev() {
        let (state, anchor) = (below(count), places[below(count)]);
        let offset = Point::new(below(3) as f64 - 1.0, (below(5) as f64 - 2.0) / 2.0);
        let (from, to) = (places[state], anchor + offset);
        let is_close = |&other: &usize| other != state && (places[other] - to).length() < 0.9;
        // A state that stands exactly there changes places with this one.
        let moved = match Vec::from_iter((0..count).filter(is_close))[..] {
            [] => [state, state],
            [other] if places[other] == to => [other, state],
            _ => continue,
        };
        let cost = |places: &[Point]| {
            let is_before = |&(start, other): &(usize, usize)| places[other].x <= places[start].x;
            let pairs =
                starts.iter().flat_map(|&start| (0..count).map(move |other| (start, other)));
            tangle(&links, places, moved)
                + PER_STATE_BEFORE_START * pairs.filter(is_before).count() as f64
        };
        let before = cost(&places);
        (places[moved[0]], places[state]) = (from, to);
        if cost(&places) > before + FIRST_TOLERANCE * left as f64 / moves as f64 {
            (places[moved[0]], places[state]) = (to, from);
        }
    }
    places
}

/// The part of the whole cost that depends on where the `moved` states stand.
fn tangle(links: &[[usize; 2]], places: &[Point], moved: [usize; 2]) -> f64 {
    let is_moved = |[a, b]: [usize; 2]| moved.contains(&a) || moved.contains(&b);
    let mut cost = 0.0;
    for (at, &link) in links.iter().enumerate() {
        let (from, to) = (places[link[0]], places[link[1]]);
        let (along, length) = (to - from, (to - from).length());
        let is_in_the_way = |&state: &usize| {
            let (point, near) = (places[state], 0.3 * length);
            let is_between = (point - from).length().max((point - to).length()) < length;
            is_between && along.cross(point - from).abs() < near
        };
        if !is_moved(link) {
            let states = &moved[usize::from(moved[0] == moved[1])..];
            cost +=
                PER_STATE_IN_THE_WAY * states.iter().copied().filter(is_in_the_way).count() as f64;
            continue;
        }
        let crosses = |&(other_at, &other): &(usize, &[usize; 2])| {
            let (p, q) = (places[other[0]], places[other[1]]);
            (other_at < at || !is_moved(other))
                && along.cross(p - from) * along.cross(q - from) < 0.0
                && (q - p).cross(from - p) * (q - p).cross(to - p) < 0.0
        };
        cost += length
            + if along.x * along.y == 0.0 { 0.0 } else { PER_SLANT }
            + PER_CROSSING * links.iter().enumerate().filter(crosses).count() as f64
            + PER_STATE_IN_THE_WAY * (0..places.len()).filter(is_in_the_way).count() as f64;
    }
    cost
}
