"""Load kernels, compiling those that the cache lacks, so that no request has to wait for one."""

import os
import subprocess
import sys
from contextlib import nullcontext, suppress
from functools import cache

import numpy as np
from scipy.sparse import diags_array, kronsum

from app.limits import Limits
from app.problem.entries import Entries
from app.solver import factorize, solve, solve_many
from app.solver.cpus import usable_cpus
from app.solver.kernels.hessenberg import sweep
from app.solver.kernels.jit import seal
from app.solver.qr.plain import plain_solve
from app.solver.running import LeastSquares
from app.solver.running.passes import gradient


@cache
def load_kernels() -> None:
    """Load those that the service uses. With an empty cache, a second process compiles the complex ones meanwhile."""
    is_shared = not seal().exists() and usable_cpus() > 1 and os.access(seal().parent, os.W_OK)
    command = [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as w; w.exercise(1j)"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL) if is_shared else nullcontext():
        solve([[2]], [1])
        exercise(1.0)
    exercise(1j)
    with suppress(OSError):
        seal().touch()


def load_every_kernel() -> None:
    """Load also those that only the library and the command use, for an image whose cache cannot be written."""
    load_kernels()
    square, tall = np.eye(3) + 1, np.vander(np.arange(100.0), 3)
    solve(square, np.ones(3))
    solve_many(square[None], np.ones((1, 3)))
    running = LeastSquares(3)
    running.add(tall, np.ones(100))
    running.add(tall[0], 1.0)
    running.remove(tall[0], 1.0)
    running.forget(0.5)
    running.solve()
    gradient(tall, np.ones(100), np.ones((2, 1, 3)), 1.0)


def exercise(one: complex) -> None:
    tall = np.vander(np.arange(6.0), 3) * one
    solve(tall, np.eye(6)[:, :5])
    solve(tall, tall[:, 0], prove=True)
    solve(tall.T, np.eye(3))
    solve(Entries(tall @ tall.T), np.ones(6), exact=False)  # Bare arrays would compile the library's `solve_plain`.
    if not one.imag:
        solve(tall, np.ones(6), bounds=(0, 1))
    plain_solve(tall, np.ones(6))
    sweep(tall[:3], tall[:3], tall[:3], tall[:3], np.ones((3, 7), complex), tall[3:].copy())
    line = diags_array([one, 3 * one, one], offsets=[-1, 0, 1], shape=(30, 30))
    sparse = line if one.imag else kronsum(line, line)  # Only the grid needs an ordering, which has no complex form.
    factorize(sparse, limits=Limits(max_dense_entries=1)).solve(np.ones(sparse.shape[0]))
