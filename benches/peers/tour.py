"""The tours of benches/tour.rs on OR-Tools CP-SAT's circuit, with one worker. Needs `pip install ortools`.

Usage: tour.py [CITIES [SEEDS]]
"""

import math
import sys
import time

from ortools.sat.python import cp_model

cities, seeds = map(int, (sys.argv[1:] + ["50", "10"][len(sys.argv) - 1 :])[:2])
for seed in range(1, seeds + 1):
    state, coordinates = seed, []
    for _ in range(2 * cities):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        coordinates.append((state >> 33) % 1000)
    points = list(zip(coordinates[::2], coordinates[1::2]))

    model = cp_model.CpModel()
    arcs = [(a, b, model.new_bool_var("")) for a in range(cities) for b in range(cities) if a != b]
    model.add_circuit(arcs)
    model.minimize(sum(round(math.dist(points[a], points[b])) * taken for a, b, taken in arcs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 60
    solver.parameters.num_workers = 1
    started = time.perf_counter()
    status = solver.status_name(solver.solve(model)).lower()
    print(f"seed {seed}: {status} {solver.objective_value:.0f} in {time.perf_counter() - started:.3f} s")
