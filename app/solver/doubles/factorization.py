"""The Givens factorization of A in doubles, ready to solve with."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from app.errors import BadInput, OutOfRange
from app.limits import DEFAULT_LIMITS, Limits
from app.solver import notices
from app.solver.arrays import EPS, Array, Matrix, adjoint, is_complex
from app.solver.doubles.full_rank import FullRank, Refined
from app.solver.doubles.misfit import Misfit
from app.solver.doubles.proof import Pair, proved_errors
from app.solver.doubles.pseudo_inverse import pseudo_inverse
from app.solver.inputs import as_sides, as_vectors, like_sides
from app.solver.labels import is_labelled, matched, unlabelled
from app.solver.products import DoubledMatrix
from app.solver.solution import MOST_NULL_SPACE, Solution, kind_of
from app.solver.verdicts import with_useful_proof

quietly = np.errstate(all="ignore")
"""Overflow and 0/0 are expected inside the solver, and every result is checked for them."""


class Factorization:
    """Made by `factorize`. It holds on to `a`, and may be shared between threads.

    `low` is what rounding the entries of A lost, and `rank` its rank, where exact arithmetic knows them.
    `radius` is as in `DoubledMatrix`.
    """

    @quietly
    def __init__(
        self,
        a: Matrix,
        limits: Limits = DEFAULT_LIMITS,
        rank_tolerance: float | None = None,
        low: "Matrix | None" = None,
        rank: int | None = None,
        radius: float = 0.0,
    ) -> None:
        if rank_tolerance is not None and not 0 <= rank_tolerance < 1:
            raise BadInput("rank_tolerance must be at least 0 and below 1. Try 1e-6.", ("rank_tolerance",))
        self.shape: tuple[int, int] = a.shape
        self.dtype = a.dtype
        self.labels: Any = None
        """Those of the rows, if A was a data frame."""
        self._a, self._limits, self._tolerance = a, limits, rank_tolerance or 0.0
        wide = a.shape[0] < a.shape[1]
        t = DoubledMatrix(a, low, radius).map(adjoint) if wide else DoubledMatrix(a, low, radius)
        self._inverse = pseudo_inverse(t, wide, limits, rank, self._tolerance)
        self._operator, self.truncated = self._inverse.operator, self._inverse.truncated
        self.rank, self.scaled_condition = self._operator.rank, self._operator.scaled_condition

    @quietly
    def solve(self, b: Any, *, prove: bool | None = False) -> Solution:
        """Return the least-squares solution of least norm, and how far to trust it.

        `prove` asks for `proved_error`; None asks only where the proof is quick and sharp.
        """
        b = matched(b, self.labels, "b") if self.labels is not None and is_labelled(b) else b
        sides = as_sides(unlabelled(b, "b"), self.shape[0])
        if is_complex(sides) and not is_complex(self._a):
            return self._complex.solve(sides, prove=prove)
        return self.solve_doubled(sides, None, prove)

    @quietly
    def solve_doubled(self, sides: Array, low: Array | None, prove: bool | None) -> Solution:
        """Solve for sides + low, which have been checked."""
        vectors, lows = as_vectors(sides, self.dtype), None if low is None else as_vectors(low, self.dtype)
        refined = self.refine(vectors, lows)
        solution = self.assess(sides, refined)
        errors = self.prove(vectors, lows, refined, prove)
        return solution if errors is None else with_useful_proof(solution, like_sides(errors, sides), bool(prove))

    @quietly
    def prove(self, vectors: Array, low: Array | None, refined: Refined, wanted: bool | None) -> Array | None:
        """Return the proved error of each unknown, if that is `wanted` as in `solve`, and a proof is found."""
        operator, (m, n) = self._operator, self.shape
        if wanted is False or not isinstance(operator, FullRank) or not refined.witness:
            return None
        is_quick = n <= self._limits.auto_proof_unknowns and not (operator.t.plan and m > 10 * n)
        if not (wanted or is_quick) or not operator.t.fits_dense:
            return None
        b = vectors, np.zeros_like(vectors) if low is None else low
        return proved_errors(operator.t.matrix, operator.wide, b, refined.x, operator.scaled.triangle, refined.witness)

    @quietly
    def refine(self, vectors: Array, low: Array | None = None, goal: float = EPS / 2) -> Refined:
        """Return A⁺(v + low) in doubled precision for each row v, to a relative error of `goal` if it can."""
        return self._operator.solve(vectors, low, goal)

    @quietly
    def assess(self, sides: Array, refined: Refined) -> Solution:
        """Return the verdict on a refined answer."""
        m, n = self.shape
        misfit = Misfit(self._inverse, refined.x, as_vectors(sides, self.dtype))
        consistent = self.rank == m or misfit.is_consistent(self._a, self._limits, self._tolerance * self.truncated)
        bound = bound_after_rounding(refined)
        return Solution(
            kind=kind_of(consistent is not False, self.rank, n),
            shape=self.shape,
            rank=self.rank,
            x=like_sides(refined.x + 0.0, sides),  # Adding zero clears the sign of -0.0.
            null_space=self.null_space(),
            residuals=like_sides(misfit.residuals, sides),
            residual_norm=misfit.norm,
            condition_number=self.condition_number,
            error_bound=bound,
            scaled_condition=self.scaled_condition,
            warnings=[
                *notices.about_condition(self.scaled_condition),
                *notices.about_rank(self.rank, self.shape, self.truncated),
                *[notices.AGREEMENT] * (consistent is None and self.rank == n),
                *notices.about_bound(bound, self.rank == min(m, n)),
            ],
        )

    @cached_property
    @quietly
    def condition_number(self) -> float | None:
        """The 2-norm condition number of A, estimated; None if A is rank-deficient."""
        condition = self._operator.condition()
        return None if condition is None else max(1.0, condition)

    def whitening(self) -> Callable[[Pair], Array] | None:
        """Return `FullRank.whitened`, or None if the columns of A are dependent."""
        return self._operator.whitened if isinstance(self._operator, FullRank) and not self._operator.wide else None

    def null_space(self) -> Array | None:
        """Return an orthonormal basis, one vector in each row; None past a million numbers."""
        n = self.shape[1]
        return self._operator.null_space() + 0.0 if (n - self.rank) * n <= MOST_NULL_SPACE else None

    @quietly
    def determinant(self) -> complex | None:
        """Return det A, or None if A is not square or doubles cannot hold it."""
        return self._operator.determinant() if self.shape[0] == self.shape[1] else None

    def inverse(self) -> Array | None:
        """Return A⁺, or None if doubles cannot hold it."""
        self._limits.require_dense(*self.shape, "The inverse")
        try:
            return self.bounded_inverse()[0]
        except OutOfRange:
            return None

    def bounded_inverse(self) -> tuple[Array, float | None]:
        """Return A⁺, and a bound on the relative error of each column, or for a tall A of each row."""
        m, n = self.shape
        if m > n:  # The identity of the smaller side is enough.
            turned, bound = Factorization(adjoint(self._a), self._limits, self._tolerance).bounded_inverse()
            return turned.conj().T, bound
        refined = self.refine(np.eye(m, dtype=self.dtype))
        return refined.x.T + 0.0, bound_after_rounding(refined)

    @cached_property
    def _complex(self) -> "Factorization":
        return Factorization(self._a.astype(complex), self._limits, self._tolerance)


def bound_after_rounding(refined: Refined) -> float | None:
    """Return the bound for x alone. The margin also covers printing x as its shortest decimal."""
    error = float(refined.error.max())
    if not error < math.inf:
        return None
    return 2 * (error + EPS) if refined.x.any() else 0.0
