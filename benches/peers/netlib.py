"""Compares cp-simplex with the dual simplex of HiGHS on Netlib's linear programs. Needs `pip install highspy`.

HiGHS runs on one thread with no presolve. The problems are in `check/instances` of github.com/ERGO-Code/HiGHS.
The exit code is 1 if the two disagree on a status or an objective.
"""

import argparse
import csv
import math
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import highspy

ROOT = Path(__file__).resolve().parents[2]

FEASIBLE = (
    "25fv47 80bau3b adlittle afiro e226 etamacro greenbea israel perold scrs8 shell stair standata standgub standmps"
)
INFEASIBLE = "bgetam box1 cplex1 ex72a forest6 galenet klein1 refinery vol1 woodinfe"
NETLIB = f"{FEASIBLE} {INFEASIBLE}".split()

# A time is the least of this many solves, as in cp-simplex/benches/netlib.rs.
RUNS = 5


@dataclass(frozen=True)
class Outcome:
    status: str
    objective: float
    iterations: int
    seconds: float

    def agrees_with(self, peer: "Outcome", name: str) -> bool:
        """Where the peer reaches no verdict, Netlib's own counts."""
        if peer.status == "Unknown" and name in INFEASIBLE.split():
            return self.status == "Infeasible"
        is_close = math.isclose(self.objective, peer.objective, rel_tol=1e-7, abs_tol=1e-7)
        return self.status == peer.status and (self.status != "Optimal" or is_close)


def run_ours(files: list[Path]) -> list[Outcome]:
    command = ["cargo", "bench", "--quiet", "-p", "cp-simplex", "--bench", "netlib", "--", *map(str, files)]
    run = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if run.returncode != 0:
        sys.exit("the benchmark of cp-simplex failed")
    return [
        Outcome(row["status"], float(row["objective"]), int(row["iterations"]), float(row["seconds"]))
        for row in csv.DictReader(run.stdout.splitlines(), delimiter="\t")
    ]


def run_highs(file: Path) -> Outcome:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("simplex_strategy", 1)  # Dual, serial.
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("solve_relaxation", True)
    if highs.readModel(str(file)) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {file}")
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    status, info = highs.modelStatusToString(highs.getModelStatus()), highs.getInfo()
    return Outcome(status, info.objective_function_value, info.simplex_iteration_count, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the MPS files are")
    parser.add_argument("names", nargs="*", default=NETLIB, help="the problems, without `.mps` (default: Netlib's)")
    arguments = parser.parse_args()
    files = [arguments.folder.resolve() / f"{name}.mps" for name in arguments.names]
    if missing := [file.name for file in files if not file.is_file()]:
        parser.error(f"{arguments.folder} lacks {', '.join(missing)}")

    ours = run_ours(files)
    theirs = [min((run_highs(file) for _ in range(RUNS)), key=lambda run: run.seconds) for file in files]
    pairs = list(zip(ours, theirs, strict=True))
    print("problem     status             objective iterations  HiGHS       ms    HiGHS  ratio")
    for file, (own, peer) in zip(files, pairs, strict=True):
        objective = f"{own.objective:.10g}" if own.status == "Optimal" else ""
        times = f"{1e3 * own.seconds:9.2f}{1e3 * peer.seconds:9.2f}{own.seconds / peer.seconds:7.2f}"
        is_same = own.status == peer.status and own.agrees_with(peer, file.stem)
        note = "" if is_same else f"  HiGHS says {peer.status}, {peer.objective:.10g}"
        print(f"{file.stem:12}{own.status:11}{objective:>17}{own.iterations:11}{peer.iterations:7}{times}{note}")

    agreed = sum(own.agrees_with(peer, file.stem) for file, (own, peer) in zip(files, pairs, strict=True))
    ratios = [own.seconds / peer.seconds for own, peer in pairs]
    total = sum(own.seconds for own in ours) / sum(peer.seconds for peer in theirs)
    mean = statistics.geometric_mean(ratios)
    print(f"\n{agreed} of {len(pairs)} agree with HiGHS {highspy.Highs().version()}, or else with Netlib.")
    print(f"Time over that of HiGHS: {total:.2f} in total, {mean:.2f} geometric mean, {max(ratios):.2f} at most.")
    sys.exit(agreed < len(pairs))


if __name__ == "__main__":
    main()
