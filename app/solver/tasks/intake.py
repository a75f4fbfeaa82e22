"""Check a caller's matrix, and any parameters in it."""

from typing import Any

import numpy as np

from app.errors import BadInput, OutOfRange
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, PI, Ring
from app.problem.entries import Entries
from app.solver.arrays import is_sparse
from app.solver.inputs import as_entries, as_matrix

FEWER = "Give each parameter a value"


def checked(a: Any, b: Any) -> tuple[Entries, Entries | None, bool]:
    """Return A and any b checked, and whether A was given as exact numbers and not as floats."""
    rows = a.shape[0] if isinstance(a, Entries) else as_matrix(a).shape[0]
    matrix, _, is_written = as_entries(a, np.zeros(rows, int))
    if not isinstance(a, Entries) and not np.isfinite(_stored(matrix)).all():
        raise OutOfRange("A has an entry that is not a finite number. Replace each NaN and infinity.", ("a",))
    is_ready = b is None or (isinstance(b, Entries) and b.has_parameters)
    return matrix, b if is_ready else as_entries(matrix, b)[1], is_written


def _stored(a: Entries) -> Any:
    return a.doubles.data if is_sparse(a.doubles) else a.doubles


def admit_parameters(a: Entries, b: Entries | None, limits: Limits) -> None:
    m, n = a.shape
    b = b or Entries(np.zeros(m))
    limits.require("max_parametric_unknowns", n, "The matrix has parameters and {} columns", FEWER)
    limits.require("auto_exact_entries", m * n, "The matrix has parameters and {} entries", FEWER)
    if a.formulas is None or b.formulas is None or PI in (names := Ring.of([*a.formulas.flat, *b.formulas.flat]).names):
        raise BadInput(ONLY_ROOTS)
    limits.require("max_parameters", len(names), "The matrix has {} parameters", "Give some of them a value")
