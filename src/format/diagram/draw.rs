//! Choosing among drawings.
//!
//! A few arrangements of the states are drawn in full, and the tidiest wins. If an arc runs through
//! a state or a label finds no room, the states move further apart and it is drawn again. So a
//! picture never has a label on top of anything.

use super::crossings;
use super::geometry::{Circle, Point};
use super::graph::{Graph, State, refusal};
use super::place;
use super::route::Drawing;
use crate::Result;

const MIN_RADIUS: f64 = 22.0;
/// Up to this radius, all the states of an automaton are drawn the same size.
const MAX_SHARED_RADIUS: f64 = 46.0;
/// How much further apart the states stand at each attempt.
const SPREADS: [f64; 7] = [1.0, 1.2, 1.5, 2.0, 2.7, 3.6, 5.0];
/// An arrangement is not tried when its arcs are this many times as long as another's.
const MAX_SPRAWL: f64 = 2.5;
/// The length of all the arcs of all the attempts, in pixels. It bounds the time to a few seconds.
const MAX_INK: f64 = 5e6;

impl Graph {
    /// Each arrangement as circles at the least spread, with its handicap.
    fn layouts(&self) -> Vec<(Vec<Circle>, f64)> {
        let needed = |state: &State| (state.name.size.length() / 2.0 + 7.0).max(MIN_RADIUS);
        let needs = self.states.iter().map(needed);
        let shared = needs.clone().filter(|&r| r <= MAX_SHARED_RADIUS).fold(MIN_RADIUS, f64::max);
        let radii: Vec<f64> = needs.map(|radius| radius.max(shared)).collect();
        let diameter = 2.0 * radii.iter().copied().fold(MIN_RADIUS, f64::max);
        let links = self.arcs.iter().filter(|arc| arc.from != arc.to);
        let widest_label = links.map(|arc| arc.label.size.x).fold(30.0, f64::max);
        let unit = Point::new(diameter + widest_label + 42.0, diameter + 68.0);
        let circle = |(place, &radius): (&Point, &f64)| Circle {
            centre: Point::new(place.x * unit.x, place.y * unit.y),
            radius,
        };
        let layout = |(places, handicap): (Vec<Point>, f64)| {
            (places.iter().zip(&radii).map(circle).collect(), handicap)
        };
        place::arrangements(self).into_iter().map(layout).collect()
    }

    pub fn draw(&self) -> Result<Drawing> {
        let length = |states: &[Circle]| -> f64 {
            self.arcs
                .iter()
                .map(|arc| (states[arc.from].centre - states[arc.to].centre).length())
                .sum()
        };
        let mut layouts = self.layouts();
        let shortest = layouts.iter().map(|(states, _)| length(states)).fold(f64::MAX, f64::min);
        layouts.retain(|(states, _)| length(states) <= MAX_SPRAWL * shortest);

        let (mut best, mut ink_left): (Option<Drawing>, f64) = (None, MAX_INK);
        // A faultless drawing may still be cramped, so the next spread has its chance too.
        for spread in SPREADS {
            let was_found = best.is_some();
            for (states, handicap) in &layouts {
                let ink = spread * length(states);
                if ink > ink_left {
                    continue;
                }
                ink_left -= ink;
                let apart = |state: &Circle| Circle { centre: state.centre * spread, ..*state };
                let mut drawing = Drawing::new(self, states.iter().map(apart).collect());
                drawing.cost = drawing.cost * handicap + crossings::cost(&drawing.curves);
                if drawing.faults == 0 && best.as_ref().is_none_or(|best| drawing.cost < best.cost)
                {
                    best = Some(drawing);
                }
            }
            if was_found {
                break;
            }
        }
        best.ok_or_else(|| refusal("the automaton is too dense to draw with every label clear"))
    }
}
