"""The model of examples/jobshop on OR-Tools CP-SAT. Needs `pip install ortools`."""

import argparse
import time
from pathlib import Path

import settings
from ortools.sat.python import cp_model

# The best setting found for one worker. Several run CP-SAT's own portfolio.
BEST_ALONE = "no_lp"

# Its steps in order, each a machine and a duration.
Job = list[tuple[int, int]]


def read(path: Path) -> tuple[list[Job], int]:
    """The jobs and the number of machines, from one instance in the usual layout."""
    lines = (line.partition("#")[0].split() for line in path.read_text().splitlines())
    (count, machines), *rows = ([int(word) for word in words] for words in lines if words)
    if len(rows) != count or any(len(row) != 2 * machines for row in rows):
        raise ValueError(f"expected {count} lines of {machines} pairs of machine and duration")
    return [list(zip(row[::2], row[1::2])) for row in rows], machines


def schedule(jobs: list[Job], machines: int) -> cp_model.CpModel:
    lengths = [sum(duration for _, duration in job) for job in jobs]
    loads = [sum(duration for job in jobs for on, duration in job if on == machine) for machine in range(machines)]
    horizon = sum(lengths)

    model = cp_model.CpModel()
    starts = [[model.new_int_var(0, horizon, "") for _ in job] for job in jobs]
    makespan = model.new_int_var(max(lengths + loads), horizon, "")
    on_machine: list[list[cp_model.IntervalVar]] = [[] for _ in range(machines)]
    for job, own in zip(jobs, starts):
        for (machine, duration), start, following in zip(job, own, [*own[1:], makespan]):
            model.add(start + duration <= following)
            # In cp a step of no duration needs no machine, and in CP-SAT it would.
            if duration > 0:
                on_machine[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
    for steps in on_machine:
        model.add_no_overlap(steps)
    model.minimize(makespan)
    return model


class FirstSolution(cp_model.CpSolverSolutionCallback):
    at: float | None = None

    def on_solution_callback(self) -> None:
        self.at = self.at or time.perf_counter()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("seconds", type=float, nargs="?", default=60)
    parser.add_argument("workers", type=int, nargs="?", default=1)
    settings.add_option(parser, f"{BEST_ALONE} for one worker, and default for more")
    arguments = parser.parse_args()
    try:
        jobs, machines = read(arguments.file)
    except (OSError, ValueError) as error:
        parser.error(f"{arguments.file}: {error}")

    setting = arguments.setting or settings.names(BEST_ALONE if arguments.workers == 1 else "default")
    solver, first = settings.solver(setting, arguments.seconds, arguments.workers), FirstSolution()
    model = schedule(jobs, machines)
    started = time.perf_counter()
    status = solver.status_name(solver.solve(model, first)).lower()
    elapsed = time.perf_counter() - started
    if first.at is None:
        print(f"no schedule in {elapsed:.2f} s")
    else:
        found = f"{status} makespan {solver.objective_value:.0f}, bound {solver.best_objective_bound:.0f}"
        print(f"{found}, in {elapsed:.2f} s, first schedule at {first.at - started:.2f} s")


if __name__ == "__main__":
    main()
