//! Writes reports, and has `check.py` try them in Chromium.

use std::process::Command;

use cp::Origin;
use cp::observe::{Gantt, Report};
use cp::prelude::*;

use crate::folder;
use crate::models::{MARKUP, golomb, pigeons, queens};

#[test]
#[ignore = "needs Chromium and Python"]
fn the_pages_work_in_chromium() -> Result<(), cp::Error> {
    let folder = folder("pages");
    let page = |name: &str| Report::new(folder.join(name).with_extension("html"));

    queens(6)?.solver().learning(false).report(page("satisfiable"))?.solutions().count();
    let _ = golomb(8)?.solver().threads(2).report(page("optimising"))?.solve();
    // Presolve would refute the pigeons with no search.
    let plain = |holes, label| pigeons(holes, label).map(|loft| loft.solver().learning(false).presolve(false));
    let _ = plain(3, MARKUP)?.report(page("infeasible").title(MARKUP))?.solve();
    let _ = plain(11, "apart")?.node_limit(100_000).report(page("capped"))?.solve();
    let _ = Problem::new(Model::new())?.solver().report(page("empty"))?.solve();

    let curve = model! { var x, y: real(-2.0..=2.0); x * x + y * y == 1.0; maximize x + 2.0 * y; }?;
    let _ = curve.solver().report(page("reals"))?.solve();

    let mut model = Model::new();
    let [x, unused] = [0..=9, 0..=1].map(|domain| model.int_var(domain));
    model.name(x, MARKUP);
    model.name(unused, format!("{MARKUP}[0]"));
    model.post_at(Origin::new(MARKUP, MARKUP, 1), x.ne(5));
    let chart = |_: &cp::Solution| Gantt::new().bar(MARKUP, MARKUP, 0..5).bar("other", "none long", 3..3);
    let _ = Problem::new(model)?.solver().presolve(false).report(page("names"))?.gantt(chart).solve();

    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/observing/browser/check.py");
    let status = Command::new("python3").arg("-B").arg(script).arg(folder).arg(MARKUP).status();
    assert!(status.expect("python3 is installed").success());
    Ok(())
}
