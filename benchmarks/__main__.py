"""Measure everything, and rewrite docs/performance.md: `python -m benchmarks`. It needs Linux and ten minutes."""

import platform
import re
import textwrap
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

from app.solver.cpus import usable_cpus
from benchmarks import accuracy, library, load, many, running, scaling, service
from benchmarks.timing import Ratio

DOCS = Path(__file__).parents[1] / "docs"


def table(heads: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [heads, ["---"] * len(heads), *rows])


def ratios(found: Iterable[Ratio]) -> str:
    return table(["Work", "Our time", "Peer", "Ours / peer", "Target"], (each.cells() for each in found))


def sections() -> Iterator[str]:
    cpu = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", cpu)
    vectors = " with AVX-512" if "avx512f" in cpu else " with AVX2" if "avx2" in cpu else ""
    machine = f"{usable_cpus()} cores of {model[1] if model else platform.machine()}{vectors}"
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "numba", "SymPy"))
    yield "# Performance"
    yield (
        "After `scripts/setup dev`, the command `.venv/bin/python -m benchmarks` measures all of this and writes this "
        f"page. These figures are from {machine}, with Python {platform.python_version()}, {libraries}. Each ratio is "
        "the median of five turns in one run, with every core open to both sides. A solve includes its refinement, its "
        "error bound and its condition number, and each is checked before it is timed."
    )
    yield "## Dense"
    yield ratios(library.dense_ratios())
    yield "Plain LU (`numpy.linalg.solve`) does half the arithmetic, and gives neither a rank nor a bound."
    yield scaling.share_of_peak() + (" " + scaling.with_avx2() if "avx512f" in cpu else "")
    scaling.plot(DOCS / "time.svg")
    yield "![The time of one solve against n, for Givens Solver and four peers](time.svg)"
    yield "## Many small systems"
    yield ratios([*many.stack_ratios(), *running.running_ratios()])
    yield "## Sparse"
    yield ratios(library.sparse_ratios())
    yield "SuiteSparseQR is a peer where it is installed. It gives a basic solution, neither refined nor of least norm."
    yield "## Matrix equations"
    yield ratios(library.equation_ratios())
    yield "## Exact arithmetic, reading and fits"
    yield ratios(library.other_ratios())
    yield "## Correct digits"
    yield "Of the largest unknown, against the exact solution of the same doubles. Every peer has its default settings."
    yield table(accuracy.COLUMNS, accuracy.digits())
    yield "## At ten times the size"
    yield table(["Work", "Before", "After", "Factor"], scaling.growth())
    yield "## Peak memory"
    yield table(["Solve", "The whole process", "Beyond the interpreter, with the matrix itself"], scaling.memory())
    yield "## Over HTTP"
    yield (
        "The peer is a plain FastAPI endpoint that validates `list[list[float]]` and calls `numpy.linalg.solve`. "
        "Each side is one server process on loopback with no access log; ours has one worker for the large system."
    )
    yield table(["Work", "Our requests a second", "Ours / peer", "At least"], service.rates())
    yield service.batch_rate()
    yield service.under_heavy_load()
    yield load.run()[1] + " `python -m benchmarks.load` runs this test alone."
    yield service.start_times()


parts = []
for part in sections():
    parts.append(part if part[0] in "#|!" else textwrap.fill(part, 120))
    print(parts[-1], end="\n\n", flush=True)
(DOCS / "performance.md").write_text("\n\n".join(parts) + "\n")
