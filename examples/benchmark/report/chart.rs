//! The bar chart of the everyday jobs. It brings its own background, so it reads on a dark page too.

use super::{figure, machine};

const WIDTH: f64 = 780.0;
const LEFT: f64 = 236.0;
/// It leaves room for the label behind the longest bar.
const PLOT_WIDTH: f64 = 420.0;
const TOP: f64 = 66.0;
const BAR: f64 = 15.0;
const GAP: f64 = 13.0;
const INK: &str = "#1f2328";
const FAINT_INK: &str = "#59636e";
const OURS: &str = "#0b57b0";
const OTHER: &str = "#9aa4af";

/// The speeds on one job, in GB/s.
pub struct Group {
    pub label: &'static str,
    pub ours: f64,
    pub others: Vec<(String, f64)>,
}

impl Group {
    /// Ours, and then the others from the fastest down.
    fn bars(&self) -> Vec<(&str, f64)> {
        let mut others =
            Vec::from_iter(self.others.iter().map(|(name, speed)| (&name[..], *speed)));
        others.sort_by(|a, b| b.1.total_cmp(&a.1));
        [vec![("dual-dfa", self.ours)], others].concat()
    }
}

pub fn draw(groups: &[Group], mib: u64) -> String {
    let fastest = groups.iter().flat_map(Group::bars).map(|bar| bar.1).fold(0.0, f64::max);
    let (mut body, mut top): (Vec<String>, f64) = (Vec::new(), TOP);
    for group in groups {
        body.push(rectangle(16.0, top - GAP / 2.0 - 1.0, WIDTH - 32.0, 1.0, "#e4e8ec"));
        body.push(text(16.0, top + BAR - 4.0, 13, INK, group.label));
        for (index, (name, speed)) in group.bars().into_iter().enumerate() {
            let (colour, ink) = if index == 0 { (OURS, OURS) } else { (OTHER, FAINT_INK) };
            let width = (speed / fastest * PLOT_WIDTH).max(1.0);
            body.push(rectangle(LEFT, top, width, BAR - 2.0, colour));
            let label = format!("{} {name}", figure(speed));
            body.push(text(LEFT + width + 6.0, top + BAR - 4.0, 12, ink, &label));
            top += BAR;
        }
        top += GAP;
    }

    let title = format!("Checking a file of {mib} MiB, in GB/s of text (more is better)");
    let subtitle = format!("{}. The file is in the page cache.", machine::processor());
    let opening = [
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{top}" viewBox="0 0 {WIDTH} {top}" font-family="Helvetica, Arial, sans-serif" role="img">"#
        ),
        format!("<title>{title}</title>"),
        format!(r##"<rect width="{WIDTH}" height="{top}" rx="8" fill="#ffffff"/>"##),
        text(16.0, 26.0, 16, INK, &title),
        text(16.0, 45.0, 12, FAINT_INK, &subtitle),
    ];
    [&opening[..], &body].concat().join("\n") + "\n</svg>\n"
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}"/>"#
    )
}

fn text(x: f64, y: f64, size: u32, colour: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}">{words}</text>"#)
}
