//! Points, boxes and circular arcs. The unit is a pixel, and y grows downward.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }

    /// The unit vector at `angle` radians, anticlockwise from east.
    pub fn toward(angle: f64) -> Point {
        Point::new(angle.cos(), -angle.sin())
    }

    pub fn angle(self) -> f64 {
        (-self.y).atan2(self.x)
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The signed area that two vectors span.
    pub fn cross(self, other: Point) -> f64 {
        self.x * other.y - self.y * other.x
    }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Point;

    fn mul(self, factor: f64) -> Point {
        Point::new(self.x * factor, self.y * factor)
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn around(centre: Point, size: Point) -> Rect {
        Rect { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn grown(self, margin: f64) -> Rect {
        Rect::around(self.centre(), self.size() + Point::new(margin, margin) * 2.0)
    }

    pub fn union(self, other: Rect) -> Rect {
        Rect {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn overlaps(self, other: Rect) -> bool {
        (self.min.x < other.max.x && other.min.x < self.max.x)
            && (self.min.y < other.max.y && other.min.y < self.max.y)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub centre: Point,
    pub radius: f64,
}

impl Circle {
    pub fn rim(self, angle: f64) -> Point {
        self.centre + Point::toward(angle) * self.radius
    }

    pub fn bounds(self) -> Rect {
        Rect::around(self.centre, Point::default()).grown(self.radius)
    }

    pub fn touches(self, rect: Rect) -> bool {
        let Point { x, y } = self.centre;
        let nearest = Point::new(x.clamp(rect.min.x, rect.max.x), y.clamp(rect.min.y, rect.max.y));
        (nearest - self.centre).length() < self.radius
    }
}

/// Part of a circle, or a straight line.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub from: Point,
    pub to: Point,
    /// How far to the left of its chord it sets out, in radians; 0 for a straight line.
    pub bend: f64,
}

impl Curve {
    /// From rim to rim, leaving and arriving about square to them.
    pub fn between(from: Circle, to: Circle, bend: f64) -> Curve {
        let (there, back) = ((to.centre - from.centre).angle(), (from.centre - to.centre).angle());
        Curve { from: from.rim(there + bend), to: to.rim(back - bend), bend }
    }

    /// A loop on the side of `state` that faces `angle`.
    pub fn looping(state: Circle, angle: f64) -> Curve {
        let spread = (9.5 + state.radius / 20.0) / state.radius;
        Curve { from: state.rim(angle + spread), to: state.rim(angle - spread), bend: 2.42 }
    }

    /// Whether it is most of a circle, as only a loop is.
    pub fn is_loop(self) -> bool {
        self.bend > 2.0
    }

    /// The circle's radius, with the sign of the bend; `None` for a straight line.
    pub fn radius(self) -> Option<f64> {
        (self.bend != 0.0).then(|| (self.to - self.from).length() / (2.0 * self.bend.sin()))
    }

    pub fn length(self) -> f64 {
        self.radius().map_or((self.to - self.from).length(), |radius| 2.0 * radius * self.bend)
    }

    /// The direction of travel at the fraction `t` of the way.
    pub fn heading(self, t: f64) -> f64 {
        (self.to - self.from).angle() + self.bend * (1.0 - 2.0 * t)
    }

    /// The point at the fraction `t` of the way.
    pub fn at(self, t: f64) -> Point {
        let Some(radius) = self.radius() else { return self.from + (self.to - self.from) * t };
        self.from + Point::toward(self.heading(t / 2.0)) * (2.0 * radius * (self.bend * t).sin())
    }

    /// Points along it, both ends included, no more than `step` apart.
    pub fn points(self, step: f64) -> impl Iterator<Item = Point> {
        let steps = (self.length() / step).ceil().max(1.0);
        // Each chord is the one before it, turned a little.
        let turn = Point::toward(-2.0 * self.bend / steps);
        let first = (self.from, self.at(1.0 / steps) - self.from);
        let next = move |&(point, chord): &(Point, Point)| {
            let (x, y) = (chord.x * turn.x - chord.y * turn.y, chord.x * turn.y + chord.y * turn.x);
            Some((point + chord, Point::new(x, y)))
        };
        std::iter::successors(Some(first), next).map(|(point, _)| point).take(steps as usize + 1)
    }
}
