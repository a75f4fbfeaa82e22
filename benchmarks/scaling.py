"""How time and memory grow, and how near the kernel comes to the machine's peak."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from app.solver import factorize, solve
from benchmarks.library import GELSY, GESVX, LSTSQ, LU, PEERS
from benchmarks.problems import checked_side, dense, shuffled_grid, tridiagonal
from benchmarks.timing import shown, typical

AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma"}
SIZES = (10, 30, 100, 300, 1000, 3000)
MEASURE_PEAK = """
from pathlib import Path
from app.solver import solve
from app.solver.warm import load_kernels
from benchmarks.problems import *
def kib(key):
    return int(Path("/proc/self/status").read_text().split(key)[1].split()[0])
load_kernels()
before, a = kib("VmRSS:"), {problem}
solve(a, np.ones(a.shape[0]))
print(before, kib("VmHWM:"), a.nbytes if isinstance(a, np.ndarray) else 0)
"""


def plot(path: Path) -> None:
    solvers = {"Givens Solver": solve} | {name.replace("`", ""): PEERS[name] for name in (LSTSQ, GELSY, GESVX, LU)}
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for k, (name, run) in enumerate(solvers.items()):
        times = [typical(partial(run, dense(n, n), np.ones(n))) for n in SIZES]
        colour, line = ("#0b6579", "-") if k == 0 else ("#6b7479", [":", "--", "-.", "-"][k - 1])
        axes.loglog(SIZES, times, line, color=colour, linewidth=1.2 if k else 2.6, label=name)
    axes.set(xlabel="n", ylabel="seconds for one solve")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "givens"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def growth() -> list[list[str]]:
    pairs = {
        "Dense, n = 300 to 3000": (dense(300, 300), dense(3000, 3000)),
        "20,000 by 50 to 200,000 by 50": (dense(20_000, 50), dense(200_000, 50)),
        "Tridiagonal, n = 100,000 to 1,000,000": (tridiagonal(100_000), tridiagonal(1_000_000)),
        "Grid, 10,000 to 100,000 unknowns": (shuffled_grid(100), shuffled_grid(316)),
    }
    rows = []
    for work, pair in pairs.items():
        small, large = (typical(partial(solve, a, checked_side(a))) for a in pair)
        rows.append([work, shown(small), shown(large), f"{large / small:.0f}"])
    return rows


def _in_new_process(code: str, **environment: str) -> str:
    return subprocess.check_output([sys.executable, "-c", code], text=True, env=os.environ | environment)


def memory() -> list[list[str]]:
    problems = {
        "Dense, n = 2000": "dense(2000, 2000)",
        "200,000 by 50": "dense(200_000, 50)",
        "Tridiagonal, n = 1,000,000": "tridiagonal(1_000_000)",
    }
    rows = []
    for work, problem in problems.items():
        before, peak, matrix = map(int, _in_new_process(MEASURE_PEAK.format(problem=problem)).split())
        rows.append(
            [
                work,
                f"{peak / 1024:.0f} MiB",
                f"{1024 * (peak - before) / matrix:.1f} times the matrix" if matrix else "",
            ]
        )
    return rows


def share_of_peak() -> str:
    """Scaled rotations take 4n³/3 operations, as Householder's reflections do."""
    n = 2000
    a = dense(n, n)
    ours, product = 4 * n**3 / 3 / typical(lambda: factorize(a), 5), 2 * n**3 / typical(lambda: a @ a, 5)
    return (
        f"Counting 4n³/3 operations, `factorize` at n = {n} runs at {ours / 1e9:.0f} GFLOP/s, which is "
        f"**{ours / product:.0%}** of `dgemm`'s {product / 1e9:.0f}. That includes its condition estimate."
    )


def with_avx2() -> str:
    code = "from benchmarks.library import *; checked_side(dense(999, 999)); print(factorization().ratio)"
    with tempfile.TemporaryDirectory() as cache:
        ratio = _in_new_process(code, NUMBA_CACHE_DIR=cache, OPENBLAS_CORETYPE="Haswell", **AVX2)
    return f"With both sides held to AVX2, `factorize` at n = 2000 takes {float(ratio):.2f} of `dgeqrf`'s time."
