//! Draws the phase transition as SVG: two panels over one axis of tightness.

use crate::random::Class;
use crate::transition::{Point, SAMPLES};

const LEFT: f64 = 64.0;
const PANEL_WIDTH: f64 = 550.0;
const PANEL_HEIGHT: f64 = 150.0;
const GRID_STEPS: u64 = 4;

struct Panel {
    title: &'static str,
    colour: &'static str,
    top: f64,
    /// The value between two lines of the grid.
    step: u64,
    value: fn(&Point) -> f64,
}

pub fn svg(class: Class, points: &[Point]) -> String {
    let peak = points.iter().map(|point| point.median_checks).max().unwrap_or(0);
    let share = Panel {
        title: "Satisfiable, %",
        colour: "#1f6fb5",
        top: 66.0,
        step: 100 / GRID_STEPS,
        value: |point| 100.0 * point.satisfiable_share,
    };
    let effort = Panel {
        title: "Median checks of forward checking",
        colour: "#c2501a",
        top: 276.0,
        step: round_up(peak.div_ceil(GRID_STEPS)),
        value: |point| point.median_checks as f64,
    };
    let Class { variables, values, density } = class;
    let title = format!("{variables} variables, {values} values, density {density}; {SAMPLES} problems a point");
    let critical = class.critical_tightness();

    let mut lines = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 480" font-family="sans-serif" font-size="13">"#
            .into(),
        format!("<title>The phase transition: {title}</title>"),
        r#"<rect width="640" height="480" fill="white"/>"#.into(),
        text(x_of(0.5), 22.0, "middle", &title),
        text(x_of(0.5), 468.0, "middle", &format!("tightness (dashed: one solution expected, at {critical:.2})")),
    ];
    lines.extend(share.draw(points, critical));
    lines.extend(effort.draw(points, critical));
    lines.push("</svg>\n".into());
    lines.join("\n")
}

impl Panel {
    fn y_of(&self, value: f64) -> f64 {
        self.top + PANEL_HEIGHT * (1.0 - value / (self.step * GRID_STEPS) as f64)
    }

    fn draw(&self, points: &[Point], critical: f64) -> Vec<String> {
        let mut lines = vec![text(LEFT, self.top - 12.0, "start", self.title)];
        for value in (0..=GRID_STEPS).map(|line| line * self.step) {
            let y = self.y_of(value as f64);
            lines.push(format!(r##"<path d="M{LEFT} {y:.1}h{PANEL_WIDTH}" stroke="#ddd"/>"##));
            lines.push(text(LEFT - 8.0, y + 4.0, "end", &value.to_string()));
        }
        for tightness in (0..=10).map(|tenths| f64::from(tenths) / 10.0) {
            lines.push(text(x_of(tightness), self.y_of(0.0) + 20.0, "middle", &format!("{tightness:.1}")));
        }
        let (x, top, colour) = (x_of(critical), self.top, self.colour);
        lines.push(format!(r#"<path d="M{x:.1} {top}v{PANEL_HEIGHT}" stroke="gray" stroke-dasharray="4"/>"#));

        let places = points.iter().map(|point| (x_of(point.tightness), self.y_of((self.value)(point))));
        let curve = places.clone().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
        lines.push(format!(r#"<polyline points="{curve}" fill="none" stroke="{colour}" stroke-width="2"/>"#));
        lines.extend(places.map(|(x, y)| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)));
        lines
    }
}

fn x_of(tightness: f64) -> f64 {
    LEFT + PANEL_WIDTH * tightness
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// The least positive number with one significant digit that is at least `value`.
fn round_up(value: u64) -> u64 {
    let value = value.max(1);
    value.next_multiple_of(10_u64.pow(value.ilog10()))
}
