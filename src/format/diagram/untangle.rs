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
pub fn untangled(graph: &Graph, mut places: Vec<Point>, mut seed: u64) -> Vec<Point> {
    let links = graph.links();
    let count = places.len();
    let starts: Vec<usize> = (0..count).filter(|&state| graph.states[state].is_start).collect();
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

/// Whether straight arcs would cross, or more than one would have a state in its way.
pub fn is_tangled(graph: &Graph, places: &[Point]) -> bool {
    let links = graph.links();
    let ends = |link: &[usize; 2]| link.map(|state| places[state]);
    let is_blocked = |link: &&[usize; 2]| places.iter().any(|&p| is_in_the_way(ends(link), p));
    links.iter().any(|a| links.iter().any(|b| crosses(ends(a), ends(b))))
        || links.iter().filter(is_blocked).count() > 1
}

fn crosses([from, to]: [Point; 2], [p, q]: [Point; 2]) -> bool {
    (to - from).cross(p - from) * (to - from).cross(q - from) < 0.0
        && (q - p).cross(from - p) * (q - p).cross(to - p) < 0.0
}

fn is_in_the_way([from, to]: [Point; 2], point: Point) -> bool {
    let length = (to - from).length();
    (to - from).cross(point - from).abs() < 0.3 * length
        && (point - from).length().max((point - to).length()) < length
}

/// The part of the whole cost that depends on where the `moved` states stand.
fn tangle(links: &[[usize; 2]], places: &[Point], moved: [usize; 2]) -> f64 {
    let is_moved = |[a, b]: [usize; 2]| moved.contains(&a) || moved.contains(&b);
    let mut cost = 0.0;
    for (at, &link) in links.iter().enumerate() {
        let (from, to) = (places[link[0]], places[link[1]]);
        let (along, length) = (to - from, (to - from).length());
        let is_in_the_way = |&state: &usize| is_in_the_way([from, to], places[state]);
        if !is_moved(link) {
            let states = &moved[usize::from(moved[0] == moved[1])..];
            cost +=
                PER_STATE_IN_THE_WAY * states.iter().copied().filter(is_in_the_way).count() as f64;
            continue;
        }
        let crosses = |&(other_at, &other): &(usize, &[usize; 2])| {
            (other_at < at || !is_moved(other)) && crosses([from, to], other.map(|end| places[end]))
        };
        cost += length
            + if along.x * along.y == 0.0 { 0.0 } else { PER_SLANT }
            + PER_CROSSING * links.iter().enumerate().filter(crosses).count() as f64
            + PER_STATE_IN_THE_WAY * (0..places.len()).filter(is_in_the_way).count() as f64;
    }
    cost
}
