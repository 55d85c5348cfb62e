//! Pictures of automata, as in a textbook: circles, straight lines and circular arcs.

mod channels;
mod crossings;
mod draw;
mod geometry;
mod graph;
mod place;
mod route;
mod svg;
mod text;
mod tikz;
mod untangle;

pub use graph::Panel;
pub use svg::svg;
pub use tikz::tikz;
