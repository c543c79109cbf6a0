"""The tours of benches/tour.rs on OR-Tools CP-SAT's circuit, with one worker. Needs `pip install ortools`."""

import argparse
import math
import time

import settings
from ortools.sat.python import cp_model

# The best setting found.
BEST = "max_lp"


def tour(cities: int, seed: int) -> cp_model.CpModel:
    state, coordinates = seed, []
    for _ in range(2 * cities):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        coordinates.append((state >> 33) % 1000)
    points = list(zip(coordinates[::2], coordinates[1::2]))

    model = cp_model.CpModel()
    arcs = [(a, b, model.new_bool_var("")) for a in range(cities) for b in range(cities) if a != b]
    model.add_circuit(arcs)
    model.minimize(sum(round(math.dist(points[a], points[b])) * taken for a, b, taken in arcs))
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=int, nargs="?", default=50)
    parser.add_argument("seeds", type=int, nargs="?", default=10)
    settings.add_option(parser, BEST)
    arguments = parser.parse_args()
    for seed in range(1, arguments.seeds + 1):
        model = tour(arguments.cities, seed)
        solver = settings.solver(arguments.setting or settings.names(BEST), seconds=60, workers=1)
        started = time.perf_counter()
        status = solver.status_name(solver.solve(model)).lower()
        print(f"seed {seed}: {status} {solver.objective_value:.0f} in {time.perf_counter() - started:.3f} s")


if __name__ == "__main__":
    main()
