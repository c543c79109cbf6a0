"""A job shop on OR-Tools CP-SAT, with one no-overlap for each machine. Needs `pip install ortools`.

Usage: jobshop.py FILE [SECONDS [WORKERS]]
"""

import sys
import time

from ortools.sat.python import cp_model

path, seconds, workers = (sys.argv[1:] + ["60", "1"][len(sys.argv) - 2 :])[:3]
with open(path) as file:
    rows = [[int(word) for word in line.split()] for line in file if line.strip() and not line.startswith("#")]
jobs = [list(zip(row[::2], row[1::2])) for row in rows[1:]]
horizon = sum(duration for job in jobs for _, duration in job)

model = cp_model.CpModel()
makespan = model.new_int_var(0, horizon, "")
machines = [[] for _ in range(rows[0][1])]
for job in jobs:
    end = 0
    for machine, duration in job:
        start = model.new_int_var(0, horizon, "")
        machines[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
        model.add(end <= start)
        end = start + duration
    model.add(end <= makespan)
for steps in machines:
    model.add_no_overlap(steps)
model.minimize(makespan)


class FirstSolution(cp_model.CpSolverSolutionCallback):
    at = None

    def on_solution_callback(self):
        self.at = self.at or time.perf_counter() - started


solver, first = cp_model.CpSolver(), FirstSolution()
solver.parameters.max_time_in_seconds = float(seconds)
solver.parameters.num_workers = int(workers)
started = time.perf_counter()
status = solver.status_name(solver.solve(model, first)).lower()
elapsed = time.perf_counter() - started
if first.at is None:
    print(f"no schedule in {elapsed:.2f} s")
else:
    print(f"{status} makespan {solver.objective_value:.0f} in {elapsed:.2f} s, first schedule at {first.at:.2f} s")
