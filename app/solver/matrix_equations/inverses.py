"""Replace the inverse of a large known matrix, whose fractions would be too long, by its value in doubled precision."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.limits import Limits
from app.problem.entries import Entries
from app.problem.matrix_equation import Factor, Known, MatrixEquation, singular
from app.solver.doubles.factorization import Factorization
from app.solver.doubles.refine import THOROUGH
from app.solver.matrix_equations.kronecker import doubled

MOST_EXACT = 24


@dataclass
class Inverses:
    dtype: np.dtype[Any]
    limits: Limits
    error: float = 0.0
    """The sum of the errors of those replaced, each relative to its norm."""

    def replaced(self, equation: MatrixEquation) -> MatrixEquation:
        terms = [replace(term, left=self._in(term.left), right=self._in(term.right)) for term in equation.terms]
        return replace(equation, terms=terms, constant=self._in(equation.constant))

    def _in(self, known: Known) -> Known:
        inner = replace(known, parts=tuple(map(self._in, known.parts))) if known.parts else known
        if known.op != "inverse" or (n := known.shape[0]) <= MOST_EXACT:
            return inner
        matrix = doubled(inner.parts[0], self.dtype, self.limits)
        factors = Factorization(matrix.high, self.limits, None, matrix.low)
        refined = factors.refine(np.eye(n, dtype=self.dtype), None, THOROUGH)
        if not refined.error.max() < 1e-16 or matrix.noise * n * (factors.condition_number or math.inf) > 0.1:
            raise singular(known, "is singular, or so nearly that doubles cannot tell")
        self.error += n * (float(refined.error.max()) + matrix.slack * (factors.condition_number or 0))
        parts = (Known("matrix", known.shape, given=Entries(part.T.copy())) for part in (refined.x, refined.x_low))
        return Known.sum(known.shape, [(Factor(), part) for part in parts])
