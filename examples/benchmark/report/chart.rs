//! The bar chart of the workloads. It brings its own background, so it reads on a dark page too.

use super::{figure, machine};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 76.0;
const PLOT_WIDTH: f64 = 600.0;
const TOP: f64 = 88.0;
const BAR: f64 = 11.0;
const GROUP: f64 = 4.0 * BAR + 12.0;
const INK: &str = "#1f2328";
const FAINT_INK: &str = "#59636e";
const SERIES: [(&str, &str); 4] = [
    ("dual-dfa, 2 threads", "#0b57b0"),
    ("dual-dfa, 1 thread", "#6db0f5"),
    ("best other peer", "#e08a1e"),
    ("dense DFA", "#8c959f"),
];

/// The speeds on one workload, in GB/s.
pub struct Group {
    pub name: String,
    /// In the order of the legend, each with a remark to follow its figure.
    pub bars: [Option<(f64, String)>; 4],
    pub reading: f64,
}

pub fn draw(groups: &[Group], mib: u64) -> String {
    let speeds = groups.iter().flat_map(|group| group.bars.iter().flatten().map(|bar| bar.0));
    let fastest = speeds.chain(groups.iter().map(|group| group.reading)).fold(1.0, f64::max);
    let step = [1.0, 2.0, 5.0, 10.0, 20.0].into_iter().find(|step| fastest / step <= 8.0);
    let step = step.unwrap_or(50.0);
    let ticks = (fastest / step).ceil();
    let x = |speed: f64| LEFT + speed / (ticks * step) * PLOT_WIDTH;
    let bottom = TOP + GROUP * groups.len() as f64;
    let height = bottom + 30.0;

    let title = format!("Checking a file of {mib} MiB, in GB/s (more is better)");
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" role="img">"#
        ),
        format!("<title>{title}</title>"),
        format!(r##"<rect width="{WIDTH}" height="{height}" rx="8" fill="#ffffff"/>"##),
        text(16.0, 26.0, 16, INK, "start", &title),
        text(16.0, 44.0, 11, FAINT_INK, "start", &subtitle()),
    ];
    for (index, (name, colour)) in SERIES.into_iter().enumerate() {
        let left = 16.0 + [0.0, 150.0, 290.0, 420.0][index];
        svg.extend([
            rectangle(left, 59.0, 12.0, 12.0, colour),
            text(left + 17.0, 69.0, 12, INK, "start", name),
        ]);
    }
    svg.push(rectangle(546.0, 57.0, 2.0, 16.0, INK));
    svg.push(text(554.0, 69.0, 12, INK, "start", "merely reading, 2 threads"));
    for speed in (0..=ticks as u32).map(|tick| f64::from(tick) * step) {
        svg.push(rectangle(x(speed) - 0.5, TOP - 4.0, 1.0, bottom - TOP, "#e4e8ec"));
        svg.push(text(x(speed), bottom + 12.0, 11, FAINT_INK, "middle", &speed.to_string()));
    }
    for (index, group) in groups.iter().enumerate() {
        let top = TOP + GROUP * index as f64;
        svg.push(text(LEFT - 8.0, top + 2.0 * BAR + 4.0, 13, INK, "end", &group.name));
        svg.push(rectangle(x(group.reading) - 1.0, top, 2.0, 4.0 * BAR, INK));
        for (row, (bar, (_, colour))) in group.bars.iter().zip(SERIES).enumerate() {
            let Some((speed, remark)) = bar else { continue };
            let (top, label) = (top + BAR * row as f64, format!("{} {remark}", figure(*speed)));
            svg.push(rectangle(LEFT, top, x(*speed) - LEFT, BAR - 1.0, colour));
            // A label steps over the mark for reading rather than lie under it.
            let (end, mark) = (x(*speed), x(group.reading));
            let is_in_the_way = (end..end + 6.0 * label.len() as f64).contains(&mark);
            let left = if is_in_the_way { mark } else { end } + 4.0;
            svg.push(text(left, top + BAR - 2.0, 10, INK, "start", label.trim_end()));
        }
    }
    svg.join("\n") + "\n</svg>\n"
}

fn subtitle() -> String {
    format!(
        "Whole process, file in the page cache; in brackets, the multiple of the dense DFA. {}.",
        machine::processor()
    )
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}"/>"#
    )
}

fn text(x: f64, y: f64, size: u32, colour: &str, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}" text-anchor="{anchor}">{words}</text>"#
    )
}
