"""Correct digits, against the exact solution of the same doubles."""

import warnings
from typing import Any

import numpy as np
import scipy.linalg
from flint import fmpq, fmpq_mat

from app.solver import solve
from benchmarks.library import GELSY, LSTSQ, LU, PEERS
from benchmarks.problems import dense

COLUMNS = ["System", "Givens Solver", "Its bound promises", LU, LSTSQ, "SciPy's `gelsy`"]


def _systems() -> dict[str, Any]:
    left, right = (np.linalg.qr(dense(60, 60 + k)[:, :60])[0] for k in range(2))
    growing = np.eye(60) - np.tri(60, k=-1)
    growing[:, -1] = 1
    return {
        "Random, n = 60": dense(60, 60),
        "Condition 1e12, n = 60": left * np.logspace(0, -12, 60) @ right,
        "Hilbert, n = 10": scipy.linalg.hilbert(10),
        "Rows in units from 1e-20 to 1e20": dense(60, 60) * np.logspace(-20, 20, 60)[:, None],
        "Wilkinson's growth matrix, n = 60": growing,
        "Polynomial fit of degree 9, 60 points": np.vander(np.linspace(0, 1, 60), 10),
    }


def _digits(error: Any) -> str:
    return str(int(max(0, -np.log10(max(float(error), 1e-16)))))


def digits() -> list[list[str]]:
    rows = []
    for name, a in _systems().items():
        b = np.sin(np.arange(1, len(a) + 1)) * abs(a).max(axis=1)
        matrix, side = (
            fmpq_mat([[fmpq(*v.as_integer_ratio()) for v in row] for row in each]) for each in (a, b[:, None])
        )
        truth = (matrix.transpose() * matrix).solve(matrix.transpose() * side).entries()

        def right(x: Any, truth: Any = truth) -> str:
            return _digits(
                max(abs(fmpq(*v.as_integer_ratio()) - t) for v, t in zip(x, truth, strict=True)) / max(map(abs, truth))
            )

        ours, fits = solve(a, b), list[Any]()
        with warnings.catch_warnings(action="ignore"):
            fits += [PEERS[peer](a, b) for peer in (LSTSQ, GELSY)]
        by_lu = right(np.linalg.solve(a, b)) if a.shape[0] == a.shape[1] else ""
        rows.append([name, right(ours.x), _digits(ours.error_bound or 1), by_lu, *(right(fit[0]) for fit in fits)])
    return rows
