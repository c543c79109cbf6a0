"""The systems of ../systems, solved by Ibex. Usage: systems.py PROGRAM, which is systems.cpp compiled."""

import subprocess
import sys
import tempfile
from pathlib import Path


def padded(n, last="0"):
    return lambda i: f"x({i})" if 1 <= i <= n else ("0" if i < 1 else last)


def total(terms, between="+"):
    return "(" + (between.join(terms) or "0") + ")"


def systems():
    """Gives the name, the number of variables, their domain and the expressions that are zero."""
    x, n = padded(5), range(1, 6)
    yield "brown", 5, "-1e8,1e8", [f"{x(i)}+{total(map(x, n))}-6" for i in n[:-1]] + [total(map(x, n), "*") + "-1"]
    x, n = padded(20), range(1, 21)
    band = lambda i: total(f"{x(j)}*(1+{x(j)})" for j in n if i - 5 <= j <= i + 1 and j != i)
    yield "broyden_banded", 20, "-100,100", [f"{x(i)}*(2+5*{x(i)}^2)+1-{band(i)}" for i in n]
    x, n = padded(30), range(1, 31)
    yield "broyden_tridiagonal", 30, "-100,100", [f"(3-2*{x(i)})*{x(i)}-{x(i - 1)}-2*{x(i + 1)}+1" for i in n]
    x, n = padded(100), range(1, 101)
    yield "discrete_boundary", 100, "-100,100", [
        f"2*{x(i)}-{x(i - 1)}-{x(i + 1)}+({x(i)}+{i}/101+1)^3/20402" for i in n
    ]
    x, n = padded(8), range(1, 9)
    yield "yamamura", 8, "-1e8,1e8", [f"2.5*{x(i)}^3-10.5*{x(i)}^2+11.8*{x(i)}+{total(map(x, n))}-{i}" for i in n]
    x = padded(8, "20")
    yield "brent", 8, "-1e8,1e8", [f"3*{x(i)}*({x(i + 1)}-2*{x(i)}+{x(i - 1)})+({x(i + 1)}-{x(i - 1)})^2/4" for i in n]
    x, n = padded(8), range(1, 8)
    pairs = lambda k: total(f"{x(i)}*{x(i + k)}" for i in range(1, 8 - k))
    yield "reduced_economics", 8, "-1e8,1e8", [f"{x(k)}+{pairs(k)}-{k}*x(8)" for k in n] + ["1+" + total(map(x, n))]
    x, n = padded(30), range(1, 31)
    yield "bratu", 30, "-1e8,20", [f"{x(i - 1)}-2*{x(i)}+{x(i + 1)}+exp({x(i)})/961" for i in n]
    x, n = padded(10), range(1, 11)
    cosines = total(f"cos({x(j)})" for j in n)
    yield "trigonometric", 10, "1e-8,2*pi-1e-8", [f"10-{cosines}+{i}*(1-cos({x(i)}))-sin({x(i)})" for i in n]


with tempfile.TemporaryDirectory() as folder:
    for name, size, domain, expressions in systems():
        file = Path(folder, name + ".bch")
        equations = "".join(f"{expression} = 0;\n" for expression in expressions)
        file.write_text(f"variables\nx[{size}] in [{domain}];\nconstraints\n{equations}end\n")
        runs = [map(float, subprocess.check_output([sys.argv[1], file]).split()) for _ in range(3)]
        roots, cells, seconds = min(map(tuple, runs))
        print(f"{name:20} {roots:5.0f} roots {cells:6.0f} cells {seconds:8.4f} s")
