//! A cactus plot in SVG: how many instances each solver finishes, if each may take a given time.

use std::fmt::Write;

const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#555555"];
/// The plot's left, top, right and bottom.
const FRAME: [f64; 4] = [50.0, 15.0, 620.0, 320.0];
const SHORTEST: f64 = 0.01;

/// `series` has each solver's name, and its seconds on those of the `instances` that it finished within `limit`.
pub fn plot(series: &[(&str, Vec<f64>)], instances: usize, limit: f64) -> String {
    let ([left, top, right, bottom], longest) = (FRAME, limit.max(10.0 * SHORTEST));
    let x = |seconds: f64| left + (right - left) * (seconds.max(SHORTEST) / SHORTEST).ln() / (longest / SHORTEST).ln();
    let y = |count: usize| bottom - (bottom - top) * count as f64 / instances.max(1) as f64;
    let text = |x: f64, y: f64, style: &str, words: &str| {
        format!(r#"<text x="{x:.0}" y="{y:.0}" {style}>{}</text>"#, words.replace('&', "&amp;").replace('<', "&lt;"))
    };
    let mut parts = vec![r#"<rect width="640" height="365" fill="white"/>"#.to_owned()];
    for seconds in (-2..7).map(|power| 10_f64.powi(power)).take_while(|seconds| *seconds <= longest) {
        parts.push(format!(r##"<path d="M{:.0} {top}V{bottom}" stroke="#ddd"/>"##, x(seconds)));
        parts.push(text(x(seconds), bottom + 17.0, r#"text-anchor="middle""#, &seconds.to_string()));
    }
    for count in (0..=instances).step_by(instances.div_ceil(4).max(1)) {
        parts.push(format!(r##"<path d="M{left} {:.0}H{right}" stroke="#ddd"/>"##, y(count)));
        parts.push(text(left - 8.0, y(count) + 4.0, r#"text-anchor="end""#, &count.to_string()));
    }
    let caption = "instances finished, by seconds for each";
    parts.push(text(f64::midpoint(left, right), bottom + 37.0, r#"text-anchor="middle""#, caption));
    for (place, ((name, times), colour)) in series.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let (mut times, mut steps) = (times.clone(), format!("M{left} {bottom}"));
        times.sort_by(f64::total_cmp);
        for (count, seconds) in (1..).zip(times) {
            _ = write!(steps, "H{:.1}V{:.1}", x(seconds), y(count));
        }
        parts.push(format!(r#"<path d="{steps}H{right}" fill="none" stroke="{colour}" stroke-width="2"/>"#));
        parts.push(text(left + 12.0, top + 18.0 * (place + 1) as f64, &format!(r#"fill="{colour}""#), name));
    }
    let start =
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 365" font-family="sans-serif" font-size="13">"#;
    format!("{start}\n{}\n</svg>\n", parts.join("\n"))
}

#[test]
fn it_steps_up_at_each_time_and_a_name_stays_text() {
    let svg = plot(&[("<a&b>", vec![1.0, 0.1])], 2, 10.0);
    assert!(svg.contains(r#"d="M50 320H240.0V167.5H430.0V15.0H620""#), "{svg}");
    assert!(svg.contains(">&lt;a&amp;b></text>"));
}
