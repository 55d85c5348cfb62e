//! Figures, and how they are written.

pub mod chart;
mod machine;
mod page;

pub use machine::preamble;
pub use page::Page;

use crate::race::Results;

/// The cell of a rival that has no part in a workload.
const NOTHING: &str = "–";

/// There has to be at least one value.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Of the values that are there.
pub fn geometric_mean(values: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let logarithms: Vec<f64> = values.into_iter().flatten().map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

/// About three digits.
pub fn figure(value: f64) -> String {
    let bounds = [100.0, 10.0, 0.1, 0.001, 0.0001];
    let decimals = bounds.iter().filter(|&&bound| value < bound && value > 0.0).count();
    format!("{value:.decimals$}")
}

pub fn times(ratio: Option<f64>) -> String {
    ratio.map_or(NOTHING.into(), |ratio| figure(ratio) + "×")
}

pub fn percent(ratio: Option<f64>) -> String {
    ratio.map_or(NOTHING.into(), |ratio| format!("{:.0}%", ratio * 100.0))
}

pub fn milliseconds(seconds: f64) -> String {
    figure(seconds * 1e3)
}

pub fn mebibytes(bytes: f64) -> String {
    format!("{:.1}", bytes / f64::from(1 << 20))
}

/// A rival's GB/s.
pub fn speed(results: &Results, name: &str) -> String {
    match results.get(name) {
        Some(timing) if timing.is_projected => format!("≈{}", figure(timing.speed)),
        Some(timing) => figure(timing.speed),
        None if results.excuse(name).is_some() => "cannot".into(),
        None => NOTHING.into(),
    }
}

/// A target, and whether it is met.
pub fn target(target: &str, is_met: bool) -> String {
    if is_met { format!("{target} met") } else { format!("**{target} missed**") }
}

/// A lower bound on a ratio, and whether it is met.
pub fn floor(ratio: Option<f64>, floor: f64) -> String {
    ratio.map_or(NOTHING.into(), |ratio| target(&format!("{floor}×"), ratio >= floor))
}
