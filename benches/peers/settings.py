"""Named settings of CP-SAT's search, for the scripts beside this one."""

import argparse

from ortools.sat.python import cp_model

# The parameters of each, in CP-SAT's own text format.
SETTINGS: dict[str, str] = {
    "default": "",
    "interleave": "interleave_search: true",
    "max_lp": "linearization_level: 2",
    "no_lp": "linearization_level: 0",
    "quick_restart": "search_branching: PORTFOLIO_WITH_QUICK_RESTART_SEARCH",
    "pseudo_costs": "search_branching: PSEUDO_COST_SEARCH",
    "core": "optimize_with_core: true",
    "precedences": "use_dynamic_precedence_in_disjunctive: true",
    "strong_disjunctive": "use_strong_propagation_in_disjunctive: true",
}


def names(text: str) -> list[str]:
    """The settings in a list with commas."""
    for name in text.split(","):
        if name not in SETTINGS:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(SETTINGS)}")
    return text.split(",")


def add_option(parser: argparse.ArgumentParser, default: str) -> None:
    """Adds `--setting`, with a description of its `default`."""
    described = f"one or more of {', '.join(SETTINGS)}; without it, {default}"
    parser.add_argument("--setting", type=names, metavar="A,B", help=described)


def solver(setting: list[str], seconds: float, workers: int) -> cp_model.CpSolver:
    made = cp_model.CpSolver()
    for name in setting:
        if not made.parameters.merge_text_format(SETTINGS[name]):
            raise SystemExit(f"this version of CP-SAT does not take {SETTINGS[name]!r}")
    made.parameters.max_time_in_seconds = seconds
    made.parameters.num_workers = workers
    return made
