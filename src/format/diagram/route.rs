//! Arcs and labels, once the states stand.
//!
//! The page is a grid of small cells that remembers where ink has gone. Each arc tries a fan of
//! bends and takes the cheapest: it pays for length, for bending, and for passing close to other
//! ink, which covers both crossings and arcs that run side by side. Each label then takes the best
//! spot beside its arc that touches nothing.

use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;

use super::geometry::{Circle, Curve, Point, Rect};
use super::graph::{Arc, Graph};

const CELL: f64 = 4.0;
/// The least gap between an arc and a state that it passes.
const CLEARANCE: f64 = 9.0;
const START_ARROW: f64 = 30.0;
/// More arcs than this from one state cannot help running close.
const FAN: usize = 8;
/// An arc longer than this gets clear of its neighbours with less of a bend.
const LONG: f64 = 400.0;

/// In degrees, the likeliest first.
const BENDS: [f64; 9] = [0.0, 17.0, 24.0, 32.0, 41.0, 50.0, 60.0, 72.0, 86.0];
const SLIGHT_BENDS: [f64; 2] = [10.0, 3.0];
const LOOP_SIDES: [f64; 8] = [90.0, 270.0, 0.0, 45.0, 135.0, 315.0, 225.0, 180.0];
const START_SIDES: [f64; 5] = [180.0, 135.0, 225.0, 90.0, 270.0];

/// Costs, in pixels of length.
const PER_RADIAN: f64 = 70.0;
const PER_CROWDED_POINT: f64 = 30.0;
const PER_SECOND_CHOICE: f64 = 6.0;
const PER_FAULT: f64 = 2000.0;

/// A finished picture of one automaton.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub states: Vec<Circle>,
    /// One for each arc of the graph, then the start arrows.
    pub curves: Vec<Curve>,
    /// One for each arc of the graph, unless there are faults.
    pub labels: Vec<Spot>,
    /// The arcs that pass through a state, and the labels that found no room.
    pub faults: usize,
    pub cost: f64,
}

/// Where a label stands.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub rect: Rect,
    /// The fraction of the arc that lies before it.
    pub along: f64,
    /// Whether it is on the left of one who follows the arc.
    pub is_left: bool,
}

impl Drawing {
    pub fn new(graph: &Graph, states: Vec<Circle>) -> Drawing {
        let mut page = Page::new(&states);
        let starts = (0..states.len()).filter(|&state| graph.states[state].is_start);
        let mut lines: Vec<Line<'_>> =
            graph.arcs.iter().map(|arc| Line::of_arc(graph, arc, &states)).collect();
        lines.extend(starts.map(|state| Line::of_start(state, states[state])));
        // Short arcs have the least choice, and loops the most.
        let mut order: Vec<usize> = (0..lines.len()).collect();
        let turn = |line: &Line<'_>| (line.looped.is_some(), line.choices[0].0.length() as u64);
        order.sort_by_key(|&line| turn(&lines[line]));

        // In the second round each arc chooses again, now that it sees all the others.
        let mut chosen: Vec<Option<(Curve, f64)>> = vec![None; lines.len()];
        for &line in order.iter().chain(&order) {
            if let Some((old, _)) = chosen[line] {
                page.ink(old, &lines[line], -1);
            }
            chosen[line] = page.cheapest(&lines[line]);
            chosen[line].iter().for_each(|&(new, _)| page.ink(new, &lines[line], 1));
        }
        let (curves, costs): (Vec<Curve>, Vec<f64>) = chosen.into_iter().flatten().unzip();
        let blocked = curves.iter().zip(&lines).filter(|(curve, line)| page.blocks(**curve, line));
        let mut faults = blocked.count();
        let mut cost: f64 = costs.iter().sum();

        curves.iter().for_each(|&curve| page.taken.push(arrowhead_bounds(curve)));
        let mut labels: Vec<Option<Spot>> = vec![None; graph.arcs.len()];
        for &arc in order.iter().filter(|&&line| line < graph.arcs.len()) {
            let spot = page.label(curves[arc], graph.arcs[arc].label.size, &states);
            labels[arc] = spot.map(|(spot, _)| spot);
            faults += usize::from(spot.is_none());
            cost += spot.map_or(PER_FAULT / 20.0, |(_, cost)| cost);
        }
        Drawing { states, curves, labels: labels.into_iter().flatten().collect(), faults, cost }
    }

    pub fn bounds(&self) -> Rect {
        let points = self.curves.iter().flat_map(|curve| curve.points(2.0 * CELL));
        let all = (points.map(|point| Rect::around(point, Point::default())))
            .chain(self.states.iter().map(|state| state.bounds()))
            .chain(self.labels.iter().map(|spot| spot.rect));
        all.reduce(Rect::union).unwrap_or(Rect::around(Point::default(), Point::default()))
    }
}

fn arrowhead_bounds(curve: Curve) -> Rect {
    Rect::around(curve.to - Point::toward(curve.heading(1.0)) * 5.0, Point::new(10.0, 10.0))
}

