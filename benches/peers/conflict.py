"""The roster of ../conflict.rs, explained by CPMpy's `mus` with OR-Tools. Needs `pip install cpmpy`."""

import time

import cpmpy as cp
from cpmpy.tools.explain import mus

NURSES, DAYS = 50, 60
OFF, EARLY, NIGHT = 0, 1, 3

shift = cp.intvar(OFF, NIGHT, shape=(NURSES, DAYS))
rules = [cp.sum(shift[:, day] == kind) >= 6 for day in range(DAYS) for kind in range(EARLY, NIGHT + 1)]
for nurse, own in enumerate(shift):
    rules += [(own[day] != NIGHT) | (own[day + 1] != EARLY) for day in range(DAYS - 1)]
    rules += [cp.sum(own[day : day + 6] != OFF) <= 5 for day in range(DAYS - 5)]
    rules += [cp.sum(own[day : day + 4] == NIGHT) <= 3 for day in range(DAYS - 3)]
    asked = [day for day in range(DAYS) if (nurse + day * 3) % 7 < 3 and day != 21]
    rules += [own[day] != (nurse + day) % 2 + 1 for day in asked]
rules.append(shift[10, 20] == NIGHT)
rules += [shift[nurse, 20] == shift[nurse + 1, 20] for nurse in range(10, 17)]
rules.append(shift[17, 21] == EARLY)

start = time.perf_counter()
conflict = mus(rules, solver="ortools")
print(f"{len(conflict)} of {len(rules)} constraints in {time.perf_counter() - start:.3f}s")
