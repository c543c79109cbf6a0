"""Uses the reports in a folder as a reader would: check.py FOLDER MARKUP. With CP_SCREENSHOTS set, it saves pictures."""

import os
import sys
from pathlib import Path

from chromium import Chromium

FOLDER, MARKUP = Path(sys.argv[1]), sys.argv[2]
ALWAYS = ["subsolvers", "lines", "tree"]
SECTIONS = {
    "satisfiable": [*ALWAYS, "solution"],
    "optimising": ["timeline", *ALWAYS, "solution"],
    "infeasible": ["conflict", *ALWAYS],
    "capped": ALWAYS,
    "empty": ["subsolvers", "tree", "solution"],
    "reals": ["timeline", *ALWAYS, "solution"],
    "names": ["warnings", "gantt", *ALWAYS, "solution"],
}


def each_page_has_its_sections_and_fits_the_window(tab):
    for name, sections in SECTIONS.items():
        for width, scheme in [(1280, "light"), (380, "dark")]:
            tab.open(FOLDER / f"{name}.html", width, scheme)
            shown = tab.evaluate("[...document.querySelectorAll('section:not([hidden])')].map(section => section.id)")
            assert shown == sections, (name, shown)
            assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), (name, width)
            assert not any(word in tab.text("main") for word in ["undefined", "NaN", "null"]), name
            if "CP_SCREENSHOTS" in os.environ:
                tab.screenshot(FOLDER / f"{name}-{scheme}.png")


def a_click_on_a_node_shows_its_decision_and_why_it_failed(tab):
    tab.open(FOLDER / "infeasible.html")
    assert "Why it failed" not in tab.text("#details")
    failed = ".node.failed:not(.folded)"
    tab.click(failed)
    assert tab.text("#details > code") == tab.text(f"{failed}.selected title")
    assert tab.text("#details > code").startswith("hole[")
    assert "Why it failed" in tab.text("#details")
    assert tab.text("#details .citation code") == "hole[a] != hole[b]"
    tab.click("#details a")
    assert "hole[a] != hole[b]" in tab.text("#lines tr:target")


def markup_stays_text(tab):
    tab.open(FOLDER / "infeasible.html")
    tab.click(".node.failed:not(.folded)")
    for selector in ["title", "h1", "#conflict .label", "#lines .label", "#details .label"]:
        assert tab.text(selector) == MARKUP, selector
    assert (tab.count("b, img"), tab.count("script")) == (0, 2)
    tab.open(FOLDER / "names.html")
    for selector in ["#warnings", "#gantt title", "#lines .file", "#lines code", "#tree-canvas", "#solution th"]:
        assert MARKUP in tab.text(selector), selector
    assert (tab.count("b, img"), tab.count("script")) == (0, 2)


def the_tree_folds_zooms_and_moves(tab):
    tab.open(FOLDER / "satisfiable.html")
    unfolded = tab.count(".node")
    tab.click(".node", times=2)
    assert tab.count(".node") == tab.count(".node.folded.solved") == 1
    tab.click("#fold")
    assert tab.count(".node") == unfolded > 10

    span = lambda: tab.on(".edges", "edges => edges.getBBox().width")
    fitted = span()
    tab.click("#zoom-in")
    assert span() > 1.2 * fitted
    tab.click("#fit")
    assert span() == fitted

    x, y = tab.middle(".node")
    for kind, offset in [("mousePressed", 0), ("mouseMoved", 40), ("mouseReleased", 40)]:
        tab.mouse(kind, x + offset, y, buttons=1)
    assert round(tab.middle(".node")[0] - x) == 40

    tab.press("ArrowDown")
    assert tab.text("#details h3") == "Decision"
    tab.click("#next-solution")
    assert tab.count(".node.solved.selected") == 1 and "A solution." in tab.text("#details")


def the_lines_are_shaded_by_the_chosen_cost(tab):
    tab.open(FOLDER / "infeasible.html")
    tab.on("#measure", "menu => { menu.value = 'conflicts'; menu.dispatchEvent(new Event('change', { bubbles: true })) }")
    is_clear = "row => getComputedStyle(row).backgroundColor.endsWith(', 0)')"
    assert [tab.on(f"#line-{line}", is_clear) for line in (0, 1)] == [True, False]
    tab.click("#by-cost")
    assert tab.on("#lines tr[id]", "row => row.id") == "line-1"


def a_capped_recording_says_so(tab):
    for name, is_capped in [("capped", True), ("satisfiable", False)]:
        tab.open(FOLDER / f"{name}.html")
        assert tab.on("#cap", "notice => !notice.hidden && notice.textContent.includes('first 50,000 nodes')") == is_capped


def a_console_error_would_be_noticed(tab):
    tab.evaluate("console.error('on purpose')")
    assert tab.problems.pop()["method"] == "Runtime.consoleAPICalled"


with Chromium() as chromium:
    for check in [
        each_page_has_its_sections_and_fits_the_window,
        a_click_on_a_node_shows_its_decision_and_why_it_failed,
        markup_stays_text,
        the_tree_folds_zooms_and_moves,
        the_lines_are_shaded_by_the_chosen_cost,
        a_capped_recording_says_so,
        a_console_error_would_be_noticed,
    ]:
        check(chromium)
        assert not chromium.problems, chromium.problems
        print("ok:", check.__name__.replace("_", " "))