/// The ways to draw one arrow, each with what it costs on an empty page.
struct Line<'a> {
    ends: [usize; 2],
    choices: Vec<(Curve, f64)>,
    /// The arc, if it is a loop. Its label has little choice, so room is kept for it.
    looped: Option<&'a Arc>,
    /// Whether it is at a state that very many arcs leave.
    is_in_fan: bool,
}

impl<'a> Line<'a> {
    fn of_arc(graph: &Graph, arc: &'a Arc, states: &[Circle]) -> Line<'a> {
        let (ends, from, to) = ([arc.from, arc.to], states[arc.from], states[arc.to]);
        if arc.from == arc.to {
            // Loops point away from the middle of the picture.
            let middle = states.iter().map(|s| s.centre.y).sum::<f64>() / states.len() as f64;
            let flip = if from.centre.y > middle + 1.0 { -1.0 } else { 1.0 };
            let choices = ranked(&LOOP_SIDES, |side| Curve::looping(from, flip * side));
            return Line { ends, choices, looped: Some(arc), is_in_fan: false };
        }
        let is_two_way = graph.arcs.iter().any(|back| [back.to, back.from] == ends);
        let slight = ((to.centre - from.centre).length() > LONG).then_some(&SLIGHT_BENDS);
        let bends = BENDS.iter().skip(usize::from(is_two_way)).chain(slight.into_iter().flatten());
        let bends = bends.flat_map(|&bend| [bend, -bend]);
        let choices = bends.skip(usize::from(!is_two_way)).map(|degrees| {
            let curve = Curve::between(from, to, degrees.to_radians());
            // Forward arcs go above and backward arcs below, other things being equal.
            let habit = if degrees < 0.0 { 1.0 } else { 0.0 };
            (curve, curve.length() + PER_RADIAN * curve.bend.abs() + habit)
        });
        let is_in_fan =
            ends.iter().any(|&end| graph.arcs.iter().filter(|a| a.from == end).count() > FAN);
        Line { ends, choices: choices.collect(), looped: None, is_in_fan }
    }

    /// The cells that other arcs should leave to the label, if this is a loop drawn as `curve`.
    fn reserved(&self, curve: Curve) -> impl Iterator<Item = Cell> + use<> {
        let label = self.looped.map(|arc| beside(curve, 0.5, 1.0, arc.label.size).grown(CELL));
        label.into_iter().flat_map(cells_of)
    }

    fn of_start(state: usize, circle: Circle) -> Line<'a> {
        let arrow = |side: f64| {
            let to = circle.rim(side);
            Curve { from: to + Point::toward(side) * START_ARROW, to, bend: 0.0 }
        };
        Line {
            ends: [state; 2],
            choices: ranked(&START_SIDES, arrow),
            looped: None,
            is_in_fan: false,
        }
    }
}

fn ranked(sides: &[f64], curve: impl Fn(f64) -> Curve) -> Vec<(Curve, f64)> {
    let choice =
        |(rank, side): (usize, &f64)| (curve(side.to_radians()), PER_SECOND_CHOICE * rank as f64);
    sides.iter().enumerate().map(choice).collect()
}

type Cell = (i32, i32);

fn cell_of(point: Point) -> Cell {
    ((point.x / CELL).floor() as i32, (point.y / CELL).floor() as i32)
}

fn cells_of(rect: Rect) -> impl Iterator<Item = Cell> {
    let ((left, top), (right, bottom)) = (cell_of(rect.min), cell_of(rect.max));
    (left..=right).flat_map(move |x| (top..=bottom).map(move |y| (x, y)))
}

/// What lies in one cell.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// How many points of arcs are in it.
    ink: i32,
    /// How many are in it or in a neighbouring cell, and how many loops keep it for their labels.
    ink_nearby: i32,
    state: Option<u32>,
}

struct Page {
    marks: FxHashMap<Cell, Mark>,
    /// The labels and arrowheads.
    taken: Vec<Rect>,
}

