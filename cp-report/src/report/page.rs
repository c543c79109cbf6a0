//! Joins the page's files and its data into one.

use super::json::Json;

const HTML: &str = include_str!("../../page/page.html");
const STYLE: &str = include_str!("../../page/page.css");
/// Each uses only those before it.
const SCRIPTS: [&str; 12] = [
    include_str!("../../page/common.js"),
    include_str!("../../page/summary.js"),
    include_str!("../../page/conflict.js"),
    include_str!("../../page/timeline.js"),
    include_str!("../../page/subsolvers.js"),
    include_str!("../../page/gantt.js"),
    include_str!("../../page/lines.js"),
    include_str!("../../page/solution.js"),
    include_str!("../../page/tree-model.js"),
    include_str!("../../page/tree-details.js"),
    include_str!("../../page/tree-view.js"),
    include_str!("../../page/main.js"),
];

pub fn with(data: &Json) -> String {
    // The data goes in last, so that no text of the user's is taken for a slot.
    HTML.replacen("/* STYLE */", STYLE, 1).replacen("/* SCRIPT */", &SCRIPTS.join("\n"), 1).replacen(
        "/* DATA */",
        data.as_str(),
        1,
    )
}
