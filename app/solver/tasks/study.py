"""One matrix under study. What several tasks need is worked out once, when the first of them asks."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from app.errors import Notice, OutOfRange
from app.limits import Limits
from app.numbers.echelon import determinant
from app.numbers.formula import Value
from app.options import Order
from app.problem.entries import Entries
from app.solver import notices
from app.solver.arrays import EPS, Array
from app.solver.by_hand.elimination import RowOperation, elimination
from app.solver.by_hand.records import Step
from app.solver.by_hand.rotations import has_steps, rotation_steps
from app.solver.exact.least_squares import LeastSquares
from app.solver.exact.letters.solve import parametric_cases
from app.solver.exact.solve import lost_in_rounding
from app.solver.qr.plain import Convention
from app.solver.solution import Symbolic
from app.solver.tasks.doubles import Measured


@dataclass(frozen=True)
class Study:
    a: Entries
    b: Entries | None
    rank_tolerance: float | None
    is_written: bool
    """The entries were given as exact numbers, and not as floats."""
    convention: Convention
    order: Order
    limits: Limits
    is_exact: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        m, n = self.a.shape
        return m, n

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.result_type(self.a.doubles.dtype)

    @cached_property
    def parameters(self) -> list[str]:
        return self.a.parameters

    @property
    def values(self) -> Array:
        """The exact entries, in a study that `is_exact`."""
        assert self.a.formulas is not None
        return self.a.formulas

    @cached_property
    def echelon(self) -> LeastSquares:
        return LeastSquares(self.values, limits=self.limits)

    @cached_property
    def determinant(self) -> Value:
        return determinant(self.values, self.limits)

    @cached_property
    def cases(self) -> Symbolic:
        """The cases of A x = 0, for a matrix with parameters."""
        return parametric_cases(self.a, Entries(np.zeros(self.shape[0])), self.limits)

    @cached_property
    def factors(self) -> Measured:
        """The tuned Givens factorization. Where the rank is certain it only measures the condition."""
        if not self.is_exact:
            return Measured(self.a.doubles, self.limits, self.rank_tolerance)
        low = lost_in_rounding(self.a, self.dtype)
        return Measured(np.ascontiguousarray(self.a.dense), self.limits, low=low, rank=self.rank)

    @property
    def rank(self) -> int:
        """With parameters, the rank at all but special values."""
        return self.echelon.rank if self.is_exact else self.factors.rank

    @cached_property
    def _conditions(self) -> tuple[float | None, float]:
        """The condition number, and that after scaling. An exact matrix may be beyond doubles."""
        with suppress(*[OutOfRange] * self.is_exact):
            return self.factors.condition_number, self.factors.scaled_condition
        return 1 / EPS if self.rank == min(self.shape) else None, math.inf

    @property
    def condition_number(self) -> float | None:
        return self._conditions[0]

    @cached_property
    def input_error(self) -> float:
        """How far the rounding of irrational entries may move each singular value, relative to its size."""
        if self.is_exact or not self.a.is_rounded:
            return 0.0
        condition, scaled = self._conditions
        return math.sqrt(math.prod(self.shape)) * (EPS * scaled + self.a.noise * (condition or 1 / EPS))

    @property
    def warnings(self) -> list[Notice]:
        warnings = notices.about_condition(self._conditions[1])
        warnings += notices.about_single_precision(self._conditions[1]) if self.a.is_single else []
        if self.is_exact:
            return warnings
        estimated = notices.about_rank(self.rank, self.shape, self.factors.truncated)
        return warnings + (estimated or [notices.ROUNDED_RANK] * (not self.input_error < 0.1))

    @cached_property
    def steps(self) -> list[Step] | None:
        if self.parameters or not has_steps(self.a):
            return None
        return rotation_steps(self.a, None, self.convention, order=self.order)

    def operations(self, beside: Entries | None = None) -> list[RowOperation] | None:
        """Return the elimination of [A | beside] as it is done by hand, if that is exact and short."""
        found = elimination(self.a, beside) if self.is_exact else None
        return None if found is None else list(found)