impl Page {
    fn new(states: &[Circle]) -> Page {
        let mut marks: FxHashMap<Cell, Mark> = FxHashMap::default();
        for (state, circle) in (0..).zip(states) {
            let halo = Circle { radius: circle.radius + CLEARANCE, ..*circle };
            for (x, y) in cells_of(halo.bounds()) {
                let middle = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) * CELL;
                if (middle - halo.centre).length() < halo.radius {
                    marks.entry((x, y)).or_default().state = Some(state);
                }
            }
        }
        Page { marks, taken: Vec::new() }
    }

    fn mark(&self, cell: Cell) -> Mark {
        self.marks.get(&cell).copied().unwrap_or_default()
    }

    /// Draws a curve when `amount` is 1, and rubs it out when it is -1.
    fn ink(&mut self, curve: Curve, line: &Line<'_>, amount: i32) {
        for cell in line.reserved(curve) {
            self.marks.entry(cell).or_default().ink_nearby += amount;
        }
        for point in curve.points(CELL) {
            self.marks.entry(cell_of(point)).or_default().ink += amount;
            for cell in cells_of(Rect::around(point, Point::default()).grown(CELL)) {
                self.marks.entry(cell).or_default().ink_nearby += amount;
            }
        }
    }

    fn inked_cells(&self, rect: Rect) -> usize {
        cells_of(rect).filter(|&cell| self.mark(cell).ink > 0).count()
    }

    fn is_foreign(mark: Mark, line: &Line<'_>) -> bool {
        mark.state.is_some_and(|state| !line.ends.contains(&(state as usize)))
    }

    /// Whether `curve` passes through a state that is not one of its ends.
    fn blocks(&self, curve: Curve, line: &Line<'_>) -> bool {
        curve.points(CELL).any(|point| Page::is_foreign(self.mark(cell_of(point)), line))
    }

    fn cheapest(&self, line: &Line<'_>) -> Option<(Curve, f64)> {
        // A loop is so small that an arc across it makes both hard to read.
        let per_crowded_point = PER_CROWDED_POINT * if line.looped.is_some() { 4.0 } else { 1.0 };
        let mut best: Option<(Curve, f64)> = None;
        for &(curve, mut cost) in &line.choices {
            // Straight arcs that fan out from a state run close at first, and are still clear.
            let is_ray = line.is_in_fan && curve.bend.abs() < 0.1;
            let per_crowded_point = per_crowded_point * if is_ray { 0.15 } else { 1.0 };
            let to_beat = best.map_or(f64::INFINITY, |(_, cost)| cost);
            let is_used = |mark: Mark| mark.ink > 0 || Page::is_foreign(mark, line);
            let used = line.reserved(curve).filter(|&cell| is_used(self.mark(cell)));
            cost += PER_CROWDED_POINT / 2.0 * used.count() as f64;
            let mut is_blocked = false;
            for point in curve.points(CELL) {
                if cost >= to_beat {
                    break;
                }
                let mark = self.mark(cell_of(point));
                if Page::is_foreign(mark, line) && !std::mem::replace(&mut is_blocked, true) {
                    cost += PER_FAULT;
                }
                cost += if mark.ink_nearby > 0 { per_crowded_point } else { 0.0 };
            }
            if cost < to_beat {
                best = Some((curve, cost));
            }
        }
        best
    }

    /// Takes the best free spot for a label of `size` beside `curve`, and returns it and its cost.
    fn label(&mut self, curve: Curve, size: Point, states: &[Circle]) -> Option<(Spot, f64)> {
        // The usual side is the outside of a bend, or above a straight line.
        let usual = match curve.radius() {
            Some(radius) => radius.signum(),
            None => (curve.heading(0.5) + 1e-6).cos().signum(),
        };
        let steps = (curve.length() / 24.0).clamp(8.0, 40.0) as i32;
        let mut best: Option<(Spot, f64)> = None;
        for step in (0..steps).flat_map(|step| [step, -step]).skip(1) {
            let shift = 0.45 * f64::from(step) / f64::from(steps);
            for (side, side_cost) in [(usual, 0.0), (-usual, PER_SECOND_CHOICE)] {
                let (rect, cost) = (beside(curve, 0.5 + shift, side, size), side_cost);
                let cost = cost + (60.0 + 100.0 * curve.bend.abs()) * shift.abs();
                let to_beat = best.map_or(f64::INFINITY, |(_, cost)| cost);
                if cost >= to_beat
                    || self.inked_cells(rect) > 0
                    || self.taken.iter().any(|other| other.overlaps(rect.grown(2.0)))
                    || states.iter().any(|state| state.touches(rect.grown(3.0)))
                {
                    continue;
                }
                // Close to another arc, label or state, it could be taken for part of that one.
                let near = rect.grown(14.0);
                let own = curve.points(CELL).map(|point| Rect::around(point, Point::default()));
                let own = own.filter(|&point| near.grown(CELL / 2.0).overlaps(point)).count();
                let doubt = self.inked_cells(near).saturating_sub(own)
                    + 6 * self.taken.iter().filter(|other| other.overlaps(near)).count()
                    + 3 * states.iter().filter(|state| state.touches(near)).count();
                let cost = cost + 5.0 * doubt as f64;
                if cost < to_beat {
                    best = Some((Spot { rect, along: 0.5 + shift, is_left: side > 0.0 }, cost));
                }
            }
        }
        self.taken.extend(best.map(|(spot, _)| spot.rect));
        best
    }
}

/// A box of `size` just clear of `curve` at `t`: on its left when `side` is 1, its right when -1.
fn beside(curve: Curve, t: f64, side: f64, size: Point) -> Rect {
    let out = Point::toward(curve.heading(t) + side * FRAC_PI_2);
    let half = size * 0.5 + Point::new(CELL, CELL);
    // Beside a slope, the box turns its corner to the point; beside a level line, its middle.
    let lean = |part: f64| (3.0 * part).clamp(-1.0, 1.0);
    let offset = Point::new(lean(out.x) * half.x, lean(out.y) * half.y);
    let short_by =
        out.x.abs() * (half.x - offset.x.abs()) + out.y.abs() * (half.y - offset.y.abs());
    Rect::around(curve.at(t) + offset + out * (short_by + 0.5), size)
}
